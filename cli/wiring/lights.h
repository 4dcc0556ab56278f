/* From the answers of a survey to [light] sections. */
#pragma once

#include "cli/wiring/survey.h"

/*
 * Returns a new list with the `name`, `channels` and `order` of each light, or NULL if memory is
 * short. `device` is "" for one without a name. Each odd pixel becomes lights of its own.
 */
json_t *lights_from_survey(const struct survey *survey, const char *device);
