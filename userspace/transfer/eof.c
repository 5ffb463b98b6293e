// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>

#include "charset/options.h"
#include "lib/command.h"
#include "lib/marks.h"
#include "transfer/eof.h"

void eof_mark_byte(struct eof_mark *mark, uint8_t byte)
{
	*mark = (struct eof_mark){ .bytes = { byte }, .len = 1 };
}

void eof_mark_arg(struct eof_mark *mark, const char *text, const struct charset *set)
{
	int ch = ispunct((uint8_t)text[0]) && !text[1] ? text[0] : parse_control_key(text);
	wchar_t chars[DECODE_MAX];
	struct codec codec;

	if (ch < 0 || !set) {
		eof_mark_byte(mark, ch < 0 ? byte_arg("--eof", text) : ch);
		return;
	}
	encoder_init(&codec, set);
	mark->len = codec_encode(&codec, ch, mark->bytes);
	if (!mark->len)
		die_usage("%s has no %s: give --eof one of its characters, or a byte's number",
			  set->name, text);

	/* It may come back in another shape, as PETSCII's arrow for a caret. */
	decoder_init(&codec, set);
	for (size_t i = 0; i < mark->len; i++)
		if (codec_decode(&codec, mark->bytes[i], chars))
			mark->ch = chars[0];
	decoder_init(&mark->decoder, set);
}

bool eof_mark_match(struct eof_mark *mark, int byte)
{
	wchar_t chars[DECODE_MAX];
	size_t count;

	if (!mark->len || byte & MARK_DAMAGED)
		return false;
	if (!mark->decoder.set)
		return byte == eof_mark_code(mark);
	count = codec_decode(&mark->decoder, byte, chars);
	return count && chars[count - 1] == mark->ch && !mark->decoder.inverse;
}
