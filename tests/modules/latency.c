// SPDX-License-Identifier: GPL-2.0-only
/* Keeps interrupts off on purpose, and measures how long others keep them off. */
#include <linux/completion.h>
#include <linux/interrupt.h>
#include <linux/irq_work.h>
#include <linux/prandom.h>
#include <linux/sysfs.h>
#include <linux/tracepoint.h>

#include "testchip.h"

/* The settings change only while their timer is stopped. */
static struct {
	struct hrtimer timer;
	struct irq_work work;
	struct rnd_state random;
	u64 length;
	u32 period;
	u64 count;
} stall;

static struct {
	struct hrtimer timer;
	u64 period;
	u64 last;
	u64 longest;
	u64 result;
} watch;

static struct {
	struct hrtimer timer;
	struct completion over;
	unsigned int turns;
} hang = {
	.over = COMPLETION_INITIALIZER(hang.over),
	.turns = 3,	/* as many as hrtimer_interrupt() allows */
};

static u64 stall_gap(void)
{
	return stall.period / 2 + prandom_u32_state(&stall.random) % stall.period;
}

static void stall_now(struct irq_work *work)
{
	spin_until(ktime_get_ns() + stall.length);
	stall.count++;
}

/*
 * A stall has an interrupt of its own. Inside the timer's it could pass for a hang,
 * and every timer would be held off for as long again. A Pi Zero has no other.
 */
static enum hrtimer_restart stall_due(struct hrtimer *timer)
{
	hrtimer_set_expires(timer, ktime_get_ns() + max(stall_gap(), 2 * stall.length));
	if (IS_ENABLED(CONFIG_ARM))
		stall_now(&stall.work);
	else
		irq_work_queue(&stall.work);
	return HRTIMER_RESTART;
}

/* Stalls for @length_ns, at random every 0.5 to 1.5 periods. A length of 0 stops it. */
void latency_stall(u64 length_ns, u64 seed, u32 period_ns)
{
	hrtimer_cancel(&stall.timer);
	irq_work_sync(&stall.work);
	stall.length = length_ns;
	if (!length_ns)
		return;
	stall.period = period_ns;
	stall.count = 0;
	prandom_seed_state(&stall.random, seed);
	hard_timer_start(&stall.timer, ktime_get_ns() + stall_gap());
}

/*
 * One timer interrupt can run timer after timer, so a timer that fires does not
 * show that interrupts came back on. The CPU entering an interrupt does.
 */
static void watch_entry(void *data, int vector)
{
	u64 now = ktime_get_ns();

	watch.longest = max(watch.longest, now - watch.last);
	watch.last = now;
}

/* On ARM the timer and irq_work are ordinary interrupts. The pins' come inside the timer's. */
static void watch_handler_entry(void *data, int irq, struct irqaction *action)
{
	if (action->flags & (IRQF_PERCPU | __IRQF_TIMER))
		watch_entry(data, irq);
}

static void watch_tracepoint(struct tracepoint *point, void *on)
{
	void *probe;

	if (!strcmp(point->name, "local_timer_entry") || !strcmp(point->name, "irq_work_entry"))
		probe = watch_entry;
	else if (!IS_ENABLED(CONFIG_X86) && !strcmp(point->name, "irq_handler_entry"))
		probe = watch_handler_entry;
	else
		return;

	if (on)
		tracepoint_probe_register(point, probe, NULL);
	else
		tracepoint_probe_unregister(point, probe, NULL);
}

/* Sees to it that there is always an interrupt to enter. */
static enum hrtimer_restart watch_knock(struct hrtimer *timer)
{
	hrtimer_set_expires(timer, ktime_get_ns() + watch.period);
	return HRTIMER_RESTART;
}

/*
 * Finds the longest gap between two moments at which interrupts were on: an upper
 * bound on the time that they stayed off, too high by about @period_ns at most.
 * A period of 0 stops it.
 */
void latency_watch(u64 period_ns)
{
	unsigned long flags;

	if (watch.period) {
		local_irq_save(flags);
		watch_entry(NULL, 0);
		watch.result = watch.longest;
		local_irq_restore(flags);

		hrtimer_cancel(&watch.timer);
		for_each_kernel_tracepoint(watch_tracepoint, NULL);
		tracepoint_synchronize_unregister();
	}
	watch.period = period_ns;
	if (!period_ns)
		return;

	for_each_kernel_tracepoint(watch_tracepoint, &watch);
	local_irq_save(flags);
	watch.longest = 0;
	watch.last = ktime_get_ns();
	hard_timer_start(&watch.timer, watch.last + period_ns);
	local_irq_restore(flags);
}

ssize_t latency_show(char *buf)
{
	return sysfs_emit(buf, "stalls=%llu irqs_off_ns=%llu\n", stall.count, watch.result);
}

static enum hrtimer_restart hang_turn(struct hrtimer *timer)
{
	u64 due = ktime_get_ns() + 1;

	if (!hang.turns--) {
		complete(&hang.over);
		return HRTIMER_NORESTART;
	}
	hrtimer_set_expires(timer, due);
	spin_until(due);
	return HRTIMER_RESTART;
}

/*
 * The chips' interrupts come from timers, as a real chip's do not. When several
 * fall due in a row, the hrtimer core takes that for a hang. It reports only the
 * first, on the console and with interrupts off: a stall that no test asked for.
 * So cause that one now.
 */
static void report_first_hang(void)
{
	hard_timer_setup(&hang.timer, hang_turn);
	hard_timer_start(&hang.timer, ktime_get_ns());
	wait_for_completion(&hang.over);
	hrtimer_cancel(&hang.timer);
}

void latency_init(void)
{
	report_first_hang();
	stall.work = IRQ_WORK_INIT_HARD(stall_now);
	hard_timer_setup(&stall.timer, stall_due);
	hard_timer_setup(&watch.timer, watch_knock);
}
