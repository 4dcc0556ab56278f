/* The show as JSON. Each gives NULL if memory is short. */
#pragma once

#include <jansson.h>

#include "layers/show.h"

/* Any bytes, made fit for a JSON string. */
json_t *describe_text(const char *text);
/* A whole number where it is one. */
json_t *describe_percent(uint16_t share);

json_t *describe_pixels(struct show *show, int selected, const struct target *target, uint64_t now);
/* What runs an effect. `why_not` is NULL for a chip. */
json_t *describe_engine(bool moves, const char *why_not);
/* Its place and all its settings, by key. */
json_t *describe_settings(struct chipctl_device *handle);
json_t *describe_scenes(const struct config *config);
/* Forgets the flags that it reports. */
json_t *describe_status(struct show *show, int selected, uint64_t now);
/* `levels` on every light, and on what is in none. */
json_t *describe_showing(const struct show *show, int selected, const uint16_t *levels,
			 uint64_t now);
