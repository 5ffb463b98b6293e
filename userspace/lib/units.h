/* SPDX-License-Identifier: GPL-2.0-only */
/* Numbers and periods as people write them. */
#ifndef ACIA_LIB_UNITS_H
#define ACIA_LIB_UNITS_H

#include <stdbool.h>
#include <stdint.h>

#ifndef NSEC_PER_SEC
#define NSEC_PER_USEC 1000LL
#define NSEC_PER_MSEC 1000000LL
#define NSEC_PER_SEC 1000000000LL
#endif

/*
 * Reads "45.45" or "45,45" from *@text as thousandths and moves *@text past
 * it. Fails on more than three decimals or nine digits before them.
 */
bool scan_thousandths(const char **text, uint64_t *value);

/* Whether a number so read, which ends at @end, has the shape of 9.600 or 115,200. */
bool may_be_thousands(const char *start, const char *end);

/* 26, 0x1a, $1A, >1A, &1A, &H1A, 1Ah, %00011010, &X11010 or 0b11010; not 1A or 026. */
bool parse_number(const char *text, uint32_t *value);

/* 1A, as a machine's monitor has it. */
bool parse_bare_hex(const char *text, uint32_t *value);

/* 250us, 5ms, 1.5s, 2m or 1h, up to a year. A bare number counts in @unit_ns, if not 0. */
bool parse_period(const char *text, int64_t unit_ns, int64_t *ns);

/* The same for an argument called @what: a bad one ends in die_usage(). */
uint32_t number_arg(const char *what, const char *text, uint32_t max);
int64_t period_arg(const char *what, const char *text, int64_t unit_ns);

#endif
