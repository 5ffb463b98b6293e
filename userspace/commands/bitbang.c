// SPDX-License-Identifier: GPL-2.0-only
#include "bitbang/port.h"
#include "gpio/pi.h"
#include "lib/command.h"
#include "lib/tty.h"

static const char help[] =
	"Usage: acia bitbang [OPTION...] --pins LIST --link PATH [RATE] [FORMAT]\n"
	"Bit-bang a port on GPIO pins, without the kernel module, and offer it as a pty.\n"
	"The default is 9600 8N1. It runs until a signal stops it.\n"
	"\n"
	"  --pins LIST       such as tx=17,rx=27,cts=GPIO23; of tx rx rts cts dtr dsr dcd rng\n"
	"  --gpiochip LABEL  the chip that numbers in LIST are offsets on (default: 17 is GPIO17)\n"
	"  --invert LIST     signals to invert, such as tx,rx\n"
	"  --link PATH       the symbolic link to make, for minicom or acia to open\n"
	"  --flow KIND       none, rts-cts or xon-xoff (default: rts-cts if either has a pin)\n"
	"  --fixed           keep RATE and FORMAT, whatever programs ask of the link\n"
	"\n"
	"A pty has no formats, modem lines or break. 'acia set', 'acia lines' and\n"
	"'acia break' supply them on PATH, even while another program has it open.\n";

static const struct option options[] = {
	{ "pins", required_argument, NULL, 'p' },
	{ "gpiochip", required_argument, NULL, 'g' },
	{ "invert", required_argument, NULL, 'i' },
	{ "link", required_argument, NULL, 'l' },
	{ "flow", required_argument, NULL, 'f' },
	{ "fixed", no_argument, NULL, 'x' },
	{ 0 }
};

static enum flow choose_flow(const char *text, const struct pin pins[PIN_COUNT])
{
	bool wired = pins[PIN_RTS].used || pins[PIN_CTS].used;
	enum flow flow;

	if (!text)
		return wired ? FLOW_RTS_CTS : FLOW_NONE;
	flow = flow_arg(text);
	if (flow == FLOW_DTR_DSR)
		die_usage("for dtr-dsr flow control, name those two pins rts and cts");
	if (flow == FLOW_RTS_CTS && !wired)
		die_usage("--flow rts-cts needs an rts or a cts pin");
	return flow;
}

static void read_settings(struct settings *settings, int argc, char **argv)
{
	char text[SETTINGS_TEXT_SIZE];

	settings_parse(settings, "9600 8N1");
	settings_operands(settings, argc, argv);
	if (!port_rates_within(settings, PORT_MAX_BAUD))
		die("cannot run at %s baud: the range is %d to %d",
		    settings_rate_text(settings, text), PORT_MIN_BAUD, PORT_MAX_BAUD);
}

static int run(int argc, char **argv)
{
	const char *list = NULL, *gpiochip = NULL, *invert = NULL, *link = NULL, *flow_text = NULL;
	struct pin pins[PIN_COUNT];
	static struct port port;
	enum flow flow;
	int option;

	while ((option = next_option(argc, argv, "", options)) != -1) {
		switch (option) {
		case 'p':
			list = optarg;
			break;
		case 'g':
			gpiochip = optarg;
			break;
		case 'i':
			invert = optarg;
			break;
		case 'l':
			link = optarg;
			break;
		case 'f':
			flow_text = optarg;
			break;
		case 'x':
			port.fixed = true;
			break;
		}
	}
	if (!list)
		die_usage("missing --pins");
	if (!link || !*link)
		die_usage("missing --link");
	pins_parse(pins, list, invert, gpiochip);
	flow = choose_flow(flow_text, pins);
	read_settings(&port.given, argc, argv);

	pi_check_pins(pins);
	port_block_signals();
	pty_open(&port.pty, link);
	port_listen(&port);
	engine_init(&port.engine, pins);
	port_init_mode(&port, flow == FLOW_RTS_CTS, flow == FLOW_XON_XOFF);
	port_serve(&port);
	return EXIT_SUCCESS;
}

const struct command cmd_bitbang = {
	.name = "bitbang",
	.summary = "a port on GPIO pins without the module, offered as a pty",
	.help = help,
	.run = run,
};
