/* The answers' JSON. Each function returns a new value, or NULL if memory is short. */
#pragma once

#include "layers/show.h"
#include "util/document.h"

/* Makes a string of any bytes. */
json_t *describe_text(const char *text);
/* Gives null for a text that is NULL or empty. */
json_t *describe_optional(const char *text);
/* Gives a share in percent, as a whole number where it is one. */
json_t *describe_percent(uint16_t share);

/* Says what runs an effect. `why_not` is NULL for a chip. */
json_t *describe_engine(bool moves, const char *why_not);
/* Gives a device's place and all its settings, by key. */
json_t *describe_settings(struct chipctl_device *handle);
json_t *describe_scenes(const struct config *config);
/* Lists the layers, from the top. */
json_t *describe_layers(const struct show *show, uint64_t now);
/* Gives what a layer was asked for as: its name, scene, target and priority. */
json_t *describe_request(const struct layer *layer);
/* Gives a device's name, and whether it is well if its chip has these flags. */
json_t *describe_health(const struct show *show, size_t device, unsigned flags);
/* Gives the colours of `levels` on every light, and on each device that is in none. */
json_t *describe_lights(const struct config *config, int selected, const uint16_t *levels);
/* Lists the `lights` of `status`. Without `with_values`, a colour that follows a value is null. */
json_t *describe_light_states(struct show *show, bool with_values, uint64_t now);
/* Gives all of `status`, and forgets the chips' flags that it reports. */
json_t *describe_status(struct show *show, int selected, uint64_t now);
/* Gives one update of `watch`: the lights, the layers and the frame rate. */
json_t *describe_showing(const struct show *show, int selected, uint64_t now);
