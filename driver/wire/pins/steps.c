// SPDX-License-Identifier: GPL-2.0-only
/*
 * What one port on pins does in the pacer's turn, and when it needs the next.
 *
 * An edge inside a frame must be on time, so we wake ahead of it by as much as
 * the machine might make us late, and spin the rest of the way with interrupts
 * off, watching the RX pin meanwhile. A start bit can be late for free.
 */
#include <linux/module.h>

#include "wire/pins/pacer.h"

#define ACIA_MAX_LATENCY_US	80

/* We do not wait for an edge that falls this close to the end of a turn. */
#define ACIA_TURN_MARGIN	(10 * NSEC_PER_USEC)

/* About one round of steps, on a fast machine. */
#define ACIA_LAST_STRETCH	NSEC_PER_USEC

/* Past three quarters of the CPU, and this much credit, stop bits get longer. */
#define ACIA_CREDIT		(200 * NSEC_PER_USEC)

/* At high rates the tty hears from us only this often. */
#define ACIA_FAST_BIT_NS	(100 * NSEC_PER_USEC)
#define ACIA_BATCH		(2 * NSEC_PER_MSEC)

static unsigned int latency_us = 64;

static int acia_set_latency(const char *text, const struct kernel_param *param)
{
	return param_set_uint_minmax(text, param, 0, ACIA_MAX_LATENCY_US);
}

static const struct kernel_param_ops acia_latency_ops = {
	.set = acia_set_latency,
	.get = param_get_uint,
};
module_param_cb(latency_us, &acia_latency_ops, &latency_us, 0644);
MODULE_PARM_DESC(latency_us,
		 "Interrupt latency that a TX pin rides out by spinning, 0 to 80 (default: 64)");

static s64 acia_edges_span(const struct acia_chip *chip)
{
	return (s64)chip->tx.bit_ns * acia_stop_cell(&chip->tx_format);
}

/* Is the frame so short that interrupts can stay off for all of it? */
static bool acia_spins_through(const struct acia_chip *chip)
{
	return acia_edges_span(chip) < acia_turn_length() - ACIA_MIN_SLEEP &&
	       chip->tx.bit_ns / 5 * 2 < READ_ONCE(latency_us) * NSEC_PER_USEC;
}

/* How long before an edge to be awake. Four tenths of a bit late does no harm. */
static s64 acia_lead(const struct acia_chip *chip)
{
	u32 latency = READ_ONCE(latency_us) * NSEC_PER_USEC, bit_ns = chip->tx.bit_ns;

	if (acia_spins_through(chip))
		return ACIA_MAX_SPIN;
	if (bit_ns / 5 * 2 >= latency)
		return 0;
	return min(latency - bit_ns / 5 * 2, bit_ns / 4 * 3) + acia_pace.wake_ns;
}

/*
 * Read the RX pin, and return the time. In that order, an edge is never early.
 * One that is found has been there for at least @age.
 */
static s64 acia_look(struct acia_gpio *gpio, u32 age)
{
	int level = gpio->irqs[ACIA_PIN_RX].on ? gpiod_get_value(gpio->descs[ACIA_PIN_RX]) : -1;
	s64 now = ktime_get_ns();

	if (level < 0 || level == gpio->chan->rxd) {
		acia_grid_look(&gpio->grid, now);
	} else {
		/* Less than this is just one interrupt colliding with another. */
		bool deaf = now - acia_pace.deaf_since > gpio->chan->chip->rx.bit_ns / 4;

		gpio->rx_polled = true;
		gpio->rx_irq_owed = true;
		gpio->grid.deaf_since = deaf ? acia_pace.deaf_since : ACIA_NEVER;
		acia_channel_rx_edge(gpio->chan, max(now - age, gpio->grid.looked), level);
	}
	return now;
}

s64 acia_step_look(struct acia_gpio *gpio)
{
	return acia_look(gpio, 0);
}

/*
 * Allow for the way into the interrupt, so that its edges line up with those
 * found by spinning. A turn is two interrupts away from its timer. But if it
 * was raised by an edge that we have already, another may be brand new.
 */
s64 acia_step_interrupted(struct acia_gpio *gpio)
{
	u32 age = min(acia_pace.wake_ns / 2, gpio->chan->chip->rx.bit_ns / 5);
	s64 now = acia_look(gpio, gpio->rx_irq_owed ? 0 : age);

	gpio->rx_irq_owed = false;
	return now;
}

static bool acia_at_start(const struct acia_gpio *gpio)
{
	return !gpio->chan->looped && acia_tx_at_start(&gpio->chan->chip->tx);
}

/* Start bits are for the timer alone: only it is sure to be there for the next edge. */
void acia_step_edges(struct acia_gpio *gpio, s64 now, bool may_start)
{
	struct acia_tx *tx = &gpio->chan->chip->tx;
	s64 due;

	while ((due = acia_channel_tx_edge(gpio->chan)) <= now) {
		bool start = acia_at_start(gpio);

		if (start && !may_start) {
			acia_tx_slip(tx, now);
			return;
		}
		if (gpio->descs[ACIA_PIN_TX])
			gpiod_set_value(gpio->descs[ACIA_PIN_TX], !gpio->chan->txd);

		now = ktime_get_ns();
		if (start && now - due > tx->bit_ns / 16)
			acia_tx_slip(tx, now);
		else if (acia_tx_busy(tx) && !tx->spacing && now - due > tx->bit_ns / 16 * 7)
			gpio->late_edges++;
		acia_channel_take_edge(gpio->chan, now);
	}
}

/* When the transmitter may next be seen to. */
static s64 acia_tx_due(const struct acia_gpio *gpio)
{
	return max(acia_channel_tx_deadline(gpio->chan), acia_pace.paid_until - ACIA_CREDIT);
}

/* Read the flow-control pin: @always, or only if no interrupt is watching it. */
void acia_step_read_flow(struct acia_gpio *gpio, bool always)
{
	int pin = gpio->chan->options.dtr_dsr_flow ? ACIA_PIN_DSR : ACIA_PIN_CTS;

	if (gpio->descs[pin] && !test_bit(pin, &gpio->sleeping) && (always || !gpio->irqs[pin].on))
		acia_gpio_set_input(gpio, pin, gpiod_get_value(gpio->descs[pin]));
}

static void acia_transmit(struct acia_gpio *gpio, s64 now)
{
	struct acia_channel *chan = gpio->chan;

	/* Its interrupt may be waiting for us to finish. */
	acia_step_read_flow(gpio, true);
	acia_channel_run(chan, max(acia_channel_tx_deadline(chan), chan->chip->now));
	acia_step_edges(gpio, now, true);
}

/* Reading a frame takes a while: not when an edge is about to fall due. */
static bool acia_receive(struct acia_gpio *gpio, s64 now)
{
	struct acia_channel *chan = gpio->chan;
	u32 took;

	if (acia_channel_rx_deadline(chan, ACIA_NEVER) > now ||
	    acia_channel_tx_edge(chan) < now + acia_pace.read_ns)
		return false;

	chan->chip->now = max(chan->chip->now, min(now, acia_channel_tx_deadline(chan)));
	if (chan->looped)
		acia_channel_run(chan, chan->chip->now);
	else
		acia_grid_step(&gpio->grid, now);

	/* An XON may have let something go. */
	if (!acia_tx_busy(&chan->chip->tx) && chan->out.retry != ACIA_NEVER)
		acia_channel_settle(chan);

	took = min_t(s64, ktime_get_ns() - now, ACIA_MAX_SPIN / 4);
	acia_pace.read_ns = max(acia_pace.read_ns - acia_pace.read_ns / 256, took + took / 4);
	return true;
}

static bool acia_batching(const struct acia_gpio *gpio)
{
	return gpio->chan->open && gpio->chan->chip->rx.bit_ns < ACIA_FAST_BIT_NS;
}

/* When it is next best to take our eyes off the RX pin: early in one of its bits. */
static s64 acia_rx_lull(const struct acia_gpio *gpio, s64 now)
{
	const struct acia_grid *grid = &gpio->grid;
	u32 phase, bit_ns = grid->rx->bit_ns;

	if (!grid->count || !bit_ns || bit_ns > 4 * acia_pace.read_ns)
		return now;
	phase = (u32)(now - grid->edges[grid->count - 1].at) % bit_ns;
	return phase < bit_ns / 2 ? now : now + bit_ns - phase;
}

/*
 * Waking a task is slow too, so not with an edge near, and in a lull if there
 * is one by @latest. Returns when to try again.
 */
s64 acia_step_tell(struct acia_gpio *gpio, s64 now, s64 latest)
{
	s64 clear = acia_channel_tx_edge(gpio->chan) - acia_lead(gpio->chan->chip) - acia_pace.read_ns;
	s64 lull;

	if (!acia_port_has_events(gpio->port) || work_pending(&gpio->port->work) || now > clear)
		return ACIA_NEVER;
	if (acia_batching(gpio) && now < gpio->next_news)
		return gpio->next_news;

	lull = acia_rx_lull(gpio, now);
	while (now < lull && lull < min(latest, clear))
		now = acia_step_look(gpio);

	gpio->next_news = now + ACIA_BATCH;
	acia_port_schedule(gpio->port);
	return ACIA_NEVER;
}

/* A time to come back at that is just late enough to end the turn. */
static s64 acia_yield(void)
{
	return ktime_get_ns() + ACIA_MIN_SLEEP + acia_pace.wake_ns / 4 + NSEC_PER_USEC / 2;
}

/* When this wire next needs us to be awake, given that we can stay until @turn_end. */
s64 acia_step_wake_time(struct acia_gpio *gpio, s64 now, s64 turn_end)
{
	struct acia_channel *chan = gpio->chan;
	s64 edge = acia_channel_tx_edge(chan), tx = acia_tx_due(gpio);
	s64 rx = acia_channel_rx_deadline(chan, ACIA_NEVER);

	/* If we must let go before the edge, then the sooner the better. */
	if (edge != ACIA_NEVER)
		edge = max(edge - acia_lead(chan->chip), edge > turn_end ? acia_yield() : 0);

	/* In a stream, the next start bit's interrupt will bring a turn. */
	if (rx > now && rx != ACIA_NEVER && acia_batching(gpio) && !chan->looped)
		rx += ACIA_BATCH / 2;

	return min(min(edge, tx), min(rx, acia_grid_probe(&gpio->grid)));
}

/* Will the frame being sent bring turns enough, at times that suit its edges? */
bool acia_step_comes_soon(const struct acia_gpio *gpio)
{
	const struct acia_chip *chip = gpio->chan->chip;

	return acia_tx_busy(&chip->tx) && acia_lead(chip) &&
	       acia_grid_probe(&gpio->grid) == ACIA_NEVER;
}

/* One more round of steps would overshoot an edge that is near, so wait for it here. */
static s64 acia_close_in(struct acia_gpio *gpio, s64 now)
{
	u32 stretch = min_t(u32, gpio->chan->chip->tx.bit_ns / 16, ACIA_LAST_STRETCH);
	s64 edge = acia_channel_tx_edge(gpio->chan);

	if (edge - now > stretch)
		return now;
	while (edge - now > stretch / 4)
		now = acia_step_look(gpio);
	while (now < edge)
		now = ktime_get_ns();
	return now;
}

/*
 * One step at a time, so that the RX pins are never long unwatched. @spun is how
 * long this turn has lasted. Returns when to come back.
 */
s64 acia_step(struct acia_gpio *gpio, s64 spun)
{
	const struct acia_chip *chip = gpio->chan->chip;
	s64 now = acia_close_in(gpio, acia_step_look(gpio));
	s64 left = acia_turn_length() - ACIA_TURN_MARGIN - spun;
	bool tx_due = acia_tx_due(gpio) <= now;

	/* A frame that is spun through has to fit in the turn: else take a new one. */
	bool fits = !spun || !acia_spins_through(chip) || acia_edges_span(chip) < left;

	if (acia_channel_tx_edge(gpio->chan) <= now)
		acia_step_edges(gpio, now, true);
	else if (tx_due && fits)
		acia_transmit(gpio, now);
	else if (!acia_receive(gpio, now) && tx_due)
		return acia_yield();

	acia_gpio_write_outputs(gpio);
	if (acia_spins_through(chip))
		return acia_step_wake_time(gpio, now, ACIA_NEVER);
	return acia_step_wake_time(gpio, now, now + left);
}
