/* SPDX-License-Identifier: GPL-2.0-only */
/* The pacer: one timer and one lock, which serve every port on pins. */
#ifndef ACIA_PINS_PACER_H
#define ACIA_PINS_PACER_H

#include "wire/pins/rx.h"
#include "wire/pins/tx.h"

/* A port as the pacer sees it. Under the pacer's lock. */
struct acia_paced {
	struct acia_port *port;
	struct acia_tx_pin tx;
	struct acia_rx_pin rx;
	struct list_head node;		/* empty if it needs nothing */
	u32 timer_events;
	s64 next_batch;			/* when the tty may next be woken for data */

	/* What it needs next, and when. */
	struct acia_tx_plan tx_plan;
	s64 polls_end;			/* a read begun after this could delay its edge */
	u32 task_margin;		/* and so could a task begun this long before it */
	s64 decode;
	s64 notify;
	s64 rx_wake;			/* for those two, or the grid's probe */
	s64 poll;			/* its RX pin, if the CPU is spinning then */
	bool idle;
};

void acia_pacer_init(void);
void acia_pacer_exit(void);
raw_spinlock_t *acia_pacer_lock(void);

/* The CPU that the user chose to spin, or -1. */
int acia_pacer_cpu(void);

/* The lock is held. */
void acia_pacer_update(struct acia_paced *paced);
void acia_pacer_hurry(s64 now);
void acia_pacer_remove(struct acia_paced *paced);

#endif
