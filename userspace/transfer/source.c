// SPDX-License-Identifier: GPL-2.0-only
/*
 * The file to send. It is read twice, to check it and to send it, so that a
 * fault stops the transfer before its first byte without the file being held.
 */
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/command.h"
#include "transfer/source.h"

#define MAX_REPORTS	10
#define NO_BREAK_SPACE	0x00a0

static FILE *spool(FILE *stream, const char *name)
{
	FILE *copy = tmpfile();
	char buffer[BUFSIZ];
	size_t len;

	while (copy && !ferror(copy) && (len = fread(buffer, 1, sizeof(buffer), stream)))
		fwrite(buffer, 1, len, copy);
	if (ferror(stream))
		die_errno("cannot read %s", name);
	if (!copy || ferror(copy) || fflush(copy))
		die_errno("cannot keep %s in a temporary file", name);
	fclose(stream);
	rewind(copy);
	return copy;
}

static FILE *open_seekable(const char *path, const char *name)
{
	bool is_stdin = !strcmp(path, "-");
	struct stat st;
	FILE *file;

	/* Before the open: a port given as the file would wait there for carrier. */
	if (is_stdin ? fstat(STDIN_FILENO, &st) : stat(path, &st))
		die_errno("cannot open %s", name);
	if (S_ISDIR(st.st_mode))
		die("%s is a directory", name);
	if (S_ISCHR(st.st_mode) && !is_stdin)
		die("%s is a device, not a file: the port comes first, then the file", name);

	file = is_stdin ? stdin : fopen(path, "rbe");
	if (!file)
		die_errno("cannot open %s", name);
	return ftello(file) || S_ISCHR(st.st_mode) ? spool(file, name) : file;
}

static void restart(struct source *source)
{
	if (source->set) {
		text_reader_rewind(&source->reader);
		encoder_init(&source->codec, source->set);
	} else {
		rewind(source->file);
	}
	source->ahead_count = 0;
	source->byte_count = 0;
	source->byte_next = 0;
	source->line_ended = false;
	source->line = 1;
	source->column = 0;
	source->printed = 0;
	source->offset = 0;
	source->substituted = 0;
}

void source_open(struct source *source, const char *path, const struct charset *set,
		 enum newline newline, const char *encoding)
{
	*source = (struct source){
		.name = strcmp(path, "-") ? path : "standard input",
		.set = set,
		.newline = newline,
	};
	source->file = open_seekable(path, source->name);
	if (set && !text_reader_open(&source->reader, source->file, encoding))
		die_usage("unknown encoding '%s': iconv -l lists them", source->reader.encoding);
	restart(source);
}

void source_close(struct source *source)
{
	if (source->set)
		text_reader_close(&source->reader);
	fclose(source->file);
}

static __printf(2, 3) int problem(struct source *source, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(source->problem, sizeof(source->problem), fmt, args);
	va_end(args);
	return SOURCE_FAILED;
}

/* Controls, and the marks that reorder a terminal's text, go by number alone. */
static bool safe_to_show(wchar_t ch)
{
	return !char_is_control(ch) && !(ch >= L'\u200b' && ch <= L'\u200f') &&
	       !(ch >= L'\u2028' && ch <= L'\u202e') && !(ch >= L'\u2060' && ch <= L'\u206f');
}

static int lacking(struct source *source, wchar_t ch)
{
	char shown[ENCODE_MAX + sizeof(" ''")] = "";
	uint8_t utf8[ENCODE_MAX + 1] = { 0 };

	utf8_put(ch, utf8);
	if (safe_to_show(ch))
		snprintf(shown, sizeof(shown), " '%s'", utf8);
	problem(source, "line %lu, column %lu: %s has no U+%04X%s", source->line, source->column,
		source->set->name, (unsigned int)ch, ch == '\t' ? " (tab)" : shown);
	return SOURCE_LACKING;
}

static int encode_substitute(struct source *source, wchar_t ch)
{
	char text[SUBSTITUTE_MAX];
	bool found = charset_substitute(source->set, ch, source->printed, text);

	if (!found || !source->substitute) {
		source->replaceable += found;
		return lacking(source, ch);
	}
	for (const char *next = text; *next; next++, source->printed++)
		source->byte_count += codec_encode(&source->codec, *next,
						   source->bytes + source->byte_count);
	source->substituted++;
	return 0;
}

static int peek_char(struct source *source, size_t index)
{
	while (source->ahead_count <= index)
		source->ahead[source->ahead_count++] = text_read(&source->reader);
	return source->ahead[index];
}

static void drop_chars(struct source *source, size_t count)
{
	source->ahead_count -= count;
	memmove(source->ahead, source->ahead + count, source->ahead_count * sizeof(int));
}

/* After an opening brace, takes a name such as "clr}". Returns its number of bytes, or 0. */
static size_t encode_name(struct source *source)
{
	char name[PETCAT_NAME_MAX] = "";
	size_t len, count;
	uint8_t code;
	int ch;

	for (len = 0; (ch = peek_char(source, len)) != '}'; len++) {
		if (ch < ' ' || ch >= ASCII_DEL || len == sizeof(name) - 1)
			return 0;
		name[len] = ch;
	}
	count = petcat_parse(name, &code);
	if (!count)
		return 0;
	memset(source->bytes, code, count);
	drop_chars(source, len + 1);
	source->column += len + 1;
	return count;
}

static int encode_next(struct source *source)
{
	struct codec *codec = &source->codec;
	int ch = peek_char(source, 0);
	size_t len;

	drop_chars(source, 1);
	if (ch == TEXT_END)
		return SOURCE_END;
	if (ch == TEXT_FAILED)
		return problem(source, "%s", strerror(errno));
	source->column++;
	if (ch == TEXT_INVALID)
		return problem(source, "line %lu, column %lu is not %s: name the file's --encoding",
			       source->line, source->column, source->reader.encoding);
	if (!ch)
		return problem(source, "line %lu holds a NUL: is this a text file?", source->line);

	source->in_newline = ch == '\n';
	if (source->in_newline) {
		len = codec_finish(codec, source->bytes);
		len += codec_encode_newline(codec, source->newline, source->bytes + len);
	} else if (ch == '{' && source->set->petcat_names) {
		len = encode_name(source);
	} else {
		len = codec_encode(codec, ch, source->bytes);
		/* Text copied from a web page is full of these, and they cannot be seen. */
		if (!len && ch == NO_BREAK_SPACE)
			len = codec_encode(codec, ' ', source->bytes);
	}
	source->byte_count = len;
	source->byte_next = 0;
	if (!len)
		return encode_substitute(source, ch);
	source->printed = source->in_newline ? 0 : source->printed + 1;
	return 0;
}

static int get_text(struct source *source)
{
	int byte;

	/* A substitute may be empty. */
	while (source->byte_next == source->byte_count) {
		int status = encode_next(source);

		if (status)
			return status;
	}
	byte = source->bytes[source->byte_next++];
	source->line_ended = source->in_newline && source->byte_next == source->byte_count;
	return byte;
}

static int get_binary(struct source *source)
{
	int byte = getc_unlocked(source->file);

	if (byte == EOF)
		return ferror(source->file) ? problem(source, "%s", strerror(errno)) : SOURCE_END;
	source->line_ended = byte == '\n';
	if (byte == '\r')
		source->line_ended = ungetc(getc_unlocked(source->file), source->file) != '\n';
	return byte;
}

int source_get(struct source *source)
{
	int byte;

	if (source->line_ended) {
		source->line_ended = false;
		source->line++;
		source->column = 0;
	}
	byte = source->set ? get_text(source) : get_binary(source);
	source->offset += byte >= 0;
	return byte;
}

static char *position(const struct source *source, char *buf, size_t size)
{
	if (source->set)
		snprintf(buf, size, "line %lu", source->line);
	else
		snprintf(buf, size, "offset %" PRIu64, source->offset - 1);
	return buf;
}

struct check {
	struct eof_mark eof;
	char eof_char_at[32];	/* empty until one is seen */
	size_t matched;		/* bytes of eof_line at the start of this line */
	bool other_line;
};

static void check_byte(const struct source *source, const struct source_rules *rules,
		       struct check *check, int byte)
{
	bool is_eof = eof_mark_match(&check->eof, byte);
	char at[sizeof(check->eof_char_at)];

	if (byte >> rules->data_bits)
		die("%s: %s: byte 0x%02x does not fit in %u data bits; nothing was sent",
		    source->name, position(source, at, sizeof(at)), byte, rules->data_bits);

	if (!is_eof && *check->eof_char_at)
		die("%s: %s holds the end-of-file character 0x%02x; nothing was sent",
		    source->name, check->eof_char_at, eof_mark_code(&check->eof));
	if (is_eof && !*check->eof_char_at)
		position(source, check->eof_char_at, sizeof(check->eof_char_at));

	if (rules->eof_line && !check->other_line) {
		char next = rules->eof_line[check->matched++];

		if (!next && byte == '\r')
			die("%s: line %lu reads %s, which ends the transfer; nothing was sent",
			    source->name, source->line, rules->eof_line);
		check->other_line = !next || byte != next;
	}
	if (source->line_ended) {
		check->matched = 0;
		check->other_line = false;
	}
}

static _Noreturn void refuse_lacking(const struct source *source, unsigned long lacked)
{
	if (source->replaceable == lacked)
		note("--substitute sends the nearest characters that the set has");
	else if (source->replaceable)
		note("--substitute has a stand-in for %lu of them",
		     source->replaceable);
	die("%s: %lu character%s not in --charset %s%s; nothing was sent", source->name, lacked,
	    lacked == 1 ? " is" : "s are", source->set->name,
	    source->replaceable ? "" : ", with no substitute");
}

uint64_t source_check(struct source *source, const struct source_rules *rules)
{
	struct check check = { .eof = rules->eof };
	unsigned long lacked = 0;
	uint64_t size;
	int byte;

	if (source->set && source->reader.guessed)
		note("%s is not UTF-8: reading it as Latin-1 (%s); --encoding names another",
		     source->name, source->reader.encoding);

	while ((byte = source_get(source)) != SOURCE_END) {
		if (byte == SOURCE_FAILED)
			die("%s: %s", source->name, source->problem);
		if (byte >= 0)
			check_byte(source, rules, &check, byte);
		else if (++lacked <= MAX_REPORTS)
			note("%s: %s", source->name, source->problem);
	}
	if (lacked)
		refuse_lacking(source, lacked);
	if (source->reader.tail_dropped)
		note("%s: the text ends at a Ctrl-Z after line %lu; what follows is not sent",
		     source->name, source->line - 1);

	size = source->offset;
	restart(source);
	return size;
}
