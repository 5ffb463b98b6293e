// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "lib/util.h"
#include "viewdata/language.h"

/* Control bits C12 to C14, with C12 lowest, as the VBIT2 inserter sends them. */
#define STATUS_OPTION_SHIFT	7
#define OPTIONS			8

/* The codes that differ between subsets. */
static const char national[] = "#$@[\\]^_`{|}~\177";

static const struct {
	wchar_t unicode[sizeof(national)];
	char ascii[sizeof(national)];
} subsets[] = {
	[VD_ENGLISH]	= { L"£$@←½→↑#―¼‖¾÷■", "L$@<%>^#-%|%/#" },
	[VD_CZECH]	= { L"#ůčťžýířéáěúš■", "#uctzyireaeus#" },
	[VD_FRENCH]	= { L"éïàëêùî#èâôûç■", "eiaeeui#eaouc#" },
	[VD_GERMAN]	= { L"#$§ÄÖÜ^_°äöüß■", "#$SAOU^_oaous#" },
	[VD_ITALIAN]	= { L"£$é°ç→↑#ùàòèì■", "L$eoc>^#uaoei#" },
	[VD_POLISH]	= { L"#ńąŻŚŁćóężśłź■", "#naZSLcoezslz#" },
	[VD_SPANISH]	= { L"ç$¡áéíóú¿üñèà■", "c$!aeiou?unea#" },
	[VD_SWEDISH]	= { L"#¤ÉÄÖÅÜ_éäöåü■", "#$EAOAU_eaoau#" },
	[VD_TURKISH]	= { L"₺ğİŞÖÇÜĞışöçü■", "LgISOCUGisocu#" },
	[VD_ASCII]	= { L"#$@[\\]^_`{|}~■", "#$@[\\]^_`{|}~#" },
};

enum vd_language vd_language_of(unsigned long status, unsigned long region)
{
	static const enum vd_language regions[][OPTIONS] = {
		{ VD_ENGLISH, VD_FRENCH, VD_SWEDISH, VD_CZECH,
		  VD_GERMAN, VD_SPANISH, VD_ITALIAN, VD_ENGLISH },
		{ VD_POLISH, VD_FRENCH, VD_SWEDISH, VD_CZECH,
		  VD_GERMAN, VD_OTHER_LANGUAGE, VD_ITALIAN, VD_OTHER_LANGUAGE },
		{ VD_ENGLISH, VD_FRENCH, VD_SWEDISH, VD_TURKISH,
		  VD_GERMAN, VD_SPANISH, VD_ITALIAN, VD_OTHER_LANGUAGE },
	};

	if (region >= ARRAY_SIZE(regions))
		return VD_OTHER_LANGUAGE;
	return regions[region][(status >> STATUS_OPTION_SHIFT) % OPTIONS];
}

static enum vd_language shown_as(enum vd_language language)
{
	return language == VD_OTHER_LANGUAGE ? VD_ENGLISH : language;
}

wchar_t vd_unicode(enum vd_language language, uint8_t code)
{
	const char *at = strchr(national, code);

	return at ? subsets[shown_as(language)].unicode[at - national] : code;
}

char vd_ascii(enum vd_language language, uint8_t code)
{
	const char *at = strchr(national, code);

	return at ? subsets[shown_as(language)].ascii[at - national] : (char)code;
}

int vd_code_of(enum vd_language language, wchar_t ch)
{
	const wchar_t *subset = subsets[shown_as(language)].unicode;
	const wchar_t *at = ch ? wcschr(subset, ch) : NULL;

	if (at)
		return national[at - subset];

	/* [ \ ] and the like give their own code, and so reach the arrows and fractions. */
	return ch >= L' ' && ch <= L'~' ? (int)ch : -1;
}
