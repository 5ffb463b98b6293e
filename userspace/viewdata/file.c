// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "lib/command.h"
#include "viewdata/file.h"

#define MAX_FILE_MIB	4
#define MAX_FILE_SIZE	(MAX_FILE_MIB << 20)

/* Prestel's top row is the provider's name, then the frame's number, then its price. */
#define NUMBER_COLUMN	24
#define PRICE_COLUMN	36

/* The frame's number, such as 100a. Only digits and a letter get from the line to a name. */
static void name_frame(const struct vd_page *page, char stem[VD_FILE_NAME_SIZE])
{
	const uint8_t *top = page->cell[0];
	int start = NUMBER_COLUMN, end;

	while (start < PRICE_COLUMN && top[start] <= ' ')
		start++;
	for (end = start; end < PRICE_COLUMN && isdigit(top[end]);)
		end++;

	if (end > start && islower(top[end]) && top[end + 1] <= ' ' && !isdigit(top[start - 1]))
		snprintf(stem, VD_FILE_NAME_SIZE, "%.*s", end + 1 - start, top + start);
	else
		snprintf(stem, VD_FILE_NAME_SIZE, "page");
}

static FILE *create_new(const char *dir, const char *stem, char name[VD_FILE_NAME_SIZE],
			char path[PATH_MAX])
{
	unsigned int copy = 1;
	FILE *file;

	do {
		name[0] = '\0';
		append(name, VD_FILE_NAME_SIZE, copy == 1 ? "%s.bin" : "%s-%u.bin", stem, copy);
		if (snprintf(path, PATH_MAX, "%s/%s", dir, name) >= PATH_MAX) {
			errno = ENAMETOOLONG;
			return NULL;
		}
		file = fopen(path, "wxe");
	} while (!file && errno == EEXIST && ++copy);
	return file;
}

bool vd_file_save(const char *dir, const struct vd_page *page, char name[VD_FILE_NAME_SIZE])
{
	char stem[VD_FILE_NAME_SIZE], path[PATH_MAX];
	uint8_t saved[VD_CELLS];
	bool written;
	FILE *file;
	int error;

	name_frame(page, stem);
	file = create_new(dir, stem, name, path);
	if (!file)
		return false;

	vd_page_save(page, saved);
	written = fwrite(saved, sizeof(saved), 1, file);
	if (!fclose(file) && written)
		return true;

	error = errno;
	unlink(path);
	errno = error;
	return false;
}

/* A link is far longer than a file's name can be. */
static bool is_link(const char *name)
{
	return strstr(name, "://") || (strchr(name, ':') && strlen(name) > NAME_MAX);
}

void vd_file_load(const char *name, const struct vd_hints *hints, struct vd_archive *archive)
{
	static uint8_t data[MAX_FILE_SIZE + 1];
	FILE *file = fopen(name, "re");
	size_t size;

	*archive = (struct vd_archive){ 0 };
	if (!file && is_link(name)) {
		if (!strchr(name, '#') && strstr(name, "://"))
			die("that link does not hold a page, and nothing is fetched: save the file first");
		if (!vd_load((const uint8_t *)name, strlen(name), hints, archive))
			die("the argument of --show %s", archive->error);
		return;
	}
	if (!file)
		die_errno("cannot open %s", name);

	size = fread(data, 1, sizeof(data), file);
	if (ferror(file))
		die_errno("cannot read %s", name);
	fclose(file);

	if (size > MAX_FILE_SIZE)
		die("%s is over the limit of %d MiB", name, MAX_FILE_MIB);
	if (!vd_load(data, size, hints, archive))
		die("%s %s", name, archive->error);
}
