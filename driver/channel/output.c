// SPDX-License-Identifier: GPL-2.0-only
/*
 * From the transmit window to the host: flow control and pacing.
 *
 * A byte goes into the chip only when the shifter is free and the byte may
 * leave. Nothing is ever waiting behind the frame in flight, which is why a
 * stop takes effect within one character.
 */
#include "channel/channel.h"

/* Line ends are known by their low seven bits: the Apple II sets the eighth. */
#define ACIA_ASCII		GENMASK(6, 0)

/* Reset everything but the delay that is due after the last character. */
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

/* The next deadline for TX. If a delay follows this frame, only the end of that counts. */
s64 acia_output_quiet_until(const struct acia_channel *chan)
{
	const struct acia_output *out = &chan->out;
	const struct acia_chip *chip = chan->chip;

	if (!out->from_window || out->sent + 1 >= out->length || out->x_char ||
	    !acia_tx_busy(&chip->tx))
		return acia_channel_tx_deadline(chan);
	return chip->tx.end + acia_output_pause(chan, out->last, out->window[out->sent + 1]);
}

/* Output may be free to go: make a deadline of now, unless a frame is in flight. */
void acia_output_wake(struct acia_channel *chan)
{
	if (!acia_tx_busy(&chan->chip->tx))
		chan->out.retry = chan->chip->now;
}

static bool acia_output_has_data(const struct acia_output *out)
{
	return out->sent < out->length && !out->stopped;
}

/* Note a frame that has left, and key the line driver if another is to go. */
void acia_output_update(struct acia_channel *chan)
{
	struct acia_output *out = &chan->out;
	const struct acia_chip *chip = chan->chip;
	bool waiting;

	if (out->in_chip && !acia_tx_busy(&chip->tx) && chip->frames_sent != out->frames_before) {
		out->sent += out->from_window;
		out->idle_since = chip->now;
		out->in_chip = false;
		out->from_window = false;
	}

	waiting = out->x_char || (acia_output_has_data(out) && out->xoff_until <= chip->now);
	acia_duplex_update(chan, acia_tx_busy(&chip->tx) || chan->host.breaking,
			   chan->open && waiting);
}

void acia_output_feed(struct acia_channel *chan)
{
	struct acia_output *out = &chan->out;
	struct acia_host *host = &chan->host;
	s64 not_before;
	u8 data;

	out->retry = ACIA_NEVER;
	if (out->in_chip || acia_tx_busy(&chan->chip->tx) || !chan->open || host->breaking)
		return;
	if (chan->request.hardware_flow && !(chan->lines & acia_channel_flow_input(chan)))
		return;

	if (out->x_char) {
		data = out->x_char;
		not_before = out->idle_since + acia_output_pause(chan, 0, data);
	} else if (acia_output_has_data(out)) {
		data = out->window[out->sent];
		not_before = max(out->idle_since + acia_output_pause(chan, out->last, data),
				 out->xoff_until);
	} else {
		return;
	}

	not_before = max(not_before, max(out->mark_until, chan->duplex.ready_at));
	if (not_before > chan->chip->now) {
		out->retry = not_before;
		return;
	}

	out->frames_before = chan->chip->frames_sent;
	if (!host->type->transmit(host, data))
		return;
	acia_duplex_begin_burst(chan);
	out->in_chip = true;
	out->from_window = !out->x_char;
	if (out->from_window)
		out->last = data;
	out->x_char = 0;
}
