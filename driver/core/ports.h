/* SPDX-License-Identifier: GPL-2.0-only */
/* The list of ports, and the life of each. */
#ifndef ACIA_PORTS_H
#define ACIA_PORTS_H

#include "port/port.h"

struct acia_port *acia_port_alloc(struct device *dev, const struct acia_board *board,
				  unsigned int first, unsigned int last);
int acia_port_publish(struct acia_port *port);
void acia_port_withdraw(struct acia_port *port);
void acia_port_destroy(struct acia_port *port);
void acia_port_put(struct acia_port *port);

extern struct mutex acia_ports_lock;
struct acia_port *acia_port_at(unsigned int line);
int acia_port_number(const char *name);
int acia_connect(const struct acia_cable *cable, int near, int far);

/* sysfs.c */
extern struct attribute_group acia_sysfs_group;

/* options.c */
extern const char *const acia_flow_lines[2];
int acia_parse_switch(const char *text, bool *on);

/* regdev.c */
int acia_regdev_add(struct acia_port *port);
void acia_regdev_remove(struct acia_port *port);
int acia_regdev_init(void);
void acia_regdev_exit(void);

#endif
