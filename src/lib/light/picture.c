#include "lib/light/picture.h"

#include <math.h>
#include <string.h>

#include "lib/device/duty.h"
#include "lib/light/levels.h"
#include "lib/light/patterns.h"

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
	for_each_channel (i, program->channels, device->place.chip->channels)
		if (wanted.duty[i] < program->peak[i])
			program->channels = 0;
}

/* Leaves the channels steady if the engine is busy, or the program would be too bright. */
static void resume_program(const struct chipctl_device *device, struct light_state *light,
			   uint64_t channels)
{
	const struct program *last = light->program.channels
					     ? &light->program
					     : &saved_lights(&device->store.saved)->last_program;
	const uint64_t running = light->program.channels;
	/* Nothing can dim a program that was written by hand. */
	const bool is_too_bright =
		!last->bounded &&
		(light->dimming.budget_scale < CHIPCTL_LEVEL_MAX ||
		 (device->store.saved.has_draw && light->dimming.brightness < CHIPCTL_LEVEL_MAX));

	if (!channels || !last->count || is_too_bright || pattern_channels(light->patterns))
		return;
	light->program = *last;
	light->program.channels = running | channels;
	if (!last->bounded)
		light_set(light, channels, CHIPCTL_LEVEL_MAX);
	end_too_bright_program(device, light);
}

int picture_apply(const struct chipctl_device *device, const struct chipctl_picture *picture,
		  struct light_state *light, struct error *error)
{
	const struct chip *chip = device->place.chip;
	const struct chipctl_engines *engines = &picture->engines;

	for_each_channel (i, picture->channels, chip->channels)
		light->level[i] = picture->level[i];
	light->described &= ~picture->channels;
	light->asleep = light->asleep && !picture->channels;
	light->dimming = picture->dimming;
	light_take_back(chip, light,
			picture->channels & ~(picture->leaving.resumed & light->program.channels));
	resume_program(device, light, picture->leaving.resumed);
	end_too_bright_program(device, light);
	for (unsigned i = 0; chip->driver->fit_delay && i < chip->channels; i++)
		if (engines->delay_ms[i])
			light->delay_ms[i] = engines->delay_ms[i];
	for (size_t i = 0; i < ARRAY_SIZE(engines->cycles); i++) {
		struct pattern added = {.channels = engines->cycles[i].channels,
					.repeat = (uint32_t)engines->cycles[i].repeat};

		memcpy(added.time_ms, engines->cycles[i].times_ms, sizeof(added.time_ms));
		if (added.channels && patterns_add(chip, light, &added, error) < 0)
			return -EINVAL;
	}
	return engines->programmed ? add_program(device, light, engines, error) : 0;
}

static int stage_picture(struct chipctl_device *device, const struct chipctl_picture *picture)
{
	const int result = levels_need_to_commit(device);

	if (result < 0)
		return result;

	const uint64_t programmed = device->light.program.channels & ~picture->channels;

	if (picture_apply(device, picture, &device->light, &device->error) < 0)
		return -EINVAL;
	if (programmed & ~device->light.program.channels)
		device_warn(device,
			    "the scene on the chip had to be dimmed, so it has stopped at its "
			    "peak; play it again");
	if (picture->leaving.resumed & ~device->light.program.channels)
		device_warn(device,
			    "the engine is busy or the budget is short, so the light has come "
			    "back steady");
	return picture->leaving.fade_ms && picture->channels
		       ? chipctl_fade(device, picture->leaving.fade_ms)
		       : 0;
}

int chipctl_stage(struct chipctl_device *device, const struct chipctl_picture *picture,
		  bool restarts_engines)
{
	const struct chip *chip = device->place.chip;
	struct light_state before;

	light_copy(chip, &before, &device->light);
	if (device->store.saved.light.known)
		light_copy(chip, &device->light, &device->store.saved.light);

	const int result = stage_picture(device, picture);

	if (result < 0) {
		light_copy(chip, &device->light, &before);
		return result;
	}
	device->light.restart |= restarts_engines;
	device->commit.is_passing = picture->is_passing;
	device->commit.named |= picture->channels;

	/* A picture that names no channel, as from `on` to a lit light, asks again for all. */
	const uint64_t asked = picture->channels ? picture->channels : UINT64_MAX;

	/* The later pictures of a fade must not start a pattern beside it again and again. */
	if (picture->leaving.is_last && (asked & pattern_channels(device->light.patterns)) &&
	    (!device->commit.signature || !light_has_same_patterns(&before, &device->light)))
		device->light.restart = !patterns_are_running(device);
	return 0;
}

uint32_t chipctl_picture_draw(const struct chipctl_device *device,
			      const struct chipctl_picture *picture)
{
	struct light_state light = device->store.saved.light;
	struct wanted wanted;

	picture_apply(device, picture, &light, NO_MESSAGE);
	duty_want(device, &light, &wanted);
	if (picture->is_passing && driver_can_share_fade(&wanted))
		return (uint32_t)ceil(duty_draw(&wanted) * SHARED_FADE_LAG);
	return duty_draw(&wanted);
}
