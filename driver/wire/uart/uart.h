/* SPDX-License-Identifier: GPL-2.0-only */
/* The wire that is a real UART. */
#ifndef ACIA_UART_H
#define ACIA_UART_H

#include "wire/gpio/claim.h"

int acia_uart_attach(struct acia_port *port, const char *name, const struct acia_pin_names *names,
		     char *error);

#endif
