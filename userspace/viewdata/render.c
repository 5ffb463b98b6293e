// SPDX-License-Identifier: GPL-2.0-only
/*
 * Serial attributes. Each takes up a cell and acts either at that cell or from
 * the next one, as in teletext (ETSI EN 300 706, level 1).
 */
#include "viewdata/render.h"

#define MOSAIC_FLAG		0x20	/* clear in the capitals, which stay text */
#define MOSAIC_LOW_BLOCKS	0x1f
#define MOSAIC_LAST_BLOCK	0x40

struct row_state {
	struct vd_look pen;	/* colours, height, flash and conceal */
	bool black_ink;
	bool mosaics;
	bool separated;
	bool hold;
	enum vd_shape held_shape;
	uint8_t held_blocks;
};

static void set_height(struct row_state *state, enum vd_height height)
{
	if (state->pen.height != height)
		state->held_blocks = 0;
	state->pen.height = height;
}

static void set_colour(struct row_state *state, uint8_t code, bool mosaics)
{
	if (state->mosaics != mosaics)
		state->held_blocks = 0;
	state->mosaics = mosaics;
	state->pen.foreground = code % VD_COLOURS;
	state->pen.concealed = false;
}

static void act_at(struct row_state *state, uint8_t code)
{
	switch (code) {
	case VD_STEADY:
		state->pen.flash = false;
		break;
	case VD_NORMAL_HEIGHT:
		set_height(state, VD_HEIGHT_NORMAL);
		break;
	case VD_CONCEAL:
		state->pen.concealed = true;
		break;
	case VD_CONTIGUOUS:
	case VD_SEPARATED:
		state->separated = code == VD_SEPARATED;
		break;
	case VD_BLACK_BACKGROUND:
		state->pen.background = VD_BLACK;
		break;
	case VD_NEW_BACKGROUND:
		state->pen.background = state->pen.foreground;
		break;
	case VD_HOLD:
		state->hold = true;
		break;
	}
}

static void act_after(struct row_state *state, uint8_t code, bool last_row)
{
	switch (code) {
	case VD_TEXT_BLACK:
	case VD_MOSAIC_BLACK:
		if (state->black_ink)
			set_colour(state, code, code == VD_MOSAIC_BLACK);
		break;
	case VD_TEXT_RED ... VD_TEXT_WHITE:
		set_colour(state, code, false);
		break;
	case VD_MOSAIC_RED ... VD_MOSAIC_WHITE:
		set_colour(state, code, true);
		break;
	case VD_FLASH:
		state->pen.flash = true;
		break;
	case VD_DOUBLE_HEIGHT:
		if (!last_row)
			set_height(state, VD_HEIGHT_UPPER);
		break;
	case VD_RELEASE:
		state->hold = false;
		break;
	}
}

static struct vd_look look_of(struct row_state *state, uint8_t code)
{
	bool attribute = code < VD_ATTRIBUTES;
	bool mosaic = state->mosaics && (code & MOSAIC_FLAG);
	struct vd_look look = state->pen;

	if (mosaic) {
		state->held_shape = state->separated ? VD_SHAPE_SEPARATED : VD_SHAPE_CONTIGUOUS;
		state->held_blocks = (code & MOSAIC_LOW_BLOCKS) | (code & MOSAIC_LAST_BLOCK) >> 1;
	}

	if (mosaic || (attribute && state->hold && state->held_blocks)) {
		look.shape = state->held_shape;
		look.code = state->held_blocks;
	} else {
		look.shape = VD_SHAPE_TEXT;
		look.code = attribute ? ' ' : code;
	}
	return look;
}

/* Returns whether the row takes over the one below. */
static bool render_row(const struct vd_page *page, int row, struct vd_look *looks)
{
	struct row_state state = {
		.pen = { .foreground = VD_WHITE, .language = page->language },
		.black_ink = page->black_ink,
	};
	const uint8_t *cells = page->cell[row];
	bool tall = false;

	for (int column = 0; column < VD_COLUMNS; column++) {
		act_at(&state, cells[column]);
		looks[column] = look_of(&state, cells[column]);
		act_after(&state, cells[column], row >= VD_ROWS - 1);
		tall |= state.pen.height == VD_HEIGHT_UPPER;
	}
	return tall;
}

static void render_lower_row(const struct vd_look *upper, struct vd_look *lower)
{
	for (int column = 0; column < VD_COLUMNS; column++) {
		lower[column] = upper[column];
		if (upper[column].height == VD_HEIGHT_UPPER) {
			lower[column].height = VD_HEIGHT_LOWER;
		} else {
			lower[column].shape = VD_SHAPE_TEXT;
			lower[column].code = ' ';
		}
	}
}

void vd_render(const struct vd_page *page, struct vd_picture *picture)
{
	for (int row = 0; row < VD_TELETEXT_ROWS; row++) {
		if (render_row(page, row, picture->look[row])) {
			render_lower_row(picture->look[row], picture->look[row + 1]);
			row++;
		}
	}
}

static bool is_empty(const struct vd_look *look)
{
	return look->code == (look->shape == VD_SHAPE_TEXT ? ' ' : 0) ||
	       look->foreground == look->background;
}

/* Text of normal height stays legible when the whole line is stretched. A mosaic is spoilt. */
static bool needs_tall_line(const struct vd_look *looks)
{
	bool tall_text = false;

	for (int column = 0; column < VD_COLUMNS; column++) {
		if (is_empty(&looks[column]))
			continue;
		if (looks[column].shape == VD_SHAPE_TEXT)
			tall_text |= looks[column].height == VD_HEIGHT_UPPER;
		else if (looks[column].height != VD_HEIGHT_UPPER)
			return false;
	}
	return tall_text;
}

void vd_use_tall_lines(struct vd_picture *picture, int limit,
		       enum vd_height heights[VD_TELETEXT_ROWS])
{
	for (int row = 0; row + 1 < VD_ROWS && row + 1 < limit; row++) {
		if (!needs_tall_line(picture->look[row]))
			continue;
		for (int column = 0; column < VD_COLUMNS; column++) {
			picture->look[row][column].height = VD_HEIGHT_NORMAL;
			picture->look[row + 1][column] = picture->look[row][column];
		}
		heights[row] = VD_HEIGHT_UPPER;
		heights[row + 1] = VD_HEIGHT_LOWER;
	}
}
