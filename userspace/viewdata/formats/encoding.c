// SPDX-License-Identifier: GPL-2.0-only
#include <iconv.h>
#include <stdlib.h>

#include "viewdata/formats/encoding.h"

#define UTF8_BOM	"\xef\xbb\xbf"
#define UTF8_LOST	"\xef\xbf\xbd"	/* U+FFFD, for a byte that was not UTF-8 */
#define UTF8_FIRST_LEAD	0xc2
#define UTF8_LAST_LEAD	0xf4
#define UTF8_TAIL_BITS	6
#define UTF8_TAIL_MASK	0x3f

/* Line noise may spoil the parity of one byte in this many. */
#define NOISE_RATIO	50
/* Fewer bytes than this can all have one parity by chance. */
#define FEWEST_BYTES	12

/* The attributes 0x80 to 0x9f, as an editor reads them in Windows-1252. */
static const wchar_t windows[] = L"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/* Those of them that people also type. */
static const wchar_t punctuation[] = L"€„…‘’“”•–—™";

/* Returns the size in UTF-8, or 0 if @in is not valid @charset. */
static size_t to_utf8(const struct vd_input *in, const char *charset, uint8_t *out, size_t room)
{
	iconv_t converter = iconv_open("UTF-8", charset);
	char *from = (char *)in->data, *to = (char *)out;
	size_t left = in->size;

	if (converter == (iconv_t)-1)
		return 0;
	iconv(converter, &from, &left, &to, &room);
	iconv_close(converter);
	return left ? 0 : to - (char *)out;
}

/* A page can begin with the bytes of the mark, so there must be a NUL too. */
static bool is_utf16(const struct vd_input *in)
{
	return (vd_input_has(in, 0, "\xff\xfe") || vd_input_has(in, 0, "\xfe\xff")) &&
	       in->size >= 4 && (!in->data[2] || !in->data[3] || memchr(in->data, 0, in->size / 8));
}

wchar_t vd_next_char(const uint8_t **at, const uint8_t *end)
{
	const uint8_t *next = *at + 1;
	uint8_t first = *(*at)++;
	unsigned int ch, tails = 0;

	if (vd_is_top_attribute(first))
		return windows[first - VD_TOP_BIT];
	if (first < UTF8_FIRST_LEAD || first > UTF8_LAST_LEAD)
		return first;

	while (first & (VD_TOP_BIT >> (tails + 1)))
		tails++;
	for (ch = first & (UTF8_TAIL_MASK >> tails); tails; tails--, next++) {
		if (next == end || (*next & ~UTF8_TAIL_MASK) != VD_TOP_BIT)
			return first;
		ch = ch << UTF8_TAIL_BITS | (*next & UTF8_TAIL_MASK);
	}
	*at = next;
	return ch;
}

/* The byte that an editor read as @ch in Latin-1 or Windows-1252, or -1. */
static int byte_of(wchar_t ch)
{
	const wchar_t *at = wcschr(windows, ch);

	if (ch <= UINT8_MAX)
		return ch;
	return at ? VD_TOP_BIT + (at - windows) : -1;
}

/* An attribute that nobody would type, or any if there is no ESC to stand for them. */
bool vd_has_top_attributes(const struct vd_input *in)
{
	bool escapes = memchr(in->data, VD_ESCAPE, in->size);
	const uint8_t *end = in->data + in->size;

	for (const uint8_t *at = in->data; at < end;) {
		bool alone = vd_is_top_attribute(*at);
		wchar_t ch = vd_next_char(&at, end);
		int byte = byte_of(ch);

		if (alone && !escapes)
			return true;
		if (byte >= 0 && vd_is_top_attribute(byte) && !wcschr(punctuation, ch))
			return true;
	}
	return false;
}

static bool was_eight_bit(const struct vd_input *in)
{
	const uint8_t *end = in->data + in->size;

	for (const uint8_t *at = in->data; at < end;)
		if (byte_of(vd_next_char(&at, end)) < 0)
			return false;
	return vd_has_top_attributes(in);
}

/* @out may be the data of @in itself. */
static void restore_bytes(struct vd_input *in, uint8_t *out)
{
	const uint8_t *at = in->data, *end = at + in->size;

	in->data = out;
	for (in->size = 0; at < end; in->size++)
		out[in->size] = byte_of(vd_next_char(&at, end));
	in->utf8 = false;
}

static bool is_ascii(const struct vd_input *in)
{
	for (size_t i = 0; i < in->size; i++)
		if (in->data[i] & VD_TOP_BIT)
			return false;
	return true;
}

uint8_t *vd_undo_encoding(struct vd_input *in, struct vd_archive *archive)
{
	size_t room = 2 * in->size + 1, size;
	uint8_t *out = malloc(room);

	if (!out) {
		vd_archive_refuse(archive, "does not fit in memory");
		return NULL;
	}
	if (vd_input_has(in, 0, UTF8_BOM)) {
		in->data += strlen(UTF8_BOM);
		in->size -= strlen(UTF8_BOM);
	}

	size = to_utf8(in, is_utf16(in) ? "UTF-16" : "UTF-8", out, room);
	if (!size)
		return out;
	in->data = out;
	in->size = size;
	in->utf8 = !is_ascii(in);

	if (was_eight_bit(in))
		restore_bytes(in, out);
	else if (!in->named && memmem(out, size, UTF8_LOST, strlen(UTF8_LOST)))
		vd_archive_refuse(archive,
				  "has lost its colour codes: an editor has replaced them with U+FFFD");
	return out;
}

uint8_t vd_parity_mask(const struct vd_input *in)
{
	size_t bytes = 0, odd = 0, marks = 0, noise;

	/* Line ends and padding may have been added later, without parity. */
	for (size_t i = 0; i < in->size; i++) {
		if (!in->data[i] || vd_is_padding(in->data[i]))
			continue;
		bytes++;
		odd += __builtin_parity(in->data[i]);
		marks += in->data[i] >= VD_TOP_BIT;
	}

	noise = bytes / NOISE_RATIO;
	if (bytes >= FEWEST_BYTES && (odd <= noise || bytes - odd <= noise || bytes - marks <= noise))
		return VD_CODE_MASK;
	return UINT8_MAX;
}
