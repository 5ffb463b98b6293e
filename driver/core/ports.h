/* SPDX-License-Identifier: GPL-2.0-only */
/* The list of ports that users can reach. */
#ifndef ACIA_PORTS_H
#define ACIA_PORTS_H

#include "port/port.h"

/* Covers the list, and every change of cable. */
extern struct mutex acia_ports_lock;

void acia_ports_add(struct acia_port *port);
void acia_ports_remove(struct acia_port *port);
struct acia_port *acia_port_at(unsigned int line);
int acia_port_number(const char *name);
int acia_connect(const struct acia_cable *cable, int near, int far);

#endif
