/* SPDX-License-Identifier: GPL-2.0-only */
/* The far end's escape sequences: which may reach the window, and undoing them. */
#ifndef ACIA_TERM_ANSI_H
#define ACIA_TERM_ANSI_H

#include "term/screen.h"

/* Ends any open sequence, and selects the ordinary letters and colours. */
#define ANSI_PLAIN "\030\017\033(B" CSI "m"

void ansi_open(struct screen *screen);

/* Returns true if @ch belongs to an escape sequence, and so has been dealt with. */
bool ansi_feed(struct screen *screen, wchar_t ch);

/* Puts back all that the far end has changed, except the screen's contents. */
void ansi_close(struct screen *screen);

#endif
