// SPDX-License-Identifier: GPL-2.0-only
/*
 * The BLOW receiver, with a real folder to write in. The first byte chooses a
 * character set, or binary. The rest is the wire, but for ESCAPE and a letter.
 */
#undef NDEBUG
#include <assert.h>
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "transfer/transfer.h"

#define ESCAPE	0xfe
#define RETRIES	3

struct script {
	struct link link;
	const uint8_t *next, *end;
	size_t replies;
	uint8_t last_reply;
};

static char folder[PATH_MAX];

static int script_get(struct link *link, int64_t wait_ns)
{
	struct script *script = (struct script *)link;
	int byte;

	assert(wait_ns >= 0);
	if (script->next == script->end)
		return LINK_SILENT;
	byte = *script->next++;
	if (byte != ESCAPE || script->next == script->end)
		return byte;

	byte = *script->next++;
	switch (byte) {
	case 's':
		return LINK_SILENT;
	case 'c':
		return LINK_CANCELLED;
	case 'l':
		return LINK_LOST;
	default:
		return byte == ESCAPE ? byte : byte | MARK_DAMAGED;
	}
}

static int script_put(struct link *link, const void *bytes, size_t len)
{
	struct script *script = (struct script *)link;
	uint8_t reply = *(const uint8_t *)bytes;

	assert(len == 1 && script->last_reply != ASCII_ETX);
	assert(reply == ASCII_ACK || reply == ASCII_NAK || reply == ASCII_ETX);
	script->last_reply = reply;
	script->replies++;
	return 0;
}

static void remove_folder(void)
{
	rmdir(folder);
}

/* The file is in the folder, under a harmless name, and is all that is there. */
static void check_and_remove(const char *path, const struct transfer *xfer, bool binary)
{
	const char *name = path + strlen(folder) + 1;
	struct stat st;

	assert(!strncmp(path, folder, strlen(folder)) && *name != '.' && *name != '-');
	for (const char *c = name; *c; c++)
		assert(*c > ' ' && *c < ASCII_DEL && *c != '/');
	assert(!stat(path, &st));
	assert(!binary || (uint64_t)st.st_size == xfer->progress.done);
	assert(!unlink(path));
}

static bool folder_is_empty(void)
{
	DIR *dir = opendir(folder);
	size_t entries = 0;

	while (readdir(dir))
		entries++;
	closedir(dir);
	return entries == 2;
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	(void)argc;
	(void)argv;
	/* In memory, or fsync() would set the pace. */
	append(folder, sizeof(folder), "/dev/shm/fuzz-blow-XXXXXX");
	assert(mkdtemp(folder));
	return atexit(remove_folder);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct link_ops ops = { .get = script_get, .put = script_put };
	struct script script = { .link = { &ops, 1, 10, INT64_MAX / 8, 0 } };
	struct transfer xfer = { .link = &script.link, .retries = RETRIES };
	const struct charset *set = NULL;
	static struct sink sink;
	const char *kept;
	bool done;

	if (!size)
		return 0;
	for (int i = 0; i < data[0] % 16; i++)
		set = charset_next(set);
	script.next = data + 1;
	script.end = data + size;
	if (set)
		eof_mark_byte(&xfer.eof, ASCII_SUB);

	sink_init(&sink, set, false);
	assert(sink_choose_directory(&sink, folder));
	done = blow_receive(&xfer, &sink);
	kept = sink_abandon(&sink);

	assert(done == !*xfer.error && !(done && kept));
	assert(done || !script.replies || script.last_reply == ASCII_ETX);
	for (const char *c = xfer.error; *c; c++)
		assert(*c >= ' ' && *c < ASCII_DEL);
	if (done || kept)
		check_and_remove(done ? sink.path : kept, &xfer, !set);
	assert(folder_is_empty());
	return 0;
}
