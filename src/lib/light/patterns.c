#include "lib/light/patterns.h"

#include <assert.h>
#include <string.h>

#include "lib/device/duty.h"
#include "lib/light/levels.h"

/* The value of pattern-hold=on. */
#define HOLD_LIT 0x10U

/* Returns the channels, and all that can only join an engine together with them. */
static uint64_t with_neighbours(const struct chip *chip, uint64_t channels)
{
	return groups_to_channels(channels_to_groups(channels, chip->pattern_span),
				  chip->pattern_span);
}

void patterns_yield_to_levels(struct chipctl_device *device)
{
	struct light_state *light = &device->light;
	const uint64_t running = pattern_channels(light->patterns);

	if (!running)
		return;

	const uint64_t lost =
		running &
		with_neighbours(device->place.chip, chipctl_lit_channels(light->level) & ~running);
	char list[160] = "";

	if (!lost)
		return;
	light_take_back(device->place.chip, light, lost);
	channels_append(list, sizeof(list), lost);
	device_warn(device,
		    "the engine takes channels in threes, so the pattern on %s has stopped at "
		    "its peak",
		    list);
}

static uint64_t longest_ms(const struct chipctl_device *device, enum setting_id id,
			   uint64_t channels)
{
	const uint32_t *delays_us = device->tiers.merged.per_channel[id];
	uint32_t longest = 0;

	for_each_channel (i, channels, device->place.chip->channels)
		if (delays_us[i] != TIME_UNSET && delays_us[i] > longest)
			longest = delays_us[i];
	return longest / 1000;
}

static uint64_t longest_delay_ms(const struct chipctl_device *device, uint64_t channels)
{
	uint16_t longest = 0;

	for_each_channel (i, channels, device->place.chip->channels)
		if (device->light.delay_ms[i] > longest)
			longest = device->light.delay_ms[i];
	return longest + longest_ms(device, SETTING_PATTERN_DELAY, channels);
}

/* Returns the length of a cycle at the times that the chip has, or 0 for a free slot. */
static uint64_t cycle_length_ms(const struct chip *chip, struct pattern pattern)
{
	uint32_t *times = pattern.time_ms;

	if (!pattern.channels)
		return 0;
	chip->driver->fit_times(chip, 255, times);
	return (uint64_t)times[RISE] + times[ON] + times[FALL] + times[OFF];
}

/* The longest that a chip's time can be: its clock is taken to be within a tenth. */
static uint64_t at_slowest(uint64_t time_ms)
{
	return time_ms * MILLISECOND * 9 / 8;
}

uint64_t patterns_cycle_over_at(const struct chipctl_device *device, uint64_t time)
{
	uint64_t latest = time;

	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++) {
		const struct pattern *pattern = &device->light.patterns[slot];
		const uint64_t begun = device->commit.engine.started_at +
				       at_slowest(longest_delay_ms(device, pattern->channels));
		const uint64_t over =
			(begun > time ? begun : time) +
			at_slowest(cycle_length_ms(device->place.chip, *pattern) +
				   longest_ms(device, SETTING_PATTERN_REST, pattern->channels));

		latest = over > latest ? over : latest;
	}
	return latest;
}

bool patterns_hold_lit(const struct chipctl_device *device)
{
	return device->tiers.merged.value[SETTING_PATTERN_HOLD] == HOLD_LIT &&
	       !pattern_most_repeats(device->light.patterns);
}

void patterns_set_ends(struct chipctl_device *device)
{
	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++) {
		struct pattern *pattern = &device->light.patterns[slot];

		if (!pattern->channels || !pattern->repeat || pattern->ends_at)
			continue;

		const uint64_t length_ms =
			longest_delay_ms(device, pattern->channels) +
			cycle_length_ms(device->place.chip, *pattern) * pattern->repeat;

		pattern->ends_at = bus_now(&device->connection.bus) + length_ms * MILLISECOND;
	}
}

static bool can_share(const struct chip *chip, struct pattern a, struct pattern b)
{
	chip->driver->fit_times(chip, 255, a.time_ms);
	chip->driver->fit_times(chip, 255, b.time_ms);
	return !a.repeat && !b.repeat && memcmp(a.time_ms, b.time_ms, sizeof(a.time_ms)) == 0;
}

int patterns_refuse(const struct chip *chip, const char *reason, uint64_t channels,
		    struct error *error)
{
	char list[160] = "";

	channels_append(list, sizeof(list), channels);
	return refuse(error, "the %s's engine %s %s", chip->name, reason, list);
}

int patterns_add(const struct chip *chip, struct light_state *light, const struct pattern *added,
		 struct error *error)
{
	const uint64_t reach = with_neighbours(chip, added->channels);
	const uint64_t running = pattern_channels(light->patterns);
	const uint64_t steady =
		reach & chipctl_lit_channels(light->level) & ~running & ~added->channels;
	struct pattern *chosen = NULL;

	assert(added->channels);
	if (steady)
		return patterns_refuse(
			chip, "takes channels in threes, and would take the steady light of",
			steady, error);
	for (unsigned slot = 0; slot < chip->pattern_engines; slot++) {
		struct pattern *pattern = &light->patterns[slot];

		if (pattern->channels && can_share(chip, *pattern, *added))
			chosen = pattern;
		else if (pattern->channels & reach)
			return patterns_refuse(chip, "is busy with other times on",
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
	return patterns_refuse(chip, "is busy with other times on", running, error);
}

unsigned patterns_peak_duty(const struct wanted *wanted, uint64_t channels)
{
	unsigned peak = 1;

	for_each_channel (i, channels, CHIPCTL_MAX_CHANNELS)
		if (wanted->duty[i] > peak)
			peak = wanted->duty[i];
	return peak;
}

int chipctl_start_pattern(struct chipctl_device *device, uint64_t channels, uint32_t times_ms[4],
			  unsigned repeat)
{
	const struct chip *chip = device->place.chip;
	int result = device_require_channels(device, channels);

	if (result < 0)
		return result;
	result = levels_need_for(device, CHIPCTL_PATTERNS);
	if (result < 0)
		return result;
	if (!(times_ms[RISE] | times_ms[ON] | times_ms[FALL] | times_ms[OFF]))
		return refuse(&device->error, "a pattern needs a time above 0");

	struct light_state light = device->light;
	struct pattern added = {.channels = channels & chipctl_lit_channels(light.level),
				.repeat = repeat};
	struct wanted wanted;

	memcpy(added.time_ms, times_ms, sizeof(added.time_ms));
	light_take_back(device->place.chip, &light, channels);
	if (added.channels) {
		const int starts = patterns_add(chip, &light, &added, &device->error);

		if (starts < 0)
			return starts;
		duty_want(device, &light, &wanted);
		if (chip->driver->check_patterns(&wanted, &device->error) < 0)
			return -EINVAL;
		chip->driver->fit_times(chip, patterns_peak_duty(&wanted, added.channels),
					times_ms);
		light.restart |= starts;
	} else {
		device_warn(device,
			    "no pattern runs, since all its channels are at level 0; set their "
			    "levels first");
	}
	light.asleep = false;
	device->light = light;
	return 0;
}

/* Returns the pattern of `light` that has these times and takes any of the same channels. */
static const struct pattern *find_alike(const struct chip *chip, const struct light_state *light,
					const struct pattern *pattern)
{
	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++)
		if ((light->patterns[slot].channels & with_neighbours(chip, pattern->channels)) &&
		    can_share(chip, light->patterns[slot], *pattern))
			return &light->patterns[slot];
	return NULL;
}

bool patterns_are_running(struct chipctl_device *device)
{
	const struct chip *chip = device->place.chip;
	const struct saved_state *saved = &device->store.saved;
	struct light_state *light = &device->light;
	bool has_newcomers = false;
	uint64_t cycle_ms = 0;

	/* A pattern that is paused, or that stops by itself, is not running. */
	light->program.held = false;
	if (saved->light.asleep || saved->light.program.held ||
	    device->tiers.merged.value[SETTING_PATTERN_HOLD] ||
	    memcmp(light->delay_ms, saved->light.delay_ms, sizeof(light->delay_ms)) != 0)
		return false;
	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++) {
		const struct pattern *pattern = &light->patterns[slot];
		const struct pattern *running = find_alike(chip, &saved->light, pattern);

		if (!pattern->channels)
			continue;
		if (!running)
			return false;

		const uint64_t own_ms = cycle_length_ms(chip, *pattern) +
					longest_delay_ms(device, pattern->channels);

		has_newcomers |=
			(pattern->channels & ~with_neighbours(chip, running->channels)) != 0;
		cycle_ms = own_ms > cycle_ms ? own_ms : cycle_ms;
	}
	/* A chip that cannot be read may have lost power, so it is trusted for one cycle only. */
	if (!has_newcomers && saved->engine_started_at &&
	    bus_now(&device->connection.bus) - saved->engine_started_at < cycle_ms * MILLISECOND)
		device->commit.engine.trust = TRUST_ALL;
	else if (device->commit.engine.trust == TRUST_ALL)
		device->commit.engine.trust = TRUST_NONE;
	return true;
}
