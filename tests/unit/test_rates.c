// SPDX-License-Identifier: GPL-2.0-only
/* Each board's rate table, and what it does about a rate that it lacks. */
#include <math.h>

#include "support/bench.h"

struct rate {
	double nominal;
	u32 value;		/* of the board's rate register */
	double actual;
};

static const char *const programmable[] = { "6551", "dart", "6850", "9902" };

/* The tables give two decimals, and the line keeps a bit time in whole nanoseconds. */
static void check_actual(double tx_rate, double rx_rate)
{
	double frame_ns = 10 * NSEC_PER_SEC / tx_rate;
	s64 first;

	check_near(near->chip->tx_format.rate, lround(tx_rate * 1000), 5);
	check_near(near->chip->rx_format.rate, lround(rx_rate * 1000), 5);

	probe_format(tx_rate, "8N1");
	host_write(near, "UV", 2);
	check(probe_next(), 'U');
	first = probe_last_start();
	check(probe_next(), 'V');
	check_near(probe_last_start() - first, frame_ns, 6 + frame_ns * 0.005 / tx_rate);

	probe_format(rx_rate, "8N1");
	probe_send('W');
	check(host_read(near), 'W');
}

static void open_at(const char *board, double rate)
{
	about("%s at %g", board, rate);
	probe_start(board, rate, "8N1");
	host_open(near, rate, "8N1");
}

static void check_read_back(double tx_rate, double rx_rate)
{
	check(near->host.settings.tx_rate, lround(tx_rate * 1000));
	check(near->host.settings.rx_rate, lround(rx_rate * 1000));
}

static void check_rate(const char *board, const char *name, const struct rate *rate)
{
	open_at(board, rate->nominal);
	check_read_back(rate->nominal, rate->nominal);
	if (name)
		check(shown(name), rate->value);
	check_actual(rate->actual, rate->actual);
}

TEST(the_6551_table_at_1_8432_mhz)
{
	static const struct rate table[] = {
		{ 115200, 0x10, 115200 }, { 50, 0x11, 50 }, { 75, 0x12, 75 }, { 110, 0x13, 109.92 },
		{ 134.5, 0x14, 134.58 }, { 150, 0x15, 150 }, { 300, 0x16, 300 }, { 600, 0x17, 600 },
		{ 1200, 0x18, 1200 }, { 1800, 0x19, 1800 }, { 2400, 0x1a, 2400 },
		{ 3600, 0x1b, 3600 }, { 4800, 0x1c, 4800 }, { 7200, 0x1d, 7200 },
		{ 9600, 0x1e, 9600 }, { 19200, 0x1f, 19200 },
	};

	for_each_row(rate, table) {
		check_rate("superpet", "control", rate);
		check_rate("6551", "control", rate);
	}
}

TEST(the_6551_table_at_3_6864_mhz)
{
	static const struct rate table[] = {
		{ 230400, 0x10, 230400 }, { 100, 0x11, 100 }, { 150, 0x12, 150 },
		{ 220, 0x13, 219.85 }, { 269, 0x14, 269.16 }, { 300, 0x15, 300 },
		{ 600, 0x16, 600 }, { 1200, 0x17, 1200 }, { 2400, 0x18, 2400 },
		{ 3600, 0x19, 3600 }, { 4800, 0x1a, 4800 }, { 7200, 0x1b, 7200 },
		{ 9600, 0x1c, 9600 }, { 14400, 0x1d, 14400 }, { 19200, 0x1e, 19200 },
		{ 38400, 0x1f, 38400 },
	};

	for_each_row(rate, table) {
		check_rate("swiftlink", "control", rate);
		check_rate("turbo232", "control", rate);
	}
}

TEST(the_turbo232_speeds)
{
	static const struct rate table[] = {
		{ 230400, 0x04, 230400 }, { 115200, 0x05, 115200 }, { 57600, 0x06, 57600 },
	};

	for_each_row(rate, table)
		check_rate("turbo232", "speed", rate);
}

TEST(the_cpc_table)
{
	static const struct rate table[] = {
		{ 50, 2500, 50 }, { 75, 1667, 74.99 }, { 110, 1136, 110.04 },
		{ 134.5, 929, 134.55 }, { 150, 833, 150.06 }, { 200, 625, 200 },
		{ 300, 416, 300.48 }, { 600, 208, 600.96 }, { 1200, 104, 1201.92 },
		{ 1800, 69, 1811.59 }, { 2000, 63, 1984.13 }, { 2400, 52, 2403.85 },
		{ 3600, 35, 3571.43 }, { 4800, 26, 4807.69 }, { 7200, 17, 7352.94 },
		{ 9600, 13, 9615.38 }, { 19200, 7, 17857.14 },
	};

	for_each_row(rate, table) {
		check_rate("cpc", "counter0", rate);
		check(shown("counter1"), rate->value);
	}
}

TEST(the_ccs7710_switch_table)
{
	static const double exact[] = {
		50, 75, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19200
	};

	for_each_row(rate, exact)
		check_rate("ccs7710", NULL, &(struct rate){ *rate, 0, *rate });
	check_rate("ccs7710", NULL, &(struct rate){ 110, 0, 109.09 });
	check_rate("ccs7710", NULL, &(struct rate){ 134.5, 0, 133.33 });
}

TEST(the_ccs7710_switches_stay_where_the_tty_left_them)
{
	open_at("ccs7710", 300);
	acia_channel_close(near);
	poke(0, 0x03);
	poke(0, 0x16);
	check(near->chip->tx_format.rate, 75000);
}

TEST(the_ti99_table)
{
	static const struct rate table[] = {
		{ 75, 0x741, 75.03 }, { 110, 0x638, 110.04 }, { 150, 0x5a1, 149.88 },
		{ 300, 0x4d0, 300.48 }, { 600, 0x341, 600.24 }, { 1200, 0x1a1, 1199.04 },
		{ 2400, 0x0d0, 2403.85 }, { 4800, 0x068, 4807.69 }, { 9600, 0x034, 9615.38 },
		{ 19200, 0x01a, 19230.77 }, { 38400, 0x00d, 38461.54 },
	};

	for_each_row(rate, table) {
		check_rate("ti99", "tx_rate", rate);
		check(shown("rx_rate"), rate->value);
	}
}

TEST(a_rate_that_the_board_lacks_reads_back_as_the_nearest)
{
	static const struct {
		const char *board;
		double asked, given;
	} table[] = {
		{ "superpet", 38400, 19200 }, { "superpet", 45.45, 50 },
		{ "superpet", 230400, 115200 }, { "swiftlink", 75, 100 },
		{ "swiftlink", 57600, 38400 }, { "turbo232", 460800, 230400 },
		{ "cpc", 38400, 41667 }, { "cpc", 115200, 62500 }, { "cpc", 14400, 13889 },
		{ "ccs7710", 38400, 19200 }, { "ccs7710", 2000, 1800 }, { "ccs7710", 25, 50 },
		{ "ti99", 50, 61 }, { "ti99", 57600, 55556 }, { "ti99", 460800, 250000 },
		{ "6551", 10, 25 }, { "dart", 460801, 460800 }, { "6850", 1, 25 },
		{ "9902", 460801, 460800 },
	};

	for_each_row(row, table) {
		open_at(row->board, row->asked);
		check_read_back(row->given, row->given);
	}
}

TEST(asking_for_what_was_read_back_changes_nothing)
{
	for_each_board(board) {
		for (int i = 0; i < 200; i++) {
			u32 given, actual;

			open_at(board->name, 1 + random_below(BIT(5 + random_below(15))));
			given = near->host.settings.tx_rate;
			actual = near->chip->tx_format.rate;
			host_set(near, given / 1000.0, given / 1000.0, "8N1");
			check(near->host.settings.tx_rate, given);
			check(near->chip->tx_format.rate, actual);
			check(near->chip->rx_format.rate, actual);
		}
	}
}

TEST(the_four_chip_boards_give_any_rate)
{
	static const double rates[] = { 25, 45.45, 56.88, 2000, 31250, 76800, 250000, 460800 };

	for_each_row(board, programmable)
		for_each_row(rate, rates)
			check_rate(*board, NULL, &(struct rate){ *rate, 0, *rate });
}

TEST(the_6551_board_takes_an_odd_rate_from_its_external_clock)
{
	check_rate("6551", "control", &(struct rate){ 31250, 0x10, 31250 });

	/* With a rate from the table, code 0 is the crystal's again. */
	host_set(near, 9600, 9600, "8N1");
	acia_channel_close(near);
	poke(3, 0x10);
	check(near->chip->tx_format.rate, 115200000);
}

TEST(split_rates_work_where_the_board_has_two_clocks)
{
	static const struct {
		const char *board;
		double tx, rx;
	} table[] = {
		{ "6551", 75, 1200 }, { "dart", 75, 1200 }, { "6850", 75, 1200 },
		{ "9902", 75, 1200 }, { "cpc", 74.99, 1201.92 }, { "ti99", 75.03, 1199.04 },
	};

	for_each_row(row, table) {
		open_at(row->board, 9600);
		host_set(near, 75, 1200, "8N1");
		check_read_back(75, 1200);
		check_actual(row->tx, row->rx);
	}
}

TEST(elsewhere_the_receiver_follows_the_transmitter)
{
	static const char *const boards[] = { "superpet", "swiftlink", "turbo232", "ccs7710" };

	for_each_row(board, boards) {
		open_at(*board, 9600);
		host_set(near, 300, 1200, "8N1");
		check_read_back(300, 300);
		check_actual(300, 300);
	}
}

TEST(no_board_goes_past_the_limit_of_its_wire)
{
	for_each_board(board) {
		open_at(board->name, 9600);
		near->chip->max_rate = 230400000;
		host_set(near, 460800, 460800, "8N1");
		check_that(near->chip->tx_format.rate >= 19200000);
		check_that(near->chip->tx_format.rate <= 230400000);
	}
}
