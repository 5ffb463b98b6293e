// SPDX-License-Identifier: GPL-2.0-only
#include "lib/util.h"
#include "viewdata/glyph.h"

#define FIRST_SEXTANT	0x1fb00
#define FIRST_BRAILLE	0x2800
#define MOSAIC_BLOCKS	6
#define MOSAIC_ROWS	3

/* Each row of blocks is doubled, which makes two mosaics of one. */
static unsigned int stretch(unsigned int blocks, enum vd_height height)
{
	unsigned int top = blocks & VD_BLOCKS_TOP;
	unsigned int middle = blocks & VD_BLOCKS_MIDDLE;
	unsigned int bottom = blocks & VD_BLOCKS_BOTTOM;

	switch (height) {
	case VD_HEIGHT_UPPER:
		return top | top << 2 | middle << 2;
	case VD_HEIGHT_LOWER:
		return middle >> 2 | bottom >> 2 | bottom;
	default:
		return blocks;
	}
}

/* Unicode's sextants leave out the shapes that it already had. */
static wchar_t sextant(unsigned int blocks)
{
	switch (blocks) {
	case VD_BLOCKS_LEFT:
		return L'▌';
	case VD_BLOCKS_RIGHT:
		return L'▐';
	case VD_BLOCKS_ALL:
		return L'█';
	default:
		return FIRST_SEXTANT + blocks - 1 - (blocks > VD_BLOCKS_LEFT) -
		       (blocks > VD_BLOCKS_RIGHT);
	}
}

/* Braille is a separated mosaic whose dots are numbered down the columns. */
static wchar_t braille(unsigned int blocks)
{
	unsigned int dots = 0;

	for (int block = 0; block < MOSAIC_BLOCKS; block++)
		if (blocks & 1U << block)
			dots |= 1U << (block / 2 + block % 2 * MOSAIC_ROWS);
	return FIRST_BRAILLE + dots;
}

/* The shape that differs from @blocks in the fewest blocks; the earlier wins a tie. */
static wchar_t nearest(unsigned int blocks, enum vd_glyphs glyphs)
{
	static const struct {
		unsigned int blocks;
		wchar_t block;
		char ascii;
	} shapes[] = {
		{ VD_BLOCKS_ALL, L'█', '#' },
		{ VD_BLOCKS_LEFT, L'▌', '|' },
		{ VD_BLOCKS_RIGHT, L'▐', '|' },
		{ VD_BLOCKS_TOP, L'▀', '"' },
		{ VD_BLOCKS_BOTTOM, L'▄', '_' },
		{ VD_BLOCKS_MIDDLE, L'─', '-' },
		{ VD_BLOCKS_TOP | VD_BLOCKS_MIDDLE, L'▀', '*' },
		{ VD_BLOCKS_MIDDLE | VD_BLOCKS_BOTTOM, L'▄', 'o' },
	};
	int fewest = MOSAIC_BLOCKS + 1;
	wchar_t best = L' ';

	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++) {
		int wrong = __builtin_popcount(blocks ^ shapes[i].blocks);

		if (wrong < fewest) {
			fewest = wrong;
			best = glyphs == VD_GLYPHS_ASCII ? shapes[i].ascii : shapes[i].block;
		}
	}
	return best;
}

static wchar_t text_glyph(const struct vd_look *look, enum vd_glyphs glyphs)
{
	/* One character cannot be split over two cells, so it stands in the upper. */
	if (look->height == VD_HEIGHT_LOWER)
		return L' ';
	if (glyphs == VD_GLYPHS_ASCII)
		return vd_ascii(look->language, look->code);
	return vd_unicode(look->language, look->code);
}

wchar_t vd_glyph(const struct vd_look *look, enum vd_glyphs glyphs)
{
	unsigned int blocks;

	if (look->shape == VD_SHAPE_TEXT)
		return text_glyph(look, glyphs);

	blocks = stretch(look->code, look->height);
	if (!blocks)
		return L' ';
	if (glyphs != VD_GLYPHS_SEXTANTS)
		return nearest(blocks, glyphs);
	return look->shape == VD_SHAPE_SEPARATED ? braille(blocks) : sextant(blocks);
}
