// SPDX-License-Identifier: GPL-2.0-only
/* A recording of what a host sent, played through the terminal's own decoder. */
#include "viewdata/formats/cells.h"
#include "viewdata/formats/encoding.h"
#include "viewdata/formats/foreign.h"

/* A recording may have a little line noise: one byte in this many. */
#define NOISE_RATIO	50

struct recording {
	const uint8_t *data;
	size_t size;
	uint8_t mask;		/* removes the parity bit */
	size_t escapes;		/* ESC and an attribute that has an effect */
	size_t folded;		/* attributes as one byte, 0x80 to 0x9f */
	size_t strays;		/* bytes that no host sends */
	size_t clears;
	size_t returns;
	size_t line_feeds;
};

static bool has_effect(uint8_t attribute)
{
	switch (attribute) {
	case VD_FLASH:
	case VD_STEADY:
	case VD_NORMAL_HEIGHT:
	case VD_DOUBLE_HEIGHT:
	case VD_CONCEAL ... VD_SEPARATED:
	case VD_BLACK_BACKGROUND ... VD_RELEASE:
		return true;
	default:
		return vd_is_colour(attribute);
	}
}

static void count_code(struct recording *rec, uint8_t code, uint8_t next)
{
	switch (code) {
	case VD_ESCAPE:
		rec->escapes += has_effect(next - VD_ESCAPE_BASE);
		break;
	case VD_CLEAR:
		rec->clears++;
		break;
	case VD_RETURN:
		rec->returns++;
		break;
	case VD_DOWN:
		rec->line_feeds++;
		break;
	case VD_LEFT:
	case VD_RIGHT:
	case VD_UP:
	case '\0':
	case VD_ENQUIRY:
	case VD_CURSOR_ON:
	case VD_CURSOR_OFF:
	case VD_HOME:
	case ' ' ... VD_BLOCK:
		break;
	default:
		if (vd_is_top_attribute(code))
			rec->folded++;
		else
			rec->strays++;
	}
}

static uint8_t code_at(const struct recording *rec, size_t at)
{
	return at < rec->size ? rec->data[at] & rec->mask : 0;
}

static struct recording survey(const struct vd_input *in)
{
	struct recording rec = { .data = in->data, .size = in->size, .mask = vd_parity_mask(in) };

	/* An editor's last line of spaces would wrap round and rub out the top row. */
	for (size_t spaces = 0; rec.size && vd_is_padding(in->data[rec.size - 1]); rec.size--) {
		spaces = in->data[rec.size - 1] == ' ' ? spaces + 1 : 0;
		if (spaces == VD_COLUMNS)
			break;	/* a whole row, so part of the page */
	}

	for (size_t at = 0; at < rec.size; at++)
		count_code(&rec, code_at(&rec, at), code_at(&rec, at + 1));
	return rec;
}

/* What an editor may have made of CR LF. */
static bool is_lone_line_end(const struct recording *rec, uint8_t code)
{
	return code == VD_DOWN || (code == VD_RETURN && !rec->line_feeds && rec->returns > 1);
}

static void feed(struct vd_decoder *decoder, uint8_t code, bool new_line)
{
	if (vd_is_top_attribute(code)) {
		vd_decode(decoder, VD_ESCAPE);
		code += VD_ESCAPE_BASE - VD_TOP_BIT;
	} else if (new_line) {
		vd_decode(decoder, VD_RETURN);
		code = VD_DOWN;
	}
	vd_decode(decoder, code);
}

/*
 * A frame is what stood on the screen when it was cleared, or when the recording
 * ends. With @skip_after_wrap, a line end straight after a full row is ignored.
 * Returns whether any text ran off the bottom and came round to the top. A frame
 * that moves its cursor about is taken to mean exactly what it sends.
 */
static bool play(const struct recording *rec, bool skip_after_wrap, struct vd_archive *archive)
{
	bool row_wrapped = false, page_wrapped = false, overran = false, positioned = false;
	struct vd_decoder decoder;

	vd_archive_clear(archive);
	vd_decoder_init(&decoder);
	for (size_t at = 0; at <= rec->size; at++) {
		uint8_t code = at < rec->size ? code_at(rec, at) : VD_CLEAR;
		unsigned int row = decoder.cursor / VD_COLUMNS;

		if (skip_after_wrap && row_wrapped && vd_is_line_end(code)) {
			row_wrapped = code == VD_RETURN && code_at(rec, at + 1) == VD_DOWN;
			continue;
		}
		if (code == VD_CLEAR && !vd_page_is_blank(&decoder.page)) {
			struct vd_page *page = vd_archive_add(archive);

			if (!page)
				break;
			*page = decoder.page;
		}

		if (code == VD_LEFT || code == VD_RIGHT || code == VD_UP || code == VD_CLEAR)
			positioned = code != VD_CLEAR;
		overran |= page_wrapped && !positioned && code >= ' ';
		feed(&decoder, code, !positioned && is_lone_line_end(rec, code));
		row_wrapped = code >= ' ' && decoder.cursor / VD_COLUMNS != row;
		if (code == VD_CLEAR || code == VD_HOME)
			page_wrapped = false;
		else if (decoder.cursor / VD_COLUMNS < row)
			page_wrapped = true;
	}
	return overran;
}

/* A host sends no line end after a full row, but some exports do. Returns whether it fits. */
static bool play_to_fit(const struct recording *rec, struct vd_archive *archive)
{
	if (!play(rec, false, archive) || !play(rec, true, archive))
		return true;
	play(rec, false, archive);
	return false;
}

static bool has_colour(const struct vd_archive *archive)
{
	struct vd_layout layout = {
		(const uint8_t *)archive->pages, sizeof(*archive->pages), VD_ROWS, archive->count
	};

	return vd_layout_has_colour(&layout);
}

void vd_read_recording(const struct vd_input *in, struct vd_archive *archive)
{
	struct recording rec = survey(in);
	bool escaped = rec.escapes > rec.strays + rec.folded;
	bool cleared = code_at(&rec, 0) == VD_CLEAR && !rec.strays;
	bool folded = rec.folded && rec.returns > 2 && rec.line_feeds > 2 && !rec.strays;
	bool fits;

	if (!in->named && (!(escaped || cleared || folded) || in->utf8 ||
			   rec.strays > 1 + rec.size / NOISE_RATIO || vd_foreign_terminal(in)))
		return;

	fits = play_to_fit(&rec, archive);
	if (in->named || archive->error[0])
		return;

	if (!escaped && !(fits && (cleared || has_colour(archive))))
		vd_archive_clear(archive);
	else if (!fits && !rec.clears)
		vd_archive_refuse(archive,
				  "has viewdata's colour codes, but runs off the bottom of the screen; --format recording plays it anyway");
}
