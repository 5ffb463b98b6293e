/* SPDX-License-Identifier: GPL-2.0-only */
/* Text files on this side: read however they were saved, written as UTF-8 with LF. */
#ifndef ACIA_CHARSET_TEXT_H
#define ACIA_CHARSET_TEXT_H

#include <iconv.h>
#include <stdio.h>

#include "charset/charset.h"

#define TEXT_END	(-1)
#define TEXT_INVALID	(-2)	/* not in the reader's encoding */
#define TEXT_FAILED	(-3)	/* with errno */
#define TEXT_BUFFER	1024

/* What CP/M, DOS, XMODEM and editors leave after a Ctrl-Z, if not old data. */
static inline bool char_is_padding(int ch)
{
	return !ch || ch == ASCII_SUB || ch == '\r' || ch == '\n' || ch == ' ';
}

struct line_ends {
	unsigned long returns;
	bool after_lf;
};

/*
 * CR, LF, CR LF, LF CR and the teleprinter's CR CR LF each end one line. Given
 * every character and then TEXT_END, returns how many lines end before @ch or,
 * if it is LF, with it.
 */
unsigned long line_ends_feed(struct line_ends *ends, int ch);

struct text_reader {
	FILE *file;
	const char *encoding;
	bool guessed;		/* nothing in the file says that it is in @encoding */
	iconv_t iconv;
	char bytes[TEXT_BUFFER];
	size_t byte_count;
	wchar_t chars[TEXT_BUFFER];
	size_t char_count, char_next;
	struct line_ends ends;
	unsigned long newlines;		/* owed before @waiting */
	int waiting;
	bool is_waiting;
	bool mid_line;
	bool at_ctrl_z;
	bool tail_dropped;	/* more than padding followed the Ctrl-Z */
};

/* @file must be seekable. @encoding is iconv's name, or NULL to detect it. */
bool text_reader_open(struct text_reader *reader, FILE *file, const char *encoding);
void text_reader_rewind(struct text_reader *reader);
void text_reader_close(struct text_reader *reader);

/*
 * The next character, or a TEXT_ code. Every line ends in '\n', the last too.
 * Byte-order marks are dropped. As in CP/M and DOS, the first Ctrl-Z is the end.
 */
int text_read(struct text_reader *reader);

struct text_writer {
	FILE *file;
	struct codec codec;
	struct line_ends ends;
	wchar_t held[2];	/* may yet be struck over */
	size_t held_count;
	unsigned long line;
	unsigned long unassigned;	/* bytes that had to be written as \xNN */
	unsigned long first_unassigned_line;
	unsigned long inverse;		/* characters that lost their inverse video */
};

/* Errors are left in ferror(@file). */
void text_writer_init(struct text_writer *writer, FILE *file, const struct charset *set);
void text_write(struct text_writer *writer, uint8_t byte);
void text_write_decoded(struct text_writer *writer, const wchar_t *chars, size_t count,
			bool overstruck);
void text_writer_finish(struct text_writer *writer);

#endif
