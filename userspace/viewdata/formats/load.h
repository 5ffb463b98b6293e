/* SPDX-License-Identifier: GPL-2.0-only */
/* From a file's bytes to its frames, in whichever format they are. */
#ifndef ACIA_VIEWDATA_FORMATS_LOAD_H
#define ACIA_VIEWDATA_FORMATS_LOAD_H

#include "viewdata/archive.h"

/* In the order in which they are tried: those with a signature come first. */
enum vd_format {
	VD_FORMAT_AUTO,
	VD_FORMAT_EP1,
	VD_FORMAT_TTI,
	VD_FORMAT_LINK,
	VD_FORMAT_COMMSOFT,
	VD_FORMAT_ABZTXT,
	VD_FORMAT_ROWS,
	VD_FORMAT_RECORDING,
	VD_FORMAT_RAW,
	VD_FORMAT_MODE7,
	VD_FORMATS
};

/* Ends with NULL. */
extern const char *const vd_format_names[VD_FORMATS + 1];

/* What the user has said about a file; all zero if nothing. */
struct vd_hints {
	enum vd_format format;
	unsigned int rows;	/* in each frame */
};

/* Puts at least one frame in the empty @archive, or returns false with its error set. */
bool vd_load(const uint8_t *data, size_t size, const struct vd_hints *hints,
	     struct vd_archive *archive);

#endif
