// SPDX-License-Identifier: GPL-2.0-only
/* Any bytes, taken both as a host's output and as a saved file, give a page that can be shown. */
#undef NDEBUG
#include <assert.h>
#include <string.h>

#include "viewdata/formats/load.h"
#include "viewdata/glyph.h"

#define FIRST_PRINTABLE_LATIN1 0xa0

/* Nothing from the line may reach the user's terminal as a control code. */
static void check_look(const struct vd_look *look)
{
	wchar_t ascii = vd_glyph(look, VD_GLYPHS_ASCII);

	assert(look->foreground < VD_COLOURS);
	assert(look->background < VD_COLOURS);
	assert(ascii >= L' ' && ascii <= L'~');
	for (int glyphs = VD_GLYPHS_SEXTANTS; glyphs < VD_GLYPHS_ASCII; glyphs++) {
		wchar_t glyph = vd_glyph(look, glyphs);

		assert(glyph == ascii || glyph >= FIRST_PRINTABLE_LATIN1);
	}
}

static void check_page(const struct vd_page *page)
{
	struct vd_picture picture;
	uint8_t saved[VD_CELLS];
	struct vd_archive loaded = { 0 };
	struct vd_hints none = { 0 };

	vd_render(page, &picture);
	for (int cell = 0; cell < VD_TELETEXT_ROWS * VD_COLUMNS; cell++)
		check_look(&picture.look[cell / VD_COLUMNS][cell % VD_COLUMNS]);

	/* No saved page may be mistaken for another layout. */
	vd_page_save(page, saved);
	assert(vd_load(saved, sizeof(saved), &none, &loaded));
	assert(loaded.count == 1 && !memcmp(page->cell, loaded.pages->cell, VD_CELLS));
	vd_archive_clear(&loaded);
}

/* Frames or a reason, and the reason is plain ASCII. */
static void check_file(const uint8_t *data, size_t size, struct vd_hints hints)
{
	struct vd_archive archive = { 0 };

	if (vd_load(data, size, &hints, &archive))
		check_page(&archive.pages[archive.count - 1]);
	else
		assert(archive.error[0]);
	for (const char *c = archive.error; *c; c++)
		assert(*c >= ' ' && *c <= '~');
	vd_archive_clear(&archive);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct vd_decoder decoder;

	vd_decoder_init(&decoder);
	for (size_t i = 0; i < size; i++) {
		vd_decode(&decoder, data[i]);
		assert(decoder.cursor < VD_CELLS);
	}
	check_page(&decoder.page);

	/* Each input is also forced on one reader, which its size picks. */
	check_file(data, size, (struct vd_hints){ 0 });
	check_file(data, size, (struct vd_hints){
		.format = size % VD_FORMATS,
		.rows = size % 3 ? 0 : VD_FEWEST_ROWS + size % 4,
	});
	return 0;
}
