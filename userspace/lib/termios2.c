// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <sys/ioctl.h>

#include "lib/bitbang_socket.h"
#include "lib/termbits.h"
#include "lib/util.h"

#define CONTROL_Q 17
#define CONTROL_S 19
#define PARITY_FLAGS (PARENB | PARODD | CMSPAR)

_Static_assert(sizeof(struct termios2) <= sizeof(struct tty_mode), "tty_mode is too small");

static const struct {
	tcflag_t input;
	tcflag_t control;
} flags[] = {
	[MODE_HARD_FLOW] = { 0, CRTSCTS },
	[MODE_SOFT_FLOW] = { IXON | IXOFF, 0 },
	[MODE_HANG_UP] = { 0, HUPCL },
	[MODE_LOCAL] = { 0, CLOCAL },
	[MODE_STRIP] = { ISTRIP, 0 },
	[MODE_MARK_ERRORS] = { INPCK | PARMRK, 0 },
};

static const struct {
	char letter;
	tcflag_t control;
} parities[] = {
	{ 'E', PARENB },
	{ 'O', PARENB | PARODD },
	{ 'S', PARENB | CMSPAR },
	{ 'M', PARENB | CMSPAR | PARODD },
};

int tty_request(int fd, unsigned long request, unsigned long arg)
{
	return bitbang_ioctl(fd, request, arg);
}

int mode_get(int fd, struct tty_mode *mode)
{
	memset(mode, 0, sizeof(*mode));
	return tty_ioctl(fd, TCGETS2, mode);
}

int mode_set(int fd, const struct tty_mode *mode)
{
	return tty_ioctl(fd, TCSETS2, mode);
}

void mode_make_raw(struct tty_mode *mode)
{
	struct termios2 t = termios_of(mode);

	t.c_iflag = 0;
	t.c_oflag = 0;
	t.c_lflag = 0;
	t.c_cflag |= CREAD | CLOCAL;
	t.c_cc[VMIN] = 1;
	t.c_cc[VTIME] = 0;
	t.c_cc[VSTART] = CONTROL_Q;
	t.c_cc[VSTOP] = CONTROL_S;
	memcpy(mode, &t, sizeof(t));
}

bool mode_flag(const struct tty_mode *mode, enum mode_flag flag)
{
	struct termios2 t = termios_of(mode);

	return (t.c_iflag & flags[flag].input) || (t.c_cflag & flags[flag].control);
}

void mode_set_flag(struct tty_mode *mode, enum mode_flag flag, bool on)
{
	struct termios2 t = termios_of(mode);

	t.c_iflag = (t.c_iflag & ~flags[flag].input) | (on ? flags[flag].input : 0);
	t.c_cflag = (t.c_cflag & ~flags[flag].control) | (on ? flags[flag].control : 0);
	memcpy(mode, &t, sizeof(t));
}

static uint32_t to_millibaud(speed_t speed)
{
	return speed > UINT32_MAX / MILLIBAUD ? UINT32_MAX : speed * MILLIBAUD;
}

void mode_settings(const struct tty_mode *mode, struct settings *s)
{
	struct termios2 t = termios_of(mode);

	s->tx_rate = to_millibaud(t.c_ospeed);
	s->rx_rate = t.c_cflag & CIBAUD ? to_millibaud(t.c_ispeed) : s->tx_rate;
	s->data_bits = 5 + (t.c_cflag & CSIZE) / CS6;
	s->parity = 'N';
	for (size_t i = 0; i < ARRAY_SIZE(parities); i++)
		if ((t.c_cflag & PARITY_FLAGS) == parities[i].control)
			s->parity = parities[i].letter;
	if (t.c_cflag & CSTOPB)
		s->stop_halves = s->data_bits == 5 ? 3 : 4;
	else
		s->stop_halves = 2;
}

/* A standard rate goes by its code, which is all that stty can show. */
static tcflag_t speed_code(speed_t speed)
{
	static const speed_t standard[][2] = {
		{ 50, B50 }, { 75, B75 }, { 110, B110 }, { 134, B134 }, { 150, B150 },
		{ 200, B200 }, { 300, B300 }, { 600, B600 }, { 1200, B1200 }, { 1800, B1800 },
		{ 2400, B2400 }, { 4800, B4800 }, { 9600, B9600 }, { 19200, B19200 },
		{ 38400, B38400 }, { 57600, B57600 }, { 115200, B115200 }, { 230400, B230400 },
		{ 460800, B460800 }, { 500000, B500000 }, { 576000, B576000 },
		{ 921600, B921600 }, { 1000000, B1000000 }, { 1152000, B1152000 },
		{ 1500000, B1500000 }, { 2000000, B2000000 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(standard); i++)
		if (standard[i][0] == speed)
			return standard[i][1];
	return BOTHER;
}

void mode_set_settings(struct tty_mode *mode, const struct settings *s)
{
	struct termios2 t = termios_of(mode);

	if (s->tx_rate) {
		t.c_ospeed = s->tx_rate / MILLIBAUD;
		t.c_ispeed = s->rx_rate / MILLIBAUD;
		t.c_cflag = (t.c_cflag & ~(CBAUD | CIBAUD)) | speed_code(t.c_ospeed);
		if (t.c_ispeed != t.c_ospeed)
			t.c_cflag |= speed_code(t.c_ispeed) << IBSHIFT;
	}
	if (s->data_bits) {
		t.c_cflag &= ~(CSIZE | PARITY_FLAGS | CSTOPB);
		t.c_cflag |= (s->data_bits - 5) * CS6 | (s->stop_halves > 2 ? CSTOPB : 0);
		for (size_t i = 0; i < ARRAY_SIZE(parities); i++)
			if (s->parity == parities[i].letter)
				t.c_cflag |= parities[i].control;
	}
	memcpy(mode, &t, sizeof(t));
}
