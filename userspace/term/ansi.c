// SPDX-License-Identifier: GPL-2.0-only
/*
 * A sequence reaches the window only whole, and only if it is listed here as
 * one that draws, moves the cursor, or sets a mode that can be put back.
 */
#include <string.h>

#include "charset/substitute.h"
#include "term/ansi.h"

/* By their last characters. */
#define DRAWING_CSI	"@ABCDEFGHJKLMPSTXZ`adefmsu"
#define DRAWING_ESC	"78DEM"
#define LINE_SIZES	"34568"		/* after ESC # */
#define ALPHABETS	"012AB"		/* after ESC ( or ) */

#define ERASE_ALL	2		/* higher numbers erase the scrollback */
#define REPORT_STATUS	5
#define REPORT_CURSOR	6
#define DEC_AUTOWRAP	7

#define SAVE_TITLE	CSI "22;0t"
#define TO_LAST_ROW	CSI "9999H"

/* What only --all-escapes lets through: title, colours, cursor shape and key reports. */
#define UNDO_ALL	CSI "23;0t\033]104\a\033]110\a\033]111\a\033]112\a" CSI " q" CSI ">4m"

/* The bits of screen.changed: these, and then one for each of modes[]. */
enum change { CHANGED_KEYPAD, CHANGED_ALPHABET, CHANGED_MARGINS, CHANGED_TABS, CHANGED_MODES };

/* Each is put back to @usual, in this order. */
static const struct mode {
	char prefix;
	unsigned int number;
	bool usual;
	bool allowed;
} modes[] = {
	{ '?', 1049, false, true },	/* the alternate screen, in three ways */
	{ '?', 1047, false, true },
	{ '?', 47, false, true },
	{ '?', 1, false, true },	/* application cursor keys */
	{ '?', 5, false, true },	/* reverse screen */
	{ '?', 6, false, true },	/* origin at the margin */
	{ '?', DEC_AUTOWRAP, true, true },
	{ '?', 25, true, true },	/* cursor shown */
	{ '?', 2004, false, true },	/* bracketed paste */
	{ 0, 4, false, true },		/* insert */
	{ 0, 20, false, true },		/* LF returns too */
	{ '?', 9, false, false },	/* mouse and focus reports */
	{ '?', 1000, false, false },
	{ '?', 1002, false, false },
	{ '?', 1003, false, false },
	{ '?', 1004, false, false },
	{ '?', 1005, false, false },
	{ '?', 1006, false, false },
	{ '?', 1015, false, false },
};

static unsigned long mode_bit(const struct mode *mode)
{
	return BIT(CHANGED_MODES + (mode - modes));
}

static void put_mode(struct screen *screen, const struct mode *mode, bool on)
{
	screen_put(screen, CSI "%s%u%c", mode->prefix ? "?" : "", mode->number, on ? 'h' : 'l');
	if (on == mode->usual)
		screen->changed &= ~mode_bit(mode);
	else
		screen->changed |= mode_bit(mode);
	if (mode->number == DEC_AUTOWRAP)
		screen->no_wrap = !on;
}

/* One sequence may set several modes, so each is passed on by itself. */
static void set_modes(struct screen *screen, const struct escape *escape)
{
	for (size_t i = 0; i < escape->param_count; i++) {
		const struct mode *mode = modes;

		while (mode < modes + ARRAY_SIZE(modes) &&
		       (mode->prefix != escape->prefix || mode->number != escape->params[i]))
			mode++;
		if (mode < modes + ARRAY_SIZE(modes) && (mode->allowed || screen->all_escapes))
			put_mode(screen, mode, escape->final == 'h');
		else if (screen->all_escapes)
			screen_put(screen, CSI "%.1s%u%c", &escape->prefix, escape->params[i],
				   escape->final);
	}
}

static void reset_modes(struct screen *screen)
{
	for (const struct mode *mode = modes; mode < modes + ARRAY_SIZE(modes); mode++)
		if (screen->changed & mode_bit(mode))
			put_mode(screen, mode, mode->usual);
	if (screen->changed & BIT(CHANGED_KEYPAD))
		screen_put(screen, "\033>");
	if (screen->changed & BIT(CHANGED_ALPHABET))
		screen_put(screen, "\033)B");
	/* Setting the margins moves the cursor. */
	if (screen->changed & BIT(CHANGED_MARGINS))
		screen_put(screen, "\0337" CSI "r\0338");
	screen->changed &= BIT(CHANGED_TABS);
	screen_put(screen, ANSI_PLAIN);
}

static void follow_cursor(struct screen *screen, const struct escape *escape)
{
	unsigned int count = escape->params[0] ?: 1, column = screen->column;
	char final = escape->final;

	if (final == 'C' || final == 'a')
		column += count;
	else if (final == 'D')
		column -= count < column ? count : column;
	else if (final == 'G' || final == '`')
		column = count - 1;
	else if (final == 'H' || final == 'f')
		column = (escape->params[1] ?: 1) - 1;
	else if (final == 'Z')
		column -= column ? (column - 1) % TAB_COLUMNS + 1 : 0;
	else if (final == 'u')
		column = screen->saved_column;
	else if (strchr("EFr", final))
		column = 0;
	else if (final == 's')
		screen->saved_column = column;
	if (column != screen->column)
		screen_moved_to(screen, column);
}

/* Each of the next two returns whether it knew the sequence, and so has dealt with it. */
static bool obey_csi(struct screen *screen, const struct escape *escape)
{
	unsigned int param = escape->params[0];
	char final = escape->final;

	if (escape->intermediate == '!' && final == 'p') {
		reset_modes(screen);
		return true;
	}
	if (!escape->intermediate && (final == 'h' || final == 'l')) {
		set_modes(screen, escape);
		return true;
	}
	if (escape->intermediate || escape->prefix)
		return false;

	if ((final == 'n' && (param == REPORT_STATUS || param == REPORT_CURSOR)) || final == 'c')
		screen->queried = true;
	else if (final == 'r')
		screen->changed |= BIT(CHANGED_MARGINS);
	else if (final == 'g')
		screen->changed |= BIT(CHANGED_TABS);
	else if (!strchr(DRAWING_CSI, final) || (final == 'J' && param > ERASE_ALL))
		return false;

	/* While a wrap is due, the window's cursor is one past the machine's. */
	if (strchr("ABCDa", final))
		screen_moved_to(screen, screen->column);
	/* Some windows act on each parameter in turn. */
	if (strchr("JTn", final))
		screen_put(screen, CSI "%u%c", param, final);
	else
		screen_put(screen, "%s", escape->text);
	follow_cursor(screen, escape);
	if (final == 'J' && param == ERASE_ALL && screen->set->pc_console) {
		screen_put(screen, CSI "H");
		screen->column = 0;
	}
	return true;
}

static bool obey_escape(struct screen *screen, const struct escape *escape)
{
	char before = escape->intermediate, final = escape->final;

	if (!before && final == 'c') {
		/* The window's own full reset would take its scrollback and colours too. */
		reset_modes(screen);
		screen_put(screen, CSI "H" CSI "2J");
		screen->column = 0;
		return true;
	}

	if ((before == '(' || before == ')') && strchr(ALPHABETS, final))
		screen->changed |= BIT(CHANGED_ALPHABET);
	else if (!before && (final == '=' || final == '>'))
		screen->changed |= BIT(CHANGED_KEYPAD);
	else if (!before && final == 'H')
		screen->changed |= BIT(CHANGED_TABS);
	else if (before ? before != '#' || !strchr(LINE_SIZES, final) : !strchr(DRAWING_ESC, final))
		return false;

	screen_put(screen, "%s", escape->text);
	if (!before && final == '7')
		screen->saved_column = screen->column;
	else if (!before && (final == '8' || final == 'E'))
		screen->column = final == '8' ? screen->saved_column : 0;
	return true;
}

bool ansi_feed(struct screen *screen, wchar_t ch)
{
	struct escape *escape = &screen->escape;
	enum escape_part part = escape_feed(escape, ch);
	bool known;

	if (part == ESCAPE_COMPLETE) {
		known = escape->is_csi ? obey_csi(screen, escape) : obey_escape(screen, escape);
		if (!known && screen->all_escapes)
			screen_put(screen, "%s", escape->text);
	} else if (part == ESCAPE_STRING && screen->all_escapes && ch < CHAR_UNASSIGNED) {
		screen_put_char(screen, ch);
	}
	return part != ESCAPE_TEXT;
}

void ansi_open(struct screen *screen)
{
	screen->queried = screen->all_escapes;
	if (screen->all_escapes)
		screen_put(screen, SAVE_TITLE);
}

static void reset_tabs(struct screen *screen)
{
	screen_put(screen, CSI "3g\r");
	for (unsigned int i = TAB_COLUMNS; i < screen->window_columns; i += TAB_COLUMNS)
		screen_put(screen, CSI "%uC\033H", TAB_COLUMNS);
	screen_put(screen, "\r");
}

void ansi_close(struct screen *screen)
{
	bool had_margins = screen->changed & BIT(CHANGED_MARGINS);

	if (screen->all_escapes)
		screen_put(screen, ANSI_PLAIN UNDO_ALL);
	reset_modes(screen);
	/* There may be text below the margins. */
	if (had_margins)
		screen_put(screen, TO_LAST_ROW);
	if (screen->mid_line || had_margins)
		screen_new_line(screen);
	if (screen->changed & BIT(CHANGED_TABS))
		reset_tabs(screen);
}
