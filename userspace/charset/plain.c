// SPDX-License-Identifier: GPL-2.0-only
/* The sets that need no table: ASCII, Latin-1 and the Apple II's high-bit ASCII. */
#include "charset/charset.h"

static size_t latin1_encode(struct codec *codec, wchar_t ch, uint8_t *out)
{
	(void)codec;
	*out = ch;
	return ch <= UINT8_MAX;
}

static size_t latin1_decode(struct codec *codec, uint8_t byte, wchar_t *out)
{
	(void)codec;
	*out = byte;
	return 1;
}

static size_t ascii_encode(struct codec *codec, wchar_t ch, uint8_t *out)
{
	return ch <= ASCII_DEL && latin1_encode(codec, ch, out);
}

static size_t ascii_decode(struct codec *codec, uint8_t byte, wchar_t *out)
{
	(void)codec;
	*out = byte & HIGH_BIT ? CHAR_UNASSIGNED + byte : byte;
	return 1;
}

static size_t apple_encode(struct codec *codec, wchar_t ch, uint8_t *out)
{
	return ch <= ASCII_DEL && latin1_encode(codec, ch | HIGH_BIT, out);
}

/* The Apple II has no delete key: its left arrow, BS, takes a character back. */
static size_t apple_encode_key(struct codec *codec, wchar_t ch, uint8_t *out)
{
	return apple_encode(codec, ch == ASCII_DEL ? '\b' : ch, out);
}

static wchar_t apple_decode_key(uint8_t byte)
{
	return (byte & ASCII_MASK) == '\b' ? ASCII_DEL : 0;
}

static size_t apple_decode(struct codec *codec, uint8_t byte, wchar_t *out)
{
	return latin1_decode(codec, byte & ASCII_MASK, out);
}

const struct charset charset_ascii = {
	.name = "ascii",
	.newline = NEWLINE_CRLF,
	.enter = NEWLINE_CR,
	.ascii_controls = true,
	.encode = ascii_encode,
	.decode = ascii_decode,
};

const struct charset charset_latin1 = {
	.name = "latin1",
	.newline = NEWLINE_CRLF,
	.enter = NEWLINE_CR,
	.ascii_controls = true,
	.encode = latin1_encode,
	.decode = latin1_decode,
};

const struct charset charset_apple = {
	.name = "apple",
	.newline = NEWLINE_CR,
	.enter = NEWLINE_CR,
	.ascii_controls = true,
	.high_bit = true,
	.wraps_at_once = true,
	.columns = 40,
	.rows = 24,
	.encode = apple_encode,
	.encode_key = apple_encode_key,
	.decode = apple_decode,
	.decode_key = apple_decode_key,
	.cursor_keys = { HIGH_BIT | '\v', HIGH_BIT | '\n', HIGH_BIT | ASCII_NAK, HIGH_BIT | '\b' },
};
