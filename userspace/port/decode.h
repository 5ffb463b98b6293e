/* SPDX-License-Identifier: GPL-2.0-only */
/* A chip's registers in words. */
#ifndef ACIA_PORT_DECODE_H
#define ACIA_PORT_DECODE_H

#include <stdint.h>

#define MAX_PHRASES 32
#define PHRASE_SIZE 48

struct phrases {
	unsigned int count;
	char text[MAX_PHRASES][PHRASE_SIZE];
};

/**
 * struct chip_dump - a port's sysfs attributes of the same names
 * @chip: which chip
 * @board: gives the clocks and the wiring
 * @registers: all of them, as one register's meaning can depend on another
 */
struct chip_dump {
	const char *chip;
	const char *board;
	const char *registers;
};

/* Gives no phrases for a register that it does not know. */
void decode_register(const struct chip_dump *dump, const char *name, struct phrases *out);

/* What the Amstrad's |SIO command returns for these DART registers. */
uint32_t amstrad_sio_status(const struct chip_dump *dump);

#endif
