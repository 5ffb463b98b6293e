// SPDX-License-Identifier: GPL-2.0-only
/* A wire of GPIO pins: its life, and its handshake lines. */
#include <linux/slab.h>

#include "wire/pins/pins.h"

#define ACIA_POLL_PERIOD	msecs_to_jiffies(5)

/* With no pin for them, these read as active, as they do on any Linux port. */
#define ACIA_ASSUMED_ACTIVE	(ACIA_CTS | ACIA_DSR | ACIA_DCD)

/* Shorter bits than this leave no time for a timer in each. */
#define ACIA_PROBE_BIT_NS	(16 * NSEC_PER_USEC)

/* A negative @value is a failed read, and says nothing. */
void acia_gpio_set_input(struct acia_gpio *gpio, int pin, int value)
{
	if (value > 0)
		gpio->inputs |= acia_signals[pin].line;
	else if (!value)
		gpio->inputs &= ~acia_signals[pin].line;
	acia_channel_set_inputs(gpio->chan, gpio->inputs, ACIA_INPUTS);
}

void acia_gpio_write_outputs(struct acia_gpio *gpio)
{
	u16 outputs = acia_channel_outputs(gpio->chan), changed = outputs ^ gpio->outputs;
	int pin;

	gpio->outputs = outputs;
	for (pin = 0; changed && pin < ACIA_PINS; pin++) {
		if (!(changed & acia_signals[pin].line) || !gpio->descs[pin])
			continue;
		if (!test_bit(pin, &gpio->sleeping))
			gpiod_set_value(gpio->descs[pin], !!(outputs & acia_signals[pin].line));
		else
			acia_gpio_schedule(gpio, 0);
	}
}

void acia_gpio_schedule(struct acia_gpio *gpio, unsigned long delay)
{
	if (gpio->dying)
		return;
	if (delay)
		schedule_delayed_work(&gpio->poll, delay);
	else
		schedule_work(&gpio->work);
}

/* No lock is held. */
static void acia_gpio_write_slow_outputs(struct acia_gpio *gpio)
{
	u16 outputs = READ_ONCE(gpio->outputs), changed = outputs ^ gpio->slow_outputs;
	int pin;

	gpio->slow_outputs = outputs;
	for_each_set_bit(pin, &gpio->sleeping, ACIA_PINS)
		if (changed & acia_signals[pin].line)
			gpiod_set_value_cansleep(gpio->descs[pin],
						 !!(outputs & acia_signals[pin].line));
}

/* No lock is held. Whoever reads a pin must report it before another can read it. */
void acia_gpio_read_input(struct acia_gpio *gpio, int pin)
{
	bool slow = test_bit(pin, &gpio->sleeping);
	unsigned long flags;
	int value = 0;

	if (slow) {
		mutex_lock(&gpio->slow_lock);
		value = gpiod_get_value_cansleep(gpio->descs[pin]);
	}

	raw_spin_lock_irqsave(gpio->wire.lock, flags);
	acia_pacer_catch_up(&gpio->wire);
	if (!slow)
		value = gpiod_get_value(gpio->descs[pin]);
	acia_gpio_set_input(gpio, pin, value);
	acia_pacer_settle(&gpio->wire);
	raw_spin_unlock_irqrestore(gpio->wire.lock, flags);

	if (slow)
		mutex_unlock(&gpio->slow_lock);
}

/* Everything that may sleep, and whatever has no interrupt to prompt it. */
static void acia_gpio_work(struct work_struct *work)
{
	struct acia_gpio *gpio = container_of(work, struct acia_gpio, work);
	bool again;
	int pin;

	acia_gpio_write_slow_outputs(gpio);
	again = acia_gpio_enable_irqs(gpio);

	for (pin = 0; pin < ACIA_PINS; pin++)
		if (acia_signals[pin].line & gpio->pinned_inputs)
			acia_gpio_read_input(gpio, pin);

	raw_spin_lock_irq(gpio->wire.lock);
	gpio->starved_windows = 0;
	if (again)
		acia_gpio_schedule(gpio, ACIA_POLL_PERIOD);
	raw_spin_unlock_irq(gpio->wire.lock);
}

static void acia_gpio_poll(struct work_struct *work)
{
	schedule_work(&container_of(work, struct acia_gpio, poll.work)->work);
}

static void acia_gpio_sync(struct acia_port *port)
{
	struct acia_gpio *gpio = to_acia_gpio(port->wire);

	schedule_work(&gpio->work);
	flush_work(&gpio->work);
}

static void acia_gpio_status(struct acia_port *port, struct acia_wire_status *status)
{
	struct acia_gpio *gpio = to_acia_gpio(port->wire);

	status->timer_events = gpio->timer_events;
	status->late_edges = gpio->late_edges;
	status->storms = gpio->storms;
}

static int acia_gpio_show_pins(struct acia_port *port, char *buf)
{
	return acia_pins_show(to_acia_gpio(port->wire)->descs, buf);
}

static void acia_gpio_detach(struct acia_port *port)
{
	struct acia_gpio *gpio = to_acia_gpio(port->wire);

	spin_lock_irq(&port->uport.lock);
	port->wire = NULL;
	spin_unlock_irq(&port->uport.lock);

	raw_spin_lock_irq(gpio->wire.lock);
	gpio->dying = true;
	raw_spin_unlock_irq(gpio->wire.lock);

	cancel_delayed_work_sync(&gpio->poll);
	cancel_work_sync(&gpio->work);
	acia_gpio_free_irqs(gpio);
	acia_pacer_remove(gpio);

	acia_gpio_write_slow_outputs(gpio);
	if (gpio->descs[ACIA_PIN_TX] && !gpio->chan->txd)
		gpiod_set_value(gpio->descs[ACIA_PIN_TX], 1);
	acia_pins_put(gpio->descs);
	kfree(gpio);
}

static const struct acia_wire_ops acia_gpio_ops = {
	.name = "gpio",
	.catch_up = acia_pacer_catch_up,
	.settle = acia_pacer_settle,
	.status = acia_gpio_status,
	.sync = acia_gpio_sync,
	.show_pins = acia_gpio_show_pins,
	.detach = acia_gpio_detach,
};

static void acia_gpio_init(struct acia_gpio *gpio, struct acia_port *port)
{
	struct acia_channel *chan = &port->chan;
	int pin;

	gpio->wire.ops = &acia_gpio_ops;
	gpio->port = port;
	gpio->chan = chan;
	mutex_init(&gpio->slow_lock);
	INIT_WORK(&gpio->work, acia_gpio_work);
	INIT_DELAYED_WORK(&gpio->poll, acia_gpio_poll);

	for (pin = 0; pin < ACIA_PINS; pin++) {
		if (!gpio->descs[pin])
			continue;
		__assign_bit(pin, &gpio->sleeping, gpiod_cansleep(gpio->descs[pin]));
		gpio->pinned_inputs |= acia_signals[pin].line & ACIA_INPUTS;
	}

	acia_grid_init(&gpio->grid, &chan->chip->rx, ACIA_GRID_LATENCY);
	gpio->grid.probe_bit_ns = ACIA_PROBE_BIT_NS;
	chan->grid = &gpio->grid;
	chan->data_looped = !gpio->descs[ACIA_PIN_TX] && !gpio->descs[ACIA_PIN_RX];
	chan->chip->max_rate = ACIA_PIN_MAX_RATE;
	chan->chip->redecode = true;
	acia_chip_update(chan->chip);

	gpio->inputs = ACIA_ASSUMED_ACTIVE & ~gpio->pinned_inputs;
	acia_channel_set_inputs(chan, gpio->inputs, ACIA_INPUTS);
}

/*
 * Put @port on the pins in @names, or in its device-tree node if that is NULL.
 * With no pins there it is left without a wire. If the port has a wire after a
 * failure, destroying the port will undo it.
 */
int acia_gpio_attach(struct acia_port *port, const struct acia_pin_names *names, char *error)
{
	struct acia_gpio *gpio = kzalloc(sizeof(*gpio), GFP_KERNEL);
	int ret;

	if (!gpio)
		return -ENOMEM;

	ret = acia_pins_get(port->uport.dev, names, gpio->descs, error);
	if (ret <= 0) {
		kfree(gpio);
		return ret;
	}

	acia_gpio_init(gpio, port);
	acia_pacer_add(gpio);
	port->wire = &gpio->wire;

	ret = acia_gpio_request_irqs(gpio, names, error);
	if (!ret)
		acia_gpio_sync(port);
	return ret;
}
