// SPDX-License-Identifier: GPL-2.0-only
/*
 * ASCII, with the typewriter-paired APL set (ISO-IR-68) between SO and SI.
 * The symbols that have no code are struck over: one, BS, the other.
 */
#include "charset/charset.h"
#include "lib/util.h"

#define COMBINING_UNDERLINE	0x0332

enum { ASCII, APL };

/* From the space on. Star, stile and tilde are ASCII's, as in today's APLs. */
static const wchar_t glyphs[] =
	L" ¨)<≤=>]∨∧≠÷,+./0123456789([;×:\\¯⍺⊥∩⌊∊_∇∆⍳∘'⎕|⊤○*?⍴⌈~↓∪⍵⊃↑⊂←⊢→≥-⋄ABCDEFGHIJKLMNOPQRSTUVWXYZ{⊣}$";

/* A symbol, then its two parts. */
static const wchar_t overstrikes[][4] = {
	L"⌹⎕÷", L"⍞⎕'", L"⍎⊥∘", L"⍕⊤∘", L"⍝∩∘", L"⌶⊥⊤", L"!'.",
	L"⍋∆|", L"⍒∇|", L"⍙∆_", L"⍫∇~", L"⍱∨~", L"⍲∧~", L"⍬0~",
	L"⌽○|", L"⍉○\\", L"⊖○-", L"⍟○*", L"⌿/-", L"⍀\\-", L"⍪,-",
	L"⌷[]", L"⍷∊_", L"⍸⍳_", L"⊆⊂_", L"⍨~¨", L"⍣*¨", L"⍤∘¨",
	L"⍥○¨", L"⌸⎕=", L"⌺⎕⋄", L"⍠⎕:",
};

/* Another way to write a symbol, then the symbol. */
static const wchar_t aliases[] = L"∣|⋆*∼~−-∈∊◊⋄α⍺ι⍳ρ⍴ω⍵Δ∆";

static uint8_t code_of(wchar_t ch)
{
	const wchar_t *found = ch ? wcschr(glyphs, ch) : NULL;

	return found ? ' ' + (found - glyphs) : 0;
}

/* Puts @first unless it is 0, then BS and @second unless that is 0. */
static size_t put_apl(struct codec *codec, wchar_t first, wchar_t second, uint8_t *out)
{
	size_t len = codec_shift_to(codec, APL, ASCII_SO, out);

	if (first)
		out[len++] = code_of(first);
	if (second) {
		out[len++] = '\b';
		out[len++] = code_of(second);
	}
	return len;
}

static size_t apl_finish(struct codec *codec, uint8_t *out)
{
	return codec_shift_to(codec, ASCII, ASCII_SI, out);
}

static size_t apl_encode(struct codec *codec, wchar_t ch, uint8_t *out)
{
	size_t len;

	if (ch == ASCII_SO || ch == ASCII_SI)
		codec->shift = ch == ASCII_SO ? APL : ASCII;
	if (ch <= ' ' || ch == ASCII_DEL) {
		*out = ch;
		return 1;
	}
	if (ch < ASCII_DEL && (codec->shift == ASCII || !code_of(ch))) {
		len = apl_finish(codec, out);
		out[len] = ch;
		return len + 1;
	}

	ch = char_unalias(aliases, ch);
	if (code_of(ch))
		return put_apl(codec, ch, 0, out);
	if (ch == COMBINING_UNDERLINE)
		return put_apl(codec, 0, '_', out);
	for (size_t i = 0; i < ARRAY_SIZE(overstrikes); i++)
		if (overstrikes[i][0] == ch)
			return put_apl(codec, overstrikes[i][1], overstrikes[i][2], out);
	return 0;
}

/* As on an APL terminal, a key keeps its code and the shift gives it its meaning. */
static size_t apl_encode_key(struct codec *codec, wchar_t ch, uint8_t *out)
{
	if (ch <= ' ' || ch >= ASCII_DEL)
		return apl_encode(codec, ch, out);
	*out = ch;
	return 1;
}

static size_t strike_over(wchar_t under, wchar_t over, wchar_t *out)
{
	wchar_t other = under == '_' ? over : under;

	if ((under == '_' || over == '_') && other >= 'A' && other <= 'Z') {
		out[0] = other;
		out[1] = COMBINING_UNDERLINE;
		return 2;
	}
	for (size_t i = 0; i < ARRAY_SIZE(overstrikes); i++) {
		const wchar_t *parts = overstrikes[i] + 1;

		if ((parts[0] == under && parts[1] == over) ||
		    (parts[0] == over && parts[1] == under)) {
			*out = overstrikes[i][0];
			return 1;
		}
	}
	return 0;
}

static size_t apl_decode(struct codec *codec, uint8_t byte, wchar_t *out)
{
	size_t len = 0;

	if (byte == ASCII_SO || byte == ASCII_SI)
		return codec_shift_seen(codec, byte == ASCII_SO ? APL : ASCII);
	if (codec->shift == ASCII || byte < ' ' || byte >= ASCII_DEL)
		return charset_ascii.decode(codec, byte, out);

	*out = glyphs[byte - ' '];
	if (codec->history[0] == '\b')
		len = strike_over(codec->history[1], *out, out);
	codec->overstruck = len;
	return len ? len : 1;
}

const struct charset charset_apl = {
	.name = "apl",
	.newline = NEWLINE_CRLF,
	.enter = NEWLINE_CR,
	.ascii_controls = true,
	.overstrikes = true,
	.shift_names = { "SI", "SO" },
	.encode = apl_encode,
	.decode = apl_decode,
	.finish = apl_finish,
	.encode_key = apl_encode_key,
};
