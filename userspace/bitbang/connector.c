// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <glob.h>
#include <string.h>

#include "bitbang/connector.h"
#include "lib/command.h"

struct place {
	struct gpiod_chip *chip;
	const char *path;
	unsigned int offset;
};

static const enum gpio_use uses[PIN_COUNT] = {
	[PIN_TX] = GPIO_OUTPUT, [PIN_RTS] = GPIO_OUTPUT, [PIN_DTR] = GPIO_OUTPUT,
	[PIN_RX] = GPIO_EDGES, [PIN_CTS] = GPIO_EDGES,
	[PIN_DSR] = GPIO_INPUT, [PIN_DCD] = GPIO_INPUT, [PIN_RNG] = GPIO_INPUT,
};

/* "tx pin GPIO17", until the next call. */
static const char *describe(const struct pin pins[PIN_COUNT], enum pin_signal signal)
{
	static char text[PIN_TEXT_SIZE + sizeof("rts pin ")];
	char name[PIN_TEXT_SIZE];

	text[0] = '\0';
	append(text, sizeof(text), "%s pin %s", pin_signal_names[signal],
	       pin_text(&pins[signal], name));
	return text;
}

static bool find_on_chip(const struct pin *pin, unsigned int lines, struct place *place)
{
	struct gpio_line_info info;

	place->offset = pin->offset;
	if (!pin->name[0])
		return pin->offset < lines;

	for (place->offset = 0; place->offset < lines; place->offset++)
		if (!gpio_describe(place->chip, place->offset, &info) &&
		    !strcmp(info.name, pin->name))
			return true;
	return false;
}

/* A chip goes by its label. The name of its node is taken too, though it can change. */
static bool chip_matches(const struct pin *pin, const char *label, const char *path)
{
	return !pin->chip[0] || !strcmp(pin->chip, label) || !strcmp(pin->chip, path) ||
	       !strcmp(pin->chip, basename(path));
}

static struct place find(const glob_t *nodes, const struct pin *pin, const char *what)
{
	const char *denied = NULL;
	bool chip_seen = false;
	char labels[256] = "";

	for (size_t i = 0; i < nodes->gl_pathc; i++) {
		struct place place = { .path = nodes->gl_pathv[i] };
		struct gpio_chip_info info;

		place.chip = gpio_chip_open(place.path, &info);
		if (!place.chip) {
			if (errno == EACCES || errno == EPERM)
				denied = place.path;
			continue;
		}
		if (chip_matches(pin, info.label, place.path)) {
			chip_seen = true;
			if (find_on_chip(pin, info.lines, &place))
				return place;
		}
		append(labels, sizeof(labels), "%s%s (%u lines)", labels[0] ? ", " : "", info.label,
		       info.lines);
		gpio_chip_close(place.chip);
	}

	if (denied)
		die("%s: no permission to open %s: join its group (usually gpio) or use sudo", what,
		    denied);
	if (!labels[0])
		die("%s: this machine has no GPIO chip", what);
	die("%s: no such %s; the chips are %s", what, chip_seen ? "line" : "chip", labels);
}

static void claim(struct connector_pin *pin, const struct place *place, enum pin_signal signal,
		  bool inverted, const char *what)
{
	struct gpio_line_info info = { 0 };
	enum gpio_use use = uses[signal];

	/* Behind a transceiver mark is high and so is an inactive handshake line. */
	pin->on_is_high = (signal == PIN_TX || signal == PIN_RX) != inverted;
	pin->chip = place->chip;
	pin->line = gpio_request(place->chip, place->offset, use, !inverted);

	if (!pin->line && use == GPIO_EDGES && errno != EBUSY) {
		use = GPIO_INPUT;
		pin->line = gpio_request(place->chip, place->offset, use, !inverted);
		if (pin->line && signal == PIN_RX)
			die("%s has no interrupt, which receiving needs", what);
	}
	if (!pin->line && errno == EBUSY) {
		gpio_describe(place->chip, place->offset, &info);
		die("%s is busy: %s has it", what, info.consumer[0] ? info.consumer : "the kernel");
	}
	if (!pin->line)
		die_errno("%s: cannot request it", what);

	if (use == GPIO_EDGES)
		pin->edge_fd = gpio_fd(pin->line);
}

void connector_claim(struct connector *connector, const struct pin pins[PIN_COUNT])
{
	struct place places[PIN_COUNT] = { 0 };
	static glob_t nodes;

	/* All are found before any is driven, so that a mistake leaves the pins alone. */
	glob("/dev/gpiochip*", 0, NULL, &nodes);
	for (int signal = 0; signal < PIN_COUNT; signal++) {
		connector->pin[signal].edge_fd = -1;
		if (!pins[signal].used)
			continue;

		places[signal] = find(&nodes, &pins[signal], describe(pins, signal));
		for (int other = 0; other < signal; other++)
			if (places[other].path == places[signal].path &&
			    places[other].offset == places[signal].offset)
				die("%s is the %s pin already", describe(pins, signal),
				    pin_signal_names[other]);
	}

	for (int signal = 0; signal < PIN_COUNT; signal++)
		if (pins[signal].used)
			claim(&connector->pin[signal], &places[signal], signal,
			      pins[signal].inverted, describe(pins, signal));
	globfree(&nodes);
}

static int checked(struct connector *connector, int result)
{
	if (result < 0 && !connector->error)
		connector->error = errno;
	return result;
}

bool connector_get(struct connector *connector, enum pin_signal signal)
{
	const struct connector_pin *pin = &connector->pin[signal];

	if (!pin->line)
		return signal != PIN_RNG;
	return checked(connector, gpio_get(pin->line)) == pin->on_is_high;
}

void connector_set(struct connector *connector, enum pin_signal signal, bool on)
{
	const struct connector_pin *pin = &connector->pin[signal];

	if (pin->line)
		checked(connector, gpio_set(pin->line, on == pin->on_is_high));
}

int connector_edges(struct connector *connector, enum pin_signal signal,
		    struct gpio_edge edges[GPIO_BATCH])
{
	return checked(connector, gpio_read_edges(connector->pin[signal].line, edges));
}
