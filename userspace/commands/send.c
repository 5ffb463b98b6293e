// SPDX-License-Identifier: GPL-2.0-only
/* acia send: a file to the far end. */
#include <string.h>

#include "lib/command.h"
#include "lib/events.h"
#include "transfer/options.h"

static const char help[] =
	"Usage: acia send --protocol blow|superpet|raw [OPTION...] DEV FILE [RATE] [FORMAT]\n"
	"Send FILE, or the standard input for -, through any tty.\n"
	"\n"
	"  -p, --protocol NAME blow: to the Amstrad's |SUCK\n"
	"                      superpet: text, to the SuperPET's BASIC receiver\n"
	"                      raw: no protocol, for |INFILE, a paste or a printer\n"
	"  -t, --text          convert the characters and line endings; without it,\n"
	"                      blow and raw change no byte. The next four imply it\n"
	"  --charset SET       the far end's character set (ascii)\n"
	"  --newline END       its line ending: cr, lf or crlf (the set's own)\n"
	"  --encoding NAME     the file's, if not UTF-8, UTF-16 or Latin-1\n"
	"  --substitute        replace quotes, dashes, accents and tabs that the set lacks\n"
	"  --eof CHAR          raw: end with this character, such as ^Z\n"
	"  --name NAME         blow: the name to send, such as B:GAME.BAS\n"
	"  --pad               blow: fill the last block with Ctrl-Z, as --text does\n"
	"  --line-delay TIME   raw, superpet: pause between lines, such as 250ms\n"
	JOB_OPTIONS_HELP;

static bool (*const senders[PROTOCOL_COUNT])(struct transfer *xfer, struct source *source) = {
	[PROTOCOL_BLOW] = blow_send,
	[PROTOCOL_SUPERPET] = superpet_send,
	[PROTOCOL_RAW] = raw_send,
};

static void choose_name(struct job *job)
{
	if (!job->name)
		blow_pack_name(strcmp(job->file, "-") ? basename(job->file) : "STDIN",
			       job->xfer.name);
	else if (!blow_pack_name(job->name, job->xfer.name))
		die_usage("--name takes a CP/M name: 8 characters, a dot and 3 more, not '%s'",
			  job->name);
}

static int run(int argc, char **argv)
{
	char summary[PROGRESS_TEXT_SIZE];
	struct source_rules rules;
	struct source source;
	static struct job job;
	bool done;

	job_parse(&job, SENDING, argc, argv);
	choose_name(&job);
	source_open(&source, job.file, job.set, job.newline, job.encoding);
	source.substitute = job.substitute;
	job_open_port(&job);

	rules = (struct source_rules){
		.data_bits = job.port.settings.data_bits,
		.eof = job.xfer.eof,
		.eof_line = job.protocol == PROTOCOL_SUPERPET ? SUPERPET_EOF_LINE : NULL,
	};
	job.xfer.progress.total = source_check(&source, &rules);

	catch_stop_signals();
	done = senders[job.protocol](&job.xfer, &source);
	job_close_port(&job, done);
	if (done && !job.quiet && source.substituted)
		note("substituted %lu character%s", source.substituted,
		     source.substituted == 1 ? "" : "s");
	if (done && !job.quiet)
		note("sent %s: %s", source.name, progress_summary(&job.xfer.progress, summary));
	source_close(&source);
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command cmd_send = {
	.name = "send",
	.summary = "send a file: Amstrad BLOW, SuperPET or raw",
	.help = help,
	.run = run,
};
