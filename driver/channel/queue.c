// SPDX-License-Identifier: GPL-2.0-only
/*
 * Between the queues and the host: flow control and pacing.
 *
 * A byte goes into the chip only when the shifter is free and the byte may
 * leave. Nothing is ever waiting behind the frame in flight, which is why a
 * stop takes effect within one character.
 */
#include "channel/channel.h"

/*
 * The line discipline acts on XOFF, but only once it is scheduled. Until then
 * we hold back ourselves. The hold lapses, because the last word is the line
 * discipline's: it knows when a Ctrl-S was quoted, or undone by a Ctrl-C.
 */
#define ACIA_XOFF_HOLD		(250 * NSEC_PER_MSEC)

/* A chip has fewer reasons to interrupt than this at any one instant. */
#define ACIA_MAX_INTERRUPTS	8

/* Line ends are known by their low seven bits: the Apple II sets the eighth. */
#define ACIA_ASCII		GENMASK(6, 0)

/* Forget everything but the pause that the last character is owed. */
void acia_output_reset(struct acia_channel *chan)
{
	struct acia_output *out = &chan->out;

	acia_output_flush(chan);
	out->x_char = 0;
	out->stopped = false;
	out->in_chip = false;
	out->xoff_until = 0;
	out->retry = ACIA_NEVER;
}

void acia_output_flush(struct acia_channel *chan)
{
	chan->out.length = 0;
	chan->out.sent = 0;
	chan->out.from_window = false;
}

static bool acia_output_ends_line(u8 last, u8 next)
{
	last &= ACIA_ASCII;
	return last == '\n' || (last == '\r' && (next & ACIA_ASCII) != '\n');
}

/* The pause between @last and @next. */
static s64 acia_output_pause(const struct acia_channel *chan, u8 last, u8 next)
{
	u32 us = chan->options.char_delay_us;

	if (acia_output_ends_line(last, next))
		us = max(us, chan->options.line_delay_us);
	return (s64)us * NSEC_PER_USEC;
}

/* If a pause follows the frame in flight, nobody need wake before its end. */
s64 acia_output_quiet_until(const struct acia_channel *chan)
{
	const struct acia_output *out = &chan->out;
	const struct acia_chip *chip = chan->chip;

	if (!out->from_window || out->sent + 1 >= out->length || out->x_char ||
	    !acia_tx_busy(&chip->tx))
		return acia_channel_tx_deadline(chan);
	return chip->tx.end + acia_output_pause(chan, out->last, out->window[out->sent + 1]);
}

static bool acia_output_still_sending(struct acia_channel *chan)
{
	struct acia_output *out = &chan->out;
	const struct acia_chip *chip = chan->chip;

	if (acia_tx_busy(&chip->tx) || (out->in_chip && chip->frames_sent == out->frames_before))
		return true;

	if (out->in_chip) {
		out->sent += out->from_window;
		out->idle_since = chip->now;
		out->in_chip = false;
		out->from_window = false;
	}
	return false;
}

void acia_output_feed(struct acia_channel *chan)
{
	struct acia_output *out = &chan->out;
	struct acia_host *host = &chan->host;
	s64 not_before;
	u8 data;

	out->retry = ACIA_NEVER;
	if (acia_output_still_sending(chan) || !chan->open || host->breaking)
		return;
	if (chan->request.hardware_flow && !(chan->lines & acia_channel_flow_input(chan)))
		return;

	if (out->x_char) {
		data = out->x_char;
		not_before = out->idle_since + acia_output_pause(chan, 0, data);
	} else if (out->sent < out->length && !out->stopped) {
		data = out->window[out->sent];
		not_before = max(out->idle_since + acia_output_pause(chan, out->last, data),
				 out->xoff_until);
	} else {
		return;
	}

	not_before = max(not_before, out->mark_until);
	if (not_before > chan->chip->now) {
		out->retry = not_before;
		return;
	}

	out->frames_before = chan->chip->frames_sent;
	if (!host->board->host->transmit(host, data))
		return;
	out->in_chip = true;
	out->from_window = !out->x_char;
	if (out->from_window)
		out->last = data;
	out->x_char = 0;
}

static void acia_input_watch_flow(struct acia_channel *chan, u8 data)
{
	const struct acia_request *request = &chan->request;

	if (data && data == request->xoff && data != request->xon)
		chan->out.xoff_until = chan->chip->now + ACIA_XOFF_HOLD;
	else if ((data && data == request->xon) || request->any_restarts)
		chan->out.xoff_until = 0;
}

static void acia_input_put(struct acia_channel *chan, struct acia_char *c)
{
	struct acia_input *in = &chan->in;

	/* To most chips a break is just a bad zero, as is a doubtful zero. */
	if (c->errors & ACIA_RX_FRAMING && chan->chip->rx.state == ACIA_RX_BREAKING)
		c->errors = (c->errors & ACIA_RX_OVERRUN) | ACIA_RX_BREAK;

	if (chan->request.software_flow && !c->errors)
		acia_input_watch_flow(chan, c->data);

	if (in->count == ACIA_RX_QUEUE) {
		in->dropped++;
		return;
	}
	in->queue[(in->head + in->count++) % ACIA_RX_QUEUE] =
		(struct acia_received){ c->data, c->errors };
}

/* Serve the chip's interrupts. A closed port does too, and drops what it gets. */
void acia_input_collect(struct acia_channel *chan)
{
	struct acia_host *host = &chan->host;
	struct acia_char c;
	unsigned int i;

	if (chan->master != ACIA_MASTER_HOST)
		return;

	for (i = 0; i < ACIA_MAX_INTERRUPTS && acia_chip_irq(chan->chip); i++)
		if (host->board->host->interrupt(host, &c) && chan->open && chan->request.receive)
			acia_input_put(chan, &c);
}

/* Returns how many were taken. */
unsigned int acia_input_take(struct acia_channel *chan, struct acia_received *chars,
			     unsigned int room)
{
	struct acia_input *in = &chan->in;
	unsigned int to_end = ACIA_RX_QUEUE - in->head;
	unsigned int n = min_t(unsigned int, min(room, to_end), in->count);

	memcpy(chars, in->queue + in->head, n * sizeof(*chars));
	in->head = (in->head + n) % ACIA_RX_QUEUE;
	in->count -= n;
	return n;
}
