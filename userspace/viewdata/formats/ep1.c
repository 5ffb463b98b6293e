// SPDX-License-Identifier: GPL-2.0-only
/* EP1, from Softel's Flair editor. EPX is a header and then several of them. */
#include "viewdata/formats/reader.h"

#define EPX_MAGIC	"JWC"
#define EPX_HEADER	6

#define EP1_MAGIC	"\xfe\x01"
#define EP1_LANGUAGE_AT	2
#define EP1_OFFSET_AT	4	/* 16 bits, low first: the size of any enhancement data */
#define EP1_HEADER	6
#define EP1_BODY	1002	/* 24 rows, a spare row and two NULs */

static enum vd_language language_of(uint8_t code)
{
	switch (code) {
	case 0x07:
		return VD_CZECH;
	case 0x0b:
		return VD_FRENCH;
	case 0x0d:
		return VD_GERMAN;
	case 0x11:
		return VD_ITALIAN;
	case 0x14:
		return VD_POLISH;
	case 0x17:
		return VD_SPANISH;
	case 0x08:	/* Danish */
	case 0x18:
		return VD_SWEDISH;
	case 0x1c:
		return VD_TURKISH;
	case 0x0e:	/* Greek */
	case 0x16:	/* Romanian */
	case 0x1e:	/* Serbian */
		return VD_OTHER_LANGUAGE;
	default:
		return VD_ENGLISH;
	}
}

/* Returns the size of the page at @at, or 0 if there is no whole page. */
static size_t read_page(const struct vd_input *in, size_t at, struct vd_archive *archive)
{
	const uint8_t *header = in->data + at;
	struct vd_page *page;
	size_t offset;

	if (!vd_input_has(in, at, EP1_MAGIC) || in->size - at < EP1_HEADER)
		return 0;
	offset = header[EP1_OFFSET_AT] | header[EP1_OFFSET_AT + 1] << 8;
	if (in->size - at < EP1_HEADER + offset + EP1_BODY)
		return 0;

	page = vd_archive_add(archive);
	if (!page)
		return 0;
	page->language = language_of(header[EP1_LANGUAGE_AT]);
	for (int row = 0; row < VD_ROWS; row++)
		vd_page_set_row(page, row, header + EP1_HEADER + offset + row * VD_COLUMNS);
	if (offset)
		archive->warning = VD_WARN_ENHANCED;
	return EP1_HEADER + offset + EP1_BODY;
}

void vd_read_ep1(const struct vd_input *in, struct vd_archive *archive)
{
	size_t at = 0, size;

	if (vd_input_has(in, 0, EPX_MAGIC) && vd_input_has(in, EPX_HEADER, EP1_MAGIC))
		at = EPX_HEADER;
	else if (!vd_input_has(in, 0, EP1_MAGIC))
		return;

	while ((size = read_page(in, at, archive)))
		for (at += size; at < in->size && vd_is_padding(in->data[at]);)
			at++;
	if (at < in->size)
		vd_archive_refuse(archive, "is EP1, but page %zu is damaged or cut short",
				  archive->count + 1);
}
