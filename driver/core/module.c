// SPDX-License-Identifier: GPL-2.0-only
/* ttyACIA: serial ports made of vintage UARTs. Loading and unloading. */
#include <linux/module.h>

#include "core/configfs.h"
#include "core/defaults.h"
#include "core/device.h"
#include "core/regdev.h"
#include "tty/tty.h"

static int __init acia_init(void)
{
	int ret;

	ret = acia_port_init();
	if (ret)
		return ret;
	ret = acia_tty_init();
	if (ret)
		goto err_port;
	ret = acia_regdev_init();
	if (ret)
		goto err_tty;
	ret = acia_platform_init();
	if (ret)
		goto err_regdev;
	ret = acia_defaults_create();
	if (ret)
		goto err_defaults;
	ret = acia_configfs_init();
	if (ret)
		goto err_defaults;
	return 0;

err_defaults:
	acia_defaults_destroy();
	acia_platform_exit();
err_regdev:
	acia_regdev_exit();
err_tty:
	acia_tty_exit();
err_port:
	acia_port_exit();
	return ret;
}
module_init(acia_init);

static void __exit acia_exit(void)
{
	acia_configfs_exit();
	acia_defaults_destroy();
	acia_platform_exit();
	acia_regdev_exit();
	acia_tty_exit();
	acia_port_exit();
}
module_exit(acia_exit);

MODULE_DESCRIPTION("Serial ports made of vintage UARTs, on virtual cables, GPIO pins or real UARTs");
MODULE_LICENSE("GPL");
