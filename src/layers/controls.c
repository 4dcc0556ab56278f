#include "layers/controls.h"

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

struct control control_at(uint16_t level)
{
	return (struct control){.dimmer = level,
				.last_lit = level ? level : FULL_LEVEL,
				.configured = level,
				.dimming = level,
				.previous = level};
}

int controls_init(struct controls *controls, const struct config *config)
{
	const size_t count = first_channel(config->device_count);

	*controls = (struct controls){
		.config = config,
		.channels = calloc(count + 1, sizeof(*controls->channels)),
		.colors = calloc(config->light_count + 1, sizeof(*controls->colors)),
	};
	if (!controls->channels || !controls->colors)
		return -ENOMEM;
	for (size_t i = 0; i < count; i++)
		controls->channels[i] = control_at(FULL_LEVEL);
	/* On a channel that lights share, the last section that gives a level wins. */
	for (size_t i = 0; i < config->light_count; i++) {
		const struct light *light = &config->lights[i];

		if (!section_entry(config->sections.of[SECTION_LIGHT].list[i], "brightness"))
			continue;
		for (size_t wire = 0; wire < light_width(light); wire++)
			controls->channels[light->channels[wire]] = control_at(light->brightness);
	}
	return 0;
}

void controls_free(struct controls *controls)
{
	free(controls->channels);
	free(controls->colors);
}

bool controls_reset(struct controls *controls, size_t channel)
{
	struct control *control = &controls->channels[channel];
	const bool differs = control->off || control->all_off ||
			     control->dimming != control->configured ||
			     control->dimmer != control->configured;

	*control = control_at(control->configured);
	return differs;
}

void controls_restore(struct controls *controls, size_t channel, const struct control *old)
{
	struct control *control = &controls->channels[channel];

	control->off = old->off;
	control->all_off = old->all_off;
	control->hidden_at = old->hidden_at;
	if (old->configured != control->configured)
		return;
	*control = *old;
	if (!old->ramp.duration)
		control->dimming = control->previous = old->dimmer;
	controls->is_stale |= old->ramp.duration != 0;
}

void controls_carry(struct controls *controls, const struct controls *old, const int *map)
{
	for (size_t i = 0; i < first_channel(old->config->device_count); i++) {
		const int device = map[device_of_channel(i)];

		if (device != NO_DEVICE)
			controls_restore(controls,
					 first_channel((size_t)device) + i % CHIPCTL_MAX_CHANNELS,
					 &old->channels[i]);
	}
	for (size_t i = 0; i < old->config->light_count; i++) {
		const int light = devices_find_light(controls->config, old->config->lights[i].name);

		if (light >= 0)
			memcpy(controls->colors[light], old->colors[i], sizeof(*old->colors));
	}
}

void controls_dim(struct controls *controls, size_t channel, uint16_t level, uint64_t fade,
		  uint64_t now)
{
	struct control *control = &controls->channels[channel];

	control->ramp = (struct ramp){ramp_at(&control->ramp, control->dimmer, now), now, fade};
	control->dimmer = level;
	if (level)
		control->last_lit = level;
	controls->is_stale = true;
}

uint16_t controls_brightness(const struct controls *controls, const struct light *light)
{
	uint16_t level = 0;

	for (size_t wire = 0; wire < light_width(light); wire++)
		if (controls->channels[light->channels[wire]].dimmer > level)
			level = controls->channels[light->channels[wire]].dimmer;
	return level;
}

bool controls_update(struct controls *controls, uint64_t now)
{
	if (!controls->is_stale)
		return false;
	controls->is_stale = false;
	for (size_t i = 0; i < first_channel(controls->config->device_count); i++) {
		struct control *control = &controls->channels[i];

		control->previous = control->dimming;
		control->dimming = ramp_at(&control->ramp, control->dimmer, now);
		controls->is_stale |= now < control->ramp.start + control->ramp.duration;
	}
	return true;
}
