/* SPDX-License-Identifier: GPL-2.0-only */
/* Device names, and the sysfs attributes of a ttyACIA port. */
#ifndef ACIA_LIB_DEVICE_H
#define ACIA_LIB_DEVICE_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include "lib/util.h"

#define PORT_PREFIX "ttyACIA"
#define REGISTER_PREFIX "aciareg"
#define MAX_PORTS 64
#define PORT_NAME_SIZE 24
#define TTY_NAME_SIZE 64
#define ATTR_SIZE 1024

/**
 * struct device - a tty, found but not opened
 * @path: its node
 * @name: "ttyACIAn" for a ttyACIA port, else empty
 * @number: its major and minor, if it was found by name
 * @port: that n, else -1
 * @pty: it is a pseudo-terminal
 * @sysfs: a ttyACIA port's directory, with the last slash
 */
struct device {
	char path[PATH_MAX];
	char name[PORT_NAME_SIZE];
	dev_t number;
	int port;
	bool pty;
	char sysfs[64];
};

/* Takes a path, a link or a name under /dev; dies if that is no character device. */
void device_find(struct device *dev, const char *name);

/* The same, but dies unless it is a ttyACIA port. aciaregN stands for ttyACIAn. */
void device_find_port(struct device *dev, const char *name);

/* Returns whether ttyACIA@port exists. */
bool device_from_number(struct device *dev, int port);

static inline bool device_is_port(const struct device *dev)
{
	return dev->port >= 0;
}

/* The kernel's name for it, such as ttyAMA0; false unless it is in sysfs's tty class. */
bool device_tty_name(const struct device *dev, char name[TTY_NAME_SIZE]);

/* Dies, saying how to load it, unless the module is loaded. */
void need_module(void);

/* Dies after a failed open() of the device or its register node, saying what to do. */
_Noreturn void device_die_open(const struct device *dev, const char *path);

/*
 * Whole small files, named as @dir (with its last slash) and @name. Reading drops
 * the last newline. Both return 0, or -1 with errno, and are async-signal-safe.
 */
int file_read(const char *dir, const char *name, char *buf, size_t size);
int file_write(const char *dir, const char *name, const char *text);

/* A port's attribute, or die(). Returns @buf. */
char *attr_read(const struct device *dev, const char *name, char buf[ATTR_SIZE]);
bool attr_is(const struct device *dev, const char *name, const char *value);

/* The same for any device: empty or false if it is no port, or the attribute is unreadable. */
char *attr_try_read(const struct device *dev, const char *name, char buf[ATTR_SIZE]);
bool attr_has(const struct device *dev, const char *name, const char *value);

/* The bytes that a closed port is still sending. */
unsigned int device_unsent(const struct device *dev);

/* Splits the next "name=value" line off *@rest, in place. */
bool next_pair(char **rest, char **name, char **value);

/* The number after "@name=" in such lines, or @absent. */
long long pair_value(const char *lines, const char *name, long long absent);

#endif
