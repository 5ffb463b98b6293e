// SPDX-License-Identifier: GPL-2.0-only
/*
 * A link on a tty. A block takes 3 ms at 460800 baud and half a minute at 45,
 * so no timeout runs while bytes are moving, in either direction.
 */
#include <errno.h>
#include <linux/serial.h>
#include <sys/ioctl.h>
#include <termios.h>

#include "lib/command.h"
#include "lib/events.h"
#include "lib/units.h"
#include "transfer/port.h"

#define TICK_NS		(250 * NSEC_PER_MSEC)

/* The fixed parts allow for USB adapters and busy hosts. */
#define QUIET_NS	(100 * NSEC_PER_MSEC)
#define QUIET_FRAMES	4
#define GAP_NS		NSEC_PER_SEC
#define GAP_FRAMES	10

/* What an adapter's FIFO, or a pty, can hold that TIOCOUTQ does not show. */
#define FIFO_FRAMES	256
#define PTY_FRAMES	4096

/* Notices when the output queue has stopped moving. */
struct watch {
	int queued;
	int64_t moved_at;
};

static struct port *to_port(struct link *link)
{
	return (struct port *)link;
}

static int64_t earlier(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

static int64_t later(int64_t a, int64_t b)
{
	return a > b ? a : b;
}

static int queued(const struct port *port)
{
	int count;

	return tty_ioctl(port->tty.fd, TIOCOUTQ, &count) ? 0 : count;
}

static struct watch watch_start(const struct port *port)
{
	return (struct watch){ queued(port), now_ns() };
}

/* Called after every wait. Returns 0 to go on waiting, or an enum link_event. */
static int watch_tick(struct port *port, struct watch *watch, int64_t limit_ns)
{
	int count = queued(port);

	if (stop_signal() && !port->cancelled) {
		port->cancelled = true;
		/* Telling the far end of the cancel gets a short timeout. */
		port->link.timeout_ns = earlier(port->link.timeout_ns, port->link.gap_ns);
		return LINK_CANCELLED;
	}
	if (count != watch->queued)
		*watch = (struct watch){ count, now_ns() };
	progress_tick(port->progress, count);
	port->stalled = now_ns() - watch->moved_at > limit_ns;
	return port->stalled ? LINK_STALLED : 0;
}

static int64_t stall_ns(const struct port *port, const struct watch *watch)
{
	int frames = port->tty.dev.pty ? PTY_FRAMES : FIFO_FRAMES;

	/* A ttyACIA port hides only the frame in flight and the one behind it. */
	if (device_is_port(&port->tty.dev) || (port->cancelled && !watch->queued))
		frames = 2;
	return port->link.timeout_ns + frames * port->tx_frame_ns;
}

static int fill_input(struct port *port, int64_t wait_ns)
{
	struct watch watch = watch_start(port);
	int64_t deadline = 0;

	for (;;) {
		ssize_t len;
		int event;

		if (wait_ns)
			deadline = later(watch.moved_at, port->sent_by) + wait_ns;
		if (wait_ns && watch.queued)
			deadline = later(deadline, now_ns() + TICK_NS);
		len = tty_read(&port->tty, port->input, sizeof(port->input),
			       earlier(deadline, now_ns() + TICK_NS));
		if (len < 0 && errno != EINTR)
			return LINK_LOST;
		if (len > 0) {
			port->input_len = len;
			port->input_next = 0;
			/* A pty is faster than its nominal rate: an answer shows that all has left. */
			port->sent_by = 0;
		}

		event = watch_tick(port, &watch,
				   watch.queued ? stall_ns(port, &watch) : LINK_FOREVER);
		if (event == LINK_CANCELLED || len > 0)
			return event == LINK_CANCELLED ? event : 0;
		if (event)
			return event;
		if (!wait_ns ||
		    (!watch.queued && now_ns() >= later(watch.moved_at, port->sent_by) + wait_ns))
			return LINK_SILENT;
	}
}

static int port_get(struct link *link, int64_t wait_ns)
{
	struct port *port = to_port(link);
	int byte;

	do {
		int event = port->input_next == port->input_len ? fill_input(port, wait_ns) : 0;

		if (event)
			return event;
		byte = port->input[port->input_next++];
		if (!port->tty.dev.pty)
			byte = unmark(&port->mark_len, byte);
	} while (byte == MARK_PENDING);
	return byte;
}

static int port_pause(struct link *link, int64_t ns)
{
	struct port *port = to_port(link);
	struct watch watch = watch_start(port);
	int64_t end;
	int event;

	/* tty_drain() looks every few milliseconds, which only the last frames deserve. */
	while (watch.queued * port->tx_frame_ns > TICK_NS) {
		poll_until(NULL, 0, now_ns() + TICK_NS);
		event = watch_tick(port, &watch, stall_ns(port, &watch));
		if (event)
			return event;
	}
	while (!tty_drain(&port->tty, now_ns() + TICK_NS)) {
		if (tty_get_lines(&port->tty) < 0 && errno == EIO)
			return LINK_LOST;
		event = watch_tick(port, &watch, stall_ns(port, &watch));
		if (event)
			return event;
		/* After a signal tty_drain() no longer waits. */
		if (port->cancelled)
			poll_until(NULL, 0, now_ns() + port->tx_frame_ns);
	}

	/* A pty drains at once, though a line behind it may not have. */
	end = ns && port->tty.dev.pty ? later(now_ns(), port->sent_by) + ns : now_ns() + ns;
	while (now_ns() < end) {
		poll_until(NULL, 0, earlier(end, now_ns() + TICK_NS));
		event = watch_tick(port, &watch, LINK_FOREVER);
		if (event)
			return event;
	}
	return 0;
}

static int write_all(struct port *port, const uint8_t *bytes, size_t len)
{
	struct watch watch = watch_start(port);
	int event = 0;

	while (len && !event) {
		ssize_t done = tty_write(&port->tty, bytes, len, now_ns() + TICK_NS);

		if (done < 0 && errno != EINTR)
			return LINK_LOST;
		if (done > 0) {
			bytes += done;
			len -= done;
			port->link.sent += done;
			watch.moved_at = now_ns();
			port->sent_by = later(port->sent_by, watch.moved_at) +
					done * port->tx_frame_ns;
		}
		event = watch_tick(port, &watch, stall_ns(port, &watch));
	}
	return event;
}

static int port_put(struct link *link, const void *buffer, size_t len)
{
	struct port *port = to_port(link);
	const uint8_t *bytes = buffer;
	int event = 0;

	if (!port->char_delay_ns)
		return write_all(port, bytes, len);
	for (size_t i = 0; i < len && !event; i++) {
		event = write_all(port, bytes + i, 1);
		if (!event)
			event = port_pause(link, port->char_delay_ns);
	}
	return event;
}

static void port_discard(struct link *link)
{
	struct port *port = to_port(link);

	/* On a pty this would take back what the far end has yet to read. */
	if (!port->tty.dev.pty)
		tty_ioctl(port->tty.fd, TCFLSH, TCOFLUSH);
	port->sent_by = 0;
}

static unsigned int count_overruns(const struct port *port)
{
	struct serial_icounter_struct counts;

	if (tty_ioctl(port->tty.fd, TIOCGICOUNT, &counts))
		return 0;
	return counts.overrun + counts.buf_overrun;
}

static bool port_overran(struct link *link)
{
	return count_overruns(to_port(link)) != to_port(link)->first_overruns;
}

static const struct link_ops port_ops = {
	.get = port_get,
	.put = port_put,
	.pause = port_pause,
	.discard = port_discard,
	.overran = port_overran,
};

void port_start(struct port *port, int64_t timeout_ns, int64_t char_delay_ns,
		struct progress *progress)
{
	struct settings *s = &port->settings;
	int64_t rx_frame_ns;

	tty_get_settings(&port->tty, s);
	if (!s->tx_rate || !s->rx_rate)
		die("%s is at 0 baud: give a rate, such as 9600", port->tty.dev.path);
	port->tx_frame_ns = settings_frame_ns(s, s->tx_rate);
	rx_frame_ns = settings_frame_ns(s, s->rx_rate);

	port->link = (struct link){
		.ops = &port_ops,
		.quiet_ns = QUIET_NS + QUIET_FRAMES * rx_frame_ns,
		.gap_ns = GAP_NS + GAP_FRAMES * rx_frame_ns,
		.timeout_ns = timeout_ns ? timeout_ns + 2 * rx_frame_ns : LINK_FOREVER,
	};
	port->char_delay_ns = char_delay_ns;
	port->progress = progress;
	port->first_overruns = count_overruns(port);
	/* A pty has no errors, and may hold bytes that came before the marking began. */
	tty_set_flag(&port->tty, MODE_MARK_ERRORS, !port->tty.dev.pty);
}
