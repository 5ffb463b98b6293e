/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An input pin's interrupt on both edges, with a guard against storms.
 *
 * Only its handler turns it off: in a storm, or on finding the port unused.
 * Only process context turns it on, because a chip on a bus sleeps to do so.
 */
#ifndef ACIA_GPIO_IRQ_H
#define ACIA_GPIO_IRQ_H

#include <linux/gpio/consumer.h>
#include <linux/interrupt.h>

#include "wire/gpio/job.h"

/* Leaving one interrupt and entering the next takes up to this. */
#define ACIA_IRQ_TURNAROUND	(3 * NSEC_PER_USEC)

/* Under the wire's lock. */
struct acia_irq {
	int number;		/* 0 if the pin has none */
	bool on;
	struct acia_channel *chan;
	struct acia_job *job;	/* the owner's, which turns it on again */

	s64 returned;		/* when the handler last did */
	s64 burst_start;	/* since when one interrupt has followed another at once */
	s64 window_end;
	u32 edges;		/* in this window: interrupts that found a new level */
	u32 misses;		/* and those that did not, twice running */
	bool unchanged;		/* the last one did not */

	s64 muted_until;
	u32 mute_ns;
	u32 storms;
};

/* Has anyone got the port, through its tty or its registers? */
static inline bool acia_gpio_in_use(const struct acia_channel *chan)
{
	return chan->open || chan->master == ACIA_MASTER_REGISTERS;
}

/* These may sleep. @chan and @job must be set first. */
int acia_irq_request(struct acia_irq *irq, struct gpio_desc *desc, irq_handler_t handler,
		     const char *name, void *data);
void acia_irq_free(struct acia_irq *irq, void *data);

/* The wire's lock is held for these two. */
bool acia_irq_account(struct acia_irq *irq, s64 entered, bool changed, u32 min_gap);
bool acia_irq_mark_on(struct acia_irq *irq);

/* From the handler, with no lock held. */
void acia_irq_mute(struct acia_irq *irq);

#endif
