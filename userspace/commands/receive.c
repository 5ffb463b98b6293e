// SPDX-License-Identifier: GPL-2.0-only
/* acia receive: a file from the far end. */
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/command.h"
#include "lib/events.h"
#include "transfer/options.h"

static const char help[] =
	"Usage: acia receive --protocol blow|superpet|raw [OPTION...] DEV [RATE] [FORMAT]\n"
	"Receive a file through any tty. Until it is whole, its name ends in .part.\n"
	"\n"
	"  -p, --protocol NAME blow: from the Amstrad's |BLOW\n"
	"                      superpet: text, from the SuperPET's BASIC sender\n"
	"                      raw: no protocol, for |OUTFILE or a listing\n"
	"  -o, --output FILE   where to put it; - is the standard output, and the default.\n"
	"                      blow instead uses the sender's name, here or in a folder\n"
	"  -f, --force         replace an existing file\n"
	"  -t, --text          convert to UTF-8 with LF; without it, blow and raw change\n"
	"                      no byte. The next one implies it\n"
	"  --charset SET       the far end's character set (ascii)\n"
	"  --eof CHAR          raw: the file ends at this character, such as ^Z\n"
	"  --idle TIME         raw: the file ends at this silence (5s, unless --eof)\n"
	"  --line-delay TIME   superpet: pause before each answer, such as 250ms\n"
	JOB_OPTIONS_HELP;

static bool (*const receivers[PROTOCOL_COUNT])(struct transfer *xfer, struct sink *sink) = {
	[PROTOCOL_BLOW] = blow_receive,
	[PROTOCOL_SUPERPET] = superpet_receive,
	[PROTOCOL_RAW] = raw_receive,
};

static void choose_target(struct job *job)
{
	if (job->file)
		return;
	job->file = job->protocol == PROTOCOL_BLOW ? "." : "-";
	if (job->protocol != PROTOCOL_BLOW && isatty(STDOUT_FILENO))
		die_usage("this protocol carries no name: give -o FILE, or redirect the output");
}

static bool open_sink(const struct job *job, struct sink *sink)
{
	struct stat st;

	sink_init(sink, job->set, job->force);
	if (job->protocol == PROTOCOL_BLOW && strcmp(job->file, "-") && !stat(job->file, &st) &&
	    S_ISDIR(st.st_mode))
		return sink_choose_directory(sink, job->file);
	return sink_open(sink, job->file);
}

static int run(int argc, char **argv)
{
	char summary[PROGRESS_TEXT_SIZE];
	static struct sink sink;
	static struct job job;
	const char *kept;
	bool done;

	job_parse(&job, RECEIVING, argc, argv);
	choose_target(&job);
	job_open_port(&job);

	/* A file-size limit is then an error like a full disk, which the far end hears of. */
	signal(SIGXFSZ, SIG_IGN);
	catch_stop_signals();
	if (!open_sink(&job, &sink))
		die("%s", sink.problem);

	done = receivers[job.protocol](&job.xfer, &sink);
	kept = sink_abandon(&sink);
	job_close_port(&job, done);
	if (done && sink.tail_dropped)
		note("the text ends at a Ctrl-Z; the rest of its last record is not stored");
	if (done && sink.writer.inverse)
		note("%lu characters in inverse video are stored as plain ones",
		     sink.writer.inverse);
	if (kept)
		note("what arrived is in %s", kept);
	if (done && !job.quiet)
		note("received %s: %s", sink.path, progress_summary(&job.xfer.progress, summary));
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command cmd_receive = {
	.name = "receive",
	.summary = "receive a file: Amstrad BLOW, SuperPET or raw",
	.help = help,
	.run = run,
};
