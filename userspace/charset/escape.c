// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <string.h>

#include "charset/escape.h"

/* After ESC these open a string: DCS, SOS, OSC, PM, APC, and screen's and tmux's title. */
#define STRING_OPENERS	"PX]^_k"
#define PARAM_MAX	9999

static bool is_intermediate(char ch)
{
	return ch >= ' ' && ch < '0';
}

static const char *parse_params(struct escape *escape, const char *next)
{
	bool in_subparam = false;

	if (strchr("<=>?", *next))
		escape->prefix = *next++;
	for (escape->param_count = 1; isdigit(*next) || *next == ';' || *next == ':'; next++) {
		unsigned int *param = &escape->params[escape->param_count - 1];

		if (*next == ';' && escape->param_count++ == ESCAPE_PARAMS)
			return NULL;
		if (!isdigit(*next))
			in_subparam = *next == ':';
		else if (!in_subparam)
			*param = *param > PARAM_MAX / 10 ? PARAM_MAX : *param * 10 + *next - '0';
	}
	return next;
}

static bool parse(struct escape *escape)
{
	const char *next = escape->text + 1;

	if (escape->len == ESCAPE_MAX)
		return false;
	if (escape->is_csi)
		next = parse_params(escape, next + 1);
	if (!next)
		return false;
	if (is_intermediate(*next))
		escape->intermediate = *next++;
	escape->final = *next;
	return !next[1];
}

enum escape_part escape_feed(struct escape *escape, wchar_t ch)
{
	if (ch == ASCII_ESC) {
		*escape = (struct escape){ .state = IN_ESCAPE, .text = "\033", .len = 1 };
		return ESCAPE_PENDING;
	}
	if (escape->state == IN_TEXT)
		return ESCAPE_TEXT;
	if (ch == ASCII_CAN || ch == ASCII_SUB) {
		escape->state = IN_TEXT;
		return ESCAPE_PENDING;
	}
	if (escape->state == IN_STRING) {
		/* A line's end closes it too, or noise could swallow the rest of a session. */
		if (ch == '\a' || ch == '\r' || ch == '\n')
			escape->state = IN_TEXT;
		return ch == '\r' || ch == '\n' ? ESCAPE_TEXT : ESCAPE_STRING;
	}

	/* Control codes act even in the middle of a sequence. */
	if (ch > ASCII_DEL)
		escape->state = IN_TEXT;
	if (ch < ' ' || ch >= ASCII_DEL)
		return ESCAPE_TEXT;

	if (escape->len < ESCAPE_MAX)
		escape->text[escape->len++] = ch;
	if (escape->len == 2 && ch == '[') {
		escape->state = IN_CSI;
		escape->is_csi = true;
		return ESCAPE_PENDING;
	}
	if (ch < (escape->is_csi ? '@' : '0'))
		return ESCAPE_PENDING;
	escape->state = escape->len == 2 && strchr(STRING_OPENERS, ch) ? IN_STRING : IN_TEXT;
	return parse(escape) ? ESCAPE_COMPLETE : ESCAPE_PENDING;
}
