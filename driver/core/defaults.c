// SPDX-License-Identifier: GPL-2.0-only
/* The ports that exist when nothing else describes any: a loopback and a null modem. */
#include <linux/module.h>

#include "core/defaults.h"
#include "core/device.h"
#include "core/ports.h"

static bool default_ports = true;
module_param(default_ports, bool, 0444);
MODULE_PARM_DESC(default_ports,
		 "Without device-tree nodes, make a loopback port and a null-modem pair (default: Y)");

/* Covers the table below. */
static DEFINE_MUTEX(acia_defaults_lock);
static struct acia_device acia_defaults[3];

int acia_defaults_remove(int line)
{
	int i, ret = -EPERM;

	mutex_lock(&acia_defaults_lock);
	for (i = 0; i < ARRAY_SIZE(acia_defaults); i++) {
		if (acia_defaults[i].pdev && READ_ONCE(acia_defaults[i].line) == line) {
			acia_device_unregister(&acia_defaults[i]);
			ret = 0;
		}
	}
	mutex_unlock(&acia_defaults_lock);

	return ret;
}

void acia_defaults_destroy(void)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(acia_defaults); i++)
		acia_device_unregister(&acia_defaults[i]);
}

int __init acia_defaults_create(void)
{
	int i, ret;

	if (!default_ports || acia_count_nodes())
		return 0;

	for (i = 0; i < ARRAY_SIZE(acia_defaults); i++) {
		acia_defaults[i].config.board = acia_boards;
		ret = acia_device_register(&acia_defaults[i]);
		if (ret)
			return ret;
	}
	return acia_connect(ACIA_CABLE_NULL_MODEM, acia_defaults[1].line, acia_defaults[2].line);
}
