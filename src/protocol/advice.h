/*
 * What `check` and `verbose` add to an answer: `warnings` of keys that do nothing, and `notes` of
 * why a change will not be seen. For other requests, advice_on_*() do nothing.
 */
#pragma once

#include "protocol/request.h"

/* Adds a message to one of those two lists, whatever the request. */
void advice_add(struct answer *answer, const char *list, const char *format, ...) PRINTF_LIKE(3);
/* Looks at a layer that the request is about to start. */
void advice_on_layer(struct request *request, const struct layer *layer);
/* Notes it if there is no such layer or scene for `stop` to end. */
void advice_on_stop(struct request *request, const char *name);
/* Adds the warnings of the files that have been loaded to the answer of a verbose reload. */
void advice_on_files(const struct config *config, struct answer *answer);
