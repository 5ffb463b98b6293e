// SPDX-License-Identifier: GPL-2.0-only
/* Turning what the far end sends into a text file. */
#include "charset/text.h"
#include "lib/util.h"

unsigned long line_ends_feed(struct line_ends *ends, int ch)
{
	unsigned long count = ends->returns;

	if (ch == '\r') {
		ends->returns++;
		return 0;
	}
	if (ch == '\n')
		count = 1;
	else if (count && ends->after_lf)
		count--;
	*ends = (struct line_ends){ .after_lf = ch == '\n' };
	return count;
}

void text_writer_init(struct text_writer *writer, FILE *file, const struct charset *set)
{
	*writer = (struct text_writer){ .file = file, .line = 1 };
	decoder_init(&writer->codec, set);
}

static void put_char(struct text_writer *writer, wchar_t ch)
{
	uint8_t bytes[ENCODE_MAX];

	if (ch < CHAR_UNASSIGNED) {
		fwrite(bytes, 1, utf8_put(ch, bytes), writer->file);
		return;
	}
	fprintf(writer->file, "\\x%02X", (unsigned int)(ch - CHAR_UNASSIGNED));
	if (!writer->unassigned++)
		writer->first_unassigned_line = writer->line;
}

static void release(struct text_writer *writer, size_t keep)
{
	for (; writer->held_count > keep; writer->held_count--) {
		put_char(writer, writer->held[0]);
		writer->held[0] = writer->held[1];
	}
}

static void end_lines(struct text_writer *writer, int ch)
{
	for (unsigned long n = line_ends_feed(&writer->ends, ch); n; n--) {
		release(writer, 0);
		putc('\n', writer->file);
		writer->line++;
	}
}

void text_write_decoded(struct text_writer *writer, const wchar_t *chars, size_t count,
			bool overstruck)
{
	if (overstruck)
		writer->held_count = 0;
	for (size_t i = 0; i < count; i++) {
		/* NUL is blank tape, or fill for a slow carriage. */
		if (!chars[i])
			continue;
		end_lines(writer, chars[i]);
		if (chars[i] == '\r' || chars[i] == '\n')
			continue;
		release(writer, ARRAY_SIZE(writer->held) - 1);
		writer->held[writer->held_count++] = chars[i];
		if (!writer->codec.set->overstrikes)
			release(writer, 0);
	}
}

void text_write(struct text_writer *writer, uint8_t byte)
{
	wchar_t chars[DECODE_MAX];
	size_t count = codec_decode(&writer->codec, byte, chars);

	writer->inverse += writer->codec.inverse;
	text_write_decoded(writer, chars, count, writer->codec.overstruck);
}

void text_writer_finish(struct text_writer *writer)
{
	/* A NUL, itself dropped, pushes out the bytes of an unfinished character. */
	if (writer->codec.partial_len)
		text_write(writer, 0);
	end_lines(writer, TEXT_END);
	release(writer, 0);
}
