// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "bitbang/pty.h"
#include "lib/bitbang_socket.h"
#include "lib/command.h"
#include "lib/events.h"

#define PTS_DIR		"/dev/pts/"
#define PORT_GROUP	"dialout"
#define PORT_MODE	0660

/* Its pty is gone, or the number has since gone to a newer one, such as a shell's. */
static bool is_stale(const char *link, const struct stat *st)
{
	char target[PTY_PATH_SIZE] = "";
	struct stat pty;

	if (readlink(link, target, sizeof(target) - 1) < 0 ||
	    strncmp(target, PTS_DIR, strlen(PTS_DIR)))
		return false;
	return stat(link, &pty) || (pty.st_ctime > st->st_mtime && !bitbang_serves(&pty));
}

static void clear_link(const char *link)
{
	struct stat st;

	if (lstat(link, &st))
		return;
	if (!is_stale(link, &st))
		die("%s exists already", link);
	if (unlink(link))
		die_errno("cannot replace the stale link %s", link);
}

/*
 * Nothing announces a change of termios, but it wakes whoever waits to write,
 * and an edge-triggered epoll hears that.
 */
static void hold_slave(struct pty *pty)
{
	struct epoll_event event = { .events = EPOLLOUT | EPOLLET };

	pty->slave = open(pty->path, O_RDWR | O_NOCTTY | O_NONBLOCK);
	if (pty->slave < 0 || epoll_ctl(pty->watch_fd, EPOLL_CTL_ADD, pty->slave, &event))
		die_errno("cannot open %s", pty->path);
}

/* inotify merges equal neighbours. Watching the directory too keeps them apart. */
static void count_users(struct pty *pty)
{
	struct epoll_event event = { .events = EPOLLIN };

	pty->inotify_fd = inotify_init1(IN_NONBLOCK);
	pty->inotify_watch = inotify_add_watch(pty->inotify_fd, pty->path, IN_OPEN | IN_CLOSE);
	if (pty->inotify_fd < 0 || pty->inotify_watch < 0 ||
	    inotify_add_watch(pty->inotify_fd, PTS_DIR, IN_OPEN | IN_CLOSE) < 0 ||
	    epoll_ctl(pty->watch_fd, EPOLL_CTL_ADD, pty->inotify_fd, &event))
		die_errno("cannot watch %s with inotify", pty->path);
}

/* Under sudo, let in those who may use a real port. */
static void give_to_group(const struct pty *pty)
{
	const struct group *group = geteuid() ? NULL : getgrnam(PORT_GROUP);

	if (group && (fchown(pty->slave, -1, group->gr_gid) || fchmod(pty->slave, PORT_MODE)))
		note("cannot give %s to the group " PORT_GROUP ": %m", pty->path);
}

void pty_open(struct pty *pty, const char *link)
{
	clear_link(link);
	pty->link = link;
	pty->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
	pty->watch_fd = epoll_create1(0);
	if (pty->master < 0 || pty->watch_fd < 0 || unlockpt(pty->master) ||
	    ptsname_r(pty->master, pty->path, sizeof(pty->path)))
		die_errno("cannot make a pty");

	hold_slave(pty);
	fstat(pty->slave, &pty->st);
	give_to_group(pty);
	count_users(pty);
}

void pty_link(struct pty *pty)
{
	if (symlink(pty->path, pty->link))
		die_errno("cannot make the link %s", pty->link);
	cleanup_add(pty_unlink, pty);
}

void pty_unlink(void *arg)
{
	char target[PTY_PATH_SIZE] = "";
	const struct pty *pty = arg;

	if (readlink(pty->link, target, sizeof(target) - 1) > 0 && !strcmp(target, pty->path))
		unlink(pty->link);
}

static unsigned int count_event(struct pty *pty, const struct inotify_event *event)
{
	if (event->wd != pty->inotify_watch)
		return 0;
	if (event->mask & IN_OPEN)
		return pty->users++ ? 0 : PTY_OPENED;
	if (!(event->mask & IN_CLOSE) || !pty->users || --pty->users)
		return 0;

	/* The kernel would do this at the last close, but ours is still to come. */
	ioctl(pty->slave, TIOCNXCL);
	return PTY_CLOSED;
}

static unsigned int read_inotify(struct pty *pty)
{
	_Alignas(struct inotify_event) char buffer[1024];
	const struct inotify_event *event;
	unsigned int events = 0;
	ssize_t length;

	while ((length = read(pty->inotify_fd, buffer, sizeof(buffer))) > 0) {
		for (ssize_t at = 0; at < length; at += sizeof(*event) + event->len) {
			event = (const struct inotify_event *)(buffer + at);
			events |= count_event(pty, event);
		}
	}
	return events;
}

unsigned int pty_events(struct pty *pty)
{
	struct epoll_event ready[2];
	int count = epoll_wait(pty->watch_fd, ready, ARRAY_SIZE(ready), 0);
	unsigned int events = 0;

	for (int i = 0; i < count; i++) {
		int dead = pty->slave;

		if (ready[i].events & EPOLLHUP) {
			/* getty and login hang up every descriptor of their tty. */
			hold_slave(pty);
			close(dead);
		} else if (ready[i].events & EPOLLIN) {
			events |= read_inotify(pty);
		}
	}
	return events;
}
