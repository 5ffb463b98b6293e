// SPDX-License-Identifier: GPL-2.0-only
/* The session's loop. Nothing in it blocks, so keys act while slow output goes on. */
#include <errno.h>
#include <termios.h>
#include <unistd.h>

#include "lib/command.h"
#include "lib/events.h"
#include "lib/marks.h"
#include "lib/units.h"
#include "relay/session.h"

#define READ_SIZE	256
#define PTY_CAPACITY	(128 * 1024)	/* more than a pty can hold */
#define DRAIN_POLL_NS	(2 * NSEC_PER_MSEC)
#define END_POLL_NS	(20 * NSEC_PER_MSEC)

enum { POLL_PORT, POLL_PROGRAM, POLL_EXIT, POLL_COUNT };

static bool has_room(const struct queue *queue)
{
	return queue_room(queue) >= READ_SIZE * TRANSLATE_MAX;
}

/* Output that is queued can take minutes, so it goes as it would from a tty. */
static void interrupt(struct session *session)
{
	struct translator *tr = &session->translator;

	program_interrupt(&session->program);
	if (!session->tty.dev.pty)
		tty_ioctl(session->tty.fd, TCFLSH, TCOFLUSH);
	translator_discard_output(tr);
	tr->to_program.len = 0;
}

static void take_key(struct session *session, int byte)
{
	struct queue *keys = &session->translator.to_program;
	size_t before = keys->len;
	int key;

	if (!(byte & MARK_DAMAGED))
		translate_key(&session->translator, byte, now_ns());
	if (byte != MARK_DAMAGED && keys->len != before + 1)
		return;
	/* A teleprinter has no Ctrl-C, but it has a break key. */
	key = program_interrupt_key(&session->program);
	if (key >= 0 && (byte == MARK_DAMAGED || queue_peek(keys, before) == key))
		interrupt(session);
}

static void read_port(struct session *session)
{
	uint8_t bytes[READ_SIZE];
	ssize_t len = tty_read(&session->tty, bytes, sizeof(bytes), 0);

	session->port_gone |= len < 0 && errno != EINTR;
	for (ssize_t i = 0; i < len; i++) {
		int byte = session->tty.dev.pty ? bytes[i] : unmark(&session->mark_len, bytes[i]);

		if (byte != MARK_PENDING)
			take_key(session, byte);
	}
}

static bool read_program(struct session *session)
{
	uint8_t bytes[READ_SIZE];
	ssize_t len = read(session->program.master, bytes, sizeof(bytes));

	for (ssize_t i = 0; i < len; i++)
		translate_output(&session->translator, bytes[i]);
	return len > 0;
}

/* What it left in the pty, but not all that a background job may go on to write. */
static void read_last_output(struct session *session)
{
	for (int i = 0; i < PTY_CAPACITY / READ_SIZE && read_program(session); i++)
		continue;
	translator_finish(&session->translator);
}

static bool is_pausing(struct session *session)
{
	if (session->delay_ns && tty_drain(&session->tty, 0)) {
		session->resume_at = now_ns() + session->delay_ns;
		session->delay_ns = 0;
	}
	return session->delay_ns || now_ns() < session->resume_at;
}

/* Writes as far as the next delay. */
static void write_port(struct session *session)
{
	struct queue *queue = &session->translator.to_port;
	uint8_t bytes[READ_SIZE];
	int64_t delay_ns = 0;
	ssize_t len = 0, done;

	while (!delay_ns && (size_t)len < queue->len && len < READ_SIZE) {
		bytes[len] = queue_peek(queue, len);
		delay_ns = session->char_delay_ns +
			   (bytes[len++] == session->line_end ? session->line_delay_ns : 0);
	}
	done = tty_write(&session->tty, bytes, len, 0);
	session->port_gone |= done < 0 && errno != EINTR;
	if (done > 0)
		queue_drop(queue, done);
	if (done == len)
		session->delay_ns = delay_ns;
}

static int64_t next_deadline(const struct session *session, bool pausing)
{
	if (pausing)
		return session->delay_ns ? now_ns() + DRAIN_POLL_NS : session->resume_at;
	return session->program.ended ? now_ns() + END_POLL_NS : NO_DEADLINE;
}

static void serve(struct session *session)
{
	struct translator *tr = &session->translator;
	struct program *program = &session->program;
	bool pausing = is_pausing(session);
	struct pollfd fds[POLL_COUNT] = {
		[POLL_PORT] = {
			.fd = session->tty.fd,
			.events = (has_room(&tr->to_program) ? POLLIN : 0) |
				  (tr->to_port.len && !pausing ? POLLOUT : 0),
		},
		[POLL_PROGRAM] = {
			.fd = program->ended ? -1 : program->master,
			.events = (tr->to_port.len ? 0 : POLLIN) |
				  (tr->to_program.len ? POLLOUT : 0),
		},
		[POLL_EXIT] = { .fd = program->ended ? -1 : program->exit_fd, .events = POLLIN },
	};

	if (poll_until(fds, POLL_COUNT, next_deadline(session, pausing)) < 0)
		return;
	if (fds[POLL_PORT].revents & (POLLIN | POLLHUP | POLLERR))
		read_port(session);
	if (fds[POLL_PORT].revents & POLLOUT && tr->to_port.len)
		write_port(session);
	if (fds[POLL_PROGRAM].revents & POLLIN)
		read_program(session);
	if (!program->ended)
		queue_write(&tr->to_program, program->master);
	if (fds[POLL_EXIT].revents && program_check(program))
		read_last_output(session);
}

static bool is_finished(const struct session *session)
{
	return session->program.ended && !session->translator.to_port.len &&
	       tty_drain(&session->tty, 0);
}

int session_run(struct session *session)
{
	struct codec codec = session->translator.tx;
	uint8_t bytes[ENCODE_MAX];
	bool finished = false;

	session->line_end = bytes[codec_encode_newline(&codec, session->translator.newline,
						       bytes) - 1];
	while (!finished && !session->port_gone && !stop_signal()) {
		serve(session);
		finished = is_finished(session);
	}
	program_hang_up(&session->program);
	if (finished)
		return session->program.status;
	if (session->port_gone)
		note("%s hung up", session->tty.dev.path);
	return EXIT_FAILURE;
}
