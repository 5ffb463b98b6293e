/* SPDX-License-Identifier: GPL-2.0-only */
/* A session of "acia term". */
#ifndef ACIA_TERM_H
#define ACIA_TERM_H

#include "charset/text.h"
#include "term/printer.h"

struct term_log {
	const char *name;
	FILE *file;		/* NULL if there is none, or it has failed */
};

struct term {
	struct tty tty;
	struct queue outbox;
	unsigned int mark_len;
	struct codec rx, tx, echoed, keyboard;
	enum newline newline;	/* the far end's */
	enum newline enter;
	int columns;		/* --width, or -1 for the set's own */
	bool unshift_on_space;
	bool echo;
	uint8_t escape;
	bool escaped;		/* the next key is a command */
	bool quit;
	bool failed;
	struct display display;
	struct printer printer;
	struct term_log log, raw_log;
	struct text_writer log_writer;
	bool log_paused;
};

/* Starts @set afresh, with its own line endings and width. */
void term_set_charset(struct term *term, const struct charset *set);

/* Runs until the user quits or the port goes. Returns the exit status. */
int term_run(struct term *term);

void term_send(struct term *term, const uint8_t *bytes, size_t len);
void term_send_break(struct term *term);

/* Takes what one read of the keyboard gave. */
void term_keys(struct term *term, const uint8_t *keys, size_t len);
void term_greet(struct term *term);

#endif
