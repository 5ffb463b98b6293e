// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/command.h"
#include "lib/events.h"
#include "lib/lines.h"
#include "lib/tty.h"
#include "lib/units.h"
#include "port/vcd.h"

#define COLLECT_NS (50 * NSEC_PER_MSEC)
#define FAST_RATE (57600 * MILLIBAUD)

/* A cable reports an edge up to a frame late, and no frame is longer than this. */
#define LONGEST_FRAME_NS (500 * NSEC_PER_MSEC)

static const char help[] =
	"Usage: acia capture DEV -o FILE [--duration PERIOD] [--resolution PERIOD]\n"
	"Record a ttyACIA port's lines as a VCD file for PulseView or GTKWave, until\n"
	"Ctrl-C. Other programs use the port meanwhile; it is not opened. Needs root.\n"
	"\n"
	"  -o, --output FILE    the file to write; - is standard output\n"
	"  --force              overwrite FILE\n"
	"  --duration PERIOD    stop after so long; a bare number is seconds\n"
	"  --resolution PERIOD  a power of ten from 1ns to 1ms. The default is 1us, or\n"
	"                       100ns if the port is set above 57600 baud\n"
	"\n"
	"Example: sudo acia capture ttyACIA0 -o login.vcd --duration 10s\n";

struct request {
	const char *device;
	const char *file;
	bool force;
	int64_t duration;
	int64_t tick_ns;
};

static int64_t resolution_arg(const char *text)
{
	int64_t ns = period_arg("--resolution", text, 0);

	for (int64_t power = 1; power <= NSEC_PER_MSEC; power *= 10)
		if (ns == power)
			return ns;
	die_usage("--resolution '%s' is not a power of ten from 1ns to 1ms", text);
}

static void parse_request(struct request *req, int argc, char **argv)
{
	static const struct option options[] = {
		{ "output", required_argument, NULL, 'o' },
		{ "force", no_argument, NULL, 'f' },
		{ "duration", required_argument, NULL, 'd' },
		{ "resolution", required_argument, NULL, 'r' },
		{ 0 }
	};
	int option;

	req->duration = -1;
	while ((option = next_option(argc, argv, "o:", options)) != -1) {
		if (option == 'o')
			req->file = optarg;
		else if (option == 'f')
			req->force = true;
		else if (option == 'd')
			req->duration = period_arg("--duration", optarg, NSEC_PER_SEC);
		else
			req->tick_ns = resolution_arg(optarg);
	}
	req->device = next_operand(argc, argv, "DEV");
	no_more_operands(argc, argv);
	if (!req->file)
		die_usage("missing -o FILE");
}

static FILE *open_output(const struct request *req)
{
	struct stat st;
	FILE *out;

	if (!strcmp(req->file, "-"))
		return stdout;
	if (!req->force && !stat(req->file, &st) && S_ISREG(st.st_mode) && st.st_size)
		die("%s exists; --force overwrites it", req->file);
	out = fopen(req->file, "we");
	if (!out)
		die_errno("cannot write %s", req->file);
	return out;
}

static void write_until(struct vcd *vcd, struct trace *trace, int64_t time)
{
	size_t done;

	for (done = 0; done < trace->count && trace->events[done].time <= time; done++)
		vcd_add(vcd, &trace->events[done]);
	trace_drop(trace, done);
}

/* Returns when the recording ended. */
static int64_t record(struct vcd *vcd, struct trace *trace, const struct device *dev,
		      int64_t deadline)
{
	while (!stop_signal() && now_ns() < deadline && !ferror(vcd->out)) {
		bool caught_up = trace_collect(trace);

		if (trace->count)
			write_until(vcd, trace, MIN(deadline, trace->events[trace->count - 1].time -
							      2 * LONGEST_FRAME_NS));
		if (access(dev->sysfs, F_OK)) {
			note("%s has been removed", dev->name);
			break;
		}
		if (caught_up)
			sleep_until(MIN(now_ns() + COLLECT_NS, deadline));
	}
	return MIN(now_ns(), deadline);
}

static void finish(struct vcd *vcd, struct trace *trace, int64_t end, int64_t frame_ns)
{
	while (poll_until(NULL, 0, end + frame_ns) < 0)
		continue;
	trace_freeze();
	while (!trace_collect(trace))
		continue;
	write_until(vcd, trace, end);
	vcd_end(vcd, end);
}

static int run(int argc, char **argv)
{
	struct request req = { 0 };
	int64_t frame_ns, end;
	struct settings line;
	struct trace trace;
	struct vcd vcd;
	struct tty tty;

	parse_request(&req, argc, argv);
	device_find_port(&tty.dev, req.device);
	tty_get_true_settings(&tty, &line);
	if (!req.tick_ns)
		req.tick_ns = MAX(line.tx_rate, line.rx_rate) > FAST_RATE ? 100 : NSEC_PER_USEC;
	frame_ns = settings_frame_ns(&line, MIN(line.tx_rate, line.rx_rate) ?: MILLIBAUD);

	catch_stop_signals();
	trace_start(&trace, &tty.dev);
	vcd = (struct vcd){ .out = open_output(&req), .tick_ns = req.tick_ns };
	vcd.start = now_ns();
	vcd.lines = port_lines(&tty.dev);
	vcd_begin(&vcd, tty.dev.name);
	fflush(vcd.out);
	note("recording %s; Ctrl-C stops", tty.dev.name);

	end = record(&vcd, &trace, &tty.dev,
		     req.duration < 0 ? NO_DEADLINE : vcd.start + req.duration);
	finish(&vcd, &trace, end, MIN(MAX(frame_ns, COLLECT_NS), LONGEST_FRAME_NS));
	trace_stop(&trace);

	if (fflush(vcd.out) || ferror(vcd.out) || (vcd.out != stdout && fclose(vcd.out)))
		die_errno("cannot write %s", req.file);
	if (trace.lost)
		die("%s has gaps: %lu changes came too fast to be recorded", req.file, trace.lost);
	note("%lu changes in %.3f s", vcd.changes, (double)(end - vcd.start) / NSEC_PER_SEC);
	return EXIT_SUCCESS;
}

const struct command cmd_capture = {
	.name = "capture",
	.summary = "record a port's lines as a VCD file",
	.help = help,
	.run = run,
};
