/* SPDX-License-Identifier: GPL-2.0-only */
/* Between the pacer and the steps that it runs. All under the pacer's lock. */
#ifndef ACIA_PACER_H
#define ACIA_PACER_H

#include "wire/pins/pins.h"

/* Leaving an interrupt and taking the next costs about this. */
#define ACIA_MIN_SLEEP		(3 * NSEC_PER_USEC)

/* The promise, and the most of it that goes on spinning. */
#define ACIA_MAX_IRQS_OFF	(100 * NSEC_PER_USEC)
#define ACIA_MAX_SPIN		(84 * NSEC_PER_USEC)

/* What the pacer knows of the machine. */
struct acia_pace {
	s64 paid_until;		/* when the CPU time used so far will have been rested off */
	s64 deaf_since;		/* if we get as far as this, interrupts are being held off */
	u32 wake_ns;		/* how late a turn usually begins */
	u32 read_ns;		/* the longest that reading a frame has lately taken */
};

extern struct acia_pace acia_pace;

/* After this much of a turn, one more slow step and the way out would be too much. */
static inline s64 acia_last_step(void)
{
	return ACIA_MAX_IRQS_OFF - 2 * acia_pace.read_ns - NSEC_PER_USEC;
}

static inline s64 acia_turn_length(void)
{
	return min_t(s64, acia_last_step(), ACIA_MAX_SPIN);
}

s64 acia_step(struct acia_gpio *gpio, s64 spun);
s64 acia_step_look(struct acia_gpio *gpio);
s64 acia_step_interrupted(struct acia_gpio *gpio);
void acia_step_edges(struct acia_gpio *gpio, s64 now, bool may_start);
void acia_step_read_flow(struct acia_gpio *gpio, bool always);
s64 acia_step_tell(struct acia_gpio *gpio, s64 now, s64 latest);
s64 acia_step_wake_time(struct acia_gpio *gpio, s64 now, s64 turn_end);
bool acia_step_comes_soon(const struct acia_gpio *gpio);

#endif
