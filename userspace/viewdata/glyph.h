/* SPDX-License-Identifier: GPL-2.0-only */
/* The character of the user's terminal that shows each cell. */
#ifndef ACIA_VIEWDATA_GLYPH_H
#define ACIA_VIEWDATA_GLYPH_H

#include <wchar.h>

#include "viewdata/render.h"

#define VD_HASH 0x5f	/* the # key, which ends a request */

enum vd_glyphs {
	VD_GLYPHS_SEXTANTS,	/* exact, but needs a font with Unicode 13's sextants */
	VD_GLYPHS_BLOCKS,	/* half blocks, which console fonts have */
	VD_GLYPHS_ASCII,
};

/* The one-column character that stands for @look, taken to be visible. */
wchar_t vd_glyph(const struct vd_look *look, enum vd_glyphs glyphs);

#endif
