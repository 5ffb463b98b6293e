// SPDX-License-Identifier: GPL-2.0-only
/* ttyACIA: serial ports made of vintage UARTs. Loading, and the default ports. */
#include <linux/module.h>

#include "core/platform.h"
#include "tty/tty.h"

static bool default_ports = true;
module_param(default_ports, bool, 0444);
MODULE_PARM_DESC(default_ports,
		 "Without device-tree nodes, make a loopback port and a null-modem pair (default: Y)");

/* Covers the table below. */
static DEFINE_MUTEX(acia_defaults_lock);
static struct acia_recipe acia_defaults[3];

int acia_remove_default_port(int line)
{
	int i, ret = -EPERM;

	mutex_lock(&acia_defaults_lock);
	for (i = 0; i < ARRAY_SIZE(acia_defaults); i++) {
		if (acia_defaults[i].pdev && READ_ONCE(acia_defaults[i].line) == line) {
			acia_recipe_unmake(&acia_defaults[i]);
			ret = 0;
		}
	}
	mutex_unlock(&acia_defaults_lock);

	return ret;
}

static void acia_unmake_defaults(void)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(acia_defaults); i++)
		acia_recipe_unmake(&acia_defaults[i]);
}

static int __init acia_make_defaults(void)
{
	int i, ret;

	if (!default_ports || acia_platform_nodes())
		return 0;

	for (i = 0; i < ARRAY_SIZE(acia_defaults); i++) {
		acia_defaults[i].board = acia_boards;
		ret = acia_recipe_make(&acia_defaults[i]);
		if (ret)
			return ret;
	}
	return acia_connect(ACIA_CABLE_NULL_MODEM, acia_defaults[1].line, acia_defaults[2].line);
}

static int __init acia_init(void)
{
	int ret;

	acia_wq = alloc_workqueue(ACIA_NAME, WQ_UNBOUND | WQ_HIGHPRI, 0);
	if (!acia_wq)
		return -ENOMEM;
	ret = acia_tty_init();
	if (ret)
		goto err_wq;
	ret = acia_regdev_init();
	if (ret)
		goto err_tty;
	ret = acia_platform_init();
	if (ret)
		goto err_regdev;
	ret = acia_make_defaults() ?: acia_configfs_init();
	if (ret)
		goto err_ports;
	return 0;

err_ports:
	acia_unmake_defaults();
	acia_platform_exit();
err_regdev:
	acia_regdev_exit();
err_tty:
	acia_tty_exit();
err_wq:
	destroy_workqueue(acia_wq);
	return ret;
}
module_init(acia_init);

static void __exit acia_exit(void)
{
	acia_configfs_exit();
	acia_unmake_defaults();
	acia_platform_exit();
	acia_regdev_exit();
	acia_tty_exit();
	destroy_workqueue(acia_wq);
}
module_exit(acia_exit);

MODULE_DESCRIPTION("Serial ports made of vintage UARTs, on virtual cables or GPIO pins");
MODULE_LICENSE("GPL");
