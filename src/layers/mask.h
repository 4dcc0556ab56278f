/* Sets of channels, which are numbered across all devices as first_channel() does. */
#pragma once

#include "config/target.h"
#include "util/channels.h"

struct mask {
	uint64_t of[MAX_DEVICES]; /* each device's channels */
};

/* A place in a walk over a target's channels. It starts as zeros. */
struct cursor {
	size_t pixel;
	unsigned part;
	uint16_t channel;
	size_t passed;
};

static inline unsigned pin_of_channel(size_t channel)
{
	return (unsigned)(channel % CHIPCTL_MAX_CHANNELS);
}

static inline bool mask_has(const struct mask *mask, size_t channel)
{
	return mask->of[device_of_channel(channel)] & channel_bit(pin_of_channel(channel));
}

static inline void mask_add(struct mask *mask, size_t channel)
{
	mask->of[device_of_channel(channel)] |= channel_bit(pin_of_channel(channel));
}

/* Moves to the target's next channel. Returns false past the last. */
bool target_next(const struct target *target, struct cursor *at);
/* Moves to the mask's first channel that is not before `*channel`. Returns false if it has none. */
bool mask_next(const struct mask *mask, size_t *channel);

void mask_add_target(struct mask *mask, const struct target *target);
struct mask mask_of_target(const struct target *target);
/* Returns all channels of the device, or with NO_DEVICE of every device. */
struct mask mask_of_devices(const struct config *config, int selected);
bool mask_meets(const struct mask *a, const struct mask *b);
bool mask_has_any(const struct mask *mask, const struct target *target);
bool mask_has_all(const struct mask *mask, const struct target *target);
/* Returns how many of the light's channels are in the mask. */
size_t mask_count_of_light(const struct mask *mask, const struct light *light);
