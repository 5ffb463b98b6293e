/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds which output each input of a port follows, and judges that as a loopback plug. */
#ifndef ACIA_PROBE_WIRING_H
#define ACIA_PROBE_WIRING_H

#include "lib/lines.h"
#include "lib/tty.h"

#define VERDICT_SIZE 96

/**
 * struct wiring - what was seen; every member is a set of lines as in lib/lines.h
 * @present: the lines that the port has
 * @optional: those of them that may not reach the connector
 * @moved: the outputs that could be moved
 * @follows: by output, the inputs that went positive with it every time
 * @opposes: by output, the inputs that went negative
 * @erratic: the inputs that changed in any other way
 *
 * Positive is as on an RS-232 wire: space, or active.
 */
struct wiring {
	int present;
	int optional;
	int moved;
	int follows[PIN_COUNT];
	int opposes[PIN_COUNT];
	int erratic;
};

enum verdict { WIRE_OK, WIRE_UNTESTED, WIRE_FAULT };

/* Moves each of @outputs in turn. The tty must be raw, and marking errors. */
void wiring_probe(struct wiring *wiring, const struct tty *tty, int outputs);

/* The output that a loopback plug joins to @input; PIN_COUNT for none. */
enum pin_signal wiring_source(enum pin_signal input);

enum verdict wiring_judge(const struct wiring *wiring, enum pin_signal input,
			  char text[VERDICT_SIZE]);

#endif
