/* SPDX-License-Identifier: GPL-2.0-only */
/* A port joined to one TCP connection: data both ways, DCD out and DTR in. */
#ifndef ACIA_RELAY_BRIDGE_H
#define ACIA_RELAY_BRIDGE_H

#include "lib/tty.h"

struct bridge {
	struct tty tty;
	int listener;		/* or -1, when we play the emulator */
	bool raw;		/* no ip232: DTR is on while there is a connection */
	bool ring;		/* RI is sent too */
	bool ignore_dcd;	/* it is reported as on */
};

/*
 * Relays until the peer has gone and its data has left the port, or a stop signal
 * comes; then drops DTR and closes @socket. Returns 0, or the errno that broke
 * the connection. Dies if the port hangs up.
 */
int bridge_relay(struct bridge *bridge, int socket);

#endif
