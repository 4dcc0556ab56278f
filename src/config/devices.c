#include "config/devices.h"

#include <string.h>

#include "config/config.h"
#include "util/text.h"
#include "util/units.h"

#define USUAL_GAMMA 2200

int devices_find(const struct config *config, const char *name)
{
	for (size_t i = 0; *name && i < config->device_count; i++)
		if (same_word(config->devices[i].name, name))
			return (int)i;
	return NO_DEVICE;
}

int devices_find_place(const struct config *config, const struct chipctl_device *place)
{
	for (size_t i = 0; i < config->device_count; i++)
		if (!config->devices[i].broken &&
		    chipctl_same_place(config->devices[i].handle, place))
			return (int)i;
	return NO_DEVICE;
}

const char *device_title(const struct device *device)
{
	return device->name[0] ? device->name : chipctl_label(device->handle);
}

struct setting_value setting_value(struct chipctl_device *handle, const char *key)
{
	struct setting_value value = {""};

	chipctl_get_setting(handle, key, value.text, sizeof(value.text));
	return value;
}

struct quantity_text current_in_effect(const struct chipctl_device *handle)
{
	return quantity_of(chipctl_current_in_effect(handle), 1000, "mA");
}

bool current_falls_short(struct chipctl_device *handle, struct error *note)
{
	const struct setting_value asked = setting_value(handle, "current");
	uint64_t asked_ua = 0;

	units_parse(asked.text, MEASURE_CURRENT, &asked_ua);
	if (chipctl_current_in_effect(handle) >= asked_ua - asked_ua / 10)
		return false;
	error_set(note,
		  "current is %s, but %s is in effect, the most that the chip can give within it",
		  asked.text, current_in_effect(handle).text);
	return true;
}

bool devices_are_same_part(const struct device *a, const struct device *b)
{
	return same_word(setting_value(a->handle, "chip").text,
			 setting_value(b->handle, "chip").text);
}

static void name_source(const struct device *device, unsigned index, struct error *why)
{
	const char *key = chipctl_setting_key(device->handle, index);
	const enum chipctl_source source = chipctl_setting_source(device->handle, index);
	const struct setting_value value = setting_value(device->handle, key);

	if (source == CHIPCTL_FROM_DEFAULT || same_word(value.text, "none") ||
	    same_word(value.text, "off"))
		return;
	error_append(why, "; %s=%.60s on %s ", key, value.text, device_title(device));
	if (source == CHIPCTL_FROM_STATE)
		error_append(why, "is remembered, and 'ledctl -d %s config %s=default' undoes it",
			     device_title(device), key);
	else
		error_append(why, "comes from %s",
			     source == CHIPCTL_FROM_CALLER ? "this command" : "the configuration");
}

void device_name_modes(const struct device *device, const char *text, struct error *why)
{
	static const char *const modes[] = {"force-duty", "rgb-mode", "single-byte",
					    "group",	  "audio",    "curve"};
	const char *key = NULL;

	for (unsigned i = 0; (key = chipctl_setting_key(device->handle, i)); i++)
		for (size_t mode = 0; mode < ARRAY_SIZE(modes); mode++)
			if (same_word(key, modes[mode]) && strstr(text, key))
				name_source(device, i, why);
}

/* Returns false if it is not known which chip this is, or where. */
static bool configure(struct device *device)
{
	const struct section *section = device->section;
	const struct entry *chip = section_entry(section, "chip");
	const char *culprit = NULL;

	if (!chip || chipctl_configure(device->handle, "chip", chip->value) < 0) {
		section_fault(section, "chip", "%s",
			      chip ? chipctl_error(device->handle)
				   : "the device needs a chip, such as 'chip = aw21036'");
		return false;
	}
	device->channels = chipctl_channel_count(device->handle);
	for (size_t i = 0; i < section->entry_count; i++) {
		const struct entry *entry = &section->entries[i];

		if (entry == chip ||
		    chipctl_configure(device->handle, entry->key, entry->value) >= 0)
			continue;
		diagnostics_add(&section->owner->faults, entry->origin, "%s",
				chipctl_error(device->handle));
		if (same_word(entry->key, "bus") || same_word(entry->key, "address"))
			culprit = entry->key;
	}
	if (culprit)
		return false;
	if (chipctl_validate(device->handle, &culprit) >= 0)
		return true;
	section_fault(section, culprit, "%s", chipctl_error(device->handle));
	return false;
}

static void add_device(struct config *config, const struct section *section)
{
	struct device device = {.section = section, .handle = chipctl_new_for_ledctl()};

	if (!device.handle) {
		section_fault(section, NULL, "out of memory");
		return;
	}
	text_copy(device.name, sizeof(device.name), section->name);
	device.broken = !configure(&device);

	const int first = device.broken ? NO_DEVICE : devices_find_place(config, device.handle);

	if (first != NO_DEVICE)
		section_fault(section, "address", "%s is at the same bus and address as '%s'",
			      chipctl_label(device.handle), config->devices[first].name);
	config->devices[config->device_count++] = device;
}

static void add_extra(struct config *config, const struct chipctl_device *extra)
{
	const struct origin origin = {"-d", 0};
	const int index = devices_find_place(config, extra);

	if (index != NO_DEVICE) {
		if (chipctl_take_settings(config->devices[index].handle, extra) < 0)
			diagnostics_add(&config->sections.faults, origin, "%s",
					chipctl_error(config->devices[index].handle));
		return;
	}

	struct chipctl_device *handle =
		config->device_count < MAX_DEVICES ? chipctl_clone(extra) : NULL;

	if (handle)
		config->devices[config->device_count++] = (struct device){
			.handle = handle, .channels = chipctl_channel_count(handle)};
	else
		diagnostics_add(&config->sections.faults, origin,
				"there is no room for another device");
}

/* Takes in the device's saved settings, since an earlier command may have named its `order`. */
static void recall(struct device *device, const struct config_source *source)
{
	uint64_t thousandths = USUAL_GAMMA;

	if (source->simulate)
		chipctl_simulate(device->handle);
	/* Whatever fails here fails again, and is reported, when the device is opened. */
	if (!device->broken)
		chipctl_recall(device->handle);
	if (order_parse(setting_value(device->handle, "order").text, &device->order, NO_MESSAGE) <
	    0)
		order_parse("rgb", &device->order, NO_MESSAGE);
	units_parse(setting_value(device->handle, "gamma").text, MEASURE_THOUSANDTHS, &thousandths);
	device->gamma = (uint16_t)thousandths;
}

static size_t first_on_bus(const struct config *config, size_t index)
{
	for (size_t i = 0; i < index; i++)
		if (config->devices[i].bus == i &&
		    chipctl_same_bus(setting_value(config->devices[i].handle, "bus").text,
				     setting_value(config->devices[index].handle, "bus").text))
			return i;
	return index;
}

void devices_load(struct config *config, const struct config_source *source)
{
	for (size_t i = 0; i < config->sections.of[SECTION_DEVICE].count; i++)
		add_device(config, config->sections.of[SECTION_DEVICE].list[i]);
	if (source->extra)
		add_extra(config, source->extra);
	config->selected = source->extra
				   ? devices_find_place(config, source->extra)
				   : devices_find(config, source->device ? source->device : "");

	const int changed = !source->device && config->device_count == 1 ? 0 : config->selected;

	if (source->change_settings && changed != NO_DEVICE && !config->devices[changed].broken) {
		config->changed_device = &config->devices[changed];
		source->change_settings(source->context, config->changed_device->handle);
	}
	for (size_t i = 0; i < config->device_count; i++) {
		recall(&config->devices[i], source);
		config->devices[i].bus = first_on_bus(config, i);
		config->devices[i].latch_group = i;
	}
}
