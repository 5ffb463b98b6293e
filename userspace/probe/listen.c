// SPDX-License-Identifier: GPL-2.0-only
#include <sys/param.h>

#include "lib/command.h"
#include "lib/events.h"
#include "lib/lines.h"
#include "lib/units.h"
#include "port/trace.h"
#include "probe/listen.h"
#include "probe/marked.h"

#define COLLECT_NS (100 * NSEC_PER_MSEC)
#define QUIET_NS (1500 * NSEC_PER_MSEC)

/* A trial passes on this many good characters in a row, which chance does not give. */
#define CLEAN_RUN 40

/* A receiver that joins a steady stream takes some errors to find the start bits. */
#define MAX_ERRORS 12

/* Far above the sender's rate every start bit reads as a break, whatever the format. */
#define MAX_LEADING_BREAKS 4

/* Appends the RX edges to @edges, from the first falling one. */
static size_t take_edges(struct trace *trace, int64_t *edges, size_t count)
{
	for (size_t i = 0; i < trace->count && count < GUESS_MAX_EDGES; i++) {
		const struct line_event *event = &trace->events[i];

		if (event->mask == LINE_RX && !!event->levels == count % 2)
			edges[count++] = event->time;
	}
	trace_drop(trace, trace->count);
	return count;
}

bool listen_to_edges(struct tty *tty, int64_t deadline, struct guess *guess)
{
	int64_t edges[GUESS_MAX_EDGES];
	struct trace trace;
	size_t count = 0;

	trace_start(&trace, &tty->dev);
	note("listening on %s", tty->dev.path);
	do {
		sleep_until(MIN(now_ns() + COLLECT_NS, deadline));
		tty_discard_input(tty);
		trace_collect(&trace);
		count = take_edges(&trace, edges, count);
		guess_from_edges(guess, edges, count);
		if (!guess->doubt &&
		    (guess->characters >= CLEAN_RUN || now_ns() - edges[count - 1] >= QUIET_NS))
			break;
	} while (now_ns() < deadline && count < GUESS_MAX_EDGES);
	trace_stop(&trace);
	return count;
}

enum outcome { REFUSED, CLEAN, DIRTY, ALL_BREAKS, TIMED_OUT, NEVER_DIRTY };

struct search {
	struct tty *tty;
	int64_t deadline;
	bool heard;
	bool saw_errors;
	struct guess *guess;
};

static uint16_t with_parity(const struct settings *s, unsigned int data)
{
	if (s->parity == 'N')
		return data;
	return data | (__builtin_parity(data) ^ (s->parity == 'O')) << s->data_bits;
}

/* By termios alone, which needs no access to sysfs: 45 baud reads 45.45 well enough. */
static bool set_termios_only(const struct tty *tty, const struct settings *s)
{
	struct tty_mode mode;
	struct settings got;

	tty_get_mode(tty, &mode);
	mode_set_settings(&mode, s);
	tty_set_mode(tty, &mode);
	tty_get_mode(tty, &mode);
	mode_settings(&mode, &got);
	tty_discard_input(tty);
	return settings_same_format(s, &got) && rate_is_near(s->rx_rate, got.rx_rate);
}

static enum outcome trial(struct search *search, const struct settings *s, struct guess *guess)
{
	struct marked_reader reader = { .tty = search->tty };
	unsigned int run = 0, errors = 0, total = 0, breaks = 0;
	uint16_t frames[CLEAN_RUN];

	if (!set_termios_only(search->tty, s))
		return REFUSED;
	while (run < CLEAN_RUN) {
		int c = marked_read(&reader, search->deadline);

		if (c == MARKED_TIMEOUT || now_ns() > search->deadline)
			return TIMED_OUT;
		search->heard = true;
		total++;
		if (!(c & MARK_DAMAGED)) {
			frames[run++] = with_parity(s, c & (BIT(s->data_bits) - 1));
			continue;
		}
		search->saw_errors = true;
		run = 0;
		breaks += c == MARK_DAMAGED;
		if (breaks == MAX_LEADING_BREAKS && breaks == total)
			return ALL_BREAKS;
		if (++errors == MAX_ERRORS)
			return DIRTY;
	}
	guess_from_frames(guess, s->rx_rate, frames, run, s->data_bits + (s->parity != 'N'));
	return CLEAN;
}

/* One format for each length of frame is enough: the frames then show their parity. */
static enum outcome try_formats(struct search *search, uint32_t rate, struct guess *guess)
{
	static const char *const formats[] = { "8N1", "8E1", "8O1", "7N1", "6N1", "5N1" };
	enum outcome result = REFUSED;

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		struct settings s = { .tx_rate = rate, .rx_rate = rate };
		enum outcome outcome;

		settings_parse(&s, formats[i]);
		outcome = trial(search, &s, guess);
		if (outcome == DIRTY)
			result = DIRTY;
		else if (outcome != REFUSED)
			return outcome;
	}
	return result;
}

/*
 * Fastest first, as too slow a receiver may get no errors. A clean trial ends the
 * search only once another has had errors, and only if it saw isolated bits: short
 * frames also read clean as longer ones at up to twice their rate.
 */
static enum outcome sweep(struct search *search)
{
	struct guess *best = search->guess, guess;

	for (const uint32_t *rate = usual_rates; *rate >= best->settings.rx_rate / 2 && *rate;
	     rate++) {
		enum outcome outcome = try_formats(search, *rate, &guess);

		if (outcome == TIMED_OUT)
			return outcome;
		if (outcome == CLEAN && best->characters && !search->saw_errors)
			return NEVER_DIRTY;
		if (outcome == CLEAN &&
		    (!best->characters || guess.isolated_bits > best->isolated_bits))
			*best = guess;
		if (search->saw_errors && best->isolated_bits == GUESS_WATCHED_BITS)
			break;
	}
	if (!best->characters)
		return DIRTY;
	return search->saw_errors ? CLEAN : NEVER_DIRTY;
}

bool listen_for_errors(struct tty *tty, int64_t deadline, struct guess *guess)
{
	struct search search = { .tty = tty, .deadline = deadline, .guess = guess };
	enum outcome outcome;

	*guess = (struct guess){ 0 };
	tty_set_flag(tty, MODE_MARK_ERRORS, true);
	note("listening on %s", tty->dev.path);
	outcome = sweep(&search);
	if (outcome == DIRTY)
		guess->doubt = "no usual rate reads it without errors";
	else if (outcome == NEVER_DIRTY)
		*guess = (struct guess){
			.doubt = "it reads the same at any rate, as this tty reports no errors"
		};
	else if (outcome == TIMED_OUT)
		guess->doubt = "it is too short; keep the far end sending, or raise --timeout";
	return search.heard;
}
