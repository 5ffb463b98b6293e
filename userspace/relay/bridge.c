// SPDX-License-Identifier: GPL-2.0-only
/*
 * Neither side is read until the other has taken what came before, so TCP's
 * window and the port's flow control pass back-pressure through.
 */
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/command.h"
#include "lib/events.h"
#include "lib/units.h"
#include "relay/bridge.h"
#include "relay/ip232.h"
#include "relay/tcp.h"

#define CHUNK		1024
#define TICK_NS		(10 * NSEC_PER_MSEC)	/* poll() does not report modem lines */
#define STOPPED_NS	(2 * NSEC_PER_SEC)	/* with no byte sent, the line is stopped */
#define NO_CHANGE	(-1)

enum { POLL_PORT, POLL_SOCKET, POLL_LISTENER, POLL_COUNT };

struct buffer {
	uint8_t bytes[(CHUNK + 1) * IP232_MAX];
	size_t next, len;
};

struct connection {
	struct bridge *bridge;
	struct tty *tty;
	int socket;
	struct buffer received;		/* from the socket, still in ip232 */
	struct buffer to_port, to_socket;
	bool escaped;
	int next_dtr;			/* due once to_port has left; or NO_CHANGE */
	int lines_sent;
	bool peer_closed;		/* though its data may still be unread */
	bool at_end;			/* and now all of it has been read */
	int error;
	int queued;			/* in the port, when last seen */
	int64_t moved_at;		/* when output last made progress */
};

static bool is_empty(const struct buffer *buffer)
{
	return buffer->next == buffer->len;
}

static void clear(struct buffer *buffer)
{
	buffer->next = 0;
	buffer->len = 0;
}

static _Noreturn void port_hung_up(const struct connection *conn)
{
	die("%s hung up", conn->tty->dev.path);
}

static void socket_failed(struct connection *conn)
{
	if (errno == EAGAIN || errno == EINTR)
		return;
	conn->error = conn->error ?: errno;
	conn->peer_closed = true;
}

static bool line_is_stopped(struct connection *conn)
{
	int queued = 0;

	tty_ioctl(conn->tty->fd, TIOCOUTQ, &queued);
	if (queued != conn->queued)
		conn->moved_at = now_ns();
	conn->queued = queued;
	return now_ns() - conn->moved_at > STOPPED_NS;
}

/* Stops at a change of DTR, which keeps its place among the data. */
static void decode_received(struct connection *conn)
{
	struct buffer *from = &conn->received, *to = &conn->to_port;
	bool from_emulator = conn->bridge->listener >= 0;

	clear(to);
	while (!is_empty(from) && conn->next_dtr == NO_CHANGE) {
		int byte = from->bytes[from->next++];

		if (!conn->bridge->raw)
			byte = ip232_decode(&conn->escaped, byte);
		if (byte == IP232_NOTHING)
			continue;
		if (!(byte & IP232_LINES))
			to->bytes[to->len++] = byte;
		else if (!from_emulator || !(byte & IP232_RING))
			conn->next_dtr = byte & IP232_ON;
	}
}

static void read_socket(struct connection *conn)
{
	ssize_t len = recv(conn->socket, conn->received.bytes, CHUNK, 0);

	clear(&conn->received);
	if (len > 0)
		conn->received.len = len;
	else if (len < 0)
		socket_failed(conn);
	else
		conn->peer_closed = true;
	conn->at_end = !len || (len < 0 && errno != EAGAIN && conn->peer_closed);
}

/* Returns false when it has to wait. */
static bool feed_port(struct connection *conn)
{
	struct buffer *buffer = &conn->to_port;
	ssize_t len;

	if (!is_empty(buffer)) {
		len = tty_write(conn->tty, buffer->bytes + buffer->next,
				buffer->len - buffer->next, 0);
		if (len < 0 && errno != EINTR)
			port_hung_up(conn);
		if (len <= 0)
			return false;
		buffer->next += len;
		conn->moved_at = now_ns();
	} else if (conn->next_dtr != NO_CHANGE) {
		/* A stopped line may be waiting for this very change. */
		if (!tty_drain(conn->tty, 0) && !line_is_stopped(conn))
			return false;
		tty_set_lines(conn->tty, TIOCM_DTR, conn->next_dtr);
		conn->next_dtr = NO_CHANGE;
	} else if (!is_empty(&conn->received)) {
		decode_received(conn);
	} else {
		return false;
	}
	return true;
}

static int sense_lines(const struct connection *conn)
{
	const struct bridge *bridge = conn->bridge;
	int bits = tty_get_lines(conn->tty);

	/* A pty has no lines, and a modem ignores an emulator whose DTR is off. */
	if (bits < 0)
		bits = bridge->listener < 0 ? TIOCM_CD : 0;
	return (bits & TIOCM_CD || bridge->ignore_dcd ? IP232_ON : 0) |
	       (bits & TIOCM_RNG && bridge->ring ? IP232_RING : 0);
}

static void report_lines(struct connection *conn, int lines)
{
	struct buffer *to = &conn->to_socket;

	if (lines != conn->lines_sent && !conn->bridge->raw)
		to->len += ip232_put_lines(lines, to->bytes + to->len);
	conn->lines_sent = lines;
}

/* Carrier comes before the data that it brought, and goes after it. */
static void read_port(struct connection *conn)
{
	struct buffer *to = &conn->to_socket;
	int lines = sense_lines(conn);
	uint8_t bytes[CHUNK];
	ssize_t len = tty_read(conn->tty, bytes, sizeof(bytes), 0);

	if (len < 0 && errno != EINTR)
		port_hung_up(conn);
	clear(to);
	if (lines & IP232_ON)
		report_lines(conn, lines);
	for (ssize_t i = 0; i < len; i++) {
		if (conn->bridge->raw)
			to->bytes[to->len++] = bytes[i];
		else
			to->len += ip232_put_data(bytes[i], to->bytes + to->len);
	}
	if (len < CHUNK)
		report_lines(conn, lines);
}

static void feed_socket(struct connection *conn)
{
	struct buffer *buffer = &conn->to_socket;
	ssize_t len;

	if (is_empty(buffer))
		read_port(conn);
	if (is_empty(buffer))
		return;
	len = send(conn->socket, buffer->bytes + buffer->next, buffer->len - buffer->next,
		   MSG_NOSIGNAL);
	if (len < 0)
		socket_failed(conn);
	else
		buffer->next += len;
}

static void turn_away(int listener)
{
	char name[TCP_NAME_SIZE];
	int fd = tcp_accept(listener, name);

	if (fd < 0)
		return;
	note("turned %s away: the port has a client", name);
	close(fd);
}

static void wait_and_serve(struct connection *conn)
{
	bool reads_socket = is_empty(&conn->received) && !conn->at_end;
	bool reads_port = is_empty(&conn->to_socket) && !conn->error;
	struct pollfd fds[POLL_COUNT] = {
		[POLL_PORT] = {
			.fd = conn->tty->fd,
			.events = (reads_port ? POLLIN : 0) |
				  (is_empty(&conn->to_port) ? 0 : POLLOUT),
		},
		/* Once it has closed it is always ready, and the tick serves instead. */
		[POLL_SOCKET] = {
			.fd = conn->peer_closed && !reads_socket ? -1 : conn->socket,
			.events = POLLRDHUP | (reads_socket ? POLLIN : 0) |
				  (is_empty(&conn->to_socket) ? 0 : POLLOUT),
		},
		/* The next client then waits its turn. */
		[POLL_LISTENER] = {
			.fd = conn->peer_closed ? -1 : conn->bridge->listener,
			.events = POLLIN,
		},
	};

	if (poll_until(fds, POLL_COUNT, now_ns() + TICK_NS) < 0)
		return;
	if (fds[POLL_PORT].revents & (POLLHUP | POLLERR) && !(fds[POLL_PORT].revents & POLLIN))
		port_hung_up(conn);
	if (fds[POLL_SOCKET].revents & (POLLRDHUP | POLLHUP | POLLERR))
		conn->peer_closed = true;
	if (reads_socket && fds[POLL_SOCKET].revents)
		read_socket(conn);
	else if (fds[POLL_LISTENER].revents && !conn->peer_closed)
		turn_away(conn->bridge->listener);

	while (feed_port(conn))
		continue;
	if (!conn->error)
		feed_socket(conn);
	if (conn->peer_closed && line_is_stopped(conn) && conn->queued)
		tty_set_lines(conn->tty, TIOCM_DTR, false);
}

static bool is_finished(const struct connection *conn)
{
	return conn->at_end && is_empty(&conn->to_port) && tty_drain(conn->tty, 0);
}

int bridge_relay(struct bridge *bridge, int socket)
{
	struct connection conn = {
		.bridge = bridge,
		.tty = &bridge->tty,
		.socket = socket,
		.next_dtr = bridge->raw ? true : NO_CHANGE,
		.moved_at = now_ns(),
	};

	while (!stop_signal() && !is_finished(&conn))
		wait_and_serve(&conn);
	tty_set_lines(conn.tty, TIOCM_DTR, false);
	close(socket);
	return conn.error;
}
