// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "lib/command.h"
#include "lib/tty.h"
#include "lib/units.h"
#include "port/rs485.h"

#define MAX_DELAY_NS (10 * NSEC_PER_SEC)
#define NOTABLE_RATE_ERROR 0.01

static const char help[] =
	"Usage: acia set DEV [RATE] [FORMAT] [OPTION...]\n"
	"Change a port's settings. If the port cannot do all that is asked, nothing\n"
	"changes, and the message gives the nearest thing that it can do.\n"
	"\n"
	"RATE is such as 9600, 19.2k, 45.45 or, split as TX/RX, 75/1200. FORMAT is such\n"
	"as 8N1, N,8,1 or 5N1.5: 5 to 8 data bits, parity N, O, E, M or S, and stop bits.\n"
	"\n"
	"  --flow FLOW            " FLOW_CHOICES "\n"
	"  --rs485 on|off         half duplex: RTS changes for as long as the port sends.\n"
	"                         Each of the next four turns it on\n"
	"  --rs485-rts on|off     RTS while sending (default on)\n"
	"  --rs485-before PERIOD  from RTS to the first start bit: 0 to 100ms\n"
	"  --rs485-after PERIOD   from the last stop bit to RTS\n"
	"  --rs485-echo on|off    receive one's own bytes (default off)\n"
	"\n"
	"On a ttyACIA port only:\n"
	"  --char-delay PERIOD    idle time after each character, such as 5ms; up to 10s\n"
	"  --line-delay PERIOD    idle time after each line. A bare number is in ms\n"
	"  --drop-echo on|off     drop one's own bytes, as heard on a current loop\n"
	"  --keep-lines on|off    opening and closing leave DTR and RTS alone\n"
	"  --strict on|off        let the chip's quirks win over Linux's serial contract\n"
	"  --variant NAME         whose 6551 it is: r6551 or w65c51n\n"
	"  --cstopb BITS          what other programs get by asking for CSTOPB: auto, 1.5\n"
	"                         or 2\n"
	"\n"
	"Example: acia set ttyACIA1 300 7E1 --flow rts-cts --line-delay 250ms\n";

/* The options that are a sysfs attribute each come first. */
enum {
	CHAR_DELAY, LINE_DELAY, DROP_ECHO, KEEP_LINES, STRICT, VARIANT, CSTOPB_BITS,
	ATTRIBUTE_COUNT, FLOW = ATTRIBUTE_COUNT, RS485
};

static const char *const attribute_names[ATTRIBUTE_COUNT] = {
	"char_delay_us", "line_delay_us", "drop_echo", "keep_lines", "strict", "variant", "cstopb"
};

static const struct option options[] = {
	{ "char-delay", required_argument, NULL, CHAR_DELAY },
	{ "line-delay", required_argument, NULL, LINE_DELAY },
	{ "drop-echo", required_argument, NULL, DROP_ECHO },
	{ "keep-lines", required_argument, NULL, KEEP_LINES },
	{ "strict", required_argument, NULL, STRICT },
	{ "variant", required_argument, NULL, VARIANT },
	{ "cstopb", required_argument, NULL, CSTOPB_BITS },
	{ "flow", required_argument, NULL, FLOW },
	{ "rs485", required_argument, NULL, RS485 + RS485_ON },
	{ "rs485-rts", required_argument, NULL, RS485 + RS485_RTS },
	{ "rs485-echo", required_argument, NULL, RS485 + RS485_ECHO },
	{ "rs485-before", required_argument, NULL, RS485 + RS485_BEFORE },
	{ "rs485-after", required_argument, NULL, RS485 + RS485_AFTER },
	{ 0 }
};

struct request {
	const char *device;
	struct settings settings;
	bool has_flow;
	enum flow flow;
	struct rs485_request rs485;
	char attributes[ATTRIBUTE_COUNT][SETTINGS_TEXT_SIZE];
};

static void parse_attribute(int which, const char *arg, char value[SETTINGS_TEXT_SIZE])
{
	static const char *const lengths[] = { "auto", "1.5", "2", NULL };
	static const char *const variants[] = { "r6551", "w65c51n", NULL };
	char option[SETTINGS_TEXT_SIZE] = "--";
	int64_t ns;

	value[0] = '\0';
	append(option, sizeof(option), "%s", options[which].name);
	if (which == DROP_ECHO || which == KEEP_LINES || which == STRICT) {
		append(value, SETTINGS_TEXT_SIZE, "%d", switch_arg(option, arg));
	} else if (which == VARIANT) {
		append(value, SETTINGS_TEXT_SIZE, "%s", variants[choose("variant", arg, variants)]);
	} else if (which == CSTOPB_BITS) {
		append(value, SETTINGS_TEXT_SIZE, "%s", strcmp(arg, "1,5") ?
		       lengths[choose("length", arg, lengths)] : "1.5");
	} else {
		ns = period_arg(option, arg, NSEC_PER_MSEC);
		if (ns > MAX_DELAY_NS)
			die_usage("%s %s is more than the limit of 10s", option, arg);
		append(value, SETTINGS_TEXT_SIZE, "%lld", (ns + NSEC_PER_USEC - 1) / NSEC_PER_USEC);
	}
}

static void parse_request(struct request *req, int argc, char **argv)
{
	bool any_option = false;
	int option;

	while ((option = next_option(argc, argv, "", options)) != -1) {
		any_option = true;
		if (option == FLOW) {
			req->has_flow = true;
			req->flow = flow_arg(optarg);
		} else if (option >= RS485) {
			rs485_parse(&req->rs485, option - RS485, optarg);
		} else {
			parse_attribute(option, optarg, req->attributes[option]);
		}
	}
	req->device = next_operand(argc, argv, "DEV");
	if (!any_option && optind == argc)
		die_usage("nothing to set; 'acia status' shows the settings");
	settings_operands(&req->settings, argc, argv);
}

static void set_attribute(struct tty *tty, const struct request *req, int which)
{
	char chip[ATTR_SIZE];

	if (!req->attributes[which][0])
		return;
	if (!device_is_port(&tty->dev))
		die("%s: only a ttyACIA port has --%s", tty->dev.path, options[which].name);
	if (which == VARIANT && strcmp(attr_read(&tty->dev, "chip", chip), "6551"))
		die("%s: only the 6551 has variants, and this is a %s", tty->dev.path, chip);
	tty_set_attr(tty, attribute_names[which], req->attributes[which]);
}

/* A machine's board, or another driver, may only come near the nominal rate. */
static void note_true_rate(const struct tty *tty, const struct settings *want)
{
	char text[SETTINGS_TEXT_SIZE], nominal[SETTINGS_TEXT_SIZE];
	struct settings got;
	double error;

	tty_get_true_settings(tty, &got);
	error = fmax(fabs((double)got.tx_rate / want->tx_rate - 1),
		     fabs((double)got.rx_rate / want->rx_rate - 1));
	if (error > (device_is_port(&tty->dev) ? NOTABLE_RATE_ERROR : 0))
		note("%s on %s is really %s baud, %.1f%% off", settings_rate_text(want, nominal),
		     tty->dev.path, settings_rate_text(&got, text), error * 100);
}

static void set_line(struct tty *tty, const struct request *req)
{
	const struct settings *want = &req->settings;
	struct settings got;

	if (!tty_try_settings(tty, want, &got))
		tty_refuse(tty, want, &got);
	if (req->has_flow)
		tty_set_flow(tty, req->flow);
	if (want->tx_rate)
		note_true_rate(tty, want);
}

static int run(int argc, char **argv)
{
	struct request req = { 0 };
	bool needs_termios;
	struct tty tty;

	parse_request(&req, argc, argv);
	needs_termios = req.settings.tx_rate || req.settings.data_bits || req.has_flow;
	tty_find(&tty, req.device);

	/* Before the open, which would otherwise be the last to move the lines. */
	if (req.attributes[KEEP_LINES][0] == '1')
		set_attribute(&tty, &req, KEEP_LINES);
	if (needs_termios || req.rs485.given)
		tty_open_quietly(&tty, 0);
	for (int i = 0; i < ATTRIBUTE_COUNT; i++)
		set_attribute(&tty, &req, i);
	if (needs_termios)
		set_line(&tty, &req);
	if (req.rs485.given)
		rs485_apply(&tty, &req.rs485);
	tty_keep(&tty);
	tty_close(&tty);
	return EXIT_SUCCESS;
}

const struct command cmd_set = {
	.name = "set",
	.summary = "set the rate, format, flow control, delays and half duplex",
	.help = help,
	.run = run,
};
