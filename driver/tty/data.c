// SPDX-License-Identifier: GPL-2.0-only
/* Bytes and line changes, between the channel's queues and the tty's. */
#include <linux/tty.h>
#include <linux/tty_flip.h>

#include "tty/tty.h"

/* Drop from the buffer what has left the wire. Both locks are held. */
void acia_tty_retire(struct acia_port *port)
{
	acia_xmit_advance(&port->uport, port->chan.out.sent);
	port->chan.out.sent = 0;
}

/* Show the channel the head of the buffer. Both locks are held. */
void acia_tty_refill(struct acia_port *port)
{
	struct acia_output *out = &port->chan.out;

	if (!port->chan.open)
		return;

	out->length = acia_xmit_peek(&port->uport, out->window, sizeof(out->window));

	/* Otherwise the end of the frame in flight will look. */
	if (!out->in_chip)
		acia_channel_settle(&port->chan);
}

/* Both locks are held, and interrupts are off: do no more than copy. */
void acia_tty_collect(struct acia_port *port, struct acia_tty_news *news)
{
	struct acia_channel *chan = &port->chan;

	news->count = 0;
	news->dropped = 0;
	news->changes = (struct acia_changes){ };
	news->wake_writer = false;
	if (!chan->open)
		return;

	if (chan->out.sent) {
		acia_tty_retire(port);
		acia_tty_refill(port);
		news->wake_writer = acia_xmit_pending(&port->uport) < WAKEUP_CHARS;
	}

	news->count = acia_input_take(chan, news->chars, ARRAY_SIZE(news->chars));
	swap(news->dropped, chan->in.dropped);

	if (port->paused)
		chan->changes.dcd = 0;

	/* What was received before the carrier dropped goes up before the hang-up. */
	if (!chan->in.count)
		swap(news->changes, chan->changes);
	news->lines = chan->lines;
}

/* The flag for the line discipline, or -1 to drop the character. */
static int acia_tty_flag(struct uart_port *uport, u8 errors)
{
	errors &= READ_ONCE(uport->read_status_mask);
	if (errors & READ_ONCE(uport->ignore_status_mask))
		return -1;

	if (errors & ACIA_RX_BREAK)
		return TTY_BREAK;
	if (errors & ACIA_RX_PARITY)
		return TTY_PARITY;
	return errors & ACIA_RX_FRAMING ? TTY_FRAME : TTY_NORMAL;
}

/*
 * The port's work is the flip buffer's only writer, so this needs no lock, and
 * the pins' interrupts are not kept waiting.
 */
static void acia_tty_insert(struct uart_port *uport, const struct acia_tty_news *news,
			    struct uart_icount *seen)
{
	struct tty_port *tport = &uport->state->port;
	unsigned int i;

	for (i = 0; i < news->count; i++) {
		const struct acia_received *c = &news->chars[i];
		int flag = acia_tty_flag(uport, c->errors);

		seen->brk += !!(c->errors & ACIA_RX_BREAK);
		seen->parity += !!(c->errors & ACIA_RX_PARITY);
		seen->frame += !!(c->errors & ACIA_RX_FRAMING);
		seen->overrun += !!(c->errors & ACIA_RX_OVERRUN);

		if (flag >= 0 && !tty_insert_flip_char(tport, c->data, flag))
			seen->buf_overrun++;
	}
}

/* Replay the carrier's changes: even a short drop is a hang-up. */
static void acia_tty_carrier(struct uart_port *uport, u32 changes, bool active)
{
	if (changes > 1) {
		uport->icount.dcd += changes - 2;
		uart_handle_dcd_change(uport, !active);
	}
	if (changes)
		uart_handle_dcd_change(uport, active);
}

void acia_tty_deliver(struct acia_port *port, const struct acia_tty_news *news)
{
	const struct acia_changes *changes = &news->changes;
	bool changed = changes->cts || changes->dsr || changes->dcd || changes->rng;
	struct uart_icount seen = { .buf_overrun = news->dropped };
	struct uart_port *uport = &port->uport;

	if (news->wake_writer)
		uart_write_wakeup(uport);
	if (!news->count && !changed)
		return;

	acia_tty_insert(uport, news, &seen);

	/* Count first: a reader may look as soon as it has the character. */
	spin_lock_irq(&uport->lock);
	uport->icount.rx += news->count;
	uport->icount.brk += seen.brk;
	uport->icount.parity += seen.parity;
	uport->icount.frame += seen.frame;
	uport->icount.overrun += seen.overrun;
	uport->icount.buf_overrun += seen.buf_overrun;
	uport->icount.cts += changes->cts;
	uport->icount.dsr += changes->dsr;
	uport->icount.rng += changes->rng;
	spin_unlock_irq(&uport->lock);

	tty_flip_buffer_push(&uport->state->port);
	if (!changed)
		return;

	spin_lock_irq(&uport->lock);
	acia_tty_carrier(uport, changes->dcd, news->lines & ACIA_DCD);
	spin_unlock_irq(&uport->lock);
	wake_up_interruptible(&uport->state->port.delta_msr_wait);
}
