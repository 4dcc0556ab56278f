#include "lib/light/levels.h"

#include "lib/device/duty.h"

/* With no levels saved, the light that the chip shows is taken as asked for. */
static int adopt_light(struct chipctl_device *device)
{
	const struct chip *chip = device->place.chip;
	struct found_light found = {.awake = true};
	struct wanted wanted;
	int result = device_require_chip(device);

	if (result < 0)
		return result;
	result = chip->driver->adopt ? device_read_back(device) : 0;
	if (result < 0)
		return result;
	/* The levels may be less than the chip shows, and can be saved before it is written. */
	device->store.saved.draw = chipctl_saved_draw(device);
	device->store.saved.has_draw = true;
	device->light = LIGHT_DARK;
	duty_want(device, &device->light, &wanted);
	if (chip->driver->adopt)
		chip->driver->adopt(&wanted, &device->connection.cache, &found);
	device->light.asleep = !found.awake;
	device->commit.takeover = (struct takeover){true, found.in_pattern};
	for (unsigned i = 0; i < chip->channels; i++)
		device->light.level[i] =
			duty_to_level_within(&device->tiers.merged, found.share[i]);
	return 0;
}

void levels_finish_takeover(struct chipctl_device *device)
{
	const uint64_t ended = device->commit.takeover.in_pattern;
	char list[160] = "";

	device->commit.takeover = (struct takeover){0};
	if (!ended)
		return;
	channels_append(list, sizeof(list), ended);
	device_warn(device, "the pattern that other software ran on %s has ended", list);
}

/* A pattern with a count gives its channels up once its time is over. */
static void end_counted_patterns(struct chipctl_device *device)
{
	struct light_state *light = &device->light;
	const uint64_t *value = device->tiers.merged.value;
	const uint64_t last_share =
		value[value[SETTING_PATTERN_END] ? SETTING_PATTERN_MAX : SETTING_PATTERN_MIN];

	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++) {
		struct pattern *pattern = &light->patterns[slot];

		if (!pattern->channels || !pattern->ends_at ||
		    bus_now(&device->connection.bus) < pattern->ends_at)
			continue;

		/* The channels keep the light at which the engine has left them. */
		const uint32_t left =
			duty_to_level(&device->tiers.merged, (double)last_share / WHOLE_SHARE);

		for_each_channel (i, pattern->channels, device->place.chip->channels)
			light_set(light, channel_bit(i),
				  (uint16_t)(light->level[i] * left / CHIPCTL_LEVEL_MAX));
		*pattern = (struct pattern){0};
	}
}

int levels_need(struct chipctl_device *device)
{
	if (!device->light.known)
		return adopt_light(device);
	end_counted_patterns(device);
	return 0;
}

int levels_need_for(struct chipctl_device *device, enum chipctl_ability ability)
{
	const int result = device_require_chip(device);

	if (result < 0)
		return result;
	if (chipctl_require(device, ability) < 0)
		return -EINVAL;
	return levels_need(device);
}

int levels_need_to_commit(struct chipctl_device *device)
{
	const int result = device_require_chip(device);

	if (result < 0)
		return result;
	if (chipctl_validate(device, NULL) < 0)
		return device_label_error(device, -EINVAL);
	return levels_need(device);
}

static int need_channel(struct chipctl_device *device, unsigned channel)
{
	if (!device->place.chip)
		return device_require_open(device);
	if (channel < 1 || channel > device->place.chip->channels)
		return refuse(&device->error, "the %s has channels 1-%u, not %u",
			      device->place.chip->name, device->place.chip->channels, channel);
	return levels_need(device);
}

int chipctl_set_levels(struct chipctl_device *device, unsigned first, const uint16_t *levels,
		       size_t count)
{
	int result = device_require_chip(device);

	if (result < 0)
		return result;

	const unsigned channels = device->place.chip->channels;
	const bool runs_over = first >= 1 && first <= channels && count > channels - first + 1;

	result = need_channel(device, runs_over ? channels + 1 : first);
	if (result < 0)
		return result;
	for (unsigned i = 0; i < count; i++) {
		light_set(&device->light, channel_bit(first - 1 + i), levels[i]);
		device->light.asleep = false;
		light_take_back(device->place.chip, &device->light, channel_bit(first - 1 + i));
	}
	return 0;
}

int chipctl_set_level(struct chipctl_device *device, unsigned channel, uint16_t level)
{
	return chipctl_set_levels(device, channel, &level, 1);
}

int chipctl_get_level(struct chipctl_device *device, unsigned channel, uint16_t *level)
{
	const int result = need_channel(device, channel);

	if (result < 0)
		return result;
	*level = device->light.level[channel - 1];
	return 0;
}

int chipctl_lit_levels(struct chipctl_device *device, uint16_t levels[CHIPCTL_MAX_CHANNELS])
{
	const int result = levels_need(device);

	if (result < 0)
		return result;
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		levels[i] = device->light.asleep ? 0 : device->light.level[i];
	return 0;
}

void levels_save(struct chipctl_device *device)
{
	light_copy(device->place.chip, &device->store.saved.light, &device->light);
	device->store.changed = true;
}

void levels_save_shown(struct chipctl_device *device)
{
	levels_save(device);
	device->store.saved.has_draw = false;
	if (device->store.saved.kept)
		device->store.saved.kept->lights.borrowed = 0;
}

void chipctl_set_transient(struct chipctl_device *device, bool transient)
{
	if (transient && device->light.known)
		levels_save(device);
	device->commit.transient = transient;
}
