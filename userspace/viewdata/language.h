/* SPDX-License-Identifier: GPL-2.0-only */
/* The national character subsets of teletext (ETSI EN 300 706, tables 32 and 36). */
#ifndef ACIA_VIEWDATA_LANGUAGE_H
#define ACIA_VIEWDATA_LANGUAGE_H

#include <stdint.h>
#include <wchar.h>

enum vd_language {
	VD_ENGLISH,		/* Prestel's own */
	VD_CZECH,
	VD_FRENCH,
	VD_GERMAN,
	VD_ITALIAN,
	VD_POLISH,
	VD_SPANISH,
	VD_SWEDISH,
	VD_TURKISH,
	VD_ASCII,
	VD_OTHER_LANGUAGE,	/* shown as English */
};

/* The subset that a page's status word (PS) and region (RE) select. */
enum vd_language vd_language_of(unsigned long status, unsigned long region);

/* The character that the text code @code stands for, and its nearest in ASCII. */
wchar_t vd_unicode(enum vd_language language, uint8_t code);
char vd_ascii(enum vd_language language, uint8_t code);

/* The code for @ch, or -1 if the subset lacks it. */
int vd_code_of(enum vd_language language, wchar_t ch);

#endif
