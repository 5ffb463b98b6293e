/* SPDX-License-Identifier: GPL-2.0-only */
/* The Z80 DART's registers, and the 8253 that clocks it. */
#ifndef ACIA_DART_H
#define ACIA_DART_H

#include "chip/chip.h"
#include "chip/i8253.h"

#define DART_A_DATA		0
#define DART_A_CONTROL		1
#define DART_B_DATA		2
#define DART_B_CONTROL		3
#define DART_8253		4	/* counter n takes the clock numbered n */
#define DART_OFFSETS		8

#define DART_WR0_POINTER	GENMASK(2, 0)
#define DART_WR0_COMMAND	GENMASK(5, 3)

#define DART_RESET_EXT		2
#define DART_RESET_CHANNEL	3
#define DART_ARM_FIRST		4
#define DART_RESET_TX_INT	5
#define DART_RESET_ERRORS	6

#define DART_WR1_EXT_INT	BIT(0)
#define DART_WR1_TX_INT		BIT(1)
#define DART_WR1_STATUS_VECTOR	BIT(2)
#define DART_WR1_RX_INT		GENMASK(4, 3)
#define DART_WR1_WAIT_READY	BIT(7)

#define DART_RX_INT_OFF		0
#define DART_RX_INT_FIRST	1
#define DART_RX_INT_ALL_PARITY	2	/* a parity error is a special condition */
#define DART_RX_INT_ALL		3

#define DART_WR2_CAUSE		GENMASK(3, 1)

#define DART_WR3_RX_ENABLE	BIT(0)
#define DART_WR3_AUTO_ENABLES	BIT(5)
#define DART_WR3_BITS		GENMASK(7, 6)

#define DART_WR4_PARITY		BIT(0)
#define DART_WR4_EVEN		BIT(1)
#define DART_WR4_STOP		GENMASK(3, 2)	/* half bits less one; 0 is invalid */
#define DART_WR4_CLOCK		GENMASK(7, 6)

#define DART_CLOCK_X1		0
#define DART_CLOCK_X16		1

#define DART_WR5_RTS		BIT(1)
#define DART_WR5_TX_ENABLE	BIT(3)
#define DART_WR5_BREAK		BIT(4)
#define DART_WR5_BITS		GENMASK(6, 5)
#define DART_WR5_DTR		BIT(7)

#define DART_RR0_RX_READY	BIT(0)
#define DART_RR0_INT_PENDING	BIT(1)
#define DART_RR0_TX_EMPTY	BIT(2)
#define DART_RR0_DCD		BIT(3)
#define DART_RR0_RI		BIT(4)
#define DART_RR0_CTS		BIT(5)
#define DART_RR0_BREAK		BIT(7)

#define DART_RR1_ALL_SENT	BIT(0)
#define DART_RR1_PARITY		BIT(4)
#define DART_RR1_OVERRUN	BIT(5)
#define DART_RR1_FRAMING	BIT(6)

/* Length codes run 5, 7, 6, 8: swapping the two bits converts either way. */
static inline unsigned int dart_swap_length(unsigned int code)
{
	return code >> 1 | (code & 1) << 1;
}

extern const struct acia_chip_type acia_chip_dart;

#endif
