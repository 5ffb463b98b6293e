// SPDX-License-Identifier: GPL-2.0-only
/* serial_core's operations. It holds the port lock for those that use acia_enter(). */
#include <linux/tty.h>

#include "tty/tty.h"

static_assert(ACIA_DTR == TIOCM_DTR && ACIA_RTS == TIOCM_RTS && ACIA_CTS == TIOCM_CTS &&
	      ACIA_DCD == TIOCM_CAR && ACIA_RNG == TIOCM_RNG && ACIA_DSR == TIOCM_DSR &&
	      ACIA_OUT1 == TIOCM_OUT1 && ACIA_OUT2 == TIOCM_OUT2 && ACIA_LOOP == TIOCM_LOOP);

static unsigned int acia_tx_empty(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);
	unsigned long outer, flags;
	struct acia_channel *chan;
	bool busy;

	spin_lock_irqsave(&uport->lock, outer);
	chan = acia_enter(port, &flags);
	/* An XON or XOFF counts if it waits for a delay, but not for CTS, which may never come. */
	busy = chan->open && (acia_tx_busy(&chan->chip->tx) ||
			      (chan->out.x_char && chan->out.retry != ACIA_NEVER));
	acia_leave(port, flags);
	spin_unlock_irqrestore(&uport->lock, outer);

	return busy ? 0 : TIOCSER_TEMT;
}

static void acia_set_mctrl(struct uart_port *uport, unsigned int mctrl)
{
	struct acia_port *port = to_acia_port(uport);
	unsigned long flags;

	acia_channel_set_lines(acia_enter(port, &flags), mctrl);
	acia_leave(port, flags);
}

static unsigned int acia_get_mctrl(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);
	unsigned long flags;
	unsigned int lines;

	lines = acia_enter(port, &flags)->lines;
	acia_leave(port, flags);

	return lines & ACIA_INPUTS;
}

static void acia_stop_tx(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);
	unsigned long flags;

	acia_enter(port, &flags)->out.stopped = true;
	acia_leave(port, flags);
}

/* Also called for an x_char while output is stopped. */
static void acia_start_tx(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);
	struct acia_channel *chan;
	unsigned long flags;

	chan = acia_enter(port, &flags);
	chan->out.stopped = port->paused || uart_tx_stopped(uport);
	if (uport->x_char && chan->open) {
		chan->out.x_char = uport->x_char;
		uport->icount.tx++;
	}
	uport->x_char = 0;
	acia_tty_refill(port);
	acia_leave(port, flags);
}

static void acia_flush_buffer(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);
	struct acia_channel *chan;
	unsigned long flags;

	chan = acia_enter(port, &flags);
	uport->icount.tx += chan->out.sent + chan->out.from_window;
	acia_output_flush(chan);
	acia_tty_refill(port);
	acia_leave(port, flags);
}

/* Through mctrl, so that TIOCMGET tells the truth. */
static void acia_set_ready(struct uart_port *uport, bool ready)
{
	struct acia_port *port = to_acia_port(uport);
	struct acia_channel *chan;
	unsigned long flags;
	unsigned int line;

	chan = acia_lock(port, &flags);
	line = chan->options.dtr_dsr_flow ? TIOCM_DTR : TIOCM_RTS;
	if (chan->open) {
		uport->mctrl = ready ? uport->mctrl | line : uport->mctrl & ~line;
		acia_channel_set_lines(chan, uport->mctrl);
	}
	acia_unlock(port, flags);
}

static void acia_throttle(struct uart_port *uport)
{
	acia_set_ready(uport, false);
}

static void acia_unthrottle(struct uart_port *uport)
{
	acia_set_ready(uport, true);
}

/* Shutdown follows at once, and stops it. */
static void acia_stop_rx(struct uart_port *uport)
{
}

static void acia_break_ctl(struct uart_port *uport, int state)
{
	struct acia_port *port = to_acia_port(uport);
	struct acia_channel *chan;
	unsigned long flags;

	chan = acia_lock(port, &flags);
	if (chan->open)
		acia_channel_set_break(chan, state);
	acia_unlock(port, flags);
}

static int acia_startup(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);
	struct acia_channel *chan;
	unsigned long flags;

	/* What changed while nobody was looking is not news. */
	acia_port_sync(port);

	chan = acia_lock(port, &flags);
	chan->host.lines = uport->mctrl;
	acia_channel_open(chan);
	chan->out.stopped = port->paused;
	acia_unlock(port, flags);

	acia_port_sync(port);
	return 0;
}

/* Start no more frames, and wait for the one in flight. */
void acia_tty_quiesce(struct acia_port *port)
{
	struct acia_channel *chan;
	unsigned long flags;

	chan = acia_lock(port, &flags);
	chan->out.stopped = true;
	if (chan->open)
		acia_channel_set_break(chan, false);
	acia_unlock(port, flags);

	acia_port_finish_frame(port);
}

static void acia_shutdown(struct uart_port *uport)
{
	struct acia_port *port = to_acia_port(uport);
	struct acia_channel *chan;
	unsigned long flags;

	acia_tty_quiesce(port);

	/* Across a suspend the buffer is kept, so it must not hold what was sent. */
	chan = acia_lock(port, &flags);
	acia_tty_retire(port);
	acia_channel_close(chan);
	acia_unlock(port, flags);

	acia_port_sync(port);
	flush_work(&port->work);
}

static const char *acia_type(struct uart_port *uport)
{
	return to_acia_port(uport)->chan.host.board->name;
}

static int acia_verify_port(struct uart_port *uport, struct serial_struct *serial)
{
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
	.verify_port = acia_verify_port,
};
