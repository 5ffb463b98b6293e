/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Two ends and a cable, driven as the kernel drives them. The far end is a
 * second port, or a probe: a signal generator and a logic analyser that make
 * and decode frames without the driver's help.
 */
#ifndef SUPPORT_BENCH_H
#define SUPPORT_BENCH_H

#include "test.h"
#include "channel/link.h"

#define ALL_ACTIVE	(ACIA_CTS | ACIA_DSR | ACIA_DCD)
#define RX_QUEUE	1024
#define BOTH_OUTPUTS	(ACIA_RTS | ACIA_DTR)

#define for_each_board(board) \
	for (const struct acia_board *board = acia_boards; board->name; board++)

extern struct acia_link bench;
extern struct acia_channel *near, *far;

/* bench.c. Each of the first two discards the bench before it. */
void bench_pair(const char *near_board, const char *far_board, const char *cable);
void bench_start(const char *near_board, const struct acia_board *far_board, const char *cable);
void bench_plug(const char *cable);
void bench_wait(s64 ns);
void bench_until_quiet(void);

/* The near chip, as its register device shows it. */
void expose(void);
u8 peek(unsigned int offset);
void poke(unsigned int offset, u8 value);
u32 shown(const char *name);
bool irq(void);
u16 outputs(void);

/* A port, as its tty drives it. Formats are spelt 8N1 or 5E1.5; rates are in baud. */
struct acia_format format_of(double rate, const char *text);
void host_open(struct acia_channel *chan, double rate, const char *format);
void host_set(struct acia_channel *chan, double tx_rate, double rx_rate, const char *format);
void host_configure(struct acia_channel *chan);
void host_lines(struct acia_channel *chan, u16 lines);
void host_break(struct acia_channel *chan, bool on);
void host_write(struct acia_channel *chan, const void *data, size_t length);
int host_read(struct acia_channel *chan);
void check_crossing(struct acia_channel *from, struct acia_channel *to, unsigned int length);

/* What host_read() returns besides plain bytes. */
#define NOTHING			(-1)
#define FLAGGED(errors, data)	((int)(errors) << 8 | (data))

/* probe.c. It starts with CTS, DSR and DCD active, and the near port closed. */
void probe_start(const char *board, double rate, const char *format);
void probe_format(double rate, const char *format);
void probe_inputs(u16 inputs);
void probe_wait(double bits);
void probe_hold(bool level, double bits);
void probe_cells(const char *cells);
void probe_send(u8 data);
void probe_send_bad_parity(u8 data);
void probe_send_bad_stop(u8 data);
void probe_break(void);
int probe_next(void);
s64 probe_last_start(void);

/* What probe_next() returns besides those. */
#define BAD_PARITY(data)	FLAGGED(ACIA_RX_PARITY, data)
#define BAD_STOP(data)		FLAGGED(ACIA_RX_FRAMING, data)

#endif
