/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A whole port in plain C: a board with its chip and host, between two queues
 * on one side and a connector on the other.
 *
 * The host serves the chip at the very instant of each event, however late the
 * kernel gets round to that instant. So the queues, not the scheduler, decide
 * whether frames run back to back and whether the chip overruns.
 */
#ifndef ACIA_CHANNEL_H
#define ACIA_CHANNEL_H

#include "host/host.h"
#include "line/grid.h"

#define ACIA_TX_WINDOW	256
#define ACIA_RX_QUEUE	1024

enum acia_master {
	ACIA_MASTER_NONE,	/* as at power-on */
	ACIA_MASTER_HOST,
	ACIA_MASTER_REGISTERS,
};

/* What termios asks for. */
struct acia_request {
	u32 tx_rate;		/* millibaud */
	u32 rx_rate;
	u8 data_bits;
	u8 parity;
	bool long_stop;
	bool receive;
	bool local;
	bool hardware_flow;
	bool software_flow;
	bool any_restarts;
	u8 xon;
	u8 xoff;
};

/* What termios cannot say. */
struct acia_options {
	u32 exact_tx_rate;	/* millibaud, or 0 */
	u32 exact_rx_rate;
	u32 char_delay_us;
	u32 line_delay_us;
	u8 long_stop;		/* ACIA_STOP_*, or 0 to go by the word length */
	u8 variant;
	bool strict;
	bool dtr_dsr_flow;
};

/*
 * A copy of the head of the tty's output. A byte is reported as sent only
 * after its stop bit, so the tty's own count of what is left is exact.
 */
struct acia_output {
	u8 window[ACIA_TX_WINDOW];
	u16 length;
	u16 sent;		/* bytes of @window that have left */
	u8 x_char;		/* XON or XOFF, ahead of the rest; or 0 */
	u8 last;		/* the byte before the pause */
	bool stopped;
	bool in_chip;		/* a byte is */
	bool from_window;	/* and it is window[sent] */
	u32 frames_before;	/* the chip's count when it went in */
	s64 idle_since;
	s64 xoff_until;		/* by an XOFF */
	s64 mark_until;		/* after a break */
	s64 retry;		/* when waiting will have been enough */
};

struct acia_received {
	u8 data;
	u8 errors;
};

struct acia_input {
	struct acia_received queue[ACIA_RX_QUEUE];
	u16 head;
	u16 count;
	u32 dropped;
};

/* How often each input changed; RI counts only as it becomes active. */
struct acia_changes {
	u32 cts, dsr, dcd, rng;
};

struct acia_channel {
	struct acia_host host;
	struct acia_chip *chip;
	struct acia_request request;
	struct acia_options options;
	enum acia_master master;
	bool open;		/* the tty is */

	/* The connector. */
	struct acia_grid *grid;	/* if edges arrive late */
	bool data_looped;	/* it has no data pins */
	bool looped;		/* for that reason or another, TX feeds RX */
	bool txd;
	bool rxd;
	u16 wire_inputs;
	u16 wired;		/* the inputs that something drives */
	u16 lines;		/* all of it, as TIOCMGET is to report */

	struct acia_changes changes;
	struct acia_output out;
	struct acia_input in;
};

/* channel.c: from above. Each acts at the time last given from below. */
void acia_channel_init(struct acia_channel *chan, const struct acia_board *board,
		    struct acia_chip *chip, int id);
void acia_channel_open(struct acia_channel *chan);
void acia_channel_close(struct acia_channel *chan);
void acia_channel_configure(struct acia_channel *chan);
void acia_channel_set_lines(struct acia_channel *chan, u16 lines);
void acia_channel_set_break(struct acia_channel *chan, bool on);
void acia_channel_open_registers(struct acia_channel *chan);
void acia_channel_shutdown(struct acia_channel *chan);
void acia_channel_settle(struct acia_channel *chan);

/* channel.c: from below. */
void acia_channel_sample(struct acia_channel *chan);
void acia_channel_run(struct acia_channel *chan, s64 now);
void acia_channel_set_inputs(struct acia_channel *chan, u16 inputs, u16 wired);
void acia_channel_rx_edge(struct acia_channel *chan, s64 at, bool level);
void acia_channel_discard_rx(struct acia_channel *chan, bool level);
s64 acia_channel_tx_edge(const struct acia_channel *chan);
bool acia_channel_take_edge(struct acia_channel *chan, s64 at);
s64 acia_channel_rx_deadline(const struct acia_channel *chan, s64 next_edge);
u16 acia_channel_outputs(const struct acia_channel *chan);
bool acia_channel_has_events(const struct acia_channel *chan);

static inline s64 acia_channel_tx_deadline(const struct acia_channel *chan)
{
	return min(acia_chip_deadline(chan->chip), chan->out.retry);
}

static inline u16 acia_channel_flow_input(const struct acia_channel *chan)
{
	return chan->options.dtr_dsr_flow ? ACIA_DSR : ACIA_CTS;
}

/* queue.c */
void acia_output_reset(struct acia_channel *chan);
void acia_output_feed(struct acia_channel *chan);
void acia_output_flush(struct acia_channel *chan);
s64 acia_output_quiet_until(const struct acia_channel *chan);
void acia_input_collect(struct acia_channel *chan);
unsigned int acia_input_take(struct acia_channel *chan, struct acia_received *chars,
			     unsigned int room);

#endif
