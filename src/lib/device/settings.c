/* The settings in force: whether they go together, where they come from, and what they give. */
#include "lib/device/device.h"
#include "util/number.h"

void device_merge_settings(struct chipctl_device *device)
{
	tiers_merge(&device->tiers, device->place.chip, &device->store.saved.settings);
}

/* Names a remembered setting without which the others would pass, since no command shows it. */
static void blame_remembered(struct chipctl_device *device)
{
	const struct chip *chip = device->place.chip;
	const struct tiers *tiers = &device->tiers;
	const struct setting *setting = NULL;
	char value[CHIPCTL_SETTING_SIZE];

	for (unsigned i = 0; (setting = setting_at(chip, i)); i++) {
		struct settings without = tiers->merged;

		if (!without.named[setting->id] || tiers->given.named[setting->id] ||
		    tiers->configured.named[setting->id])
			continue;
		settings_parse(chip, &without, setting->key, "default", NO_MESSAGE);
		if (!settings_are_valid(chip, &without))
			continue;
		settings_format(chip, setting, &tiers->merged, value);
		error_append(&device->error, "; %s=%.60s is remembered, and %s=default undoes it",
			     setting->key, value, setting->key);
		return;
	}
}

int chipctl_validate(struct chipctl_device *device, const char **key)
{
	struct tiers *tiers = &device->tiers;
	const char *culprit = NULL;

	if (tiers->stage >= TIERS_CHECKED)
		return 0;
	if (!key)
		key = &culprit;
	if (place_check(&device->place, key, &device->error) < 0)
		return -EINVAL;
	if (settings_check(device->place.chip, &tiers->merged, key, &device->error) < 0) {
		blame_remembered(device);
		return -EINVAL;
	}
	tiers->stage = TIERS_CHECKED;
	return 0;
}

static int require_same_part(struct chipctl_device *device, const struct chipctl_device *other)
{
	if (device->place.chip == other->place.chip)
		return 0;
	return refuse(&device->error, "%s is configured as %s", other->place.label,
		      device->place.chip->name);
}

int chipctl_take_settings(struct chipctl_device *device, const struct chipctl_device *from)
{
	if (require_same_part(device, from) < 0)
		return -EINVAL;
	settings_overlay(&device->tiers.given, &from->tiers.given);
	device_merge_settings(device);
	return 0;
}

void chipctl_reconfigure(struct chipctl_device *device, const struct chipctl_device *from)
{
	device->tiers.configured = from->tiers.configured;
	device->tiers.described = from->tiers.described;
	device->pixels = from->pixels;
	device_merge_settings(device);
}

/* A current that the resistor sets is a limit only, so any that it keeps to will do. */
static bool satisfies(const struct chipctl_device *device, const struct settings *asked,
		      enum setting_id id)
{
	if (id == SETTING_CURRENT && device->place.chip->fixed_current)
		return asked->value[id] >= device->tiers.merged.value[id];
	return settings_agree(asked, &device->tiers.merged, id);
}

int chipctl_match_settings(struct chipctl_device *device, const struct chipctl_device *from)
{
	const struct setting *setting = NULL;
	char ours[CHIPCTL_SETTING_SIZE];
	char theirs[CHIPCTL_SETTING_SIZE];

	if (require_same_part(device, from) < 0)
		return -EINVAL;
	for (unsigned i = 0; (setting = setting_at(from->place.chip, i)); i++) {
		if (!from->tiers.given.named[setting->id] ||
		    satisfies(device, &from->tiers.given, setting->id))
			continue;
		settings_format(device->place.chip, setting, &device->tiers.merged, ours);
		settings_format(device->place.chip, setting, &from->tiers.given, theirs);
		return refuse(&device->error, "%s has %s=%s, not %s", device->place.label,
			      setting->key, ours, theirs);
	}
	return 0;
}

enum chipctl_source chipctl_setting_source(const struct chipctl_device *device, unsigned index)
{
	const struct tiers *tiers = &device->tiers;
	const enum setting_id id = setting_at(device->place.chip, index)->id;

	if (tiers->given.named[id])
		return CHIPCTL_FROM_CALLER;
	if (tiers->configured.named[id])
		return CHIPCTL_FROM_CONFIGURATION;
	return tiers->merged.named[id] ? CHIPCTL_FROM_STATE : CHIPCTL_FROM_DEFAULT;
}

void chipctl_take_remembered(struct chipctl_device *device, const struct chipctl_device *from)
{
	if (device->place.chip != from->place.chip)
		return;
	device->store.saved.settings = from->store.saved.settings;
	device_merge_settings(device);
}

uint32_t chipctl_settings_signature(const struct chipctl_device *device)
{
	return device->tiers.signature;
}

uint32_t chipctl_current_in_effect(const struct chipctl_device *device)
{
	return chip_current(device->place.chip, &device->tiers.merged);
}

bool chipctl_rext_is_low(const struct chipctl_device *device, struct error *why)
{
	const struct chip *chip = device->place.chip;
	const uint64_t least_ohms = device->tiers.defaults.value[SETTING_REXT];

	if (device->tiers.merged.value[SETTING_REXT] >= least_ohms)
		return false;
	error_set(why, "rext is below %s, the least that the %s takes; check the board's resistor",
		  quantity_of(least_ohms, 1000, "k").text, chip->name);
	return true;
}

bool chipctl_rext_is_assumed(const struct chipctl_device *device)
{
	return settings_assume_rext(&device->tiers.merged);
}
