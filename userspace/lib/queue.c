// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <unistd.h>

#include "lib/queue.h"

bool queue_add(struct queue *queue, const void *bytes, size_t len)
{
	if (len > queue_room(queue))
		return false;
	for (size_t i = 0; i < len; i++)
		queue->bytes[(queue->first + queue->len++) % QUEUE_SIZE] = ((uint8_t *)bytes)[i];
	return true;
}

void queue_drop(struct queue *queue, size_t len)
{
	queue->len -= len;
	/* Starting again at 0 means that the rest of the buffer is never paged in. */
	queue->first = queue->len ? (queue->first + len) % QUEUE_SIZE : 0;
}

bool queue_write(struct queue *queue, int fd)
{
	while (queue->len) {
		size_t run = QUEUE_SIZE - queue->first;
		ssize_t done = write(fd, queue->bytes + queue->first,
				     run < queue->len ? run : queue->len);

		if (done <= 0)
			return !done || errno == EAGAIN || errno == EINTR;
		queue_drop(queue, done);
	}
	return true;
}
