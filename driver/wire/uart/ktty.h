/* SPDX-License-Identifier: GPL-2.0-only */
/* A real UART's tty, held open from inside the kernel. All of this may sleep. */
#ifndef ACIA_UART_KTTY_H
#define ACIA_UART_KTTY_H

#include <linux/tty.h>

#include "port/port.h"

struct acia_ktty;

/**
 * struct acia_ktty_ops - what the UART tells its holder
 * @receive: characters, with their TTY_* flags or NULL. Returns how many were taken
 * @modem_change: a modem input may have changed. Must not sleep
 * @hangup: the UART has gone
 */
struct acia_ktty_ops {
	size_t (*receive)(struct acia_ktty *ktty, const u8 *data, const u8 *flags, size_t count);
	void (*modem_change)(struct acia_ktty *ktty);
	void (*hangup)(struct acia_ktty *ktty);
};

struct acia_ktty {
	const struct acia_ktty_ops *ops;
	struct tty_struct *tty;
	struct device *supplier;	/* whose unbinding takes the UART away */
	bool serial_core;		/* its driver is built on that, as USB ones are not */
	bool ftdi;
	bool opened;
	u16 inputs;			/* as last read without an error */
	struct wait_queue_entry modem_wait;

	/* To give it back with. */
	struct ktermios termios;
	int mctrl;
};

/* What a UART's driver says of its baud rate generator. */
struct acia_ktty_clock {
	u32 hertz;			/* 0 if it says nothing that we understand */
	u32 steps;			/* of the divisor, in each unit */
	u32 max_divisor;
	bool aliases_38400;		/* setserial has given that rate another meaning */
};

int acia_ktty_claim(struct acia_ktty *ktty, struct device *dev, const char *name, char *error);
int acia_ktty_open(struct acia_ktty *ktty, char *error);
bool acia_ktty_is_going(const struct acia_ktty *ktty);
void acia_ktty_release(struct acia_ktty *ktty);

void acia_ktty_get_clock(struct acia_ktty *ktty, struct acia_ktty_clock *clock);
void acia_ktty_set_termios(struct acia_ktty *ktty, tcflag_t cflag, speed_t baud);
bool acia_ktty_tx_empty(struct acia_ktty *ktty);
bool acia_ktty_holds_input(struct acia_ktty *ktty);
u16 acia_ktty_get_inputs(struct acia_ktty *ktty);
void acia_ktty_set_outputs(struct acia_ktty *ktty, u16 outputs);
void acia_ktty_set_break(struct acia_ktty *ktty, bool on);

/* Wait until @receive has had all that the UART's driver has read. */
static inline void acia_ktty_flush_input(struct acia_ktty *ktty)
{
	flush_work(&ktty->tty->port->buf.work);
}

#endif
