/* SPDX-License-Identifier: GPL-2.0-only */
/* Every port is a platform device: from the device tree, or made here. */
#ifndef ACIA_PLATFORM_H
#define ACIA_PLATFORM_H

#include "core/ports.h"
#include "wire/gpio/claim.h"

/* What the device tree would say, and what came of it. It outlives the device. */
struct acia_recipe {
	const struct acia_board *board;
	bool strict;
	struct acia_pin_names pins;

	struct platform_device *pdev;	/* or NULL */
	int line;			/* its number while bound, else an errno */
	char error[ACIA_ERROR_TEXT];
};

int acia_recipe_make(struct acia_recipe *recipe);
void acia_recipe_unmake(struct acia_recipe *recipe);

unsigned int acia_platform_nodes(void);
int acia_platform_init(void);
void acia_platform_exit(void);

/* module.c */
int acia_remove_default_port(int line);

/* configfs.c */
int acia_configfs_init(void);
void acia_configfs_exit(void);

#endif
