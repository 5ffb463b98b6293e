// SPDX-License-Identifier: GPL-2.0-only
/*
 * The links of edit.tf and the zxnet editor, which hold the page itself:
 * "#", a hex digit of flags, ":", the cells at seven bits each in base64url, and
 * any number of ":KEY=VALUE". They may stand anywhere in a text.
 */
#include <ctype.h>

#include "viewdata/formats/reader.h"

#define CELL_BITS	7
#define DIGIT_BITS	6
#define DIGITS(rows)	(((rows) * VD_COLUMNS * CELL_BITS + DIGIT_BITS - 1) / DIGIT_BITS)
#define FEWEST_DIGITS	DIGITS(1)	/* a shorter run is some other kind of link */

#define FLAG_LANGUAGE	0x7
#define FLAG_BLACK	0x8

static int digit_at(const struct vd_input *in, size_t at)
{
	static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
	const char *digit = at < in->size ? memchr(digits, in->data[at], strlen(digits)) : NULL;

	return digit ? digit - digits : -1;
}

static unsigned long hex_at(const struct vd_input *in, size_t at)
{
	unsigned long value = 0;

	for (; at < in->size && isxdigit(in->data[at]); at++)
		value = value << 4 | (isdigit(in->data[at]) ? in->data[at] - '0' :
							      tolower(in->data[at]) - 'a' + 10);
	return value;
}

/* Returns where the cells begin, if a link's flags are at @at; else 0. */
static size_t start_of_cells(const struct vd_input *in, size_t at)
{
	size_t cells = at + (vd_input_has(in, at + 1, ":") ? strlen("0:") : strlen("0%3A"));

	if (!isxdigit(in->data[at]) || (at && in->data[at - 1] != '#' && !isspace(in->data[at - 1])))
		return 0;
	return vd_input_has(in, at + 1, ":") || vd_input_has(in, at + 1, "%3A") ? cells : 0;
}

static bool is_whole(size_t digits)
{
	return digits == DIGITS(VD_ROWS) || digits == DIGITS(VD_TELETEXT_ROWS);
}

/* Returns how many digits there were. Mail may have folded them over several lines. */
static size_t read_cells(const struct vd_input *in, size_t *at, struct vd_page *page)
{
	size_t digits = 0, cell = 0;
	unsigned int bits = 0, held = 0;

	for (; *at < in->size; ++*at) {
		int digit = digit_at(in, *at);

		if (digit < 0 && (is_whole(digits) || !vd_is_line_end(in->data[*at])))
			break;
		if (digit < 0)
			continue;
		digits++;
		bits = bits << DIGIT_BITS | digit;
		held += DIGIT_BITS;
		if (held >= CELL_BITS && cell < sizeof(page->cell)) {
			held -= CELL_BITS;
			page->cell[cell / VD_COLUMNS][cell % VD_COLUMNS] = bits >> held & VD_CODE_MASK;
			cell++;
		}
	}
	return digits;
}

/* The zxnet editor's keys say more than the flags can. */
static void read_keys(const struct vd_input *in, size_t *at, struct vd_page *page,
		      struct vd_archive *archive)
{
	unsigned long status = 0, region = 0;

	for (; vd_input_has(in, *at, ":") || vd_input_has(in, *at, "=") || digit_at(in, *at) >= 0;
	     ++*at) {
		if (vd_input_has(in, *at, ":PS="))
			status = hex_at(in, *at + strlen(":PS="));
		else if (vd_input_has(in, *at, ":RE="))
			region = hex_at(in, *at + strlen(":RE="));
		else if (vd_input_has(in, *at, ":X26="))
			archive->warning = VD_WARN_ENHANCED;
	}
	if (vd_language_of(status, region) != VD_ENGLISH &&
	    (region || page->language == VD_ENGLISH))
		page->language = vd_language_of(status, region);
}

void vd_read_links(const struct vd_input *in, struct vd_archive *archive)
{
	static const enum vd_language languages[FLAG_LANGUAGE + 1] = {
		VD_ENGLISH, VD_GERMAN, VD_SWEDISH, VD_ITALIAN, VD_FRENCH, VD_ASCII,
		VD_OTHER_LANGUAGE, VD_OTHER_LANGUAGE,	/* Hebrew, Cyrillic */
	};

	for (size_t start = 0; start < in->size; start++) {
		size_t at = start_of_cells(in, start), digits;
		struct vd_page page, *added;

		if (!at)
			continue;
		vd_page_clear(&page);
		digits = read_cells(in, &at, &page);
		if (digits < FEWEST_DIGITS || (!is_whole(digits) && start && in->data[start - 1] != '#'))
			continue;
		if (!is_whole(digits)) {
			vd_archive_refuse(archive,
					  "has a damaged page link: its page is %zu characters long, not %d or %d",
					  digits, DIGITS(VD_ROWS), DIGITS(VD_TELETEXT_ROWS));
			return;
		}

		page.language = languages[hex_at(in, start) & FLAG_LANGUAGE];
		page.black_ink = hex_at(in, start) & FLAG_BLACK;
		read_keys(in, &at, &page, archive);
		added = vd_archive_add(archive);
		if (!added)
			return;
		*added = page;
		start = at;
	}
}
