/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One reader for each file format. A reader that finds no evidence of its
 * format leaves the archive empty. Otherwise it adds frames, or refuses the
 * file with the reason.
 */
#ifndef ACIA_VIEWDATA_FORMATS_READER_H
#define ACIA_VIEWDATA_FORMATS_READER_H

#include <string.h>

#include "viewdata/archive.h"

#define VD_CTRL_Z 0x1a	/* ends or pads a file from CP/M, DOS or XMODEM */

#define VD_WARN_ENHANCED "enhancements beyond teletext level 1 are not shown"

/**
 * struct vd_input - a file's content
 * @data: its bytes
 * @size: how many
 * @utf8: they are valid UTF-8, and not all ASCII
 * @named: the user has named the format, so no evidence is needed
 * @rows: the rows in each frame, if the user has said; else 0
 */
struct vd_input {
	const uint8_t *data;
	size_t size;
	bool utf8;
	bool named;
	unsigned int rows;
};

static inline bool vd_input_has(const struct vd_input *in, size_t at, const char *text)
{
	return at <= in->size && in->size - at >= strlen(text) &&
	       !memcmp(in->data + at, text, strlen(text));
}

static inline bool vd_is_line_end(uint8_t byte)
{
	return byte == '\r' || byte == '\n';
}

/* What editors and file transfers leave at the end of a file. */
static inline bool vd_is_padding(uint8_t byte)
{
	return byte == ' ' || byte == VD_CTRL_Z || vd_is_line_end(byte);
}

void vd_read_ep1(const struct vd_input *in, struct vd_archive *archive);
void vd_read_tti(const struct vd_input *in, struct vd_archive *archive);
void vd_read_links(const struct vd_input *in, struct vd_archive *archive);
void vd_read_commsoft(const struct vd_input *in, struct vd_archive *archive);
void vd_read_abztxt(const struct vd_input *in, struct vd_archive *archive);
void vd_read_rows(const struct vd_input *in, struct vd_archive *archive);
void vd_read_recording(const struct vd_input *in, struct vd_archive *archive);
void vd_read_raw(const struct vd_input *in, struct vd_archive *archive);
void vd_read_mode7(const struct vd_input *in, struct vd_archive *archive);

#endif
