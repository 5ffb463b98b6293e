// SPDX-License-Identifier: GPL-2.0-only
/*
 * Timekeeping for pins: one timer, and a turn of steps each time that it fires.
 *
 * While one port spins, no other could be served. That is why all ports on pins
 * share one timer and one lock, and why they share the CPU time too.
 */
#include <linux/irq_work.h>

#include "wire/pins/pacer.h"

/* How the time that waking takes is learnt. */
#define ACIA_WAKE_STEP		256
#define ACIA_MAX_WAKE		(16 * NSEC_PER_USEC)

struct acia_pace acia_pace;

static struct {
	raw_spinlock_t lock;	/* for this, and every port on pins */
	struct list_head wires;
	struct hrtimer timer;
	struct irq_work turn;
	s64 armed_for;
	bool running;
} acia_pacer = {
	.lock = __RAW_SPIN_LOCK_UNLOCKED(acia_pacer.lock),
	.wires = LIST_HEAD_INIT(acia_pacer.wires),
};

static void acia_arm(s64 time)
{
	if (acia_pacer.running || time >= acia_pacer.armed_for)
		return;
	acia_pacer.armed_for = time;
	acia_pace.deaf_since = time + acia_pace.wake_ns + ACIA_MIN_SLEEP;
	hrtimer_start(&acia_pacer.timer, time, HRTIMER_MODE_ABS_HARD);
}

/* A step at a time towards each sample finds the median, which a stall does not move. */
static void acia_note_lateness(s64 late)
{
	if (late > acia_pace.wake_ns && acia_pace.wake_ns < ACIA_MAX_WAKE)
		acia_pace.wake_ns += ACIA_WAKE_STEP;
	else if (late >= 0 && acia_pace.wake_ns)
		acia_pace.wake_ns -= ACIA_WAKE_STEP;
}

static void acia_pacer_turn(struct irq_work *turn)
{
	s64 start = ktime_get_ns(), now = start, wake;
	struct acia_gpio *gpio;

	raw_spin_lock(&acia_pacer.lock);
	if (acia_pacer.running) {
		raw_spin_unlock(&acia_pacer.lock);
		return;
	}
	acia_pacer.running = true;
	acia_note_lateness(start - acia_pacer.armed_for);

	for (;;) {
		wake = ACIA_NEVER;
		list_for_each_entry(gpio, &acia_pacer.wires, node)
			wake = min(wake, acia_step(gpio, now - start));

		/* From here on, an edge happened since the last look and no earlier. */
		acia_pace.deaf_since = 0;

		now = ktime_get_ns();
		if (wake > now + ACIA_MIN_SLEEP || now - start > acia_turn_length())
			break;

		/* Let another CPU in. */
		raw_spin_unlock(&acia_pacer.lock);
		raw_spin_lock(&acia_pacer.lock);
	}

	list_for_each_entry(gpio, &acia_pacer.wires, node) {
		gpio->timer_events += acia_gpio_attentive(gpio);
		if (now - start < acia_last_step())
			wake = min(wake, acia_step_tell(gpio, now, start + acia_last_step()));
		else
			wake = now;
		now = acia_step_look(gpio);
	}

	acia_pace.paid_until = max(acia_pace.paid_until, start) + (u32)(now - start) / 3 * 4;
	acia_pacer.running = false;
	acia_pacer.armed_for = ACIA_NEVER;
	acia_pace.deaf_since = ACIA_NEVER;
	acia_arm(max(wake, now + ACIA_MIN_SLEEP));
	raw_spin_unlock(&acia_pacer.lock);
}

/* arch_irq_work_has_interrupt() is not open to modules on 32-bit ARM. */
static bool acia_can_interrupt_self(void)
{
	return IS_ENABLED(CONFIG_ARM) ? nr_cpu_ids > 1 : arch_irq_work_has_interrupt();
}

/*
 * Spin in an interrupt of our own. Inside the timer's, other timers would fall
 * due meanwhile and be run back to back with us, until the hrtimer core took
 * that for a hang and held every timer off for as long again. Only a CPU that
 * cannot interrupt itself, such as the Pi Zero's, has to take that risk.
 */
static enum hrtimer_restart acia_pacer_timer(struct hrtimer *timer)
{
	struct acia_gpio *gpio;
	s64 now = ktime_get_ns();

	/* If we are late already, the edges cannot wait for the turn. */
	raw_spin_lock(&acia_pacer.lock);
	if (now > acia_pace.deaf_since)
		list_for_each_entry(gpio, &acia_pacer.wires, node)
			acia_step_edges(gpio, now, false);
	raw_spin_unlock(&acia_pacer.lock);

	if (acia_can_interrupt_self())
		irq_work_queue(&acia_pacer.turn);
	else
		acia_pacer_turn(&acia_pacer.turn);
	return HRTIMER_NORESTART;
}

/* The RX pin has interrupted. The slow work waits for a turn, which watches the pin. */
void acia_pacer_heard(struct acia_gpio *gpio, s64 now)
{
	s64 wake = acia_pacer.armed_for;

	acia_step_edges(gpio, now, false);
	if (!acia_step_comes_soon(gpio))
		wake = min(wake, acia_step_wake_time(gpio, now, ACIA_NEVER));

	/* A turn that is all but due need not wait for its timer. */
	if (wake <= now + ACIA_MIN_SLEEP && acia_can_interrupt_self())
		irq_work_queue(&acia_pacer.turn);
	else
		acia_arm(wake);
}

void acia_pacer_catch_up(struct acia_wire *wire)
{
	struct acia_gpio *gpio = to_acia_gpio(wire);
	s64 now = acia_step_look(gpio);

	acia_step_edges(gpio, now, false);
	gpio->chan->chip->now = now;
	acia_channel_sample(gpio->chan);
	acia_step_read_flow(gpio, false);
}

void acia_pacer_settle(struct acia_wire *wire)
{
	struct acia_gpio *gpio = to_acia_gpio(wire);
	s64 now = acia_step_look(gpio);

	acia_step_edges(gpio, now, false);
	acia_gpio_write_outputs(gpio);
	acia_arm(min(acia_step_tell(gpio, now, now), acia_step_wake_time(gpio, now, ACIA_NEVER)));
}

/* No lock is held for these two. */
void acia_pacer_add(struct acia_gpio *gpio)
{
	gpio->wire.lock = &acia_pacer.lock;

	raw_spin_lock_irq(&acia_pacer.lock);
	list_add_tail(&gpio->node, &acia_pacer.wires);
	raw_spin_unlock_irq(&acia_pacer.lock);
}

void acia_pacer_remove(struct acia_gpio *gpio)
{
	raw_spin_lock_irq(&acia_pacer.lock);
	list_del(&gpio->node);
	raw_spin_unlock_irq(&acia_pacer.lock);
}

void acia_pacer_init(void)
{
	acia_pacer.armed_for = ACIA_NEVER;
	acia_pace.deaf_since = ACIA_NEVER;
	acia_pacer.turn = IRQ_WORK_INIT_HARD(acia_pacer_turn);
	hrtimer_setup(&acia_pacer.timer, acia_pacer_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
}

void acia_pacer_exit(void)
{
	/* With no wire left, a last turn does not arm the timer again. */
	irq_work_sync(&acia_pacer.turn);
	hrtimer_cancel(&acia_pacer.timer);
	irq_work_sync(&acia_pacer.turn);
}
