/* SPDX-License-Identifier: GPL-2.0-only */
/* The frames that have been read from one file. */
#ifndef ACIA_VIEWDATA_ARCHIVE_H
#define ACIA_VIEWDATA_ARCHIVE_H

#include "lib/util.h"
#include "viewdata/page.h"

#define VD_MAX_FRAMES	10000
#define VD_ERROR_SIZE	200

/**
 * struct vd_archive - all zero when empty
 * @pages: the frames
 * @count: how many
 * @room: how many are allocated
 * @warning: what the file holds that is not shown, or NULL
 * @error: why the file is refused, worded to follow its name; else empty
 *
 * Neither message ever quotes the file, so both are safe on a terminal.
 */
struct vd_archive {
	struct vd_page *pages;
	size_t count;
	size_t room;
	const char *warning;
	char error[VD_ERROR_SIZE];
};

/* Appends a blank page. Returns NULL, and sets the error, if there is no room. */
struct vd_page *vd_archive_add(struct vd_archive *archive);

/* Sets the error, unless there is one already. */
void vd_archive_refuse(struct vd_archive *archive, const char *fmt, ...) __printf(2, 3);

/* Frees the pages and leaves the archive empty. */
void vd_archive_clear(struct vd_archive *archive);

#endif
