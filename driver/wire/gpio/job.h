/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Work that runs now or at a set time. Unlike a delayed_work it needs no timer
 * softirq, which a real-time task can starve on PREEMPT_RT.
 */
#ifndef ACIA_GPIO_JOB_H
#define ACIA_GPIO_JOB_H

#include "port/port.h"

struct acia_job {
	struct work_struct work;
	struct hrtimer timer;
	raw_spinlock_t *lock;	/* the wire's */
	bool stopped;
};

void acia_job_init(struct acia_job *job, raw_spinlock_t *lock, work_func_t func);

/* The lock is held. A time that is already set stands. */
void acia_job_queue(struct acia_job *job);
void acia_job_queue_at(struct acia_job *job, s64 time);

/* May sleep. Afterwards the job is not running and cannot be queued. */
void acia_job_stop(struct acia_job *job);

#endif
