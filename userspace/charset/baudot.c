// SPDX-License-Identifier: GPL-2.0-only
/* The five-bit teleprinter codes: ITA2 and its American variant. */
#include "charset/charset.h"

#define BAUDOT_CODES	32
#define BAUDOT_FIGS	0x1b
#define BAUDOT_LTRS	0x1f

enum { LETTERS, FIGURES };

/* The shift codes' places hold NUL. ENQ, \005, stands for "who are you?". */
static const wchar_t letters[BAUDOT_CODES] = L"\0E\nA SIU\rDRJNFCKTZLWHYPQOBG\0MXV";
static const wchar_t ita2_figures[BAUDOT_CODES] = L"\0003\n- '87\r\0054\a,!:(5+)2£6019?&\0./=";
static const wchar_t us_figures[BAUDOT_CODES] = L"\0003\n- \a87\r$4',!:(5\")2#6019?&\0./;";

/*
 * ITA2 leaves the figures on F, G and H to each country. They are read as
 * their commonest use, but never sent: there is no telling what would print.
 */
static const wchar_t ita2_national[] = L"!&£";

static const struct charset ita2_unshifting, us_tty_unshifting;

static bool is_ita2(const struct codec *codec)
{
	return codec->set->unshifting == &ita2_unshifting;
}

static const wchar_t *figures(const struct codec *codec)
{
	return is_ita2(codec) ? ita2_figures : us_figures;
}

static size_t baudot_encode(struct codec *codec, wchar_t ch, uint8_t *out)
{
	const wchar_t *letter = wmemchr(letters, char_upper(ch), BAUDOT_CODES);
	const wchar_t *figure = wmemchr(figures(codec), ch, BAUDOT_CODES);
	size_t len = 0;

	if (letter && figure) {
		/* Unless it is known that the machine unshifts, it may or may not. */
		if (ch == ' ' && codec->set->unshift_on_space)
			codec->shift = LETTERS;
		else if (ch == ' ' && codec->shift == FIGURES)
			codec->shift = SHIFT_UNKNOWN;
	} else if (letter) {
		len = codec_shift_to(codec, LETTERS, BAUDOT_LTRS, out);
	} else if (figure && !(is_ita2(codec) && wcschr(ita2_national, ch))) {
		len = codec_shift_to(codec, FIGURES, BAUDOT_FIGS, out);
	} else {
		return 0;
	}
	out[len] = letter ? letter - letters : figure - figures(codec);
	return len + 1;
}

/* Ctrl-N and Ctrl-O, ASCII's shifts, are the FIGS and LTRS keys. */
static size_t baudot_encode_key(struct codec *codec, wchar_t ch, uint8_t *out)
{
	if (ch != ASCII_SO && ch != ASCII_SI)
		return baudot_encode(codec, ch, out);
	codec->shift = ch == ASCII_SO ? FIGURES : LETTERS;
	*out = ch == ASCII_SO ? BAUDOT_FIGS : BAUDOT_LTRS;
	return 1;
}

static size_t baudot_decode(struct codec *codec, uint8_t byte, wchar_t *out)
{
	/* Some UARTs fill the unused bits with ones. */
	unsigned int code = byte % BAUDOT_CODES;

	if (code == BAUDOT_LTRS || code == BAUDOT_FIGS)
		return codec_shift_seen(codec, code == BAUDOT_FIGS ? FIGURES : LETTERS);
	*out = codec->shift == FIGURES ? figures(codec)[code] : letters[code];
	if (*out == ' ' && codec->set->unshift_on_space)
		codec->shift = LETTERS;
	return 1;
}

#define BAUDOT_CHARSET(_name, _columns, _unshifting, _unshifts) {	\
	.name = _name,							\
	.newline = NEWLINE_CRLF,					\
	.enter = NEWLINE_CRLF,						\
	.capitals_only = true,						\
	.teleprinter = true,						\
	.unshift_on_space = _unshifts,					\
	.columns = _columns,						\
	.first_shift = SHIFT_UNKNOWN,					\
	.shift_names = { "LTRS", "FIGS" },				\
	.encode = baudot_encode,					\
	.decode = baudot_decode,					\
	.encode_key = baudot_encode_key,				\
	.unshifting = _unshifting,					\
}

#define ITA2(_unshifts)		BAUDOT_CHARSET("ita2", 69, &ita2_unshifting, _unshifts)
#define US_TTY(_unshifts)	BAUDOT_CHARSET("us-tty", 72, &us_tty_unshifting, _unshifts)

const struct charset charset_ita2 = ITA2(false);
const struct charset charset_us_tty = US_TTY(false);
static const struct charset ita2_unshifting = ITA2(true);
static const struct charset us_tty_unshifting = US_TTY(true);
