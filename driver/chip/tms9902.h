/* SPDX-License-Identifier: GPL-2.0-only */
/* The TMS9902's CRU bits. */
#ifndef ACIA_TMS9902_H
#define ACIA_TMS9902_H

#include "chip/chip.h"

#define TMS9902_BITS		32

/* Output bits. 10 to 0 are data. */
#define TMS9902_RESET		31
#define TMS9902_DSCENB		21
#define TMS9902_TIMENB		20
#define TMS9902_XBIENB		19
#define TMS9902_RIENB		18
#define TMS9902_BRKON		17
#define TMS9902_RTSON		16
#define TMS9902_TSTMD		15
#define TMS9902_LDCTRL		14
#define TMS9902_LDIR		13
#define TMS9902_LRDR		12
#define TMS9902_LXDR		11

/* Input bits. */
#define TMS9902_INT		31
#define TMS9902_FLAG		30
#define TMS9902_DSCH		29
#define TMS9902_CTS		28
#define TMS9902_DSR		27
#define TMS9902_RTS		26
#define TMS9902_TIMELP		25
#define TMS9902_TIMERR		24
#define TMS9902_XSRE		23
#define TMS9902_XBRE		22
#define TMS9902_RBRL		21
#define TMS9902_DSCINT		20
#define TMS9902_TIMINT		19
#define TMS9902_XBINT		17
#define TMS9902_RBINT		16
#define TMS9902_RIN		15
#define TMS9902_RSBD		14
#define TMS9902_RFBD		13
#define TMS9902_RFER		12
#define TMS9902_ROVER		11
#define TMS9902_RPER		10
#define TMS9902_RCVERR		9
#define TMS9902_INPUT_RBR	GENMASK(7, 0)	/* the byte received */

#define TMS9902_CONTROL_SBS1	BIT(7)		/* one stop bit */
#define TMS9902_CONTROL_SBS2	BIT(6)		/* else two, not 1.5 */
#define TMS9902_CONTROL_PENB	BIT(5)
#define TMS9902_CONTROL_PODD	BIT(4)
#define TMS9902_CONTROL_CLK4M	BIT(3)
#define TMS9902_CONTROL_RCL	GENMASK(1, 0)	/* the word length less 5 */

#define TMS9902_RATE_DV8	BIT(10)
#define TMS9902_RATE_N		GENMASK(9, 0)

#define TMS9902_TIMER_PRESCALE	64
#define TMS9902_BYTE_BITS	8
#define TMS9902_RATE_BITS	11

extern const struct acia_chip_type acia_chip_9902;

#endif
