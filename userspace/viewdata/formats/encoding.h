/* SPDX-License-Identifier: GPL-2.0-only */
/* What a text editor or a serial line has done to the bytes of a page. */
#ifndef ACIA_VIEWDATA_FORMATS_ENCODING_H
#define ACIA_VIEWDATA_FORMATS_ENCODING_H

#include "viewdata/formats/reader.h"

/*
 * Removes a byte-order mark, turns UTF-16 into UTF-8, and restores the bytes of
 * a page that was saved again as Unicode. Returns the new data of @in, to be
 * freed. May refuse the file.
 */
uint8_t *vd_undo_encoding(struct vd_input *in, struct vd_archive *archive);

/* The character at *@at, in UTF-8 or failing that Windows-1252; *@at moves past it. */
wchar_t vd_next_char(const uint8_t **at, const uint8_t *end);

/* Whether bit 7 marks attributes in @in. If not, it marks characters that were typed. */
bool vd_has_top_attributes(const struct vd_input *in);

/* Clears bit 7 if that is an even, odd or mark parity bit; else changes nothing. */
uint8_t vd_parity_mask(const struct vd_input *in);

#endif
