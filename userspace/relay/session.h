/* SPDX-License-Identifier: GPL-2.0-only */
/* A session of "acia run": a program, with the machine on a port as its terminal. */
#ifndef ACIA_RELAY_SESSION_H
#define ACIA_RELAY_SESSION_H

#include "lib/tty.h"
#include "relay/program.h"
#include "relay/translate.h"

struct session {
	struct tty tty;
	struct program program;
	struct translator translator;
	int64_t char_delay_ns, line_delay_ns;

	unsigned int mark_len;
	int line_end;		/* the byte after which the line delay comes */
	int64_t delay_ns;	/* to start at the last stop bit, or 0 */
	int64_t resume_at;
	bool port_gone;
};

/* Runs until the program has ended and its output has left. Returns the exit status. */
int session_run(struct session *session);

#endif
