/* SPDX-License-Identifier: GPL-2.0-only */
/* From a register's name, offset or address to transfers on the register device. */
#ifndef ACIA_PORT_REGMAP_H
#define ACIA_PORT_REGMAP_H

#include <stdbool.h>
#include <stdint.h>

#define REGMAP_ERROR_SIZE 512

enum direction { PEEK = 1, POKE = 2 };

/**
 * struct transfer - one pread() or pwrite()
 * @offset: the first offset
 * @count: how many; more than one only for the 9902's CRU bits
 * @value: what is written
 */
struct transfer {
	unsigned int offset;
	unsigned int count;
	uint32_t value;
};

/**
 * struct access - the way to one register
 * @cru: each offset holds one bit, not a byte
 * @bare_hex: it was given as an address in hex with no prefix, as in a machine's monitor
 * @width: how many bits its value has
 * @select: written first, unless its count is 0, to steer the chip to the register
 * @data: the access itself
 */
struct access {
	bool cru;
	bool bare_hex;
	unsigned int width;
	struct transfer select;
	struct transfer data;
};

/* Returns false with the reason in @why. */
bool regmap_find(const char *chip, const char *board, const char *text, enum direction direction,
		 struct access *access, char why[REGMAP_ERROR_SIZE]);

#endif
