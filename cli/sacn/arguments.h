/* The words of `ledctl sacn`. */
#pragma once

#include <netinet/in.h>

#include "cli/sacn/packet.h"
#include "util/error.h"

#define SACN_MAX_MAPPINGS 256

/* TARGET=UNIVERSE[:SLOT] */
struct sacn_mapping {
	const char *target;
	uint16_t universe;
	uint16_t first_slot; /* from 1 */
};

struct sacn_arguments {
	struct sockaddr_in listen;
	struct sacn_mapping mappings[SACN_MAX_MAPPINGS];
	size_t mapping_count;
};

/*
 * Reads the mappings in `words`, and the `address` of --listen unless that is NULL. Cuts the words
 * up, and the targets point into them. Fails with -EINVAL.
 */
int sacn_arguments_read(const char *address, char *const *words, size_t count,
			struct sacn_arguments *arguments, struct error *error);
