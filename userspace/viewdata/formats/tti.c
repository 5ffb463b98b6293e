// SPDX-License-Identifier: GPL-2.0-only
/*
 * TTI, the page file of MRG's teletext systems, wxTED and VBIT2. Each line is two
 * capitals, a comma and a value. PN begins a subpage, and OL gives one row.
 */
#include <ctype.h>
#include <stdlib.h>

#include "viewdata/formats/encoding.h"

#define COMMAND_SIZE		3	/* with its comma */
#define NUMBER_SIZE		8
#define ENHANCEMENT_ROW		26
#define DOUBLE_HEIGHT_ALIAS	0x10	/* because 0x0d would end the line */

struct tti {
	const struct vd_input *in;
	struct vd_archive *archive;
	struct vd_page *page;	/* NULL until the first PN or OL */
	bool typed;		/* bit 7 marks characters, not attributes */
	unsigned long status;	/* PS */
	unsigned long region;	/* RE */
	unsigned long function;	/* PF: 0 for a page, else data for a decoder */
};

static bool is_command(const struct vd_input *in, size_t at)
{
	return vd_input_has(in, at + 2, ",") && isupper(in->data[at]) && isupper(in->data[at + 1]);
}

/* A CR in the middle of a row is double height. */
static size_t end_of_line(const struct vd_input *in, size_t at)
{
	for (; at < in->size && in->data[at] != '\n'; at++) {
		size_t next = at + 1;

		if (in->data[at] != '\r')
			continue;
		while (next < in->size && next <= at + VD_COLUMNS && in->data[next] == ' ')
			next++;
		if (next == in->size || vd_is_padding(in->data[next]) || is_command(in, at + 1))
			break;
	}
	return at;
}

static size_t skip_padding(const struct vd_input *in, size_t at)
{
	while (at < in->size && (vd_is_padding(in->data[at]) || isblank(in->data[at]) || !in->data[at]))
		at++;
	return at;
}

/* Moves *@at past the number. */
static unsigned long read_number(const uint8_t **at, const uint8_t *end, int base)
{
	char text[NUMBER_SIZE + 1] = "", *after;
	unsigned long number;

	memcpy(text, *at, end - *at < NUMBER_SIZE ? end - *at : NUMBER_SIZE);
	number = strtoul(text, &after, base);
	*at += after - text;
	return number;
}

/* A character that someone has typed into the file with a text editor. */
static uint8_t code_of_typed(struct tti *tti, wchar_t ch)
{
	static const wchar_t typographic[] = L"‘’‚“”„–—…\xa0";
	static const char plain[] = "'''\"\"\"--. ";
	const wchar_t *at = wcschr(typographic, ch);
	int code = at ? plain[at - typographic] : vd_code_of(tti->page->language, ch);

	if (code >= 0)
		return code;
	tti->archive->warning = "characters that teletext lacks are shown as ?";
	return '?';
}

/* An attribute is ESC and a letter, or has bit 7 set. */
static void read_cells(struct tti *tti, uint8_t *cells, const uint8_t *at, const uint8_t *end)
{
	memset(cells, ' ', VD_COLUMNS);
	for (int column = 0; column < VD_COLUMNS && at < end; column++) {
		if (*at & VD_TOP_BIT && tti->typed) {
			cells[column] = code_of_typed(tti, vd_next_char(&at, end));
		} else if (*at == VD_ESCAPE && at + 1 < end && at[1] < VD_TOP_BIT) {
			cells[column] = at[1] % VD_ESCAPE_BASE;
			at += 2;
		} else {
			cells[column] = *at == DOUBLE_HEIGHT_ALIAS ? VD_DOUBLE_HEIGHT : *at & VD_CODE_MASK;
			at++;
		}
	}

	while (at < end && *at == ' ')
		at++;
	if (at < end && !vd_is_padding(*at))
		tti->archive->warning = "rows longer than 40 cells are cut short";
}

static void begin_page(struct tti *tti)
{
	tti->page = vd_archive_add(tti->archive);
	if (tti->page)
		tti->page->black_ink = true;
}

static bool read_row(struct tti *tti, const uint8_t *at, const uint8_t *end)
{
	const uint8_t *start = at;
	unsigned long row = read_number(&at, end, 10);

	if (at == start || (at < end && *at++ != ','))
		return false;
	if (row == ENHANCEMENT_ROW || tti->function)
		tti->archive->warning = VD_WARN_ENHANCED;
	if (row < VD_TELETEXT_ROWS && !tti->function)
		read_cells(tti, tti->page->cell[row], at, end);
	return true;
}

/* Returns false if the line is not TTI. Commands that do not affect the picture are skipped. */
static bool read_line(struct tti *tti, size_t start, size_t stop)
{
	const uint8_t *at = tti->in->data + start, *end = tti->in->data + stop;
	const struct vd_input *in = tti->in;

	if (!is_command(in, start))
		return false;
	at += COMMAND_SIZE;

	if (vd_input_has(in, start, "PN") || (vd_input_has(in, start, "OL") && !tti->page))
		begin_page(tti);
	else if (vd_input_has(in, start, "PS"))
		tti->status = read_number(&at, end, 16);
	else if (vd_input_has(in, start, "RE"))
		tti->region = read_number(&at, end, 16);
	else if (vd_input_has(in, start, "PF"))
		tti->function = read_number(&at, end, 16);

	if (!tti->page)
		return true;
	tti->page->language = vd_language_of(tti->status, tti->region);
	return !vd_input_has(in, start, "OL") || read_row(tti, at, end);
}

/* A row, or failing that a page number, at the start of a line. */
static bool is_tti(const struct vd_input *in)
{
	for (size_t at = 0; at + COMMAND_SIZE < in->size; at++)
		if ((!at || vd_is_line_end(in->data[at - 1])) && isdigit(in->data[at + COMMAND_SIZE]) &&
		    (vd_input_has(in, at, "OL,") || vd_input_has(in, at, "PN,")))
			return true;
	return false;
}

static size_t line_number(const struct vd_input *in, size_t offset)
{
	size_t line = 1;

	for (size_t at = 0; at < offset; at++)
		line += vd_is_line_end(in->data[at]) && !vd_input_has(in, at, "\r\n");
	return line;
}

void vd_read_tti(const struct vd_input *in, struct vd_archive *archive)
{
	struct tti tti = { .in = in, .archive = archive };
	size_t end;

	if (!is_tti(in))
		return;
	tti.typed = in->utf8 || !vd_has_top_attributes(in);

	for (size_t at = skip_padding(in, 0); at < in->size && !archive->error[0];
	     at = skip_padding(in, end)) {
		end = end_of_line(in, at);
		if (read_line(&tti, at, end))
			continue;
		if (in->named)
			archive->warning = "lines that are not TTI were skipped";
		else
			vd_archive_refuse(archive,
					  "seems to be TTI, but line %zu is not; --format tti skips such lines",
					  line_number(in, at));
	}
}
