/* SPDX-License-Identifier: GPL-2.0-only */
/* What "acia send" and "acia receive" share: their options, and setting up the port. */
#ifndef ACIA_TRANSFER_OPTIONS_H
#define ACIA_TRANSFER_OPTIONS_H

#include "transfer/port.h"
#include "transfer/transfer.h"

enum protocol { PROTOCOL_BLOW, PROTOCOL_SUPERPET, PROTOCOL_RAW, PROTOCOL_COUNT };
enum direction { SENDING, RECEIVING };

struct job {
	enum direction direction;
	enum protocol protocol;
	const char *device;
	const char *file;		/* to send; or -o, or NULL */
	const char *name;		/* --name */
	const char *encoding;
	const struct charset *set;	/* NULL unless in text mode */
	enum newline newline;
	struct settings settings;
	const char *flow;
	int64_t timeout_ns;
	int64_t char_delay_ns;
	bool substitute;
	bool force;
	bool quiet;
	struct transfer xfer;
	struct port port;
};

#define JOB_OPTIONS_HELP								\
	"  --unshift-on-space  ita2, us-tty: a space returns the far end to letters\n"	\
	"  --timeout TIME      give up after this silence (60s); 0 waits for ever\n"	\
	"  --retries N         blow: repeats of one block (10)\n"			\
	"  --char-delay TIME   pause after each byte sent, such as 5ms\n"		\
	"  --flow KIND         " FLOW_CHOICES "\n"					\
	"  --progress          show progress even when stderr is not a terminal\n"	\
	"  -q, --quiet         show only errors\n"					\
	"\n"										\
	"Sets: " CHARSET_NAMES "\n"							\
	"With no RATE or FORMAT, such as 9600 8N1, the port's own are used.\n"

/* Reads the whole command line; a fault ends in die_usage(). */
void job_parse(struct job *job, enum direction direction, int argc, char **argv);

/* Dies if the port cannot carry the protocol. */
void job_open_port(struct job *job);

/* Lets the last bytes leave, restores the port and prints any error or warning. */
void job_close_port(struct job *job, bool done);

#endif
