// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "lib/units.h"
#include "lib/util.h"
#include "probe/guess.h"

/* Bits between start and stop: 5N to 8 with parity. */
#define MIN_LENGTH 5
#define MAX_LENGTH 9

/* Eight different characters share a parity by chance once in 128 times. */
#define MIN_DISTINCT 8

#define GRID_SLACK 0.3		/* of a bit */
#define SNAP_SLACK 0.03		/* of a usual rate */
#define STOP_SLACK 0.2		/* of a bit */
#define MAX_BITS_IN_SHORTEST 3
#define START_TRIES 5		/* the most falling edges that a frame has */
#define FRAMES_PER_ERROR 50

const uint32_t usual_rates[] = {
	460800000, 230400000, 115200000, 57600000, 38400000, 19200000, 14400000, 9600000,
	7200000, 4800000, 3600000, 2400000, 1800000, 1200000, 600000, 300000, 200000, 150000,
	134500, 110000, 100000, 75000, 50000, 45450, 0
};

struct sample {
	const int64_t *edges;
	size_t count;
	double bit_ns;
};

/**
 * struct reading - a sample cut into frames of one length
 * @length: that length
 * @count: the good frames
 * @errors: the others
 * @frames: each good frame's bits
 * @spacings: from each good frame's start to the next one's, in bits
 */
struct reading {
	unsigned int length;
	size_t count;
	size_t errors;
	uint16_t frames[GUESS_MAX_EDGES / 2];
	double spacings[GUESS_MAX_EDGES / 2];
};

static int isolated_bits(const uint16_t *frames, size_t count, unsigned int length)
{
	unsigned int isolated = 0;

	for (size_t i = 0; i < count; i++) {
		unsigned int bits = frames[i] | BIT(length);

		isolated |= (bits ^ bits << 1) & (bits ^ bits >> 1);
	}
	return __builtin_popcount(isolated & (BIT(GUESS_WATCHED_BITS) - 1));
}

void guess_from_frames(struct guess *guess, uint32_t rate, const uint16_t *frames, size_t count,
		       unsigned int length)
{
	bool seen[BIT(MAX_LENGTH)] = { false };
	unsigned int always_set = ~0U, ever_set = 0;
	size_t distinct = 0, odd = 0;
	char parity = 'N';

	for (size_t i = 0; i < count; i++) {
		always_set &= frames[i];
		ever_set |= frames[i];
		distinct += !seen[frames[i]];
		seen[frames[i]] = true;
	}
	/* A last bit that is always mark cannot be told from a stop bit. */
	while (length > MIN_LENGTH && (always_set & BIT(length - 1)))
		length--;
	for (size_t i = 0; i < count; i++)
		odd += __builtin_parity(frames[i] & (BIT(length) - 1));

	if (length > MIN_LENGTH && (!odd || odd == count) && distinct > 1)
		parity = odd ? 'O' : 'E';
	else if (length == MAX_LENGTH)
		parity = 'S';

	*guess = (struct guess){
		.settings = { rate, rate, length - (parity != 'N'), parity,
			      length == MIN_LENGTH ? 3 : 2 },
		.characters = count,
		.isolated_bits = isolated_bits(frames, count, length),
	};
	if (distinct < MIN_DISTINCT)
		guess->doubt = "it has too few different characters";
	else if (parity == 'S' && (ever_set & BIT(length - 1)))
		guess->doubt = "its characters have a ninth bit that is not parity";
}

static int by_value(const void *left, const void *right)
{
	double a = *(const double *)left, b = *(const double *)right;

	return (a > b) - (a < b);
}

/* The mean of the shortest pulses, passing over the odd glitch. */
static double shortest_pulse(const int64_t *edges, size_t count)
{
	double widths[GUESS_MAX_EDGES], sum = 0;
	size_t first = --count / 20, end;

	for (size_t i = 0; i < count; i++)
		widths[i] = edges[i + 1] - edges[i];
	qsort(widths, count, sizeof(*widths), by_value);
	for (end = first; end < count && widths[end] <= widths[first] * (1 + GRID_SLACK); end++)
		sum += widths[end];
	return sum / (end - first);
}

/* A space pulse is always whole bits, whereas a mark pulse may take in idle time. */
static void refine_bit(struct sample *sample)
{
	double ns = 0, bits = 0;

	for (size_t i = 0; i + 1 < sample->count; i += 2) {
		double width = sample->edges[i + 1] - sample->edges[i];
		double whole = round(width / sample->bit_ns);

		if (whole >= 1 && whole <= MAX_LENGTH + 1 &&
		    fabs(width / sample->bit_ns - whole) <= GRID_SLACK) {
			ns += width;
			bits += whole;
		}
	}
	if (bits)
		sample->bit_ns = ns / bits;
}

/* Reads the frame that starts at edge *@at, and moves to the next falling edge. */
static bool read_frame(const struct sample *sample, size_t *at, unsigned int length,
		       uint16_t *frame)
{
	int64_t start = sample->edges[*at];
	unsigned int bits = 0;
	bool good = true;
	size_t i;

	for (i = *at + 1; i < sample->count; i++) {
		double position = (sample->edges[i] - start) / sample->bit_ns;

		if (position > length + 1.5)
			break;
		good &= fabs(position - round(position)) <= GRID_SLACK && position > 0.5;
		bits ^= ~0U << lround(position);
	}
	*frame = bits >> 1 & (BIT(length) - 1);
	*at = i + i % 2;
	return good && i % 2 == 0;
}

static void read_frames(const struct sample *sample, size_t at, struct reading *reading)
{
	reading->count = 0;
	reading->errors = 0;
	while (at < sample->count) {
		int64_t start = sample->edges[at];
		bool good = read_frame(sample, &at, reading->length,
				       &reading->frames[reading->count]);

		/* The sample may end inside the last frame. */
		if (at >= sample->count)
			break;
		if (good)
			reading->spacings[reading->count++] =
				(sample->edges[at] - start) / sample->bit_ns;
		else
			reading->errors++;
	}
}

/* The first frame that readings from edges @a and @b share, or @a if none comes soon. */
static size_t common_start(const struct sample *sample, size_t a, size_t b, unsigned int length)
{
	size_t first = a;
	uint16_t frame;

	while (a != b && MAX(a, b) <= sample->count / 2)
		read_frame(sample, a < b ? &a : &b, length, &frame);
	return a == b && a <= sample->count / 2 ? a : first;
}

/* The sample may begin inside a frame, and a false start may read without errors. */
static bool fits(const struct sample *sample, unsigned int length, struct reading *reading)
{
	size_t best_start = 0, fewest_errors = SIZE_MAX;

	reading->length = length;
	for (size_t start = 0; start < 2 * START_TRIES && start <= sample->count / 4; start += 2) {
		read_frames(sample, start, reading);
		if (reading->errors < fewest_errors) {
			fewest_errors = reading->errors;
			best_start = start;
		} else if (reading->errors == fewest_errors) {
			best_start = common_start(sample, best_start, start, length);
		}
	}
	read_frames(sample, best_start, reading);
	return reading->count && reading->errors <= reading->count / FRAMES_PER_ERROR;
}

/*
 * Too short a length can fit as well, by cutting characters in two. Too long a
 * one only takes in idle time, which guess_from_frames() sees.
 */
static bool find_length(const struct sample *sample, struct reading *reading)
{
	for (unsigned int length = MAX_LENGTH; length >= MIN_LENGTH; length--)
		if (fits(sample, length, reading))
			return true;
	return false;
}

static uint32_t round_rate(double bit_ns)
{
	double rate = fmin((double)NSEC_PER_SEC * MILLIBAUD / bit_ns,
			   (double)RATE_MAX_BAUD * MILLIBAUD);
	double step = rate < 1000 * MILLIBAUD ? MILLIBAUD / 10 : MILLIBAUD;

	for (const uint32_t *usual = usual_rates; *usual; usual++)
		if (fabs(rate / *usual - 1) <= SNAP_SLACK)
			return *usual;
	return fmax(round(rate / step) * step, MILLIBAUD);
}

/* Only characters that come back to back show their stop bits. */
static void measure_stop(struct guess *guess, struct reading *reading)
{
	struct settings *s = &guess->settings;
	double stop, halves;

	qsort(reading->spacings, reading->count, sizeof(*reading->spacings), by_value);
	stop = reading->spacings[reading->count / 4] - 1 - s->data_bits - (s->parity != 'N');
	halves = round(stop * 2);
	if (halves < 2 || halves > 4 || fabs(stop - halves / 2) > STOP_SLACK)
		return;
	s->stop_halves = halves;
	guess->stop_seen = true;
}

void guess_from_edges(struct guess *guess, const int64_t *edges, size_t count)
{
	struct sample sample = { edges, MIN(count, GUESS_MAX_EDGES), 0 };
	struct reading reading;
	double shortest;

	*guess = (struct guess){ .doubt = "it is too short" };
	if (count < 4)
		return;
	guess->doubt = "it fits no rate and format; is the line noisy, or inverted?";
	shortest = shortest_pulse(edges, sample.count);
	for (int bits = 1; bits <= MAX_BITS_IN_SHORTEST && shortest > 0; bits++) {
		sample.bit_ns = shortest / bits;
		refine_bit(&sample);
		refine_bit(&sample);
		if (!find_length(&sample, &reading))
			continue;
		guess_from_frames(guess, round_rate(sample.bit_ns), reading.frames, reading.count,
				  reading.length);
		measure_stop(guess, &reading);
		return;
	}
}
