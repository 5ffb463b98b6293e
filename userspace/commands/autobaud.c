// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>

#include "lib/command.h"
#include "lib/events.h"
#include "lib/lines.h"
#include "lib/units.h"
#include "port/trace.h"
#include "probe/listen.h"

#define DEFAULT_TIMEOUT_NS (20 * NSEC_PER_SEC)

static const char help[] =
	"Usage: acia autobaud DEV [--set] [--timeout PERIOD] [--method METHOD]\n"
	"Find the rate and the likely format of what the far end is sending, and print\n"
	"them as 'acia set' takes them. Fails if the sample cannot decide. Text is best.\n"
	"\n"
	"  --set             leave the port at what was found\n"
	"  --timeout PERIOD  how long to listen; a bare number is seconds (default 20)\n"
	"  --method METHOD   edges: time the line; a line of text at any rate is enough.\n"
	"                    The default for root on pins or a virtual cable\n"
	"                    errors: try the usual rates until one reads clean. Works on\n"
	"                    any tty, and the far end must keep sending\n"
	"\n"
	"Example: acia autobaud ttyUSB0 --set\n";

enum method { BY_EDGES, BY_ERRORS, BY_BEST };

struct request {
	const char *device;
	bool set;
	int64_t timeout;
	enum method method;
};

static void parse_request(struct request *req, int argc, char **argv)
{
	static const char *const methods[] = { "edges", "errors", NULL };
	static const struct option options[] = {
		{ "set", no_argument, NULL, 's' },
		{ "timeout", required_argument, NULL, 't' },
		{ "method", required_argument, NULL, 'm' },
		{ 0 }
	};
	int option;

	*req = (struct request){ .timeout = DEFAULT_TIMEOUT_NS, .method = BY_BEST };
	while ((option = next_option(argc, argv, "", options)) != -1) {
		if (option == 's')
			req->set = true;
		else if (option == 't')
			req->timeout = period_arg("--timeout", optarg, NSEC_PER_SEC);
		else
			req->method = choose("method", optarg, methods);
	}
	req->device = next_operand(argc, argv, "DEV");
	no_more_operands(argc, argv);
}

static void take_sample(struct tty *tty, const struct request *req, struct guess *guess)
{
	bool edges = port_sees_edges(&tty->dev), heard;
	int64_t deadline = now_ns() + req->timeout;
	char text[SETTINGS_TEXT_SIZE];

	if (req->method == BY_EDGES && !edges)
		die("%s: only a ttyACIA port on pins or a cable can time edges", tty->dev.path);
	if (req->method == BY_EDGES ||
	    (req->method == BY_BEST && edges && !trace_why_unavailable()))
		heard = listen_to_edges(tty, deadline, guess);
	else
		heard = listen_for_errors(tty, deadline, guess);

	if (!heard)
		die("cannot decide: nothing arrived in %g s", (double)req->timeout / NSEC_PER_SEC);
	if (guess->doubt && guess->settings.tx_rate)
		die("the sample cannot decide: %s (it could be %s)", guess->doubt,
		    settings_text(&guess->settings, text));
	if (guess->doubt)
		die("the sample cannot decide: %s", guess->doubt);
}

static void report(const struct guess *guess)
{
	const struct settings *s = &guess->settings;
	char text[SETTINGS_TEXT_SIZE];

	puts(settings_text(s, text));
	if (!guess->stop_seen)
		note("the stop bits are assumed, as the sample does not show them");
	if (s->data_bits == 7 && s->parity == 'N' && (s->stop_halves == 4 || !guess->stop_seen))
		note("7M1, and 8N1 with bit 7 always set, look the same");
}

static int run(int argc, char **argv)
{
	struct tty_mode before;
	struct request req;
	struct guess guess;
	struct tty tty;

	parse_request(&req, argc, argv);
	tty_open(&tty, req.device);
	tty_get_mode(&tty, &before);
	tty_make_raw(&tty);
	take_sample(&tty, &req, &guess);
	report(&guess);

	if (req.set) {
		tty_set_mode(&tty, &before);
		tty_set_settings(&tty, &guess.settings);
		tty_keep(&tty);
	}
	tty_close(&tty);
	return EXIT_SUCCESS;
}

const struct command cmd_autobaud = {
	.name = "autobaud",
	.summary = "find the rate and format that the far end is sending",
	.help = help,
	.run = run,
};
