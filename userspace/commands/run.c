// SPDX-License-Identifier: GPL-2.0-only
/* acia run: an old machine as the terminal of a program, or of a login. */
#include <string.h>

#include "charset/options.h"
#include "lib/command.h"
#include "lib/events.h"
#include "lib/prepare.h"
#include "lib/units.h"
#include "relay/session.h"

#define DUMB_TERMINAL	"dumb"
#define ASCII_BITS	7
#define USUAL_COLUMNS	80
#define USUAL_ROWS	24

static const char help[] =
	"Usage: acia run [OPTION...] DEV [RATE] [FORMAT] -- PROGRAM [ARGUMENT...]\n"
	"Run PROGRAM with the machine on any tty as its terminal, and exit with its status.\n"
	"\n"
	"  --charset SET       the machine's character set (ascii)\n"
	"  --newline END       its line ending: cr, lf or crlf (the set's own)\n"
	"  --width N           its columns (the set's own)\n"
	"  --term NAME         the program's TERM (dumb)\n"
	"  --no-echo           it prints its own keys: do not send them back\n"
	"  --keep-case         do not lower the keys of a set that has only capitals\n"
	"  --unshift-on-space  ita2, us-tty: a space returns it to letters\n"
	"  --char-delay TIME   pause after each byte sent, such as 5ms\n"
	"  --line-delay TIME   pause after each line, such as 250ms\n"
	"  --carrier           hang up when DCD drops\n"
	"  --flow KIND         " FLOW_CHOICES "\n"
	"\n"
	"Sets: " CHARSET_NAMES "\n"
	"With no RATE or FORMAT, such as 9600 8N1, the port's own are used.\n";

enum option_id {
	OPT_CHARSET = 1, OPT_NEWLINE, OPT_WIDTH, OPT_TERM, OPT_NO_ECHO, OPT_KEEP_CASE, OPT_UNSHIFT,
	OPT_CHAR_DELAY, OPT_LINE_DELAY, OPT_CARRIER, OPT_FLOW, OPT_COUNT
};

static const struct option options[] = {
	{ "charset", required_argument, NULL, OPT_CHARSET },
	{ "newline", required_argument, NULL, OPT_NEWLINE },
	{ "width", required_argument, NULL, OPT_WIDTH },
	{ "term", required_argument, NULL, OPT_TERM },
	{ "no-echo", no_argument, NULL, OPT_NO_ECHO },
	{ "keep-case", no_argument, NULL, OPT_KEEP_CASE },
	{ "unshift-on-space", no_argument, NULL, OPT_UNSHIFT },
	{ "char-delay", required_argument, NULL, OPT_CHAR_DELAY },
	{ "line-delay", required_argument, NULL, OPT_LINE_DELAY },
	{ "carrier", no_argument, NULL, OPT_CARRIER },
	{ "flow", required_argument, NULL, OPT_FLOW },
	{ }
};

/* Cuts "--" and what follows off *@argc, and returns the latter; or NULL. */
static char **split_program(int *argc, char **argv)
{
	for (int i = 1; i < *argc; i++) {
		if (!strcmp(argv[i], "--")) {
			*argc = i;
			return argv + i + 1;
		}
	}
	return NULL;
}

static void describe_terminal(struct translator *tr, struct winsize *size, const char **given)
{
	const struct charset *set = charset_arg(given[OPT_CHARSET], given[OPT_UNSHIFT]);
	const char *term = given[OPT_TERM] ?: DUMB_TERMINAL;
	unsigned int columns = set->columns;

	if (given[OPT_WIDTH])
		columns = number_arg("--width", given[OPT_WIDTH], MAX_COLUMNS);
	tr->set = set;
	tr->newline = given[OPT_NEWLINE] ? newline_arg(given[OPT_NEWLINE]) : set->newline;
	/* A screen wraps by itself; a carriage would stay at its stop. */
	if (!set->wraps_at_once && !strcmp(term, DUMB_TERMINAL))
		tr->wrap_at = columns;
	tr->keep_case = given[OPT_KEEP_CASE];
	tr->no_echo = given[OPT_NO_ECHO];
	translator_start(tr);

	size->ws_col = columns ?: USUAL_COLUMNS;
	size->ws_row = set->rows ?: USUAL_ROWS;
	setenv("TERM", term, true);
	unsetenv("COLUMNS");
	unsetenv("LINES");
}

static int64_t delay_arg(const char *what, const char *text)
{
	return text ? period_arg(what, text, NSEC_PER_MSEC) : 0;
}

static void open_port(struct tty *tty, const char *device, struct settings *settings,
		      const struct charset *set, const char **given)
{
	tty_open(tty, device);
	tty_prepare(tty, settings, given[OPT_FLOW]);
	charset_apply_flow(set, tty, given[OPT_FLOW]);
	tty_set_flag(tty, MODE_MARK_ERRORS, !tty->dev.pty);
	tty_set_flag(tty, MODE_LOCAL, !given[OPT_CARRIER]);

	if (!settings->data_bits)
		tty_get_settings(tty, settings);
	if (settings->data_bits < ASCII_BITS && !set->teleprinter)
		die("%s does not fit in %u data bits: try --charset ita2 or us-tty", set->name,
		    settings->data_bits);
}

static int run(int argc, char **argv)
{
	char **program = split_program(&argc, argv);
	const char *given[OPT_COUNT] = { 0 }, *device;
	struct settings settings = { 0 };
	struct winsize size = { 0 };
	static struct session session;
	struct tty *tty = &session.tty;
	int option, status;

	while ((option = next_option(argc, argv, "", options)) != -1)
		given[option] = optarg ?: "";
	if (!program || !*program)
		die_usage("missing -- PROGRAM");
	describe_terminal(&session.translator, &size, given);
	session.char_delay_ns = delay_arg("--char-delay", given[OPT_CHAR_DELAY]);
	session.line_delay_ns = delay_arg("--line-delay", given[OPT_LINE_DELAY]);
	device = next_operand(argc, argv, "DEV");
	settings_operands(&settings, argc, argv);

	open_port(tty, device, &settings, session.translator.set, given);

	catch_stop_signals();
	program_start(&session.program, program, &size);
	status = session_run(&session);
	tty_close(tty);
	return status;
}

const struct command cmd_run = {
	.name = "run",
	.summary = "run a program, or a login, with an old machine as its terminal",
	.help = help,
	.run = run,
};
