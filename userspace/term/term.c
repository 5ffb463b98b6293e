// SPDX-License-Identifier: GPL-2.0-only
/*
 * The session's loop. No write to the port or printer waits, so the quit key
 * works on a stopped line. The port is left unread, for its own flow control
 * to stop the far end, only when the screen's or printer's queue is full.
 */
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "lib/command.h"
#include "lib/events.h"
#include "lib/marks.h"
#include "lib/units.h"
#include "term/term.h"

#define READ_SIZE	256
#define KEYS_SIZE	1024
#define BREAK_NS	(250 * NSEC_PER_MSEC)
#define BREAK_FRAMES	3
#define LAST_KEYS_NS	(2 * NSEC_PER_SEC)

enum { POLL_KEYS, POLL_PORT, POLL_PRINTER, POLL_COUNT };

void term_set_charset(struct term *term, const struct charset *set)
{
	if (term->unshift_on_space && set->unshifting)
		set = set->unshifting;
	term->display.screen.set = set;
	term->display.screen.columns = term->columns < 0 ? (int)set->columns : term->columns;
	term->display.screen.quoted = false;
	decoder_init(&term->rx, set);
	decoder_init(&term->echoed, set);
	encoder_init(&term->tx, set);
	term->newline = set->newline;
	term->enter = set->enter;
	if (term->log.file) {
		text_writer_finish(&term->log_writer);
		text_writer_init(&term->log_writer, term->log.file, set);
	}
}

static void decode(struct symbol *symbol, struct codec *codec)
{
	symbol->codec = codec;
	if (!(symbol->byte & MARK_DAMAGED))
		symbol->count = codec_decode(codec, symbol->byte, symbol->chars);
}

static void log_symbol(struct term *term, const struct symbol *symbol)
{
	wchar_t damaged = CHAR_UNASSIGNED + (uint8_t)symbol->byte;

	if (term->log_paused)
		return;
	if (term->raw_log.file && !symbol->echo)
		putc(symbol->byte, term->raw_log.file);
	if (term->log.file && symbol->byte & MARK_DAMAGED)
		text_write_decoded(&term->log_writer, &damaged, 1, false);
	else if (term->log.file)
		text_write_decoded(&term->log_writer, symbol->chars, symbol->count,
				   symbol->codec->overstruck);
}

static void flush_log(struct term *term, struct term_log *log)
{
	if (!log->file || (!fflush(log->file) && !ferror(log->file)))
		return;
	display_message(&term->display, "Logging stopped: %s: %s", log->name, strerror(errno));
	fclose(log->file);
	log->file = NULL;
	term->failed = true;
}

static void receive(struct term *term, int byte)
{
	struct symbol symbol = { .byte = byte, .newline = term->newline };
	struct display *display = &term->display;

	decode(&symbol, &term->rx);
	if (term->rx.shifted && !(byte & MARK_DAMAGED)) {
		codec_follow_shift(&term->tx, &term->rx);
		term->echoed.shift = term->rx.shift;
	}
	log_symbol(term, &symbol);
	if (!printer_feed(&term->printer, &symbol) || display->hex || display->show_controls)
		display_symbol(display, &symbol);
}

void term_send(struct term *term, const uint8_t *bytes, size_t len)
{
	if (!queue_add(&term->outbox, bytes, len)) {
		display_message(&term->display, "Not sent: the port is a megabyte behind");
		term->tx.shift = term->echoed.shift;
		return;
	}
	for (size_t i = 0; i < len; i++) {
		struct symbol symbol = { .byte = bytes[i], .newline = term->enter, .echo = true };

		decode(&symbol, &term->echoed);
		if (term->echoed.shifted && !term->tx.set->teleprinter) {
			term->rx.shift = term->echoed.shift;
			term->tx.shift = term->echoed.shift;
		}
		if (term->echo) {
			log_symbol(term, &symbol);
			display_symbol(&term->display, &symbol);
		}
	}
}

/* Waits a little for what was typed to leave. */
static bool drain(struct term *term)
{
	struct pollfd pfd = { .fd = term->tty.fd, .events = POLLOUT };
	int64_t deadline = now_ns() + LAST_KEYS_NS;

	while (queue_write(&term->outbox, pfd.fd) && term->outbox.len)
		if (now_ns() >= deadline || poll_until(&pfd, 1, deadline) <= 0)
			return false;
	return !term->outbox.len && tty_drain(&term->tty, deadline);
}

void term_send_break(struct term *term)
{
	struct settings s;
	int64_t ns;

	tty_get_settings(&term->tty, &s);
	ns = s.tx_rate ? BREAK_FRAMES * settings_frame_ns(&s, s.tx_rate) : 0;
	drain(term);
	if (tty_break(&term->tty, ns > BREAK_NS ? ns : BREAK_NS))
		display_message(&term->display, "Break sent");
	else
		display_message(&term->display, "No break: %s", strerror(errno));
}

static bool has_room(const struct term *term)
{
	return queue_room(&term->display.screen.queue) >= READ_SIZE * DISPLAY_PER_BYTE &&
	       queue_room(&term->printer.queue) >= READ_SIZE;
}

/* Returns false if the port has gone. */
static bool serve_port(struct term *term, short revents)
{
	uint8_t bytes[READ_SIZE];
	ssize_t len = 0;

	/* A port that has gone cannot wait for the screen. */
	if (revents & (POLLHUP | POLLERR)) {
		term->display.held = false;
		display_flush(&term->display);
	}
	if (revents & (POLLIN | POLLHUP | POLLERR))
		len = tty_read(&term->tty, bytes, sizeof(bytes), 0);
	if (len < 0)
		return errno == EINTR;

	for (ssize_t i = 0; i < len; i++) {
		int byte = unmark(&term->mark_len, bytes[i]);

		if (byte != MARK_PENDING)
			receive(term, byte);
	}
	return queue_write(&term->outbox, term->tty.fd);
}

static void serve_keys(struct term *term)
{
	uint8_t keys[KEYS_SIZE];
	ssize_t len = read(STDIN_FILENO, keys, sizeof(keys));

	if (len > 0)
		term_keys(term, keys, len);
	else if (!len || (errno != EINTR && errno != EAGAIN))
		term->quit = true;
}

static void serve_printer(struct term *term)
{
	struct printer *printer = &term->printer;

	if (queue_write(&printer->queue, printer->tty.fd))
		return;
	display_message(&term->display, "Printing stopped: %s: %s", printer->name,
			strerror(errno));
	printer->queue.len = 0;
	printer->name = NULL;
	term->failed = true;
}

/* Returns false if the port has gone. */
static bool serve(struct term *term)
{
	struct pollfd fds[POLL_COUNT] = {
		[POLL_KEYS] = { .fd = STDIN_FILENO, .events = POLLIN },
		[POLL_PORT] = {
			.fd = term->tty.fd,
			.events = (has_room(term) ? POLLIN : 0) | (term->outbox.len ? POLLOUT : 0),
		},
		[POLL_PRINTER] = {
			.fd = term->printer.queue.len ? term->printer.tty.fd : -1,
			.events = POLLOUT,
		},
	};
	bool connected;

	if (poll_until(fds, POLL_COUNT, NO_DEADLINE) < 0)
		return true;
	display_measure(&term->display);
	connected = serve_port(term, fds[POLL_PORT].revents);
	if (connected && fds[POLL_KEYS].revents)
		serve_keys(term);
	serve_printer(term);
	flush_log(term, &term->log);
	flush_log(term, &term->raw_log);
	display_flush(&term->display);
	return connected;
}

static void abandon_keys(struct term *term)
{
	note("the last keys were not sent: the line is stopped or slow");
	/* Or close() would wait for them. */
	if (!term->tty.dev.pty)
		tty_ioctl(term->tty.fd, TCFLSH, TCOFLUSH);
}

static void restore_keyboard(void *saved)
{
	mode_set(STDIN_FILENO, saved);
}

int term_run(struct term *term)
{
	static struct tty_mode saved;
	bool is_tty = !mode_get(STDIN_FILENO, &saved), connected = true;
	struct tty_mode raw = saved;

	catch_stop_signals();
	if (is_tty) {
		cleanup_add(restore_keyboard, &saved);
		mode_make_raw(&raw);
		mode_set(STDIN_FILENO, &raw);
	}
	decoder_init(&term->keyboard, &charset_utf8);
	display_open(&term->display);
	term_greet(term);
	while (connected && !term->quit && !stop_signal())
		connected = serve(term);

	if (term->log.file)
		text_writer_finish(&term->log_writer);
	flush_log(term, &term->log);
	display_close(&term->display);
	if (is_tty)
		restore_keyboard(&saved);

	if (!connected)
		note("%s hung up", term->tty.dev.path);
	else if (!drain(term))
		abandon_keys(term);
	tty_close(&term->tty);
	return printer_close(&term->printer) && connected && !term->failed ? EXIT_SUCCESS :
									     EXIT_FAILURE;
}
