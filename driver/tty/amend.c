// SPDX-License-Identifier: GPL-2.0-only
/*
 * serial_core was written for ports that are fast, deliver at once and never go
 * away. Where that matters and no uart_ops hook reaches, this file stands in
 * front of its tty operations. Each says why, and for which kernels.
 */
#include <linux/serial.h>
#include <linux/tty.h>

#include "tty/tty.h"

static const struct tty_port_operations *acia_core_port_ops __ro_after_init;
static struct tty_operations acia_ops __ro_after_init;
static struct tty_port_operations acia_port_ops __ro_after_init;

/* The port of each tty_struct, even once it is removed. Written under tty_mutex. */
static struct acia_port *acia_installed[ACIA_MAX_PORTS];

static struct acia_port *acia_tty_port(struct tty_struct *tty)
{
	return acia_installed[tty->index];
}

/*
 * 6.1 on: a tty_struct outlives its port for as long as a descriptor is open,
 * and a new port with the same number would share it. So it keeps the number.
 */
static int acia_install(struct tty_driver *driver, struct tty_struct *tty)
{
	struct uart_driver *uart_driver = driver->driver_state;
	struct uart_state *state = &uart_driver->state[tty->index];
	int ret = -ENXIO;

	mutex_lock(&state->port.mutex);
	if (state->uart_port)
		ret = acia_serial_core_ops->install(driver, tty);
	if (!ret) {
		acia_installed[tty->index] = to_acia_port(state->uart_port);
		acia_port_get_number(acia_tty_port(tty));
	}
	mutex_unlock(&state->port.mutex);

	return ret;
}

static void acia_remove(struct tty_driver *driver, struct tty_struct *tty)
{
	driver->ttys[tty->index] = NULL;
	acia_port_put_number(acia_tty_port(tty));
}

/* The tty is unlocked meanwhile, so that a hang-up or a removal need not wait. */
static void acia_wait_unlocked(struct tty_struct *tty)
{
	tty_unlock(tty);
	acia_linger_wait(acia_tty_port(tty));
	tty_lock(tty);
}

/* 6.1 on: uart_ops.startup could wait for the last user's output only with locks held. */
static int acia_open(struct tty_struct *tty, struct file *file)
{
	if (acia_lingers(acia_tty_port(tty)))
		acia_wait_unlocked(tty);
	if (tty_hung_up_p(file))
		return -ERESTARTSYS;

	/* This flag is left set until an open succeeds, and turns any hang-up away. */
	clear_bit(TTY_HUPPED, &tty->flags);
	return acia_serial_core_ops->open(tty, file);
}

/* 6.1 on: if it were uart_ops.startup that refused, root would get in all the same. */
static int acia_activate(struct tty_port *tport, struct tty_struct *tty)
{
	struct acia_port *port = acia_tty_port(tty);

	if (READ_ONCE(port->gone) || READ_ONCE(port->unplugged))
		return -ENXIO;
	if (atomic_read(&port->register_users))
		return -EBUSY;
	if (acia_lingers(port))
		return -ERESTARTSYS;
	return acia_core_port_ops->activate(tport, tty);
}

/* 6.1 on: closing cuts output off after closing_wait. See linger.c. */
static void acia_close(struct tty_struct *tty, struct file *file)
{
	struct tty_port *tport = tty->port;
	bool lingers = false;

	if (!tty_hung_up_p(file) && tport->count == 1 && tty_port_initialized(tport) &&
	    tport->closing_wait != ASYNC_CLOSING_WAIT_NONE && !tty->flow.tco_stopped) {
		/* No echo may follow what is handed over. */
		tty->closing = 1;
		flush_work(&tport->buf.work);
		lingers = acia_linger_start(acia_tty_port(tty), tport->closing_wait);
	}

	acia_serial_core_ops->close(tty, file);
	if (lingers)
		acia_wait_unlocked(tty);
}

/*
 * 6.1 on: serial_core ignores a hang-up until an open has succeeded. That would
 * leave an open that waits for carrier asleep, on a port that is gone.
 */
static void acia_hangup(struct tty_struct *tty)
{
	struct acia_port *port = acia_tty_port(tty);

	WRITE_ONCE(port->hangups, port->hangups + 1);
	if (tty_port_active(tty->port))
		acia_serial_core_ops->hangup(tty);
	else
		tty_port_hangup(tty->port);

	/* What arrived since the tty layer's own flush would go to the next user. */
	tty_ldisc_flush(tty);
}

/* Returns 1 if a line in @mask has changed, 0 if none has yet, or -EIO if none will. */
static int acia_lines_changed(struct tty_struct *tty, unsigned long mask,
			      const struct serial_icounter_struct *then, unsigned int hangups)
{
	struct serial_icounter_struct now;

	if (acia_serial_core_ops->get_icount(tty, &now))
		return -EIO;
	if ((mask & TIOCM_CTS && now.cts != then->cts) ||
	    (mask & TIOCM_DSR && now.dsr != then->dsr) ||
	    (mask & TIOCM_CD && now.dcd != then->dcd) ||
	    (mask & TIOCM_RNG && now.rng != then->rng))
		return 1;
	return tty_io_error(tty) || READ_ONCE(acia_tty_port(tty)->hangups) != hangups ? -EIO : 0;
}

/* 6.1 on: serial_core's TIOCMIWAIT sleeps through a hang-up, and holds off removal. */
static int acia_wait_modem_status(struct tty_struct *tty, unsigned long mask)
{
	unsigned int hangups = READ_ONCE(acia_tty_port(tty)->hangups);
	struct serial_icounter_struct then;
	int changed, ret;

	ret = acia_serial_core_ops->get_icount(tty, &then);
	if (ret)
		return ret;
	ret = wait_event_interruptible(tty->port->delta_msr_wait,
				       (changed = acia_lines_changed(tty, mask, &then, hangups)));
	return ret ?: min(changed, 0);
}

/* Wait for a wire that works in a thread. Removal takes the mutex before the wire goes. */
static void acia_sync_wire(struct tty_struct *tty)
{
	mutex_lock(&tty->port->mutex);
	if (!READ_ONCE(acia_tty_port(tty)->gone))
		acia_port_sync(acia_tty_port(tty));
	mutex_unlock(&tty->port->mutex);
}

/*
 * 6.1 on: a driver hears of new settings only once the line discipline has them,
 * and of an input flush not at all. What has arrived must get there first.
 */
static void acia_deliver_input(struct tty_struct *tty)
{
	acia_sync_wire(tty);
	acia_port_flush_events(acia_tty_port(tty));
	flush_work(&tty->port->buf.work);
}

static int acia_ioctl(struct tty_struct *tty, unsigned int cmd, unsigned long arg)
{
	switch (cmd) {
	case TIOCMIWAIT:
		return acia_wait_modem_status(tty, arg);
	case TCFLSH:
		if (arg == TCIFLUSH || arg == TCIOFLUSH)
			acia_deliver_input(tty);
		break;
	case TCSETSW:
	case TCSETSF:
	case TCSETSW2:
	case TCSETSF2:
	case TCSETAW:
	case TCSETAF:
		tty_wait_until_sent(tty, 0);
		fallthrough;
	case TCSETS:
	case TCSETS2:
	case TCSETA:
		acia_deliver_input(tty);
	}
	return acia_serial_core_ops->ioctl(tty, cmd, arg);
}

/* 6.1 on: in RS-485 mode serial_core withholds every change of mctrl, DTR's too. */
static void acia_pass_mctrl(struct acia_port *port)
{
	struct uart_port *uport = &port->uport;

	spin_lock_irq(&uport->lock);
	if (!port->gone && uport->rs485.flags & SER_RS485_ENABLED)
		uport->ops->set_mctrl(uport, uport->mctrl);
	spin_unlock_irq(&uport->lock);
}

static int acia_tiocmset(struct tty_struct *tty, unsigned int set, unsigned int clear)
{
	int ret = acia_serial_core_ops->tiocmset(tty, set, clear);

	acia_pass_mctrl(acia_tty_port(tty));
	acia_sync_wire(tty);
	return ret;
}

/* 6.1 on: every open raises DTR and RTS, and a driver cannot tell that from TIOCMSET. */
static void acia_dtr_rts(struct tty_port *tport, ACIA_DTR_RTS_ARG active)
{
	struct acia_port *port = acia_tty_port(tport->itty);

	if (READ_ONCE(port->chan.options.keep_lines))
		return;
	acia_core_port_ops->dtr_rts(tport, active);
	acia_pass_mctrl(port);
}

/*
 * 6.1 on: TIOCSLCKTRMIOS locks the speed's bits in c_cflag but not the numbers
 * beside them, and serial_core passes on no change to ISTRIP or EXTPROC.
 */
static void acia_tty_set_termios(struct tty_struct *tty, const struct ktermios *old)
{
	tcflag_t locked = tty->termios_locked.c_cflag;
	struct ktermios *termios = &tty->termios;

	if (locked & CBAUD) {
		termios->c_cflag = (termios->c_cflag & ~CIBAUD) | (old->c_cflag & CIBAUD);
		termios->c_ospeed = old->c_ospeed;
	}
	if (locked & (CBAUD | CIBAUD))
		termios->c_ispeed = old->c_ispeed;

	acia_serial_core_ops->set_termios(tty, old);
	acia_serial_core_ops->set_ldisc(tty);
	acia_pass_mctrl(acia_tty_port(tty));
}

/* For a driver that is registered and has no port yet. */
void __init acia_tty_amend(struct uart_driver *driver)
{
	unsigned int line;

	acia_serial_core_ops = driver->tty_driver->ops;
	acia_ops = *acia_serial_core_ops;
	acia_ops.install = acia_install;
	acia_ops.remove = acia_remove;
	acia_ops.open = acia_open;
	acia_ops.close = acia_close;
	acia_ops.hangup = acia_hangup;
	acia_ops.ioctl = acia_ioctl;
	acia_ops.tiocmset = acia_tiocmset;
	acia_ops.set_termios = acia_tty_set_termios;
	tty_set_operations(driver->tty_driver, &acia_ops);

	acia_core_port_ops = driver->state->port.ops;
	acia_port_ops = *acia_core_port_ops;
	acia_port_ops.activate = acia_activate;
	acia_port_ops.dtr_rts = acia_dtr_rts;
	for (line = 0; line < driver->nr; line++)
		driver->state[line].port.ops = &acia_port_ops;
}
