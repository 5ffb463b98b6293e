/* SPDX-License-Identifier: GPL-2.0-only */
/* Half duplex on any tty: the --rs485 options of "acia set". */
#ifndef ACIA_PORT_RS485_H
#define ACIA_PORT_RS485_H

#include "lib/tty.h"

enum rs485_option { RS485_ON, RS485_RTS, RS485_ECHO, RS485_BEFORE, RS485_AFTER, RS485_OPTIONS };

/**
 * struct rs485_request - what is to change
 * @given: a bit for each option
 * @value: 0 or 1 for a switch, milliseconds for a delay
 */
struct rs485_request {
	unsigned int given;
	unsigned int value[RS485_OPTIONS];
};

/* A bad @text ends in die_usage(). */
void rs485_parse(struct rs485_request *req, enum rs485_option option, const char *text);

/* Dies, naming the option, unless the driver does all that is asked. */
void rs485_apply(struct tty *tty, const struct rs485_request *req);

/* The open tty's state as a ttyACIA port's "rs485" attribute has it; false if it has none. */
bool rs485_text(const struct tty *tty, char buf[ATTR_SIZE]);

#endif
