// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "lib/command.h"

const struct command *current_command;

static void (*die_hook)(void);

static void print_name(void)
{
	fputs("acia", stderr);
	if (current_command)
		fprintf(stderr, " %s", current_command->name);
}

static __printf(2, 0) void report(int error, const char *fmt, va_list args)
{
	fflush(stdout);
	print_name();
	fputs(": ", stderr);
	vfprintf(stderr, fmt, args);
	if (error)
		fprintf(stderr, ": %s", strerror(error));
	fputc('\n', stderr);
}

static __printf(2, 0) void report_fatal(int error, const char *fmt, va_list args)
{
	if (die_hook)
		die_hook();
	report(error, fmt, args);
}

void set_die_hook(void (*hook)(void))
{
	die_hook = hook;
}

void note(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report(0, fmt, args);
	va_end(args);
}

void die(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report_fatal(0, fmt, args);
	va_end(args);
	exit(EXIT_FAILURE);
}

void die_errno(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report_fatal(errno, fmt, args);
	va_end(args);
	exit(EXIT_FAILURE);
}

void die_usage(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report_fatal(0, fmt, args);
	va_end(args);
	fputs("Try '", stderr);
	print_name();
	fputs(" --help'.\n", stderr);
	exit(EXIT_USAGE);
}

int next_option(int argc, char **argv, const char *shorts, const struct option *longs)
{
	char spec[64];
	int option;

	/* The leading colon silences getopt and tells its two errors apart. */
	snprintf(spec, sizeof(spec), ":%s", shorts);
	option = getopt_long(argc, argv, spec, longs, NULL);
	if (option == ':')
		die_usage("option '%s' needs a value", argv[optind - 1]);
	if (option == '?' && optopt && strncmp(argv[optind - 1], "--", 2))
		die_usage("unknown option '-%c'", optopt);
	if (option == '?')
		die_usage("unknown option '%s'", argv[optind - 1]);
	return option;
}

void no_options(int argc, char **argv)
{
	static const struct option none[] = { { 0 } };

	next_option(argc, argv, "", none);
}

const char *next_operand(int argc, char **argv, const char *what)
{
	if (optind >= argc)
		die_usage("missing %s", what);
	return argv[optind++];
}

void no_more_operands(int argc, char **argv)
{
	if (optind < argc)
		die_usage("unexpected argument '%s'", argv[optind]);
}

int choose(const char *what, const char *word, const char *const *choices)
{
	char list[256] = "";

	for (int i = 0; choices[i]; i++) {
		if (!strcasecmp(word, choices[i]))
			return i;
		append(list, sizeof(list), "%s%s", i ? ", " : "", choices[i]);
	}
	die_usage("unknown %s '%s'; the choices are: %s", what, word, list);
}

bool switch_arg(const char *what, const char *word)
{
	static const char *const words[] = { "off", "on", "0", "1", "no", "yes" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (!strcasecmp(word, words[i]))
			return i % 2;
	die_usage("%s is on or off, not '%s'", what, word);
}
