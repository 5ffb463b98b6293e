// SPDX-License-Identifier: GPL-2.0-only
/*
 * The pins as gpiolib sees them: a chip that never sleeps, with lines named as on
 * a Raspberry Pi, and an expander that sleeps as if it sat on an I2C bus.
 */
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/platform_device.h>

#include "testchip.h"

#define DRIVER_NAME	"testchip"

static bool header_names;
module_param(header_names, bool, 0444);
MODULE_PARM_DESC(header_names, "Be an early Pi 5's pinctrl-rp1, whose line 17 is called PIN11");

/* Where each GPIO is on the 40-pin header. */
static const u8 header_pins[] = {
	27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33,
	8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13,
};

struct model {
	const char *label;
	const char *line_prefix;
	unsigned int first_pin;
	unsigned int lines;
	unsigned int irq_lines;	/* the lines after these have no interrupt */
	bool sleeps;
};

static const struct model models[] = {
	{ "testchip", "GPIO", 0, NATIVE_PINS, 28, false },
	{ "testchip-expander", "EXP", NATIVE_PINS, EXPANDER_PINS, 8, true },
};

static const struct of_device_id chip_of_match[] = {
	{ .compatible = "ttyacia,test-gpio", .data = &models[0] },
	{ .compatible = "ttyacia,test-expander", .data = &models[1] },
	{}
};

static struct platform_device *devices[ARRAY_SIZE(models)];

struct chip {
	struct gpio_chip gc;
	const struct model *model;
	const char *names[NATIVE_PINS];
};

static const struct model *to_model(struct gpio_chip *gc)
{
	return container_of(gc, struct chip, gc)->model;
}

static struct pin *to_pin(struct gpio_chip *gc, unsigned int offset)
{
	return &pins[to_model(gc)->first_pin + offset];
}

static struct pin *reach_pin(struct gpio_chip *gc, unsigned int offset)
{
	if (gc->can_sleep)
		fsleep(BUS_DELAY_US);
	return to_pin(gc, offset);
}

static int chip_request(struct gpio_chip *gc, unsigned int offset)
{
	/* As a strict pin multiplexer answers. */
	if (to_pin(gc, offset)->held)
		return -EINVAL;
	to_pin(gc, offset)->requested = true;
	return 0;
}

static void chip_free(struct gpio_chip *gc, unsigned int offset)
{
	to_pin(gc, offset)->requested = false;
}

static int chip_get_direction(struct gpio_chip *gc, unsigned int offset)
{
	return to_pin(gc, offset)->output ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int chip_direction_input(struct gpio_chip *gc, unsigned int offset)
{
	pin_direct(reach_pin(gc, offset), false, false);
	return 0;
}

static int chip_direction_output(struct gpio_chip *gc, unsigned int offset, int level)
{
	pin_direct(reach_pin(gc, offset), true, level);
	return 0;
}

static int chip_get(struct gpio_chip *gc, unsigned int offset)
{
	return pin_read(reach_pin(gc, offset));
}

#ifdef HAVE_GPIO_SET_RESULT
static int chip_set(struct gpio_chip *gc, unsigned int offset, int level)
{
	pin_set(reach_pin(gc, offset), level);
	return 0;
}
#else
static void chip_set(struct gpio_chip *gc, unsigned int offset, int level)
{
	pin_set(reach_pin(gc, offset), level);
}
#endif

static int chip_set_config(struct gpio_chip *gc, unsigned int offset, unsigned long config)
{
	enum pin_config_param param = pinconf_to_config_param(config);

	if (param != PIN_CONFIG_BIAS_PULL_UP && param != PIN_CONFIG_BIAS_PULL_DOWN &&
	    param != PIN_CONFIG_BIAS_DISABLE)
		return -ENOTSUPP;	/* the only refusal that gpiolib forgives */
	reach_pin(gc, offset)->pull_up = param == PIN_CONFIG_BIAS_PULL_UP;
	return 0;
}

static struct pin *irq_to_pin(struct irq_data *data)
{
	return to_pin(irq_data_get_irq_chip_data(data), irqd_to_hwirq(data));
}

static void chip_irq_ack(struct irq_data *data)
{
	/* The latch was cleared as the interrupt was raised. */
}

static void chip_irq_mask(struct irq_data *data)
{
	pin_irq_unmask(irq_to_pin(data), false);
	gpiochip_disable_irq(irq_data_get_irq_chip_data(data), irqd_to_hwirq(data));
}

static void chip_irq_unmask(struct irq_data *data)
{
	gpiochip_enable_irq(irq_data_get_irq_chip_data(data), irqd_to_hwirq(data));
	pin_irq_unmask(irq_to_pin(data), true);
}

static unsigned int chip_irq_startup(struct irq_data *data)
{
	pin_irq_latch(irq_to_pin(data), false);
	chip_irq_unmask(data);
	return 0;
}

static int chip_irq_retrigger(struct irq_data *data)
{
	pin_irq_latch(irq_to_pin(data), true);
	return 1;
}

static int chip_irq_set_type(struct irq_data *data, unsigned int type)
{
	if (type & ~IRQ_TYPE_EDGE_BOTH)
		return -EINVAL;
	pin_irq_trigger(irq_to_pin(data), type);
	return 0;
}

/* Only /proc/irq shows it: the interrupt stays with the timer that raises it. */
static int chip_irq_set_affinity(struct irq_data *data, const struct cpumask *cpus, bool force)
{
	irq_data_update_effective_affinity(data, cpus);
	return IRQ_SET_MASK_OK;
}

/* Like a real expander's, this makes disable_irq() and enable_irq() sleep. */
static void chip_irq_bus_sync_unlock(struct irq_data *data)
{
	reach_pin(irq_data_get_irq_chip_data(data), irqd_to_hwirq(data));
}

static const struct irq_chip chip_irq_chip = {
	.name = DRIVER_NAME,
	.irq_startup = chip_irq_startup,
	.irq_ack = chip_irq_ack,
	.irq_mask = chip_irq_mask,
	.irq_unmask = chip_irq_unmask,
	.irq_retrigger = chip_irq_retrigger,
	.irq_set_type = chip_irq_set_type,
	.irq_set_affinity = chip_irq_set_affinity,
	.irq_bus_sync_unlock = chip_irq_bus_sync_unlock,
	.flags = IRQCHIP_IMMUTABLE | IRQCHIP_SKIP_SET_WAKE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static void chip_irq_valid_mask(struct gpio_chip *gc, unsigned long *valid, unsigned int lines)
{
	unsigned int irq_lines = to_model(gc)->irq_lines;

	bitmap_clear(valid, irq_lines, lines - irq_lines);
}

static void chip_detach(void *data)
{
	struct gpio_chip *gc = data;
	unsigned int i;

	for (i = 0; i < gc->ngpio; i++)
		pin_irq_detach(to_pin(gc, i));
}

static bool is_early_pi5(const struct model *model)
{
	return header_names && !model->sleeps;
}

static const char *line_name(struct device *dev, const struct model *model, unsigned int line)
{
	if (is_early_pi5(model) && line < ARRAY_SIZE(header_pins))
		return devm_kasprintf(dev, GFP_KERNEL, "PIN%u", header_pins[line]);
	return devm_kasprintf(dev, GFP_KERNEL, "%s%u", model->line_prefix, line);
}

static void chip_describe(struct chip *chip, struct device *dev)
{
	struct gpio_chip *gc = &chip->gc;

	gc->label = is_early_pi5(chip->model) ? "pinctrl-rp1" : chip->model->label;
	gc->parent = dev;
	gc->owner = THIS_MODULE;
	gc->base = -1;
	gc->ngpio = chip->model->lines;
	gc->names = chip->names;
	gc->can_sleep = chip->model->sleeps;
	gc->request = chip_request;
	gc->free = chip_free;
	gc->get_direction = chip_get_direction;
	gc->direction_input = chip_direction_input;
	gc->direction_output = chip_direction_output;
	gc->get = chip_get;
	gc->set = chip_set;
	gc->set_config = chip_set_config;

	gpio_irq_chip_set_chip(&gc->irq, &chip_irq_chip);
	gc->irq.handler = handle_edge_irq;
	gc->irq.default_type = IRQ_TYPE_NONE;
	gc->irq.threaded = gc->can_sleep;
	gc->irq.init_valid_mask = chip_irq_valid_mask;
}

static int chip_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct chip *chip;
	unsigned int i;
	int err;

	chip = devm_kzalloc(dev, sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return -ENOMEM;
	chip->model = dev->of_node ? device_get_match_data(dev) : &models[pdev->id];
	for (i = 0; i < chip->model->lines; i++) {
		chip->names[i] = line_name(dev, chip->model, i);
		if (!chip->names[i])
			return -ENOMEM;
	}
	chip_describe(chip, dev);

	err = devm_gpiochip_add_data(dev, &chip->gc, chip);
	if (err)
		return err;
	for (i = 0; i < chip->model->irq_lines; i++)
		pin_irq_attach(to_pin(&chip->gc, i), chip->gc.irq.domain);
	return devm_add_action_or_reset(dev, chip_detach, &chip->gc);
}

static struct platform_driver chip_driver = {
	.probe = chip_probe,
	.driver = {
		.name = DRIVER_NAME,
		.of_match_table = chip_of_match,
	},
};

static bool in_device_tree(unsigned int model)
{
	struct device_node *node;

	node = of_find_compatible_node(NULL, NULL, chip_of_match[model].compatible);
	of_node_put(node);
	return node;
}

void chips_exit(void)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(devices); i++)
		platform_device_unregister(devices[i]);
	platform_driver_unregister(&chip_driver);
}

int chips_init(void)
{
	unsigned int i;
	int err;

	err = platform_driver_register(&chip_driver);
	if (err)
		return err;
	for (i = 0; i < ARRAY_SIZE(devices); i++) {
		if (in_device_tree(i))
			continue;
		devices[i] = platform_device_register_simple(DRIVER_NAME, i, NULL, 0);
		if (IS_ERR(devices[i])) {
			chips_exit();
			return PTR_ERR(devices[i]);
		}
	}
	return 0;
}
