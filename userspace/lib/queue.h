/* SPDX-License-Identifier: GPL-2.0-only */
/* Bytes that wait for a slow port, a slow printer or a held screen. */
#ifndef ACIA_LIB_QUEUE_H
#define ACIA_LIB_QUEUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define QUEUE_SIZE (1024 * 1024)

struct queue {
	size_t first, len;
	uint8_t bytes[QUEUE_SIZE];
};

static inline size_t queue_room(const struct queue *queue)
{
	return QUEUE_SIZE - queue->len;
}

static inline uint8_t queue_peek(const struct queue *queue, size_t index)
{
	return queue->bytes[(queue->first + index) % QUEUE_SIZE];
}

void queue_drop(struct queue *queue, size_t len);

/* Adds all of them, or none if there is no room. */
bool queue_add(struct queue *queue, const void *bytes, size_t len);

/* Writes what @fd takes. Returns false, with errno, if it fails. */
bool queue_write(struct queue *queue, int fd);

#endif
