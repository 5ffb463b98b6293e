// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/util.h"
#include "transfer/sink.h"

#define MAX_PARTIALS	1000
#define SUFFIX_ROOM	sizeof(".999.part")
#define NAMELESS	"received"

void sink_init(struct sink *sink, const struct charset *set, bool force)
{
	*sink = (struct sink){ .set = set, .force = force };
}

static bool fail(struct sink *sink, const char *verb, const char *path)
{
	if (errno == EEXIST && path == sink->path)
		snprintf(sink->problem, sizeof(sink->problem), "%s exists; --force replaces it",
			 path);
	else
		snprintf(sink->problem, sizeof(sink->problem), "cannot %s %s: %s", verb, path,
			 strerror(errno));
	return false;
}

static bool attach(struct sink *sink, FILE *file)
{
	if (!file)
		return fail(sink, "create", sink->path);
	sink->file = file;
	if (sink->set)
		text_writer_init(&sink->writer, file, sink->set);
	return true;
}

/* What an earlier attempt kept is kept still. */
static FILE *create_partial(struct sink *sink)
{
	const char *base = basename(sink->path);
	size_t len = base - sink->path + strnlen(base, NAME_MAX - SUFFIX_ROOM);

	for (int n = 0; n < MAX_PARTIALS; n++) {
		FILE *file;

		*sink->partial = '\0';
		append(sink->partial, sizeof(sink->partial), "%.*s", (int)len, sink->path);
		if (n)
			append(sink->partial, sizeof(sink->partial), ".%d", n);
		append(sink->partial, sizeof(sink->partial), ".part");
		file = fopen(sink->partial, "wbxe");
		if (file || errno != EEXIST)
			return file;
	}
	return NULL;
}

static bool open_file(struct sink *sink)
{
	struct stat old;
	bool exists = !lstat(sink->path, &old);
	FILE *file;

	if (exists && (!sink->force || S_ISDIR(old.st_mode)))
		errno = S_ISDIR(old.st_mode) ? EISDIR : EEXIST;
	else if (exists)
		errno = ENOENT;
	if (errno != ENOENT)
		return fail(sink, "create", sink->path);

	file = create_partial(sink);
	if (!file) {
		fail(sink, "create", sink->partial);
		*sink->partial = '\0';
		return false;
	}
	/* Best effort: not every file system has modes. */
	if (exists && S_ISREG(old.st_mode))
		fchmod(fileno(file), old.st_mode & ACCESSPERMS);
	return attach(sink, file);
}

static bool set_path(struct sink *sink, const char *directory, const char *name)
{
	append(sink->path, sizeof(sink->path), "%s%s%s", directory,
	       *directory && directory[strlen(directory) - 1] != '/' ? "/" : "", name);
	errno = ENAMETOOLONG;
	return strlen(sink->path) < sizeof(sink->path) - SUFFIX_ROOM ||
	       fail(sink, "create", sink->path);
}

bool sink_open(struct sink *sink, const char *path)
{
	char target[PATH_MAX];
	struct stat st;

	if (!strcmp(path, "-"))
		return set_path(sink, "", "standard output") && attach(sink, stdout);

	/* The user's own link is followed; one that the far end names never is. */
	if (sink->force && !lstat(path, &st) && S_ISLNK(st.st_mode) && realpath(path, target))
		path = target;
	if (!set_path(sink, "", path))
		return false;
	if (!stat(path, &st) && (S_ISCHR(st.st_mode) || S_ISFIFO(st.st_mode)))
		return attach(sink, fopen(path, "wbe"));
	return open_file(sink);
}

bool sink_choose_directory(struct sink *sink, const char *directory)
{
	sink->directory = strcmp(directory, ".") ? directory : "";
	return !access(directory, W_OK | X_OK) || fail(sink, "write in", directory);
}

bool sink_name(struct sink *sink, const char *name)
{
	char safe[NAME_MAX + 1] = "";

	if (!sink->directory)
		return true;

	/* No path, hidden file, option, control code or shell syntax survives this. */
	append(safe, sizeof(safe), "%s", *name ? name : NAMELESS);
	for (char *c = safe; *c; c++)
		if (!(isascii(*c) && isalnum(*c)) && (c == safe || !strchr(".-+", *c)))
			*c = '_';
	return set_path(sink, sink->directory, safe) && open_file(sink);
}

static bool flush(struct sink *sink)
{
	return (!fflush(sink->file) && !ferror(sink->file)) || fail(sink, "write", sink->path);
}

static bool is_ctrl_z(const struct charset *set, uint8_t byte)
{
	return set->ascii_controls && (set->high_bit ? byte & ASCII_MASK : byte) == ASCII_SUB;
}

/* Stores at least @count bytes of the tail, and then any before its next Ctrl-Z. */
static void release_tail(struct sink *sink, size_t count)
{
	size_t i;

	for (i = 0; i < sink->tail_len && (i < count || !is_ctrl_z(sink->set, sink->tail[i])); i++)
		text_write(&sink->writer, sink->tail[i]);
	sink->tail_len -= i;
	memmove(sink->tail, sink->tail + i, sink->tail_len);
}

/* Only a Ctrl-Z in the last record ends the text, so that a stray one loses little. */
static void write_text(struct sink *sink, uint8_t byte)
{
	/* A longer run of Ctrl-Zs is the padding of a larger block. */
	if (sink->tail_len == sizeof(sink->tail) && is_ctrl_z(sink->set, byte) &&
	    !memcmp(sink->tail, sink->tail + 1, sink->tail_len - 1))
		return;
	if (sink->tail_len == sizeof(sink->tail))
		release_tail(sink, 1);
	sink->tail[sink->tail_len++] = byte;
	release_tail(sink, 0);
}

bool sink_write(struct sink *sink, const uint8_t *bytes, size_t len)
{
	if (!sink->set)
		fwrite(bytes, 1, len, sink->file);
	for (size_t i = 0; sink->set && i < len; i++)
		write_text(sink, bytes[i]);
	return flush(sink);
}

static int publish(const struct sink *sink)
{
	if (sink->force)
		return rename(sink->partial, sink->path);
	if (!renameat2(AT_FDCWD, sink->partial, AT_FDCWD, sink->path, RENAME_NOREPLACE))
		return 0;
	if (errno != EINVAL)
		return -1;
	/* NFS and 9p lack that flag, but link() does not replace either. */
	return link(sink->partial, sink->path) || unlink(sink->partial);
}

bool sink_commit(struct sink *sink)
{
	for (; sink->tail_len > 1; sink->tail_len--)
		sink->tail_dropped |= !char_is_padding(sink->tail[sink->tail_len - 1]);
	sink->tail_len = 0;
	if (sink->set)
		text_writer_finish(&sink->writer);
	if (!flush(sink))
		return false;
	if (sink->writer.unassigned) {
		snprintf(sink->problem, sizeof(sink->problem),
			 "%lu byte%s not in --charset %s, first in line %lu; stored as \\xNN",
			 sink->writer.unassigned, sink->writer.unassigned == 1 ? " is" : "s are",
			 sink->set->name, sink->writer.first_unassigned_line);
		return false;
	}
	if (*sink->partial && fsync(fileno(sink->file)))
		return fail(sink, "write", sink->path);
	if (*sink->partial && publish(sink))
		return fail(sink, "create", sink->path);

	*sink->partial = '\0';
	fclose(sink->file);
	sink->file = NULL;
	return true;
}

const char *sink_abandon(struct sink *sink)
{
	struct stat st;

	if (!sink->file)
		return NULL;
	release_tail(sink, sink->tail_len);
	if (sink->set)
		text_writer_finish(&sink->writer);
	fclose(sink->file);
	sink->file = NULL;

	if (!*sink->partial || stat(sink->partial, &st))
		return NULL;
	if (st.st_size)
		return sink->partial;
	unlink(sink->partial);
	return NULL;
}
