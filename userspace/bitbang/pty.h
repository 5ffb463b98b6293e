/* SPDX-License-Identifier: GPL-2.0-only */
/* The pty that stands for the engine, its link, and who has it open. */
#ifndef ACIA_BITBANG_PTY_H
#define ACIA_BITBANG_PTY_H

#include <stdbool.h>
#include <sys/stat.h>

#define PTY_PATH_SIZE 32

struct pty {
	int master;
	int slave;	/* ours, held so that the pty outlives its users */
	int watch_fd;	/* readable when a user may have opened, closed or changed it */
	int inotify_fd;
	int inotify_watch;
	int users;
	struct stat st;
	char path[PTY_PATH_SIZE];
	const char *link;
};

enum pty_event {
	PTY_OPENED = 1,		/* by its first user */
	PTY_CLOSED = 2,		/* by its last */
};

/* Dies if @link is in the way, unless an "acia bitbang" that was killed left it. */
void pty_open(struct pty *pty, const char *link);
void pty_link(struct pty *pty);

/* Takes a struct pty. Async-signal-safe. */
void pty_unlink(void *arg);

/* Empties watch_fd, and returns the enum pty_event bits of what has happened. */
unsigned int pty_events(struct pty *pty);

#endif
