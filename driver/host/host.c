// SPDX-License-Identifier: GPL-2.0-only
/* What every host needs to find the nearest thing that its board can do. */
#include "host/host.h"

/* termios reads back the rate asked for if the true one is within this many thousandths. */
#define ACIA_NOMINAL_TOLERANCE	10

static u32 acia_distance(u32 a, u32 b)
{
	return a > b ? a - b : b - a;
}

void acia_pick_start(struct acia_pick *pick, const struct acia_host *host, u32 wanted)
{
	*pick = (struct acia_pick){
		.wanted = clamp(wanted, ACIA_MIN_RATE, host->chip->max_rate),
		.limit = host->chip->max_rate,
	};
}

/* Consider @hertz / @divisor. Of two that are equally near, the first is kept. */
void acia_pick_offer(struct acia_pick *pick, u32 hertz, u32 divisor, u32 code)
{
	u64 clock = (u64)hertz * ACIA_MILLI;
	u64 rate = DIV64_U64_ROUND_CLOSEST(clock, divisor);

	if (rate > pick->limit ||
	    (pick->rate &&
	     acia_distance(rate, pick->wanted) >= acia_distance(pick->rate, pick->wanted)))
		return;

	pick->rate = rate;
	pick->clock = clock;
	pick->divisor = divisor;
	pick->code = code;
}

/* Offer the two counts either side of the rate. The code of each is @code plus the count. */
void acia_pick_counter(struct acia_pick *pick, u32 hertz, u32 prescale, u32 min, u32 max, u32 code)
{
	u32 below = div64_u64((u64)hertz * ACIA_MILLI, (u64)pick->wanted * prescale);
	u32 count;

	for (count = clamp(below, min, max); count <= clamp(below + 1, min, max); count++)
		acia_pick_offer(pick, hertz, prescale * count, code + count);
}

bool acia_pick_within(const struct acia_pick *pick, u32 permille)
{
	return (u64)acia_distance(pick->rate, pick->wanted) * 1000 <= (u64)pick->wanted * permille;
}

/*
 * Feed @clock, trimmed to give the exact rate if the board can. Returns the
 * rate that termios is to read back.
 */
u32 acia_pick_apply(struct acia_pick *pick, struct acia_host *host, enum acia_clock clock)
{
	if (host->board->programmable) {
		pick->clock = (u64)pick->wanted * pick->divisor;
		pick->rate = pick->wanted;
	}
	acia_chip_set_clock(host->chip, clock, pick->clock);

	if (acia_pick_within(pick, ACIA_NOMINAL_TOLERANCE))
		return pick->wanted;
	return (pick->rate + ACIA_MILLI / 2) / ACIA_MILLI * ACIA_MILLI;
}

/* For chips with no mark or space parity: as if CMSPAR had been left clear. */
void acia_host_plain_parity(struct acia_settings *settings)
{
	if (settings->parity == ACIA_PARITY_MARK)
		settings->parity = ACIA_PARITY_ODD;
	else if (settings->parity == ACIA_PARITY_SPACE)
		settings->parity = ACIA_PARITY_EVEN;
}
