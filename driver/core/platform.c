// SPDX-License-Identifier: GPL-2.0-only
/* The platform driver: from a description to a port. */
#include <linux/module.h>
#include <linux/of.h>
#include <linux/pm.h>
#include <linux/property.h>

#include "core/platform.h"
#include "tty/tty.h"
#include "wire/cable/cable.h"
#include "wire/pins/pins.h"

static const struct of_device_id acia_of_match[] = {
	{ .compatible = "ttyacia,port" },
	{ }
};
MODULE_DEVICE_TABLE(of, acia_of_match);

/* How many ports the device tree asks for. */
unsigned int acia_platform_nodes(void)
{
	struct device_node *node;
	unsigned int count = 0;

	for_each_compatible_node(node, NULL, acia_of_match->compatible)
		count += of_device_is_available(node);
	return count;
}

static int acia_start(struct platform_device *pdev, struct acia_port *port,
		      const struct acia_pin_names *names, char *error)
{
	int ret;

	ret = acia_gpio_attach(port, names, error);
	if (!ret && !port->wire)
		ret = acia_cable_attach(port);
	if (!ret)
		ret = acia_port_publish(port);
	if (ret) {
		acia_port_destroy(port);
		return ret;
	}

	platform_set_drvdata(pdev, port);
	return port->uport.line;
}

static int acia_probe_node(struct platform_device *pdev)
{
	const char *name = acia_boards->name, *flow = acia_flow_lines[0];
	u32 first = 0, last = ACIA_MAX_PORTS - 1;
	char error[ACIA_ERROR_TEXT] = "cannot make the port";
	struct device *dev = &pdev->dev;
	const struct acia_board *board;
	struct acia_port *port;
	int flow_index, ret;

	device_property_read_string(dev, "ttyacia,board", &name);
	board = acia_board_find(name);
	if (!board)
		return dev_err_probe(dev, -EINVAL, "no board is called %s\n", name);

	device_property_read_string(dev, "ttyacia,flow-lines", &flow);
	flow_index = sysfs_match_string(acia_flow_lines, flow);
	if (flow_index < 0)
		return dev_err_probe(dev, -EINVAL, "flow lines %s are not rts-cts or dtr-dsr\n",
				     flow);

	if (!device_property_read_u32(dev, "ttyacia,number", &first))
		last = first;
	port = acia_port_alloc(dev, board, first, last);
	if (IS_ERR(port))
		return dev_err_probe(dev, PTR_ERR(port), "no free port number from %u to %u\n",
				     first, last);

	port->chan.options.strict = device_property_read_bool(dev, "ttyacia,strict");
	port->chan.options.dtr_dsr_flow = flow_index;

	ret = acia_start(pdev, port, NULL, error);
	return ret < 0 ? dev_err_probe(dev, ret, "%s\n", error) : 0;
}

static int acia_probe_recipe(struct platform_device *pdev, struct acia_recipe *recipe)
{
	/* A node whose GPIO chip has yet to turn up keeps its place. */
	struct acia_port *port = acia_port_alloc(&pdev->dev, recipe->board,
						 acia_platform_nodes(), ACIA_MAX_PORTS - 1);

	if (IS_ERR(port))
		return PTR_ERR(port);

	port->chan.options.strict = recipe->strict;
	return acia_start(pdev, port, &recipe->pins, recipe->error);
}

static struct acia_recipe *acia_recipe_of(struct platform_device *pdev)
{
	struct acia_recipe **recipe = dev_get_platdata(&pdev->dev);

	return recipe ? *recipe : NULL;
}

static int acia_probe(struct platform_device *pdev)
{
	struct acia_recipe *recipe = acia_recipe_of(pdev);
	int line;

	if (!recipe)
		return dev_of_node(&pdev->dev) ? acia_probe_node(pdev) : -ENODEV;

	/* The maker gets the reason. To the driver core it is just "no". */
	line = acia_probe_recipe(pdev, recipe);
	WRITE_ONCE(recipe->line, line);
	return line < 0 ? -ENODEV : 0;
}

static ACIA_REMOVE_RESULT acia_remove(struct platform_device *pdev)
{
	struct acia_recipe *recipe = acia_recipe_of(pdev);
	struct acia_port *port = platform_get_drvdata(pdev);

	if (recipe)
		WRITE_ONCE(recipe->line, -ENODEV);
	acia_port_withdraw(port);
	acia_port_destroy(port);
	return ACIA_REMOVED;
}

static int acia_prepare(struct device *dev)
{
	acia_tty_pause(dev_get_drvdata(dev));
	return 0;
}

static void acia_complete(struct device *dev)
{
	acia_tty_unpause(dev_get_drvdata(dev));
}

static int acia_suspend(struct device *dev)
{
	return acia_tty_suspend(dev_get_drvdata(dev));
}

static int acia_resume(struct device *dev)
{
	return acia_tty_resume(dev_get_drvdata(dev));
}

static const struct dev_pm_ops acia_pm_ops = {
	.prepare = acia_prepare,
	.complete = acia_complete,
	SYSTEM_SLEEP_PM_OPS(acia_suspend, acia_resume)
};

static struct platform_driver acia_platform_driver = {
	.probe = acia_probe,
	.remove = acia_remove,
	.driver = {
		.name = ACIA_NAME,
		.of_match_table = acia_of_match,
		.pm = pm_sleep_ptr(&acia_pm_ops),
		.probe_type = PROBE_FORCE_SYNCHRONOUS,
	},
};

/* Make the port, or say in recipe->error why not. */
int acia_recipe_make(struct acia_recipe *recipe)
{
	struct platform_device *pdev;
	int ret;

	recipe->error[0] = '\0';
	recipe->line = -ENOMEM;
	pdev = platform_device_register_data(NULL, ACIA_NAME, PLATFORM_DEVID_AUTO,
					     &recipe, sizeof(struct acia_recipe *));
	ret = IS_ERR(pdev) ? PTR_ERR(pdev) : READ_ONCE(recipe->line);
	if (ret >= 0) {
		recipe->pdev = pdev;
		return 0;
	}

	if (!IS_ERR(pdev))
		platform_device_unregister(pdev);
	if (ret == -ENOSPC)
		snprintf(recipe->error, sizeof(recipe->error),
			 "there are already %d ports, which is the limit", ACIA_MAX_PORTS);
	else if (!recipe->error[0])
		snprintf(recipe->error, sizeof(recipe->error), "cannot make the port: %s",
			 ret == -ENOMEM ? "out of memory" : "see the kernel log");
	return ret;
}

void acia_recipe_unmake(struct acia_recipe *recipe)
{
	if (recipe->pdev)
		platform_device_unregister(recipe->pdev);
	recipe->pdev = NULL;
}

int acia_platform_init(void)
{
	acia_pacer_init();
	return platform_driver_register(&acia_platform_driver);
}

void acia_platform_exit(void)
{
	platform_driver_unregister(&acia_platform_driver);
	acia_pacer_exit();
}
