/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A pty forces CS8 and no parity, and Debian's tcsetattr() fails if it changed
 * nothing else. So a program could not open a 7E1 link at 7E1. The cure is to
 * keep some flags set that do nothing in raw mode, for the program to clear.
 *
 * Both functions return whether they changed @mode.
 */
#ifndef ACIA_BITBANG_SPARE_FLAGS_H
#define ACIA_BITBANG_SPARE_FLAGS_H

#include "lib/termios2.h"

/* For the next program that opens the link. */
bool spare_flags_set(struct tty_mode *mode);

/* For a program that has it open, and has just changed it from @before. */
bool spare_flags_renew(struct tty_mode *mode, const struct tty_mode *before);

#endif
