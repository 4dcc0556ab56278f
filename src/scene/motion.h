/* An effect's picture over time, with what its keys add to that: a stagger, and a moving value. */
#pragma once

#include "scene/params.h"

/* Returns the value of pixel `index` of `count`, which has `width` channels. */
struct pixel_value motion_pixel(const struct scene_params *params, size_t index, size_t count,
				unsigned width, uint64_t time);
/* Returns when `count` pixels next change: `time` while they move, NEVER if they stay. */
uint64_t motion_next_change(const struct scene_params *params, size_t count, uint64_t time);
/* Returns how much later than the first the last of `count` pixels runs. */
uint64_t motion_lag(const struct scene_params *params, size_t count);
/* Has the scene approach its value, by `rise` or `fall`, from where `old` was at `old_time`. */
void motion_approach(struct scene_params *params, const struct scene_params *old,
		     uint64_t old_time);
