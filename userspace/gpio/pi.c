// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <string.h>

#include "gpio/find.h"
#include "gpio/pi.h"
#include "lib/command.h"

#define NOT_ON_HEADER (-1)

/* The chips whose line n is the header's GPIOn. */
static const char *const chips[] = { "pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1" };

/* By GPIO number. */
static const struct {
	unsigned int position;
	const char *function;
} header[] = {
	{ 27, "the HAT EEPROM's I2C data" }, { 28, "the HAT EEPROM's I2C clock" },
	{ 3, "I2C's SDA" }, { 5, "I2C's SCL" },
	{ 7, NULL }, { 29, NULL }, { 31, NULL },
	{ 26, "SPI's CE1" }, { 24, "SPI's CE0" }, { 21, "SPI's MISO" }, { 19, "SPI's MOSI" },
	{ 23, "SPI's SCLK" },
	{ 32, NULL }, { 33, NULL },
	{ 8, "the serial console's TX" }, { 10, "the serial console's RX" },
	{ 36, NULL }, { 11, NULL }, { 12, NULL }, { 35, NULL }, { 38, NULL }, { 40, NULL },
	{ 15, NULL }, { 16, NULL }, { 18, NULL }, { 22, NULL }, { 37, NULL }, { 13, NULL },
};

static struct pin named(const char *prefix, unsigned int number)
{
	struct pin pin = { 0 };

	snprintf(pin.name, sizeof(pin.name), "%s%u", prefix, number);
	return pin;
}

static int gpio_of_name(const struct pin *pin)
{
	for (size_t gpio = 0; gpio < ARRAY_SIZE(header); gpio++)
		if (!strcmp(pin->name, named("GPIO", gpio).name) ||
		    !strcmp(pin->name, named("PIN", header[gpio].position).name))
			return gpio;
	return NOT_ON_HEADER;
}

static int gpio_of_place(const struct gpio_place *place)
{
	for (size_t i = 0; i < ARRAY_SIZE(chips); i++)
		if (!strcmp(place->label, chips[i]) && place->offset < ARRAY_SIZE(header))
			return place->offset;
	return NOT_ON_HEADER;
}

static bool find_by_other_name(int gpio, struct gpio_place *place)
{
	struct pin pin = named("PIN", header[gpio].position);

	if (gpio_find(&pin, place))
		return true;
	for (size_t i = 0; i < ARRAY_SIZE(chips); i++) {
		pin = (struct pin){ .offset = gpio };
		snprintf(pin.chip, sizeof(pin.chip), "%s", chips[i]);
		if (gpio_find(&pin, place))
			return true;
	}
	return false;
}

/* Returns its GPIO number. */
static int resolve(struct pin *pin)
{
	int gpio = gpio_of_name(pin);
	struct gpio_place place;

	if (gpio_find(pin, &place))
		return gpio == NOT_ON_HEADER ? gpio_of_place(&place) : gpio;
	if (gpio != NOT_ON_HEADER && !pin->chip[0] && find_by_other_name(gpio, &place)) {
		pin->name[0] = '\0';
		snprintf(pin->chip, sizeof(pin->chip), "%s", place.label);
		pin->offset = place.offset;
	}
	return gpio;
}

void pi_check_pins(struct pin pins[PIN_COUNT])
{
	for (int signal = 0; signal < PIN_COUNT; signal++) {
		int gpio = pins[signal].used ? resolve(&pins[signal]) : NOT_ON_HEADER;

		if (gpio != NOT_ON_HEADER && header[gpio].function)
			note("warning: on a Raspberry Pi, %s pin GPIO%d is usually %s; turn that off, or choose another pin",
			     pin_signal_names[signal], gpio, header[gpio].function);
	}
}
