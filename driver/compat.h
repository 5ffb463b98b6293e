/* SPDX-License-Identifier: GPL-2.0-only */
/* Every difference between kernels. Kbuild finds the ACIA_HAVE_* in the headers. */
#ifndef ACIA_COMPAT_H
#define ACIA_COMPAT_H

#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>
#include <linux/kfifo.h>
#include <linux/serial_core.h>

/* 6.7. Any type will do but PORT_UNKNOWN. */
#ifndef PORT_GENERIC
#define PORT_GENERIC	(-1)
#endif

/* 6.7: GPIO chips are looked up by their gpio_device. */
#ifdef ACIA_HAVE_GPIO_DEVICE_FIND
static inline bool acia_gpiochip_has_line(const char *label, u16 offset)
{
	struct gpio_device *gdev = gpio_device_find_by_label(label);
	bool found = gdev && !IS_ERR(gpio_device_get_desc(gdev, offset));

	if (gdev)
		gpio_device_put(gdev);
	return found;
}
#else
static inline int acia_gpiochip_match(struct gpio_chip *chip, void *label)
{
	return chip->label && !strcmp(chip->label, label);
}

static inline bool acia_gpiochip_has_line(const char *label, u16 offset)
{
	struct gpio_chip *chip = gpiochip_find((void *)label, acia_gpiochip_match);

	return chip && offset < chip->ngpio;
}
#endif

/* 6.13 */
#ifndef ACIA_HAVE_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

/* 6.3: the argument of tty_port_operations.dtr_rts is a bool. */
#ifdef ACIA_HAVE_INT_DTR_RTS
#define ACIA_DTR_RTS_ARG	int
#else
#define ACIA_DTR_RTS_ARG	bool
#endif

/* 6.6: a line discipline counts in size_t, and its flags are u8. */
#ifdef ACIA_HAVE_INT_RECEIVE_BUF
#define ACIA_LDISC_COUNT	int
#define ACIA_LDISC_FLAG		char
#else
#define ACIA_LDISC_COUNT	size_t
#define ACIA_LDISC_FLAG		u8
#endif

/* 6.10: the transmit buffer is a kfifo. The port lock is held for all three. */
#ifdef ACIA_HAVE_XMIT_CIRC
static inline unsigned int acia_xmit_pending(struct uart_port *uport)
{
	return uart_circ_chars_pending(&uport->state->xmit);
}

static inline unsigned int acia_xmit_peek(struct uart_port *uport, u8 *to, unsigned int room)
{
	struct circ_buf *xmit = &uport->state->xmit;
	unsigned int n = min(room, acia_xmit_pending(uport));
	unsigned int first = min_t(unsigned int, n, UART_XMIT_SIZE - xmit->tail);

	memcpy(to, xmit->buf + xmit->tail, first);
	memcpy(to + first, xmit->buf, n - first);
	return n;
}

static inline void acia_xmit_skip(struct uart_port *uport, unsigned int n)
{
	struct circ_buf *xmit = &uport->state->xmit;

	xmit->tail = (xmit->tail + n) & (UART_XMIT_SIZE - 1);
}
#else
static inline unsigned int acia_xmit_pending(struct uart_port *uport)
{
	return kfifo_len(&uport->state->port.xmit_fifo);
}

static inline unsigned int acia_xmit_peek(struct uart_port *uport, u8 *to, unsigned int room)
{
	return kfifo_out_peek(&uport->state->port.xmit_fifo, to, room);
}

static inline void acia_xmit_skip(struct uart_port *uport, unsigned int n)
{
	kfifo_skip_count(&uport->state->port.xmit_fifo, n);
}
#endif

#endif
