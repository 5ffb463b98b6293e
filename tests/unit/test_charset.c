// SPDX-License-Identifier: GPL-2.0-only
/* The character sets, against their standards' own way of putting things. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "charset/text.h"
#include "lib/util.h"

#include <cmocka.h>

#define LTRS 0x1f
#define FIGS 0x1b
#define LAST_TRIED 0x1fbff	/* the end of Symbols for Legacy Computing */

/* The holes in a tape, in the order sent, and the figure that shares each letter. */
static const struct {
	char letter;
	const char *holes;
	char ita2, us;
} tape[] = {
	{ 'A', "11000", '-', '-' }, { 'B', "10011", '?', '?' }, { 'C', "01110", ':', ':' },
	{ 'D', "10010", '\5', '$' }, { 'E', "10000", '3', '3' }, { 'F', "10110", 0, '!' },
	{ 'G', "01011", 0, '&' }, { 'H', "00101", 0, '#' }, { 'I', "01100", '8', '8' },
	{ 'J', "11010", '\a', '\'' }, { 'K', "11110", '(', '(' }, { 'L', "01001", ')', ')' },
	{ 'M', "00111", '.', '.' }, { 'N', "00110", ',', ',' }, { 'O', "00011", '9', '9' },
	{ 'P', "01101", '0', '0' }, { 'Q', "11101", '1', '1' }, { 'R', "01010", '4', '4' },
	{ 'S', "10100", '\'', '\a' }, { 'T', "00001", '5', '5' }, { 'U', "11100", '7', '7' },
	{ 'V', "01111", '=', ';' }, { 'W', "11001", '2', '2' }, { 'X', "10111", '/', '/' },
	{ 'Y', "10101", '6', '6' }, { 'Z', "10001", '+', '"' },
};

static void assert_encodes(const struct charset *set, const wchar_t *text, const char *wire)
{
	uint8_t bytes[64];
	struct codec codec;
	size_t len = 0;

	encoder_init(&codec, set);
	for (; *text; text++)
		len += codec_encode(&codec, *text, bytes + len);
	assert_int_equal(len, strlen(wire));
	assert_memory_equal(bytes, wire, len);
}

static void assert_decodes(const struct charset *set, const char *wire, const char *text)
{
	struct text_writer writer;
	size_t len;
	char *got;

	text_writer_init(&writer, open_memstream(&got, &len), set);
	while (*wire)
		text_write(&writer, *wire++);
	text_writer_finish(&writer);
	fclose(writer.file);
	assert_string_equal(got, text);
	free(got);
}

static void assert_shifted(const struct charset *set, char shift, char code, char ch)
{
	assert_encodes(set, (wchar_t[]){ ch, 0 }, (char[]){ shift, code, 0 });
	assert_decodes(set, (char[]){ shift, code, 0 }, (char[]){ ch, 0 });
}

static void teleprinter_codes_match_the_tape(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(tape); i++) {
		char code = 0;

		for (int bit = 0; tape[i].holes[bit]; bit++)
			code |= (tape[i].holes[bit] - '0') << bit;
		assert_shifted(&charset_ita2, LTRS, code, tape[i].letter);
		assert_shifted(&charset_us_tty, LTRS, code, tape[i].letter);
		assert_shifted(&charset_us_tty, FIGS, code, tape[i].us);
		if (tape[i].ita2)
			assert_shifted(&charset_ita2, FIGS, code, tape[i].ita2);
	}
	assert_encodes(&charset_ita2, L"!&£$#;", "");
}

static void shifts_suit_machines_with_and_without_unshift_on_space(void **state)
{
	(void)state;
	assert_encodes(&charset_us_tty, L"e e", "\x1f\x01\x04\x01");
	assert_encodes(&charset_us_tty, L"33 3 e", "\x1b\x01\x01\x04\x1b\x01\x04\x1f\x01");
	assert_decodes(&charset_us_tty, "\xfb\xe1\xe4\xe1", "3 3");
}

static void petscii_has_its_case_swapped_and_its_copies(void **state)
{
	(void)state;
	assert_encodes(&charset_petscii, L"azAZ@[£]↑←✓", "AZ\xc1\xda@[\\]^_\xba");
	assert_encodes(&charset_petscii, L"\\^_|π", "\\^_\xdd\xde");
	assert_encodes(&charset_petscii, L"`{}~\t♥", "");
	assert_encodes(&charset_petscii_upper, L"aA♠♦◥▌▚", "AA\xc1\xda\xdf\xa1\xbf");
	assert_decodes(&charset_petscii_upper, "a\xe1\xff\x8d\016A\216A", "♠▌π\naA");
}

static void apl_is_typewriter_paired(void **state)
{
	(void)state;
	/* The shifted top row and home row of an APL keyboard. */
	assert_decodes(&charset_apl, "\016QWERTYUIOP ASDFGHJKL\017Q", "?⍵∊⍴~↑↓⍳○* ⍺⌈⌊_∇∆∘'⎕Q");
	assert_encodes(&charset_apl, L"(×÷+-)", "(\016=+-_\"");
	assert_decodes(&charset_apl, "\016L\b+ +\bL a\bF a\bb", "⌹ ⌹ A\u0332 A\bB");
	assert_encodes(&charset_apl, L"⍝A\u0332", "\016C\bJa\bF");
}

static void broken_utf8_keeps_its_bytes(void **state)
{
	(void)state;
	assert_decodes(&charset_utf8, "\xc3\xa9\xc3x\xc0\x80\xed\xa0\x80\xf0\x9f\xae\x8f\xe2\x82",
		       "é\\xC3x\\xC0\\x80\\xED\\xA0\\x80🮏\\xE2\\x82");
}

static void every_line_ending_becomes_one(void **state)
{
	(void)state;
	assert_decodes(&charset_ascii, "a\r\nb\rc\nd\r\r\ne\n\rf\r\rg\r\n\r\n",
		       "a\nb\nc\nd\ne\nf\n\ng\n\n");
}

/* What a character becomes may be an equivalent, but must then be sent the same way. */
static void check_round_trip(const struct charset *set, wchar_t ch)
{
	uint8_t bytes[ENCODE_MAX], again[ENCODE_MAX];
	wchar_t chars[DECODE_MAX], last = 0;
	struct codec codec;
	size_t len;

	encoder_init(&codec, set);
	len = codec_encode(&codec, ch, bytes);
	if (!len)
		return;
	decoder_init(&codec, set);
	for (size_t i = 0; i < len; i++)
		if (codec_decode(&codec, bytes[i], chars))
			last = chars[0];
	if (char_upper(last) == char_upper(ch) || codec.inverse)
		return;
	encoder_init(&codec, set);
	if (set == &charset_apl)
		codec.shift = 1;
	assert_int_equal(codec_encode(&codec, last, again), 1);
	assert_int_equal(again[0], bytes[len - 1]);
}

static void whatever_is_sent_comes_back(void **state)
{
	const struct charset *set = &charset_ascii;

	(void)state;
	do {
		assert_ptr_equal(charset_find(set->name), set);
		assert_non_null(strstr(CHARSET_NAMES, set->name));
		for (wchar_t ch = ' '; ch <= LAST_TRIED; ch++)
			if (!char_is_control(ch) && (ch <= L'\ud7ff' || ch >= L'\ue000'))
				check_round_trip(set, ch);
		set = charset_next(set);
	} while (set != &charset_ascii);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(teleprinter_codes_match_the_tape),
		cmocka_unit_test(shifts_suit_machines_with_and_without_unshift_on_space),
		cmocka_unit_test(petscii_has_its_case_swapped_and_its_copies),
		cmocka_unit_test(apl_is_typewriter_paired),
		cmocka_unit_test(broken_utf8_keeps_its_bytes),
		cmocka_unit_test(every_line_ending_becomes_one),
		cmocka_unit_test(whatever_is_sent_comes_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
