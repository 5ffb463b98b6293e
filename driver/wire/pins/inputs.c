// SPDX-License-Identifier: GPL-2.0-only
/* Interrupts from the input pins, and the guard against too many. */
#include <linux/interrupt.h>
#include <linux/irq.h>

#include "wire/pins/pacer.h"

/* An input that interrupts more often than it could have reason to is muted. */
#define ACIA_STORM_WINDOW	(10 * NSEC_PER_MSEC)
#define ACIA_STORM_MUTE		(100 * NSEC_PER_MSEC)
#define ACIA_STORM_FLOOR	256	/* in a window */

/* So is one that has kept every process off the CPU for this many windows. */
#define ACIA_STARVED_WINDOWS	20

static bool acia_pin_is_storm(struct acia_pin_irq *irq, s64 now, u32 bit_ns)
{
	struct acia_gpio *gpio = irq->gpio;

	if (now >= irq->window_end) {
		irq->window_end = now + ACIA_STORM_WINDOW;
		irq->count = 0;
	}
	if (++irq->count < ACIA_STORM_FLOOR)
		return false;

	/* The work resets the count, if it gets to run. */
	if (irq->count == ACIA_STORM_FLOOR) {
		if (++gpio->starved_windows == ACIA_STARVED_WINDOWS / 2)
			acia_gpio_schedule(gpio, 0);
		return gpio->starved_windows >= ACIA_STARVED_WINDOWS;
	}
	return !bit_ns || (u64)irq->count * bit_ns > ACIA_STORM_WINDOW * 5 / 4;
}

/* Returns whether to stay on. @bit_ns is the least time between honest edges. */
static bool acia_pin_guard(struct acia_pin_irq *irq, s64 now, u32 bit_ns)
{
	if (!acia_gpio_attentive(irq->gpio))
		return false;
	if (!acia_pin_is_storm(irq, now, bit_ns))
		return true;

	irq->gpio->storms++;
	irq->muted_until = now + ACIA_STORM_MUTE;
	return false;
}

/* No lock is held. The work must not hear of it before it is true. */
static void acia_pin_mute(struct acia_pin_irq *irq)
{
	struct acia_gpio *gpio = irq->gpio;
	unsigned long flags;

	disable_irq_nosync(irq->number);

	raw_spin_lock_irqsave(gpio->wire.lock, flags);
	irq->on = false;
	if (acia_gpio_attentive(gpio))
		acia_gpio_schedule(gpio, 1);
	/* What was being received is noise, and must not end as a break. */
	if (irq == &gpio->irqs[ACIA_PIN_RX])
		acia_channel_discard_rx(gpio->chan, true);
	raw_spin_unlock_irqrestore(gpio->wire.lock, flags);
}

static irqreturn_t acia_rx_interrupt(int number, void *data)
{
	struct acia_pin_irq *irq = data;
	struct acia_gpio *gpio = irq->gpio;
	unsigned long flags;
	bool keep, polled, level;
	s64 now;

	raw_spin_lock_irqsave(gpio->wire.lock, flags);
	polled = gpio->rx_polled;
	level = gpio->chan->rxd;
	now = acia_step_interrupted(gpio);

	/*
	 * With no edge to show for it, a whole pulse went by unseen. With two,
	 * the second may have an interrupt of its own still to come.
	 */
	if (!gpio->rx_polled && !gpio->chan->looped)
		acia_grid_lost(&gpio->grid, now);
	gpio->rx_polled = polled && level != gpio->chan->rxd;

	keep = acia_pin_guard(irq, now, gpio->chan->chip->rx.bit_ns);
	acia_pacer_heard(gpio, now);
	raw_spin_unlock_irqrestore(gpio->wire.lock, flags);

	if (!keep)
		acia_pin_mute(irq);
	return IRQ_HANDLED;
}

/* In a thread if the pin's chip sleeps. */
static irqreturn_t acia_handshake_interrupt(int number, void *data)
{
	struct acia_pin_irq *irq = data;
	struct acia_gpio *gpio = irq->gpio;
	unsigned long flags;
	bool keep;

	acia_gpio_read_input(gpio, irq - gpio->irqs);

	/* A far end may drop and raise CTS for every character. */
	raw_spin_lock_irqsave(gpio->wire.lock, flags);
	keep = acia_pin_guard(irq, ktime_get_ns(), 3 * gpio->chan->chip->tx.bit_ns);
	raw_spin_unlock_irqrestore(gpio->wire.lock, flags);

	if (!keep)
		acia_pin_mute(irq);
	return IRQ_HANDLED;
}

/* From the work, with no lock held. Returns whether an input still needs polling. */
bool acia_gpio_enable_irqs(struct acia_gpio *gpio)
{
	bool enable, poll = false;
	int pin;

	for (pin = 0; pin < ACIA_PINS; pin++) {
		struct acia_pin_irq *irq = &gpio->irqs[pin];

		if (!gpio->descs[pin] || acia_signals[pin].output)
			continue;

		raw_spin_lock_irq(gpio->wire.lock);
		enable = acia_gpio_attentive(gpio) && irq->number && !irq->on &&
			 ktime_get_ns() >= irq->muted_until;
		irq->on |= enable;
		poll |= acia_gpio_attentive(gpio) && !irq->on;
		if (pin == ACIA_PIN_RX && (enable || !acia_gpio_attentive(gpio))) {
			/* Enabling replays an interrupt, for edges long gone. */
			acia_channel_discard_rx(gpio->chan, gpiod_get_value(gpio->descs[pin]));
			gpio->rx_polled = true;
		}
		raw_spin_unlock_irq(gpio->wire.lock);

		if (enable)
			enable_irq(irq->number);
	}
	return poll;
}

static int acia_pin_request_irq(struct acia_gpio *gpio, int pin)
{
	unsigned long flags = IRQF_TRIGGER_RISING | IRQF_TRIGGER_FALLING | IRQF_NO_AUTOEN;
	irq_handler_t handler = pin == ACIA_PIN_RX ? acia_rx_interrupt : acia_handshake_interrupt;
	const char *name = dev_name(gpio->port->uport.dev);
	struct acia_pin_irq *irq = &gpio->irqs[pin];
	int ret, number = gpiod_to_irq(gpio->descs[pin]);

	if (number <= 0)
		return -ENXIO;

	irq->gpio = gpio;
	if (test_bit(pin, &gpio->sleeping))
		ret = request_threaded_irq(number, NULL, handler, flags | IRQF_ONESHOT, name, irq);
	else
		ret = request_irq(number, handler, flags | IRQF_NO_THREAD, name, irq);
	if (!ret)
		irq->number = number;
	return ret;
}

/* No lock is held. A handshake pin that gets no interrupt is polled. */
int acia_gpio_request_irqs(struct acia_gpio *gpio, const struct acia_pin_names *names, char *error)
{
	int pin, ret;

	for (pin = 0; pin < ACIA_PINS; pin++) {
		if (!gpio->descs[pin] || acia_signals[pin].output)
			continue;
		ret = acia_pin_request_irq(gpio, pin);
		if (ret && pin == ACIA_PIN_RX)
			return acia_pin_refuse(names, pin, error, ret == -ENOMEM ? ret : -EINVAL,
					       "cannot interrupt on both edges");
	}
	return 0;
}

/* No lock is held. */
void acia_gpio_free_irqs(struct acia_gpio *gpio)
{
	struct acia_pin_irq *irq;

	for (irq = gpio->irqs; irq < gpio->irqs + ACIA_PINS; irq++)
		if (irq->number)
			free_irq(irq->number, irq);
}
