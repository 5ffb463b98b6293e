/* SPDX-License-Identifier: GPL-2.0-only */
/* The ports that exist when nothing else describes any. */
#ifndef ACIA_DEFAULTS_H
#define ACIA_DEFAULTS_H

int acia_defaults_create(void);
int acia_defaults_remove(int line);
void acia_defaults_destroy(void);

#endif
