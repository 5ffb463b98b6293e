/* SPDX-License-Identifier: GPL-2.0-only */
/* The names in braces that Commodore listings have for keys: {clr}, {3 down}, {cbm-a}. */
#ifndef ACIA_CHARSET_PETCAT_H
#define ACIA_CHARSET_PETCAT_H

#include <stddef.h>
#include <stdint.h>

#define PETCAT_NAME_MAX		24
#define PETCAT_REPEAT_MAX	255

/* @text is what stands between the braces. Returns how often *@code is meant, or 0. */
size_t petcat_parse(const char *text, uint8_t *code);

#endif
