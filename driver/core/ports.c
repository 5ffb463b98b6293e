// SPDX-License-Identifier: GPL-2.0-only
/* The list of ports, and the life of each. */
#include <linux/ctype.h>
#include <linux/slab.h>

#include "core/ports.h"
#include "core/sysfs.h"
#include "tty/tty.h"
#include "wire/cable/cable.h"

/* Covers the two tables below, and every change of cable. */
DEFINE_MUTEX(acia_ports_lock);
static struct acia_port *acia_ports[ACIA_MAX_PORTS];
static DECLARE_BITMAP(acia_numbers, ACIA_MAX_PORTS);

static void acia_port_work(struct work_struct *work)
{
	struct acia_port *port = container_of(work, struct acia_port, work);
	struct acia_tty_news news;
	unsigned long flags;
	bool irq;

	spin_lock_irq(&port->uport.lock);
	if (!port->wire) {
		spin_unlock_irq(&port->uport.lock);
		return;
	}
	acia_enter(port, &flags);
	acia_tty_collect(port, &news);
	irq = acia_port_new_irq(port);
	port->irq_reported |= irq;
	acia_leave(port, flags);
	spin_unlock_irq(&port->uport.lock);

	acia_tty_deliver(port, &news);
	if (irq)
		wake_up_interruptible(&port->irq_wait);
}

static int acia_take_number(unsigned int first, unsigned int last)
{
	int line;

	mutex_lock(&acia_ports_lock);
	line = find_next_zero_bit(acia_numbers, ACIA_MAX_PORTS, first);
	if (line <= last && line < ACIA_MAX_PORTS)
		__set_bit(line, acia_numbers);
	else
		line = -ENOSPC;
	mutex_unlock(&acia_ports_lock);

	return line;
}

static void acia_port_release(struct kref *kref)
{
	struct acia_port *port = container_of(kref, struct acia_port, kref);

	kfree(port->chan.chip);
	kfree(port);
}

void acia_port_put(struct acia_port *port)
{
	kref_put(&port->kref, acia_port_release);
}

/* A port with the lowest free number from @first to @last, and no wire yet. */
struct acia_port *acia_port_alloc(struct device *dev, const struct acia_board *board,
				  unsigned int first, unsigned int last)
{
	struct acia_port *port = kzalloc(sizeof(*port), GFP_KERNEL);
	struct acia_chip *chip = kzalloc(board->chip->size, GFP_KERNEL);
	int line = port && chip ? acia_take_number(first, last) : -ENOMEM;

	if (line < 0) {
		kfree(chip);
		kfree(port);
		return ERR_PTR(line);
	}

	port->uport.dev = dev;
	port->uport.attr_group = &acia_sysfs_group;
	port->uport.line = line;
	spin_lock_init(&port->uport.lock);
	kref_init(&port->kref);
	INIT_WORK(&port->work, acia_port_work);
	init_waitqueue_head(&port->irq_wait);
	acia_channel_init(&port->chan, board, chip, line);
	return port;
}

static void acia_port_list(unsigned int line, struct acia_port *port)
{
	mutex_lock(&acia_ports_lock);
	acia_ports[line] = port;
	mutex_unlock(&acia_ports_lock);
}

/* Give a port that has a wire its two devices. */
int acia_port_publish(struct acia_port *port)
{
	int ret;

	ret = acia_tty_add(port);
	if (ret)
		return ret;

	acia_port_list(port->uport.line, port);
	ret = acia_regdev_add(port);
	if (ret)
		acia_port_withdraw(port);
	return ret;
}

/* Hang up every user, and leave the connector at rest. */
void acia_port_withdraw(struct acia_port *port)
{
	unsigned long flags;

	acia_port_list(port->uport.line, NULL);
	acia_regdev_remove(port);
	acia_tty_remove(port);

	acia_channel_shutdown(acia_lock(port, &flags));
	acia_unlock(port, flags);
	acia_port_finish_frame(port);
}

/* For a port that was never published, or is withdrawn. */
void acia_port_destroy(struct acia_port *port)
{
	mutex_lock(&acia_ports_lock);
	if (port->wire)
		port->wire->ops->detach(port);
	cancel_work_sync(&port->work);
	__clear_bit(port->uport.line, acia_numbers);
	mutex_unlock(&acia_ports_lock);

	acia_port_put(port);
}

struct acia_port *acia_port_at(unsigned int line)
{
	lockdep_assert_held(&acia_ports_lock);

	return line < ACIA_MAX_PORTS ? acia_ports[line] : NULL;
}

/* The n of "ttyACIAn", or ACIA_MAX_PORTS, which no port has. */
int acia_port_number(const char *name)
{
	size_t prefix = str_has_prefix(name, ACIA_TTY_NAME);
	u8 line;

	if (!prefix || !isdigit(name[prefix]) || kstrtou8(name + prefix, 10, &line))
		return ACIA_MAX_PORTS;
	return min_t(int, line, ACIA_MAX_PORTS);
}

/* Put a cable between two ports, or on one if @far is negative. */
int acia_connect(const struct acia_cable *cable, int near, int far)
{
	int ret = -ENODEV;

	mutex_lock(&acia_ports_lock);
	if (acia_port_at(near) && (far < 0 || acia_port_at(far)))
		ret = acia_cable_connect(cable, acia_port_at(near), acia_port_at(far));
	mutex_unlock(&acia_ports_lock);

	return ret;
}
