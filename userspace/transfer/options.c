// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <unistd.h>

#include "charset/options.h"
#include "lib/command.h"
#include "lib/prepare.h"
#include "lib/units.h"
#include "transfer/options.h"

#define DEFAULT_TIMEOUT_NS	(60 * NSEC_PER_SEC)
#define DEFAULT_IDLE_NS		(5 * NSEC_PER_SEC)
#define DEFAULT_RETRIES		10
#define MAX_RETRIES		1000

#define BLOW		BIT(PROTOCOL_BLOW)
#define SUPERPET	BIT(PROTOCOL_SUPERPET)
#define RAW		BIT(PROTOCOL_RAW)
#define ANY		(BLOW | SUPERPET | RAW)

enum option_id {
	OPT_PROTOCOL, OPT_OUTPUT, OPT_FORCE, OPT_QUIET, OPT_PROGRESS, OPT_TEXT, OPT_CHARSET,
	OPT_NEWLINE, OPT_ENCODING, OPT_EOF, OPT_IDLE, OPT_NAME, OPT_PAD, OPT_TIMEOUT,
	OPT_RETRIES, OPT_CHAR_DELAY, OPT_LINE_DELAY, OPT_FLOW, OPT_SUBSTITUTE, OPT_UNSHIFT,
	OPT_COUNT
};

#define LONG_ONLY (UCHAR_MAX + 1)

/* An option that would do nothing is refused. */
static const struct {
	const char *name;
	char letter;
	bool has_value;
	unsigned int protocols[2];	/* by enum direction */
} options[OPT_COUNT] = {
	[OPT_PROTOCOL] = { "protocol", 'p', true, { ANY, ANY } },
	[OPT_OUTPUT] = { "output", 'o', true, { 0, ANY } },
	[OPT_FORCE] = { "force", 'f', false, { 0, ANY } },
	[OPT_QUIET] = { "quiet", 'q', false, { ANY, ANY } },
	[OPT_PROGRESS] = { "progress", 0, false, { ANY, ANY } },
	[OPT_TEXT] = { "text", 't', false, { ANY, ANY } },
	[OPT_CHARSET] = { "charset", 0, true, { ANY, ANY } },
	[OPT_NEWLINE] = { "newline", 0, true, { BLOW | RAW, 0 } },
	[OPT_ENCODING] = { "encoding", 0, true, { ANY, 0 } },
	[OPT_EOF] = { "eof", 0, true, { RAW, RAW } },
	[OPT_IDLE] = { "idle", 0, true, { 0, RAW } },
	[OPT_NAME] = { "name", 0, true, { BLOW, 0 } },
	[OPT_PAD] = { "pad", 0, false, { BLOW, 0 } },
	[OPT_TIMEOUT] = { "timeout", 0, true, { ANY, ANY } },
	[OPT_RETRIES] = { "retries", 0, true, { BLOW, BLOW } },
	[OPT_CHAR_DELAY] = { "char-delay", 0, true, { ANY, ANY } },
	[OPT_LINE_DELAY] = { "line-delay", 0, true, { SUPERPET | RAW, SUPERPET } },
	[OPT_FLOW] = { "flow", 0, true, { ANY, ANY } },
	[OPT_SUBSTITUTE] = { "substitute", 0, false, { ANY, 0 } },
	[OPT_UNSHIFT] = { "unshift-on-space", 0, false, { ANY, ANY } },
};

static const char *const protocol_names[PROTOCOL_COUNT + 1] = { "blow", "superpet", "raw" };

/* Leaves each option's value in @given, and "" for one that takes none. */
static void collect(const char *given[OPT_COUNT], enum direction direction, int argc,
		    char **argv)
{
	struct option longs[OPT_COUNT + 1] = { 0 }, *next = longs;
	char shorts[2 * OPT_COUNT] = "";
	int key;

	for (int i = 0; i < OPT_COUNT; i++) {
		if (!options[i].protocols[direction])
			continue;
		*next++ = (struct option){ options[i].name, options[i].has_value, NULL,
					   options[i].letter ?: LONG_ONLY + i };
		if (options[i].letter)
			append(shorts, sizeof(shorts), "%c%s", options[i].letter,
			       options[i].has_value ? ":" : "");
	}
	while ((key = next_option(argc, argv, shorts, longs)) != -1)
		for (int i = 0; i < OPT_COUNT; i++)
			if (key == (options[i].letter ?: LONG_ONLY + i))
				given[i] = options[i].has_value ? optarg : "";
}

static enum protocol protocol_arg(const char *text)
{
	if (!text)
		die_usage("--protocol is missing: blow, superpet or raw");
	if (strcasestr(text, "modem") || !strcasecmp(text, "kermit"))
		die_usage("%s is a job for lrzsz or kermit: acia-send(1) has the recipe", text);
	return choose("protocol", text, protocol_names);
}

static int64_t period_or(const char *const *given, enum option_id id, int64_t unit_ns,
			 int64_t fallback)
{
	char what[32] = "--";

	append(what, sizeof(what), "%s", options[id].name);
	return given[id] ? period_arg(what, given[id], unit_ns) : fallback;
}

static void parse_text(struct job *job, const char *const *given)
{
	uint8_t bytes[ENCODE_MAX];
	struct codec codec;

	if (!given[OPT_TEXT] && !given[OPT_CHARSET] && !given[OPT_NEWLINE] &&
	    !given[OPT_ENCODING] && !given[OPT_SUBSTITUTE] && !given[OPT_UNSHIFT] &&
	    job->protocol != PROTOCOL_SUPERPET)
		return;
	job->set = charset_arg(given[OPT_CHARSET], given[OPT_UNSHIFT]);
	job->newline = given[OPT_NEWLINE] ? newline_arg(given[OPT_NEWLINE]) : job->set->newline;
	job->encoding = given[OPT_ENCODING];
	job->substitute = given[OPT_SUBSTITUTE];

	/* CP/M's text files end in Ctrl-Z, but in a teleprinter code that byte is G. */
	encoder_init(&codec, job->set);
	if (job->protocol == PROTOCOL_BLOW && codec_encode(&codec, ASCII_SUB, bytes)) {
		eof_mark_byte(&job->xfer.eof, ASCII_SUB);
		job->xfer.pad = true;
	}
	if (job->protocol == PROTOCOL_SUPERPET) {
		job->newline = NEWLINE_CRLF;
		if (!codec_encode(&codec, '\r', bytes) || bytes[0] != '\r')
			die_usage("superpet needs ASCII's CR, which --charset %s lacks",
				  job->set->name);
	}
}

void job_parse(struct job *job, enum direction direction, int argc, char **argv)
{
	const char *given[OPT_COUNT] = { 0 };
	struct transfer *xfer = &job->xfer;

	job->direction = direction;
	collect(given, direction, argc, argv);
	job->protocol = protocol_arg(given[OPT_PROTOCOL]);
	for (int i = 0; i < OPT_COUNT; i++)
		if (given[i] && !(options[i].protocols[direction] & BIT(job->protocol)))
			die_usage("--%s does not apply to --protocol %s", options[i].name,
				  protocol_names[job->protocol]);

	job->device = next_operand(argc, argv, "DEV");
	job->file = direction == SENDING ? next_operand(argc, argv, "FILE") : given[OPT_OUTPUT];
	if (job->file && !*job->file)
		die_usage("the file's name is empty");
	settings_operands(&job->settings, argc, argv);

	job->name = given[OPT_NAME];
	job->force = given[OPT_FORCE];
	job->quiet = given[OPT_QUIET];
	job->flow = given[OPT_FLOW];
	if (job->flow && flow_arg(job->flow) == FLOW_XON_XOFF && job->protocol == PROTOCOL_BLOW)
		die_usage("blow cannot use xon-xoff: its blocks hold those bytes");
	job->timeout_ns = period_or(given, OPT_TIMEOUT, NSEC_PER_SEC, DEFAULT_TIMEOUT_NS);
	job->char_delay_ns = period_or(given, OPT_CHAR_DELAY, NSEC_PER_MSEC, 0);

	xfer->link = &job->port.link;
	xfer->progress.shown = !job->quiet && (given[OPT_PROGRESS] || isatty(STDERR_FILENO));
	xfer->line_delay_ns = period_or(given, OPT_LINE_DELAY, NSEC_PER_MSEC, 0);
	xfer->idle_ns = period_or(given, OPT_IDLE, NSEC_PER_SEC,
				  given[OPT_EOF] ? 0 : DEFAULT_IDLE_NS);
	if (!xfer->idle_ns && !given[OPT_EOF])
		die_usage("with --idle 0 and no --eof, nothing would end the file");
	xfer->retries = given[OPT_RETRIES] ?
			number_arg("--retries", given[OPT_RETRIES], MAX_RETRIES) : DEFAULT_RETRIES;
	xfer->pad = given[OPT_PAD];
	parse_text(job, given);
	if (given[OPT_EOF])
		eof_mark_arg(&xfer->eof, given[OPT_EOF], job->set);
}

void job_open_port(struct job *job)
{
	struct port *port = &job->port;
	struct transfer *xfer = &job->xfer;
	const char *path = port->tty.dev.path;
	unsigned int bits;

	tty_open(&port->tty, job->device);
	tty_prepare(&port->tty, &job->settings, job->flow);
	/* Unless this very command asks for it, XON and XOFF in binary data are data. */
	if (job->protocol == PROTOCOL_BLOW ||
	    (job->direction == RECEIVING && !job->set && !job->flow))
		tty_set_flag(&port->tty, MODE_SOFT_FLOW, false);
	else if (job->set)
		charset_apply_flow(job->set, &port->tty, job->flow);
	port_start(port, job->timeout_ns, job->char_delay_ns, &xfer->progress);

	/* A pty has no format of its own, but may lead to a line that has. */
	if (job->settings.data_bits)
		port->settings.data_bits = job->settings.data_bits;
	bits = port->settings.data_bits;
	if (job->protocol == PROTOCOL_BLOW && bits < CHAR_BIT)
		die("blow needs 8 data bits and %s has %u: add a format, such as 8N1", path, bits);
	if (job->protocol == PROTOCOL_SUPERPET && bits < CHAR_BIT - 1)
		die("superpet needs 7 data bits and %s has %u: add a format, such as 7E1", path,
		    bits);
	if (xfer->eof.len && eof_mark_code(&xfer->eof) >> bits)
		die("--eof 0x%02x does not fit in %u data bits", eof_mark_code(&xfer->eof), bits);
	/* A byte is seen only when its frame ends. */
	if (xfer->idle_ns)
		xfer->idle_ns += settings_frame_ns(&port->settings, port->settings.rx_rate);
}

void job_close_port(struct job *job, bool done)
{
	struct link *link = job->xfer.link;

	if (link->timeout_ns > link->gap_ns)
		link->timeout_ns = link->gap_ns;
	if (!job->port.stalled)
		link_pause(link, 0);
	progress_clear(&job->xfer.progress);
	tty_close(&job->port.tty);
	if (*job->xfer.warning)
		note("%s", job->xfer.warning);
	if (!done)
		note("%s", job->xfer.error);
}
