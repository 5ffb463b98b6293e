/* SPDX-License-Identifier: GPL-2.0-only */
/* serial_core takes one attribute group, which sysfs.c and options.c share. */
#ifndef ACIA_SYSFS_H
#define ACIA_SYSFS_H

#include <linux/device.h>
#include <linux/tty.h>

#include "port/port.h"

/* A writable file that stands for part of struct acia_options. */
struct acia_option {
	struct device_attribute attr;
	int (*show)(const struct acia_chip_type *chip, const struct acia_options *options,
		    char *buf);
	int (*parse)(const struct acia_chip_type *chip, struct acia_options *options, char *text);
};

extern struct acia_option acia_option_strict;
extern struct acia_option acia_option_drop_echo;
extern struct acia_option acia_option_keep_lines;
extern struct acia_option acia_option_variant;
extern struct acia_option acia_option_flow_lines;
extern struct acia_option acia_option_cstopb;
extern struct acia_option acia_option_exact_rate;
extern struct acia_option acia_option_char_delay_us;
extern struct acia_option acia_option_line_delay_us;

extern struct attribute_group acia_sysfs_group;
extern const char *const acia_flow_lines[2];

int acia_parse_switch(const char *text, bool *on);

static inline struct acia_port *acia_port_of(struct device *tty_dev)
{
	struct tty_port *tport = dev_get_drvdata(tty_dev);

	return to_acia_port(container_of(tport, struct uart_state, port)->uart_port);
}

#endif
