// SPDX-License-Identifier: GPL-2.0-only
/* One rate as people type it. What can be read as two different rates is refused. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "lib/rate.h"
#include "lib/units.h"
#include "lib/util.h"

#define DIGITS		"0123456789"
#define KILO		1000
#define MEGA		1000000
#define GROUP_DIGITS	3
#define SLOWEST_PORT	(25 * MILLIBAUD)
#define MODEM_STEP	1200		/* the usual fast rates are multiples of this */
#define MIDI_BAUD	31250

const char rate_syntax[] =
	"expected a rate such as 9600, 19.2k, 45.45 or 75/1200, or a format such as 8N1 or 5N1.5";

/* Teleprinters, the IBM 2741, and termios's rates as sysfs prints them: 300.000. */
static bool is_usual_slow_rate(uint64_t rate, char point)
{
	static const uint32_t fractions[] = { 45450, 45500, 74200, 134500 };
	static const uint32_t wholes[] = { 50, 75, 100, 110, 150, 200, 300, 600 };

	for (size_t i = 0; i < ARRAY_SIZE(fractions); i++)
		if (rate == fractions[i])
			return true;
	for (size_t i = 0; i < ARRAY_SIZE(wholes); i++)
		if (rate == wholes[i] * MILLIBAUD)
			return point == '.';
	return false;
}

/* Why the decimal number from @start to @end may not mean @rate millibaud, or NULL. */
static const char *second_reading(const char *start, const char *end, uint64_t rate)
{
	const char *point = start + strspn(start, DIGITS);
	size_t decimals = end - point - 1;

	if (point == end || *start == '0' || is_usual_slow_rate(rate, *point))
		return NULL;
	if (may_be_thousands(start, end) && (*point == ',' || end[-1] == '0' || rate < SLOWEST_PORT))
		return "that reads as thousands or as decimals: write thousands with no point or comma, as in 115200";
	if (point - start <= GROUP_DIGITS && rate % MILLIBAUD &&
	    (rate % MODEM_STEP == 0 || rate == MIDI_BAUD))
		return "that reads as baud or as kilobaud: write it as 19200 or 19.2k";
	if (*point == ',' && decimals == 1 && strchr("5678", point[1]))
		return "that reads as decimals or as data bits: give the whole format, or a point";
	if (*point == ',' && decimals == 2 && !strncmp(point, ",75", 3))
		return "that reads as decimals or as a split rate: write TX/RX, or a point";
	return NULL;
}

/* 115_200, 115'200 or 1,000,000: a single point or comma could be a decimal one. */
static bool scan_groups(const char **text, uint64_t *rate)
{
	size_t digits = strspn(*text, DIGITS);
	const char *p = *text + digits;
	unsigned int groups = 0;
	char separator = *p;
	uint64_t baud;

	if (!digits || digits > GROUP_DIGITS || !separator || !strchr("_'.,", separator))
		return false;
	baud = strtoul(*text, NULL, 10);
	for (; groups < 2 && *p == separator && strspn(p + 1, DIGITS) == GROUP_DIGITS; groups++) {
		baud = baud * KILO + strtoul(p + 1, NULL, 10);
		p += 1 + GROUP_DIGITS;
	}
	if (groups < (strchr(".,", separator) ? 2U : 1U))
		return false;
	*text = p;
	*rate = baud * MILLIBAUD;
	return true;
}

/* The k of 19.2k or 19k2, or the M of 1M. Returns whether there is one. */
static bool scan_multiplier(const char **text, uint64_t *rate)
{
	const char *p = *text + strspn(*text, " ");
	unsigned int weight = tolower((unsigned char)*p) == 'k' ? KILO : *p == 'M' ? MEGA : 0;
	bool whole = *rate % MILLIBAUD == 0;

	if (!weight)
		return false;
	if (__builtin_mul_overflow(*rate, weight, rate))
		return false;
	for (p++; whole && weight > 1 && isdigit((unsigned char)*p); p++) {
		weight /= 10;
		*rate += (uint64_t)(*p - '0') * weight * MILLIBAUD;
	}
	*text = p;
	return true;
}

static const char *skip_unit(const char *text)
{
	static const char *const units[] = { "baud", "bd", "bps", "bit/s" };
	const char *p = text + strspn(text, " ");

	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (!strncasecmp(p, units[i], strlen(units[i])))
			return p + strlen(units[i]);
	return text;
}

const char *rate_scan(const char **text, uint32_t *rate)
{
	/* B9600, as termios and socat have it. */
	const char *start = *text + (tolower((unsigned char)**text) == 'b');
	const char *p = start, *why = NULL;
	uint64_t value;

	if (!scan_groups(&p, &value)) {
		if (!scan_thousandths(&p, &value))
			return rate_syntax;
		if (!scan_multiplier(&p, &value))
			why = second_reading(start, p, value);
	}
	if (why)
		return why;
	if (value < MILLIBAUD || value > (uint64_t)RATE_MAX_BAUD * MILLIBAUD)
		return "a rate must be from 1 to 4000000";
	if (p == start + 1 && strchr("5678", *start))
		return "data bits need their parity and stop bits, as in 8N1";
	*text = skip_unit(p);
	*rate = value;
	return NULL;
}
