/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding and claiming a port's GPIO lines. */
#ifndef ACIA_GPIO_CLAIM_H
#define ACIA_GPIO_CLAIM_H

#include <linux/gpio/consumer.h>

#include "port/port.h"

enum acia_pin_index {
	ACIA_PIN_TX,
	ACIA_PIN_RX,
	ACIA_PIN_RTS,
	ACIA_PIN_CTS,
	ACIA_PIN_DTR,
	ACIA_PIN_DSR,
	ACIA_PIN_DCD,
	ACIA_PIN_RNG,
	ACIA_PINS
};

struct acia_signal {
	const char *name;
	u16 line;		/* 0 for the two data pins */
	bool output;
};

extern const struct acia_signal acia_signals[ACIA_PINS];

#define ACIA_PIN_NAME	64
#define ACIA_ERROR_TEXT	192

/* Pins as a user names them. */
struct acia_pin_names {
	char name[ACIA_PINS][ACIA_PIN_NAME];	/* "GPIO17" or "LABEL:17"; or empty */
	unsigned long inverted;
};

int acia_signal_find(const char *name);
int acia_pins_get(struct device *dev, const struct acia_pin_names *names,
		  struct gpio_desc **descs, char *error);
void acia_pins_put(struct gpio_desc **descs);
int acia_pin_refuse(const struct acia_pin_names *names, int pin, char *error, int err,
		    const char *why);
int acia_pins_show(struct gpio_desc *const *descs, char *buf);

#endif
