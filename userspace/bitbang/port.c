// SPDX-License-Identifier: GPL-2.0-only
/* Bytes and modem lines between the pty and the engine. */
#include <signal.h>
#include <unistd.h>

#include "bitbang/port.h"
#include "lib/termbits.h"

#define CHUNK		256
#define THROTTLE_AT	(ENGINE_RX_SIZE / 4)	/* leaves room for a far end that stops late */

void port_take_output(struct port *port, u32 limit)
{
	struct engine *engine = &port->engine;
	ssize_t count = 0;
	u8 bytes[CHUNK];
	u32 queued;

	do {
		engine_lock(engine);
		engine_tx_write(engine, bytes, count);
		queued = engine_tx_queued(engine);
		engine_unlock(engine);
		if (count && queued == (u32)count)
			engine_kick(engine);
	} while (queued < limit &&
		 (count = read(port->pty.master, bytes, min(limit - queued, CHUNK))) > 0);
}

void port_set_lines(struct port *port, int lines)
{
	bool held_off = port->throttled && mode_flag(&port->mode, MODE_HARD_FLOW);
	struct connector *connector = &port->engine.connector;

	port->lines = lines & (TIOCM_DTR | TIOCM_RTS);
	connector_set(connector, PIN_DTR, lines & TIOCM_DTR);
	connector_set(connector, PIN_RTS, (lines & TIOCM_RTS) && !held_off);
}

static void throttle(struct port *port, bool on)
{
	const struct termios2 termios = termios_of(&port->mode);

	if (on == port->throttled)
		return;
	port->throttled = on;
	port_set_lines(port, port->lines);

	/* The line discipline does this for every tty but a pty. */
	if (termios.c_iflag & IXOFF) {
		engine_lock(&port->engine);
		port->engine.tx.x_char = termios.c_cc[on ? VSTOP : VSTART];
		engine_unlock(&port->engine);
		engine_kick(&port->engine);
	}
}

/* As termios would have it, except that a pty cannot mark a byte for PARMRK. */
static bool deliver_error(const struct port *port, const struct acia_char *c)
{
	tcflag_t flags = termios_of(&port->mode).c_iflag;
	u8 byte = 0;

	if (c->errors & ACIA_RX_BREAK) {
		if ((flags & (IGNBRK | BRKINT)) == BRKINT)
			ioctl(port->pty.master, TIOCSIG, SIGINT);
		if (flags & (IGNBRK | BRKINT))
			return true;
	} else if (!(flags & INPCK)) {
		byte = c->data;
	} else if (flags & IGNPAR) {
		return true;
	}
	return write(port->pty.master, &byte, 1) == 1;
}

/* Returns how many of the @count characters at the tail the pty took. */
static u32 deliver(const struct port *port, u32 count)
{
	const struct receiver *rx = &port->engine.rx;
	const struct acia_char *c = NULL;
	u8 bytes[CHUNK];
	ssize_t taken;
	u32 good;

	for (good = 0; good < count && good < sizeof(bytes); good++) {
		c = &rx->chars[(rx->tail + good) % ENGINE_RX_SIZE];
		if (c->errors)
			break;
		bytes[good] = c->data;
	}
	if (!good)
		return deliver_error(port, c);
	taken = write(port->pty.master, bytes, good);
	return max(taken, 0);
}

/* Only this thread moves the tail, so what lies between it and the head needs no lock. */
void port_give_input(struct port *port)
{
	struct engine *engine = &port->engine;
	u32 waiting, taken = 0;

	do {
		engine_lock(engine);
		engine->rx.tail += taken;
		waiting = engine->rx.head - engine->rx.tail;
		engine_unlock(engine);
	} while (waiting && (taken = deliver(port, waiting)));

	port->backed_up = waiting;
	if (!waiting || waiting >= THROTTLE_AT)
		throttle(port, waiting);
}

void port_watch_users(struct port *port)
{
	unsigned int events = pty_events(&port->pty);
	bool hangs_up;

	port_follow_mode(port, (events & PTY_CLOSED) && !port->pty.users);
	hangs_up = mode_flag(&port->mode, MODE_HANG_UP);

	if (events & PTY_CLOSED) {
		port_take_output(port, TAKE_ALL);
		engine_lock(&port->engine);
		engine_tx_break(&port->engine, false);
		engine_unlock(&port->engine);
		engine_kick(&port->engine);
	}
	if ((events & PTY_OPENED) && (hangs_up || port->hung_up) &&
	    termios_of(&port->mode).c_ospeed)
		port_set_lines(port, TIOCM_DTR | TIOCM_RTS);
	if (events) {
		port->hung_up = false;
		port->hanging_up = hangs_up && !port->pty.users;
	}
}

void port_finish_close(struct port *port)
{
	u32 unsent;

	if (!port->hanging_up)
		return;
	engine_lock(&port->engine);
	unsent = engine_tx_unsent(&port->engine);
	engine_unlock(&port->engine);
	if (unsent)
		return;
	port->hanging_up = false;
	port->hung_up = true;
	port_set_lines(port, 0);
}
