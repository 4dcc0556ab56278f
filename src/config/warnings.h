/*
 * Lines that load, but may well be meant otherwise. Each function adds to the sections' warnings.
 */
#pragma once

#include "config/config.h"
#include "scene/params.h"

/* `params` has the section's scene keys and whatever they are added to, settled for `pixels`. */
void warn_of_scene(const struct section *section, const struct scene_params *params, size_t pixels);
/* Warns of each device whose `white-balance` falls on other colours in each pixel. */
void warn_of_white_balance(struct config *config);
/* For `check`: warns of doubtful resistors and currents, and of buses too slow for `fps`. */
void warn_of_board(struct config *config);
