/* Sets of one chip's channels: bit 0 is channel 1. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline uint64_t channel_bit(unsigned index)
{
	return UINT64_C(1) << index;
}

static inline uint64_t all_channels(unsigned count)
{
	return channel_bit(count) - 1;
}

/* Returns the set's first index that is not below `from`, or 64. */
static inline unsigned next_channel(uint64_t channels, unsigned from)
{
	return from < 64 && channels >> from ? from + (unsigned)__builtin_ctzll(channels >> from)
					     : 64;
}

static inline bool is_channel(unsigned index, unsigned count)
{
	return index < count && index < 64;
}

/* Loops over the set's indexes below `count`, as the new variable `i`. */
#define for_each_channel(i, channels, count)                                                       \
	for (unsigned(i) = next_channel(channels, 0); is_channel(i, count);                        \
	     (i) = next_channel(channels, (i) + 1))

/* Reads "7", "1-9" or "1..9" into its first and last number, or returns false. */
bool channels_parse_range(const char *text, uint32_t ends[2]);
/* Reads "all", "none", or a list such as "1,4,7-9" of channels up to `count`; else false. */
bool channels_parse(const char *text, unsigned count, uint64_t *channels);
/* Appends a set to `text` as a list such as "1,4,7-9", or as "none". */
void channels_append(char *text, size_t size, uint64_t channels);
/* Returns a bit for each group of `span` channels that has any of `channels`. */
uint64_t channels_to_groups(uint64_t channels, unsigned span);
/* Returns all channels of the `groups`, each of which has `span` channels. */
uint64_t groups_to_channels(uint64_t groups, unsigned span);
