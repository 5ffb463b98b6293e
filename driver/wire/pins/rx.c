// SPDX-License-Identifier: GPL-2.0-only
/* Receiving on a pin. An edge is found by its interrupt, or by polling while those are off. */
#include "wire/pins/rx.h"

/* Shorter bits than this leave no time for a timer in each. */
#define ACIA_PROBE_BIT_NS	(16 * NSEC_PER_USEC)

/* A Pi may raise an edge's interrupt again, up to this much later. */
#define ACIA_IRQ_REPEAT_NS	(10 * NSEC_PER_USEC)

void acia_rx_pin_init(struct acia_rx_pin *rx, struct acia_channel *chan, struct gpio_desc *desc)
{
	rx->chan = chan;
	rx->desc = desc;
	rx->irq.chan = chan;
	acia_grid_init(&rx->grid, &chan->chip->rx, ACIA_GRID_LATENCY);
	rx->grid.probe_bit_ns = ACIA_PROBE_BIT_NS;
	chan->grid = &rx->grid;
}

/* Start afresh from the pin's level, after a time with its interrupt off. */
void acia_rx_pin_restart(struct acia_rx_pin *rx)
{
	acia_channel_discard_rx(rx->chan, gpiod_get_value(rx->desc));

	/* Enabling the interrupt replays one, for edges long gone. */
	rx->irq_pending = true;
}

/* Read the pin and then the clock, so that an edge is never early. Returns whether it changed. */
static bool acia_rx_pin_read(struct acia_rx_pin *rx)
{
	int level = gpiod_get_value(rx->desc);
	s64 now = ktime_get_ns();

	if (level < 0 || level == rx->chan->rxd) {
		acia_grid_look(&rx->grid, now);
		return false;
	}

	acia_channel_rx_edge(rx->chan, now, level);
	rx->grid.looked = now;
	return true;
}

/* Returns whether there was an edge. */
bool acia_rx_pin_poll(struct acia_rx_pin *rx)
{
	bool edge = acia_rx_pin_read(rx);

	if (edge)
		acia_grid_polled(&rx->grid);
	rx->irq_pending |= edge;
	return edge;
}

/* Returns whether there was an edge to account for the interrupt. */
bool acia_rx_pin_interrupt(struct acia_rx_pin *rx)
{
	u32 bit_ns = rx->chan->chip->rx.bit_ns;
	s64 now, last_read = rx->grid.looked;
	bool edge;

	edge = acia_rx_pin_read(rx) || rx->irq_pending;
	now = rx->grid.looked;

	/* With no edge, a whole pulse went by, if one fits and this is too late for a repeat. */
	if (!edge && !rx->chan->looped && now - last_read > bit_ns / 4 * 3 &&
	    now - rx->interrupted > bit_ns + ACIA_IRQ_REPEAT_NS)
		acia_grid_lost(&rx->grid, now);

	rx->interrupted = now;
	rx->irq_pending = false;
	return edge;
}

/* Do one step towards the character that is due. A frame takes two. */
void acia_rx_pin_decode(struct acia_rx_pin *rx, s64 now)
{
	struct acia_channel *chan = rx->chan;
	struct acia_chip *chip = chan->chip;

	chip->now = max(chip->now, min(now, acia_channel_tx_deadline(chan)));
	if (chan->looped)
		acia_channel_run(chan, chip->now);
	else
		acia_grid_step(&rx->grid, now);
}
