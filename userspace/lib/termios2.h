/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A tty's mode as the kernel keeps it. The C library cannot express split or
 * unusual rates, and the kernel's header clashes with <termios.h>, so only
 * termbits.h shows the inside.
 */
#ifndef ACIA_LIB_TERMIOS2_H
#define ACIA_LIB_TERMIOS2_H

#include "lib/settings.h"

struct tty_mode {
	unsigned int opaque[16];
};

enum mode_flag {
	MODE_HARD_FLOW,		/* CRTSCTS */
	MODE_SOFT_FLOW,		/* IXON and IXOFF */
	MODE_HANG_UP,		/* HUPCL */
	MODE_LOCAL,		/* CLOCAL */
	MODE_STRIP,		/* ISTRIP */
	MODE_MARK_ERRORS,	/* INPCK and PARMRK: a bad byte X reads as 0xff 0x00 X */
};

/* Every request to a tty goes through here. It is async-signal-safe. */
int tty_request(int fd, unsigned long request, unsigned long arg);
#define tty_ioctl(fd, request, arg) tty_request(fd, request, (unsigned long)(arg))

/* Both return 0, or -1 with errno, and are async-signal-safe. */
int mode_get(int fd, struct tty_mode *mode);
int mode_set(int fd, const struct tty_mode *mode);

/* No processing of any byte, and carrier ignored. Rate, format and CRTSCTS stay. */
void mode_make_raw(struct tty_mode *mode);

bool mode_flag(const struct tty_mode *mode, enum mode_flag flag);
void mode_set_flag(struct tty_mode *mode, enum mode_flag flag, bool on);

/* termios holds whole rates, and one flag for "more than one stop bit". */
void mode_settings(const struct tty_mode *mode, struct settings *s);
void mode_set_settings(struct tty_mode *mode, const struct settings *s);

#endif
