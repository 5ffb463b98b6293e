/* SPDX-License-Identifier: GPL-2.0-only */
/* A viewdata page as a terminal stores it, and the byte stream that writes on it. */
#ifndef ACIA_VIEWDATA_PAGE_H
#define ACIA_VIEWDATA_PAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "viewdata/language.h"

#define VD_COLUMNS	40
#define VD_ROWS		24
#define VD_CELLS	(VD_ROWS * VD_COLUMNS)

/* The frames in a file may be taller or shorter than the screen. */
#define VD_TELETEXT_ROWS	25
#define VD_FEWEST_ROWS		22

#define VD_CODE_MASK	0x7f	/* viewdata is a seven-bit code */
#define VD_TOP_BIT	0x80
#define VD_ESCAPE_BASE	0x40	/* ESC is followed by an attribute plus this */
#define VD_BLOCK	0x7f	/* a filled cell */

/* Control codes, on the line. */
enum vd_control {
	VD_ENQUIRY	= 0x05,
	VD_LEFT		= 0x08,
	VD_RIGHT	= 0x09,
	VD_DOWN		= 0x0a,
	VD_UP		= 0x0b,
	VD_CLEAR	= 0x0c,
	VD_RETURN	= 0x0d,
	VD_CURSOR_ON	= 0x11,
	VD_CURSOR_OFF	= 0x14,
	VD_ESCAPE	= 0x1b,
	VD_HOME		= 0x1e,
};

/* Attributes, in a cell. Boxes, double width and double size have no effect in viewdata. */
enum vd_attribute {
	VD_TEXT_BLACK		= 0x00,
	VD_TEXT_RED		= 0x01,
	VD_TEXT_BLUE		= 0x04,
	VD_TEXT_MAGENTA		= 0x05,
	VD_TEXT_WHITE		= 0x07,
	VD_FLASH		= 0x08,
	VD_STEADY		= 0x09,
	VD_END_BOX		= 0x0a,
	VD_START_BOX		= 0x0b,
	VD_NORMAL_HEIGHT	= 0x0c,
	VD_DOUBLE_HEIGHT	= 0x0d,
	VD_DOUBLE_WIDTH		= 0x0e,
	VD_DOUBLE_SIZE		= 0x0f,
	VD_MOSAIC_BLACK		= 0x10,
	VD_MOSAIC_RED		= 0x11,
	VD_MOSAIC_WHITE		= 0x17,
	VD_CONCEAL		= 0x18,
	VD_CONTIGUOUS		= 0x19,
	VD_SEPARATED		= 0x1a,
	VD_BLACK_BACKGROUND	= 0x1c,
	VD_NEW_BACKGROUND	= 0x1d,
	VD_HOLD			= 0x1e,
	VD_RELEASE		= 0x1f,
	VD_ATTRIBUTES
};

/**
 * struct vd_page - one frame
 * @cell: attributes below VD_ATTRIBUTES, and characters from there to VD_BLOCK
 * @language: which characters the national codes stand for
 * @black_ink: the two black attributes act; viewdata itself ignores them
 *
 * Only teletext files use the last row, a language but English, or black ink.
 */
struct vd_page {
	uint8_t cell[VD_TELETEXT_ROWS][VD_COLUMNS];
	enum vd_language language;
	bool black_ink;
};

struct vd_decoder {
	struct vd_page page;
	unsigned int cursor;	/* cells from the top left */
	bool cursor_on;
	bool escaped;
};

/* What a byte asks of the terminal, beyond the change to the page. */
enum vd_event {
	VD_EVENT_NONE,
	VD_EVENT_CLEARED,
	VD_EVENT_ENQUIRY,
};

/* Any colour but black. */
static inline bool vd_is_colour(uint8_t code)
{
	return (code >= VD_TEXT_RED && code <= VD_TEXT_WHITE) ||
	       (code >= VD_MOSAIC_RED && code <= VD_MOSAIC_WHITE);
}

/* An attribute as one byte with bit 7 set, as the BBC Micro and saved pages have it. */
static inline bool vd_is_top_attribute(uint8_t byte)
{
	return byte >= VD_TOP_BIT && byte < VD_TOP_BIT + VD_ATTRIBUTES;
}

void vd_page_clear(struct vd_page *page);
bool vd_page_is_blank(const struct vd_page *page);

/* Copies a row of cells, without bit 7. */
void vd_page_set_row(struct vd_page *page, size_t row, const uint8_t *cells);

/* The saved form, which Documentation/prestel.md promises: 24 rows, bit 7 set on attributes. */
void vd_page_save(const struct vd_page *page, uint8_t saved[VD_CELLS]);
bool vd_is_saved_coding(const uint8_t *bytes, size_t size);

void vd_decoder_init(struct vd_decoder *decoder);
enum vd_event vd_decode(struct vd_decoder *decoder, uint8_t byte);

#endif
