// SPDX-License-Identifier: GPL-2.0-only
/* serial_core's operations. It holds the port lock for those that use acia_wire_lock(). */
#include <linux/tty.h>

#include "tty/tty.h"

static_assert(ACIA_DTR == TIOCM_DTR && ACIA_RTS == TIOCM_RTS && ACIA_CTS == TIOCM_CTS &&
	      ACIA_DCD == TIOCM_CAR && ACIA_RNG == TIOCM_RNG && ACIA_DSR == TIOCM_DSR &&
	      ACIA_OUT1 == TIOCM_OUT1 && ACIA_OUT2 == TIOCM_OUT2 && ACIA_LOOP == TIOCM_LOOP);

/* Output that lingers is no longer serial_core's to wait for. */
static unsigned int acia_tx_empty(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);
	unsigned long outer, flags;
	bool empty;

	spin_lock_irqsave(&uport->lock, outer);
	acia_wire_lock(port, &flags);
	empty = !port->chan.open || port->chan.lingering || acia_tx_idle(port);
	acia_wire_unlock(port, flags);
	spin_unlock_irqrestore(&uport->lock, outer);

	return empty ? TIOCSER_TEMT : 0;
}

/* At a close or a hang-up, acia_tx_shutdown() sees to the lines after the last stop bit. */
static bool acia_mctrl_deferred(struct acia_port *port)
{
	const struct acia_channel *chan = &port->chan;

	if (tty_port_initialized(&port->uport.state->port))
		return false;
	return chan->options.keep_lines || chan->lingering ||
	       (chan->open && acia_tx_busy(&chan->chip->tx));
}

static void acia_set_mctrl(struct uart_port *uport, unsigned int mctrl)
{
	struct acia_port *port = to_acia_port(uport);
	unsigned long flags;

	acia_wire_lock(port, &flags);
	if (!acia_mctrl_deferred(port))
		acia_channel_set_lines(&port->chan, mctrl);
	acia_wire_unlock(port, flags);
}

static unsigned int acia_get_mctrl(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);
	unsigned long flags;
	unsigned int lines;

	acia_wire_lock(port, &flags);
	lines = port->chan.lines;
	acia_wire_unlock(port, flags);

	return lines & ACIA_INPUTS;
}

static void acia_stop_tx(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);
	unsigned long flags;

	acia_wire_lock(port, &flags);
	if (!port->chan.lingering) {
		port->chan.out.stopped = true;
		acia_channel_settle(&port->chan);
	}
	acia_wire_unlock(port, flags);
}

/* Also called for an x_char while output is stopped. */
static void acia_start_tx(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);
	struct acia_channel *chan = &port->chan;
	unsigned long flags;

	acia_wire_lock(port, &flags);
	if (chan->open && !chan->lingering) {
		chan->out.stopped = acia_tx_stopped(port);
		if (uport->x_char) {
			acia_input_send_xchar(chan, uport->x_char);
			uport->icount.tx++;
		}
		acia_tx_refill(port);
	}
	uport->x_char = 0;
	acia_wire_unlock(port, flags);
}

static void acia_flush_buffer(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);
	struct acia_channel *chan = &port->chan;
	unsigned long flags;

	acia_wire_lock(port, &flags);
	if (!chan->lingering) {
		uport->icount.tx += chan->out.sent + chan->out.from_window;
		acia_output_flush(chan);
		acia_tx_refill(port);
	}
	acia_wire_unlock(port, flags);
}

/* Through mctrl, so that TIOCMGET tells the truth. */
static void acia_set_flow_output(struct uart_port *uport, bool active)
{
	struct acia_port *port = to_acia_port(uport);
	struct acia_channel *chan = &port->chan;
	unsigned long flags;
	unsigned int line;

	acia_port_lock(port, &flags);
	line = acia_channel_flow_output(chan);
	if (chan->open && !chan->lingering) {
		uport->mctrl = active ? uport->mctrl | line : uport->mctrl & ~line;
		acia_channel_set_lines(chan, uport->mctrl);
	}
	acia_port_unlock(port, flags);
}

static void acia_throttle(struct uart_port *uport)
{
	acia_set_flow_output(uport, false);
}

static void acia_unthrottle(struct uart_port *uport)
{
	acia_set_flow_output(uport, true);
}

/* Shutdown follows at once, and stops the receiver. */
static void acia_stop_rx(struct uart_port *uport)
{
}

static void acia_break_ctl(struct uart_port *uport, int state)
{
	struct acia_port *port = to_acia_port(uport);
	unsigned long flags;

	acia_port_lock(port, &flags);
	if (port->chan.open && !port->chan.lingering)
		acia_channel_set_break(&port->chan, state);
	acia_port_unlock(port, flags);

	acia_port_sync(port);
}

static int acia_startup(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);
	struct acia_channel *chan = &port->chan;
	unsigned long flags;

	/* Read the inputs first, so that a change while closed is not counted. */
	acia_port_sync(port);

	acia_port_lock(port, &flags);
	chan->host.lines = uport->mctrl;
	/* set_termios follows. Until then the last user's CLOCAL must not hang us up. */
	chan->request.local = true;
	acia_channel_open(chan);
	chan->out.stopped = port->suspending;
	acia_port_unlock(port, flags);

	acia_port_sync(port);
	return 0;
}

static void acia_shutdown(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);

	if (acia_lingers(port))
		return;
	acia_tx_shutdown(port);
	flush_work(&port->work);
}

int acia_rs485_config(struct uart_port *uport, struct ktermios *termios,
		      struct serial_rs485 *rs485)
{
	struct acia_port *port = to_acia_port(uport);
	unsigned long flags;

	acia_wire_lock(port, &flags);
	port->chan.duplex.rs485 = (struct acia_rs485){
		.enabled = rs485->flags & SER_RS485_ENABLED,
		.rts_on_send = rs485->flags & SER_RS485_RTS_ON_SEND,
		.rx_during_tx = rs485->flags & SER_RS485_RX_DURING_TX,
		.delay_before_ns = rs485->delay_rts_before_send * NSEC_PER_MSEC,
		.delay_after_ns = rs485->delay_rts_after_send * NSEC_PER_MSEC,
	};
	acia_channel_settle(&port->chan);
	acia_wire_unlock(port, flags);

	return 0;
}

static const char *acia_type(struct uart_port *uport)
{
	return to_acia_port(uport)->chan.host.board->name;
}

/* For TIOCSERCONFIG. serial_core restarts the port, but leaves its tty marked as broken. */
static void acia_config_port(struct uart_port *uport, int flags)
{
	struct tty_struct *tty = uport->state->port.tty;

	if (tty)
		clear_bit(TTY_IO_ERROR, &tty->flags);
}

static int acia_verify_port(struct uart_port *uport, struct serial_struct *serial)
{
	/* Just after a hang-up, serial_core would start the port with nobody to stop it. */
	if (!tty_port_initialized(&uport->state->port))
		return -EIO;
	if (serial->baud_base != uport->uartclk / 16 || serial->custom_divisor < 0)
		return -EINVAL;
	return 0;
}

const struct uart_ops acia_uart_ops = {
	.tx_empty = acia_tx_empty,
	.set_mctrl = acia_set_mctrl,
	.get_mctrl = acia_get_mctrl,
	.stop_tx = acia_stop_tx,
	.start_tx = acia_start_tx,
	.throttle = acia_throttle,
	.unthrottle = acia_unthrottle,
	.stop_rx = acia_stop_rx,
	.break_ctl = acia_break_ctl,
	.startup = acia_startup,
	.shutdown = acia_shutdown,
	.flush_buffer = acia_flush_buffer,
	.set_termios = acia_set_termios,
	.set_ldisc = acia_set_ldisc,
	.type = acia_type,
	.config_port = acia_config_port,
	.verify_port = acia_verify_port,
};
