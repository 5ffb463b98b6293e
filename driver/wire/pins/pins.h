/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A wire of GPIO pins, in parts: gpio.c sets it up and has what may sleep,
 * inputs.c takes its interrupts, pacer.c keeps its time and steps.c moves its
 * data. Functions are called with the wire's lock held unless they say otherwise.
 */
#ifndef ACIA_GPIO_H
#define ACIA_GPIO_H

#include "wire/gpio/claim.h"

#define ACIA_PIN_MAX_RATE	(230400 * ACIA_MILLI)

struct acia_gpio;

/* Only its handler turns an interrupt off, and only the work turns it on. */
struct acia_pin_irq {
	struct acia_gpio *gpio;
	int number;		/* 0 if the pin has none */
	bool on;
	s64 muted_until;
	s64 window_end;
	u32 count;		/* in this window */
};

/* Whatever can change is under the wire's lock. */
struct acia_gpio {
	struct acia_wire wire;
	struct acia_port *port;
	struct acia_channel *chan;
	struct gpio_desc *descs[ACIA_PINS];
	struct acia_pin_irq irqs[ACIA_PINS];
	unsigned long sleeping;		/* pins whose chip sleeps */
	struct mutex slow_lock;		/* from reading one of those to reporting it */
	struct work_struct work;
	struct delayed_work poll;
	bool dying;

	u16 outputs;			/* as the pins have them, or soon will */
	u16 slow_outputs;		/* as the sleeping ones have them */
	u16 inputs;
	u16 pinned_inputs;		/* those that have a pin */

	struct acia_grid grid;
	bool rx_polled;			/* an edge was seen ahead of its interrupt */
	bool rx_irq_owed;		/* one was found since the last interrupt */
	u8 starved_windows;

	struct list_head node;		/* on the pacer's list */
	s64 next_news;

	u32 timer_events;
	u32 late_edges;
	u32 storms;
};

static inline struct acia_gpio *to_acia_gpio(struct acia_wire *wire)
{
	return container_of(wire, struct acia_gpio, wire);
}

/* Is anyone using the port? A chip left to its registers counts. */
static inline bool acia_gpio_attentive(const struct acia_gpio *gpio)
{
	return !gpio->dying && (gpio->chan->open || gpio->chan->master == ACIA_MASTER_REGISTERS);
}

/* For core/. */
int acia_gpio_attach(struct acia_port *port, const struct acia_pin_names *names, char *error);
void acia_pacer_init(void);
void acia_pacer_exit(void);

/* pins.c */
void acia_gpio_schedule(struct acia_gpio *gpio, unsigned long delay);
void acia_gpio_read_input(struct acia_gpio *gpio, int pin);
void acia_gpio_set_input(struct acia_gpio *gpio, int pin, int value);
void acia_gpio_write_outputs(struct acia_gpio *gpio);

/* inputs.c */
int acia_gpio_request_irqs(struct acia_gpio *gpio, const struct acia_pin_names *names, char *error);
void acia_gpio_free_irqs(struct acia_gpio *gpio);
bool acia_gpio_enable_irqs(struct acia_gpio *gpio);

/* pacer.c */
void acia_pacer_add(struct acia_gpio *gpio);
void acia_pacer_remove(struct acia_gpio *gpio);
void acia_pacer_catch_up(struct acia_wire *wire);
void acia_pacer_settle(struct acia_wire *wire);
void acia_pacer_heard(struct acia_gpio *gpio, s64 now);

#endif
