// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <linux/major.h>
#include <linux/vt.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "gpio/find.h"
#include "gpio/pi.h"
#include "lib/command.h"
#include "lib/device.h"
#include "lib/events.h"
#include "lib/pins.h"
#include "port/configfs.h"

static const char help[] =
	"Usage: acia add [--board BOARD] [--strict] [--uart DEV]\n"
	"                [--pins SIGNAL=PIN,... [--gpiochip LABEL] [--invert SIGNAL,...]]\n"
	"Make a port and print its path. Without --uart or --pins it has a loopback plug.\n"
	"\n"
	"  --board BOARD         6551 (the default), superpet, swiftlink, turbo232,\n"
	"                        dart, cpc, 6850, ccs7710, 9902 or ti99\n"
	"  --strict              let the chip's quirks win over Linux's serial contract\n"
	"  --uart DEV            send and receive through this real UART, such as\n"
	"                        /dev/serial0. --pins then gives handshake lines only\n"
	"  --pins SIGNAL=PIN,... put the port on GPIO pins. The signals, each optional,\n"
	"                        are tx, rx, rts, cts, dtr, dsr, dcd and ri. A pin is a\n"
	"                        line's name (GPIO23), LABEL:OFFSET or a number\n"
	"  --gpiochip LABEL      numbers are offsets on this chip; without it, 17 is the\n"
	"                        line named GPIO17\n"
	"  --invert SIGNAL,...   invert these. Uninverted suits an RS-232 transceiver\n"
	"\n"
	"Examples: sudo acia add --board cpc --uart /dev/serial0 --pins cts=23,dtr=24\n"
	"          sudo acia add --board cpc --pins tx=17,rx=27,cts=GPIO23\n";

struct request {
	const char *board;
	const char *uart;
	bool strict;
	struct pin pins[PIN_COUNT];
};

static char port_dir[sizeof(CONFIGFS_DIR) + 32];

static void parse_request(struct request *req, int argc, char **argv)
{
	static const struct option options[] = {
		{ "board", required_argument, NULL, 'b' },
		{ "strict", no_argument, NULL, 's' },
		{ "uart", required_argument, NULL, 'u' },
		{ "pins", required_argument, NULL, 'p' },
		{ "gpiochip", required_argument, NULL, 'c' },
		{ "invert", required_argument, NULL, 'i' },
		{ 0 }
	};
	const char *pins = NULL, *invert = NULL, *gpiochip = NULL;
	int option;

	while ((option = next_option(argc, argv, "", options)) != -1) {
		if (option == 'b')
			req->board = optarg;
		else if (option == 's')
			req->strict = true;
		else if (option == 'u')
			req->uart = optarg;
		else if (option == 'c')
			gpiochip = optarg;
		else if (option == 'p' && !pins)
			pins = optarg;
		else if (option == 'i' && !invert)
			invert = optarg;
		else
			die_usage("give --pins and --invert once each, with commas");
	}
	no_more_operands(argc, argv);
	pins_parse(req->pins, pins, invert, gpiochip);
	if (req->uart && (req->pins[PIN_TX].used || req->pins[PIN_RX].used))
		die_usage("with --uart the data goes through the UART: --pins cannot name tx or rx");
}

/* The driver knows chips by label only, but people also know them as gpiochipN. */
static void resolve_chip(struct pin *pin)
{
	struct gpio_place place;

	if (!pin->name[0] && gpio_find(pin, &place))
		snprintf(pin->chip, sizeof(pin->chip), "%s", place.label);
}

/* The driver takes the kernel's name for a tty, and follows no links. */
static void resolve_uart(const char *given, char name[TTY_NAME_SIZE])
{
	struct device dev;

	device_find(&dev, given);
	if (device_is_port(&dev))
		die("%s is itself a ttyACIA port: --uart needs a real UART", dev.path);
	if (major(dev.number) == TTYAUX_MAJOR ||
	    (major(dev.number) == TTY_MAJOR && minor(dev.number) <= MAX_NR_CONSOLES))
		die("%s is a console: --uart needs a real UART", dev.path);
	if (!device_tty_name(&dev, name))
		die("%s is %s: --uart needs a real UART", dev.path,
		    dev.pty ? "a pseudo-terminal" : "not a tty");
}

static void remove_directory(void *dir)
{
	rmdir(dir);
}

static void make_directory(void)
{
	for (unsigned int n = 0; ; n++) {
		snprintf(port_dir, sizeof(port_dir), CONFIGFS_DIR "acia-%u/", n);
		if (!mkdir(port_dir, 0755))
			break;
		if (errno != EEXIST)
			die_errno("cannot make %s", port_dir);
	}
	cleanup_add(remove_directory, port_dir);
}

static void configure(const char *name, const char *value)
{
	if (file_write(port_dir, name, value))
		die_errno("the driver refuses %s as %s", value, name);
}

static void configure_pins(struct pin pins[PIN_COUNT])
{
	char name[16], text[PIN_TEXT_SIZE], invert[64] = "";

	for (int i = 0; i < PIN_COUNT; i++) {
		if (!pins[i].used)
			continue;
		resolve_chip(&pins[i]);
		snprintf(name, sizeof(name), "%s_pin", pin_signal_names[i]);
		configure(name, pin_text(&pins[i], text));
		if (pins[i].inverted)
			append(invert, sizeof(invert), "%s%s", invert[0] ? "," : "",
			       pin_signal_names[i]);
	}
	if (invert[0])
		configure("invert", invert);
}

static void go_live(const char *uart)
{
	char why[ATTR_SIZE];
	int error;

	if (!file_write(port_dir, "live", "1"))
		return;
	error = errno;
	if (file_read(port_dir, "error", why, sizeof(why)) || !why[0])
		die("cannot make the port: %s", strerror(error));
	if (error == ENODEV && !(*uart && strstr(why, uart)))
		die("%s (gpioinfo lists the lines; an offset needs --gpiochip)", why);
	die("%s", why);
}

static int run(int argc, char **argv)
{
	char board[CONFIGFS_NAME_SIZE], name[PORT_NAME_SIZE], uart[TTY_NAME_SIZE] = "";
	struct request req = { 0 };

	parse_request(&req, argc, argv);
	configfs_need();
	if (req.board)
		configfs_choose("board", "boards", req.board, board);
	configfs_need_access("make a port");
	if (req.uart)
		resolve_uart(req.uart, uart);
	pi_check_pins(req.pins);

	/* So that no signal comes between making the directory and noting it. */
	catch_stop_signals();
	make_directory();
	if (req.board)
		configure("board", board);
	if (req.strict)
		configure("strict", "1");
	if (req.uart)
		configure("uart", uart);
	configure_pins(req.pins);
	go_live(uart);

	if (file_read(port_dir, "dev_name", name, sizeof(name)))
		die_errno("cannot read %sdev_name", port_dir);
	if (stop_signal())
		die("interrupted");
	if (printf("/dev/%s\n", name) < 0 || fflush(stdout))
		die_errno("cannot write to standard output");
	cleanup_remove(port_dir);
	return EXIT_SUCCESS;
}

const struct command cmd_add = {
	.name = "add",
	.summary = "make a port, on a real UART, on GPIO pins or with a loopback plug",
	.help = help,
	.run = run,
};
