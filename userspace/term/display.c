// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "lib/command.h"
#include "lib/events.h"
#include "lib/marks.h"
#include "lib/units.h"
#include "term/ansi.h"
#include "term/display.h"

#define REVERSE		CSI "7m"
#define REVERSE_OFF	CSI "27m"
#define BOLD		CSI "1m"
#define PLAIN		CSI "m"
#define TO_COLUMN	CSI "%uG"

#define ANSWER_NS	(200 * NSEC_PER_MSEC)

#define HEX_PER_ROW	16
#define HEX_WIDTH	3
#define HEX_TEXT_COLUMN	(HEX_PER_ROW * HEX_WIDTH + 3)

void display_open(struct display *display)
{
	display_measure(display);
	ansi_open(&display->screen);
}

void display_measure(struct display *display)
{
	struct winsize size = { 0 };

	ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
	display->screen.window_columns = size.ws_col;
	display->screen.window_rows = size.ws_row;
}

static void new_line(struct display *display)
{
	screen_new_line(&display->screen);
	display->hex_column = 0;
}

void display_end_line(struct display *display)
{
	if (display->screen.mid_line || display->screen.column)
		new_line(display);
}

static void show_hex(struct display *display, const struct symbol *symbol)
{
	wchar_t ch = symbol->count ? symbol->chars[0] : '.';
	struct screen *screen = &display->screen;

	screen_put(screen, TO_COLUMN PLAIN "%s%s%02x" PLAIN TO_COLUMN,
		   1 + display->hex_column * HEX_WIDTH, symbol->echo ? BOLD : "",
		   symbol->byte & MARK_DAMAGED ? REVERSE : "", (uint8_t)symbol->byte,
		   HEX_TEXT_COLUMN + display->hex_column);
	screen_put_char(screen, char_is_control(ch) || ch >= CHAR_UNASSIGNED ? '.' : ch);
	screen->mid_line = true;
	if (++display->hex_column == HEX_PER_ROW)
		new_line(display);
}

/* In reverse video, so that it cannot be taken for text. */
static void show_name(struct display *display, const char *name)
{
	screen_put(&display->screen, REVERSE);
	while (*name)
		screen_print(&display->screen, *name++);
	screen_put(&display->screen, REVERSE_OFF);
}

static void show_code(struct display *display, unsigned int code, const char *flag)
{
	char name[sizeof("<XX?>")];

	if (!*flag && (code < ' ' || code == ASCII_DEL))
		snprintf(name, sizeof(name), "^%c", code ^ CONTROL_BIT);
	else
		snprintf(name, sizeof(name), "<%02X%.1s>", (uint8_t)code, flag);
	show_name(display, name);
}

static void show_control(struct display *display, const struct symbol *symbol, wchar_t ch)
{
	bool ends_line = ch == (symbol->newline == NEWLINE_CR ? '\r' : '\n');
	struct screen *screen = &display->screen;

	if (display->show_controls) {
		show_code(display, ch, "");
		if (ends_line)
			new_line(display);
	} else if (screen->set->controls) {
		screen_control(screen, ch);
		/* Such a machine has no return without a new line. */
		if (ch == '\r' || (ends_line && symbol->newline == NEWLINE_LF))
			new_line(display);
	} else if (ends_line && symbol->newline != NEWLINE_CRLF) {
		new_line(display);
	} else if (ch > ASCII_DEL) {
		show_code(display, ch, "");
	} else if (ch != '\n' || symbol->newline != NEWLINE_CR || !display->after_cr) {
		screen_control(screen, ch);
	}
}

static void show_char(struct display *display, const struct symbol *symbol, wchar_t ch)
{
	struct screen *screen = &display->screen;

	if (!display->show_controls && !screen->set->controls && ansi_feed(screen, ch))
		return;
	if (symbol->codec->inverse)
		screen_put(screen, REVERSE);
	if (ch >= CHAR_UNASSIGNED)
		show_code(display, ch - CHAR_UNASSIGNED, "");
	else if (char_is_control(ch))
		show_control(display, symbol, ch);
	else
		screen_print(screen, ch);
	if (symbol->codec->inverse)
		screen_put(screen, REVERSE_OFF);
}

void display_symbol(struct display *display, const struct symbol *symbol)
{
	const struct codec *codec = symbol->codec;
	char name[sizeof("<LOWER>")] = "";

	if (display->hex) {
		show_hex(display, symbol);
	} else if (symbol->byte == MARK_DAMAGED) {
		show_name(display, "<BREAK>");
	} else if (symbol->byte & MARK_DAMAGED) {
		show_code(display, symbol->byte, "?");
	} else if (codec->shifted && display->show_controls) {
		append(name, sizeof(name), "<%s>", codec->set->shift_names[codec->shift]);
		show_name(display, name);
	}
	if (display->hex || symbol->byte & MARK_DAMAGED)
		return;

	for (size_t i = 0; i < symbol->count; i++) {
		show_char(display, symbol, symbol->chars[i]);
		display->after_cr = symbol->chars[i] == '\r';
	}
}

void display_flush(struct display *display)
{
	if (display->held)
		return;
	if (!queue_write(&display->screen.queue, STDOUT_FILENO))
		die_errno("cannot write to the terminal");
	display->mid_line_shown = display->screen.mid_line;
}

void display_message(struct display *display, const char *fmt, ...)
{
	va_list args;

	if (!display->held)
		display_end_line(display);
	display_flush(display);

	printf(ANSI_PLAIN "%s" BOLD, display->mid_line_shown ? "\r\n" : "\r");
	va_start(args, fmt);
	vprintf(fmt, args);
	va_end(args);
	printf(PLAIN "\r\n");
	fflush(stdout);
	display->mid_line_shown = false;
	display->screen.row_known = false;
}

void display_close(struct display *display)
{
	struct screen *screen = &display->screen;

	queue_write(&screen->queue, STDOUT_FILENO);
	ansi_close(screen);
	queue_write(&screen->queue, STDOUT_FILENO);

	/* The window's answer to a late query must not be typed at the shell. */
	if (screen->queried) {
		poll_until(NULL, 0, now_ns() + ANSWER_NS);
		tcflush(STDIN_FILENO, TCIFLUSH);
	}
}
