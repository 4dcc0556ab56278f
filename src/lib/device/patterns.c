/* Patterns that the chip runs by itself: who gets an engine, and when it is given back. */
#include <string.h>

#include "lib/device/device.h"
#include "util/channels.h"
#include "util/clock.h"

static uint64_t lit_channels(const struct chipctl_device *device, const struct light_state *light)
{
	uint64_t lit = 0;

	for (unsigned i = 0; i < device->chip->channels; i++)
		lit |= light->level[i] ? channel_bit(i) : 0;
	return lit;
}

/* These, and all that can only join an engine together with them. */
static uint64_t with_neighbours(const struct chip *chip, uint64_t channels)
{
	return groups_to_channels(channels_to_groups(channels, chip->pattern_span),
				  chip->pattern_span);
}

void light_take_back(struct light_state *light, uint64_t channels)
{
	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++)
		light->patterns[slot].channels &= ~channels;
	light->program.channels &= ~channels;
}

void device_end_counted_patterns(struct chipctl_device *device)
{
	struct light_state *light = &device->light;
	const uint64_t *value = device->settings.value;
	const uint64_t last_share =
		value[value[SETTING_PATTERN_END] ? SETTING_PATTERN_MAX : SETTING_PATTERN_MIN];

	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++) {
		struct pattern *pattern = &light->patterns[slot];

		if (!pattern->channels || !pattern->ends_at ||
		    device_now(device) < pattern->ends_at)
			continue;

		/* They keep the light at which the engine has left them. */
		const uint32_t left =
			device_level_of_light(device, (double)last_share / WHOLE_SHARE);

		for (unsigned i = 0; i < device->chip->channels; i++) {
			if (!(pattern->channels & channel_bit(i)))
				continue;
			light->level[i] = (uint16_t)(light->level[i] * left / CHIPCTL_LEVEL_MAX);
			light->asked[i] = (uint16_t)(light->asked[i] * left / CHIPCTL_LEVEL_MAX);
		}
		*pattern = (struct pattern){0};
	}
}

void device_yield_to_levels(struct chipctl_device *device)
{
	struct light_state *light = &device->light;
	const uint64_t running = pattern_channels(light->patterns);

	if (!running)
		return;

	const uint64_t lost =
		running & with_neighbours(device->chip, lit_channels(device, light) & ~running);
	char list[160] = "";

	if (!lost)
		return;
	light_take_back(light, lost);
	channels_append(list, sizeof(list), lost);
	error_set(&device->warning,
		  "%s: the engine takes channels in threes, so the pattern on %s has stopped at "
		  "its peak",
		  device->label, list);
	device->has_warning = true;
}

static uint64_t longest_delay_ms(const struct chipctl_device *device, uint64_t channels)
{
	const uint32_t *delays_us = device->settings.per_channel[SETTING_PATTERN_DELAY];
	uint32_t longest = 0;

	for (unsigned i = 0; i < device->chip->channels; i++)
		if ((channels & channel_bit(i)) && delays_us[i] != TIME_UNSET &&
		    delays_us[i] > longest)
			longest = delays_us[i];
	return longest / 1000;
}

void device_time_patterns(struct chipctl_device *device)
{
	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++) {
		struct pattern *pattern = &device->light.patterns[slot];
		uint32_t times[PHASES];

		if (!pattern->channels || !pattern->repeat || pattern->ends_at)
			continue;
		memcpy(times, pattern->time_ms, sizeof(times));
		device->chip->driver->fit_times(device->chip, 255, times);

		const uint64_t cycle = (uint64_t)times[RISE] + times[ON] + times[FALL] + times[OFF];

		pattern->ends_at =
			device_now(device) +
			(longest_delay_ms(device, pattern->channels) + cycle * pattern->repeat) *
				MILLISECOND;
	}
}

static bool can_share(const struct chip *chip, struct pattern a, struct pattern b)
{
	chip->driver->fit_times(chip, 255, a.time_ms);
	chip->driver->fit_times(chip, 255, b.time_ms);
	return !a.repeat && !b.repeat && memcmp(a.time_ms, b.time_ms, sizeof(a.time_ms)) == 0;
}

int device_refuse_busy(const struct chipctl_device *device, const char *reason, uint64_t channels,
		       struct error *error)
{
	char list[160] = "";

	channels_append(list, sizeof(list), channels);
	return refuse(error, "the %s's engine %s %s", device->chip->name, reason, list);
}

int device_place_pattern(const struct chipctl_device *device, struct light_state *light,
			 const struct pattern *added, struct error *error)
{
	const struct chip *chip = device->chip;
	const uint64_t reach = with_neighbours(chip, added->channels);
	const uint64_t running = pattern_channels(light->patterns);
	const uint64_t steady = reach & lit_channels(device, light) & ~running & ~added->channels;
	struct pattern *chosen = NULL;

	if (steady)
		return device_refuse_busy(
			device, "takes channels in threes, and would take the steady light of",
			steady, error);
	for (unsigned slot = 0; slot < chip->pattern_engines; slot++) {
		struct pattern *pattern = &light->patterns[slot];

		if (pattern->channels && can_share(chip, *pattern, *added))
			chosen = pattern;
		else if (pattern->channels & reach)
			return device_refuse_busy(device, "is busy with other times on",
						  pattern->channels, error);
	}
	if (chosen) {
		chosen->channels |= added->channels;
		return 0;
	}
	for (unsigned slot = 0; slot < chip->pattern_engines; slot++) {
		if (!light->patterns[slot].channels) {
			light->patterns[slot] = *added;
			return 1;
		}
	}
	return device_refuse_busy(device, "is busy with other times on", running, error);
}

static unsigned peak_duty(const struct wanted *wanted, uint64_t channels)
{
	unsigned peak = 1;

	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		if ((channels & channel_bit(i)) && wanted->duty[i] > peak)
			peak = wanted->duty[i];
	return peak;
}

int chipctl_start_pattern(struct chipctl_device *device, uint64_t channels, uint32_t times_ms[4],
			  unsigned repeat)
{
	int result = device_require_channels(device, channels);

	if (result == 0)
		result = device_need_levels(device);
	if (result < 0)
		return result;
	if (!(times_ms[RISE] | times_ms[ON] | times_ms[FALL] | times_ms[OFF]))
		return refuse(&device->error, "a pattern needs a time above 0");

	struct light_state light = device->light;
	struct pattern added = {.channels = channels & lit_channels(device, &light),
				.repeat = repeat};
	struct wanted wanted;

	memcpy(added.time_ms, times_ms, sizeof(added.time_ms));
	light_take_back(&light, channels);

	const int starts =
		added.channels ? device_place_pattern(device, &light, &added, &device->error) : 0;

	if (starts < 0)
		return starts;
	device_want(device, &light, &wanted);
	if (added.channels &&
	    device->chip->driver->check_patterns(device->chip, &wanted, &device->error) < 0)
		return -EINVAL;
	if (added.channels)
		device->chip->driver->fit_times(device->chip, peak_duty(&wanted, added.channels),
						times_ms);
	light.restart |= starts;
	light.asleep = false;
	device->light = light;
	return 0;
}

static bool can_ramp(const struct chip *chip)
{
	return chip->ramps;
}

int chipctl_fade(struct chipctl_device *device, uint32_t time_ms)
{
	int result = device_require_chip(device);

	if (result == 0)
		result = device_require_function(device, can_ramp, "fade by itself");
	if (result == 0)
		result = device_need_levels(device);
	if (result == 0)
		device->light.fade_ms = time_ms;
	return result;
}
