// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <linux/major.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "lib/command.h"
#include "lib/device.h"

#define MODULE_DIR "/sys/module/ttyacia"
#define NO_MODULE "the module is not loaded (sudo modprobe ttyacia)"

static int open_in(const char *dir, const char *name, int flags)
{
	char path[PATH_MAX];

	if (strlen(dir) + strlen(name) >= sizeof(path)) {
		errno = ENAMETOOLONG;
		return -1;
	}
	stpcpy(stpcpy(path, dir), name);
	return open(path, flags | O_CLOEXEC);
}

static int close_after(int fd, ssize_t transferred)
{
	int error = errno;

	close(fd);
	errno = error;
	return transferred < 0 ? -1 : 0;
}

int file_read(const char *dir, const char *name, char *buf, size_t size)
{
	int fd = open_in(dir, name, O_RDONLY);
	ssize_t len;

	if (fd < 0)
		return -1;
	len = read(fd, buf, size - 1);
	if (len >= 0)
		buf[len && buf[len - 1] == '\n' ? len - 1 : len] = '\0';
	return close_after(fd, len);
}

int file_write(const char *dir, const char *name, const char *text)
{
	int fd = open_in(dir, name, O_WRONLY);

	return fd < 0 ? -1 : close_after(fd, write(fd, text, strlen(text)));
}

char *attr_read(const struct device *dev, const char *name, char buf[ATTR_SIZE])
{
	if (!file_read(dev->sysfs, name, buf, ATTR_SIZE))
		return buf;
	if (errno == ENODEV || access(dev->sysfs, F_OK))
		die("%s has been removed", dev->name);
	if (errno == EACCES)
		die("no permission to read %s%s: join its group (usually dialout) or use sudo",
		    dev->sysfs, name);
	if (errno == ENOENT)
		die("%s%s is missing: the loaded module is older than this tool, so reload it",
		    dev->sysfs, name);
	die_errno("cannot read %s%s", dev->sysfs, name);
}

bool attr_is(const struct device *dev, const char *name, const char *value)
{
	char text[ATTR_SIZE];

	return !strcmp(attr_read(dev, name, text), value);
}

char *attr_try_read(const struct device *dev, const char *name, char buf[ATTR_SIZE])
{
	if (!device_is_port(dev) || file_read(dev->sysfs, name, buf, ATTR_SIZE))
		buf[0] = '\0';
	return buf;
}

bool attr_has(const struct device *dev, const char *name, const char *value)
{
	char text[ATTR_SIZE];

	return !strcmp(attr_try_read(dev, name, text), value);
}

unsigned int device_unsent(const struct device *dev)
{
	char text[ATTR_SIZE];

	return strtoul(attr_try_read(dev, "unsent", text), NULL, 10);
}

bool next_pair(char **rest, char **name, char **value)
{
	while ((*value = strsep(rest, "\n"))) {
		*name = strsep(value, "=");
		if (*value)
			return true;
	}
	return false;
}

long long pair_value(const char *lines, const char *name, long long absent)
{
	size_t len = strlen(name);

	while (*lines) {
		if (!strncmp(lines, name, len) && lines[len] == '=')
			return strtoll(lines + len + 1, NULL, 0);
		lines += strcspn(lines, "\n");
		lines += strspn(lines, "\n");
	}
	return absent;
}

static bool name_port(struct device *dev, int port)
{
	dev->port = port;
	snprintf(dev->name, sizeof(dev->name), PORT_PREFIX "%d", port);
	snprintf(dev->sysfs, sizeof(dev->sysfs), "/sys/class/tty/%s/", dev->name);
	return !access(dev->sysfs, F_OK);
}

bool device_from_number(struct device *dev, int port)
{
	dev->pty = false;
	snprintf(dev->path, sizeof(dev->path), "/dev/" PORT_PREFIX "%d", port);
	return name_port(dev, port);
}

/* Asks sysfs, so that links and renamed nodes are known for what they are. */
static bool sysfs_path(dev_t number, char target[PATH_MAX])
{
	char link[64];

	snprintf(link, sizeof(link), "/sys/dev/char/%u:%u", major(number), minor(number));
	return realpath(link, target);
}

bool device_tty_name(const struct device *dev, char name[TTY_NAME_SIZE])
{
	char target[PATH_MAX];

	if (!sysfs_path(dev->number, target) || !strstr(target, "/tty/"))
		return false;
	name[0] = '\0';
	append(name, TTY_NAME_SIZE, "%s", basename(target));
	return true;
}

static void identify(struct device *dev, dev_t number)
{
	char target[PATH_MAX];
	int port;

	dev->number = number;
	dev->pty = major(number) >= UNIX98_PTY_SLAVE_MAJOR &&
		   major(number) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
	if (!sysfs_path(number, target))
		return;
	if (sscanf(basename(target), PORT_PREFIX "%d", &port) == 1)
		name_port(dev, port);
	else if (sscanf(basename(target), REGISTER_PREFIX "%d", &port) == 1)
		device_from_number(dev, port);
}

void need_module(void)
{
	if (access(MODULE_DIR, F_OK))
		die(NO_MODULE);
}

static _Noreturn void die_missing(const char *path)
{
	if (errno != ENOENT || !strstr(path, PORT_PREFIX))
		die_errno("%s", path);
	if (access(MODULE_DIR, F_OK))
		die("%s does not exist: " NO_MODULE, path);
	die("%s does not exist; 'acia list' shows the ports", path);
}

void device_find(struct device *dev, const char *name)
{
	struct stat st;

	*dev = (struct device){ .port = -1 };
	if (!*name || strlen(name) >= sizeof(dev->path) - strlen("/dev/"))
		die_usage("'%.40s' is not a device's name", name);

	append(dev->path, sizeof(dev->path), "%s%s", name[0] == '/' ? "" : "/dev/", name);
	if (name[0] == '.' || (access(dev->path, F_OK) && !access(name, F_OK)))
		snprintf(dev->path, sizeof(dev->path), "%s", name);

	if (stat(dev->path, &st))
		die_missing(dev->path);
	if (!S_ISCHR(st.st_mode))
		die("%s is not a tty", dev->path);
	identify(dev, st.st_rdev);
}

void device_find_port(struct device *dev, const char *name)
{
	device_find(dev, name);
	if (!device_is_port(dev))
		die("%s is not a ttyACIA port", dev->path);
}

/* The number of the port whose UART @dev is, or -1. */
static int port_on_uart(const struct device *dev)
{
	char name[TTY_NAME_SIZE];
	struct device port;

	if (!device_tty_name(dev, name))
		return -1;
	for (int number = 0; number < MAX_PORTS; number++)
		if (device_from_number(&port, number) && attr_has(&port, "uart", name))
			return number;
	return -1;
}

void device_die_open(const struct device *dev, const char *path)
{
	int error = errno;
	int user = port_on_uart(dev);

	if (error == EACCES)
		die("no permission to open %s: join its group (usually dialout) or use sudo", path);
	if (error == EBUSY && device_is_port(dev) && attr_is(dev, "user", "registers"))
		die("%s is busy: a program has /dev/" REGISTER_PREFIX "%d open", path, dev->port);
	if (error == EBUSY && user >= 0)
		die("%s is busy: it is the UART of /dev/" PORT_PREFIX "%d", path, user);
	if (error == EBUSY)
		die("%s is busy: another program has %s open", path, dev->path);
	errno = error;
	die_errno("cannot open %s", path);
}
