/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The VT100's line sizes, which curses does not know. Its double height is also
 * double width, so a screen that uses it has every line double width, and half
 * as many columns.
 */
#ifndef ACIA_VIEWDATA_LINESIZE_H
#define ACIA_VIEWDATA_LINESIZE_H

#include <stdbool.h>
#include <wchar.h>

#include "viewdata/render.h"

enum vd_tall_text {
	VD_TALL_AUTO,
	VD_TALL_LINES,		/* the terminal's double-height lines */
	VD_TALL_BOLD,		/* bold, in the upper of the two rows */
};

struct vd_line_sizes {
	bool supported;		/* by the terminal */
	bool wide;		/* in use */
};

/* Call once curses has started. For VD_TALL_AUTO, asks the terminal. */
void vd_line_sizes_open(struct vd_line_sizes *sizes, enum vd_tall_text style);
void vd_line_sizes_close(struct vd_line_sizes *sizes);

/* Takes the terminal's answer, if the function key @key is that. Returns true for a yes. */
bool vd_line_sizes_key(struct vd_line_sizes *sizes, wint_t key);

/* Before drawing: uses wide lines if a page fits in them, and gives curses that width. */
void vd_line_sizes_fit(struct vd_line_sizes *sizes);

/* After drawing: sets each of the first @rows lines to its height, and widens the rest. */
void vd_line_sizes_send(const struct vd_line_sizes *sizes, const enum vd_height *heights, int rows);

#endif
