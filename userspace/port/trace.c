// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/command.h"
#include "lib/events.h"
#include "lib/lines.h"
#include "port/trace.h"

#define TRACEFS_MOUNT "/sys/kernel/tracing"
#define BUFFER_KIB "4096"	/* for each CPU */
#define MAX_READS_AT_ONCE 1024
#define FIRST_CAPACITY 1024

static struct instance {
	char dir[128];
	int pipe;
	size_t held;		/* bytes of an unfinished line in text */
	char text[8192];
} instance;

static const char *instances_dir(void)
{
	static const char *const dirs[] = {
		TRACEFS_MOUNT "/instances", "/sys/kernel/debug/tracing/instances"
	};

	for (size_t i = 0; i < ARRAY_SIZE(dirs); i++)
		if (!access(dirs[i], W_OK))
			return dirs[i];
	return NULL;
}

const char *trace_why_unavailable(void)
{
	if (instances_dir())
		return NULL;
	if (access(TRACEFS_MOUNT, F_OK))
		return "this kernel has no tracing";
	if (access(TRACEFS_MOUNT "/instances", W_OK) && errno == ENOENT)
		return "tracefs is not mounted (sudo mount -t tracefs none " TRACEFS_MOUNT ")";
	return "only root can read the kernel's tracepoints: use sudo";
}

static void remove_instance(void *arg)
{
	const struct instance *self = arg;

	if (self->pipe >= 0)
		close(self->pipe);
	rmdir(self->dir);
}

/* SIGKILL leaves an instance behind, still recording. */
static void remove_orphans(void)
{
	char pattern[PATH_MAX];
	glob_t found;

	snprintf(pattern, sizeof(pattern), "%s/acia-[1-9]*", instances_dir());
	if (glob(pattern, 0, NULL, &found))
		return;
	for (size_t i = 0; i < found.gl_pathc; i++) {
		pid_t owner = atoi(strrchr(found.gl_pathv[i], '-') + 1);

		if (owner == getpid() || (kill(owner, 0) && errno == ESRCH))
			rmdir(found.gl_pathv[i]);
	}
	globfree(&found);
}

static void configure(const char *name, const char *value)
{
	if (file_write(instance.dir, name, value))
		die_errno("cannot write %s%s", instance.dir, name);
}

void trace_start(struct trace *trace, const struct device *dev)
{
	const char *obstacle = trace_why_unavailable();
	char filter[32], path[PATH_MAX];

	if (obstacle)
		die("%s", obstacle);
	*trace = (struct trace){ 0 };
	instance = (struct instance){ .pipe = -1 };
	snprintf(instance.dir, sizeof(instance.dir), "%s/acia-%d/", instances_dir(), getpid());
	cleanup_add(remove_instance, &instance);
	remove_orphans();
	if (mkdir(instance.dir, 0700))
		die_errno("cannot make %s", instance.dir);

	snprintf(path, sizeof(path), "%strace_pipe", instance.dir);
	instance.pipe = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (instance.pipe < 0)
		die_errno("cannot open %s", path);

	snprintf(filter, sizeof(filter), "port == %d", dev->port);
	configure("buffer_size_kb", BUFFER_KIB);
	configure("options/context-info", "0");
	configure("events/ttyacia/ttyacia_edge/filter", filter);
	configure("events/ttyacia/ttyacia_lines/filter", filter);
	configure("events/ttyacia/ttyacia_edge/enable", "1");
	configure("events/ttyacia/ttyacia_lines/enable", "1");
}

void trace_freeze(void)
{
	configure("tracing_on", "0");
}

void trace_stop(struct trace *trace)
{
	remove_instance(&instance);
	cleanup_remove(&instance);
	free(trace->events);
	trace->events = NULL;
	trace->count = 0;
}

static void add_event(struct trace *trace, int64_t time, int mask, int levels)
{
	if (trace->count == trace->capacity) {
		trace->capacity = trace->capacity * 2 ?: FIRST_CAPACITY;
		trace->events = reallocarray(trace->events, trace->capacity,
					     sizeof(*trace->events));
		if (!trace->events)
			die_errno("cannot hold the trace");
	}
	trace->events[trace->count++] =
		(struct line_event){ time, trace->serial++, mask, levels & mask };
}

void trace_parse_line(struct trace *trace, const char *line)
{
	const char *fields = strstr(line, " time=");
	const char *lost = strstr(line, "[LOST ");
	unsigned int value;
	int64_t time;
	char side;

	if (lost)
		trace->lost += strtoul(lost + strlen("[LOST "), NULL, 10) ?: 1;
	if (!fields)
		return;
	if (sscanf(fields, " time=%" SCNd64 " %cx level=%u", &time, &side, &value) == 3)
		add_event(trace, time, side == 't' ? LINE_TX : LINE_RX, value ? DATA_LINES : 0);
	else if (sscanf(fields, " time=%" SCNd64 " lines=%x", &time, &value) == 2)
		add_event(trace, time, ~DATA_LINES, value);
}

static bool read_some(struct trace *trace)
{
	char *line = instance.text, *end;
	ssize_t len = read(instance.pipe, line + instance.held,
			   sizeof(instance.text) - instance.held - 1);

	if (len < 0 && errno != EAGAIN && errno != EINTR)
		die_errno("cannot read %strace_pipe", instance.dir);
	if (len <= 0)
		return false;
	line[instance.held + len] = '\0';
	for (; (end = strchr(line, '\n')); line = end + 1) {
		*end = '\0';
		trace_parse_line(trace, line);
	}
	instance.held = strlen(line);
	memmove(instance.text, line, instance.held);
	return true;
}

static int by_time(const void *left, const void *right)
{
	const struct line_event *a = left, *b = right;

	if (a->time != b->time)
		return a->time < b->time ? -1 : 1;
	return a->serial < b->serial ? -1 : 1;
}

/* New events belong near the end, so only that much is sorted again. */
static void sort_from(struct trace *trace, size_t first)
{
	int64_t earliest = INT64_MAX;

	if (first == trace->count)
		return;
	for (size_t i = first; i < trace->count; i++)
		if (trace->events[i].time < earliest)
			earliest = trace->events[i].time;
	while (first && trace->events[first - 1].time > earliest)
		first--;
	qsort(trace->events + first, trace->count - first, sizeof(*trace->events), by_time);
}

bool trace_collect(struct trace *trace)
{
	size_t sorted = trace->count;
	int reads = 0;

	while (reads < MAX_READS_AT_ONCE && read_some(trace))
		reads++;
	sort_from(trace, sorted);
	return reads < MAX_READS_AT_ONCE;
}

void trace_drop(struct trace *trace, size_t count)
{
	trace->count -= count;
	if (count)
		memmove(trace->events, trace->events + count, trace->count * sizeof(*trace->events));
}
