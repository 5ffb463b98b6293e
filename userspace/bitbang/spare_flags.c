// SPDX-License-Identifier: GPL-2.0-only
#include "bitbang/spare_flags.h"
#include "lib/termbits.h"

static bool store(struct tty_mode *mode, const struct termios2 *t)
{
	bool changed = memcmp(mode, t, sizeof(*t));

	memcpy(mode, t, sizeof(*t));
	return changed;
}

/* socat's and stty's "raw" clear IMAXBEL, cfmakeraw() clears IEXTEN, and pyserial ECHOK too. */
bool spare_flags_set(struct tty_mode *mode)
{
	struct termios2 t = termios_of(mode);

	t.c_iflag |= IMAXBEL;
	if (!(t.c_lflag & ICANON) && !(t.c_iflag & IUCLC))
		t.c_lflag = (t.c_lflag & ~ECHOE) | IEXTEN | ECHOK;
	return store(mode, &t);
}

/*
 * pyserial sets termios again whenever any property changes, even its timeout.
 * It is known by the flags that it clears and leaves. Other programs are left
 * alone: they may be about to write termios, and this write could undo theirs.
 * So may pyserial, after BOTHER or B38400, which begin a rate that has no code.
 */
bool spare_flags_renew(struct tty_mode *mode, const struct tty_mode *before)
{
	tcflag_t had = termios_of(before).c_lflag & (ECHOK | ECHOE);
	struct termios2 t = termios_of(mode);
	tcflag_t speed = t.c_cflag & CBAUD;

	if (!had || (t.c_lflag & (ICANON | IEXTEN | ECHOK | ECHOE)) || !(t.c_iflag & IMAXBEL) ||
	    speed == BOTHER || speed == B38400)
		return false;

	/* The other one, as tcsetattr() may not yet have compared the old flags with the new. */
	t.c_lflag |= had & ECHOK ? ECHOE : ECHOK;
	return store(mode, &t);
}
