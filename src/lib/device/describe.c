/* Which chip a handle stands for, and its settings by their keys. Nothing here touches a bus. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "lib/device/device.h"
#include "util/text.h"

/* Nothing that was saved of one chip, or read from it, holds for the next. */
static void forget_chip(struct chipctl_device *device)
{
	free(device->store.saved.kept);
	device->store = (struct store){.folder_fd = -1};
	device->light = device->store.saved.light;
	device->identity = (struct chipctl_identity){0};
	memset(&device->commit, 0, sizeof(device->commit));
	device->recalled = false;
	device->warned_rext = 0;
}

static void reset_to_part(struct chipctl_device *device, const struct settings *given)
{
	device->tiers = (struct tiers){.given = *given};
	forget_chip(device);
	settings_default(device->place.chip, &device->tiers.defaults);
	device_merge_settings(device);
}

static int require_closed(struct chipctl_device *device, const char *key)
{
	if (chipctl_is_open(device))
		return refuse(&device->error, "%s cannot change while the device is open", key);
	return 0;
}

static int find_setting(const struct place *place, const char *key, const struct setting **setting,
			struct error *error)
{
	return setting_find(place->chip, key,
			    place->for_ledctl ? "; 'ledctl config' lists them" : "", setting,
			    error);
}

/* Sets a key of the place, or else a setting in `tier`. */
static int set_key(struct place *place, struct settings *tier, const char *key, const char *text,
		   struct error *error)
{
	const struct setting *setting = NULL;

	if (place_has_key(key))
		return place_set(place, key, text, error);
	if (!place->chip)
		return place_require_chip(place, error);
	if (find_setting(place, key, &setting, error) < 0)
		return -EINVAL;
	return settings_parse(place->chip, tier, key, text, error);
}

static int set_in(struct chipctl_device *device, struct settings *tier, const char *key,
		  const char *text)
{
	if (place_has_key(key) && require_closed(device, key) < 0)
		return -EINVAL;
	if (set_key(&device->place, tier, key, text, &device->error) < 0)
		return -EINVAL;
	if (same_word(key, "chip"))
		reset_to_part(device, &(struct settings){0});
	else if (place_has_key(key))
		forget_chip(device);
	device_merge_settings(device);
	return 0;
}

int chipctl_set_setting(struct chipctl_device *device, const char *key, const char *value)
{
	return device ? set_in(device, &device->tiers.given, key, value) : -ENOMEM;
}

int chipctl_configure(struct chipctl_device *device, const char *key, const char *value)
{
	const int result = set_in(device, &device->tiers.configured, key, value);

	if (!device->tiers.described) {
		device->tiers.described = true;
		device_merge_settings(device);
	}
	return result;
}

int chipctl_get_setting(struct chipctl_device *device, const char *key, char *value, size_t size)
{
	const struct setting *setting = NULL;
	char text[CHIPCTL_SETTING_SIZE] = "";

	if (!device->place.chip)
		return place_require_chip(&device->place, &device->error);
	if (!place_format(&device->place, key, text)) {
		if (find_setting(&device->place, key, &setting, &device->error) < 0)
			return -EINVAL;
		settings_format(device->place.chip, setting, &device->tiers.merged, text);
	}
	if (strlen(text) >= size)
		return fail(&device->error, ERANGE, "%s needs %zu bytes", key, strlen(text) + 1);
	text_copy(value, size, text);
	return 0;
}

const char *chipctl_setting_key(const struct chipctl_device *device, unsigned index)
{
	const struct setting *setting =
		device->place.chip ? setting_at(device->place.chip, index) : NULL;

	return setting ? setting->key : NULL;
}

void chipctl_describe_setting(const struct chipctl_device *device, unsigned index, char *text,
			      size_t size)
{
	const struct setting *setting = setting_at(device->place.chip, index);

	assert(setting && size > 0);
	setting_describe(device->place.chip, setting, text, size);
}

bool chipctl_overrides_configured(const struct chipctl_device *device, const char *key)
{
	const struct setting *setting = NULL;

	return find_setting(&device->place, key, &setting, NO_MESSAGE) == 0 &&
	       device->tiers.configured.named[setting->id] &&
	       device->tiers.given.named[setting->id] &&
	       !settings_agree(&device->tiers.configured, &device->tiers.given, setting->id);
}

/* A comma starts the next setting only before a key, so that "gamma=1,8" stays whole. */
static char *cut_setting(char *text)
{
	for (char *comma = strchr(text, ','); comma; comma = strchr(comma + 1, ',')) {
		if (!is_digit(comma[1 + strspn(comma + 1, " ")])) {
			*comma = '\0';
			return comma + 1;
		}
	}
	return NULL;
}

static int select_settings(struct place *place, struct settings *given, char *list,
			   struct error *error)
{
	for (char *item = list, *next = NULL; item; item = next) {
		next = cut_setting(item);

		char *value = key_value_split(item);

		if (!value)
			return refuse(error, "'%.40s' is not KEY=VALUE", item);
		item = text_trim(item);
		if (same_word(item, "chip") || same_word(item, "bus"))
			return refuse(error, "the %s belongs in CHIP@BUS[:ADDRESS]", item);
		if (set_key(place, given, item, text_trim(value), error) < 0)
			return -EINVAL;
	}
	return 0;
}

int chipctl_select(struct chipctl_device *device, const char *description)
{
	char text[4096];
	char *settings = text;

	if (!device)
		return -ENOMEM;
	if (!text_copy(text, sizeof(text), description))
		return refuse(&device->error, "the description of the device is too long");

	char *bus = strsep(&settings, ",");
	char *chip = strsep(&bus, "@");

	if (!bus)
		return refuse(&device->error,
			      "'%.60s' is not CHIP@BUS[:ADDRESS], such as aw21036@1:0x34", chip);

	char *address = strrchr(bus, ':');

	/* A udev link named after a USB port has colons of its own. */
	if (address && strchr(bus, '/') && strpbrk(address, "/.-"))
		address = NULL;
	if (address)
		*address++ = '\0';

	/* The device changes only once all of the description has passed. */
	struct place place = device->place;
	struct settings given = {0};
	struct error *error = &device->error;
	const char *unused = NULL;

	if (require_closed(device, "chip") < 0 ||
	    set_key(&place, &given, "chip", text_trim(chip), error) < 0 ||
	    set_key(&place, &given, "bus", text_trim(bus), error) < 0 ||
	    (address && set_key(&place, &given, "address", text_trim(address), error) < 0) ||
	    select_settings(&place, &given, settings, error) < 0 ||
	    place_check(&place, &unused, error) < 0)
		return -EINVAL;
	device->place = place;
	reset_to_part(device, &given);
	return 0;
}

bool chipctl_same_place(const struct chipctl_device *a, const struct chipctl_device *b)
{
	struct bus_place first;
	struct bus_place second;

	bus_locate(a->place.bus_name, &first);
	bus_locate(b->place.bus_name, &second);
	return a->place.address == b->place.address && strcmp(first.name, second.name) == 0;
}

unsigned chipctl_channel_count(const struct chipctl_device *device)
{
	return device->place.chip ? device->place.chip->channels : 0;
}

const char *chipctl_label(const struct chipctl_device *device)
{
	return device->place.label;
}
