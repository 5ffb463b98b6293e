// SPDX-License-Identifier: GPL-2.0-only
/* Which host drives which chip. */
#include "host/host.h"

static const struct acia_host_type *const acia_hosts[] = {
	&acia_host_6551,
	&acia_host_dart,
	&acia_host_6850,
	&acia_host_9902,
};

void acia_host_init(struct acia_host *host, const struct acia_board *board, struct acia_chip *chip)
{
	unsigned int i;

	*host = (struct acia_host){ .board = board, .chip = chip };
	for (i = 0; i < ARRAY_SIZE(acia_hosts); i++)
		if (!strcmp(acia_hosts[i]->chip, board->chip->name))
			host->type = acia_hosts[i];
}
