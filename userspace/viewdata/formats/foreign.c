// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>

#include "viewdata/formats/encoding.h"
#include "viewdata/formats/foreign.h"

#define T42_PACKET		42

/* Minitel's control codes that viewdata lacks. */
#define MINITEL_MOSAICS		0x0e
#define MINITEL_REPEAT		0x12
#define MINITEL_ACCENT		0x19
#define MINITEL_POSITION	0x1f

/* Most packets begin with two Hamming 8/4 code words. */
static bool is_t42(const struct vd_input *in)
{
	static const char hamming[] = "\x15\x02\x49\x5e\x64\x73\x38\x2f\xd0\xc7\x8c\x9b\xa1\xb6\xfd\xea";
	size_t packets = in->size / T42_PACKET, good = 0, eight_bit = 0;

	for (size_t i = 0; i < packets; i++) {
		const char *address = (const char *)in->data + i * T42_PACKET;

		good += memchr(hamming, address[0], strlen(hamming)) &&
			memchr(hamming, address[1], strlen(hamming));
		eight_bit += (address[0] | address[1]) & VD_TOP_BIT;
	}
	return packets > 2 && eight_bit && good > packets * 3 / 4;
}

const char *vd_foreign_signature(const struct vd_input *in)
{
	static const struct {
		const char *magic;
		const char *kind;
	} signatures[] = {
		{ "\x89PNG\r\n", "a PNG image" },
		{ "GIF87a", "a GIF image" },
		{ "GIF89a", "a GIF image" },
		{ "\xff\xd8\xff", "a JPEG image" },
		{ "%PDF-", "a PDF document" },
		{ "PK\3\4", "a zip archive; unpack it first" },
		{ "\x1f\x8b\x08", "compressed with gzip; unpack it first" },
		{ "\177ELF", "a program" },
		{ "CEBRA Teletext", "a Cebra teletext page; export it as TTI" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(signatures); i++)
		if (vd_input_has(in, 0, signatures[i].magic))
			return signatures[i].kind;
	return is_t42(in) ? "a T42 teletext packet stream; export its pages as TTI" : NULL;
}

/* A row and a column, each added to 0x40, or a row in two digits. */
static bool is_minitel_position(uint8_t row, uint8_t column)
{
	if (isdigit(row) && isdigit(column))
		return true;
	return row >= '@' && row <= '@' + VD_ROWS && column >= '@';
}

/* How strongly the three bytes at @code suggest Minitel; 2 is enough by itself. */
static unsigned int minitel_weight(const uint8_t *code)
{
	switch (code[0]) {
	case MINITEL_POSITION:
		return is_minitel_position(code[1], code[2]) ? 2 : 0;
	case MINITEL_MOSAICS:
		return code[1] == VD_ESCAPE ? 2 : 1;
	case MINITEL_REPEAT:
		return code[1] > '@';
	case MINITEL_ACCENT:
		return code[1] > ' ';
	default:
		return 0;
	}
}

/* Minitel's background colours are viewdata's mosaic colours, which do nothing to a space. */
static bool is_colour_bar(const uint8_t *code)
{
	return code[1] >= VD_ESCAPE_BASE + VD_MOSAIC_BLACK &&
	       code[1] <= VD_ESCAPE_BASE + VD_MOSAIC_WHITE && code[2] == ' ';
}

const char *vd_foreign_terminal(const struct vd_input *in)
{
	size_t minitel = 0, ansi = 0, escapes = 0, bars = 0, binary = 0, printable = 0;
	uint8_t mask = vd_parity_mask(in);

	for (size_t at = 0; at < in->size; at++) {
		uint8_t code[3] = { 0 };

		for (size_t i = 0; i < sizeof(code) && at + i < in->size; i++)
			code[i] = in->data[at + i] & mask;
		minitel += minitel_weight(code);
		binary += code[0] >= VD_TOP_BIT || (code[0] && code[0] < VD_ENQUIRY);
		if (code[0] == VD_ESCAPE && code[1] == '[' && strchr("0123456789;?=HJKm", code[2])) {
			ansi++;
		} else if (code[0] == VD_ESCAPE) {
			escapes++;
			bars += is_colour_bar(code);
		} else {
			printable += code[0] > ' ';
		}
	}

	if ((minitel > 1 && minitel > ansi && minitel * 4 > binary) ||
	    (bars > VD_COLUMNS && bars * 2 > printable))
		return "a Minitel page, which needs a Minitel emulator";
	if (ansi > escapes)
		return "text for an ANSI terminal";
	return NULL;
}

static bool is_text(const struct vd_input *in)
{
	size_t high = 0;

	for (size_t i = 0; i < in->size; i++) {
		if (in->data[i] < ' ' && !isspace(in->data[i]) && in->data[i] != VD_CTRL_Z)
			return false;
		high += in->data[i] >= VD_TOP_BIT;
	}
	return in->utf8 || high <= in->size / VD_COLUMNS;
}

const char *vd_foreign_content(const struct vd_input *in)
{
	if (!is_text(in))
		return vd_foreign_terminal(in);
	if (vd_input_has(in, 0, "<!") || vd_input_has(in, 0, "<?") || vd_input_has(in, 0, "<html"))
		return "HTML or XML with no page link in it";
	if (vd_input_has(in, 0, "{"))
		return "JSON with no page link in it";
	return "plain text (--format rows shows lines of up to 40 characters)";
}
