// SPDX-License-Identifier: GPL-2.0-only
#include <curses.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "viewdata/linesize.h"

#define SAVE_CURSOR	"\0337"
#define RESTORE_CURSOR	"\0338"
#define MOVE_TO		"\033[%d;%dH"
#define MOVE_RIGHT	"\033[%dC"
#define ASK_POSITION	"\033[6n"
#define POSITION	"\033[1;%dR"

#define DECDHL_TOP	"\033#3"
#define DECDHL_BOTTOM	"\033#4"
#define DECSWL		"\033#5"
#define DECDWL		"\033#6"

#define KEY_SUPPORTED	(KEY_MAX + 0x1000)	/* clear of those that terminfo adds */
#define KEY_UNSUPPORTED	(KEY_SUPPORTED + 1)

static void expect_column(int column, int key)
{
	char answer[sizeof(POSITION "2147483647")];

	snprintf(answer, sizeof(answer), POSITION, column);
	define_key(answer, key);
}

/*
 * Many terminals call themselves xterm and ignore line sizes. One that has them
 * stops the cursor half way along a wide line. Until it answers, its name counts.
 */
static void ask_terminal(struct vd_line_sizes *sizes)
{
	const char *term = termname();

	sizes->supported = !strncmp(term, "xterm", strlen("xterm")) ||
			   !strncmp(term, "vt", strlen("vt")) || !strncmp(term, "putty", strlen("putty"));
	if (!sizes->supported)
		return;

	expect_column(COLS / 2, KEY_SUPPORTED);
	expect_column(COLS, KEY_UNSUPPORTED);
	refresh();
	printf(SAVE_CURSOR MOVE_TO DECDWL MOVE_RIGHT ASK_POSITION DECSWL RESTORE_CURSOR, 1, 1, COLS);
	fflush(stdout);
}

void vd_line_sizes_open(struct vd_line_sizes *sizes, enum vd_tall_text style)
{
	*sizes = (struct vd_line_sizes){ .supported = style == VD_TALL_LINES };
	if (style == VD_TALL_AUTO)
		ask_terminal(sizes);
}

bool vd_line_sizes_key(struct vd_line_sizes *sizes, wint_t key)
{
	if (key == KEY_SUPPORTED || key == KEY_UNSUPPORTED)
		sizes->supported = key == KEY_SUPPORTED;
	return key == KEY_SUPPORTED;
}

static void send_lines(const enum vd_height *heights, int rows, const char *normal)
{
	fputs(SAVE_CURSOR, stdout);
	for (int row = 0; row < LINES; row++) {
		const char *size = normal;

		if (row < rows && heights[row] != VD_HEIGHT_NORMAL)
			size = heights[row] == VD_HEIGHT_UPPER ? DECDHL_TOP : DECDHL_BOTTOM;
		printf(MOVE_TO "%s", row + 1, 1, size);
	}
	fputs(RESTORE_CURSOR, stdout);
	fflush(stdout);
}

void vd_line_sizes_send(const struct vd_line_sizes *sizes, const enum vd_height *heights, int rows)
{
	if (sizes->wide)
		send_lines(heights, rows, DECDWL);
}

void vd_line_sizes_close(struct vd_line_sizes *sizes)
{
	if (sizes->wide)
		send_lines(NULL, 0, DECSWL);
	sizes->wide = false;
}

void vd_line_sizes_fit(struct vd_line_sizes *sizes)
{
	struct winsize window;
	bool wide;

	if ((!sizes->supported && !sizes->wide) || ioctl(STDOUT_FILENO, TIOCGWINSZ, &window))
		return;

	/* A terminal on a serial line has no size but the one in terminfo. */
	if (!window.ws_col)
		window.ws_col = sizes->wide ? 2 * COLS : COLS;
	wide = sizes->supported && window.ws_col >= 2 * VD_COLUMNS;
	if (wide)
		window.ws_col /= 2;
	else
		vd_line_sizes_close(sizes);

	sizes->wide = wide;
	if (window.ws_col != COLS) {
		resize_term(LINES, window.ws_col);
		clearok(curscr, true);
	}
}
