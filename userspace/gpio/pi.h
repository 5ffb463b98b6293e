/* SPDX-License-Identifier: GPL-2.0-only */
/* The Raspberry Pi's 40-pin header. */
#ifndef ACIA_GPIO_PI_H
#define ACIA_GPIO_PI_H

#include "lib/pins.h"

/*
 * Warns of each pin that usually has another function. A GPIOn that the device
 * tree calls something else, such as PIN11 or TXD0, is renamed to match.
 */
void pi_check_pins(struct pin pins[PIN_COUNT]);

#endif
