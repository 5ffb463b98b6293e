/* SPDX-License-Identifier: GPL-2.0-only */
/* The pacer: one timer and one lock, which serve every port on pins. */
#ifndef ACIA_PINS_PACER_H
#define ACIA_PINS_PACER_H

#include "wire/pins/run.h"

void acia_pacer_init(void);
void acia_pacer_exit(void);
raw_spinlock_t *acia_pacer_lock(void);

/* The CPU that the user chose to spin, or -1. */
int acia_pacer_cpu(void);

/* The lock is held. */
void acia_pacer_update(struct acia_paced *paced);
void acia_pacer_hurry(void);
void acia_pacer_remove(struct acia_paced *paced);

#endif
