// SPDX-License-Identifier: GPL-2.0-only
/* Showing the frames of a saved file. */
#include <stdio.h>
#include <unistd.h>

#include "lib/command.h"
#include "viewdata/file.h"
#include "viewdata/session.h"

static const char *const keys[] = {
	"# or Space next frame",
	"Backspace  previous frame",
	NULL
};

static size_t step(size_t frame, size_t frames, wint_t key)
{
	switch (key) {
	case L'#':
	case L' ':
	case L'\r':
	case VD_RIGHT:
		return (frame + 1) % frames;
	case VD_LEFT:
		return (frame + frames - 1) % frames;
	default:
		return frame;
	}
}

static void show_position(struct vd_screen *screen, size_t frame, size_t frames)
{
	char text[VD_MESSAGE_SIZE];

	snprintf(text, sizeof(text), "Frame %zu of %zu", frame + 1, frames);
	vd_screen_hint(screen, text);
}

static void browse(struct vd_screen *screen, const struct vd_archive *archive)
{
	const struct pollfd no_port = { .fd = -1 };
	size_t frame = 0;
	wint_t key;

	screen->keys = keys;
	vd_screen_open(screen);
	if (archive->count > 1)
		show_position(screen, frame, archive->count);

	while (vd_screen_wait(screen, &archive->pages[frame], VD_NO_CURSOR, no_port)) {
		while ((key = vd_screen_key(screen, &archive->pages[frame])) != WEOF) {
			if (key == VD_KEY_QUIT || key == L'q')
				goto out;
			frame = step(frame, archive->count, key);
			show_position(screen, frame, archive->count);
		}
	}
out:
	vd_screen_close(screen);
}

void vd_run_viewer(struct vd_screen *screen, const char *name, const struct vd_hints *hints)
{
	struct vd_archive archive;

	vd_file_load(name, hints, &archive);
	if (isatty(STDIN_FILENO) && isatty(STDOUT_FILENO))
		browse(screen, &archive);
	else
		for (size_t frame = 0; frame < archive.count; frame++)
			vd_screen_print(screen, &archive.pages[frame]);
	if (archive.warning)
		note("in this file, %s", archive.warning);
	vd_archive_clear(&archive);
}
