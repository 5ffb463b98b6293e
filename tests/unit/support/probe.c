// SPDX-License-Identifier: GPL-2.0-only
/*
 * The probe is the far end of a modem cable, which gives it all four of the
 * near port's inputs. Its "chip" has no registers and only holds a level.
 */
#include <math.h>

#include "bench.h"

#define MAX_EDGES	1024

static struct acia_format format;
static double bit_ns;

/* Changes of the near port's TX pin: the even ones fall. */
static s64 edges[MAX_EDGES];
static unsigned int edge_count;
static s64 decoded_until, last_start;

static void inert_update(struct acia_chip *chip)
{
	(void)chip;
}

static const struct acia_chip_type inert_chip = {
	.name = "inert",
	.size = sizeof(struct acia_chip),
	.update = inert_update,
};

static const struct acia_board inert_board = { .chip = &inert_chip };

void probe_start(const char *board, double rate, const char *text)
{
	bench_start(board, &inert_board, "modem");
	edge_count = 0;
	decoded_until = 0;
	probe_format(rate, text);
	probe_inputs(ALL_ACTIVE);
}

void probe_format(double rate, const char *text)
{
	format = format_of(rate, text);
	bit_ns = NSEC_PER_SEC / rate;
}

static void log_edge(void)
{
	if (near->txd != edge_count % 2)
		return;
	check_that(edge_count < MAX_EDGES);
	edges[edge_count++] = bench.now;
}

void probe_inputs(u16 inputs)
{
	host_lines(far, (inputs & ACIA_CTS ? ACIA_RTS : 0) | (inputs & ACIA_DSR ? ACIA_DTR : 0) |
			(inputs & ACIA_RNG ? ACIA_OUT1 : 0) | (inputs & ACIA_DCD ? ACIA_OUT2 : 0));
}

void probe_wait(double bits)
{
	s64 until = bench.now + llround(bits * bit_ns), next;

	for (log_edge(); bench.now < until; log_edge()) {
		next = min(acia_channel_tx_edge(near), acia_channel_tx_deadline(near));
		next = min(next, acia_link_wake_time(&bench));
		bench_wait(min(next, until) - bench.now);
	}
}

void probe_hold(bool level, double bits)
{
	acia_chip_break(far->chip, !level);
	acia_link_settle(&bench);
	probe_wait(bits);
}

/* One bit time for each 0 and 1, in the order written. */
void probe_cells(const char *cells)
{
	for (; *cells; cells++)
		if (*cells != ' ')
			probe_hold(*cells == '1', 1);
}

static bool parity_bit(u8 data)
{
	if (format.parity == ACIA_PARITY_MARK || format.parity == ACIA_PARITY_SPACE)
		return format.parity == ACIA_PARITY_MARK;
	return __builtin_parity(data % BIT(format.data_bits)) ^ (format.parity == ACIA_PARITY_ODD);
}

static void send_up_to_stop(u8 data, bool bad_parity)
{
	unsigned int bit;

	probe_hold(false, 1);
	for (bit = 0; bit < format.data_bits; bit++)
		probe_hold(data & BIT(bit), 1);
	if (format.parity != ACIA_PARITY_NONE)
		probe_hold(parity_bit(data) ^ bad_parity, 1);
}

void probe_send(u8 data)
{
	send_up_to_stop(data, false);
	probe_hold(true, format.stop_halves / 2.0);
}

void probe_send_bad_parity(u8 data)
{
	send_up_to_stop(data, true);
	probe_hold(true, format.stop_halves / 2.0);
}

void probe_send_bad_stop(u8 data)
{
	send_up_to_stop(data, false);
	probe_cells("0 11");
}

/* Several frames long. */
void probe_break(void)
{
	probe_hold(false, 50);
	probe_hold(true, 2);
}

static bool sample(unsigned int cell)
{
	s64 at = last_start + llround((cell + 0.5) * bit_ns);
	unsigned int before = 0;

	if (at > bench.now)
		probe_wait((at - bench.now) / bit_ns);
	while (before < edge_count && edges[before] <= at)
		before++;
	decoded_until = at;
	return before % 2 == 0;
}

/* The next frame that the near port sent, or starts within two frame times. */
int probe_next(void)
{
	unsigned int edge = 0, patience = 24, cell = 1;
	int data = 0;

	for (log_edge(); edge >= edge_count || edges[edge] < decoded_until;) {
		if (edge < edge_count)
			edge += 2;
		else if (patience--)
			probe_wait(1);
		else
			return NOTHING;
	}

	last_start = edges[edge];
	for (; cell <= format.data_bits; cell++)
		data |= sample(cell) << (cell - 1);
	if (format.parity != ACIA_PARITY_NONE && sample(cell++) != parity_bit(data))
		data = BAD_PARITY(data);
	return sample(cell) ? data : BAD_STOP(data);
}

/* When the frame that probe_next() last returned began. */
s64 probe_last_start(void)
{
	return last_start;
}
