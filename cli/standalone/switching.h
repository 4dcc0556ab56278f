/* Switching lights without ledd. What is on, and what `off` has put out, is in the saved state. */
#pragma once

#include "protocol/request.h"

/* The requests `on` and `toggle`. */
int switching_on(const struct request *request);
int switching_toggle(const struct request *request);
/* Before a device's picture is saved: keeps what it switches off, and forgets what it replaces. */
void switching_remember(struct show *show, size_t device);
/* Returns the `lights` of `status`, or NULL if memory is short. */
json_t *switching_describe(const struct show *show);
