// SPDX-License-Identifier: GPL-2.0-only
/* Reading a text file, whichever editor saved it. */
#include <ctype.h>
#include <string.h>

#include "charset/text.h"
#include "lib/util.h"

#define BYTE_ORDER_MARK	0xfeff

/* UTF-32LE comes first: its mark starts like UTF-16LE's. */
static const struct {
	const char *bytes;
	size_t len;
	const char *encoding;
} marks[] = {
	{ "\xff\xfe\0\0", 4, "UTF-32LE" },
	{ "\0\0\xfe\xff", 4, "UTF-32BE" },
	{ "\xff\xfe", 2, "UTF-16LE" },
	{ "\xfe\xff", 2, "UTF-16BE" },
	{ "\xef\xbb\xbf", 3, "UTF-8" },
};

/* macOS stores an accent after its letter; Latin-1 has the two as one. */
static const struct {
	int mark;
	const wchar_t *bare, *joined;
} accents[] = {
	{ L'\u0300', L"AEIOUaeiou", L"ÀÈÌÒÙàèìòù" },
	{ L'\u0301', L"AEIOUYaeiouy", L"ÁÉÍÓÚÝáéíóúý" },
	{ L'\u0302', L"AEIOUaeiou", L"ÂÊÎÔÛâêîôû" },
	{ L'\u0303', L"ANOano", L"ÃÑÕãñõ" },
	{ L'\u0308', L"AEIOUaeiouy", L"ÄËÏÖÜäëïöüÿ" },
	{ L'\u030a', L"Aa", L"Åå" },
	{ L'\u0327', L"Cc", L"Çç" },
};

/* Whether plain ASCII leads up to a Ctrl-Z, after which the bytes say nothing. */
static bool is_ascii_to_ctrl_z(const char *bytes, size_t len)
{
	size_t i = 0;

	while (i < len && isascii(bytes[i]) && (isprint(bytes[i]) || isspace(bytes[i])))
		i++;
	return i > 1 && i < len && bytes[i] == ASCII_SUB;
}

static const char *encoding_from_start(FILE *file)
{
	char start[TEXT_BUFFER];
	size_t len = fread(start, 1, sizeof(start), file);
	size_t zeros[2] = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++)
		if (len >= marks[i].len && !memcmp(start, marks[i].bytes, marks[i].len))
			return marks[i].encoding;

	if (is_ascii_to_ctrl_z(start, len))
		return NULL;

	/* In UTF-16 the high bytes of ASCII are zero, and hardly any low byte is. */
	for (size_t i = 0; i < len; i++)
		zeros[i % 2] += !start[i];
	if (zeros[1] > len / 8 && zeros[0] <= zeros[1] / 8)
		return "UTF-16LE";
	if (zeros[0] > len / 8 && zeros[1] <= zeros[0] / 8)
		return "UTF-16BE";
	return NULL;
}

/* A file with good and bad sequences counts as UTF-8, so that the bad are reported. */
static bool looks_like_utf8(FILE *file)
{
	wchar_t chars[DECODE_MAX];
	struct codec codec;
	bool broken = false;
	int byte;

	rewind(file);
	decoder_init(&codec, &charset_utf8);
	while ((byte = getc_unlocked(file)) != EOF && byte != ASCII_SUB) {
		for (size_t i = codec_decode(&codec, byte, chars); i--;) {
			if (chars[i] >= CHAR_UNASSIGNED)
				broken = true;
			else if (chars[i] > ASCII_DEL)
				return true;
		}
	}
	return !broken && !codec.partial_len;
}

bool text_reader_open(struct text_reader *reader, FILE *file, const char *encoding)
{
	*reader = (struct text_reader){ .file = file };
	if (!encoding)
		encoding = encoding_from_start(file);
	if (!encoding) {
		reader->guessed = !looks_like_utf8(file);
		/* Latin-1, with print in place of its unused control codes. */
		encoding = reader->guessed ? "Windows-1252" : "UTF-8";
	}
	reader->encoding = encoding;
	reader->iconv = iconv_open("WCHAR_T", encoding);
	if (reader->iconv == (iconv_t)-1)
		return false;
	text_reader_rewind(reader);
	return true;
}

void text_reader_rewind(struct text_reader *reader)
{
	*reader = (struct text_reader){
		.file = reader->file,
		.encoding = reader->encoding,
		.guessed = reader->guessed,
		.iconv = reader->iconv,
	};
	rewind(reader->file);
	iconv(reader->iconv, NULL, NULL, NULL, NULL);
}

void text_reader_close(struct text_reader *reader)
{
	iconv_close(reader->iconv);
}

/* Returns 0 with at least one character converted, or a TEXT_ code. */
static int refill(struct text_reader *reader)
{
	size_t room = sizeof(reader->chars), before;
	char *to = (char *)reader->chars, *from;

	do {
		reader->byte_count += fread(reader->bytes + reader->byte_count, 1,
					    sizeof(reader->bytes) - reader->byte_count,
					    reader->file);
		if (ferror(reader->file))
			return TEXT_FAILED;
		before = reader->byte_count;
		from = reader->bytes;
		/* With no input left, this releases what a combining code page holds back. */
		iconv(reader->iconv, before ? &from : NULL, &reader->byte_count, &to, &room);
		memmove(reader->bytes, from, reader->byte_count);
	} while (room == sizeof(reader->chars) && reader->byte_count < before);

	reader->char_next = 0;
	reader->char_count = (wchar_t *)to - reader->chars;
	if (reader->char_count)
		return 0;
	return reader->byte_count ? TEXT_INVALID : TEXT_END;
}

static int peek(struct text_reader *reader)
{
	int ch = reader->char_next == reader->char_count ? refill(reader) : 0;

	if (ch)
		return ch;
	ch = reader->chars[reader->char_next];
	return ch < 0 || ch >= CHAR_UNASSIGNED ? TEXT_INVALID : ch;
}

static int next_char(struct text_reader *reader)
{
	int ch = peek(reader), accent;

	if (ch < 0)
		return ch;
	reader->char_next++;
	accent = peek(reader);
	for (size_t i = 0; i < ARRAY_SIZE(accents); i++) {
		const wchar_t *letter;

		if (accent != accents[i].mark || !ch)
			continue;
		letter = wcschr(accents[i].bare, ch);
		if (letter) {
			reader->char_next++;
			return accents[i].joined[letter - accents[i].bare];
		}
	}
	return ch;
}

static int end_at_ctrl_z(struct text_reader *reader)
{
	int ch;

	do
		ch = next_char(reader);
	while (char_is_padding(ch));
	reader->at_ctrl_z = true;
	reader->tail_dropped = ch != TEXT_END;
	return TEXT_END;
}

/* Reads up to the next character that is neither a line's end nor dropped. */
static void look_ahead(struct text_reader *reader)
{
	int ch;

	do
		ch = reader->at_ctrl_z ? TEXT_END : next_char(reader);
	while (ch == BYTE_ORDER_MARK);
	if (ch == ASCII_SUB)
		ch = end_at_ctrl_z(reader);

	reader->newlines = line_ends_feed(&reader->ends, ch);
	if (ch == TEXT_END && reader->mid_line && !reader->newlines)
		reader->newlines = 1;
	reader->waiting = ch;
	reader->is_waiting = ch != '\r' && ch != '\n';
}

int text_read(struct text_reader *reader)
{
	while (!reader->newlines && !reader->is_waiting)
		look_ahead(reader);

	if (reader->newlines) {
		reader->newlines--;
		reader->mid_line = false;
		return '\n';
	}
	reader->is_waiting = false;
	reader->mid_line = reader->waiting >= 0;
	return reader->waiting;
}
