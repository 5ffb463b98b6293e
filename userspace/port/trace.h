/* SPDX-License-Identifier: GPL-2.0-only */
/* A port's line changes, from the driver's tracepoints, in the order of time. */
#ifndef ACIA_PORT_TRACE_H
#define ACIA_PORT_TRACE_H

#include <stdint.h>

#include "lib/device.h"

/**
 * struct line_event - some lines took new levels
 * @time: CLOCK_MONOTONIC at the wire
 * @serial: counts the events as they were read
 * @mask: which lines, as in lib/lines.h
 * @levels: their levels
 */
struct line_event {
	int64_t time;
	uint64_t serial;
	int mask;
	int levels;
};

/**
 * struct trace - a tracefs instance of our own, which leaves other tracing alone
 * @events: read and not yet dropped, oldest first
 * @count: how many
 * @lost: events that the kernel's buffer had no room for
 */
struct trace {
	struct line_event *events;
	size_t count;
	unsigned long lost;
	/* private: */
	size_t capacity;
	uint64_t serial;
};

/* NULL if tracing can be used, else what is missing. */
const char *trace_why_unavailable(void);

/* One at a time. The instance is removed at exit and on a fatal signal too. */
void trace_start(struct trace *trace, const struct device *dev);
void trace_stop(struct trace *trace);

/* Records no more; what is recorded can still be collected. */
void trace_freeze(void);

/* Takes what the kernel holds, without waiting. Returns false if there is more. */
bool trace_collect(struct trace *trace);

/* Forgets the oldest @count events. */
void trace_drop(struct trace *trace, size_t count);

/* Takes in one line of trace_pipe. */
void trace_parse_line(struct trace *trace, const char *line);

#endif
