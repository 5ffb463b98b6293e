// SPDX-License-Identifier: GPL-2.0-only
#include "board/board.h"
#include "chip/dart.h"
#include "chip/mc6850.h"
#include "chip/r6551.h"
#include "chip/tms9902.h"

/* The CPC's own counts, where they are not the nearest or are over 1% off the rate. */
static const struct acia_preset cpc_presets[] = {
	{ 300, 416 }, { 7200, 17 }, { 19200, 7 }, { 0 }
};

/*
 * The 4702 bit-rate generator: 9600 baud, then 19200 down to 50. It divides its
 * 2.4576 MHz by 85 1/3 for 1800 baud, so these are of three times that crystal.
 */
static const u16 ccs7710_switches[] = {
	48, 24, 96, 192, 256, 384, 768, 1536, 2304, 3072, 3456, 4224, 6144, 9216, 0
};

const struct acia_board acia_boards[] = {
	{
		.name = "6551", .chip = &acia_chip_6551,
		.crystal = 1843200, .programmable = true,
	}, {
		.name = "superpet", .chip = &acia_chip_6551,
		.crystal = 1843200, .no_rx_clock = true,
	}, {
		.name = "swiftlink", .chip = &acia_chip_6551,
		.crystal = 3686400, .no_rx_clock = true,
		.swap_dcd_dsr = true, .pull_ups = ACIA_CTS | ACIA_DCD | ACIA_DSR,
	}, {
		.name = "turbo232", .chip = &acia_chip_turbo232,
		.crystal = 3686400, .no_rx_clock = true,
		.swap_dcd_dsr = true, .pull_ups = ACIA_CTS | ACIA_DCD | ACIA_DSR,
	}, {
		.name = "dart", .chip = &acia_chip_dart,
		.crystal = 1843200, .programmable = true,
	}, {
		.name = "cpc", .chip = &acia_chip_dart,
		.crystal = 2000000, .presets = cpc_presets,
	}, {
		.name = "6850", .chip = &acia_chip_6850,
		.crystal = 153600, .programmable = true,
	}, {
		.name = "ccs7710", .chip = &acia_chip_6850,
		.crystal = 7372800, .switches = ccs7710_switches,
	}, {
		.name = "9902", .chip = &acia_chip_9902,
		.crystal = 3000000, .programmable = true,
	}, {
		.name = "ti99", .chip = &acia_chip_9902,
		.crystal = 3000000,
	},
	{ }
};

const struct acia_board *acia_board_find(const char *name)
{
	const struct acia_board *board;

	for (board = acia_boards; board->name; board++)
		if (!strcmp(board->name, name))
			return board;
	return NULL;
}

/* @chip points to board->chip->size bytes. */
void acia_board_power_on(const struct acia_board *board, struct acia_chip *chip)
{
	u64 clock = (u64)board->crystal * ACIA_MILLI;

	acia_chip_init(chip, board->chip);
	acia_chip_set_clock(chip, ACIA_CLOCK_CRYSTAL, clock);
	if (board->switches)
		clock = div64_u64(clock, board->switches[0]);
	acia_chip_set_clock(chip, ACIA_CLOCK_TX, clock);
	acia_chip_set_clock(chip, ACIA_CLOCK_RX, board->no_rx_clock ? 0 : clock);
	acia_chip_update(chip);
}

/* The chip's inputs, given the connector's. */
u16 acia_board_route(const struct acia_board *board, u16 connector)
{
	u16 pair = connector & (ACIA_DCD | ACIA_DSR);

	if (board->swap_dcd_dsr && (pair == ACIA_DCD || pair == ACIA_DSR))
		return connector ^ (ACIA_DCD | ACIA_DSR);
	return connector;
}
