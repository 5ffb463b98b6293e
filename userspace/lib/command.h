/* SPDX-License-Identifier: GPL-2.0-only */
/* What every command shares: its table entry, options and messages. */
#ifndef ACIA_LIB_COMMAND_H
#define ACIA_LIB_COMMAND_H

#include <getopt.h>
#include <stdbool.h>
#include <stdlib.h>

#include "lib/util.h"

#define EXIT_USAGE 2

/**
 * struct command - defined as cmd_NAME by commands/NAME.c
 * @name: the word after "acia"
 * @summary: one line for "acia --help"
 * @help: the whole text of "acia NAME --help"; completion takes the options from it
 * @run: gets the command's name as argv[0] and returns the exit status
 */
struct command {
	const char *name;
	const char *summary;
	const char *help;
	int (*run)(int argc, char **argv);
};

extern const struct command *current_command;

/* Each prints "acia NAME: message" on stderr. The _errno forms add the reason. */
void note(const char *fmt, ...) __printf(1, 2);
_Noreturn void die(const char *fmt, ...) __printf(1, 2);
_Noreturn void die_errno(const char *fmt, ...) __printf(1, 2);
_Noreturn void die_usage(const char *fmt, ...) __printf(1, 2);

/* Has @hook run before a fatal message, which a full screen would swallow. */
void set_die_hook(void (*hook)(void));

/* getopt_long() that ends in die_usage() on a bad option. Returns -1 after the last. */
int next_option(int argc, char **argv, const char *shorts, const struct option *longs);

/* For a command that has no options: refuses any, and sets optind. */
void no_options(int argc, char **argv);

/* Takes the next operand once the options are read; @what names it if it is missing. */
const char *next_operand(int argc, char **argv, const char *what);
void no_more_operands(int argc, char **argv);

/* The index of @word in the NULL-terminated @choices, or die_usage() listing them. */
int choose(const char *what, const char *word, const char *const *choices);

/* on, off, 1, 0, yes or no; anything else ends in die_usage(). */
bool switch_arg(const char *what, const char *word);

#endif
