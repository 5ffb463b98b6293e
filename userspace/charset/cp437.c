// SPDX-License-Identifier: GPL-2.0-only
/* Code page 437, of the IBM PC and its bulletin boards. */
#include "charset/charset.h"

/* The codes with bit 7 set. */
static const wchar_t upper_half[] =
	L"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";

/* Another way to write a character, then the character. */
static const wchar_t aliases[] = L"βß\u03bc\u00b5\u2126\u03a9∑Σ∈εϕφ";

static size_t cp437_encode(struct codec *codec, wchar_t ch, uint8_t *out)
{
	const wchar_t *found;

	if (ch <= ASCII_DEL)
		return charset_ascii.encode(codec, ch, out);
	found = wcschr(upper_half, char_unalias(aliases, ch));
	if (found)
		*out = HIGH_BIT + (found - upper_half);
	return !!found;
}

/* The PC's backspace key sends BS, and DEL is a printing character there. */
static size_t cp437_encode_key(struct codec *codec, wchar_t ch, uint8_t *out)
{
	return cp437_encode(codec, ch == ASCII_DEL ? '\b' : ch, out);
}

static size_t cp437_decode(struct codec *codec, uint8_t byte, wchar_t *out)
{
	(void)codec;
	*out = byte & HIGH_BIT ? upper_half[byte - HIGH_BIT] : byte;
	return 1;
}

static wchar_t cp437_decode_key(uint8_t byte)
{
	return byte == '\b' ? ASCII_DEL : 0;
}

const struct charset charset_cp437 = {
	.name = "cp437",
	.newline = NEWLINE_CRLF,
	.enter = NEWLINE_CR,
	.ascii_controls = true,
	.pc_console = true,
	.wraps_at_once = true,
	.columns = 80,
	.rows = 25,
	.encode = cp437_encode,
	.decode = cp437_decode,
	.encode_key = cp437_encode_key,
	.decode_key = cp437_decode_key,
};
