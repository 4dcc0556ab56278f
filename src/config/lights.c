/* The [light] sections, and what follows from them for the devices. */
#include <stdlib.h>
#include <string.h>

#include "config/keys.h"
#include "config/target.h"
#include "util/channels.h"
#include "util/fractions.h"
#include "util/text.h"

int devices_find_light(const struct config *config, const char *name)
{
	const struct section *section = sections_find_named(&config->sections, SECTION_LIGHT, name);

	/* While the lights are read, the later ones do not exist yet. */
	return section && section->index < config->light_count ? (int)section->index : -1;
}

uint64_t light_channels_on(const struct light *light, size_t device)
{
	uint64_t channels = 0;

	for (size_t wire = 0; wire < light_width(light); wire++)
		if (device_of_channel(light->channels[wire]) == device)
			channels |= channel_bit(light->channels[wire] % CHIPCTL_MAX_CHANNELS);
	return channels;
}

static int parse_order(const char *key, const char *text, void *order, struct error *error)
{
	(void)key;
	if (order_parse(text, order, error) == 0)
		return 0;
	/* Go on as mono, which suits any number of channels, so that those get no fault too. */
	order_parse("mono", order, error);
	return -EINVAL;
}

static int refuse_balance(const struct order *order, const char *text, struct error *error)
{
	if (order->width == 1)
		return refuse(error, "balance: single LEDs have no colours to balance; use "
				     "brightness");
	return refuse(error, "balance: '%.40s' is not a percentage each for %s", text,
		      order->kind[0] == LED_WARM ? "warm and cool, as in 100%/70%"
		      : order->width == 4 ? "red, green, blue and white, as in 100%/70%/40%/100%"
					  : "red, green and blue, as in 100%/70%/40%");
}

static int parse_balance(const char *key, const char *text, void *place, struct error *error)
{
	struct light *light = place;
	const struct order *order = &light->order;
	uint16_t shares[4] = {FULL_LEVEL, FULL_LEVEL, FULL_LEVEL, FULL_LEVEL};
	unsigned count = 0;
	char copy[ITEM_SIZE];

	if (!text_copy(copy, sizeof(copy), text) || order->width == 1)
		return refuse_balance(order, text, error);
	for (char *rest = copy, *item = NULL; (item = strsep(&rest, fractions_separators(text)));)
		if (count == 4 || parse_percent(key, text_trim(item), &shares[count++], error) < 0)
			return refuse_balance(order, text, error);

	const bool by_color = count == 3 && order->kind[0] != LED_WARM;

	if (!by_color && count != order->width)
		return refuse_balance(order, text, error);
	for (unsigned i = 0; i < order->width; i++)
		light->balance[i] = shares[by_color ? order->kind[i] : i];
	return 0;
}

/* Returns the temperature of a white such as 2700K, 2700 or warm, or else 0. */
static uint16_t read_kelvin(const char *text, size_t length)
{
	struct color color;
	char white[ITEM_SIZE];

	snprintf(white, sizeof(white), "%.*s%s", (int)length, text,
		 length > 0 && is_digit(text[length - 1]) ? "K" : "");
	return palette_parse_one("white", white, &color, NO_MESSAGE) == 0 ? (uint16_t)color.kelvin
									  : 0;
}

static int parse_two_whites(const char *text, uint16_t kelvin[2], struct error *error)
{
	static const char gaps[] = " +,-./";

	/* Either white may have such a gap of its own, as in "warm-white 6500 K". */
	for (const char *gap = text; (gap = strpbrk(gap, gaps)); gap++) {
		const char *second = gap + strspn(gap, gaps);

		kelvin[0] = read_kelvin(text, (size_t)(gap - text));
		kelvin[1] = read_kelvin(second, strlen(second));
		if (kelvin[0] && kelvin[0] < kelvin[1])
			return 0;
	}
	return refuse(error,
		      "white: give two temperatures from %dK to %dK, the lower first whatever the "
		      "wiring, as in 2700K 6500K",
		      WARMEST_KELVIN, COLDEST_KELVIN);
}

static int parse_white(const char *key, const char *text, void *place, struct error *error)
{
	struct light *light = place;

	if (light->order.kind[0] == LED_WARM)
		return parse_two_whites(text, light->kelvin, error);
	if (light->order.width != 4)
		return refuse(error, "%s: only a light with 'order = wc', cw or rgbw takes it",
			      key);
	light->white_kelvin = read_kelvin(text, strlen(text));
	if (light->white_kelvin)
		return 0;
	return refuse(error,
		      "white: give the white LED one temperature from %dK to %dK, as in 3000K",
		      WARMEST_KELVIN, COLDEST_KELVIN);
}

/* Fails as target_parse() does. */
static int take_channels(struct config *config, struct light *light, char *text,
			 struct error *error)
{
	CLEANUP(target_free) struct target target = {0};
	bool seen[MAX_DEVICES * CHIPCTL_MAX_CHANNELS] = {false};
	char name[PIXEL_NAME_SIZE];

	words_join_targets(text);

	const int result = target_parse(config, NO_DEVICE, text, &target, error);

	if (result < 0)
		return result;
	light->channels = calloc(target.count + 1, sizeof(*light->channels));
	if (!light->channels)
		return out_of_memory(error);
	for (size_t i = 0; i < target.count; i++) {
		const struct pixel *pixel = &target.pixels[i];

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
	if (target.count % light->order.width)
		return refuse(error,
			      "channels: %zu %s not fill whole %s pixels of %u; single LEDs "
			      "take 'order = mono'",
			      target.count, target.count == 1 ? "channel does" : "channels do",
			      light->order.name, light->order.width);
	light->pixel_count = target.count / light->order.width;
	return 0;
}

static void add_light(struct config *config, const struct section *section)
{
	struct light light = {
		.balance = {FULL_LEVEL, FULL_LEVEL, FULL_LEVEL, FULL_LEVEL},
		.kelvin = {USUAL_WARM_KELVIN, USUAL_COOL_KELVIN},
		.brightness = FULL_LEVEL,
	};
	const struct section_key keys[] = {
		{.name = "channels"},
		{"order", parse_order, .place = &light.order},
		{"brightness", .percent = &light.brightness},
		{"balance", parse_balance, .place = &light},
		{"white", parse_white, .place = &light},
		{0},
	};
	const struct entry *channels = section_entry(section, "channels");
	struct error error;

	text_copy(light.name, sizeof(light.name), section->name);
	order_parse("rgb", &light.order, &error);
	keys_read(section, keys, NULL);

	const int result =
		channels ? take_channels(config, &light, channels->value, &error)
			 : refuse(&error,
				  "the light needs its channels, such as 'channels = top:1-36'");

	if (result < 0 && result != -ECANCELED)
		section_fault(section, "channels", "%s", error.text);
	config->lights[config->light_count++] = light;
}

static void merge_latch_groups(struct config *config, size_t a, size_t b)
{
	for (size_t i = 0; a != b && i < config->device_count; i++)
		if (config->devices[i].latch_group == (a > b ? a : b))
			config->devices[i].latch_group = a < b ? a : b;
}

/* Devices on one bus that share the light are latched together. */
static void join_latch_groups(struct config *config, const struct light *light)
{
	const struct device *met[MAX_DEVICES] = {NULL}; /* by bus */

	for (size_t wire = 0; wire < light_width(light); wire++) {
		const struct device *device =
			&config->devices[device_of_channel(light->channels[wire])];

		if (met[device->bus])
			merge_latch_groups(config, met[device->bus]->latch_group,
					   device->latch_group);
		met[device->bus] = device;
	}
}

/*
 * Tells the library which channels make one colour, so that dimming keeps its hue. A pixel that
 * spans chips is one on each of them.
 */
static void declare_pixels(const struct config *config, const struct light *light)
{
	struct light pixel = {.order = light->order, .pixel_count = 1};

	for (size_t wire = 0; wire < light_width(light); wire++) {
		const size_t device = device_of_channel(light->channels[wire]);

		pixel.channels = &light->channels[wire - wire % light->order.width];
		chipctl_add_pixel(config->devices[device].handle, light_channels_on(&pixel, device),
				  false);
	}
}

/* Does the same for a device that is in no light, by its `order`. */
static void guess_pixels(const struct device *device)
{
	const unsigned width = device->order.width;

	for (unsigned first = 0; width > 1 && first + width <= device->channels; first += width)
		chipctl_add_pixel(device->handle, all_channels(width) << first, true);
}

void lights_load(struct config *config)
{
	for (size_t i = 0; i < config->sections.of[SECTION_LIGHT].count; i++) {
		add_light(config, config->sections.of[SECTION_LIGHT].list[i]);
		join_latch_groups(config, &config->lights[i]);
		declare_pixels(config, &config->lights[i]);
	}
	/* Backwards, so that each group's members are linked in rising order. */
	for (size_t i = config->device_count; i-- > 0;) {
		struct device *device = &config->devices[i];

		if (!device->in_light && !device->broken)
			guess_pixels(device);
		if (device->latch_group == i)
			continue;
		device->next_in_group = config->devices[device->latch_group].next_in_group;
		config->devices[device->latch_group].next_in_group = i;
	}
}
