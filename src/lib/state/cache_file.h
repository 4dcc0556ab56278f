/*
 * What a chip's registers held when a program last closed it in good order. The file is removed
 * before the chip is next written, so a program that fails or is killed leaves none. Losing it
 * costs only time: the next commit then reads the whole chip.
 */
#pragma once

#include "lib/state/store.h"

/* The file has just these bytes, which have no padding. */
struct kept_cache {
	uint32_t checksum;  /* of all that follows */
	uint32_t signature; /* of the part, the settings and the dimming that made it */
	uint32_t witness;   /* a register that a power cut would have changed; or NO_WITNESS */
	struct shadow cache;
};

#define NO_WITNESS 0xffffU

/* Returns false if there is no file, or a damaged one. */
bool cache_file_read(const struct store *store, struct kept_cache *kept);
void cache_file_write(struct store *store, struct kept_cache *kept);
/* Takes a system call only the first time. */
void cache_file_remove(struct store *store);
