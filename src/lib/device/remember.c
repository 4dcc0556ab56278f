#include "lib/device/remember.h"

static void warn_of_dropped_limit(struct chipctl_device *device)
{
	const struct chip *chip = device->place.chip;
	const struct settings *before = &device->store.saved.settings.configured;
	const struct tiers *tiers = &device->tiers;
	const struct setting *setting = NULL;
	char old[CHIPCTL_SETTING_SIZE];
	char new[CHIPCTL_SETTING_SIZE];

	for (unsigned i = 0; (setting = setting_at(chip, i)); i++) {
		const enum setting_id id = setting->id;

		if ((id != SETTING_CURRENT && id != SETTING_REXT) || !before->named[id] ||
		    tiers->configured.named[id] || tiers->given.named[id] ||
		    tiers->merged.value[id] <= before->value[id])
			continue;
		settings_format(chip, setting, before, old);
		settings_format(chip, setting, &tiers->merged, new);
		device_warn(device, "this configuration gives no %s, so it rises from %s to %s",
			    setting->key, old, new);
	}
}

static void warn_of_low_rext(struct chipctl_device *device)
{
	const uint64_t rext = device->tiers.merged.value[SETTING_REXT];
	struct error why;

	if (rext == device->warned_rext || !chipctl_rext_is_low(device, &why))
		return;
	/* This warning is given only once, so it joins a pending one and does not replace it. */
	if (device->has_warning)
		error_append(&device->warning, "; %s", why.text);
	else
		device_warn(device, "%s", why.text);
	device->warned_rext = rext;
}

int device_save(struct chipctl_device *device, struct error *error)
{
	return store_save(&device->store, device->place.chip, &device->connection.cache, error);
}

void chipctl_save(struct chipctl_device *device)
{
	const bool has_warned = device->store.failing;
	struct error error;

	device->store.notes_changed = false;
	if (device_save(device, &error) < 0 && !has_warned)
		device_warn(device, "%s; the next program may not know its settings", error.text);
}

bool remember_settings(struct chipctl_device *device, bool drives)
{
	struct saved_state *saved = &device->store.saved;
	const uint32_t draw = chipctl_saved_draw(device);

	if (!tiers_remember(&device->tiers, &saved->settings, drives))
		return false;
	/* The chip draws by the old settings until a commit succeeds. */
	if (draw != chipctl_saved_draw(device)) {
		saved->has_draw = true;
		saved->draw = draw;
	}
	return true;
}

void remember_before_write(struct chipctl_device *device)
{
	if (device->tiers.stage == TIERS_REMEMBERED || chipctl_validate(device, NULL) < 0)
		return;
	device->tiers.stage = TIERS_REMEMBERED;
	warn_of_dropped_limit(device);
	if (remember_settings(device, true))
		chipctl_save(device);
	warn_of_low_rext(device);
}

bool chipctl_needs_save(const struct chipctl_device *device)
{
	return device->store.notes_changed;
}
