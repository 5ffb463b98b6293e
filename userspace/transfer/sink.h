/* SPDX-License-Identifier: GPL-2.0-only */
/* The file being received. It gets its name only when it is whole. */
#ifndef ACIA_TRANSFER_SINK_H
#define ACIA_TRANSFER_SINK_H

#include <limits.h>

#include "charset/text.h"

#define CPM_RECORD 128

struct sink {
	const struct charset *set;	/* NULL: the bytes are stored unchanged */
	bool force;
	const char *directory;		/* where a name from the far end goes, or NULL */
	char path[PATH_MAX];
	char partial[PATH_MAX];		/* empty for a pipe or device, and once whole */
	FILE *file;
	struct text_writer writer;
	uint8_t tail[CPM_RECORD];	/* from a Ctrl-Z on, until it proves not to be the end */
	size_t tail_len;
	bool tail_dropped;		/* and it was more than padding */
	char problem[2 * PATH_MAX];
};

/* Those that return bool say why they failed in @problem. */
void sink_init(struct sink *sink, const struct charset *set, bool force);

/* "-" is the standard output. */
bool sink_open(struct sink *sink, const char *path);

/* Defers the open to sink_name(). */
bool sink_choose_directory(struct sink *sink, const char *directory);

/* Opens a deferred sink as @name, which may hold anything. Else does nothing. */
bool sink_name(struct sink *sink, const char *name);

/* Unless it returns false, the kernel has the bytes. */
bool sink_write(struct sink *sink, const uint8_t *bytes, size_t len);
bool sink_commit(struct sink *sink);

/* Returns the name under which what arrived is kept, or NULL if nothing did. */
const char *sink_abandon(struct sink *sink);

#endif
