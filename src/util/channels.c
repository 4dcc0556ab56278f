#include "util/channels.h"

#include <stdio.h>
#include <string.h>

#include "util/number.h"
#include "util/text.h"

bool channels_parse_range(const char *text, uint32_t ends[2])
{
	const char *dots = strstr(text, "..");
	const size_t length = dots ? (size_t)(dots - text) : strcspn(text, "-");
	char first[256];
	char last[256];

	if (length >= sizeof(first) ||
	    !text_copy(last, sizeof(last), text[length] ? text + length + (dots ? 2 : 1) : text))
		return false;
	snprintf(first, sizeof(first), "%.*s", (int)length, text);
	return parse_decimal(text_trim(first), UINT32_MAX, &ends[0]) &&
	       parse_decimal(text_trim(last), UINT32_MAX, &ends[1]);
}

bool channels_parse(const char *text, unsigned count, uint64_t *channels)
{
	char copy[256];
	char *rest = copy;
	uint64_t set = 0;

	if (same_word(text, "all") || same_word(text, "on")) {
		set = all_channels(count);
		rest = NULL;
	} else if (same_word(text, "none") || same_word(text, "off")) {
		rest = NULL;
	} else if (!text_copy(copy, sizeof(copy), text)) {
		return false;
	}
	for (const char *range = NULL; (range = strsep(&rest, ",+"));) {
		uint32_t ends[2] = {0};

		if (!channels_parse_range(range, ends))
			return false;

		const uint32_t low = ends[ends[1] < ends[0]];
		const uint32_t high = ends[ends[1] >= ends[0]];

		if (low == 0 || high > count)
			return false;
		set |= all_channels(high) & ~all_channels(low - 1);
	}
	*channels = set;
	return true;
}

void channels_append(char *text, size_t size, uint64_t channels)
{
	if (!channels)
		text_append(text, size, "none");
	for (const char *gap = ""; channels; gap = ",") {
		const unsigned first = (unsigned)__builtin_ctzll(channels);
		const unsigned end = first + (unsigned)__builtin_ctzll(~(channels >> first));

		text_append(text, size, "%s%u", gap, first + 1);
		if (end > first + 1)
			text_append(text, size, "-%u", end);
		channels &= ~all_channels(end);
	}
}

uint64_t channels_to_groups(uint64_t channels, unsigned span)
{
	uint64_t groups = 0;

	for (unsigned i = 0; channels; i++, channels >>= span)
		if (channels & all_channels(span))
			groups |= channel_bit(i);
	return groups;
}

uint64_t groups_to_channels(uint64_t groups, unsigned span)
{
	uint64_t channels = 0;

	for (unsigned i = 0; groups; i++, groups >>= 1)
		if (groups & 1)
			channels |= all_channels(span) << (i * span);
	return channels;
}
