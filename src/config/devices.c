#include "config/devices.h"

#include <string.h>

#include "config/target.h"
#include "util/array.h"
#include "util/channels.h"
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

int devices_find_light(const struct config *config, const char *name)
{
	const struct section *section = sections_find_named(&config->sections, SECTION_LIGHT, name);

	return section ? section->index : -1;
}

uint64_t light_channels_on(const struct light *light, size_t device)
{
	uint64_t channels = 0;

	for (size_t wire = 0; wire < light_width(light); wire++)
		if (device_of_channel(light->channels[wire]) == device)
			channels |= channel_bit(light->channels[wire] % CHIPCTL_MAX_CHANNELS);
	return channels;
}

const char *device_title(const struct device *device)
{
	return device->name[0] ? device->name : chipctl_label(device->handle);
}

bool devices_are_same_part(const struct device *a, const struct device *b)
{
	char first[CHIPCTL_SETTING_SIZE] = "";
	char second[CHIPCTL_SETTING_SIZE] = "";

	chipctl_get_setting(a->handle, "chip", first, sizeof(first));
	chipctl_get_setting(b->handle, "chip", second, sizeof(second));
	return strcmp(first, second) == 0;
}

static void name_source(const struct device *device, unsigned index, struct error *why)
{
	const char *key = chipctl_setting_key(device->handle, index);
	const enum chipctl_source source = chipctl_setting_source(device->handle, index);
	char value[CHIPCTL_SETTING_SIZE] = "";

	chipctl_get_setting(device->handle, key, value, sizeof(value));
	if (source == CHIPCTL_FROM_DEFAULT || same_word(value, "none") || same_word(value, "off"))
		return;
	error_append(why, "; %s=%.60s on %s ", key, value, device_title(device));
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

/* A target must not be taken for something else. */
static bool name_is_free(const struct section *section, struct diagnostics *diagnostics)
{
	const char *name = section->name;

	if (!same_word(name, "all") && !same_word(name, "rgb") && !is_digit(name[0]))
		return true;
	diagnostics_add(
		diagnostics, section->origin,
		"'%s' cannot name a light or device: all, rgb and numbers are targets already",
		name);
	return false;
}

static void configure(struct device *device, const struct section *section,
		      struct diagnostics *diagnostics)
{
	const struct entry *chip = section_entry(section, "chip");
	const size_t count_before = diagnostics->count;
	const char *culprit = NULL;

	device->broken = true;
	if (!chip) {
		diagnostics_add(diagnostics, section->origin,
				"the device needs a chip, such as 'chip = aw21036'");
		return;
	}
	if (chipctl_configure(device->handle, "chip", chip->value) < 0) {
		diagnostics_add(diagnostics, chip->origin, "%s", chipctl_error(device->handle));
		return;
	}
	device->channels = chipctl_channel_count(device->handle);
	for (size_t i = 0; i < section->entry_count; i++) {
		const struct entry *entry = &section->entries[i];

		if (entry != chip &&
		    chipctl_configure(device->handle, entry->key, entry->value) < 0) {
			diagnostics_add(diagnostics, entry->origin, "%s",
					chipctl_error(device->handle));
			if (same_word(entry->key, "bus") || same_word(entry->key, "address"))
				culprit = entry->key;
		}
	}
	if (culprit)
		return;
	if (chipctl_validate(device->handle, &culprit) < 0)
		diagnostics_add(diagnostics, section_origin(section, culprit), "%s",
				chipctl_error(device->handle));
	device->broken = diagnostics->count > count_before && culprit;
}

static struct device *append_device(struct config *config, struct chipctl_device *handle)
{
	struct device *device = handle ? array_add(config->devices, config->device_count) : NULL;

	if (!device) {
		chipctl_free(handle);
		return NULL;
	}
	*device = (struct device){.handle = handle, .channels = chipctl_channel_count(handle)};
	return device;
}

static void add_device(struct config *config, const struct section *section,
		       struct diagnostics *diagnostics)
{
	if (!name_is_free(section, diagnostics))
		return;
	if (config->device_count == MAX_DEVICES) {
		diagnostics_add(diagnostics, section->origin, "there are more than %d devices",
				MAX_DEVICES);
		return;
	}

	struct device *device = append_device(config, chipctl_new_for_ledctl());

	if (!device) {
		diagnostics_add(diagnostics, section->origin, "out of memory");
		return;
	}
	text_copy(device->name, sizeof(device->name), section->name);
	device->section = section;
	configure(device, section, diagnostics);

	const int first = device->broken ? NO_DEVICE : devices_find_place(config, device->handle);

	if (first != NO_DEVICE && &config->devices[first] != device)
		diagnostics_add(diagnostics, section_origin(section, "address"),
				"%s is at the same bus and address as '%s'",
				chipctl_label(device->handle), config->devices[first].name);
}

static void add_extra(struct config *config, const struct chipctl_device *extra,
		      struct diagnostics *diagnostics)
{
	const struct origin origin = {"-d", 0};
	const int index = devices_find_place(config, extra);

	if (index == NO_DEVICE) {
		if (config->device_count == MAX_DEVICES ||
		    !append_device(config, chipctl_clone(extra)))
			diagnostics_add(diagnostics, origin, "there is no room for another device");
	} else if (chipctl_take_settings(config->devices[index].handle, extra) < 0) {
		diagnostics_add(diagnostics, origin, "%s",
				chipctl_error(config->devices[index].handle));
	}
}

/* Takes in the device's saved settings, since an earlier command may have named its `order`. */
static void recall(struct device *device, const struct config_source *source)
{
	char order[8] = "rgb";
	char gamma[16] = "";
	uint64_t thousandths = USUAL_GAMMA;
	struct error unused;

	if (source->simulate)
		chipctl_simulate(device->handle);
	/* Whatever fails here fails again, and is reported, when the device is opened. */
	if (!device->broken)
		chipctl_recall(device->handle);
	chipctl_get_setting(device->handle, "order", order, sizeof(order));
	order_parse(order, &device->order, &unused);
	chipctl_get_setting(device->handle, "gamma", gamma, sizeof(gamma));
	units_parse(gamma, MEASURE_THOUSANDTHS, &thousandths);
	device->gamma = (uint16_t)thousandths;
}

static size_t first_on_bus(const struct config *config, size_t index)
{
	for (size_t i = 0; i < index; i++)
		if (config->devices[i].bus == i &&
		    chipctl_same_bus(chipctl_bus(config->devices[i].handle),
				     chipctl_bus(config->devices[index].handle)))
			return i;
	return index;
}

void devices_load(struct config *config, const struct config_source *source,
		  struct diagnostics *diagnostics)
{
	for (size_t i = 0; i < config->sections.count; i++)
		if (section_is_first(&config->sections, &config->sections.list[i], SECTION_DEVICE))
			add_device(config, &config->sections.list[i], diagnostics);
	if (source->extra)
		add_extra(config, source->extra, diagnostics);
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

static int take_channels(struct config *config, struct light *light, const struct target *target,
			 struct error *error)
{
	bool seen[MAX_DEVICES * CHIPCTL_MAX_CHANNELS] = {false};
	char name[PIXEL_NAME_SIZE];

	light->channels = calloc(target->count + 1, sizeof(*light->channels));
	if (!light->channels)
		return out_of_memory(error);
	for (size_t i = 0; i < target->count; i++) {
		const struct pixel *pixel = &target->pixels[i];

		pixel_name(config, NO_DEVICE, pixel, name);
		if (!pixel->bare)
			return refuse(error,
				      "channels: %s is not a channel of a device, such as top:1",
				      name);
		if (seen[pixel->channel[0]])
			return refuse(error, "channels: %s is listed twice", name);
		seen[pixel->channel[0]] = true;
		light->channels[i] = pixel->channel[0];
		config->devices[device_of_channel(pixel->channel[0])].in_light = true;
	}
	if (target->count % light->order.width)
		return refuse(error,
			      "channels: %zu %s not fill whole %s pixels of %u; single LEDs "
			      "take 'order = mono'",
			      target->count, target->count == 1 ? "channel does" : "channels do",
			      light->order.name, light->order.width);
	light->pixel_count = target->count / light->order.width;
	return 0;
}

static void read_light(struct config *config, struct light *light, const struct section *section,
		       struct diagnostics *diagnostics)
{
	static const char *const keys[] = {"channels", "order", "brightness",
					   "balance",  "white", NULL};
	const struct entry *channels = section_entry(section, "channels");
	const struct entry *order = section_entry(section, "order");
	const struct entry *brightness = section_entry(section, "brightness");
	struct target target = {0};
	struct error error;

	for (size_t i = 0; i < section->entry_count; i++)
		if (parse_choice("key of [light]", section->entries[i].key, keys, &error) < 0)
			diagnostics_add(diagnostics, section->entries[i].origin, "%s", error.text);
	if (order_parse(order ? order->value : "rgb", &light->order, &error) < 0) {
		diagnostics_add(diagnostics, section_origin(section, "order"), "%s", error.text);
		order_parse("mono", &light->order, &error);
	}
	leds_read(light, section, diagnostics);
	if (brightness &&
	    parse_percent("brightness", brightness->value, &light->brightness, &error) < 0)
		diagnostics_add(diagnostics, brightness->origin, "%s", error.text);
	if (!channels) {
		diagnostics_add(diagnostics, section->origin,
				"the light needs its channels, such as 'channels = top:1-36'");
		return;
	}
	words_tidy(channels->value);
	words_join_targets(channels->value);

	int result = target_parse(config, NO_DEVICE, channels->value, &target, &error);

	if (result == 0)
		result = take_channels(config, light, &target, &error);
	if (result < 0 && result != -ECANCELED)
		diagnostics_add(diagnostics, channels->origin, "%s", error.text);
	light->broken = result < 0;
	target_free(&target);
}

static void merge_latch_groups(struct config *config, size_t a, size_t b)
{
	for (size_t i = 0; a != b && i < config->device_count; i++)
		if (config->devices[i].latch_group == (a > b ? a : b))
			config->devices[i].latch_group = a < b ? a : b;
}

static void form_latch_groups(struct config *config)
{
	for (size_t i = 0; i < config->light_count; i++) {
		const struct light *light = &config->lights[i];
		const struct device *met[MAX_DEVICES] = {NULL}; /* by bus */

		for (size_t wire = 0; !light->broken && wire < light_width(light); wire++) {
			const struct device *device =
				&config->devices[device_of_channel(light->channels[wire])];

			if (met[device->bus])
				merge_latch_groups(config, met[device->bus]->latch_group,
						   device->latch_group);
			met[device->bus] = device;
		}
	}
	for (size_t i = config->device_count; i-- > 0;) {
		struct device *first = &config->devices[config->devices[i].latch_group];

		if (config->devices[i].latch_group != i) {
			config->devices[i].next_in_group = first->next_in_group;
			first->next_in_group = i;
		}
	}
}

void devices_load_lights(struct config *config, struct diagnostics *diagnostics)
{
	for (size_t i = 0; i < config->sections.count; i++) {
		struct section *section = &config->sections.list[i];
		struct light light = {.brightness = FULL_LEVEL, .broken = true};

		if (!section_is_first(&config->sections, section, SECTION_LIGHT) ||
		    !name_is_free(section, diagnostics))
			continue;
		text_copy(light.name, sizeof(light.name), section->name);
		read_light(config, &light, section, diagnostics);

		struct light *added = array_add(config->lights, config->light_count);

		if (!added) {
			free(light.channels);
			diagnostics_add(diagnostics, section->origin, "out of memory");
			return;
		}
		*added = light;
		section->index = (int)config->light_count - 1;
	}
	form_latch_groups(config);
}
