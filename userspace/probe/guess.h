/* SPDX-License-Identifier: GPL-2.0-only */
/* Works out a sender's rate and format from a sample. No input or output. */
#ifndef ACIA_PROBE_GUESS_H
#define ACIA_PROBE_GUESS_H

#include <stddef.h>

#include "lib/settings.h"

#define GUESS_MAX_EDGES 4096
#define GUESS_WATCHED_BITS 5

/**
 * struct guess - what a sample says
 * @settings: the best reading; all 0 if nothing fits
 * @doubt: why the sample cannot decide; NULL if it does
 * @characters: how many the reading rests on
 * @stop_seen: the stop bits were measured, not assumed
 * @isolated_bits: how many of the first GUESS_WATCHED_BITS data bits were seen
 *	unlike both neighbours. At too fast a rate, some are one bit read twice.
 */
struct guess {
	struct settings settings;
	const char *doubt;
	size_t characters;
	bool stop_seen;
	int isolated_bits;
};

/* The usual rates in millibaud, fastest first, then 0. */
extern const uint32_t usual_rates[];

/*
 * Gives the format of @count frames that arrived clean at @rate. Each holds the
 * @length bits, 5 to 9, that lay between its start and stop bits.
 */
void guess_from_frames(struct guess *guess, uint32_t rate, const uint16_t *frames, size_t count,
		       unsigned int length);

/* Gives rate and format from the times of alternate edges, the first a falling one. */
void guess_from_edges(struct guess *guess, const int64_t *edges, size_t count);

#endif
