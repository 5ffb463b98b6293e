/* SPDX-License-Identifier: GPL-2.0-only */
/* /sys/kernel/config/ttyacia */
#ifndef ACIA_CONFIGFS_H
#define ACIA_CONFIGFS_H

int acia_configfs_init(void);
void acia_configfs_exit(void);

#endif
