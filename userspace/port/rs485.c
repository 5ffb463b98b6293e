// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <linux/serial.h>
#include <string.h>
#include <sys/ioctl.h>

#include "lib/command.h"
#include "lib/units.h"
#include "port/rs485.h"

#define MAX_DELAY_MS 100	/* serial_core's limit */

static const struct {
	const char *option;
	const char *field;
} names[RS485_OPTIONS] = {
	[RS485_ON] = { "--rs485", "enabled" },
	[RS485_RTS] = { "--rs485-rts", "rts_on_send" },
	[RS485_ECHO] = { "--rs485-echo", "rx_during_tx" },
	[RS485_BEFORE] = { "--rs485-before", "delay_before_ms" },
	[RS485_AFTER] = { "--rs485-after", "delay_after_ms" },
};

static bool is_delay(enum rs485_option option)
{
	return option == RS485_BEFORE || option == RS485_AFTER;
}

static unsigned int delay_arg(const char *option, const char *text)
{
	int64_t ns = period_arg(option, text, NSEC_PER_MSEC);

	if (ns % NSEC_PER_MSEC || ns > MAX_DELAY_MS * NSEC_PER_MSEC)
		die_usage("%s takes whole milliseconds up to %d, not %s", option, MAX_DELAY_MS, text);
	return ns / NSEC_PER_MSEC;
}

void rs485_parse(struct rs485_request *req, enum rs485_option option, const char *text)
{
	const char *name = names[option].option;

	req->value[option] = is_delay(option) ? delay_arg(name, text) : switch_arg(name, text);
	if (!(req->given & BIT(RS485_ON)) && option != RS485_ON)
		req->value[RS485_ON] = true;
	req->given |= BIT(option) | BIT(RS485_ON);
	if (!req->value[RS485_ON] && req->given != BIT(RS485_ON))
		die_usage("--rs485 off cannot go with the other --rs485 options");
}

static bool read_values(const struct tty *tty, struct serial_rs485 *rs485,
			unsigned int value[RS485_OPTIONS])
{
	*rs485 = (struct serial_rs485){ 0 };
	if (tty_ioctl(tty->fd, TIOCGRS485, rs485))
		return false;
	value[RS485_ON] = !!(rs485->flags & SER_RS485_ENABLED);
	value[RS485_RTS] = !(rs485->flags & SER_RS485_RTS_AFTER_SEND);
	value[RS485_ECHO] = !!(rs485->flags & SER_RS485_RX_DURING_TX);
	value[RS485_BEFORE] = rs485->delay_rts_before_send;
	value[RS485_AFTER] = rs485->delay_rts_after_send;
	return true;
}

/* Other flags, such as bus termination, stay as they are. */
static void write_values(struct tty *tty, struct serial_rs485 *rs485,
			 const unsigned int value[RS485_OPTIONS])
{
	rs485->flags &= ~(SER_RS485_ENABLED | SER_RS485_RTS_ON_SEND | SER_RS485_RTS_AFTER_SEND |
			  SER_RS485_RX_DURING_TX);
	rs485->flags |= (value[RS485_ON] ? SER_RS485_ENABLED : 0) |
			(value[RS485_RTS] ? SER_RS485_RTS_ON_SEND : SER_RS485_RTS_AFTER_SEND) |
			(value[RS485_ECHO] ? SER_RS485_RX_DURING_TX : 0);
	rs485->delay_rts_before_send = value[RS485_BEFORE];
	rs485->delay_rts_after_send = value[RS485_AFTER];
	if (!tty_set_rs485(tty, rs485) && errno != ENOTTY)
		die_errno("%s: its driver refuses that half-duplex setting", tty->dev.path);
}

void rs485_apply(struct tty *tty, const struct rs485_request *req)
{
	unsigned int value[RS485_OPTIONS] = { 0 };
	struct serial_rs485 rs485;

	if (read_values(tty, &rs485, value) && (value[RS485_ON] || req->value[RS485_ON])) {
		for (int i = 0; i < RS485_OPTIONS; i++)
			if (req->given & BIT(i))
				value[i] = req->value[i];
		write_values(tty, &rs485, value);
		read_values(tty, &rs485, value);
	}

	if (req->value[RS485_ON] && !value[RS485_ON])
		die("%s: its driver has no half duplex (RS-485)%s", tty->dev.path,
		    tty->dev.pty ? "" : "; a port from 'acia add --uart' has");
	for (int i = 0; i < RS485_OPTIONS; i++) {
		if (!(req->given & BIT(i)) || value[i] == req->value[i])
			continue;
		if (is_delay(i))
			die("%s: its driver keeps %s at %ums", tty->dev.path, names[i].option,
			    value[i]);
		die("%s: its driver keeps %s %s", tty->dev.path, names[i].option,
		    value[i] ? "on" : "off");
	}
}

bool rs485_text(const struct tty *tty, char buf[ATTR_SIZE])
{
	unsigned int value[RS485_OPTIONS];
	struct serial_rs485 rs485;

	if (!read_values(tty, &rs485, value))
		return false;
	buf[0] = '\0';
	for (int i = 0; i < RS485_OPTIONS; i++)
		append(buf, ATTR_SIZE, "%s=%u\n", names[i].field, value[i]);
	return true;
}
