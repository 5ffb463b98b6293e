/* SPDX-License-Identifier: GPL-2.0-only */
/* Picks the escape sequences of ECMA-48 out of a stream of characters. */
#ifndef ACIA_CHARSET_ESCAPE_H
#define ACIA_CHARSET_ESCAPE_H

#include "charset/charset.h"

#define ESCAPE_MAX	96
#define ESCAPE_PARAMS	16

enum escape_part {
	ESCAPE_TEXT,		/* the character is no part of a sequence */
	ESCAPE_PENDING,		/* it is part of an unfinished or a broken one */
	ESCAPE_COMPLETE,	/* it ends one, which the parser now describes */
	ESCAPE_STRING,		/* it is within a string, such as a window's title */
};

/**
 * struct escape - all zeros at first
 * @state: where in the grammar
 * @text: the sequence, from its ESC on
 * @len: its length, or ESCAPE_MAX if it is too long
 * @is_csi: it starts with ESC [
 * @prefix: the ? or the like before the parameters, or 0
 * @intermediate: the character before the last, such as the ( of ESC ( B, or 0
 * @final: the last character
 * @params: those that are left out are 0
 * @param_count: at least 1 if @is_csi
 */
struct escape {
	enum { IN_TEXT, IN_ESCAPE, IN_CSI, IN_STRING } state;
	char text[ESCAPE_MAX + 1];
	size_t len;
	bool is_csi;
	char prefix, intermediate, final;
	unsigned int params[ESCAPE_PARAMS];
	size_t param_count;
};

enum escape_part escape_feed(struct escape *escape, wchar_t ch);

#endif
