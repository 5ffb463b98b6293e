// SPDX-License-Identifier: GPL-2.0-only
/*
 * The storm guard. It judges by the interrupts alone, never by whether tasks get
 * to run: a real-time task can hold those off while the line is perfectly good.
 */
#include <linux/irq.h>

#include "wire/gpio/irq.h"

/* pinctrl-bcm2835 does not leave its handler for as long as edges keep coming. */
#define ACIA_STORM_BURST	(50 * NSEC_PER_USEC)

/* In one window, this many edges are always allowed, and this many misses never. */
#define ACIA_STORM_WINDOW	(10 * NSEC_PER_MSEC)
#define ACIA_STORM_EDGES	256
#define ACIA_STORM_MISSES	64

/* The mute doubles while a storm lasts, so that a short one costs little data. */
#define ACIA_MUTE_MIN		NSEC_PER_MSEC
#define ACIA_MUTE_MAX		(100 * NSEC_PER_MSEC)

/* The interrupt is left off. Its handler runs in a thread only if the chip sleeps. */
int acia_irq_request(struct acia_irq *irq, struct gpio_desc *desc, irq_handler_t handler,
		     const char *name, void *data)
{
	unsigned long flags = IRQF_TRIGGER_RISING | IRQF_TRIGGER_FALLING | IRQF_NO_AUTOEN;
	int ret, number = gpiod_to_irq(desc);

	if (number <= 0)
		return -ENXIO;

	if (gpiod_cansleep(desc))
		ret = request_threaded_irq(number, NULL, handler, flags | IRQF_ONESHOT, name, data);
	else
		ret = request_irq(number, handler, flags | IRQF_NO_THREAD, name, data);
	if (!ret)
		irq->number = number;
	return ret;
}

void acia_irq_free(struct acia_irq *irq, void *data)
{
	if (irq->number)
		free_irq(irq->number, data);
}

/* Have interrupts come back to back for too long? */
static bool acia_irq_hogs_cpu(struct acia_irq *irq, s64 entered)
{
	if (entered - irq->returned > ACIA_IRQ_TURNAROUND)
		irq->burst_start = ACIA_NEVER;
	else
		irq->burst_start = min(irq->burst_start, entered);
	irq->returned = ktime_get_ns();

	return irq->burst_start < irq->returned - ACIA_STORM_BURST;
}

/* Is the pin changing faster than its rate allows, or than the CPU can follow? */
static bool acia_irq_too_fast(struct acia_irq *irq, s64 entered, bool changed, u32 min_gap)
{
	if (entered >= irq->window_end) {
		irq->window_end = entered + ACIA_STORM_WINDOW;
		irq->edges = 0;
		irq->misses = 0;
	}

	/* One interrupt with no change is only a repeat. */
	irq->edges += changed;
	irq->misses += !changed && irq->unchanged;
	irq->unchanged = !changed;

	if (irq->misses >= ACIA_STORM_MISSES)
		return true;
	return irq->edges > ACIA_STORM_EDGES &&
	       (!min_gap || (u64)irq->edges * min_gap > ACIA_STORM_WINDOW * 5 / 4);
}

/**
 * acia_irq_account() - count an interrupt, as the last thing that its handler does
 * @irq: the interrupt
 * @entered: when the handler began
 * @changed: whether it found the pin at a new level
 * @min_gap: the least time between honest edges, or 0 if that is not known
 *
 * Return: false if the handler must call acia_irq_mute().
 */
bool acia_irq_account(struct acia_irq *irq, s64 entered, bool changed, u32 min_gap)
{
	if (!acia_gpio_in_use(irq->chan))
		return false;
	if (!acia_irq_hogs_cpu(irq, entered) && !acia_irq_too_fast(irq, entered, changed, min_gap))
		return true;

	if (entered > irq->muted_until + ACIA_MUTE_MAX)
		irq->mute_ns = 0;
	irq->mute_ns = clamp_t(u32, 2 * irq->mute_ns, ACIA_MUTE_MIN, ACIA_MUTE_MAX);
	irq->muted_until = entered + irq->mute_ns;
	irq->window_end = 0;
	irq->storms++;
	return false;
}

/* Disable it before marking it off, or the job could enable it first. */
void acia_irq_mute(struct acia_irq *irq)
{
	unsigned long flags;

	disable_irq_nosync(irq->number);

	raw_spin_lock_irqsave(irq->job->lock, flags);
	irq->on = false;
	if (acia_gpio_in_use(irq->chan))
		acia_job_queue_at(irq->job, irq->returned + ACIA_MUTE_MIN);
	raw_spin_unlock_irqrestore(irq->job->lock, flags);
}

/* If it is off and should be on, mark it so. The caller must then call enable_irq(). */
bool acia_irq_mark_on(struct acia_irq *irq)
{
	if (irq->on || !irq->number || irq->job->stopped || !acia_gpio_in_use(irq->chan) ||
	    ktime_get_ns() < irq->muted_until)
		return false;

	irq->on = true;
	return true;
}
