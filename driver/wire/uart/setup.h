/* SPDX-License-Identifier: GPL-2.0-only */
/* Programming a real UART to carry the chip's frames. */
#ifndef ACIA_UART_SETUP_H
#define ACIA_UART_SETUP_H

#include "wire/uart/ktty.h"

struct acia_uart_setup {
	struct acia_format asked;	/* the chip's transmitter */
	u32 asked_rx_rate;
	struct acia_uart_info got;
	s64 frame_ns;			/* of the UART's own frame */
	s64 pad_ns;			/* idle time after it, for stop bits that it lacks */
};

/* May sleep. Fills in the rest from @asked and @asked_rx_rate. */
void acia_uart_program(struct acia_ktty *ktty, struct acia_uart_setup *setup);

#endif
