// SPDX-License-Identifier: GPL-2.0-only
/* The devices that a port's wire is made of. */
#include <linux/device.h>

#include "port/port.h"

/* Neither gpiolib nor the tty layer waits for its users, so have @dev unbound first. */
int acia_depend_on(struct device *dev, struct device *supplier)
{
	int ret = 0;

	/* It is too late for a link once the supplier has begun to go. */
	device_lock(supplier);
	if (!device_is_registered(supplier) || supplier->links.status == DL_DEV_UNBINDING)
		ret = -ENODEV;
	else if (supplier->driver && !device_link_add(dev, supplier, DL_FLAG_AUTOREMOVE_CONSUMER))
		ret = -ENOMEM;
	device_unlock(supplier);

	return ret;
}
