// SPDX-License-Identifier: GPL-2.0-only
/* Register names, addresses and meanings, against the values in the manuals. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <cmocka.h>

#include "lib/util.h"
#include "port/decode.h"
#include "port/regmap.h"

/* The first register of each dump is the one that is decoded. */
static const struct {
	struct chip_dump dump;
	const char *words;
} meanings[] = {
	{ { "6551", "superpet", "control=0x3a\ncommand=0x6b" },
	  "7 data bits,receiver on the transmit clock,1 stop bit,2400 baud," },
	{ { "6551", "swiftlink", "control=0x1a" },
	  "8 data bits,receiver on the transmit clock,1 stop bit,4800 baud," },
	{ { "6551", "6551", "control=0xe0\ncommand=0x0b" },
	  "5 data bits,receiver on its own clock,1.5 stop bits,external clock," },
	{ { "6551", "6551", "control=0x93\ncommand=0x2b" },
	  "8 data bits,receiver on the transmit clock,1 stop bit,109.924 baud," },
	{ { "6551", "6551", "command=0x6b" },
	  "even parity,RTS on,transmit interrupt off,receive interrupt off,DTR on," },
	{ { "6551", "6551", "command=0x00" },
	  "no parity,RTS off,transmitter off,receive interrupt on,DTR off,chip disabled," },
	{ { "6551", "6551", "status=0x50" }, "transmit register empty,DSR off,DCD on," },
	{ { "6551", "swiftlink", "status=0x50" }, "transmit register empty,DSR on,DCD off," },
	{ { "6551", "turbo232", "speed=0x05" }, "in use,115200 baud," },
	{ { "dart", "cpc", "wr4=0x47" }, "clock x16,1 stop bit,even parity," },
	{ { "dart", "cpc", "wr5=0xaa" }, "DTR on,7 data bits,transmitter on,RTS on," },
	{ { "dart", "cpc", "wr3=0xe1" }, "8 data bits,auto enables,receiver on," },
	{ { "dart", "cpc", "rr0=0x2c" }, "CTS on,RI off,DCD on,transmit buffer empty," },
	{ { "dart", "cpc", "rr1=0x31" }, "overrun,parity error,all sent," },
	{ { "dart", "cpc", "counter0=0x0007\nwr4=0x44" }, "divides by 7,17857.1 baud," },
	{ { "dart", "dart", "counter1=0x0000" }, "not loaded, or divides by 65536," },
	{ { "6850", "ccs7710", "control=0x11" },
	  "receive interrupt off,RTS on,transmit interrupt off,8N2,clock /16," },
	{ { "6850", "6850", "status=0x08" }, "CTS off,DCD on,transmit register not ready," },
	{ { "9902", "ti99", "control=0xa2" }, "1 stop bit,even parity,clock /3,7 data bits," },
	{ { "9902", "ti99", "control=0x00" }, "1.5 stop bits,no parity,clock /3,5 data bits," },
	{ { "9902", "ti99", "rx_rate=0x4d0" }, "divides by 3328,300.481 baud," },
	{ { "9902", "ti99", "tx_rate=0x400" }, "clock stopped," },
	{ { "9902", "ti99", "interval=0xff" }, "timer every 16320 us," },
	{ { "9902", "9902", "input=0x14e08041" },
	  "CTS on,DSR off,RTS on,shift register empty,transmit buffer empty,receive buffer loaded,RX at mark,data 0x41," },
	{ { "6850", "6850", "future=0x01" }, "" },
};

static void test_meanings(void **state)
{
	struct phrases phrases;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(meanings); i++) {
		const char *registers = meanings[i].dump.registers;
		char name[16] = "", words[512] = "";

		memcpy(name, registers, strcspn(registers, "="));
		decode_register(&meanings[i].dump, name, &phrases);
		for (unsigned int n = 0; n < phrases.count; n++)
			append(words, sizeof(words), "%s,", phrases.text[n]);
		assert_string_equal(words, meanings[i].words);
	}
}

static void test_every_bit_set_fits(void **state)
{
	const struct chip_dump dump = { "9902", "ti99", "input=0xffffffff" };
	struct phrases phrases;

	(void)state;
	decode_register(&dump, "input", &phrases);
	assert_in_range(phrases.count, 20, MAX_PHRASES);
}

static void test_sio_status_word(void **state)
{
	const struct chip_dump dump = { "dart", "cpc", "rr0=0xff\nrr1=0xff" };

	(void)state;
	assert_int_equal(amstrad_sio_status(&dump), 0x71bd);
}

static void test_names_and_addresses(void **state)
{
	static const struct {
		const char *chip, *board, *text;
		int offset;	/* -1 if it is refused */
	} cases[] = {
		{ "6551", "6551", "Control", 3 }, { "6551", "6551", "3", 3 },
		{ "6551", "6551", "4", -1 }, { "6551", "6551", "speed", -1 },
		{ "6551", "6551", "$EFF3", -1 }, { "6551", "superpet", "$EFF3", 3 },
		{ "6551", "superpet", "EFF2", 2 }, { "6551", "superpet", "$EFF4", -1 },
		{ "6551", "swiftlink", "56835", 3 }, { "6551", "swiftlink", "$D7FE", 2 },
		{ "6551", "turbo232", "$DE07", 7 }, { "6551", "turbo232", "speed", 7 },
		{ "6551", "turbo232", "$DE20", -1 }, { "dart", "cpc", "&FADD", 1 },
		{ "dart", "cpc", "&FBDF", 7 }, { "dart", "cpc", "b-control", 3 },
		{ "dart", "cpc", "rr0", -1 }, { "6850", "ccs7710", "C0A1", 1 },
		{ "6850", "ccs7710", "$C0AE", 0 }, { "6850", "6850", "status", -1 },
		{ "9902", "ti99", ">137E", 31 }, { "9902", "ti99", ">15A0", 16 },
		{ "9902", "ti99", ">1341", -1 }, { "9902", "9902", "RTSON", 16 },
		{ "9902", "9902", "32", -1 }, { "8250", "pc", "0", -1 },
		{ "9902", "ti99", "1342", 1 }, { "9902", "ti99", "4930", 1 },
		{ "9902", "ti99", "1341", -1 }, { "9902", "9902", "016", -1 },
	};
	char why[REGMAP_ERROR_SIZE];
	struct access access;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		bool found = regmap_find(cases[i].chip, cases[i].board, cases[i].text, POKE,
					 &access, why);

		if ((found ? (int)access.data.offset : -1) != cases[i].offset || found == !!why[0])
			fail_msg("%s on %s: %s", cases[i].text, cases[i].board, why);
	}
}

static void test_indirect_registers_are_selected_first(void **state)
{
	char why[REGMAP_ERROR_SIZE];
	struct access a;

	(void)state;
	assert_true(regmap_find("dart", "cpc", "wr4", POKE, &a, why));
	assert_true(a.select.offset == 1 && a.select.value == 4 && a.data.offset == 1);

	/* Bits 11 to 14 are LXDR, LRDR, LDIR and LDCTRL. */
	assert_true(regmap_find("9902", "ti99", "rx_rate", POKE, &a, why));
	assert_true(a.select.offset == 11 && a.select.count == 4 && a.select.value == 2);
	assert_int_equal(a.data.count, 11);
	assert_true(regmap_find("9902", "ti99", "rate", POKE, &a, why));
	assert_true(a.select.value == 3 && a.data.count == 12 && a.width == 11);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_meanings),
		cmocka_unit_test(test_every_bit_set_fits),
		cmocka_unit_test(test_sio_status_word),
		cmocka_unit_test(test_names_and_addresses),
		cmocka_unit_test(test_indirect_registers_are_selected_first),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
