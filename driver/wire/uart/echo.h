/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Telling our own echo from a reply, in characters that come with no time and
 * may have waited in the UART's FIFO. All under the wire's lock.
 */
#ifndef ACIA_UART_ECHO_H
#define ACIA_UART_ECHO_H

#include <linux/kfifo.h>

#include "base.h"

struct acia_echo {
	DECLARE_KFIFO(expected, u8, 1024);
	s64 sent_until;		/* when the last of those will have left */
	s64 frame_ns;
	s64 deadline;		/* by then the first of an echo has come; or ACIA_NEVER */
	bool heard;		/* it has */
	bool overdue;
	bool first_batch;	/* the FIFO may still hold what came before the sending */
	bool line_echoes;	/* a whole echo has been heard at some time */
};

void acia_echo_init(struct acia_echo *echo);
void acia_echo_expect(struct acia_echo *echo, u8 data);
void acia_echo_sent_until(struct acia_echo *echo, s64 time, s64 frame_ns, s64 latency);
void acia_echo_expire(struct acia_echo *echo);
bool acia_echo_match(struct acia_echo *echo, u8 data, s64 ended_by, const u8 *later, size_t count);

#endif
