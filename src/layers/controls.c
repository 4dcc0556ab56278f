#include "layers/controls.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "layers/mask.h"
#include "util/clock.h"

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

bool control_is_like(const struct control *a, const struct control *b)
{
	return a->off == b->off && a->all_off == b->all_off && a->hidden_at == b->hidden_at &&
	       a->dimmer == b->dimmer && a->last_lit == b->last_lit &&
	       a->configured == b->configured;
}

int controls_prepare(struct controls *controls)
{
	const size_t count = first_channel(controls->config->device_count);

	if (controls->channels)
		return 0;
	controls->channels = calloc(count + 1, sizeof(*controls->channels));
	for (size_t i = 0; controls->channels && i < count; i++)
		controls->channels[i] = control_at(FULL_LEVEL);
	return controls->channels ? 0 : -ENOMEM;
}

int controls_init(struct controls *controls, const struct config *config)
{
	*controls = (struct controls){
		.config = config,
		.colors = calloc(config->light_count + 1, sizeof(*controls->colors)),
	};
	/* On a channel that lights share, the last section that gives a level wins. */
	for (size_t i = 0; i < config->light_count; i++) {
		const struct light *light = &config->lights[i];

		if (!section_entry(config->sections.of[SECTION_LIGHT].list[i], "brightness"))
			continue;
		if (controls_prepare(controls) < 0)
			return -ENOMEM;
		for (size_t wire = 0; wire < light_width(light); wire++)
			controls->channels[light->channels[wire]] = control_at(light->brightness);
	}
	return controls->colors ? 0 : -ENOMEM;
}

void controls_free(struct controls *controls)
{
	free(controls->channels);
	free(controls->colors);
}

const struct control *controls_at(const struct controls *controls, size_t channel)
{
	static const struct control unset = {
		.dimmer = FULL_LEVEL, .configured = FULL_LEVEL, .dimming = FULL_LEVEL};

	return controls->channels ? &controls->channels[channel] : &unset;
}

uint16_t controls_brightness(const struct controls *controls, const struct light *light)
{
	uint16_t level = 0;

	for (size_t wire = 0; wire < light_width(light); wire++)
		level = MAX(level, controls_at(controls, light->channels[wire])->dimmer);
	return level;
}

struct control controls_of_light(const struct controls *controls, const struct light *light)
{
	struct control whole = *controls_at(controls, light->channels[0]);

	for (size_t wire = 0; wire < light_width(light); wire++) {
		const struct control *control = controls_at(controls, light->channels[wire]);

		whole.off = earlier(whole.off, control->off);
		whole.all_off = earlier(whole.all_off, control->all_off);
		if (control->dimmer != whole.dimmer || control->configured != whole.configured)
			whole.dimmer = whole.configured;
	}
	return whole;
}

void controls_restore(struct controls *controls, size_t channel, const struct control *old)
{
	assert(controls->channels);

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

void controls_restore_light(struct controls *controls, const struct light *light,
			    const struct control *whole)
{
	for (size_t wire = 0; wire < light_width(light); wire++) {
		struct control *control = &controls->channels[light->channels[wire]];

		control->off = MAX(control->off, whole->off);
		control->all_off = MAX(control->all_off, whole->all_off);
		if (whole->dimmer == whole->configured || whole->dimmer == control->dimmer ||
		    whole->configured != control->configured)
			continue;
		control->dimmer = control->dimming = control->previous = whole->dimmer;
		control->last_lit = whole->last_lit;
	}
}

void controls_carry(struct controls *controls, const struct controls *old, const int *map)
{
	const struct config *config = controls->config;

	for (size_t i = 0; old->channels && i < first_channel(old->config->device_count); i++) {
		const int device = map[device_of_channel(i)];

		if (device != NO_DEVICE)
			controls_restore(controls,
					 first_channel((size_t)device) + pin_of_channel(i),
					 &old->channels[i]);
	}
	for (size_t i = 0; i < old->config->light_count; i++) {
		const int light = devices_find_light(config, old->config->lights[i].name);

		if (light >= 0)
			memcpy(controls->colors[light], old->colors[i], sizeof(*old->colors));
		if (light < 0 || !old->channels)
			continue;

		const struct control whole = controls_of_light(old, &old->config->lights[i]);

		controls_restore_light(controls, &config->lights[light], &whole);
	}
}

void controls_dim(struct controls *controls, size_t channel, uint16_t level, uint64_t fade,
		  uint64_t now)
{
	assert(controls->channels);

	struct control *control = &controls->channels[channel];

	control->ramp = (struct ramp){ramp_at(&control->ramp, control->dimmer, now), now, fade};
	control->dimmer = level;
	if (level)
		control->last_lit = level;
	controls->is_stale = true;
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
