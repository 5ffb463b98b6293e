// SPDX-License-Identifier: GPL-2.0-only
/* Any text is refused, or gives settings that are in range and read back as themselves. */
#undef NDEBUG
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/settings.h"
#include "lib/units.h"
#include "lib/util.h"

#define PICKS 6

static bool same(const struct settings *a, const struct settings *b)
{
	return a->tx_rate == b->tx_rate && a->rx_rate == b->rx_rate && settings_same_format(a, b);
}

static void check_settings(const char *text)
{
	const struct settings before = { 9600 * MILLIBAUD, 9600 * MILLIBAUD, 8, 'N', 2 };
	struct settings s = before, again = { 0 };
	char printed[2 * SETTINGS_TEXT_SIZE], tx[SETTINGS_TEXT_SIZE], rx[SETTINGS_TEXT_SIZE];
	char format[SETTINGS_TEXT_SIZE];

	if (settings_parse(&s, text)) {
		assert(same(&s, &before));
		return;
	}
	assert(s.tx_rate >= MILLIBAUD && s.tx_rate <= RATE_MAX_BAUD * MILLIBAUD);
	assert(s.data_bits >= 5 && s.data_bits <= 8 && s.stop_halves >= 2 && s.stop_halves <= 4);
	assert(settings_frame_ns(&s, s.rx_rate) > 0);

	/* A leading zero says that a point is a decimal one. */
	printed[0] = '\0';
	append(printed, sizeof(printed), "0%s/0%s %s", rate_text(s.tx_rate, tx),
	       rate_text(s.rx_rate, rx), settings_format_text(&s, format));
	assert(!settings_parse(&again, printed));
	assert(same(&s, &again));
}

/* The bytes choose settings and a way to write them, which must read as those settings. */
static void check_spelling(const uint8_t pick[PICKS])
{
	static const struct {
		const char *text;
		uint32_t rate;
	} rates[] = {
		{ "300", 300000 }, { "45.45", 45450 }, { "45,45", 45450 }, { "134,5", 134500 },
		{ "19.2k", 19200000 }, { "9k6", 9600000 }, { "115_200", 115200000 },
		{ "75 baud", 75000 }, { "2M", 2000000000 },
	};
	static const char *const layouts[] = {
		"%1$s %2$u%5$s%3$c%5$s%4$s", "%1$s,%2$u%5$s%3$c%5$s%4$s",
		"%1$s,%3$c%5$s%2$u%5$s%4$s", "%1$s %2$u%5$s%4$s%5$s%3$c",
		"%2$u%5$s%3$c%5$s%4$s %1$s", "%3$c%5$s%2$u%5$s%4$s %1$s",
	};
	static const char *const gaps[] = { "", " ", ",", "-", "/", ", " };
	static const char *const stops[] = { "1", "1.5", "2" };
	size_t r = pick[0] % ARRAY_SIZE(rates);
	const struct settings want = {
		rates[r].rate, rates[r].rate, 5 + pick[1] % 4, "NOEMS"[pick[2] % 5], 2 + pick[3] % 3
	};
	struct settings got = { 0 };
	char text[SETTINGS_TEXT_SIZE];

	snprintf(text, sizeof(text), layouts[pick[4] % ARRAY_SIZE(layouts)], rates[r].text,
		 want.data_bits, want.parity, stops[want.stop_halves - 2],
		 gaps[pick[5] % ARRAY_SIZE(gaps)]);
	assert(!settings_parse(&got, text));
	assert(same(&want, &got));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	uint32_t number;
	int64_t ns;

	check_settings(text);
	if (size >= PICKS)
		check_spelling(data);
	parse_bare_hex(text, &number);
	parse_number(text, &number);
	if (parse_period(text, NSEC_PER_SEC, &ns))
		assert(ns >= 0);
	free(text);
	return 0;
}
