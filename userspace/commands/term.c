// SPDX-License-Identifier: GPL-2.0-only
/* acia term: a terminal for machines that do not speak ASCII, or not quite. */
#include "charset/options.h"
#include "lib/command.h"
#include "lib/prepare.h"
#include "lib/units.h"
#include "term/term.h"

#define DEFAULT_ESCAPE (']' ^ CONTROL_BIT)

static const char help[] =
	"Usage: acia term [OPTION...] DEV [RATE] [FORMAT]\n"
	"A terminal on any tty. Ctrl-] ? lists its keys, and Ctrl-] q quits.\n"
	"\n"
	"  --charset SET            the far end's character set (ascii)\n"
	"  --width N                its screen's columns (the set's own); 0 is the window's\n"
	"  --unshift-on-space       ita2, us-tty: a space returns to letters\n"
	"  --all-escapes            let it set the title, the clipboard and the rest\n"
	"  --newline END            its line ending, both ways: cr, lf or crlf\n"
	"  --enter END              what Enter sends, if that differs\n"
	"  --echo                   show what is typed\n"
	"  --show-controls          show control codes instead of obeying them\n"
	"  --hex                    show bytes in hexadecimal\n"
	"  --log FILE               append the session, as UTF-8 text\n"
	"  --raw-log FILE           append the bytes received, unchanged\n"
	"  --printer FILE           a file or port for what comes between Ctrl-R and Ctrl-T\n"
	"  --printer-settings TEXT  that port's rate and format, such as 9600,7O1\n"
	"  --printer-flow KIND      that port's flow control\n"
	"  --flow KIND              " FLOW_CHOICES "\n"
	"  --escape KEY             the key that starts a command, such as ^A (^])\n"
	"\n"
	"Sets: " CHARSET_NAMES "\n"
	"With no RATE or FORMAT, such as 9600 8N1, the port's own are used.\n";

static const struct option options[] = {
	{ "charset", required_argument, NULL, 's' },
	{ "width", required_argument, NULL, 'w' },
	{ "unshift-on-space", no_argument, NULL, 'u' },
	{ "all-escapes", no_argument, NULL, 'a' },
	{ "newline", required_argument, NULL, 'n' },
	{ "enter", required_argument, NULL, 'r' },
	{ "echo", no_argument, NULL, 'e' },
	{ "show-controls", no_argument, NULL, 'c' },
	{ "hex", no_argument, NULL, 'x' },
	{ "log", required_argument, NULL, 'l' },
	{ "raw-log", required_argument, NULL, 'L' },
	{ "printer", required_argument, NULL, 'p' },
	{ "printer-settings", required_argument, NULL, 'P' },
	{ "printer-flow", required_argument, NULL, 'F' },
	{ "flow", required_argument, NULL, 'f' },
	{ "escape", required_argument, NULL, 'E' },
	{ }
};

/* What cannot be applied as it is read. */
struct choices {
	const char *set, *newline, *enter, *flow, *printer_settings;
};

static void take_option(struct term *term, struct choices *choices, int option)
{
	switch (option) {
	case 's':
		choices->set = optarg;
		break;
	case 'w':
		term->columns = number_arg("--width", optarg, MAX_COLUMNS);
		break;
	case 'u':
		term->unshift_on_space = true;
		break;
	case 'a':
		term->display.screen.all_escapes = true;
		break;
	case 'n':
		choices->newline = optarg;
		break;
	case 'r':
		choices->enter = optarg;
		break;
	case 'e':
		term->echo = true;
		break;
	case 'c':
		term->display.show_controls = true;
		break;
	case 'x':
		term->display.hex = true;
		break;
	case 'l':
		term->log.name = optarg;
		break;
	case 'L':
		term->raw_log.name = optarg;
		break;
	case 'p':
		term->printer.name = optarg;
		break;
	case 'P':
		choices->printer_settings = optarg;
		break;
	case 'F':
		term->printer.flow = flow_names[flow_arg(optarg)];
		break;
	case 'f':
		choices->flow = flow_names[flow_arg(optarg)];
		break;
	case 'E':
		term->escape = byte_arg("--escape", optarg);
		if (term->escape >= ' ' || term->escape == '\r' || term->escape == ASCII_ESC)
			die_usage("--escape takes a control key other than Enter and Esc");
		break;
	}
}

static void apply(struct term *term, const struct choices *choices)
{
	const char *fault;

	term_set_charset(term, charset_arg(choices->set, term->unshift_on_space));
	if (choices->newline) {
		term->newline = newline_arg(choices->newline);
		term->enter = term->newline;
	}
	if (choices->enter)
		term->enter = newline_arg(choices->enter);

	if (!term->printer.name && (choices->printer_settings || term->printer.flow))
		die_usage("the printer's settings need a --printer");
	if (!choices->printer_settings)
		return;
	fault = settings_parse(&term->printer.settings, choices->printer_settings);
	if (fault)
		die_usage("--printer-settings '%s': %s", choices->printer_settings, fault);
}

static void open_log(struct term_log *log)
{
	if (!log->name)
		return;
	log->file = fopen(log->name, "abe");
	if (!log->file)
		die_errno("cannot open %s", log->name);
}

static int run(int argc, char **argv)
{
	struct choices choices = { 0 };
	struct settings settings = { 0 };
	static struct term term;
	const char *device;
	int option;

	term.escape = DEFAULT_ESCAPE;
	term.columns = -1;
	while ((option = next_option(argc, argv, "", options)) != -1)
		take_option(&term, &choices, option);
	apply(&term, &choices);
	device = next_operand(argc, argv, "DEV");
	settings_operands(&settings, argc, argv);

	tty_open(&term.tty, device);
	tty_prepare(&term.tty, &settings, choices.flow);
	charset_apply_flow(term.rx.set, &term.tty, choices.flow);
	tty_set_flag(&term.tty, MODE_MARK_ERRORS, true);
	if (term.printer.name)
		printer_open(&term.printer);
	open_log(&term.log);
	open_log(&term.raw_log);
	text_writer_init(&term.log_writer, term.log.file, term.rx.set);
	return term_run(&term);
}

const struct command cmd_term = {
	.name = "term",
	.summary = "a terminal with the old machines' character sets",
	.help = help,
	.run = run,
};
