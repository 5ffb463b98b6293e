// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "viewdata/archive.h"

struct vd_page *vd_archive_add(struct vd_archive *archive)
{
	struct vd_page *pages = archive->pages;

	if (archive->count == VD_MAX_FRAMES) {
		vd_archive_refuse(archive, "is over the limit of %d frames", VD_MAX_FRAMES);
		return NULL;
	}
	if (archive->count == archive->room) {
		pages = reallocarray(pages, 2 * archive->room + 1, sizeof(*pages));
		if (!pages) {
			vd_archive_refuse(archive, "does not fit in memory");
			return NULL;
		}
		archive->pages = pages;
		archive->room = 2 * archive->room + 1;
	}
	vd_page_clear(&pages[archive->count]);
	return &pages[archive->count++];
}

void vd_archive_refuse(struct vd_archive *archive, const char *fmt, ...)
{
	va_list args;

	if (archive->error[0])
		return;
	va_start(args, fmt);
	vsnprintf(archive->error, sizeof(archive->error), fmt, args);
	va_end(args);
}

void vd_archive_clear(struct vd_archive *archive)
{
	free(archive->pages);
	*archive = (struct vd_archive){ 0 };
}
