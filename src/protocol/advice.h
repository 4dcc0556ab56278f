/*
 * What `check` and `verbose` add to an answer: `warnings` of keys that do nothing, and `notes` of
 * why a change will not be seen. For other requests, each function does nothing.
 */
#pragma once

#include "protocol/request.h"

/* Looks at a layer that the request is about to start. */
void advice_on_layer(struct request *request, const struct layer *layer);
/* Notes it if there is no such layer or scene for `stop` to end. */
void advice_on_stop(struct request *request, const char *name);
/* Adds the warnings of the files that have been loaded to the answer of a verbose reload. */
void advice_on_files(const struct config *config, struct answer *answer);
