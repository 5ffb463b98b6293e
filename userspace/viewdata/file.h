/* SPDX-License-Identifier: GPL-2.0-only */
/* Saved pages on disc. */
#ifndef ACIA_VIEWDATA_FILE_H
#define ACIA_VIEWDATA_FILE_H

#include "viewdata/formats/load.h"

#define VD_FILE_NAME_SIZE 32

/*
 * Saves @page in @dir as a new file, which is named after the frame and left in
 * @name. Returns false with errno.
 */
bool vd_file_save(const char *dir, const struct vd_page *page, char name[VD_FILE_NAME_SIZE]);

/* Reads at least one frame from the file, or the editor's link, called @name; or dies. */
void vd_file_load(const char *name, const struct vd_hints *hints, struct vd_archive *archive);

#endif
