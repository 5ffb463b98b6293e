/* SPDX-License-Identifier: GPL-2.0-only */
/* For the formats that are only cells, with no signature: the evidence in the cells. */
#ifndef ACIA_VIEWDATA_FORMATS_CELLS_H
#define ACIA_VIEWDATA_FORMATS_CELLS_H

#include "viewdata/formats/reader.h"

/* The rows that a frame can have, likeliest first. Prestel frames may lack the outer two. */
#define VD_FRAME_HEIGHTS 4
extern const size_t vd_frame_heights[VD_FRAME_HEIGHTS];

/**
 * struct vd_layout - one way to divide a run of cells into frames
 * @cells: the first frame's first cell; rows follow each other with no gap
 * @record: bytes from one frame to the next
 * @rows: in each frame
 * @frames: how many
 */
struct vd_layout {
	const uint8_t *cells;
	size_t record;
	size_t rows;
	size_t frames;
};

/* Whether the cells have colour codes, and not just a few bytes that could be such. */
bool vd_layout_has_colour(const struct vd_layout *layout);

/* Whether the cells could be pages, rather than text or other data of that size. */
bool vd_layout_is_plausible(const struct vd_layout *layout);

/*
 * Adds the frames of the best of @count layouts, the likeliest of which come
 * first. Refuses the file if two are equally good.
 */
void vd_add_frames(const struct vd_layout *layouts, size_t count, struct vd_archive *archive);

#endif
