/* SPDX-License-Identifier: GPL-2.0-only */
/* A page on the user's terminal, through ncursesw, and the keys typed at it. */
#ifndef ACIA_VIEWDATA_SCREEN_H
#define ACIA_VIEWDATA_SCREEN_H

#include <poll.h>

#include "viewdata/glyph.h"
#include "viewdata/linesize.h"

#define VD_CTRL(letter)	((letter) - '@')
#define VD_KEY_QUIT	VD_CTRL('X')
#define VD_NO_CURSOR	(-1)
#define VD_MESSAGE_SIZE	160

struct vd_screen {
	enum vd_glyphs glyphs;
	enum vd_tall_text tall_text;
	struct vd_line_sizes sizes;
	const char *save_dir;
	const char *const *keys;	/* lines of help for the caller's own keys, then NULL */
	char message[VD_MESSAGE_SIZE];	/* shown until the next key */
	int64_t message_end;		/* or, if not 0 and it covers the page, until then */
	bool reveal;
	bool help;
};

/* Dies unless standard input and output are a usable terminal. */
void vd_screen_open(struct vd_screen *screen);
void vd_screen_close(struct vd_screen *screen);

/* A message that soon goes by itself if it has to cover the page. */
void vd_screen_hint(struct vd_screen *screen, const char *text);

/*
 * Draws @page and sleeps until there is a key, @port is ready or the picture
 * must change. Returns false after a stop signal or the loss of the terminal.
 */
bool vd_screen_wait(struct vd_screen *screen, const struct vd_page *page, int cursor,
		    struct pollfd port);

/*
 * The next key, or WEOF if none waits. Cursor keys come back as their viewdata
 * codes. Reveal, save, redraw and help are dealt with here.
 */
wint_t vd_screen_key(struct vd_screen *screen, const struct vd_page *page);

/* The page as lines of text without colour, for a pipe or a file. */
void vd_screen_print(const struct vd_screen *screen, const struct vd_page *page);

#endif
