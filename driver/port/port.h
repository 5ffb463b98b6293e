/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A port, as the kernel holds it.
 *
 * Locks, outermost first:
 *   acia_ports_lock	which ports exist, and which cable each is on
 *   the tty_port mutex	whether the tty or the register device has the port
 *   uport.lock		@wire, @gone, and serial_core's own state
 *   wire->lock		@chan and what is marked so. It is a raw lock, because
 *			pins are served from hard interrupts even on PREEMPT_RT
 *
 * So a wire cannot reach the tty directly. It schedules @work, which does.
 */
#ifndef ACIA_PORT_H
#define ACIA_PORT_H

#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "compat.h"
#include "channel/channel.h"
#include "port/wire.h"

#define ACIA_NAME	"ttyacia"
#define ACIA_TTY_NAME	"ttyACIA"
#define ACIA_MAX_PORTS	64

struct acia_port {
	struct uart_port uport;
	struct acia_wire *wire;
	struct work_struct work;
	struct kref kref;		/* an open register device outlives the port */

	/* tty/, under uport.lock */
	bool paused;			/* around a system suspend */
	bool paused_carrier;		/* DCD as that began */

	/* regdev.c */
	bool gone;
	atomic_t register_users;
	wait_queue_head_t irq_wait;
	bool irq_reported;			/* wire lock: pollers were woken for this one */

	struct acia_channel chan;
};

static inline struct acia_port *to_acia_port(struct uart_port *uport)
{
	return container_of(uport, struct acia_port, uport);
}

/* With uport.lock held: take the wire's too, and act on @chan in the present. */
struct acia_channel *acia_enter(struct acia_port *port, unsigned long *flags);
void acia_leave(struct acia_port *port, unsigned long flags);

/* The same with no lock held, from process context. */
struct acia_channel *acia_lock(struct acia_port *port, unsigned long *flags);
void acia_unlock(struct acia_port *port, unsigned long flags);

/* Unbound and of high priority, so that a busy CPU does not hold up a port. */
extern struct workqueue_struct *acia_wq;

static inline void acia_port_schedule(struct acia_port *port)
{
	queue_work(acia_wq, &port->work);
}

bool acia_port_new_irq(struct acia_port *port);
bool acia_port_has_events(struct acia_port *port);
void acia_port_sync(struct acia_port *port);
void acia_port_finish_frame(struct acia_port *port);

#endif
