// SPDX-License-Identifier: GPL-2.0-only
/*
 * Timekeeping for pins. While one port spins with interrupts off no other could
 * be served, so all share one timer. Each time that it fires there is a run: a
 * loop that goes on until no port needs the CPU soon. In order of urgency, it
 *
 *  - writes the edges that are due;
 *  - polls the RX pins, whose interrupts cannot get through;
 *  - does one task: loads a character, decodes one, or wakes the tty.
 *
 * A poll or a task is not begun if it could make any port's edge late.
 */
#include <linux/irq_work.h>
#include <linux/module.h>
#include <linux/smp.h>

#include "wire/pins/pacer.h"

/* The longest that a read of a pin, and a task, are expected to take. */
#define ACIA_POLL_NS		(2 * NSEC_PER_USEC)
#define ACIA_TASK_NS		(24 * NSEC_PER_USEC)

/*
 * Interrupts stay off for under 100 us. This far into a run, in turn: it stays
 * only for edges, which lets a fast frame begin in a new one; it begins no task
 * between edges either; it ends.
 */
#define ACIA_RUN_SHORT_NS	(24 * NSEC_PER_USEC)
#define ACIA_RUN_TASKS_NS	(64 * NSEC_PER_USEC)
#define ACIA_RUN_NS		(86 * NSEC_PER_USEC)

/* The timer of a Pi Zero or Pi 1 cannot be set to less than this. */
#define ACIA_SLOW_TURNAROUND	(15 * NSEC_PER_USEC)

/* Idle ports share one poll in this time. */
#define ACIA_IDLE_POLL_NS	(6 * NSEC_PER_USEC)

/* Past three quarters of the CPU, and this much credit, stop bits get longer. */
#define ACIA_CREDIT_NS		(200 * NSEC_PER_USEC)

/* With bits shorter than this, the tty gets its data in batches. */
#define ACIA_BATCH_BIT_NS	(100 * NSEC_PER_USEC)
#define ACIA_BATCH_NS		(2 * NSEC_PER_MSEC)

static int spin_cpu = -1;

static struct {
	raw_spinlock_t lock;		/* for this, and every port on pins */
	struct list_head ports;
	struct hrtimer timer;
	struct irq_work run;
	struct tasklet_struct softirq_run;
	call_single_data_t remote_arm;
	s64 armed_for;
	s64 rested;			/* when the CPU time used so far is paid off */
	s64 idle_poll;			/* when an idle port may next be polled */
	u32 turnaround;			/* from the end of a run to the soonest next */
	bool running;
} acia_pacer = {
	.lock = __RAW_SPIN_LOCK_UNLOCKED(acia_pacer.lock),
	.ports = LIST_HEAD_INIT(acia_pacer.ports),
};

/* The earliest of each time over all ports. */
struct acia_agenda {
	s64 edge;
	s64 polls_end;
	s64 tasks_end;
	s64 spin;
	s64 task_wake;
};

static int acia_set_spin_cpu(const char *text, const struct kernel_param *param)
{
	int cpu, ret = kstrtoint(text, 0, &cpu);

	if (ret)
		return ret;
	if (cpu != -1 && (cpu < 0 || cpu >= nr_cpu_ids || !cpu_online(cpu)))
		return -EINVAL;

	WRITE_ONCE(spin_cpu, cpu);
	return 0;
}

static const struct kernel_param_ops acia_spin_cpu_ops = {
	.set = acia_set_spin_cpu,
	.get = param_get_int,
};
module_param_cb(spin_cpu, &acia_spin_cpu_ops, &spin_cpu, 0644);
MODULE_PARM_DESC(spin_cpu,
		 "The CPU that times the data pins and takes their interrupts (default: -1, any)");

int acia_pacer_cpu(void)
{
	return READ_ONCE(spin_cpu);
}

raw_spinlock_t *acia_pacer_lock(void)
{
	return &acia_pacer.lock;
}

/* Is there no time to leave this interrupt and take another before @time? */
static bool acia_is_imminent(s64 time, s64 now)
{
	return time <= now + acia_pacer.turnaround;
}

static s64 acia_notify_time(struct acia_paced *paced)
{
	struct acia_port *port = paced->port;
	const struct acia_channel *chan = &port->chan;

	if (!acia_port_has_events(port) || work_pending(&port->work))
		return ACIA_NEVER;
	if (!chan->open || chan->chip->rx.bit_ns >= ACIA_BATCH_BIT_NS ||
	    acia_channel_has_line_events(chan))
		return chan->chip->now;
	return max(chan->chip->now, paced->next_batch);
}

/* A task may make a slow port's edge a quarter of a bit late. A fast port gives it half a bit. */
static void acia_plan_margins(struct acia_paced *paced)
{
	u32 bit_ns = paced->port->chan.chip->tx.bit_ns;
	s64 edge = paced->tx_plan.edge;

	paced->polls_end = edge - min_t(u32, bit_ns / 8, ACIA_POLL_NS);
	paced->task_margin = clamp_t(s32, ACIA_TASK_NS - bit_ns / 4, 0, bit_ns / 2);
}

static void acia_plan_poll(struct acia_paced *paced)
{
	const struct acia_rx_pin *rx = &paced->rx;

	if (rx->irq.on && acia_gpio_in_use(rx->chan))
		paced->poll = min(acia_grid_probe(&rx->grid),
				  rx->grid.looked + rx->chan->chip->rx.bit_ns / 8);
	else
		paced->poll = ACIA_NEVER;
}

/* Work out what the port needs next. Call this after anything that changes it. */
static void acia_plan(struct acia_paced *paced)
{
	const struct acia_channel *chan = &paced->port->chan;
	const struct acia_rx_pin *rx = &paced->rx;
	s64 probe = rx->irq.on ? acia_grid_probe(&rx->grid) : ACIA_NEVER;

	acia_tx_pin_plan(&paced->tx, &paced->tx_plan);
	acia_plan_margins(paced);
	paced->decode = acia_channel_rx_deadline(chan, ACIA_NEVER);
	paced->notify = acia_notify_time(paced);
	paced->rx_wake = min3(probe, paced->decode, paced->notify);
	paced->idle = min3(paced->rx_wake, paced->tx_plan.edge, paced->tx_plan.advance) == ACIA_NEVER;
	acia_plan_poll(paced);
}

/* A CPU that is owed a rest gets it between frames. */
static s64 acia_after_rest(s64 time)
{
	return max(time, acia_pacer.rested - ACIA_CREDIT_NS);
}

static s64 acia_task_wake(const struct acia_paced *paced)
{
	return min(paced->rx_wake, acia_after_rest(paced->tx_plan.advance_wake));
}

static s64 acia_wake_time(const struct acia_paced *paced)
{
	return min(paced->tx_plan.edge_wake, acia_task_wake(paced));
}

static void acia_write_edges(bool may_start)
{
	struct acia_paced *paced;
	s64 now = ktime_get_ns();

	list_for_each_entry(paced, &acia_pacer.ports, node) {
		if (paced->tx_plan.edge <= now) {
			acia_tx_pin_write(&paced->tx, now, may_start);
			acia_plan(paced);
		}
	}
}

/* When a run that may last until @run_end should be spinning for this port. */
static s64 acia_spin_time(const struct acia_tx_plan *plan, s64 run_end)
{
	if (plan->edge <= run_end)
		return plan->edge_wake;
	/* Leaving and coming back to load the next character would delay its start bit. */
	if (!plan->spins_through && plan->advance <= run_end - ACIA_TASK_NS)
		return acia_after_rest(plan->advance_wake);
	return ACIA_NEVER;
}

static void acia_make_agenda(struct acia_agenda *agenda, s64 run_end)
{
	struct acia_paced *paced;

	*agenda = (struct acia_agenda){ ACIA_NEVER, ACIA_NEVER, ACIA_NEVER, ACIA_NEVER, ACIA_NEVER };
	list_for_each_entry(paced, &acia_pacer.ports, node) {
		if (paced->idle)
			continue;
		agenda->edge = min(agenda->edge, paced->tx_plan.edge);
		agenda->polls_end = min(agenda->polls_end, paced->polls_end);
		agenda->tasks_end = min(agenda->tasks_end, paced->tx_plan.edge - paced->task_margin);
		agenda->task_wake = min(agenda->task_wake, acia_task_wake(paced));
		agenda->spin = min(agenda->spin, acia_spin_time(&paced->tx_plan, run_end));
	}
}

/* Returns the time, as does the next. */
static s64 acia_poll(struct acia_paced *paced)
{
	const struct acia_grid *grid = &paced->rx.grid;
	s64 probe = acia_grid_probe(grid);

	if (acia_rx_pin_poll(&paced->rx) || acia_grid_probe(grid) != probe)
		acia_plan(paced);
	else
		acia_plan_poll(paced);
	return grid->looked;
}

static s64 acia_poll_busy_ports(s64 polls_end)
{
	struct acia_paced *paced;
	s64 now = ktime_get_ns();

	list_for_each_entry(paced, &acia_pacer.ports, node)
		if (!paced->idle && acia_is_imminent(paced->poll, now) && now < polls_end)
			now = acia_poll(paced);
	return now;
}

/* Look for a start bit on the idle port that has waited longest, if it is time to. */
static bool acia_poll_idle_port(s64 now)
{
	struct acia_paced *paced, *first = NULL;

	if (now < acia_pacer.idle_poll)
		return false;
	acia_pacer.idle_poll = now + ACIA_IDLE_POLL_NS;

	list_for_each_entry(paced, &acia_pacer.ports, node)
		if (paced->idle && paced->poll <= (first ? first->poll : now))
			first = paced;
	if (first)
		acia_poll(first);
	return first;
}

static void acia_notify(struct acia_paced *paced, s64 now)
{
	paced->next_batch = now + ACIA_BATCH_NS;
	acia_port_schedule(paced->port);
}

static bool acia_port_task(struct acia_paced *paced, s64 now)
{
	s64 load = acia_after_rest(paced->tx_plan.advance);

	if (load <= now) {
		acia_tx_pin_advance(&paced->tx);
	} else if (load - min_t(u32, paced->port->chan.chip->tx.bit_ns, ACIA_TASK_NS) <= now) {
		/* Another task would hold up the load, and so the start bit. */
		return false;
	} else if (paced->decode <= now) {
		acia_rx_pin_decode(&paced->rx, now);
		paced->tx.outputs_due = paced->port->chan.chip->now;
	} else if (paced->notify <= now) {
		acia_notify(paced, now);
	} else {
		return false;
	}

	acia_plan(paced);
	return true;
}

/* Do one task, if any is due. The ports take turns. */
static bool acia_do_task(s64 now)
{
	struct acia_paced *paced;

	list_for_each_entry(paced, &acia_pacer.ports, node) {
		if (!paced->idle && acia_port_task(paced, now)) {
			list_move_tail(&paced->node, &acia_pacer.ports);
			return true;
		}
	}
	return false;
}

/* One pass of a run that began at @start. Returns whether to make another. */
static bool acia_pass(s64 start)
{
	struct acia_agenda agenda;
	bool spinning;
	s64 now;

	acia_write_edges(true);
	acia_make_agenda(&agenda, start + ACIA_RUN_NS);
	now = acia_poll_busy_ports(agenda.polls_end);
	if (now > start + ACIA_RUN_NS)
		return false;

	if (now >= agenda.polls_end) {
		while (ktime_get_ns() < agenda.edge)
			;
		return true;
	}

	spinning = acia_is_imminent(agenda.spin, now);
	if (!spinning && now > start + ACIA_RUN_SHORT_NS)
		return false;

	if (now < agenda.tasks_end) {
		if (now < start + ACIA_RUN_TASKS_NS && acia_do_task(now))
			return true;
		if (acia_poll_idle_port(now))
			return true;
	}
	return spinning || acia_is_imminent(agenda.task_wake, now);
}

static void acia_start_timer(enum hrtimer_mode mode)
{
	hrtimer_start(&acia_pacer.timer, acia_pacer.armed_for, mode);
}

/* On the chosen CPU, at another's request. */
static void acia_remote_arm(void *unused)
{
	raw_spin_lock(&acia_pacer.lock);
	if (acia_pacer.armed_for != ACIA_NEVER)
		acia_start_timer(HRTIMER_MODE_ABS_PINNED_HARD);
	raw_spin_unlock(&acia_pacer.lock);
}

static void acia_arm(s64 time)
{
	int cpu = acia_pacer_cpu();

	if (acia_pacer.running || time >= acia_pacer.armed_for)
		return;
	acia_pacer.armed_for = time;

	if (cpu == smp_processor_id())
		acia_start_timer(HRTIMER_MODE_ABS_PINNED_HARD);
	else if (cpu < 0 || smp_call_function_single_async(cpu, &acia_pacer.remote_arm) == -ENXIO)
		acia_start_timer(HRTIMER_MODE_ABS_HARD);
}

/* Arm the timer for the next run, and forget the ports that need nothing. */
static void acia_end_run(s64 start)
{
	s64 wake = ACIA_NEVER, now = ktime_get_ns();
	struct acia_paced *paced, *next;

	acia_pacer.rested = max(acia_pacer.rested, start) + (u32)(now - start) / 3 * 4;
	list_for_each_entry_safe(paced, next, &acia_pacer.ports, node) {
		wake = min(wake, acia_wake_time(paced));
		if (paced->idle && paced->poll == ACIA_NEVER)
			list_del_init(&paced->node);
	}

	acia_pacer.running = false;
	acia_pacer.armed_for = ACIA_NEVER;
	acia_arm(max(wake, now + acia_pacer.turnaround));
}

static void acia_run(struct irq_work *work)
{
	struct acia_paced *paced;
	s64 start = ktime_get_ns();

	raw_spin_lock(&acia_pacer.lock);
	if (!acia_pacer.running) {
		acia_pacer.running = true;
		acia_pacer.idle_poll = start + ACIA_IDLE_POLL_NS;
		list_for_each_entry(paced, &acia_pacer.ports, node)
			paced->timer_events += !paced->idle;

		while (acia_pass(start)) {
			/* Let another CPU in. */
			raw_spin_unlock(&acia_pacer.lock);
			raw_spin_lock(&acia_pacer.lock);
		}
		acia_end_run(start);
	}
	raw_spin_unlock(&acia_pacer.lock);
}

/* arch_irq_work_has_interrupt() is not open to modules on 32-bit ARM. */
static bool acia_can_interrupt_self(void)
{
	return IS_ENABLED(CONFIG_ARM) ? nr_cpu_ids > 1 : arch_irq_work_has_interrupt();
}

static void acia_softirq_run(struct tasklet_struct *tasklet)
{
	local_irq_disable();
	acia_run(&acia_pacer.run);
	local_irq_enable();
}

/* Another softirq may hold the run up. Meanwhile the timer alone finishes each frame. */
static void acia_arm_for_edges(void)
{
	struct acia_paced *paced;
	s64 now = ktime_get_ns();

	acia_pacer.armed_for = ACIA_NEVER;
	list_for_each_entry(paced, &acia_pacer.ports, node)
		if (!acia_tx_pin_at_start(&paced->tx))
			acia_arm(max(paced->tx_plan.edge, now + acia_pacer.turnaround));
}

/*
 * The run has an interrupt of its own, or else a softirq. Inside the timer's
 * interrupt, other timers would fall due meanwhile, until the hrtimer core took
 * that for a hang and held every timer off for as long again.
 */
static enum hrtimer_restart acia_pacer_timer(struct hrtimer *timer)
{
	raw_spin_lock(&acia_pacer.lock);
	/* If we are late already, the edges cannot wait for the run. */
	acia_write_edges(false);

	if (acia_can_interrupt_self()) {
		irq_work_queue(&acia_pacer.run);
	} else {
		acia_arm_for_edges();
		tasklet_hi_schedule(&acia_pacer.softirq_run);
	}
	raw_spin_unlock(&acia_pacer.lock);
	return HRTIMER_NORESTART;
}

/* Something other than a run has changed the port. */
void acia_pacer_update(struct acia_paced *paced)
{
	acia_plan(paced);
	if (list_empty(&paced->node) && (!paced->idle || paced->poll != ACIA_NEVER))
		list_add_tail(&paced->node, &acia_pacer.ports);

	if (!acia_is_imminent(acia_pacer.armed_for, ktime_get_ns()))
		acia_arm(acia_wake_time(paced));
}

/* From an RX interrupt. More of those may be queued ahead of a timer that is due. */
void acia_pacer_hurry(s64 now)
{
	int cpu = acia_pacer_cpu();

	if (acia_pacer.running || !acia_is_imminent(acia_pacer.armed_for, now))
		return;

	acia_write_edges(false);
	if (acia_can_interrupt_self() && (cpu < 0 || cpu == smp_processor_id()))
		irq_work_queue(&acia_pacer.run);
}

void acia_pacer_remove(struct acia_paced *paced)
{
	list_del_init(&paced->node);
}

void acia_pacer_init(void)
{
	acia_pacer.armed_for = ACIA_NEVER;
	acia_pacer.run = IRQ_WORK_INIT_HARD(acia_run);
	tasklet_setup(&acia_pacer.softirq_run, acia_softirq_run);
	INIT_CSD(&acia_pacer.remote_arm, acia_remote_arm, NULL);
	hrtimer_setup(&acia_pacer.timer, acia_pacer_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	acia_pacer.turnaround = ACIA_IRQ_TURNAROUND;
	if (!acia_can_interrupt_self()) {
		acia_pacer.turnaround = ACIA_SLOW_TURNAROUND;
		acia_tx_pin_prefer_no_spin();
	}
}

void acia_pacer_exit(void)
{
	/* With no port left, a last run does not arm the timer again. */
	irq_work_sync(&acia_pacer.run);
	kick_all_cpus_sync();
	hrtimer_cancel(&acia_pacer.timer);
	tasklet_kill(&acia_pacer.softirq_run);
	irq_work_sync(&acia_pacer.run);
}
