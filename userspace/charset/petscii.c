// SPDX-License-Identifier: GPL-2.0-only
/*
 * PETSCII as the Commodore 64 has it. The machine shows either capitals and
 * graphics or both cases; a control code switches the whole screen, so text
 * is encoded for one of the two and never shifts.
 */
#include "charset/charset.h"

enum { UPPER, MIXED };

enum petscii {
	PET_LOWER_CASE = 0x0e,
	PET_DOWN = 0x11,
	PET_HOME = 0x13,
	PET_DELETE = 0x14,
	PET_RIGHT = 0x1d,
	PET_LETTERS = 0x40,
	PET_SHIFTED_COPY = 0x60,
	PET_SHIFT_RETURN = 0x8d,
	PET_UPPER_CASE = 0x8e,
	PET_UP = 0x91,
	PET_CLEAR = 0x93,
	PET_INSERT = 0x94,
	PET_LEFT = 0x9d,
	PET_GRAPHICS = 0xa0,
	PET_SHIFTED = 0xc0,
	PET_BAR = 0xdd,
	PET_PI = 0xde,
	PET_GRAPHICS_COPY = 0xe0,
	PET_PI_COPY = 0xff,
};

/* From PET_LETTERS. */
static const wchar_t *const letters[] = {
	[UPPER] = L"@ABCDEFGHIJKLMNOPQRSTUVWXYZ[£]↑←",
	[MIXED] = L"@abcdefghijklmnopqrstuvwxyz[£]↑←",
};

/* From PET_GRAPHICS. */
static const wchar_t *const graphics[] = {
	[UPPER] =
		L"\u00a0▌▄▔▁▏▒▕🮏◤🮇├▗└┐▂┌┴┬┤▎▍🮈🮂🮃▃🭿▖▝┘▘▚─♠🭲🭸🭷🭶🭺🭱🭴╮╰╯🭼╲╱🭽🭾•🭻♥🭰╭╳○♣🭵♦┼🮌│π◥",
	[MIXED] =
		L"\u00a0▌▄▔▁▏▒▕🮏🮙🮇├▗└┐▂┌┴┬┤▎▍🮈🮂🮃▃✓▖▝┘▘▚─ABCDEFGHIJKLMNOPQRSTUVWXYZ┼🮌│🮖🮘",
};

/*
 * Another way to write a character, then the character. The pound and the arrows
 * have the codes of ASCII's backslash, caret and underscore, and listings use those.
 */
static const wchar_t aliases[] = L"\\£^↑_←|│⬆↑⬅←━─┃│●•◆♦❤♥✔✓";

static const struct screen_control controls[] = {
	{ .code = PET_UP, .action = SCREEN_UP },
	{ .code = PET_DOWN, .action = SCREEN_DOWN },
	{ .code = PET_RIGHT, .action = SCREEN_RIGHT },
	{ .code = PET_LEFT, .action = SCREEN_LEFT },
	{ .code = PET_HOME, .action = SCREEN_HOME },
	{ .code = PET_CLEAR, .action = SCREEN_CLEAR },
	{ .code = PET_INSERT, .action = SCREEN_INSERT },
	{ .code = PET_DELETE, .action = SCREEN_BACKSPACE, .ansi = "\033[P" },
	{ .code = '\a', .ansi = "\a" },
	{ .code = 0x12, .ansi = "\033[7m" },		/* reverse on */
	{ .code = 0x92, .ansi = "\033[27m" },		/* reverse off */
	{ .code = '\r', .ansi = "\033[27m" },		/* return ends reverse too */
	{ .code = 0x90, .ansi = "\033[30m" },		/* black */
	{ .code = 0x05, .ansi = "\033[97m" },		/* white */
	{ .code = 0x1c, .ansi = "\033[31m" },		/* red */
	{ .code = 0x9f, .ansi = "\033[36m" },		/* cyan */
	{ .code = 0x9c, .ansi = "\033[35m" },		/* purple */
	{ .code = 0x1e, .ansi = "\033[32m" },		/* green */
	{ .code = 0x1f, .ansi = "\033[34m" },		/* blue */
	{ .code = 0x9e, .ansi = "\033[93m" },		/* yellow */
	{ .code = 0x81, .ansi = "\033[38;5;208m" },	/* orange */
	{ .code = 0x95, .ansi = "\033[38;5;94m" },	/* brown */
	{ .code = 0x96, .ansi = "\033[91m" },		/* light red */
	{ .code = 0x97, .ansi = "\033[90m" },		/* dark grey */
	{ .code = 0x98, .ansi = "\033[38;5;245m" },	/* grey */
	{ .code = 0x99, .ansi = "\033[92m" },		/* light green */
	{ .code = 0x9a, .ansi = "\033[94m" },		/* light blue */
	{ .code = 0x9b, .ansi = "\033[37m" },		/* light grey */
	{ }
};

static size_t petscii_encode(struct codec *codec, wchar_t ch, uint8_t *out)
{
	const wchar_t *found;

	ch = char_unalias(aliases, codec->shift == UPPER ? char_upper(ch) : ch);

	/* BASIC takes this code for pi, whichever case the screen is in. */
	if (ch == L'π') {
		*out = PET_PI;
		return 1;
	}

	/* A tab would be obeyed as "allow case switching". */
	if (ch == '\t' || ch == ASCII_DEL)
		return 0;
	if (ch < PET_LETTERS || char_is_control(ch)) {
		*out = ch;
		return 1;
	}

	found = wcschr(letters[codec->shift], ch);
	if (found) {
		*out = PET_LETTERS + (found - letters[codec->shift]);
		return 1;
	}
	found = wcschr(graphics[codec->shift], ch);
	if (found)
		*out = PET_GRAPHICS + (found - graphics[codec->shift]);
	return !!found;
}

static size_t petscii_encode_key(struct codec *codec, wchar_t ch, uint8_t *out)
{
	return petscii_encode(codec, ch == '\b' || ch == ASCII_DEL ? PET_DELETE : ch, out);
}

static wchar_t petscii_decode_key(uint8_t byte)
{
	if (byte == '\\' || byte == '^' || byte == '_')
		return byte;
	if (byte == PET_BAR)
		return '|';
	return byte == PET_DELETE ? ASCII_DEL : 0;
}

/* Two ranges, and the last code, repeat others. */
static uint8_t original(uint8_t byte)
{
	if (byte == PET_PI_COPY)
		return PET_PI;
	if (byte >= PET_GRAPHICS_COPY)
		return byte - PET_GRAPHICS_COPY + PET_GRAPHICS;
	if (byte >= PET_SHIFTED_COPY && byte < HIGH_BIT)
		return byte - PET_SHIFTED_COPY + PET_SHIFTED;
	return byte == PET_SHIFT_RETURN ? '\r' : byte;
}

static size_t petscii_decode(struct codec *codec, uint8_t byte, wchar_t *out)
{
	if (byte == PET_LOWER_CASE || byte == PET_UPPER_CASE)
		return codec_shift_seen(codec, byte == PET_LOWER_CASE ? MIXED : UPPER);

	byte = original(byte);
	if (byte >= PET_GRAPHICS)
		*out = graphics[codec->shift][byte - PET_GRAPHICS];
	else if (byte >= PET_LETTERS && byte < PET_SHIFTED_COPY)
		*out = letters[codec->shift][byte - PET_LETTERS];
	else
		*out = byte;
	return 1;
}

#define PETSCII_CHARSET(_name, _shift, _capitals) {	\
	.name = _name,					\
	.newline = NEWLINE_CR,				\
	.enter = NEWLINE_CR,				\
	.capitals_only = _capitals,			\
	.petcat_names = true,				\
	.wraps_at_once = true,				\
	.columns = 40,					\
	.rows = 25,					\
	.first_shift = _shift,				\
	.shift_names = { "UPPER", "LOWER" },		\
	.encode = petscii_encode,			\
	.decode = petscii_decode,			\
	.encode_key = petscii_encode_key,		\
	.decode_key = petscii_decode_key,		\
	.cursor_keys = { PET_UP, PET_DOWN, PET_RIGHT,	\
			 PET_LEFT, PET_HOME },		\
	.controls = controls,				\
}

const struct charset charset_petscii = PETSCII_CHARSET("petscii", MIXED, false);
const struct charset charset_petscii_upper = PETSCII_CHARSET("petscii-upper", UPPER, true);
