// SPDX-License-Identifier: GPL-2.0-only
/*
 * iconv transliterates to ASCII. The table serves where it has no answer or a
 * poor one, and for the parts of ASCII that a set lacks.
 */
#include <iconv.h>
#include <string.h>

#include "charset/substitute.h"
#include "lib/util.h"

#define TEXT_MAX	16
#define MAX_STEPS	3	/* as from a box's edge to a bar, to ! and to a full stop */

/* Any of the characters, then what stands for it. */
static const struct {
	const wchar_t *chars;
	const char *text;
} stand_ins[] = {
	{ L"[{<", "(" }, { L"]}>", ")" }, { L"\"`‚′", "'" }, { L"„″", "\"" },
	{ L"_~¬", "-" }, { L"\\", "/" }, { L"|¦¡", "!" }, { L"!·", "." },
	{ L";", "," }, { L"*", "x" }, { L"•●◦▪", "*" }, { L"+", "&" },
	{ L"&", "+" }, { L"=", ":" }, { L"%", "0/0" }, { L"@", "(at)" },
	{ L"#", "no." }, { L"$", "USD" }, { L"^", "**" }, { L"↑", "^" },
	{ L"¿", "?" }, { L"°", "deg" }, { L"§", "S" }, { L"π", "pi" },
	{ L"\f\u00ad\u200b\u200e\u200f\u2060\ufe0f", "" },
};

static bool transliterate(wchar_t ch, char text[TEXT_MAX])
{
	size_t left = sizeof(ch), room = TEXT_MAX - 1;
	char *from = (char *)&ch, *to = text;
	static iconv_t converter;
	locale_t old;

	if (!converter)
		converter = iconv_open("ASCII//TRANSLIT", "WCHAR_T");
	if (converter == (iconv_t)-1)
		return false;
	/* The tables belong to the locale. */
	old = uselocale(utf8_locale());
	iconv(converter, &from, &left, &to, &room);
	uselocale(old);
	*to = '\0';
	return !left && strcmp(text, "?");
}

static const char *stand_in(wchar_t ch, char text[TEXT_MAX])
{
	for (size_t i = 0; ch && i < ARRAY_SIZE(stand_ins); i++)
		if (wcschr(stand_ins[i].chars, ch))
			return stand_ins[i].text;
	return ch > ASCII_DEL && ch < CHAR_UNASSIGNED && transliterate(ch, text) ? text : NULL;
}

bool charset_has(const struct charset *set, wchar_t ch)
{
	uint8_t bytes[ENCODE_MAX];
	struct codec codec;

	encoder_init(&codec, set);
	return ch < CHAR_UNASSIGNED && codec_encode(&codec, ch, bytes);
}

static bool append_stand_in(const struct charset *set, wchar_t ch, int steps, char *out)
{
	char buffer[TEXT_MAX];
	const char *text = steps ? stand_in(ch, buffer) : NULL;

	for (; text && *text; text++) {
		if (charset_has(set, *text))
			append(out, SUBSTITUTE_MAX, "%c", *text);
		else if (!append_stand_in(set, *text, steps - 1, out))
			return false;
	}
	return text;
}

bool charset_substitute(const struct charset *set, wchar_t ch, unsigned int column,
			char out[SUBSTITUTE_MAX])
{
	*out = '\0';
	if (ch != '\t')
		return append_stand_in(set, ch, MAX_STEPS, out);
	append(out, SUBSTITUTE_MAX, "%*s", TAB_COLUMNS - column % TAB_COLUMNS, "");
	return true;
}
