/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A wire whose data is timed by software, on GPIO pins. Calls run one way:
 *
 *   pins.c	the wire's ops, its life and its RX interrupt
 *   pacer.c	the timer that all such ports share
 *   tx.c rx.c	one pin each
 *   ../gpio/	claiming, interrupts and the handshake lines
 */
#ifndef ACIA_PINS_H
#define ACIA_PINS_H

#include "wire/gpio/claim.h"

int acia_pins_attach(struct acia_port *port, const struct acia_pin_names *names, char *error);
void acia_pins_init(void);
void acia_pins_exit(void);

#endif
