#include "layers/mask.h"

bool target_next(const struct target *target, struct cursor *at)
{
	while (at->passed < 4 * target->count) {
		at->pixel = at->passed / 4;
		at->part = at->passed++ % 4;
		at->channel = target->pixels[at->pixel].channel[at->part];
		if (at->channel != NO_CHANNEL)
			return true;
	}
	return false;
}

bool mask_next(const struct mask *mask, size_t *channel)
{
	for (size_t device = device_of_channel(*channel); device < MAX_DEVICES; device++) {
		for (; mask->of[device] && *channel < first_channel(device + 1); ++*channel)
			if (mask_has(mask, *channel))
				return true;
		*channel = first_channel(device + 1);
	}
	return false;
}

void mask_add_target(struct mask *mask, const struct target *target)
{
	for (struct cursor at = {0}; target_next(target, &at);)
		mask_add(mask, at.channel);
}

struct mask mask_of_target(const struct target *target)
{
	struct mask mask = {0};

	mask_add_target(&mask, target);
	return mask;
}

struct mask mask_of_devices(const struct config *config, int selected)
{
	struct mask mask = {0};

	for (size_t i = 0; i < config->device_count; i++)
		if (device_is_selected(selected, i))
			mask.of[i] = all_channels(config->devices[i].channels);
	return mask;
}

bool mask_meets(const struct mask *a, const struct mask *b)
{
	for (size_t i = 0; i < MAX_DEVICES; i++)
		if (a->of[i] & b->of[i])
			return true;
	return false;
}

bool mask_has_any(const struct mask *mask, const struct target *target)
{
	for (struct cursor at = {0}; target_next(target, &at);)
		if (mask_has(mask, at.channel))
			return true;
	return false;
}

bool mask_has_all(const struct mask *mask, const struct target *target)
{
	for (struct cursor at = {0}; target_next(target, &at);)
		if (!mask_has(mask, at.channel))
			return false;
	return true;
}

size_t mask_count_of_light(const struct mask *mask, const struct light *light)
{
	size_t count = 0;

	for (size_t wire = 0; wire < light_width(light); wire++)
		count += mask_has(mask, light->channels[wire]);
	return count;
}
