/* SPDX-License-Identifier: GPL-2.0-only */
/* The wire that is a virtual cable. */
#ifndef ACIA_CABLE_H
#define ACIA_CABLE_H

#include "port/port.h"

int acia_cable_attach(struct acia_port *port);
int acia_cable_connect(const struct acia_cable *cable, struct acia_port *near,
		       struct acia_port *far);

#endif
