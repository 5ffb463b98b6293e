/* SPDX-License-Identifier: GPL-2.0-only */
/* What each cell of a page looks like once the attributes to its left have acted. */
#ifndef ACIA_VIEWDATA_RENDER_H
#define ACIA_VIEWDATA_RENDER_H

#include "viewdata/page.h"

/* Bit 0 is red, bit 1 green and bit 2 blue. */
#define VD_BLACK	0
#define VD_WHITE	7
#define VD_COLOURS	8

/* A mosaic has six blocks, one a bit: top left, top right, middle left and so on. */
#define VD_BLOCKS_TOP		0x03
#define VD_BLOCKS_MIDDLE	0x0c
#define VD_BLOCKS_BOTTOM	0x30
#define VD_BLOCKS_LEFT		0x15
#define VD_BLOCKS_RIGHT		0x2a
#define VD_BLOCKS_ALL		0x3f

enum vd_shape {
	VD_SHAPE_TEXT,
	VD_SHAPE_CONTIGUOUS,
	VD_SHAPE_SEPARATED,
};

enum vd_height {
	VD_HEIGHT_NORMAL,
	VD_HEIGHT_UPPER,	/* the two halves of a double-height character */
	VD_HEIGHT_LOWER,
};

struct vd_look {
	enum vd_shape shape;
	uint8_t code;		/* a character for text, else the blocks */
	uint8_t foreground;
	uint8_t background;
	enum vd_height height;
	enum vd_language language;
	bool flash;
	bool concealed;
};

struct vd_picture {
	struct vd_look look[VD_TELETEXT_ROWS][VD_COLUMNS];
};

void vd_render(const struct vd_page *page, struct vd_picture *picture);

/*
 * For a terminal that can stretch whole lines. Each pair of rows above @limit
 * that it can draw becomes two copies of the upper at normal height, and is
 * marked in @heights.
 */
void vd_use_tall_lines(struct vd_picture *picture, int limit,
		       enum vd_height heights[VD_TELETEXT_ROWS]);

#endif
