// SPDX-License-Identifier: GPL-2.0-only
/* The live terminal: the port writes on the page, and keys go to the port. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "lib/command.h"
#include "lib/events.h"
#include "lib/marks.h"
#include "lib/units.h"
#include "viewdata/session.h"

#define READ_SIZE	1024
#define OUTBOX_SIZE	4096
#define LAST_KEYS_NS	(2 * NSEC_PER_SEC)

struct terminal {
	struct vd_screen *screen;
	const struct tty *tty;
	const char *identity;
	struct vd_decoder decoder;
	unsigned int marks_seen;
	size_t unsent;
	uint8_t outbox[OUTBOX_SIZE];
};

static const char *const keys[] = {
	"*123#      go to page 123",
	"# or Enter next frame",
	"*#         previous page",
	"Ctrl-D     send CR, for a modem",
	NULL
};

static void set_message(const struct terminal *term, const char *text)
{
	snprintf(term->screen->message, sizeof(term->screen->message), "%s", text);
	term->screen->message_end = 0;
}

static void send_code(struct terminal *term, uint8_t code)
{
	if (term->unsent < sizeof(term->outbox))
		term->outbox[term->unsent++] = code;
	else
		set_message(term, "Not sent: the port is taking nothing");
}

static void send_character(struct terminal *term, wchar_t typed)
{
	int code = vd_code_of(VD_ENGLISH, typed);

	if (code >= 0)
		send_code(term, code);
	else
		set_message(term, "Not sent: viewdata lacks that character");
}

static void send_key(struct terminal *term, wint_t key)
{
	if (key == L'\r')
		send_code(term, VD_HASH);
	else if (key == VD_CTRL('D'))
		send_code(term, VD_RETURN);
	else if (key < L' ')
		send_code(term, key);
	else
		send_character(term, key);
}

static void show(struct terminal *term, uint8_t byte)
{
	switch (vd_decode(&term->decoder, byte)) {
	case VD_EVENT_CLEARED:
		term->screen->reveal = false;
		break;
	case VD_EVENT_ENQUIRY:
		for (const char *c = term->identity; *c; c++)
			send_character(term, *c);
		break;
	case VD_EVENT_NONE:
		break;
	}
}

/* A damaged character still takes its cell, so that the rest of the page stays in place. */
static void receive(struct terminal *term, uint8_t byte)
{
	int value = unmark(&term->marks_seen, byte);

	/* MARK_DAMAGED with no character is a break. */
	if (value == MARK_PENDING || value == MARK_DAMAGED)
		return;
	if (value & MARK_DAMAGED) {
		term->decoder.escaped = false;
		value = VD_BLOCK;
	}
	show(term, value);
}

/* Moves what can be moved without waiting. Returns false, with errno, if the port fails. */
static bool exchange(struct terminal *term)
{
	uint8_t bytes[READ_SIZE];
	ssize_t len = tty_read(term->tty, bytes, sizeof(bytes), 0);

	for (ssize_t i = 0; i < len; i++)
		receive(term, bytes[i]);

	if (len >= 0 && term->unsent) {
		len = tty_write(term->tty, term->outbox, term->unsent, 0);
		if (len > 0) {
			term->unsent -= len;
			memmove(term->outbox, term->outbox + len, term->unsent);
		}
	}
	return len >= 0 || errno == EINTR;
}

static bool wait_for_key_or_port(struct terminal *term, bool connected)
{
	struct pollfd port = {
		.fd = connected ? term->tty->fd : -1,
		.events = POLLIN | (term->unsent ? POLLOUT : 0),
	};

	return vd_screen_wait(term->screen, &term->decoder.page,
			      term->decoder.cursor_on ? (int)term->decoder.cursor : VD_NO_CURSOR,
			      port);
}

void vd_run_terminal(struct vd_screen *screen, const struct tty *tty, const char *identity)
{
	struct terminal term = { .screen = screen, .tty = tty, .identity = identity };
	wint_t key = WEOF;
	int error = 0;

	vd_decoder_init(&term.decoder);
	screen->keys = keys;
	vd_screen_open(screen);

	/* When the port goes, the last page stays to be read or saved. */
	while (key != VD_KEY_QUIT && wait_for_key_or_port(&term, !error)) {
		while ((key = vd_screen_key(screen, &term.decoder.page)) != WEOF &&
		       key != VD_KEY_QUIT)
			send_key(&term, key);
		if (!error && !exchange(&term))
			error = errno;
		if (error && !screen->message[0])
			set_message(&term, "The line is gone. Ctrl-X quits.");
	}
	vd_screen_close(screen);

	errno = error;
	if (error == EIO)
		die("%s hung up", tty->dev.path);
	if (error)
		die_errno("%s", tty->dev.path);

	/* At 75 baud, a log-off typed just before quitting is still on its way. */
	tty_drain(tty, now_ns() + LAST_KEYS_NS);
}
