/* SPDX-License-Identifier: GPL-2.0-only */
/* The mark that ends a file: a byte on the wire, or a character of the far end's set. */
#ifndef ACIA_TRANSFER_EOF_H
#define ACIA_TRANSFER_EOF_H

#include "charset/charset.h"

/**
 * struct eof_mark - all zeros for none
 * @bytes: what is sent, with any shift code first
 * @len: how many
 * @ch: the character, if @decoder has a set
 * @decoder: follows the stream's shifts
 */
struct eof_mark {
	uint8_t bytes[ENCODE_MAX];
	size_t len;
	wchar_t ch;
	struct codec decoder;
};

void eof_mark_byte(struct eof_mark *mark, uint8_t byte);

/* A number is a byte; ^Z or # is a character of @set, which is NULL for binary data. */
void eof_mark_arg(struct eof_mark *mark, const char *text, const struct charset *set);

/* Given every byte of a stream in turn, says which complete the mark. */
bool eof_mark_match(struct eof_mark *mark, int byte);

static inline uint8_t eof_mark_code(const struct eof_mark *mark)
{
	return mark->bytes[mark->len - 1];
}

#endif
