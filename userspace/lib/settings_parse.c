// SPDX-License-Identifier: GPL-2.0-only
/* A rate and a format, in the orders that people write them. */
#include <ctype.h>
#include <regex.h>
#include <string.h>

#include "lib/command.h"
#include "lib/settings.h"
#include "lib/units.h"

#define MAX_TEXT	80
#define SEPARATORS	" ,/:-"

/* Wider than what is valid, so that 9N1 can be told what is wrong with it. */
#define GAP		"[" SEPARATORS "]*"
#define WORDS		"none|odd|even|mark|space"
#define PARITY		"(" WORDS "|[noems])"
#define STOP		"[1-3]|[12][.,][0-9]+"
#define END		"( |$)"
#define GROUPS		5

/* Each order, and the groups that hold its fields. */
static const struct order {
	const char *pattern;
	int data, parity, stop;
} orders[] = {
	/* 8N1 */
	{ "^([4-9])" GAP "(" WORDS "|[a-jl-z])" GAP "([0-9][0-9.,]*[a-z]?|)" END, 1, 2, 3 },
	/* N,8,1 of DOS and BASIC, and n8 of the kernel's console= */
	{ "^" PARITY GAP "([5-9])" GAP "(" STOP "|)" END, 2, 1, 3 },
	/* 8,1,N */
	{ "^([5-8])" GAP "(" STOP ")" GAP PARITY END, 1, 3, 2 },
};

static bool match_order(const struct order *order, const char *text, regmatch_t groups[GROUPS])
{
	static regex_t compiled[ARRAY_SIZE(orders)];
	regex_t *regex = &compiled[order - orders];

	if (!regex->re_nsub && regcomp(regex, order->pattern, REG_EXTENDED | REG_ICASE))
		die("out of memory");
	return !regexec(regex, text, GROUPS, groups, 0);
}

static bool starts_with_format(const char *text)
{
	regmatch_t groups[GROUPS];

	for (size_t i = 0; i < ARRAY_SIZE(orders); i++)
		if (match_order(&orders[i], text, groups))
			return true;
	return false;
}

static bool parity_first(const struct order *order)
{
	return order->parity < order->data;
}

static const char *parse_format(struct settings *s, const struct order *order, const char *text,
				const regmatch_t groups[GROUPS])
{
	const char *stop = text + groups[order->stop].rm_so;
	const char *end = text + groups[order->stop].rm_eo;
	uint64_t bits = 1000;

	s->data_bits = text[groups[order->data].rm_so] - '0';
	s->parity = toupper((unsigned char)text[groups[order->parity].rm_so]);
	if (s->data_bits < 5 || s->data_bits > 8)
		return "the data bits must be 5, 6, 7 or 8";
	if (!strchr("NOEMS", s->parity))
		return "the parity must be N, O, E, M or S";
	if (stop < end)
		scan_thousandths(&stop, &bits);
	else if (!parity_first(order))
		bits = 0;
	if (stop != end || (bits != 1000 && bits != 1500 && bits != 2000))
		return "the stop bits must be 1, 1.5 or 2";
	s->stop_halves = bits / 500;
	return NULL;
}

static const char *parse_rates(struct settings *s, const char *text)
{
	const char *why = rate_scan(&text, &s->tx_rate);

	s->rx_rate = s->tx_rate;
	if (!why && *text == '/') {
		text++;
		why = rate_scan(&text, &s->rx_rate);
	}
	if (why || !text[strspn(text, " ")])
		return why;
	if (*text == ' ' && !text[strspn(text, " 0123456789.")])
		return "that is two rates: write split rates as TX/RX, and thousands with no space";
	return rate_syntax;
}

/* In its own order, DOS shortens rates to two digits and gives slow ones two stop bits. */
static const char *dos_reading(uint32_t rate, bool has_stop)
{
	static const uint32_t short_rates[] = { 11, 15, 30, 60, 12, 24, 48, 96, 19 };

	for (size_t i = 0; i < ARRAY_SIZE(short_rates); i++)
		if (rate == short_rates[i] * MILLIBAUD)
			return "DOS means 9600 by 96: write the rate in full, or the format as 8N1";
	if (!has_stop && rate <= 110 * MILLIBAUD)
		return "give the stop bits: at this rate some systems assume 1 and others 2";
	return NULL;
}

/* The format starts at @text + @at. The rate, if any, is on one side of it. */
static const char *parse_both(struct settings *s, const struct order *order, const char *text,
			      size_t at, const regmatch_t groups[GROUPS])
{
	const char *why = parse_format(s, order, text + at, groups);
	const char *after = text + at + groups[0].rm_eo;
	char before[MAX_TEXT + 1] = "";

	after += strspn(after, " ");
	if (why || (!at && !*after))
		return why;
	if (at && *after)
		return "give one rate and one format, and nothing after them";
	while (at && strchr(SEPARATORS, text[at - 1]))
		at--;
	memcpy(before, text, at);
	why = parse_rates(s, *after ? after : before);
	if (why && starts_with_format(after))
		return "that is two formats";
	if (why || !parity_first(order))
		return why;
	return dos_reading(s->tx_rate, groups[order->stop].rm_eo > groups[order->stop].rm_so);
}

/* After a separator, or as a letter straight after the rate: 9600n8. */
static bool may_start_format(const char *text, size_t at)
{
	return !at || strchr(SEPARATORS, text[at - 1]) ||
	       (isdigit((unsigned char)text[at - 1]) && isalpha((unsigned char)text[at]));
}

const char *settings_parse(struct settings *s, const char *text)
{
	const char *why, *format_fault = NULL;
	struct settings parsed = *s;
	regmatch_t groups[GROUPS];

	text += strspn(text, " ");
	if (strlen(text) > MAX_TEXT)
		return rate_syntax;

	why = parse_rates(&parsed, text);
	for (size_t at = 0; why && text[at]; at++) {
		for (const struct order *order = orders; order < orders + ARRAY_SIZE(orders) && why;
		     order++) {
			if (!may_start_format(text, at) || !match_order(order, text + at, groups))
				continue;
			parsed = *s;
			why = parse_both(&parsed, order, text, at, groups);
			format_fault = format_fault ?: why;
		}
	}
	if (why)
		return format_fault ?: why;
	*s = parsed;
	return NULL;
}

void settings_operands(struct settings *s, int argc, char **argv)
{
	char text[2 * MAX_TEXT] = "";
	const char *why;

	if (optind >= argc)
		return;
	for (int first = optind; optind < argc; optind++)
		append(text, sizeof(text), "%s%s", optind > first ? " " : "", argv[optind]);
	why = settings_parse(s, text);
	if (why)
		die_usage("'%s': %s", text, why);
}
