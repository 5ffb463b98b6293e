// SPDX-License-Identifier: GPL-2.0-only
/*
 * Some half-duplex wiring returns what is sent and some does not, and a reply
 * may repeat the request. So a character counts as echo only if it is also too
 * early to be a reply.
 */
#include "wire/uart/echo.h"

/*
 * A UART gives up its last characters after four idle frames. The first of a
 * Modbus reply is complete after four and a half. In eighths of a frame:
 */
#define ACIA_ECHO_TIMEOUT	35

/* Once an echo has begun, a prompt reply can keep its end in the FIFO this much longer. */
#define ACIA_ECHO_FIFO_FRAMES	16

/* A UART gives up this many characters without waiting for idle frames. */
#define ACIA_ECHO_FIFO_TRIGGER	8

void acia_echo_init(struct acia_echo *echo)
{
	INIT_KFIFO(echo->expected);
	echo->deadline = ACIA_NEVER;
	echo->heard = false;
	echo->overdue = false;
}

void acia_echo_expect(struct acia_echo *echo, u8 data)
{
	if (echo->overdue)
		acia_echo_init(echo);
	echo->first_batch |= kfifo_is_empty(&echo->expected);
	kfifo_put(&echo->expected, data);
}

/* @latency is how much later than a UART's interrupt its driver may hear of a character. */
void acia_echo_sent_until(struct acia_echo *echo, s64 time, s64 frame_ns, s64 latency)
{
	if (kfifo_is_empty(&echo->expected) || echo->overdue)
		return;
	echo->sent_until = time;
	echo->frame_ns = frame_ns;
	echo->deadline = time + (frame_ns * ACIA_ECHO_TIMEOUT >> 3) + latency;
}

/* The deadline has passed, and all that the UART had by then has been seen. */
void acia_echo_expire(struct acia_echo *echo)
{
	echo->overdue = !echo->heard;
	echo->deadline = echo->heard ? echo->deadline + ACIA_ECHO_FIFO_FRAMES * echo->frame_ns :
				       ACIA_NEVER;
	echo->heard = false;
}

/*
 * A prompt reply keeps the whole of a short echo in the FIFO past the deadline.
 * Do @data and the @count characters that came behind it look like that?
 */
static bool acia_echo_was_held(struct acia_echo *echo, u8 data, s64 ended_by, const u8 *later,
			       size_t count)
{
	u8 sent[ACIA_ECHO_FIFO_TRIGGER];
	unsigned int length = kfifo_out_peek(&echo->expected, sent, sizeof(sent));

	if (length == sizeof(sent) || count < length || data != sent[0] ||
	    memcmp(later, sent + 1, length - 1))
		return false;
	return echo->line_echoes ||
	       ended_by < echo->sent_until + (echo->frame_ns * ACIA_ECHO_TIMEOUT >> 3);
}

/*
 * Is @data, whose stop bit ended no later than @ended_by, our own? The UART gave
 * it up together with the @count characters at @later.
 */
bool acia_echo_match(struct acia_echo *echo, u8 data, s64 ended_by, const u8 *later, size_t count)
{
	bool while_sending = ended_by <= echo->sent_until + (echo->frame_ns >> 1);
	bool ours, earlier;
	u8 sent;

	if (!kfifo_peek(&echo->expected, &sent))
		return false;

	earlier = echo->first_batch && data != sent && (while_sending || echo->line_echoes);
	echo->first_batch = earlier && count;
	if (earlier)
		return false;
	if (echo->overdue && acia_echo_was_held(echo, data, ended_by, later, count))
		echo->overdue = false;

	/* Noise or a collision can change an echo, but not make a reply of it. */
	ours = while_sending || (!echo->overdue && (data == sent || echo->heard));
	echo->heard |= ours && data == sent;
	kfifo_skip(&echo->expected);
	if (kfifo_is_empty(&echo->expected))
		echo->line_echoes |= echo->heard;
	if (!ours || kfifo_is_empty(&echo->expected))
		acia_echo_init(echo);
	return ours;
}
