// SPDX-License-Identifier: GPL-2.0-only
#define NCURSES_WIDECHAR 1
#include <curses.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/command.h"
#include "lib/events.h"
#include "lib/units.h"
#include "viewdata/file.h"
#include "viewdata/screen.h"

#define PANEL_COLUMN	(VD_COLUMNS + 3)
#define PANEL_WIDTH	32
#define KEYS_HINT	"Ctrl-G lists the keys"	/* for wide lines, which have no panel */

#define FLASH_PERIOD_NS	NSEC_PER_SEC
#define FLASH_ON_NS	(750 * NSEC_PER_MSEC)
#define HINT_NS		(2 * NSEC_PER_SEC)
#define ESCAPE_DELAY_MS	50

/* The corners of the 6 x 6 x 6 cube are pure colours, whatever the user's theme. */
#define CUBE_COLOURS	256
#define CUBE_BLACK	16
#define CUBE_RED	180
#define CUBE_GREEN	30
#define CUBE_BLUE	5

static const char *const common_keys[] = {
	"Ctrl-R     reveal or conceal",
	"Ctrl-S     save this page",
	"Ctrl-L     redraw",
	"Ctrl-X     quit",
	NULL
};

/* Pair 0 is the terminal's own. Black on black is drawn as a space, so any ink will do. */
static short pair_of(unsigned int foreground, unsigned int background)
{
	if (foreground == VD_BLACK && background == VD_BLACK)
		foreground = VD_WHITE;
	return foreground * VD_COLOURS + background;
}

static bool in_colour(void)
{
	return has_colors() && COLOR_PAIRS >= VD_COLOURS * VD_COLOURS;
}

static short terminal_colour(unsigned int colour)
{
	if (COLORS != CUBE_COLOURS)
		return colour;
	return CUBE_BLACK + (colour & COLOR_RED ? CUBE_RED : 0) +
	       (colour & COLOR_GREEN ? CUBE_GREEN : 0) + (colour & COLOR_BLUE ? CUBE_BLUE : 0);
}

void vd_screen_open(struct vd_screen *screen)
{
	const char *term = getenv("TERM");

	if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
		die("standard input and output must be a terminal");

	/* First, or curses takes these signals and exits without restoring the port. */
	catch_stop_signals();
	if (!newterm(NULL, stdout, stdin))
		die("unknown terminal type: TERM is '%s'", term ? term : "");
	if (!tigetstr("cup")) {
		endwin();
		die("a terminal of type '%s' cannot move its cursor", term);
	}

	raw();
	noecho();
	nonl();
	keypad(stdscr, true);
	nodelay(stdscr, true);
	set_escdelay(ESCAPE_DELAY_MS);

	start_color();
	use_default_colors();
	for (int pair = 1; in_colour() && pair < VD_COLOURS * VD_COLOURS; pair++)
		init_pair(pair, terminal_colour(pair / VD_COLOURS),
			  terminal_colour(pair % VD_COLOURS));

	vd_line_sizes_open(&screen->sizes, screen->tall_text);
	if (screen->tall_text == VD_TALL_LINES)
		vd_screen_hint(screen, KEYS_HINT);
}

void vd_screen_close(struct vd_screen *screen)
{
	vd_line_sizes_close(&screen->sizes);
	endwin();
}

void vd_screen_hint(struct vd_screen *screen, const char *text)
{
	snprintf(screen->message, sizeof(screen->message), "%s", text);
	screen->message_end = now_ns() + HINT_NS;
}

static wchar_t shown(const struct vd_screen *screen, const struct vd_look *look, bool lit)
{
	if ((look->concealed && !screen->reveal) || (look->flash && !lit))
		return L' ';
	return vd_glyph(look, screen->glyphs);
}

static void draw_cell(int row, int column, const struct vd_look *look, wchar_t glyph)
{
	attr_t attributes = A_NORMAL;
	wchar_t text[] = { glyph, L'\0' };
	short pair = 0;

	if (look->shape == VD_SHAPE_TEXT && look->height == VD_HEIGHT_UPPER)
		attributes |= A_BOLD;
	if (look->foreground == look->background)
		text[0] = L' ';

	if (in_colour())
		pair = pair_of(look->foreground, look->background);
	else if (look->background != VD_BLACK)
		attributes |= A_REVERSE;

	attr_set(attributes, pair, NULL);
	mvaddwstr(row, column, text);
}

/* Returns whether anything flashes. */
static bool draw_page(const struct vd_screen *screen, const struct vd_picture *picture, int rows,
		      bool lit)
{
	bool flashes = false;

	for (int row = 0; row < rows; row++) {
		for (int column = 0; column < VD_COLUMNS; column++) {
			const struct vd_look *look = &picture->look[row][column];

			draw_cell(row, column, look, shown(screen, look, lit));
			flashes |= shown(screen, look, true) != shown(screen, look, false);
		}
	}
	attr_set(A_NORMAL, 0, NULL);
	return flashes;
}

/* Returns the next free row. */
static int draw_keys(const char *const *keys, int row, int column)
{
	while (*keys)
		mvprintw(row++, column, "%-*s", PANEL_WIDTH, *keys++);
	return row;
}

/* Notes go beside the page if there is room and no line is stretched; else at the foot. */
static bool notes_fit_beside(const struct vd_screen *screen)
{
	return !screen->sizes.wide && getmaxx(stdscr) >= PANEL_COLUMN + PANEL_WIDTH;
}

/* The first row from which notes cover the page's columns. */
static int top_of_notes(const struct vd_screen *screen)
{
	if (notes_fit_beside(screen))
		return LINES;
	return screen->help ? 0 : LINES - ((int)strlen(screen->message) + COLS - 1) / COLS;
}

static void draw_notes(const struct vd_screen *screen)
{
	bool beside = notes_fit_beside(screen);
	int column = beside ? PANEL_COLUMN : 0;
	int width = COLS - column;
	int rows = (strlen(screen->message) + width - 1) / width;
	WINDOW *box;

	if (beside || screen->help)
		draw_keys(common_keys, draw_keys(screen->keys, 0, column), column);

	if (!rows)
		return;
	box = derwin(stdscr, rows, width, (beside ? VD_ROWS : LINES) - rows, column);
	werase(box);
	waddstr(box, screen->message);
	delwin(box);
}

/* Teletext's 25th row is shown if it holds anything and the window is tall enough. */
static int rows_to_show(const struct vd_page *page)
{
	for (int column = 0; column < VD_COLUMNS && getmaxy(stdscr) > VD_ROWS; column++)
		if (page->cell[VD_ROWS][column] != ' ')
			return VD_TELETEXT_ROWS;
	return VD_ROWS;
}

/* Returns when a hint that still covers the page must go. */
static int64_t expire_hint(struct vd_screen *screen, int rows, int64_t now)
{
	if (!screen->message_end || top_of_notes(screen) >= rows)
		return NO_DEADLINE;
	if (now < screen->message_end)
		return screen->message_end;
	screen->message[0] = '\0';
	screen->message_end = 0;
	return NO_DEADLINE;
}

/* Returns when the screen next needs drawing. */
static int64_t draw(struct vd_screen *screen, const struct vd_page *page, int cursor)
{
	enum vd_height heights[VD_TELETEXT_ROWS] = { VD_HEIGHT_NORMAL };
	int64_t now = now_ns(), phase = now % FLASH_PERIOD_NS, next;
	int64_t flash = now - phase + (phase < FLASH_ON_NS ? FLASH_ON_NS : FLASH_PERIOD_NS);
	struct vd_picture picture;
	int rows = rows_to_show(page);

	vd_line_sizes_fit(&screen->sizes);
	erase();
	if (getmaxy(stdscr) < VD_ROWS || getmaxx(stdscr) < VD_COLUMNS) {
		printw("A page needs %d x %d; this window is %d x %d.", VD_COLUMNS, VD_ROWS, COLS,
		       LINES);
		refresh();
		vd_line_sizes_send(&screen->sizes, NULL, 0);
		return NO_DEADLINE;
	}

	next = expire_hint(screen, rows, now);
	vd_render(page, &picture);
	if (screen->sizes.wide)
		vd_use_tall_lines(&picture, top_of_notes(screen), heights);
	if (draw_page(screen, &picture, rows, phase < FLASH_ON_NS) && flash < next)
		next = flash;
	draw_notes(screen);

	curs_set(cursor != VD_NO_CURSOR);
	if (cursor != VD_NO_CURSOR)
		move(cursor / VD_COLUMNS, cursor % VD_COLUMNS);
	refresh();
	vd_line_sizes_send(&screen->sizes, heights, rows);
	return next;
}

bool vd_screen_wait(struct vd_screen *screen, const struct vd_page *page, int cursor,
		    struct pollfd port)
{
	struct pollfd fds[] = { { .fd = STDIN_FILENO, .events = POLLIN }, port };

	poll_until(fds, ARRAY_SIZE(fds), draw(screen, page, cursor));
	return !stop_signal() && !(fds[0].revents & (POLLHUP | POLLERR));
}

static wint_t function_key(wint_t key)
{
	switch (key) {
	case KEY_LEFT:
	case KEY_BACKSPACE:
		return VD_LEFT;
	case KEY_RIGHT:
		return VD_RIGHT;
	case KEY_DOWN:
		return VD_DOWN;
	case KEY_UP:
		return VD_UP;
	case KEY_HOME:
		return VD_HOME;
	case KEY_F(1):
		return VD_CTRL('G');
	case KEY_ENTER:
		return L'\r';
	default:
		return WEOF;
	}
}

static wint_t plain_key(wint_t key)
{
	switch (key) {
	case L'\n':	/* Enter, if it was typed before the terminal went raw */
		return L'\r';
	case L'\177':	/* Backspace, whatever terminfo says */
		return VD_LEFT;
	default:
		return key;
	}
}

static void save_page(struct vd_screen *screen, const struct vd_page *page)
{
	char name[VD_FILE_NAME_SIZE];

	if (vd_file_save(screen->save_dir, page, name))
		append(screen->message, sizeof(screen->message), "Saved %s", name);
	else
		append(screen->message, sizeof(screen->message), "Cannot save %s in %s: %m", name,
		       screen->save_dir);
}

wint_t vd_screen_key(struct vd_screen *screen, const struct vd_page *page)
{
	wint_t key;
	int kind;

	while ((kind = get_wch(&key)) != ERR) {
		bool helping = screen->help;

		if (kind == KEY_CODE_YES && vd_line_sizes_key(&screen->sizes, key) &&
		    !screen->message[0])
			vd_screen_hint(screen, KEYS_HINT);
		key = kind == KEY_CODE_YES ? function_key(key) : plain_key(key);
		if (key == WEOF)
			continue;

		screen->message[0] = '\0';
		screen->message_end = 0;
		screen->help = false;
		if (key == VD_CTRL('R'))
			screen->reveal = !screen->reveal;
		else if (key == VD_CTRL('G'))
			screen->help = !helping;
		else if (key == VD_CTRL('L'))
			clearok(curscr, true);
		else if (key == VD_CTRL('S'))
			save_page(screen, page);
		else if (key == VD_CTRL('C') || key == VD_CTRL('X'))
			return VD_KEY_QUIT;
		else
			return key;
	}
	return WEOF;
}

void vd_screen_print(const struct vd_screen *screen, const struct vd_page *page)
{
	struct vd_picture picture;

	vd_render(page, &picture);
	for (int row = 0; row < VD_ROWS; row++) {
		for (int column = 0; column < VD_COLUMNS; column++)
			printf("%lc", (wint_t)shown(screen, &picture.look[row][column], true));
		putchar('\n');
	}
}
