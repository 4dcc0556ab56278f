#include "lib/device/picture.h"

#include <string.h>

#include "lib/device/duty.h"
#include "lib/device/levels.h"
#include "lib/device/patterns.h"

static int add_program(const struct chipctl_device *device, struct light_state *light,
		       const struct chipctl_engines *engines, struct error *error)
{
	const uint64_t busy = light_engine_channels(light);
	struct program *program = &light->program;
	struct wanted wanted;

	if (busy)
		return patterns_refuse(device->place.chip, "is busy with", busy, error);
	duty_want(device, light, &wanted);
	*program = (struct program){
		.channels = engines->programmed,
		.count = (uint16_t)engines->word_count,
		.bounded = true,
	};
	memcpy(program->words, engines->words, sizeof(program->words));
	memcpy(program->peak, wanted.duty, sizeof(program->peak));
	return 0;
}

/* A program's duty values are in its words, so one that is too bright by now has to end. */
static void end_too_bright_program(const struct chipctl_device *device, struct light_state *light)
{
	struct program *program = &light->program;
	struct wanted wanted;

	if (!program->channels || !program->bounded)
		return;
	duty_want(device, light, &wanted);
	for (unsigned i = 0; i < device->place.chip->channels; i++)
		if ((program->channels & channel_bit(i)) && wanted.duty[i] < program->peak[i])
			program->channels = 0;
}

int picture_apply(const struct chipctl_device *device, const struct chipctl_picture *picture,
		  struct light_state *light, struct error *error)
{
	const struct chipctl_engines *engines = &picture->engines;

	for (unsigned i = 0; i < device->place.chip->channels; i++)
		if (picture->channels & channel_bit(i))
			light->level[i] = light->asked[i] = picture->level[i];
	light->asleep = light->asleep && !picture->channels;
	light->dimming = picture->dimming;
	light_take_back(light, picture->channels);
	end_too_bright_program(device, light);
	for (size_t i = 0; i < ARRAY_SIZE(engines->cycles); i++) {
		struct pattern added = {.channels = engines->cycles[i].channels};

		memcpy(added.time_ms, engines->cycles[i].times_ms, sizeof(added.time_ms));
		if (added.channels && patterns_add(device->place.chip, light, &added, error) < 0)
			return -EINVAL;
	}
	return engines->programmed ? add_program(device, light, engines, error) : 0;
}

static int stage_picture(struct chipctl_device *device, const struct chipctl_picture *picture)
{
	int result = device_require_chip(device);

	if (result < 0)
		return result;
	result = levels_need(device);
	if (result < 0)
		return result;

	const uint64_t programmed = device->light.program.channels & ~picture->channels;

	if (picture_apply(device, picture, &device->light, &device->error) < 0)
		return -EINVAL;
	if (programmed & ~device->light.program.channels) {
		device_warn(device,
			    "%s: the scene on the chip had to be dimmed, so it has stopped at its "
			    "peak; play it again",
			    device->place.label);
	}
	return 0;
}

int chipctl_stage(struct chipctl_device *device, const struct chipctl_picture *picture,
		  bool restarts_engines)
{
	const struct light_state before = device->light;

	chipctl_revert(device);

	const int result = stage_picture(device, picture);

	if (result < 0) {
		device->light = before;
		return result;
	}
	device->light.restart |= restarts_engines;
	device->commit.named |= picture->channels;
	/* What was put out before a lasting light is no longer the last. */
	if (!device->commit.transient)
		put_out_forget(&device->store.saved.put_out, picture->channels);
	return 0;
}

uint32_t chipctl_picture_draw(const struct chipctl_device *device,
			      const struct chipctl_picture *picture)
{
	struct light_state light = device->store.saved.light;
	struct error unused;

	memcpy(light.level, picture->level, sizeof(light.level));
	picture_apply(device, picture, &light, &unused);
	return duty_draw(device, &light);
}

int chipctl_lit_levels(struct chipctl_device *device, uint16_t levels[CHIPCTL_MAX_CHANNELS])
{
	const int result = levels_need(device);

	for (unsigned i = 0; result == 0 && i < CHIPCTL_MAX_CHANNELS; i++)
		levels[i] = device->light.asleep ? 0 : device->light.level[i];
	return result;
}

struct chipctl_channels chipctl_saved_channels(const struct chipctl_device *device)
{
	const struct light_state *light = &device->light;
	const struct put_out *kept = &device->store.saved.put_out;
	struct chipctl_channels channels = {
		.lit = light->asleep ? 0 : light_lit_channels(light),
		.moving = light_engine_channels(light),
		.programmed = light->program.channels,
		.put_out_moving = put_out_patterned(kept) | kept->program.channels,
	};

	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		channels.put_out |= kept->channels[i].level ? channel_bit(i) : 0;
	return channels;
}

void chipctl_put_out(struct chipctl_device *device, uint64_t kept, uint64_t forgotten)
{
	put_out_keep(&device->store.saved.put_out, &device->store.saved.light, kept);
	put_out_forget(&device->store.saved.put_out, forgotten);
}

uint16_t chipctl_put_out_level(const struct chipctl_device *device, unsigned channel)
{
	return device->store.saved.put_out.channels[channel - 1].level;
}

/* Adds the kept pattern of channel `first`, on all of `channels` that had the same. */
static void bring_back_pattern(struct chipctl_device *device, unsigned first, uint64_t channels)
{
	const struct chip *chip = device->place.chip;
	const struct put_out *kept = &device->store.saved.put_out;
	struct light_state light = device->light;
	struct pattern added = {0};
	struct wanted wanted;
	struct error unused;

	memcpy(added.time_ms, kept->channels[first].time_ms, sizeof(added.time_ms));
	for (unsigned i = 0; i < chip->channels; i++)
		if (memcmp(kept->channels[i].time_ms, added.time_ms, sizeof(added.time_ms)) == 0)
			added.channels |= channels & channel_bit(i);
	if (light.program.channels || patterns_add(chip, &light, &added, &unused) < 0)
		return;
	duty_want(device, &light, &wanted);
	if (chip->driver->check_patterns(chip, &wanted, &unused) == 0)
		device->light = light;
}

static void bring_back_program(struct chipctl_device *device, uint64_t channels)
{
	const struct program *kept = &device->store.saved.put_out.program;
	struct light_state light = device->light;
	const uint64_t running = light.program.channels;
	/* Nothing can dim a program that was written by hand. */
	const bool is_too_bright =
		!kept->bounded &&
		(light.dimming.budget_scale < CHIPCTL_LEVEL_MAX ||
		 (device->store.saved.has_draw && light.dimming.brightness < CHIPCTL_LEVEL_MAX));

	if (!channels || is_too_bright || pattern_channels(light.patterns) ||
	    (running && !program_has_same_words(&light.program, kept)))
		return;
	light.program = *kept;
	light.program.channels = running | channels;
	end_too_bright_program(device, &light);
	if (light.program.channels)
		device->light = light;
}

void chipctl_bring_back(struct chipctl_device *device, uint64_t channels)
{
	const struct put_out *kept = &device->store.saved.put_out;
	const uint64_t patterned = channels & put_out_patterned(kept);
	const uint64_t programmed = channels & kept->program.channels;
	struct light_state *light = &device->light;
	char list[160] = "";

	for (unsigned i = 0; i < device->place.chip->channels; i++) {
		if (channels & channel_bit(i))
			light->asked[i] = kept->channels[i].asked;
		if (patterned & ~pattern_channels(light->patterns) & channel_bit(i))
			bring_back_pattern(device, i, patterned);
	}
	bring_back_program(device, programmed);

	const uint64_t steady = (patterned | programmed) & ~light_engine_channels(light);

	if (!steady)
		return;
	channels_append(list, sizeof(list), steady);
	device_warn(
		device,
		"%s: the engine is busy or the budget is short, so the light on %s has come back "
		"steady",
		device->place.label, list);
}
