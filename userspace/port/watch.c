// SPDX-License-Identifier: GPL-2.0-only
/* The live breakout box. */
#include <curses.h>
#include <langinfo.h>
#include <locale.h>
#include <string.h>
#include <unistd.h>

#include "lib/command.h"
#include "lib/events.h"
#include "lib/lines.h"
#include "lib/units.h"
#include "port/describe.h"

#define REFRESH_NS (100 * NSEC_PER_MSEC)
#define LIGHT_WIDTH 9

enum { LABEL_ROW, LIGHT_ROW, STATE_ROW, TEXT_ROW = STATE_ROW + 2 };
enum { RED_LIGHT = 1, GREEN_LIGHT };

static char *status_text(struct json_object *port, bool with_lines)
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		die_errno("cannot format the status");
	report_status(out, port, with_lines);
	fclose(out);
	return text;
}

/* Characters are too quick to be sampled, so the counters light the data lines. */
static bool carried_data(struct json_object *port, struct json_object *before, const char *name)
{
	return before && strcmp(member_text(member(port, "counters"), name),
				member_text(member(before, "counters"), name));
}

/* As on a real box, green is a positive line: active, or space. */
static void draw_light(int column, const struct line_name *line, bool set, bool busy)
{
	bool utf8 = !strcmp(nl_langinfo(CODESET), "UTF-8");
	bool green = busy || (line->bit & DATA_LINES ? !set : set);
	attr_t colour = COLOR_PAIR(green ? GREEN_LIGHT : RED_LIGHT) | A_BOLD;

	mvaddstr(LABEL_ROW, column, line->label);
	attron(colour);
	mvaddstr(LIGHT_ROW, column, utf8 ? "(\u25cf)" : "(*)");
	attroff(colour);
	mvaddstr(STATE_ROW, column, busy ? "data" : line_state(line->bit, set));
}

static void draw(struct json_object *port, struct json_object *before)
{
	char *text = status_text(port, false), *rest = text;
	int column = 0;

	erase();
	for (int i = 0; i < PIN_COUNT && column + LIGHT_WIDTH <= COLS; i++) {
		const char *name = line_names[i].name;
		struct json_object *line = member(member(port, "lines"), name);

		if (!line)
			continue;
		draw_light(column, &line_names[i], json_object_get_boolean(line),
			   carried_data(port, before, name));
		column += LIGHT_WIDTH;
	}
	for (int row = TEXT_ROW; rest && row < LINES - 1; row++)
		mvaddnstr(row, 0, strsep(&rest, "\n"), COLS);
	mvaddstr(LINES - 1, 0, "q quits");
	refresh();
	free(text);
}

static void print_change(struct json_object *port, struct json_object *before, bool as_json)
{
	if (before && json_object_equal(port, before))
		return;
	if (as_json) {
		puts(json_text(port, true));
	} else {
		report_status(stdout, port, true);
		putchar('\n');
	}
	fflush(stdout);
}

static void close_screen(void)
{
	if (!isendwin())
		endwin();
}

static bool open_screen(void)
{
	setlocale(LC_CTYPE, "");
	if (!isatty(STDOUT_FILENO) || !newterm(NULL, stdout, stdin))
		return false;
	set_die_hook(close_screen);
	cbreak();
	noecho();
	nodelay(stdscr, true);
	curs_set(0);
	start_color();
	use_default_colors();
	init_pair(RED_LIGHT, COLOR_RED, -1);
	init_pair(GREEN_LIGHT, COLOR_GREEN, -1);
	return true;
}

static bool quit_key(void)
{
	int key;

	while ((key = getch()) != ERR)
		if (key == 'q' || key == 'Q')
			return true;
	return false;
}

void watch_status(const struct tty *tty, bool as_json)
{
	struct json_object *port = NULL, *before;
	bool screen;

	catch_stop_signals();
	screen = !as_json && open_screen();
	do {
		before = port;
		port = describe_whole(tty);
		if (screen)
			draw(port, before);
		else
			print_change(port, before, as_json);
		json_object_put(before);
	} while (sleep_until(now_ns() + REFRESH_NS) && !(screen && quit_key()));

	json_object_put(port);
	if (screen)
		close_screen();
}
