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

/* "all", "none", or a list such as "1,4,7-9", of channels up to `count`. */
bool channels_parse(const char *text, unsigned count, uint64_t *channels);
/* Appends such a list, or "none". */
void channels_append(char *text, size_t size, uint64_t channels);
/* A bit for each `span` channels that has any of these, and the other way. */
uint64_t channels_to_groups(uint64_t channels, unsigned span);
uint64_t groups_to_channels(uint64_t groups, unsigned span);
