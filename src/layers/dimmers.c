#include "layers/dimmers.h"

#include <stdlib.h>
#include <string.h>

uint16_t ramp_at(const struct ramp *ramp, uint16_t level, uint64_t now)
{
	if (now >= ramp->start + ramp->duration)
		return level;

	const double done =
		now > ramp->start ? (double)(now - ramp->start) / (double)ramp->duration : 0;

	return (uint16_t)(ramp->from + (level - ramp->from) * done + 0.5);
}

int dimmers_init(struct dimmers *dimmers, const struct config *config)
{
	const size_t count = first_channel(config->device_count);

	*dimmers = (struct dimmers){
		.config = config,
		.list = calloc(config->light_count + 1, sizeof(*dimmers->list)),
		.channels = calloc(2 * count + 1, sizeof(*dimmers->channels)),
	};
	if (!dimmers->list || !dimmers->channels)
		return -ENOMEM;
	dimmers->previous = dimmers->channels + count;
	for (size_t i = 0; i < config->light_count; i++)
		dimmers_set(dimmers, i, config->lights[i].brightness, 0, 0);
	dimmers->is_stale = true;
	dimmers_update(dimmers, 0);
	return 0;
}

void dimmers_free(struct dimmers *dimmers)
{
	free(dimmers->list);
	free(dimmers->channels);
}

void dimmers_carry(struct dimmers *dimmers, const struct dimmers *old)
{
	for (size_t i = 0; old->config && i < old->config->light_count; i++) {
		const struct light *before = &old->config->lights[i];

		if (old->list[i].level == before->brightness && !old->list[i].ramp.duration)
			continue;

		const int light = devices_find_light(dimmers->config, before->name);

		if (light >= 0 && dimmers->config->lights[light].brightness == before->brightness)
			dimmers->list[light] = old->list[i];
	}
	dimmers->is_stale = true;
}

uint16_t dimmers_level(const struct dimmers *dimmers, size_t light)
{
	return dimmers->list[light].level;
}

void dimmers_set(struct dimmers *dimmers, size_t light, uint16_t level, uint64_t fade, uint64_t now)
{
	struct dimmer *dimmer = &dimmers->list[light];

	dimmer->ramp = (struct ramp){ramp_at(&dimmer->ramp, dimmer->level, now), now, fade};
	dimmer->level = level;
	dimmers->is_stale = true;
}

bool dimmers_update(struct dimmers *dimmers, uint64_t now)
{
	const struct config *config = dimmers->config;
	const size_t count = first_channel(config->device_count);

	if (!dimmers->is_stale)
		return false;
	memcpy(dimmers->previous, dimmers->channels, count * sizeof(*dimmers->channels));
	for (size_t i = 0; i < count; i++)
		dimmers->channels[i] = FULL_LEVEL;
	dimmers->is_stale = false;
	for (size_t i = 0; i < config->light_count; i++) {
		const struct dimmer *dimmer = &dimmers->list[i];
		const struct light *light = &config->lights[i];
		const uint16_t level = ramp_at(&dimmer->ramp, dimmer->level, now);

		dimmers->is_stale |= now < dimmer->ramp.start + dimmer->ramp.duration;
		for (size_t wire = 0; wire < light->pixel_count * light->order.width; wire++)
			if (level < dimmers->channels[light->channels[wire]])
				dimmers->channels[light->channels[wire]] = level;
	}
	return true;
}
