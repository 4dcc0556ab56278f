/* Whether a chip's engine can run an animation beside the rest of a picture. Uses no bus. */
#include <math.h>
#include <string.h>

#include "lib/device/duty.h"
#include "lib/light/patterns.h"
#include "lib/light/picture.h"
#include "util/hash.h"

/* How far a channel's light may be from what the host would give it. */
#define OWN_TOLERANCE 0.1
#define TOLERANCE_BESIDE_BRIGHTEST 0.01

static int check_shape_settings(const struct chipctl_device *device, struct error *why)
{
	static const enum setting_id shaping[] = {
		SETTING_PATTERN_MIN,   SETTING_PATTERN_MAX,  SETTING_PATTERN_START,
		SETTING_PATTERN_DELAY, SETTING_PATTERN_REST, SETTING_PATTERN_HOLD,
	};
	const struct setting *setting = NULL;

	for (unsigned i = 0; (setting = setting_at(device->place.chip, i)); i++)
		for (size_t j = 0; j < ARRAY_SIZE(shaping); j++)
			if (setting->id == shaping[j] &&
			    !settings_agree(&device->tiers.merged, &device->tiers.defaults,
					    setting->id))
				return refuse(why, "the setting %s would change it", setting->key);
	return 0;
}

static int check_times(const struct chip *chip, const uint32_t *asked, const uint32_t *granted,
		       struct error *why)
{
	static const char *const names[PHASES] = {"rise", "on", "fall", "off"};

	for (unsigned phase = 0; phase < PHASES; phase++)
		if (!chipctl_time_is_near(asked[phase], granted[phase]))
			return refuse(why, "the %s's nearest to %s=%ums is %ums", chip->name,
				      names[phase], (unsigned)asked[phase],
				      (unsigned)granted[phase]);
	return 0;
}

static int add_delays(const struct chip *chip, const struct chipctl_animation *animation,
		      struct chipctl_engines *engines, struct chipctl_grant *grant,
		      struct error *why)
{
	if (!chip->driver->fit_delay)
		return refuse(why, "the %s's engine has no stagger", chip->name);
	for (unsigned i = 0; i < chip->channels; i++) {
		const uint32_t asked = animation->delay_ms[i];
		const uint16_t granted = chip->driver->fit_delay(asked);

		grant->signature = hash_add(grant->signature, granted);
		if (!(animation->channels & channel_bit(i)))
			continue;
		engines->delay_ms[i] = granted;
		if (animation->tolerant)
			continue;
		if (!chipctl_time_is_near(asked, granted))
			return refuse(why, "the %s's nearest to a delay of %ums is %ums",
				      chip->name, (unsigned)asked, granted);
		/* The channel is dark while it waits, where the host would have it lit. */
		if (!animation->from_dark && asked > animation->times_ms[OFF])
			return refuse(why, "the %s takes this stagger only from its start",
				      chip->name);
	}
	return 0;
}

static int add_cycle(const struct chipctl_device *device, const struct chipctl_animation *animation,
		     const struct wanted *steady, struct chipctl_engines *engines,
		     struct chipctl_grant *grant, struct error *why)
{
	const struct chip *chip = device->place.chip;
	uint64_t running = 0;
	uint32_t times[PHASES];
	unsigned slot = 0;

	for (size_t i = 0; i < ARRAY_SIZE(engines->cycles); i++)
		running |= engines->cycles[i].channels;
	memcpy(times, animation->times_ms, sizeof(times));
	chip->driver->fit_times(chip, patterns_peak_duty(steady, grant->channels), times);
	if (!animation->tolerant && (check_times(chip, animation->times_ms, times, why) < 0 ||
				     check_shape_settings(device, why) < 0))
		return -EINVAL;
	while (slot < chip->pattern_engines && engines->cycles[slot].channels &&
	       !(animation->in_step &&
		 memcmp(engines->cycles[slot].times_ms, times, sizeof(times)) == 0))
		slot++;
	if (slot == chip->pattern_engines)
		return patterns_refuse(chip, "is busy with", running, why);
	engines->cycles[slot].channels |= grant->channels;
	/* A program's steps depend on its peak, so its driver fits the times anew at each level. */
	memcpy(engines->cycles[slot].times_ms, chip->driver->compile ? animation->times_ms : times,
	       sizeof(times));
	engines->cycles[slot].repeat = animation->repeat;
	memcpy(grant->times_ms, times, sizeof(times));
	grant->cycle_ms = times[RISE] + times[ON] + times[FALL] + times[OFF];
	grant->signature = hash_bytes(HASH_START, times, sizeof(times));
	grant->takes_latecomers = chip->pattern_engines == 1;
	return chipctl_longest_delay(animation, UINT64_MAX)
		       ? add_delays(chip, animation, engines, grant, why)
		       : 0;
}

/* Returns 0 only if all of the channels are dark. */
static uint16_t least_lit_duty(const struct wanted *wanted, uint64_t channels, uint64_t dark,
			       uint16_t duty)
{
	if (channels && !(channels & ~dark))
		return 0;
	for_each_channel (i, channels & ~dark, CHIPCTL_MAX_CHANNELS)
		if (wanted->duty[i] < duty)
			duty = wanted->duty[i];
	return duty;
}

static int add_program(const struct chipctl_device *device,
		       const struct chipctl_animation *animation, const struct wanted *steady,
		       struct chipctl_picture *picture, struct chipctl_grant *grant,
		       struct error *why)
{
	struct chipctl_engines *engines = &picture->engines;
	uint16_t duty[CHIPCTL_MAX_KEYFRAMES];
	const uint64_t dark = grant->channels & ~chipctl_lit_channels(steady->duty);
	struct program program;

	if (engines->programmed)
		return patterns_refuse(device->place.chip, "is busy with", engines->programmed,
				       why);
	for (size_t i = 0; i < animation->keyframe_count && i < CHIPCTL_MAX_KEYFRAMES; i++) {
		const struct chipctl_keyframe *keyframe = &animation->keyframes[i];
		const uint16_t own = duty_of_level(steady, picture->dimming, keyframe->level);

		/* The peaks were rounded by pixel, to keep the hue, and the budget counts those. */
		duty[i] = least_lit_duty(steady, keyframe->channels & grant->channels, dark, own);
		/* A part that is weak beside the pixel's other peaks may have a step to itself. */
		if (own && (keyframe->channels & dark) && !animation->is_envelope &&
		    !animation->tolerant)
			return refuse(why, "its colours are too dim for the %s's engine",
				      device->place.chip->name);
	}
	if (device->place.chip->driver->compile(steady, animation, duty, dark, &program, why) < 0)
		return -EINVAL;
	engines->programmed = grant->channels;
	engines->word_count = program.count;
	memcpy(engines->words, program.words, sizeof(engines->words));
	grant->cycle_ms = animation->cycle_ms;
	grant->signature = hash_bytes(HASH_START, program.words, sizeof(program.words));
	return 0;
}

/* An engine may have fewer bits than the host has, and impose them on the whole chip. */
static int check_light(const struct chip *chip, const struct wanted *steady,
		       const struct wanted *moving, uint64_t channels, struct error *why)
{
	double brightest = 0;

	for_each_channel (i, channels, chip->channels)
		brightest = fmax(brightest, driver_light(steady, i));
	for (unsigned i = 0; i < chip->channels; i++) {
		const double light = driver_light(steady, i);
		const double slack =
			channels & channel_bit(i) ? brightest * TOLERANCE_BESIDE_BRIGHTEST : 0;

		if (fabs(driver_light(moving, i) - light) > fmax(light * OWN_TOLERANCE, slack))
			return refuse(why, "channel %u is too dim for the %s while its engine runs",
				      i + 1, chip->name);
	}
	return 0;
}

int chipctl_fit(const struct chipctl_device *device, struct chipctl_picture *picture,
		const struct chipctl_animation *animation, struct chipctl_grant *grant,
		struct error *why)
{
	const struct chip *chip = device->place.chip;
	struct chipctl_picture fitted = *picture;
	struct chipctl_grant granted = {.cycle_ms = animation->cycle_ms};
	struct light_state before = device->store.saved.light;
	struct light_state after = before;
	struct wanted steady;
	struct wanted moving;

	if (!chip->pattern_engines)
		return refuse(why, "the %s has no engine", chip->name);
	if (!chip->driver->compile && !animation->is_envelope)
		return refuse(why, "the %s's engine can only breathe and blink", chip->name);
	granted.channels = animation->channels & chipctl_lit_channels(picture->level);
	if (!granted.channels) {
		*grant = granted;
		return 0;
	}
	if (picture_apply(device, picture, &before, why) < 0)
		return -EINVAL;
	duty_want(device, &before, &steady);

	/* A later command can add channels to a pattern, but not to a program. */
	const bool compiles =
		chip->driver->compile &&
		!(picture->leaving.is_last && animation->is_envelope && animation->tolerant &&
		  !chipctl_longest_delay(animation, UINT64_MAX));
	const int added =
		compiles ? add_program(device, animation, &steady, &fitted, &granted, why)
			 : add_cycle(device, animation, &steady, &fitted.engines, &granted, why);

	if (added < 0 || picture_apply(device, &fitted, &after, why) < 0)
		return -EINVAL;
	duty_want(device, &after, &moving);
	if (!compiles && chip->driver->check_patterns(&moving, why) < 0)
		return -EINVAL;
	/* Only dimming=fine values the finer steps above the engine. */
	if (device->tiers.merged.value[SETTING_DIMMING] == DIMMING_AUTO)
		steady.refined = moving.refined = 0;
	if (!animation->tolerant && check_light(chip, &steady, &moving, granted.channels, why) < 0)
		return -EINVAL;
	*picture = fitted;
	*grant = granted;
	return 0;
}
