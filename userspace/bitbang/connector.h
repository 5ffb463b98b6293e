/* SPDX-License-Identifier: GPL-2.0-only */
/* The signals of a serial connector, each on a GPIO line or on none. */
#ifndef ACIA_BITBANG_CONNECTOR_H
#define ACIA_BITBANG_CONNECTOR_H

#include <stdatomic.h>

#include "gpio/gpio.h"
#include "lib/pins.h"

struct connector_pin {
	struct gpiod_chip *chip;
	struct gpio_line *line;	/* NULL if the signal has no pin */
	int edge_fd;		/* -1 if its edges are not reported */
	bool on_is_high;	/* "on" is mark for data, and active for a handshake line */
};

struct connector {
	struct connector_pin pin[PIN_COUNT];
	atomic_int error;	/* errno of the first failure to read or set a pin */
};

/* Claims every pin, with TX at mark and the other outputs inactive; or dies naming the pin. */
void connector_claim(struct connector *connector, const struct pin pins[PIN_COUNT]);

/* An input with no pin is on, except for RI. */
bool connector_get(struct connector *connector, enum pin_signal signal);
void connector_set(struct connector *connector, enum pin_signal signal, bool on);

/* Takes the waiting edges of a signal whose edge_fd has polled ready. */
int connector_edges(struct connector *connector, enum pin_signal signal,
		    struct gpio_edge edges[GPIO_BATCH]);

#endif
