/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * ip232, as VICE and tcpser speak it. Any byte but 0xff is data. 0xff twice is
 * one 0xff of data; 0xff and then 0 to 3 gives the state of the sender's lines.
 */
#ifndef ACIA_RELAY_IP232_H
#define ACIA_RELAY_IP232_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define IP232_MAX	2	/* bytes for one of data, or for a change of the lines */

#define IP232_ON	0x01	/* DTR from the emulator, DCD to it */
#define IP232_RING	0x02	/* only to the emulator */

#define IP232_NOTHING	(-1)
#define IP232_LINES	0x100

size_t ip232_put_data(uint8_t byte, uint8_t out[IP232_MAX]);
size_t ip232_put_lines(int lines, uint8_t out[IP232_MAX]);

/* *@escaped starts false. Returns a data byte, IP232_LINES with their state, or IP232_NOTHING. */
int ip232_decode(bool *escaped, uint8_t byte);

#endif
