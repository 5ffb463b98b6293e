/* SPDX-License-Identifier: GPL-2.0-only */
/* From a pin as the user named it to a line of one of this machine's chips. */
#ifndef ACIA_GPIO_FIND_H
#define ACIA_GPIO_FIND_H

#include "gpio/gpio.h"
#include "lib/pins.h"

/**
 * struct gpio_place - where a pin is
 * @path: its chip's node
 * @label: its chip's label
 * @offset: its line on that chip
 * @why: the reason, if it was not found
 */
struct gpio_place {
	char path[PIN_NAME_SIZE];
	char label[GPIO_NAME_SIZE];
	unsigned int offset;
	char why[320];
};

bool gpio_find(const struct pin *pin, struct gpio_place *place);

#endif
