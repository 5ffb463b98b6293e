/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACIA_LIB_RATE_H
#define ACIA_LIB_RATE_H

#include <stdint.h>

#define MILLIBAUD 1000U		/* in one baud */
#define RATE_MAX_BAUD 4000000U

/* The reason for text that is no rate at all. */
extern const char rate_syntax[];

/*
 * Reads 9600, 45.45, 45,45, 19.2k, 19k2 or "300 baud" from *@text, in millibaud,
 * and moves *@text past it. Returns NULL, or the reason why not.
 */
const char *rate_scan(const char **text, uint32_t *rate);

#endif
