// SPDX-License-Identifier: GPL-2.0-only
/*
 * SUCK. It does more than the Amstrad's to keep a transfer alive: it waits for
 * quiet before a NAK, so as to find the start of the next block; it NAKs a
 * silence, in case its reply was lost; and it accepts a repeated block.
 */
#include <string.h>

#include "lib/events.h"
#include "transfer/blow.h"

#define SILENT_TRIES	4	/* parts of the timeout; a NAK follows all but the last */
#define NOISE_MAX	(4 * BLOW_BLOCK_MAX)

/* What read_block() found, if not an enum link_event. */
enum reading { BLOCK_GOOD, BLOCK_BAD, BLOCK_CALL };

struct receiver {
	struct transfer *xfer;
	struct link *link;
	struct sink *sink;
	uint8_t block[BLOW_BLOCK_MAX];
	uint8_t last[BLOW_BLOCK_MAX];	/* the block last stored */
	unsigned long count;		/* of blocks stored */
	bool text_ended;
};

/* Returns how many bytes it threw away, or an enum link_event. */
static int await_quiet(struct link *link)
{
	int count = 0, byte = 0;

	while (count < NOISE_MAX && (byte = link_get(link, link->quiet_ns)) >= 0)
		count++;
	return byte < LINK_SILENT ? byte : count;
}

static bool all_are(const uint8_t *bytes, size_t len, uint8_t value)
{
	while (len && bytes[len - 1] == value)
		len--;
	return !len;
}

static int read_block(struct receiver *rx, int64_t wait_ns)
{
	struct link *link = rx->link;
	size_t len = 0, size = BLOW_DATA;
	bool bad = false;
	int byte, extra;

	while (len < size) {
		/* The CP/M sender reads its disc between the number and the length. */
		byte = link_get(link, !len || len == BLOW_LENGTH ? wait_ns : link->gap_ns);
		if (byte == LINK_SILENT && len)
			return !rx->count && all_are(rx->block, len, ASCII_STX) ? BLOCK_CALL :
										  BLOCK_BAD;
		if (byte < 0)
			return byte;
		bad |= byte & MARK_DAMAGED;
		rx->block[len++] = byte;
		if (len == BLOW_DATA && rx->block[BLOW_LENGTH] <= BLOW_DATA_MAX)
			size = blow_block_size(rx->block);
	}
	bad = bad || len == BLOW_DATA || !blow_sum_is_right(rx->block);
	if (!bad && len == BLOW_BLOCK_MAX)
		return BLOCK_GOOD;

	/* One wrong bit makes a length of 128 into 0: believe a short block only if it stops. */
	extra = await_quiet(link);
	if (extra < 0)
		return extra;
	return bad || extra ? BLOCK_BAD : BLOCK_GOOD;
}

static bool is_repeat(const struct receiver *rx)
{
	return rx->count && !memcmp(rx->block, rx->last, blow_block_size(rx->block));
}

/* Returns true, without answering it, once there is a good block that is new. */
static bool next_block(struct receiver *rx)
{
	struct transfer *xfer = rx->xfer;
	unsigned int tries = 0, silences = 0;
	int64_t wait_ns = rx->link->timeout_ns / SILENT_TRIES;
	int found;

	for (;;) {
		found = read_block(rx, wait_ns > rx->link->gap_ns ? wait_ns : rx->link->gap_ns);
		if (found == BLOCK_GOOD && !is_repeat(rx))
			return true;
		if (found == LINK_SILENT) {
			if (++silences == SILENT_TRIES || silences * rx->link->gap_ns >= wait_ns * SILENT_TRIES)
				break;
		} else if (found < 0) {
			break;
		} else if (tries++ == xfer->retries) {
			return transfer_fail(xfer, "gave up on block %lu after %u retries",
					     rx->count, xfer->retries);
		} else {
			silences = 0;
			xfer->progress.retries++;
		}

		found = link_put_byte(rx->link, found == BLOCK_GOOD || found == BLOCK_CALL ?
						ASCII_ACK : ASCII_NAK);
		if (found)
			break;
	}
	return transfer_fail_link(xfer, found, "waiting for block %lu", rx->count);
}

static bool check_sequence(struct receiver *rx)
{
	if (all_are(rx->block, BLOW_NAME_SIZE, BLOW_CANCEL))
		return transfer_fail(rx->xfer, "the sender cancelled at block %lu", rx->count);
	if (rx->count && memcmp(rx->block, rx->last, BLOW_NAME_SIZE))
		return transfer_fail(rx->xfer, "the file's name changed at block %lu", rx->count);
	if (blow_number(rx->block) != (uint16_t)rx->count)
		return transfer_fail(rx->xfer, "block %u came in place of block %u",
				     blow_number(rx->block), (uint16_t)rx->count);
	return true;
}

static bool store(struct receiver *rx)
{
	const uint8_t *data = rx->block + BLOW_DATA, *end;
	size_t len = rx->text_ended ? 0 : rx->block[BLOW_LENGTH];
	char name[BLOW_NAME_SIZE + 1];

	blow_unpack_name(rx->block, name);
	if (!rx->count && !sink_name(rx->sink, name))
		return false;

	/* After the Ctrl-Z, a CP/M text file's last record holds whatever was there. */
	end = rx->xfer->eof.len ? memchr(data, eof_mark_code(&rx->xfer->eof), len) : NULL;
	if (end) {
		len = end - data;
		rx->text_ended = true;
	}
	if (!sink_write(rx->sink, data, len))
		return false;

	memcpy(rx->last, rx->block, sizeof(rx->last));
	rx->count++;
	progress_add(&rx->xfer->progress, len);
	return rx->block[BLOW_LENGTH] || sink_commit(rx->sink);
}

/* The file is safe; but if the last ACK is damaged, the sender does not know it yet. */
static void repeat_last_ack(struct receiver *rx)
{
	for (unsigned int tries = 0; tries < rx->xfer->retries; tries++) {
		int found = read_block(rx, rx->link->gap_ns);

		if (found < 0 || (found == BLOCK_GOOD && !is_repeat(rx)) ||
		    link_put_byte(rx->link, found == BLOCK_GOOD ? ASCII_ACK : ASCII_NAK))
			return;
	}
}

/* Returns an enum link_event if no STX came. Noise does not extend the wait. */
static int await_stx(struct link *link)
{
	int64_t deadline = now_ns() + link->timeout_ns;
	int byte;

	do {
		int64_t left = deadline - now_ns();

		byte = left > 0 ? link_get(link, left) : LINK_SILENT;
	} while (byte >= 0 && byte != ASCII_STX);

	/* A sender that was started first may have sent STX more than once. */
	return byte < 0 ? byte : await_quiet(link);
}

/* Acknowledges the STX or the block before, and stores the next. */
static bool take_block(struct receiver *rx)
{
	int event = link_put_byte(rx->link, ASCII_ACK);

	if (event)
		return transfer_fail_link(rx->xfer, event, "waiting for block %lu", rx->count);
	return next_block(rx) && check_sequence(rx) &&
	       (store(rx) || transfer_fail_sink(rx->xfer, rx->sink));
}

bool blow_receive(struct transfer *xfer, struct sink *sink)
{
	struct receiver rx = { .xfer = xfer, .link = xfer->link, .sink = sink };
	int event = await_stx(rx.link);

	if (event == LINK_CANCELLED)
		link_put_byte(rx.link, ASCII_ETX);
	if (event < 0)
		return transfer_fail_link(xfer, event, "waiting for the sender's STX");
	progress_start(&xfer->progress);

	do {
		if (!take_block(&rx)) {
			link_put_byte(rx.link, ASCII_ETX);
			return false;
		}
	} while (rx.block[BLOW_LENGTH]);

	link_put_byte(rx.link, ASCII_ACK);
	repeat_last_ack(&rx);
	return true;
}
