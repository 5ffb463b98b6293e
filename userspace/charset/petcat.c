// SPDX-License-Identifier: GPL-2.0-only
/* As VICE's petcat, CBM prg Studio and the magazines write them. */
#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "charset/petcat.h"
#include "lib/util.h"

/* Each code's names, in lower case and without their spaces. */
static const char *const names[UINT8_MAX + 1] = {
	[0x05] = "wht white",
	[0x08] = "dish",
	[0x09] = "ensh",
	[0x0e] = "swlc lowercase",
	[0x11] = "down",
	[0x12] = "rvon rvs rvson reverseon",
	[0x13] = "home",
	[0x14] = "del delete",
	[0x1c] = "red",
	[0x1d] = "rght right",
	[0x1e] = "grn green",
	[0x1f] = "blu blue",
	[0x20] = "space spaces",
	[0x5c] = "pound",
	[0x5e] = "uparrow arrowup",
	[0x5f] = "leftarrow arrowleft",
	[0x81] = "orng orange",
	[0x85] = "f1", [0x86] = "f3", [0x87] = "f5", [0x88] = "f7",
	[0x89] = "f2", [0x8a] = "f4", [0x8b] = "f6", [0x8c] = "f8",
	[0x8e] = "swuc uppercase",
	[0x90] = "blk black",
	[0x91] = "up",
	[0x92] = "rvof off rvsoff reverseoff",
	[0x93] = "clr clear",
	[0x94] = "inst insert",
	[0x95] = "brn brown",
	[0x96] = "lred pink lightred",
	[0x97] = "gry1 darkgray darkgrey",
	[0x98] = "gry2 gray grey",
	[0x99] = "lgrn lightgreen",
	[0x9a] = "lblu lightblue",
	[0x9b] = "gry3 lightgray lightgrey",
	[0x9c] = "pur purple",
	[0x9d] = "left",
	[0x9e] = "yel yellow",
	[0x9f] = "cyn cyan",
	[0xde] = "pi",
};

/* The keys that give graphics. A backslash is the pound. */
static const char keys[] = "abcdefghijklmnopqrstuvwxyz+-\\@* ";

static const struct {
	const char *names;
	uint8_t codes[sizeof(keys)];
} modifiers[] = {
	{ "sh shift", "\xc1\xc2\xc3\xc4\xc5\xc6\xc7\xc8\xc9\xca\xcb\xcc\xcd\xce\xcf\xd0"
		      "\xd1\xd2\xd3\xd4\xd5\xd6\xd7\xd8\xd9\xda\xdb\xdd\xa9\xba\xc0\xa0" },
	{ "cm cbm",   "\xb0\xbf\xbc\xac\xb1\xbb\xa5\xb4\xa2\xb5\xa1\xb6\xa7\xaa\xb9\xaf"
		      "\xab\xb2\xae\xa3\xb8\xbe\xb3\xbd\xb7\xad\xa6\xdc\xa8\xa4\xdf\xa0" },
};

static bool is_among(const char *words, const char *name, size_t len)
{
	while (words && *words) {
		size_t word = strcspn(words, " ");

		if (word == len && !strncasecmp(words, name, len))
			return true;
		words += word + !!words[word];
	}
	return false;
}

static int find_name(const char *text)
{
	char name[PETCAT_NAME_MAX];
	size_t len = 0;

	for (; *text; text++)
		if (*text != ' ')
			name[len++] = *text;
	for (size_t code = 0; code < ARRAY_SIZE(names); code++)
		if (is_among(names[code], name, len))
			return code;
	return -1;
}

/* "shift-a", "cm pound" */
static int find_graphic(const char *text)
{
	size_t len = strcspn(text, " -");
	const char *key = text + len + !!text[len];
	int ch = strlen(key) == 1 ? tolower((uint8_t)*key) : find_name(key);
	const char *found = ch > 0 ? strchr(keys, ch) : NULL;

	for (size_t i = 0; found && i < ARRAY_SIZE(modifiers); i++)
		if (is_among(modifiers[i].names, text, len))
			return modifiers[i].codes[found - keys];
	return -1;
}

/* "147", "$93"; -1 if it is not all a byte's value. */
static int parse_byte(const char *text)
{
	bool hex = *text == '$';
	unsigned long value = strtoul(text + hex, NULL, hex ? 16 : 10);
	size_t digits = strspn(text + hex, hex ? "0123456789abcdefABCDEF" : "0123456789");

	return digits && !text[hex + digits] && value <= UINT8_MAX ? (int)value : -1;
}

size_t petcat_parse(const char *text, uint8_t *code)
{
	char copy[PETCAT_NAME_MAX] = "", *name = copy, *split;
	int count = 1, found;

	if (strlen(text) >= sizeof(copy))
		return 0;
	append(copy, sizeof(copy), "%s", text);

	/* "down*3" or "3 down" */
	split = strrchr(copy, '*');
	if (split && isdigit((uint8_t)split[1])) {
		*split = '\0';
		count = parse_byte(split + 1);
	} else if (isdigit((uint8_t)*copy) && strchr(copy, ' ')) {
		name = strchr(copy, ' ');
		*name++ = '\0';
		count = parse_byte(copy);
	}

	found = parse_byte(name);
	if (found < 0)
		found = find_name(name);
	if (found < 0)
		found = find_graphic(name);
	*code = found;
	return found > 0 && count > 0 ? count : 0;
}
