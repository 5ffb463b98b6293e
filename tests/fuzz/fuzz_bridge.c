// SPDX-License-Identifier: GPL-2.0-only
/* Any ip232 stream or address is refused or ignored, or reads back as itself. */
#undef NDEBUG
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "lib/util.h"
#include "relay/ip232.h"
#include "relay/tcp.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_ip232(const uint8_t *data, size_t size)
{
	bool escaped = false;

	for (size_t i = 0; i < size; i++) {
		int item = ip232_decode(&escaped, data[i]);
		uint8_t again[IP232_MAX];
		size_t len;

		if (item == IP232_NOTHING) {
			assert(data[i] == 0xff || (data[i - 1] == 0xff && data[i] > 3));
			continue;
		}
		len = item & IP232_LINES ? ip232_put_lines(item & ~IP232_LINES, again) :
					   ip232_put_data(item, again);
		assert(!memcmp(again, data + i + 1 - len, len));
	}
}

static void check_address(const char *text)
{
	char printed[TCP_NAME_SIZE] = "";
	struct tcp_address first, again;

	if (tcp_parse_address(&first, text))
		return;
	assert(*first.host && first.port <= UINT16_MAX);
	assert(strchr(text, ':') || !strcmp(first.host, "127.0.0.1"));
	append(printed, sizeof(printed), "[%s]:%u", first.host, first.port);
	assert(!tcp_parse_address(&again, printed));
	assert(!strcmp(first.host, again.host) && first.port == again.port);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);

	check_ip232(data, size);
	check_address(text);
	free(text);
	return 0;
}
