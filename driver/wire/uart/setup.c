// SPDX-License-Identifier: GPL-2.0-only
/*
 * A format that the UART lacks is made from one that puts the same cells on the
 * wire: a parity bit can be a data bit, and a mark can be a stop bit. What a UART
 * has is found by asking for it. Its rate is worked out from its clock if that
 * is known, because termios reads back whatever was asked for.
 */
#include "wire/uart/setup.h"

#define ACIA_UART_TOLERANCE	50	/* one part in this many: 2% */
#define ACIA_UART_OVERSAMPLE	16
#define ACIA_ALIASED_BAUD	38400

#define ACIA_FORMAT_FLAGS	(CSIZE | PARENB | PARODD | CMSPAR)

static const tcflag_t acia_parity_flags[] = {
	[ACIA_PARITY_ODD] = PARENB | PARODD,
	[ACIA_PARITY_EVEN] = PARENB,
	[ACIA_PARITY_MARK] = PARENB | PARODD | CMSPAR,
	[ACIA_PARITY_SPACE] = PARENB | CMSPAR,
};

static unsigned int acia_frame_halves(const struct acia_format *format)
{
	return 2 * acia_stop_cell(format) + format->stop_halves;
}

/* Ask for a word, with the stop bits that @asked leaves after it. Returns whether it took. */
static bool acia_uart_try(struct acia_ktty *ktty, const struct acia_format *asked, speed_t baud,
			  u8 data_bits, u8 parity)
{
	struct acia_format format = { 0, data_bits, parity, ACIA_STOP_1 };
	tcflag_t cflag = FIELD_PREP(CSIZE, data_bits - 5) | acia_parity_flags[parity];

	/* ftdi_sio accepts CS5, and takes it to mean something else. */
	if (data_bits < 7 && ktty->ftdi)
		return false;

	if (acia_frame_halves(asked) > acia_frame_halves(&format))
		cflag |= CSTOPB;
	acia_ktty_set_termios(ktty, cflag, baud);
	return !((ktty->tty->termios.c_cflag ^ cflag) & ACIA_FORMAT_FLAGS);
}

/* Returns whether the UART now carries @asked. If not, it is left as near as it goes. */
static bool acia_uart_set_format(struct acia_ktty *ktty, const struct acia_format *asked,
				 speed_t baud)
{
	u8 bits = acia_stop_cell(asked) - 1;

	if (acia_uart_try(ktty, asked, baud, asked->data_bits, asked->parity))
		return true;
	if (asked->parity != ACIA_PARITY_NONE && bits <= 8 &&
	    acia_uart_try(ktty, asked, baud, bits, ACIA_PARITY_NONE))
		return true;
	if (asked->stop_halves == ACIA_STOP_2 && bits < 8 &&
	    acia_uart_try(ktty, asked, baud, bits + 1, ACIA_PARITY_NONE))
		return true;
	if (asked->parity == ACIA_PARITY_MARK &&
	    acia_uart_try(ktty, asked, baud, asked->data_bits, ACIA_PARITY_NONE))
		return true;

	bits = max_t(u8, asked->data_bits, ktty->ftdi ? 7 : 5);
	acia_uart_try(ktty, asked, baud, bits, asked->parity);
	return false;
}

static void acia_uart_get_format(struct acia_ktty *ktty, const struct acia_ktty_clock *clock,
				 struct acia_format *format)
{
	tcflag_t cflag = ktty->tty->termios.c_cflag;
	u64 baud = max(tty_get_baud_rate(ktty->tty), 1U);
	u64 ticks = (u64)clock->hertz * clock->steps;
	u64 divisor = DIV64_U64_ROUND_CLOSEST(ticks, ACIA_UART_OVERSAMPLE * baud);
	u8 parity;

	format->rate = baud * ACIA_MILLI;
	if (divisor)
		format->rate = DIV64_U64_ROUND_CLOSEST(ticks * ACIA_MILLI,
						       ACIA_UART_OVERSAMPLE * divisor);

	format->data_bits = tty_get_char_size(cflag);
	format->parity = ACIA_PARITY_NONE;
	for (parity = 0; parity < ARRAY_SIZE(acia_parity_flags); parity++)
		if ((cflag & ACIA_FORMAT_FLAGS & ~CSIZE) == acia_parity_flags[parity])
			format->parity = parity;

	/* After five bits a long stop is 1.5, except on a PL011. */
	format->stop_halves = ACIA_STOP_1;
	if (cflag & CSTOPB)
		format->stop_halves = format->data_bits == 5 && clock->steps <= 1 ? ACIA_STOP_1_5 :
										    ACIA_STOP_2;
}

static bool acia_rates_agree(u32 rate, u32 asked)
{
	return max(rate, asked) - min(rate, asked) <= asked / ACIA_UART_TOLERANCE;
}

static speed_t acia_uart_lowest(const struct acia_ktty_clock *clock)
{
	return DIV_ROUND_UP(clock->hertz, ACIA_UART_OVERSAMPLE * clock->max_divisor);
}

/* A driver that is asked for a rate beyond its divisor may overflow it. */
static speed_t acia_uart_baud(const struct acia_ktty_clock *clock, u32 rate)
{
	speed_t baud = max(DIV_ROUND_CLOSEST(rate, ACIA_MILLI), 1U);

	if (clock->hertz)
		baud = clamp(baud, acia_uart_lowest(clock), clock->hertz / ACIA_UART_OVERSAMPLE);
	return baud + (baud == ACIA_ALIASED_BAUD && clock->aliases_38400);
}

static void acia_uart_check_rate(struct acia_uart_setup *setup, speed_t lowest)
{
	struct acia_uart_info *got = &setup->got;
	u32 asked = setup->asked.rate, rate = got->format.rate;

	if (DIV_ROUND_CLOSEST(asked, ACIA_MILLI) < lowest)
		snprintf(got->limit, sizeof(got->limit), "%s cannot go below %u baud",
			 got->name, lowest);
	else if (!acia_rates_agree(rate, asked))
		snprintf(got->limit, sizeof(got->limit),
			 "the nearest that %s has to %u baud is %u, which is over 2%% off",
			 got->name, DIV_ROUND_CLOSEST(asked, ACIA_MILLI),
			 DIV_ROUND_CLOSEST(rate, ACIA_MILLI));
	else if (setup->asked_rx_rate && !acia_rates_agree(asked, setup->asked_rx_rate))
		snprintf(got->limit, sizeof(got->limit), "%s cannot split its rate", got->name);
	else
		return;
	got->wrong_rate = true;
}

void acia_uart_program(struct acia_ktty *ktty, struct acia_uart_setup *setup)
{
	const struct acia_format *asked = &setup->asked;
	struct acia_uart_info *got = &setup->got;
	struct acia_ktty_clock clock;
	int length, missing_halves;

	*got = (struct acia_uart_info){ .name = tty_name(ktty->tty) };

	acia_ktty_get_clock(ktty, &clock);
	got->wrong_format = !acia_uart_set_format(ktty, asked, acia_uart_baud(&clock, asked->rate));

	/* Some drivers retune the clock to suit the rate. */
	acia_ktty_get_clock(ktty, &clock);
	acia_uart_get_format(ktty, &clock, &got->format);
	acia_uart_check_rate(setup, acia_uart_lowest(&clock));

	length = strlen(got->limit);
	if (got->wrong_format)
		snprintf(got->limit + length, sizeof(got->limit) - length,
			 "%s%s has no format that carries %u%c%u%s", length ? "; " : "", got->name,
			 asked->data_bits, "NOEMS"[asked->parity], asked->stop_halves / 2,
			 asked->stop_halves % 2 ? ".5" : "");

	missing_halves = acia_frame_halves(asked) - acia_frame_halves(&got->format);
	setup->frame_ns = acia_frame_ns(&got->format);
	setup->pad_ns = (s64)max(missing_halves, 0) * acia_bit_ns(&got->format) >> 1;
}
