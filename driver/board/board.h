/* SPDX-License-Identifier: GPL-2.0-only */
/* Boards and cables: what is soldered to what. Each is a table row. */
#ifndef ACIA_BOARD_H
#define ACIA_BOARD_H

#include "chip/chip.h"

/* A rate that the machine's own software sets in its own way. */
struct acia_preset {
	u32 rate;		/* nominal, in baud; 0 ends the list */
	u32 count;
};

/**
 * struct acia_board - a chip, its clocks and its connector
 * @name: for users
 * @chip: the chip
 * @crystal: in hertz; it feeds every clock input at power-on
 * @switches: if a generator comes between @crystal and the chip, its divisors,
 *	beginning with the one set at power-on; ends with 0
 * @presets: counts to use in place of the nearest
 * @pull_ups: connector inputs that are active when nothing drives them
 * @programmable: the transmit and receive clocks can be set to anything
 * @no_rx_clock: the receive clock input is not connected
 * @swap_dcd_dsr: the connector's DCD goes to the chip's DSR, and the reverse
 */
struct acia_board {
	const char *name;
	const struct acia_chip_type *chip;
	u32 crystal;
	const u16 *switches;
	const struct acia_preset *presets;
	u16 pull_ups;
	bool programmable;
	bool no_rx_clock;
	bool swap_dcd_dsr;
};

/* Ends with an empty row. The first is the default. */
extern const struct acia_board acia_boards[];

const struct acia_board *acia_board_find(const char *name);
void acia_board_power_on(const struct acia_board *board, struct acia_chip *chip);
u16 acia_board_route(const struct acia_board *board, u16 connector);

/* The inputs of one end that each output drives. */
struct acia_wiring {
	u16 own_rts, own_dtr;
	u16 other_rts, other_dtr, other_out1, other_out2;
};

enum acia_end { ACIA_NEAR, ACIA_FAR, ACIA_ENDS };

struct acia_cable {
	const char *name;
	u8 ends;		/* 1 is a plug, joining TX to RX; 0 joins nothing */
	struct acia_wiring wiring[ACIA_ENDS];
};

/* Ends with an empty row. */
extern const struct acia_cable acia_cables[];

#define ACIA_CABLE_NONE		(&acia_cables[0])
#define ACIA_CABLE_LOOPBACK	(&acia_cables[1])
#define ACIA_CABLE_NULL_MODEM	(&acia_cables[2])

const struct acia_cable *acia_cable_find(const char *name);
u16 acia_wiring_drives(const struct acia_wiring *wiring, u16 own, u16 other);

#endif
