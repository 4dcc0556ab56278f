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

/* Returns 1 if ledd has a light or device of this name, 0 if not, or fails with the app's error. */
typedef int sacn_target_check(struct app *app, const char *name);

/*
 * Reads the app's words and --listen. Cuts the words up, and the targets point into them. A word
 * that starts with a key's name is a mapping if `is_target` says so. Bad words give -EINVAL.
 */
int sacn_arguments_read(struct app *app, sacn_target_check *is_target,
			struct sacn_arguments *arguments);
