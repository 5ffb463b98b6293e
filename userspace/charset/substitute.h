/* SPDX-License-Identifier: GPL-2.0-only */
/* The nearest that a set has to a character that it lacks. */
#ifndef ACIA_CHARSET_SUBSTITUTE_H
#define ACIA_CHARSET_SUBSTITUTE_H

#include "charset/charset.h"

#define SUBSTITUTE_MAX	32	/* characters for one, and a NUL */
#define TAB_COLUMNS	8

bool charset_has(const struct charset *set, wchar_t ch);

/*
 * Finds ASCII text, all of it in @set, to stand for @ch; a tab's spaces depend on
 * @column, from 0. It is empty for what leaves no mark, such as a lone accent.
 * Returns false if nothing is near.
 */
bool charset_substitute(const struct charset *set, wchar_t ch, unsigned int column,
			char out[SUBSTITUTE_MAX]);

#endif
