// SPDX-License-Identifier: GPL-2.0-only
/* The viewdata decoder: bytes from the line become cells of a page. */
#include <string.h>

#include "viewdata/page.h"

void vd_page_clear(struct vd_page *page)
{
	*page = (struct vd_page){ .language = VD_ENGLISH };
	memset(page->cell, ' ', sizeof(page->cell));
}

bool vd_page_is_blank(const struct vd_page *page)
{
	struct vd_page blank;

	vd_page_clear(&blank);
	return !memcmp(page->cell, blank.cell, sizeof(blank.cell));
}

void vd_page_set_row(struct vd_page *page, size_t row, const uint8_t *cells)
{
	for (int column = 0; column < VD_COLUMNS; column++)
		page->cell[row][column] = cells[column] & VD_CODE_MASK;
}

void vd_page_save(const struct vd_page *page, uint8_t saved[VD_CELLS])
{
	memcpy(saved, page->cell, VD_CELLS);
	for (size_t i = 0; i < VD_CELLS; i++)
		if (saved[i] < VD_ATTRIBUTES)
			saved[i] |= VD_TOP_BIT;
}

bool vd_is_saved_coding(const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		if (bytes[i] < ' ' || bytes[i] >= VD_TOP_BIT + VD_ATTRIBUTES)
			return false;
	return true;
}

void vd_decoder_init(struct vd_decoder *decoder)
{
	*decoder = (struct vd_decoder){ 0 };
	vd_page_clear(&decoder->page);
}

/* Nothing scrolls: the cursor wraps from the last cell to the first. */
static void move(struct vd_decoder *decoder, int cells)
{
	decoder->cursor = (decoder->cursor + VD_CELLS + cells) % VD_CELLS;
}

static void store(struct vd_decoder *decoder, uint8_t code)
{
	decoder->page.cell[decoder->cursor / VD_COLUMNS][decoder->cursor % VD_COLUMNS] = code;
	move(decoder, 1);
}

static enum vd_event control(struct vd_decoder *decoder, uint8_t code)
{
	switch (code) {
	case VD_ENQUIRY:
		return VD_EVENT_ENQUIRY;
	case VD_LEFT:
		move(decoder, -1);
		break;
	case VD_RIGHT:
		move(decoder, 1);
		break;
	case VD_DOWN:
		move(decoder, VD_COLUMNS);
		break;
	case VD_UP:
		move(decoder, -VD_COLUMNS);
		break;
	case VD_CLEAR:
		vd_page_clear(&decoder->page);
		decoder->cursor = 0;
		return VD_EVENT_CLEARED;
	case VD_RETURN:
		decoder->cursor -= decoder->cursor % VD_COLUMNS;
		break;
	case VD_CURSOR_ON:
	case VD_CURSOR_OFF:
		decoder->cursor_on = code == VD_CURSOR_ON;
		break;
	case VD_ESCAPE:
		decoder->escaped = true;
		break;
	case VD_HOME:
		decoder->cursor = 0;
		break;
	}
	return VD_EVENT_NONE;
}

enum vd_event vd_decode(struct vd_decoder *decoder, uint8_t byte)
{
	uint8_t code = byte & VD_CODE_MASK;
	bool escaped = decoder->escaped;

	/* NUL is padding, and may fall between ESC and its attribute. */
	if (!code)
		return VD_EVENT_NONE;

	decoder->escaped = false;
	if (code < ' ')
		return control(decoder, code);

	/* Any other escape sequence is a command to some other make of terminal. */
	if (!escaped)
		store(decoder, code);
	else if (code >= VD_ESCAPE_BASE && code < VD_ESCAPE_BASE + VD_ATTRIBUTES)
		store(decoder, code - VD_ESCAPE_BASE);
	return VD_EVENT_NONE;
}
