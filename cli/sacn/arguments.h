/* The words of `ledctl sacn`. */
#pragma once

#include <netinet/in.h>

#include "cli/common/app.h"
#include "cli/sacn/packet.h"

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
	uint32_t priority; /* of the layer */
	uint64_t timeout;  /* for which a picture outlasts its source */
	bool ignores_sync;
};

/*
 * Reads the app's words and --listen. Cuts the words up, and the targets point into them. Bad words
 * give -EINVAL.
 */
int sacn_arguments_read(struct app *app, struct sacn_arguments *arguments);
