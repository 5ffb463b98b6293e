// SPDX-License-Identifier: GPL-2.0-only
/* Locking a port, and waiting on its wire. */
#include <linux/delay.h>

#include "port/port.h"

/* No frame at a rate that termios can ask for lasts this long. */
#define ACIA_LONGEST_FRAME	NSEC_PER_SEC

struct workqueue_struct *acia_wq;

struct acia_channel *acia_enter(struct acia_port *port, unsigned long *flags)
	__acquires(port->wire->lock)
{
	lockdep_assert_held(&port->uport.lock);

	raw_spin_lock_irqsave(port->wire->lock, *flags);
	port->wire->ops->catch_up(port->wire);
	return &port->chan;
}

void acia_leave(struct acia_port *port, unsigned long flags)
	__releases(port->wire->lock)
{
	port->wire->ops->settle(port->wire);
	raw_spin_unlock_irqrestore(port->wire->lock, flags);
}

struct acia_channel *acia_lock(struct acia_port *port, unsigned long *flags)
	__acquires(&port->uport.lock) __acquires(port->wire->lock)
{
	spin_lock_irq(&port->uport.lock);
	return acia_enter(port, flags);
}

void acia_unlock(struct acia_port *port, unsigned long flags)
	__releases(port->wire->lock) __releases(&port->uport.lock)
{
	acia_leave(port, flags);
	spin_unlock_irq(&port->uport.lock);
}

bool acia_port_new_irq(struct acia_port *port)
{
	bool irq = port->chan.master == ACIA_MASTER_REGISTERS && acia_chip_irq(port->chan.chip);

	port->irq_reported &= irq;
	return irq && !port->irq_reported;
}

/* Has the work anything to do? The wire's lock is held. */
bool acia_port_has_events(struct acia_port *port)
{
	return acia_port_new_irq(port) || acia_channel_has_events(&port->chan);
}

/* Only a port on pins has a sync op, and its wire never changes. */
void acia_port_sync(struct acia_port *port)
{
	void (*sync)(struct acia_port *port);

	spin_lock_irq(&port->uport.lock);
	sync = port->wire->ops->sync;
	spin_unlock_irq(&port->uport.lock);

	if (sync)
		sync(port);
}

/* Sleep until the frame now in flight has left. */
void acia_port_finish_frame(struct acia_port *port)
{
	s64 give_up = ktime_get_ns() + ACIA_LONGEST_FRAME;
	unsigned long flags;
	s64 end, now;

	for (;;) {
		end = acia_lock(port, &flags)->chip->tx.end;
		acia_unlock(port, flags);

		now = ktime_get_ns();
		if (end == ACIA_NEVER || now >= give_up)
			return;
		fsleep(div_u64(max(min(end, give_up) - now, 0LL), NSEC_PER_USEC) + 50);
	}
}
