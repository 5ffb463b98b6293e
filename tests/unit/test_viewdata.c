// SPDX-License-Identifier: GPL-2.0-only
/* The viewdata decoder and the serial attributes, against the rules of the standard. */
#include "support/test.h"
#include "viewdata/glyph.h"

#define ESC "\033"

static struct vd_decoder decoder;
static struct vd_picture picture;

static void feed(const char *bytes)
{
	while (*bytes)
		vd_decode(&decoder, *bytes++);
	vd_render(&decoder.page, &picture);
}

static void start(const char *bytes)
{
	vd_decoder_init(&decoder);
	feed(bytes);
}

static void assert_row(int row, const wchar_t *glyphs)
{
	for (int column = 0; glyphs[column]; column++)
		assert_int_equal(vd_glyph(&picture.look[row][column], VD_GLYPHS_SEXTANTS),
				 glyphs[column]);
}

/* @digits has one digit for each column. */
#define assert_field(row, field, digits) do {						\
	const char *expected = digits;							\
											\
	for (int column = 0; expected[column]; column++)				\
		assert_int_equal(picture.look[row][column].field, expected[column] - '0'); \
} while (0)

TEST(cursor_wraps_and_erases_nothing)
{
	static const struct {
		const char *bytes;
		unsigned int row, column;
	} moves[] = {
		{ "\b", 23, 39 }, { "\b\t", 0, 0 }, { "\t\v", 23, 1 }, { "\t\v\n", 0, 1 },
		{ "\n\b", 0, 39 }, { "\n\b\t", 1, 0 }, { "\n\t\t\r", 1, 0 }, { "\n\t\036", 0, 0 },
		{ "\bx", 0, 0 }, { "\a\016\022\030", 0, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(moves); i++) {
		start("keep\036");
		feed(moves[i].bytes);
		assert_int_equal(decoder.cursor, moves[i].row * 40 + moves[i].column);
		assert_row(0, L"keep ");
	}
}

TEST(clear_enquiry_and_cursor_codes)
{
	start("text\021");
	assert_true(decoder.cursor_on);
	assert_int_equal(vd_decode(&decoder, '\005'), VD_EVENT_ENQUIRY);
	assert_int_equal(vd_decode(&decoder, '\f'), VD_EVENT_CLEARED);
	assert_true(vd_page_is_blank(&decoder.page));
	assert_int_equal(decoder.cursor, 0);
	feed("\024");
	assert_false(decoder.cursor_on);
}

TEST(escapes_survive_padding_parity_and_strangers)
{
	start(ESC);
	vd_decode(&decoder, '\0');
	feed("A\341" ESC "1" ESC "zb" ESC "\r\nA");
	assert_row(0, L" ab ");
	assert_field(0, foreground, "711");
	assert_row(1, L"A");
}

TEST(colour_acts_after_and_background_at)
{
	start(ESC "Aa" ESC "]" ESC "Fb" ESC "\\c" ESC "@d\r\ne");
	assert_row(0, L" a  b c d");
	assert_field(0, foreground, "711166666");
	assert_field(0, background, "001110000");
	assert_field(1, foreground, "7");
}

TEST(changing_an_attribute_changes_the_rest_of_its_row)
{
	start(ESC "Aab\036" ESC "R");
	assert_field(0, foreground, "722");
	assert_int_equal(picture.look[0][1].shape, VD_SHAPE_CONTIGUOUS);
}

TEST(flash_and_conceal)
{
	start(ESC "Ha" ESC "Ib" ESC "Xc" ESC "Bd");
	assert_field(0, flash, "01000000");
	assert_field(0, concealed, "00001110");
}

TEST(national_characters)
{
	start("#[\\]^_`{|}~\177$@");
	assert_row(0, L"£←½→↑#―¼‖¾÷■$@");
	assert_int_equal(vd_code_of(VD_ENGLISH, L'#'), 0x5f);
	assert_int_equal(vd_code_of(VD_ENGLISH, L'£'), 0x23);
	assert_int_equal(vd_code_of(VD_ENGLISH, L'*'), 0x2a);
	assert_int_equal(vd_code_of(VD_ENGLISH, L'é'), -1);
}

/* By Unicode's names: SEXTANT-1, -2, -6, -235, -1235, -146, -1246, -23456; DOTS-1, -4, -36. */
TEST(mosaics_and_the_capitals_among_them)
{
	start(ESC "W!\"`5j\177");
	assert_row(0, L" \U0001fb00\U0001fb01\U0001fb1e▌▐█");
	start(ESC "W67ik~");
	assert_row(0, L" \U0001fb14\U0001fb15\U0001fb27\U0001fb28\U0001fb3b");
	start(ESC "W A" ESC "Z!\"p" ESC "Y!");
	assert_row(0, L"  A \u2801\u2808\u2824 \U0001fb00");
}

TEST(hold_repeats_the_latest_mosaic)
{
	/* Hold acts at its own cell and release after it; a capital is no mosaic. */
	start(ESC "Q5" ESC "^" ESC "RA" ESC "S" ESC "_" ESC "T");
	assert_row(0, L" ▌▌▌A▌▌ ");
	assert_field(0, foreground, "71112233");

	/* It keeps the form that it had. */
	start(ESC "Q" ESC "^5" ESC "Z" ESC "R5" ESC "Y");
	assert_row(0, L"  ▌▌▌\u2807\u2807");
}

TEST(hold_forgets_on_a_new_mode_height_or_row)
{
	start(ESC "Q" ESC "^5" ESC "A" ESC "Q" ESC "R");
	assert_row(0, L"  ▌▌  ");
	start(ESC "Q" ESC "^5" ESC "L" ESC "M" ESC "R5" ESC "L");
	assert_row(0, L"  ▌▌▌ ▌ ");
	start(ESC "Q" ESC "^5\r\n" ESC "Q" ESC "^");
	assert_row(1, L"  ");
}

TEST(double_height_takes_over_the_next_row)
{
	start(ESC "D" ESC "]a" ESC "Mb" ESC "Lc\r\nhidden" ESC "M\r\nshown");
	assert_field(0, height, "0000100");
	assert_field(1, height, "0000200");
	assert_field(1, background, "0444444");
	assert_row(1, L"       ");
	assert_row(2, L"shown");

	/* The middle row of blocks is shared between the halves. */
	start(ESC "M" ESC "W#,p");
	assert_row(0, L"  \U0001fb0e\U0001fb2d ");
	assert_row(1, L"   \U0001fb02\U0001fb39");

	start("\v" ESC "Mlast");
	assert_field(23, height, "00000");
}

TEST(black_ink_acts_only_in_teletext)
{
	start(ESC "P5" ESC "@5");
	assert_row(0, L" 5 5");
	assert_field(0, foreground, "7777");

	decoder.page.black_ink = true;
	feed("");
	assert_row(0, L" ▌ 5");
	assert_field(0, foreground, "7000");
}

TEST(a_tall_line_is_used_for_text_unless_it_spoils_a_mosaic)
{
	enum vd_height heights[VD_TELETEXT_ROWS] = { VD_HEIGHT_NORMAL };

	start(ESC "MBig" ESC "W#\r\n\n" ESC "MBig" ESC "L" ESC "W#\r\n\n"
	      ESC "M" ESC "W#\r\n\n" ESC "MLow");
	vd_use_tall_lines(&picture, 7, heights);

	assert_int_equal(heights[0], VD_HEIGHT_UPPER);
	assert_int_equal(heights[1], VD_HEIGHT_LOWER);
	assert_row(0, L" Big \U0001fb02");
	assert_row(1, L" Big \U0001fb02");
	for (int row = 2; row < VD_TELETEXT_ROWS; row++)
		assert_int_equal(heights[row], VD_HEIGHT_NORMAL);
}
