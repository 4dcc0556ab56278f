/* What ledctl keeps of its lights, and how that follows other programs' use of the chip. */
#include <stdlib.h>
#include <string.h>

#include "lib/light/levels.h"

static struct chipctl_content content_on_chip(const struct light_state *light, unsigned channel)
{
	const uint16_t level = light->level[channel];
	struct chipctl_content content = {.asked = level, .color = level, .level = level};

	if (light->program.channels & channel_bit(channel)) {
		content.motion = CHIPCTL_VARYING;
		content.programmed = true;
	}
	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++) {
		const struct pattern *pattern = &light->patterns[slot];

		if (!(pattern->channels & channel_bit(channel)))
			continue;
		content.motion = pattern->repeat ? CHIPCTL_COUNTED : CHIPCTL_PULSING;
		memcpy(content.times_ms, pattern->time_ms, sizeof(content.times_ms));
	}
	return content;
}

/* A lit channel moves as the chip has it, which may have had to stop its pattern. */
static void follow_chip(struct chipctl_content *content, const struct chipctl_content *on_chip)
{
	if (content->programmed && on_chip->motion != CHIPCTL_STEADY)
		return;
	if (content->motion != CHIPCTL_STEADY && on_chip->motion == CHIPCTL_STEADY)
		content->scene = 0;
	content->motion = on_chip->motion;
	content->programmed = on_chip->programmed;
	memcpy(content->times_ms, on_chip->times_ms, sizeof(content->times_ms));
}

int chipctl_get_lights(struct chipctl_device *device, struct chipctl_lights *lights)
{
	const int result = device->light.known || chipctl_is_open(device) ? levels_need(device) : 0;
	const struct light_state *saved = &device->store.saved.light;
	const struct light_state *light =
		device->commit.transient && saved->known ? saved : &device->light;

	*lights = saved_lights(&device->store.saved)->lights;
	/* The kept words must not be taken for those of a program that has another source. */
	if (light->program.channels & ~light->described)
		memset(lights->scenes, 0, sizeof(lights->scenes));
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++) {
		struct chipctl_channel *channel = &lights->channels[i];
		const struct chipctl_content on_chip = content_on_chip(light, i);

		if (!(light->described & channel_bit(i))) {
			channel->content = on_chip;
			channel->off = channel->all_off = CHIPCTL_ON;
			channel->is_dimmed = true;
		} else if (light->level[i]) {
			follow_chip(&channel->content, &on_chip);
		}
	}
	return result;
}

void chipctl_set_lights(struct chipctl_device *device, const struct chipctl_lights *lights,
			uint64_t channels)
{
	struct saved_state *saved = &device->store.saved;
	uint64_t hidden = 0;

	if (!saved->kept)
		saved->kept = calloc(1, sizeof(*saved->kept));
	if (!saved->kept) {
		device_warn(device, "out of memory, so its switches and dimmers are not saved");
		return;
	}
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		hidden |= lights->channels[i].content.programmed ? channel_bit(i) : 0;
	hidden &= ~device->light.program.channels;
	/* A program that was written by hand has no other copy once its pins are switched off. */
	if (hidden & saved->light.program.channels)
		saved->kept->last_program = saved->light.program;
	else if (!hidden)
		saved->kept->last_program = (struct program){0};
	saved->kept->lights = *lights;
	device->light.described |= channels;
	device->store.changed = true;
}

int chipctl_is_dark(struct chipctl_device *device)
{
	const struct chip *chip = device->place.chip;
	uint16_t value = 0;

	/* A command that was killed has woken the chip for the channels that it borrowed. */
	if (device->light.asleep && !saved_lights(&device->store.saved)->lights.borrowed)
		return 1;
	if (!chipctl_is_open(device) || !chip->readable)
		return 0;

	const int result = connection_read(&device->connection, chip->enable_register, &value, 1);

	return result < 0 ? result : !(value & 1);
}
