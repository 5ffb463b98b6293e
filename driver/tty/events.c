// SPDX-License-Identifier: GPL-2.0-only
/* The port's work: characters, line changes and wake-ups, from the channel to the tty. */
#include <linux/tty.h>
#include <linux/tty_flip.h>

#include "tty/tty.h"

#define ACIA_RX_BATCH	64

/* Copied out under the wire's lock, and passed on without it. */
struct acia_events {
	struct acia_received chars[ACIA_RX_BATCH];
	unsigned int count;
	bool more;
	u32 dropped;
	u32 overruns;
	struct acia_changes changes;
	u16 lines;
	bool wake_writer;
	bool chip_irq;
};

/* Both locks are held, and interrupts are off: do no more than copy. */
static void acia_events_collect(struct acia_port *port, struct acia_events *events)
{
	struct acia_channel *chan = &port->chan;
	bool throttled = chan->in.throttled;

	events->chip_irq = acia_port_new_irq(port);
	port->irq_reported |= events->chip_irq;
	if (!chan->open)
		return;

	if (chan->out.sent) {
		acia_tx_retire(port);
		acia_tx_refill(port);
		events->wake_writer = !chan->lingering &&
				      acia_xmit_pending(&port->uport) < WAKEUP_CHARS;
	}

	if (port->suspending) {
		chan->changes.dcd = 0;
		chan->changes.hangup = false;
	}
	if (chan->lingering) {
		acia_linger_check(port);
		return;
	}

	events->count = acia_input_take(chan, events->chars, ARRAY_SIZE(events->chars));
	events->more = chan->in.count;
	swap(events->dropped, chan->in.dropped);
	swap(events->overruns, chan->in.overruns);
	if (throttled != chan->in.throttled)
		acia_channel_settle(chan);

	/* What was received before the carrier dropped goes up before the hang-up. */
	if (!events->more || !chan->changes.hangup)
		swap(events->changes, chan->changes);
	events->lines = chan->lines;
}

static u8 acia_tty_flag(u8 errors)
{
	if (errors & ACIA_RX_UNCHECKED)
		return TTY_NORMAL;
	if (errors & ACIA_RX_BREAK)
		return TTY_BREAK;
	if (errors & ACIA_RX_PARITY)
		return TTY_PARITY;
	return errors & ACIA_RX_FRAMING ? TTY_FRAME : TTY_NORMAL;
}

/*
 * The port's work is the flip buffer's only writer, so filling it needs no
 * lock, and the pins' interrupts are not kept waiting.
 */
static void acia_rx_chars(struct uart_port *uport, const struct acia_events *events)
{
	struct uart_icount seen = { .buf_overrun = events->dropped, .overrun = events->overruns };
	struct tty_port *tport = &uport->state->port;
	const struct acia_received *c;

	for (c = events->chars; c < events->chars + events->count; c++) {
		seen.brk += !!(c->errors & ACIA_RX_BREAK);
		seen.parity += !!(c->errors & ACIA_RX_PARITY);
		seen.frame += !!(c->errors & ACIA_RX_FRAMING);
		seen.overrun += !!(c->errors & ACIA_RX_OVERRUN);

		if (!(c->errors & ACIA_RX_IGNORED) &&
		    !tty_insert_flip_char(tport, c->data, acia_tty_flag(c->errors)))
			seen.buf_overrun++;
	}

	/* Count first: a reader may look as soon as it has the character. */
	spin_lock_irq(&uport->lock);
	uport->icount.rx += events->count;
	uport->icount.brk += seen.brk;
	uport->icount.parity += seen.parity;
	uport->icount.frame += seen.frame;
	uport->icount.overrun += seen.overrun;
	uport->icount.buf_overrun += seen.buf_overrun;
	spin_unlock_irq(&uport->lock);

	tty_flip_buffer_push(tport);
}

/* serial_core would hang up by CLOCAL as it is now, so that is hidden from it. */
static void acia_report_dcd(struct uart_port *uport, u32 changes, bool active)
{
	upstat_t status = uport->status;

	uport->status &= ~UPSTAT_DCD_ENABLE;
	if (changes > 1) {
		uport->icount.dcd += changes - 2;
		uart_handle_dcd_change(uport, !active);
	}
	uart_handle_dcd_change(uport, active);
	uport->status = status;
}

static void acia_modem_status(struct uart_port *uport, const struct acia_changes *changes,
			      u16 lines)
{
	struct tty_port *tport = &uport->state->port;

	spin_lock_irq(&uport->lock);
	uport->icount.cts += changes->cts;
	uport->icount.dsr += changes->dsr;
	uport->icount.rng += changes->rng;
	if (changes->dcd)
		acia_report_dcd(uport, changes->dcd, lines & ACIA_DCD);
	spin_unlock_irq(&uport->lock);

	wake_up_interruptible(&tport->delta_msr_wait);
	if (changes->dcd && lines & ACIA_DCD)
		wake_up_interruptible(&tport->open_wait);
	if (changes->hangup)
		tty_port_tty_hangup(tport, false);
}

/* Returns whether characters are still waiting. */
static bool acia_events_deliver(struct acia_port *port)
{
	struct uart_port *uport = &port->uport;
	struct acia_events events = { };
	unsigned long flags;

	spin_lock_irq(&uport->lock);
	if (port->wire) {
		acia_wire_lock(port, &flags);
		acia_events_collect(port, &events);
		acia_wire_unlock(port, flags);
	}
	spin_unlock_irq(&uport->lock);

	if (events.wake_writer)
		uart_write_wakeup(uport);
	if (events.count || events.overruns)
		acia_rx_chars(uport, &events);
	if (acia_changes_any(&events.changes))
		acia_modem_status(uport, &events.changes, events.lines);
	if (events.chip_irq)
		wake_up_interruptible(&port->irq_wait);
	return events.more;
}

void acia_events_work(struct work_struct *work)
{
	struct acia_port *port = container_of(work, struct acia_port, work);

	while (acia_events_deliver(port))
		cond_resched();
}
