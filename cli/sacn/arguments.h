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

/* `address` is that of --listen, or NULL. Cuts the words up, and the targets point into them. */
int sacn_read_arguments(const char *address, char *const *words, size_t count,
			struct sacn_arguments *arguments, struct error *error);
