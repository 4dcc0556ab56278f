/* The likely slips in a request that is valid. */
#pragma once

#include "protocol/request.h"

/* Notes in the answer those of the words from which the layer was built. */
void request_slips_of_layer(const struct request *request, const struct layer *layer);
/* Notes one in a percentage. */
void request_slips_of_percent(const struct request *request, const char *key, const char *text);
/* Returns the answer's slips as a JSON array. */
json_t *request_slips_describe(const struct answer *answer);
