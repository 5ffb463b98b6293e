/* SPDX-License-Identifier: GPL-2.0-only */
/* The port as a serial_core device. */
#ifndef ACIA_TTY_H
#define ACIA_TTY_H

#include "port/port.h"

#define ACIA_TTY_BATCH	64

/* Carried from under the wire's lock to where the tty can be told. */
struct acia_tty_news {
	struct acia_received chars[ACIA_TTY_BATCH];
	unsigned int count;
	u32 dropped;
	struct acia_changes changes;
	u16 lines;
	bool wake_writer;
};

/* data.c */
void acia_tty_retire(struct acia_port *port);
void acia_tty_refill(struct acia_port *port);
void acia_tty_collect(struct acia_port *port, struct acia_tty_news *news);
void acia_tty_deliver(struct acia_port *port, const struct acia_tty_news *news);

/* termios.c */
void acia_tty_reconfigure(struct acia_port *port);
void acia_set_termios(struct uart_port *uport, struct ktermios *termios,
		      const struct ktermios *old);
void acia_set_ldisc(struct uart_port *uport, struct ktermios *termios);

/* ops.c */
extern const struct uart_ops acia_uart_ops;
void acia_tty_quiesce(struct acia_port *port);

/* amend.c */
void acia_tty_amend(struct uart_driver *driver);
void acia_tty_disinherit(unsigned int line);

/* driver.c */
#define ACIA_CLOSING_WAIT	(30 * HZ)

int acia_tty_add(struct acia_port *port);
void acia_tty_remove(struct acia_port *port);
void acia_tty_pause(struct acia_port *port);
void acia_tty_unpause(struct acia_port *port);
int acia_tty_suspend(struct acia_port *port);
int acia_tty_resume(struct acia_port *port);
int acia_tty_init(void);
void acia_tty_exit(void);

#endif
