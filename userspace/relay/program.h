/* SPDX-License-Identifier: GPL-2.0-only */
/* A program in a session of its own, on a new pty. */
#ifndef ACIA_RELAY_PROGRAM_H
#define ACIA_RELAY_PROGRAM_H

#include <stdbool.h>
#include <sys/ioctl.h>
#include <sys/types.h>

struct program {
	pid_t pid;
	int master;		/* non-blocking */
	int exit_fd;		/* readable when the program may have ended */
	bool ended;
	int status;		/* then as a shell gives it: the exit code, or 128 and a signal */
};

/* If it cannot be run, says why and exits as a shell does, with 126 or 127. */
void program_start(struct program *program, char **argv, const struct winsize *size);

/* Returns, and sets, @program->ended. */
bool program_check(struct program *program);

/* The character that interrupts it, or -1 if it has turned that off. */
int program_interrupt_key(const struct program *program);

/* Does what that character does, and discards all that the pty holds. */
void program_interrupt(const struct program *program);

/* Closes the pty, which sends SIGHUP, and gives the program a moment to end. */
void program_hang_up(struct program *program);

#endif
