// SPDX-License-Identifier: GPL-2.0-only
/*
 * UTF-8, a byte at a time. Not mbrtowc(), which depends on the locale and
 * does not hand back the bytes of a broken sequence.
 */
#include "charset/charset.h"

#define TAIL_BITS	6
#define TAIL_MASK	0x3f
#define TAIL_MARK	0x80
#define SURROGATE_FIRST	0xd800
#define SURROGATE_LAST	0xdfff

/* By the number of bytes that follow the first. */
static const struct {
	uint8_t mark;
	uint8_t mask;
	wchar_t first;
} forms[ENCODE_MAX] = {
	{ .mark = 0x00, .mask = 0x7f, .first = 0 },
	{ .mark = 0xc0, .mask = 0x1f, .first = 0x80 },
	{ .mark = 0xe0, .mask = 0x0f, .first = 0x800 },
	{ .mark = 0xf0, .mask = 0x07, .first = 0x10000 },
};

size_t utf8_put(wchar_t ch, uint8_t out[ENCODE_MAX])
{
	size_t tails = ENCODE_MAX - 1;

	while (tails && ch < forms[tails].first)
		tails--;
	for (size_t i = tails; i; i--, ch >>= TAIL_BITS)
		out[i] = TAIL_MARK | (ch & TAIL_MASK);
	out[0] = forms[tails].mark | ch;
	return tails + 1;
}

locale_t utf8_locale(void)
{
	static locale_t locale;

	if (!locale)
		locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	return locale;
}

unsigned int char_columns(wchar_t ch)
{
	locale_t old;
	int columns;

	if (ch < ASCII_DEL)
		return 1;
	old = uselocale(utf8_locale());
	columns = wcwidth(ch);
	uselocale(old);
	return columns < 0 ? 1 : columns;
}

static size_t utf8_encode(struct codec *codec, wchar_t ch, uint8_t *out)
{
	(void)codec;
	return utf8_put(ch, out);
}

/* Returns ENCODE_MAX for a byte that starts no sequence. */
static size_t tails_after(uint8_t byte)
{
	size_t tails = 0;

	while (tails < ENCODE_MAX && (byte & ~forms[tails].mask) != forms[tails].mark)
		tails++;
	return tails;
}

static size_t give_up(struct codec *codec, wchar_t *out)
{
	size_t len = codec->partial_len;

	for (size_t i = 0; i < len; i++)
		out[i] = CHAR_UNASSIGNED + codec->partial[i];
	codec->partial_len = 0;
	return len;
}

static size_t utf8_decode(struct codec *codec, uint8_t byte, wchar_t *out)
{
	size_t len = 0, tails;
	wchar_t ch;

	if ((byte & ~TAIL_MASK) != TAIL_MARK)
		len = give_up(codec, out);
	codec->partial[codec->partial_len++] = byte;

	tails = tails_after(codec->partial[0]);
	if (tails == ENCODE_MAX)
		return len + give_up(codec, out + len);
	if (codec->partial_len <= tails)
		return len;

	ch = codec->partial[0] & forms[tails].mask;
	for (size_t i = 1; i <= tails; i++)
		ch = ch << TAIL_BITS | (codec->partial[i] & TAIL_MASK);
	if (ch < forms[tails].first || ch >= CHAR_UNASSIGNED ||
	    (ch >= SURROGATE_FIRST && ch <= SURROGATE_LAST))
		return len + give_up(codec, out + len);

	codec->partial_len = 0;
	out[len] = ch;
	return len + 1;
}

const struct charset charset_utf8 = {
	.name = "utf-8",
	.newline = NEWLINE_CRLF,
	.enter = NEWLINE_CR,
	.ascii_controls = true,
	.encode = utf8_encode,
	.decode = utf8_decode,
};
