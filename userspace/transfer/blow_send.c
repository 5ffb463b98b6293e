// SPDX-License-Identifier: GPL-2.0-only
/*
 * BLOW. A block is sent again when the receiver says anything but ACK or ETX,
 * never for silence: the Amstrad may be writing to tape, and aborts on a repeat.
 */
#include <string.h>

#include "lib/events.h"
#include "transfer/blow.h"

#define STX_GAPS 3	/* between STXs, for a receiver that starts late */

struct sender {
	struct transfer *xfer;
	struct link *link;
	uint8_t block[BLOW_BLOCK_MAX];
	unsigned long count;	/* of blocks acknowledged */
	size_t unsent;		/* of the block in flight */
	bool unanswered;
};

static bool is_reply(int byte)
{
	return byte == ASCII_ACK || byte == ASCII_NAK || byte == ASCII_ETX;
}

/* A stray byte may be a damaged reply, or noise with the reply close behind it. */
static int get_reply(struct link *link, int64_t wait_ns)
{
	int byte = link_get(link, wait_ns);

	for (int n = 0; byte >= 0 && !is_reply(byte); n++) {
		byte = n < BLOW_BLOCK_MAX ? link_get(link, link->quiet_ns) : LINK_SILENT;
		if (byte == LINK_SILENT)
			return ASCII_NAK;
	}
	return byte;
}

/* Drops old input, so that it is not taken for the next reply. Returns 0, ETX or an event. */
static int skip_stale(struct link *link)
{
	for (int n = 0; n < BLOW_BLOCK_MAX; n++) {
		int byte = link_get(link, 0);

		if (byte < 0 || byte == ASCII_ETX)
			return byte == LINK_SILENT ? 0 : byte;
	}
	return 0;
}

static bool send_stx(struct sender *tx)
{
	struct link *link = tx->link;
	int64_t deadline = now_ns() + link->timeout_ns;
	unsigned int refusals = 0;
	int reply;

	/* Left over from before our STX, even an ETX means nothing. */
	reply = skip_stale(link);
	while (reply >= LINK_SILENT && reply != ASCII_ACK) {
		int64_t left = deadline - now_ns();

		if (left <= 0)
			return transfer_fail_link(tx->xfer, LINK_SILENT,
						  "with no answer to STX: is the receiver running?");
		if (left > STX_GAPS * link->gap_ns)
			left = STX_GAPS * link->gap_ns;
		reply = link_put_byte(link, ASCII_STX) ?: get_reply(link, left);
		if (reply == ASCII_ETX)
			return transfer_fail(tx->xfer, "the receiver aborted before block 0");
		if (reply == ASCII_NAK && refusals++ == tx->xfer->retries)
			return transfer_fail(tx->xfer,
					     "no ACK to STX: do the rate and format match?");
	}
	return reply == ASCII_ACK || transfer_fail_link(tx->xfer, reply, "before block 0");
}

static int put_block(struct sender *tx)
{
	size_t size = blow_block_size(tx->block);
	uint64_t before = tx->link->sent;
	int event = link_put(tx->link, tx->block, size);

	tx->unsent = size - (tx->link->sent - before);
	tx->unanswered = true;
	return event;
}

/* With no lead-in to find, the receiver must have all of one block before the next. */
static void cancel(struct sender *tx)
{
	struct link *link = tx->link;

	progress_cancelling(&tx->xfer->progress);
	if (tx->unanswered &&
	    (link_put(link, tx->block + blow_block_size(tx->block) - tx->unsent, tx->unsent) ||
	     get_reply(link, link->gap_ns) == ASCII_ETX))
		return;
	memset(tx->block, BLOW_CANCEL, BLOW_NAME_SIZE);
	blow_seal(tx->block, ~tx->count, 0);
	if (!put_block(tx))
		get_reply(link, link->gap_ns);
}

static bool send_block(struct sender *tx)
{
	struct transfer *xfer = tx->xfer;
	struct link *link = tx->link;
	int reply;

	for (unsigned int tries = 1;; tries++) {
		reply = skip_stale(link) ?: put_block(tx) ?: get_reply(link, link->timeout_ns);
		if (reply >= 0)
			tx->unanswered = false;
		if (reply != ASCII_NAK)
			break;
		if (tries > xfer->retries) {
			cancel(tx);
			return transfer_fail(xfer, "gave up on block %lu after %u retries",
					     tx->count, xfer->retries);
		}
		xfer->progress.retries++;
	}

	if (reply == ASCII_ACK)
		return true;
	if (reply == ASCII_ETX)
		return transfer_fail(xfer, "the receiver aborted at block %lu", tx->count);
	if (tx->block[BLOW_LENGTH] || !tx->unanswered)
		transfer_fail_link(xfer, reply, "at block %lu", tx->count);
	else
		transfer_fail_link(xfer, reply, "at the end block: the file may have arrived");
	if (reply == LINK_CANCELLED)
		cancel(tx);
	return false;
}

bool blow_send(struct transfer *xfer, struct source *source)
{
	struct sender tx = { .xfer = xfer, .link = xfer->link };
	uint8_t *data = tx.block + BLOW_DATA;
	size_t len;

	if (!send_stx(&tx))
		return false;
	progress_start(&xfer->progress);
	memcpy(tx.block, xfer->name, BLOW_NAME_SIZE);

	do {
		int byte = 0;

		for (len = 0; len < BLOW_DATA_MAX && (byte = source_get(source)) >= 0; len++)
			data[len] = byte;
		if (byte < SOURCE_END) {
			cancel(&tx);
			return transfer_fail_source(xfer, source);
		}
		memset(data + len, ASCII_SUB, BLOW_DATA_MAX - len);
		blow_seal(tx.block, tx.count, len && xfer->pad ? BLOW_DATA_MAX : len);
		if (!send_block(&tx))
			return false;
		progress_add(&xfer->progress, len);
		tx.count++;
	} while (len);
	return true;
}
