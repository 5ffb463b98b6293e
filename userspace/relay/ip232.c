// SPDX-License-Identifier: GPL-2.0-only
#include "relay/ip232.h"

#define IP232_ESCAPE 0xff

size_t ip232_put_data(uint8_t byte, uint8_t out[IP232_MAX])
{
	out[0] = byte;
	out[1] = byte;
	return byte == IP232_ESCAPE ? 2 : 1;
}

size_t ip232_put_lines(int lines, uint8_t out[IP232_MAX])
{
	out[0] = IP232_ESCAPE;
	out[1] = lines;
	return 2;
}

int ip232_decode(bool *escaped, uint8_t byte)
{
	bool second = *escaped;

	*escaped = !second && byte == IP232_ESCAPE;
	if (*escaped)
		return IP232_NOTHING;
	if (!second || byte == IP232_ESCAPE)
		return byte;
	return byte <= (IP232_ON | IP232_RING) ? IP232_LINES | byte : IP232_NOTHING;
}
