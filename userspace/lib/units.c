// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <string.h>

#include "lib/command.h"
#include "lib/units.h"

#define MAX_WHOLE_DIGITS 9
#define MAX_PERIOD_NS (366 * 24 * 3600 * NSEC_PER_SEC)

bool scan_thousandths(const char **text, uint64_t *value)
{
	const char *p = *text;
	uint64_t sum = 0;

	for (; isdigit((unsigned char)*p); p++) {
		if (p - *text == MAX_WHOLE_DIGITS)
			return false;
		sum = sum * 10 + (*p - '0') * 1000;
	}
	if ((*p == '.' || *p == ',') && isdigit((unsigned char)p[1])) {
		p++;
		for (int weight = 100; isdigit((unsigned char)*p); p++, weight /= 10) {
			if (!weight)
				return false;
			sum += (*p - '0') * weight;
		}
	}
	if (p == *text)
		return false;
	*text = p;
	*value = sum;
	return true;
}

bool may_be_thousands(const char *start, const char *end)
{
	size_t whole = strspn(start, "0123456789");

	return whole >= 1 && whole <= 3 && *start != '0' && start + whole + strlen(".000") == end;
}

static bool parse_digits(const char *text, size_t len, unsigned int base, uint32_t *value)
{
	static const char digits[] = "0123456789abcdef";
	uint64_t sum = 0;

	for (size_t i = 0; i < len; i++) {
		const char *digit = memchr(digits, tolower((unsigned char)text[i]), base);

		if (!digit)
			return false;
		sum = sum * base + (digit - digits);
		if (sum > UINT32_MAX)
			return false;
	}
	*value = sum;
	return len > 0;
}

bool parse_number(const char *text, uint32_t *value)
{
	static const struct {
		const char *prefix;
		unsigned int base;
	} notations[] = {
		{ "0x", 16 }, { "$", 16 }, { ">", 16 }, { "&h", 16 }, { "&x", 2 },
		{ "&", 16 }, { "%", 2 }, { "0b", 2 },
	};
	size_t len = strlen(text);

	if (len && tolower((unsigned char)text[len - 1]) == 'h')
		return parse_digits(text, len - 1, 16, value);
	for (size_t i = 0; i < ARRAY_SIZE(notations); i++) {
		size_t skip = strlen(notations[i].prefix);

		if (!strncasecmp(text, notations[i].prefix, skip))
			return parse_digits(text + skip, len - skip, notations[i].base, value);
	}
	/* 010 is 8, 10 or 2, depending on whom one asks. */
	return parse_digits(text, len, 10, value) && (text[0] != '0' || *value < 10);
}

bool parse_bare_hex(const char *text, uint32_t *value)
{
	return parse_digits(text, strlen(text), 16, value);
}

/* Nanoseconds in the unit @name, or 0. */
static int64_t period_unit(const char *name)
{
	static const struct {
		int64_t ns;
		const char *names[6];
	} units[] = {
		{ 1, { "ns", "nsec" } },
		{ NSEC_PER_USEC, { "us", "usec", "\u00b5s", "\u03bcs" } },
		{ NSEC_PER_MSEC, { "ms", "msec" } },
		{ NSEC_PER_SEC, { "s", "sec", "secs", "second", "seconds" } },
		{ 60 * NSEC_PER_SEC, { "m", "min", "mins", "minute", "minutes" } },
		{ 3600 * NSEC_PER_SEC, { "h", "hr", "hour", "hours" } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		for (const char *const *known = units[i].names; *known; known++)
			if (!strcasecmp(name, *known))
				return units[i].ns;
	return 0;
}

bool parse_period(const char *text, int64_t unit_ns, int64_t *ns)
{
	const char *end = text;
	uint64_t thousandths;

	if (!scan_thousandths(&end, &thousandths))
		return false;
	if (end[strspn(end, " ")])
		unit_ns = period_unit(end + strspn(end, " "));

	/* 1,500s and 1.500ms could be 1500 of them; 1.500s and 1.042ms are plain. */
	if (may_be_thousands(text, end) &&
	    (strchr(text, ',') || (unit_ns < NSEC_PER_SEC && end[-1] == '0')))
		return false;
	if (unit_ns == 1) {
		*ns = thousandths / 1000;
		return true;
	}
	return unit_ns && !__builtin_mul_overflow(thousandths, unit_ns / 1000, ns) &&
	       *ns <= MAX_PERIOD_NS;
}

uint32_t number_arg(const char *what, const char *text, uint32_t max)
{
	uint32_t value;

	if (!parse_number(text, &value))
		die_usage("%s '%s' %s such as 26, 0x1a, '$1A' or %%00011010", what, text,
			  parse_bare_hex(text, &value) ? "does not show its base: write a number" :
							 "is not a number");
	if (value > max)
		die_usage("%s '%s' is more than %u", what, text, max);
	return value;
}

int64_t period_arg(const char *what, const char *text, int64_t unit_ns)
{
	int64_t ns;

	if (!parse_period(text, unit_ns, &ns))
		die_usage("%s '%s' is not a period such as 250us, 1500ms, 1.5s or 2m%s", what, text,
			  may_be_thousands(text, text + strspn(text, "0123456789.,")) ?
			  ": it reads as thousands or as decimals" : "");
	return ns;
}
