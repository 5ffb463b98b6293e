// SPDX-License-Identifier: GPL-2.0-only
/*
 * Cells with a line end after each row. Two attributes have the codes of CR and
 * LF, so rows are found by counting cells where that works, and by their line
 * ends only when an editor has trimmed them.
 */
#include <stdlib.h>

#include "viewdata/formats/cells.h"
#include "viewdata/formats/encoding.h"

#define MAX_ROWS ((VD_MAX_FRAMES + 1) * VD_TELETEXT_ROWS)

struct rows {
	const struct vd_input *in;
	uint8_t mask;		/* removes the parity bit */
	size_t at;		/* the next byte of the input */
	uint8_t (*cells)[VD_COLUMNS];
	size_t count;
	size_t used;		/* up to the last row that is not blank */
	size_t spaces;		/* between the last full row and its line end */
	size_t broken;		/* a row, from 1, that an editor has split or shifted; else 0 */
};

/* Returns -1 beyond the end. */
static int byte_at(const struct rows *rows, size_t at)
{
	return at < rows->in->size ? rows->in->data[at] & rows->mask : -1;
}

/* Moves past spaces and then a line end or the file's end, if that is what comes next. */
static bool skip_line_end(struct rows *rows)
{
	size_t at = rows->at;

	while (byte_at(rows, at) == ' ')
		at++;
	if (byte_at(rows, at) == '\r' && byte_at(rows, at + 1) == '\r' && byte_at(rows, at + 2) == '\n')
		at++;	/* converted to CR LF twice */
	if (byte_at(rows, at) == '\r' && byte_at(rows, at + 1) == '\n')
		at++;
	if (at < rows->in->size && !vd_is_line_end(byte_at(rows, at)))
		return false;
	rows->at = at + 1;
	return true;
}

static void add_row(struct rows *rows, const uint8_t row[VD_COLUMNS])
{
	memcpy(rows->cells[rows->count++], row, VD_COLUMNS);
	for (int column = 0; column < VD_COLUMNS; column++)
		if (row[column] != ' ')
			rows->used = rows->count;
}

/* Fewer than 40 spaces, and then LF or CR LF. */
static bool at_empty_line(const struct rows *rows)
{
	size_t at = rows->at;

	while (at < rows->at + VD_COLUMNS - 1 && byte_at(rows, at) == ' ')
		at++;
	return byte_at(rows, at + (byte_at(rows, at) == '\r')) == '\n';
}

/*
 * Adds the next 40 cells, if a line end follows them. An LF among them that ends
 * no box is double height, a CR that an editor took for a line end and converted.
 */
static bool read_full_row(struct rows *rows, bool *doubtful)
{
	uint8_t row[VD_COLUMNS];
	size_t start = rows->at;
	bool has_lf = false;
	size_t spaces = 0;

	for (int column = 0; column < VD_COLUMNS; column++) {
		if (column < VD_COLUMNS - 1 && byte_at(rows, rows->at) == '\r' &&
		    byte_at(rows, rows->at + 1) == '\n')
			rows->at++;
		row[column] = byte_at(rows, rows->at++);
		has_lf |= row[column] == '\n';
		if (row[column] == '\n' && !memchr(row, VD_START_BOX, column))
			row[column] = VD_DOUBLE_HEIGHT;
	}
	while (byte_at(rows, rows->at + spaces) == ' ')
		spaces++;
	if (rows->at > rows->in->size || !skip_line_end(rows)) {
		rows->at = start;
		return false;
	}
	*doubtful |= has_lf;
	add_row(rows, row);

	/* If spaces were added before every line end, they may be before this CR too. */
	if (rows->spaces && spaces > rows->spaces && memchr(row, VD_DOUBLE_HEIGHT, VD_COLUMNS))
		rows->broken = rows->count;
	rows->spaces = spaces;
	return true;
}

/*
 * Rows of exactly 40 cells. Short lines can add up to 40 by chance, so an LF in a
 * row, a CR at its end or an empty line is let pass only if rows were not trimmed.
 */
static bool split_full_rows(struct rows *rows)
{
	bool after_empty_line = false, doubtful = false, padded = false;

	while (rows->at < rows->in->size && rows->count < MAX_ROWS) {
		const uint8_t *row = rows->cells[rows->count];

		if (!at_empty_line(rows) && read_full_row(rows, &doubtful)) {
			padded |= row[VD_COLUMNS - 1] == ' ';
			doubtful |= after_empty_line || row[VD_COLUMNS - 1] == '\r';
		} else if (skip_line_end(rows)) {
			after_empty_line = true;
		} else {
			return false;
		}
	}
	return rows->count >= VD_FEWEST_ROWS && (padded || !doubtful);
}

/* Adds the line that ends with @ending. Returns its length before trimming, or -1 if too long. */
static int read_short_row(struct rows *rows, int ending)
{
	size_t start = rows->at, end = start;
	uint8_t row[VD_COLUMNS];

	while (end < rows->in->size && byte_at(rows, end) != ending)
		end++;
	rows->at = end + 1;
	while (end > start && byte_at(rows, end - 1) == '\r')
		end--;

	memset(row, ' ', sizeof(row));
	for (size_t at = start; at < end; at++) {
		if (at - start < VD_COLUMNS)
			row[at - start] = byte_at(rows, at);
		else if (byte_at(rows, at) != ' ')
			return -1;
	}
	add_row(rows, row);
	return end - start;
}

/* Lines of up to 40 cells. Where there is an LF, a CR within a line is double height. */
static bool split_short_rows(struct rows *rows)
{
	bool has_lf = false, seven_bit = false;
	size_t padded = 0, broken = 0;
	int last = VD_COLUMNS, len;

	for (size_t at = 0; at < rows->in->size; at++) {
		has_lf |= byte_at(rows, at) == '\n';
		seven_bit |= vd_is_colour(byte_at(rows, at));
	}
	/* With CR as the line end, seven-bit double height cannot be told from it. */
	if (seven_bit && !has_lf && !rows->in->named)
		return false;

	for (; rows->at < rows->in->size && rows->count < MAX_ROWS; last = len) {
		len = read_short_row(rows, has_lf ? '\n' : '\r');
		if (len < 0)
			return false;
		padded += len >= VD_COLUMNS && rows->cells[rows->count - 1][VD_COLUMNS - 1] == ' ';
		if (seven_bit && last < VD_COLUMNS && len < VD_COLUMNS && last + len >= VD_COLUMNS - 1)
			broken = rows->count - 1;
	}

	if (padded > 2)
		rows->broken = broken;
	return rows->count > 1 || rows->in->named;
}

/* Blank rows at the end may have been added, or if rows are @trimmed, removed. */
static void add_frames(struct rows *rows, bool trimmed, struct vd_archive *archive)
{
	size_t needed = trimmed ? rows->used : rows->count;
	struct vd_layout layouts[VD_FRAME_HEIGHTS], *next = layouts;
	const struct vd_input *in = rows->in;

	if (rows->broken && !in->named) {
		vd_archive_refuse(archive,
				  "has rows of 40 cells, but an editor has broken row %zu; --format rows shows it anyway",
				  rows->broken);
		return;
	}

	memset(rows->cells[rows->count], ' ', VD_TELETEXT_ROWS * VD_COLUMNS);
	for (size_t i = 0; i < VD_FRAME_HEIGHTS; i++) {
		size_t height = vd_frame_heights[i], frames = (needed + height - 1) / height;

		if (!in->rows && rows->used <= VD_TELETEXT_ROWS && needed < 2 * VD_FEWEST_ROWS) {
			*next++ = (struct vd_layout){ *rows->cells, 0, VD_TELETEXT_ROWS, 1 };
			break;
		}
		if (in->rows ? in->rows == height : frames * height <= rows->count)
			*next++ = (struct vd_layout){ *rows->cells, height * VD_COLUMNS, height, frames };
	}

	if (next == layouts) {
		struct vd_layout all = { *rows->cells, 0, rows->count, 1 };

		if (in->named || (vd_layout_has_colour(&all) && vd_layout_is_plausible(&all)))
			vd_archive_refuse(archive,
					  "has %zu rows, which is no whole number of frames: give their height with --rows",
					  needed);
	} else if (in->named || !trimmed ||
		   (vd_layout_has_colour(layouts) && vd_layout_is_plausible(layouts))) {
		vd_add_frames(layouts, next - layouts, archive);
	}
}

/* A recording can be lines too, but its attributes are escapes. */
static bool has_escapes(const struct rows *rows)
{
	size_t escapes = 0, attributes = 0;

	for (size_t at = 0; at < rows->in->size; at++) {
		int byte = byte_at(rows, at);

		escapes += byte == VD_ESCAPE;
		attributes += vd_is_top_attribute(byte) || (vd_is_colour(byte) && byte != VD_ENQUIRY);
	}
	return escapes > attributes;
}

void vd_read_rows(const struct vd_input *whole, struct vd_archive *archive)
{
	struct vd_input in = *whole;
	struct rows start = { .in = &in, .mask = vd_parity_mask(&in) }, rows;
	size_t room = in.size < MAX_ROWS ? in.size : MAX_ROWS;

	if (!in.named && (in.utf8 || has_escapes(&start)))
		return;
	while (in.size && in.data[in.size - 1] == VD_CTRL_Z)
		in.size--;
	start.cells = calloc(room + VD_TELETEXT_ROWS, sizeof(*start.cells));
	if (!start.cells) {
		vd_archive_refuse(archive, "does not fit in memory");
		return;
	}

	rows = start;
	if (split_full_rows(&rows)) {
		add_frames(&rows, false, archive);
	} else if (in.named || (byte_at(&start, 0) != VD_CLEAR && byte_at(&start, 0) != VD_HOME)) {
		rows = start;
		if (split_short_rows(&rows))
			add_frames(&rows, true, archive);
	}
	free(start.cells);
}
