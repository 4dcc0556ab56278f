/* Which chip a handle stands for, and its settings. Nothing here touches a bus. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/device/device.h"
#include "util/text.h"

#define DEFAULT_LOCK_WAIT_MS 4000
#define LOWEST_ADDRESS 0x03
#define HIGHEST_ADDRESS 0x77

struct chipctl_device *chipctl_new(void)
{
	struct chipctl_device *device = calloc(1, sizeof(*device));

	if (device) {
		device->folder_fd = device->gpio_fd = -1;
		device->lock_wait_ms = DEFAULT_LOCK_WAIT_MS;
	}
	return device;
}

void device_copy_closed(struct chipctl_device *copy, const struct chipctl_device *device)
{
	*copy = *device;
	copy->bus = (struct bus){0};
	copy->folder_fd = copy->gpio_fd = -1;
	copy->raised_gpio[0] = '\0';
	copy->draw_file = NULL;
}

struct chipctl_device *chipctl_clone(const struct chipctl_device *device)
{
	struct chipctl_device *clone = malloc(sizeof(*clone));

	if (clone)
		device_copy_closed(clone, device);
	return clone;
}

void chipctl_free(struct chipctl_device *device)
{
	if (device)
		chipctl_close(device);
	free(device);
}

const char *chipctl_error(const struct chipctl_device *device)
{
	return device ? device->error.text : "out of memory";
}

int device_blame(struct chipctl_device *device, int result)
{
	if (result < 0)
		error_set(&device->error, "%s: %s", device->label, device->error.text);
	return result;
}

void device_merge_settings(struct chipctl_device *device)
{
	device->settings = device->defaults;
	device->settings_checked = false;
	settings_overlay(&device->settings, &device->saved.settings);
	settings_overlay(&device->settings, &device->configured);
	settings_overlay(&device->settings, &device->given);
}

static int set_chip(struct chipctl_device *device, const char *name)
{
	const int result = chip_find(name, &device->chip, &device->error);

	if (result < 0)
		return result;
	device->bus_name[0] = '\0';
	device->address = device->chip->addresses[0];
	device->force = false;
	device->given = device->configured = (struct settings){0};
	device->saved = (struct saved_state){0};
	device->light = device->saved.light;
	settings_default(device->chip, &device->defaults);
	device_merge_settings(device);
	return 0;
}

static int set_bus(struct chipctl_device *device, const char *name)
{
	const int result = bus_check_name(name, &device->error);

	if (result < 0)
		return result;
	if (strlen(name) >= sizeof(device->bus_name))
		return refuse(&device->error, "the bus's path is longer than %zu characters",
			      sizeof(device->bus_name) - 1);
	text_copy(device->bus_name, sizeof(device->bus_name),
		  same_word(name, "sim") ? "sim" : name);
	return 0;
}

static int refuse_address(struct chipctl_device *device, const char *text, unsigned address,
			  unsigned decimal)
{
	const struct chip *chip = device->chip;
	struct error *error = &device->error;

	error_set(error, "the %s cannot have the address %.20s, only", chip->name, text);
	for (const uint8_t *own = chip->addresses; *own; own++)
		error_append(error, " 0x%02x%s", *own, own[1] ? "," : "");
	if (address && address == chip->broadcast_address)
		error_append(error, "; that is the broadcast address, where no ID can be checked: "
				    "'reg write' reaches it with force=yes");
	else if (chip_has_address(chip, decimal))
		error_append(error, "; addresses are hex, and decimal %u is 0x%02x", decimal,
			     decimal);
	else if (chip_has_address(chip, address >> 1))
		error_append(error, "; 0x%02x is the 8-bit form of 0x%02x, which is the one to use",
			     address, address >> 1);
	else if (address >= LOWEST_ADDRESS && address <= HIGHEST_ADDRESS)
		error_append(error, "; behind an address translator, add force=yes");
	return -EINVAL;
}

static int set_address(struct chipctl_device *device, const char *text)
{
	const char *digits = text_after(text, "0x");
	uint32_t address = 0;
	uint32_t decimal = 0;

	if (!parse_hex(digits ? digits : text, 0xffff, &address))
		return refuse(&device->error, "address '%.20s' is not hex, such as 0x%02x", text,
			      device->chip->addresses[0]);

	const bool as_decimal = parse_decimal(text, 0xffff, &decimal);

	if (address < LOWEST_ADDRESS || address > HIGHEST_ADDRESS)
		return refuse_address(device, text, address, decimal);
	device->address = (uint8_t)address;
	device->address_as_decimal = as_decimal;
	return 0;
}

static int set_force(struct chipctl_device *device, const char *text)
{
	if (!parse_boolean(text, &device->force))
		return refuse(&device->error, "force is yes or no, not '%.20s'", text);
	return 0;
}

static const struct place_key {
	const char *key;
	int (*set)(struct chipctl_device *device, const char *text);
	bool needs_chip;
} place_keys[] = {
	{"chip", set_chip, false},
	{"bus", set_bus, false},
	{"address", set_address, true},
	{"force", set_force, true},
};

static int require_chip(struct chipctl_device *device)
{
	return device->chip ? 0 : refuse(&device->error, "no chip is selected");
}

static int set_place(struct chipctl_device *device, const struct place_key *place, const char *text)
{
	if (chipctl_is_open(device))
		return refuse(&device->error, "%s cannot change while the device is open",
			      place->key);
	if (place->needs_chip && !device->chip)
		return require_chip(device);

	const int result = place->set(device, text);

	device->recalled = device->settings_checked = false;
	if (device->chip)
		snprintf(device->label, sizeof(device->label), "%s@%s:0x%02x", device->chip->name,
			 device->bus_name, device->address);
	text_sanitize(device->label);
	return result;
}

static int set_in(struct chipctl_device *device, struct settings *tier, const char *key,
		  const char *text)
{
	for (size_t i = 0; i < ARRAY_SIZE(place_keys); i++)
		if (same_word(key, place_keys[i].key))
			return set_place(device, &place_keys[i], text);
	if (!device->chip)
		return require_chip(device);

	const int result = settings_parse(device->chip, tier, key, text, &device->error);

	device_merge_settings(device);
	return result;
}

int chipctl_set_setting(struct chipctl_device *device, const char *key, const char *value)
{
	return device ? set_in(device, &device->given, key, value) : -ENOMEM;
}

int chipctl_configure(struct chipctl_device *device, const char *key, const char *value)
{
	return set_in(device, &device->configured, key, value);
}

int chipctl_get_setting(struct chipctl_device *device, const char *key, char *value, size_t size)
{
	const struct setting *setting = NULL;
	char text[CHIPCTL_SETTING_SIZE] = "";

	if (!device->chip)
		return require_chip(device);
	if (same_word(key, "chip"))
		text_copy(text, sizeof(text), device->chip->name);
	else if (same_word(key, "bus"))
		text_copy(text, sizeof(text), device->bus_name);
	else if (same_word(key, "address"))
		snprintf(text, sizeof(text), "0x%02x", device->address);
	else if (same_word(key, "force"))
		text_copy(text, sizeof(text), device->force ? "yes" : "no");
	else if (setting_find(device->chip, key, &setting, &device->error) < 0)
		return -EINVAL;
	else
		settings_format(device->chip, setting, &device->settings, text);

	if (strlen(text) >= size)
		return fail(&device->error, ERANGE, "%s needs %zu bytes", key, strlen(text) + 1);
	text_copy(value, size, text);
	return 0;
}

const char *chipctl_setting_key(const struct chipctl_device *device, unsigned index)
{
	const struct setting *setting = device->chip ? setting_at(device->chip, index) : NULL;

	return setting ? setting->key : NULL;
}

void chipctl_describe_setting(const struct chipctl_device *device, unsigned index, char *text,
			      size_t size)
{
	const struct setting *setting = setting_at(device->chip, index);

	text[0] = '\0';
	setting->type->describe(device->chip, setting, text, size);
}

bool chipctl_overrides_configured(const struct chipctl_device *device, const char *key)
{
	const struct setting *setting = NULL;
	struct error unused;

	return setting_find(device->chip, key, &setting, &unused) == 0 &&
	       device->configured.named[setting->id] && device->given.named[setting->id] &&
	       !settings_agree(&device->configured, &device->given, setting->id);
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

static int select_settings(struct chipctl_device *device, char *list)
{
	for (char *item = list; item;) {
		char *next = cut_setting(item);
		char *equals = strchr(item, '=');

		if (!equals)
			return refuse(&device->error, "'%.40s' is not KEY=VALUE", item);
		*equals = '\0';
		item = text_trim(item);
		if (same_word(item, "chip") || same_word(item, "bus"))
			return refuse(&device->error, "the %s belongs in CHIP@BUS[:ADDRESS]", item);

		const int result = set_in(device, &device->given, item, text_trim(equals + 1));

		if (result < 0)
			return result;
		item = next;
	}
	return 0;
}

static int check_address(struct chipctl_device *device)
{
	uint32_t decimal = 0;
	char text[8];

	if (device->force || chip_has_address(device->chip, device->address))
		return 0;
	snprintf(text, sizeof(text), "0x%02x", device->address);
	if (device->address_as_decimal)
		parse_decimal(text + 2, 0xff, &decimal);
	return refuse_address(device, text, device->address, decimal);
}

static int select_in_place(struct chipctl_device *device, char *text)
{
	char *settings = strchr(text, ',');

	if (settings)
		*settings++ = '\0';

	char *bus = strchr(text, '@');

	if (!bus)
		return refuse(&device->error,
			      "'%.60s' is not CHIP@BUS[:ADDRESS], such as aw21036@1:0x34", text);
	*bus++ = '\0';

	char *address = strrchr(bus, ':');

	/* A udev link named after a USB port has colons of its own. */
	if (address && strchr(bus, '/') && strpbrk(address, "/.-"))
		address = NULL;
	if (address)
		*address++ = '\0';

	int result = set_in(device, &device->given, "chip", text_trim(text));

	if (result == 0)
		result = set_in(device, &device->given, "bus", text_trim(bus));
	if (result == 0 && address)
		result = set_in(device, &device->given, "address", text_trim(address));
	if (result == 0)
		result = select_settings(device, settings);
	return result < 0 ? result : check_address(device);
}

int chipctl_select(struct chipctl_device *device, const char *description)
{
	char text[4096];

	if (!device)
		return -ENOMEM;
	if (!text_copy(text, sizeof(text), description))
		return refuse(&device->error, "the description of the device is too long");

	struct chipctl_device trial = *device;
	const int result = select_in_place(&trial, text);

	if (result < 0)
		device->error = trial.error;
	else
		*device = trial;
	return result;
}

int chipctl_validate(struct chipctl_device *device, const char **key)
{
	if (device->settings_checked)
		return 0;

	const char *culprit = "chip";
	int result = require_chip(device);

	if (result == 0 && !device->bus_name[0]) {
		culprit = "bus";
		result = refuse(&device->error, "no bus is given, such as 1 for /dev/i2c-1");
	}
	if (result == 0) {
		culprit = "address";
		result = check_address(device);
	}
	if (result == 0)
		result = settings_check(device->chip, &device->settings, &culprit, &device->error);
	if (result < 0 && key)
		*key = culprit;
	device->settings_checked = result == 0;
	return result;
}

static int require_same_part(struct chipctl_device *device, const struct chipctl_device *other)
{
	if (device->chip == other->chip)
		return 0;
	return refuse(&device->error, "%s is configured as %s", other->label, device->chip->name);
}

int chipctl_take_settings(struct chipctl_device *device, const struct chipctl_device *from)
{
	const int result = require_same_part(device, from);

	if (result == 0) {
		settings_overlay(&device->given, &from->given);
		device_merge_settings(device);
	}
	return result;
}

void chipctl_reconfigure(struct chipctl_device *device, const struct chipctl_device *from)
{
	device->configured = from->configured;
	device_merge_settings(device);
}

int chipctl_match_settings(struct chipctl_device *device, const struct chipctl_device *from)
{
	const struct setting *setting = NULL;
	char ours[CHIPCTL_SETTING_SIZE];
	char theirs[CHIPCTL_SETTING_SIZE];

	for (unsigned i = 0; device->chip == from->chip && (setting = setting_at(from->chip, i));
	     i++) {
		if (!from->given.named[setting->id] ||
		    settings_agree(&from->given, &device->settings, setting->id))
			continue;
		settings_format(device->chip, setting, &device->settings, ours);
		settings_format(device->chip, setting, &from->given, theirs);
		return refuse(&device->error, "%s has %s=%s, not %s", device->label, setting->key,
			      ours, theirs);
	}
	return require_same_part(device, from);
}

bool chipctl_same_bus(const struct chipctl_device *a, const struct chipctl_device *b)
{
	struct bus_place first;
	struct bus_place second;

	bus_locate(a->bus_name, &first);
	bus_locate(b->bus_name, &second);
	return strcmp(first.name, second.name) == 0;
}

bool chipctl_same_place(const struct chipctl_device *a, const struct chipctl_device *b)
{
	return a->address == b->address && chipctl_same_bus(a, b);
}

unsigned chipctl_channel_count(const struct chipctl_device *device)
{
	return device->chip ? device->chip->channels : 0;
}

const char *chipctl_label(const struct chipctl_device *device)
{
	return device->label;
}
