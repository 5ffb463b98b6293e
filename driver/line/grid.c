// SPDX-License-Identifier: GPL-2.0-only
/* Hold the edges of a frame until it can be read as a whole. */
#include "line/fit.h"

/* From this bit time up, probes cost so little that even a stream gets them. */
#define ACIA_GRID_CHEAP_BIT_NS	(200 * NSEC_PER_USEC)

void acia_grid_init(struct acia_grid *grid, struct acia_rx *rx, u32 latency)
{
	*grid = (struct acia_grid){ .rx = rx, .latency = latency };
	acia_grid_restart(grid);
}

/* Forget the edges held, and take the receiver's word for the level. */
void acia_grid_restart(struct acia_grid *grid)
{
	grid->level = grid->rx->level;
	grid->count = 0;
	grid->fit.count = 0;
	grid->probe = ACIA_NEVER;
	grid->closing = ACIA_NEVER;
}

static bool acia_grid_can_hold(const struct acia_grid *grid)
{
	return grid->rx->state == ACIA_RX_HUNTING && grid->rx->bit_ns;
}

/* Probes fall a quarter into each cell: move on to the first after @time. */
static void acia_grid_probe_after(struct acia_grid *grid, s64 time)
{
	u32 bit_ns = grid->rx->bit_ns;

	while (bit_ns && grid->count && grid->probe <= time && grid->probe < grid->closing)
		grid->probe += bit_ns;
	if (!bit_ns || !grid->count || grid->probe >= grid->closing)
		grid->probe = ACIA_NEVER;
}

/* A frame begins with the first edge held. */
static void acia_grid_begin(struct acia_grid *grid)
{
	const struct acia_rx *rx = grid->rx;
	s64 start = grid->edges[0].at;

	grid->closing = start + (s64)rx->bit_ns * acia_stop_cell(&rx->format) +
			rx->bit_ns / 2 + min(grid->latency, rx->bit_ns) / 2;

	grid->probe = ACIA_NEVER;
	if (grid->probe_bit_ns && rx->bit_ns >= grid->probe_bit_ns &&
	    (rx->bit_ns >= ACIA_GRID_CHEAP_BIT_NS || !acia_stream_predicts(grid)))
		grid->probe = start + rx->bit_ns + rx->bit_ns / 4;
}

static void acia_grid_pass(struct acia_grid *grid, s64 at, bool level)
{
	struct acia_rx *rx = grid->rx;

	acia_rx_edge(rx, at, level);
	if (grid->lost_at && rx->state == ACIA_RX_SAMPLING &&
	    at - grid->lost_at < (s64)rx->bit_ns * acia_stop_cell(&rx->format))
		rx->doubtful = true;
}

/* Forget @n edges, and pass on those that follow until one can begin a frame. */
static void acia_grid_drop(struct acia_grid *grid, unsigned int n)
{
	for (; n < grid->count; n++) {
		acia_rx_advance(grid->rx, grid->edges[n].at - 1);
		if (!(n & 1) && acia_grid_can_hold(grid))
			break;
		acia_grid_pass(grid, grid->edges[n].at, n & 1);
	}

	grid->count -= n;
	grid->fit.count = 0;
	grid->probe = ACIA_NEVER;
	grid->closing = ACIA_NEVER;
	if (grid->count) {
		memmove(grid->edges, grid->edges + n, grid->count * sizeof(*grid->edges));
		acia_grid_begin(grid);
		acia_grid_probe_after(grid, grid->looked);
	}
}

static bool acia_grid_narrow(const struct acia_grid *grid, unsigned int i)
{
	return i + 1 < grid->count &&
	       grid->edges[i + 1].at - grid->edges[i].at < grid->rx->bit_ns / 2;
}

/* A narrow first pulse is a late start bit only if something else says so. */
static bool acia_grid_is_glitch(const struct acia_grid *grid)
{
	const struct acia_grid_edge *edge = grid->edges;

	if (!acia_grid_narrow(grid, 0) || acia_stream_predicts(grid))
		return false;

	return grid->count == 2 || edge[2].at > grid->closing || acia_grid_narrow(grid, 2) ||
	       edge[1].at - edge[0].at + edge[0].window < grid->rx->bit_ns / 4 * 3;
}

static void acia_grid_place(struct acia_grid *grid)
{
	if (!acia_grid_can_hold(grid)) {
		acia_grid_drop(grid, 0);
	} else if (acia_grid_is_glitch(grid)) {
		grid->rx->glitches++;
		acia_grid_drop(grid, 2);
	} else {
		acia_fit_frame(grid, &grid->fit);
	}
}

static void acia_grid_release(struct acia_grid *grid)
{
	const struct acia_fit *fit = &grid->fit;
	struct acia_rx *rx = grid->rx;
	s64 bit_ns = rx->bit_ns;
	unsigned int i;

	for (i = 0; i < fit->count; i++)
		acia_grid_pass(grid, fit->start + fit->cell[i] * bit_ns, i & 1);
	rx->doubtful |= fit->doubtful;
	acia_rx_advance(rx, fit->start + acia_stop_cell(&rx->format) * bit_ns + (bit_ns >> 1));
	acia_grid_drop(grid, fit->count);

	/* Watch for a start bit that follows at once, too. */
	if (!grid->count && grid->probe_bit_ns && bit_ns >= ACIA_GRID_CHEAP_BIT_NS &&
	    grid->looked < grid->stream.expected)
		grid->probe = grid->stream.expected + (bit_ns >> 2);
}

s64 acia_grid_deadline(const struct acia_grid *grid)
{
	return grid->count ? grid->closing : acia_rx_deadline(grid->rx, ACIA_NEVER);
}

/* Part of acia_grid_advance(), for an owner with other things to watch. */
void acia_grid_step(struct acia_grid *grid, s64 now)
{
	if (!grid->count || grid->closing > now)
		acia_rx_advance(grid->rx, now);
	else if (grid->fit.count)
		acia_grid_release(grid);
	else
		acia_grid_place(grid);
}

/* No edge but those given so far was seen up to @now. */
void acia_grid_advance(struct acia_grid *grid, s64 now)
{
	while (grid->count && grid->closing <= now)
		acia_grid_step(grid, now);
	acia_rx_advance(grid->rx, now);
}

/* The pin was read at @now, and had not changed. */
void acia_grid_look(struct acia_grid *grid, s64 now)
{
	grid->looked = now;
	if (now >= grid->probe)
		acia_grid_probe_after(grid, now);
}

/* How long before @at an edge that was seen then may have happened. */
static u32 acia_grid_window(const struct acia_grid *grid, s64 at)
{
	s64 limit = at > grid->probe ? U32_MAX : grid->latency;

	return clamp(at - grid->looked, (s64)0, limit);
}

/* The pin was first seen at @level at @at. */
void acia_grid_edge(struct acia_grid *grid, s64 at, bool level)
{
	bool held_up = at > grid->probe;
	u32 window = acia_grid_window(grid, at);

	if (level == grid->level)
		return;
	grid->level = level;
	grid->looked = at;

	/* If the frame ended unwatched, this edge may be one of its own. */
	if (at > grid->probe && at >= grid->closing && level)
		grid->lost_at = at;

	/* Reading a frame takes time, so that is left to the owner if it can be. */
	if (!grid->count || grid->count == ACIA_GRID_EDGES)
		acia_grid_advance(grid, at - 1);

	if (grid->count == ACIA_GRID_EDGES) {
		/* Noise, or a much faster sender: there is no grid to find. */
		acia_grid_pass(grid, grid->edges[0].at, false);
		acia_grid_drop(grid, 1);
	}
	if (!grid->count && (level || !acia_grid_can_hold(grid))) {
		acia_grid_pass(grid, at, level);
		return;
	}

	grid->edges[grid->count++] = (struct acia_grid_edge){ at, window, held_up, false };
	if (grid->count == 1)
		acia_grid_begin(grid);
	else
		acia_grid_probe_after(grid, at + grid->rx->bit_ns / 4);
}

/* The edge just given was found by a poll. */
void acia_grid_polled(struct acia_grid *grid)
{
	if (grid->count)
		grid->edges[grid->count - 1].polled = true;
}

/* A whole pulse came and went unseen just before @at. */
void acia_grid_lost(struct acia_grid *grid, s64 at)
{
	grid->lost_at = at;
	grid->rx->glitches++;
	if (grid->rx->state == ACIA_RX_SAMPLING)
		grid->rx->doubtful = true;
}
