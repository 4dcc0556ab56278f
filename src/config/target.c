#include "config/target.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "util/channels.h"
#include "util/text.h"

#define MAX_PIXELS 16384

/* A run of numbered pixels: a light's, a device's rgb pixels, or a device's channels. */
struct strip {
	enum pixel_source source;
	size_t owner;
	const struct light *light; /* NULL for a device */
	const struct order *order;
	size_t count;
};

struct parser {
	const struct config *config;
	int selected;
	struct target *target;
	struct error *error;
};

static struct strip strip_of(const struct config *config, enum pixel_source source, size_t owner)
{
	static const struct order single = {.width = 1};

	if (source == PIXEL_OF_LIGHT) {
		const struct light *light = &config->lights[owner];

		return (struct strip){source, owner, light, &light->order, light->pixel_count};
	}

	const struct order *order =
		source == PIXEL_CHANNEL ? &single : &config->devices[owner].order;

	return (struct strip){source, owner, NULL, order,
			      config->devices[owner].channels / order->width};
}

/* Adds what a light's `balance` and `white` say of a pixel's LEDs. */
static void describe_leds(const struct config *config, const struct light *light,
			  struct pixel *pixel)
{
	memcpy(pixel->leds.kelvin, light->kelvin, sizeof(light->kelvin));
	if (light->white_kelvin) {
		const struct color white = color_from_kelvin(light->white_kelvin);

		for (unsigned i = 0; i < 3; i++)
			pixel->leds.tint[i] = (uint16_t)(FULL_LEVEL - white.part[i]);
	}
	for (unsigned i = 0; i < pixel->width; i++) {
		if (light->balance[i] == FULL_LEVEL)
			continue;

		const double gamma =
			config->devices[device_of_channel(pixel->channel[i])].gamma / 1000.0;
		const double kept = pow(light->balance[i] / (double)FULL_LEVEL, 1 / gamma);

		pixel->leds.cut[i] = (uint16_t)(FULL_LEVEL - ceil(kept * FULL_LEVEL));
	}
}

static struct pixel pixel_at(const struct config *config, const struct strip *strip, size_t index)
{
	struct pixel pixel = {
		.channel = {NO_CHANNEL, NO_CHANNEL, NO_CHANNEL, NO_CHANNEL},
		.leds.kelvin = {USUAL_WARM_KELVIN, USUAL_COOL_KELVIN},
		.width = strip->order->width,
		.source = (uint8_t)strip->source,
		.bare = strip->source == PIXEL_CHANNEL,
		.owner = (uint32_t)strip->owner,
		.number = (uint32_t)index + 1,
	};

	for (unsigned i = 0; i < pixel.width; i++) {
		const size_t wire = index * pixel.width + strip->order->position[i];

		pixel.channel[i] = strip->light ? strip->light->channels[wire]
						: (uint16_t)(first_channel(strip->owner) + wire);
		pixel.leds.kind[i] = strip->order->kind[i];
	}
	pixel.leds.gamma = config->devices[device_of_channel(pixel.channel[0])].gamma;
	if (strip->light)
		describe_leds(config, strip->light, &pixel);
	return pixel;
}

static int append(const struct parser *parser, struct pixel pixel)
{
	struct target *target = parser->target;

	if (target->count == MAX_PIXELS)
		return refuse(parser->error, "the target has more than %d pixels", MAX_PIXELS);
	if (target->count == target->capacity) {
		const size_t capacity = target->capacity ? 2 * target->capacity : 4;
		struct pixel *pixels = reallocarray(target->pixels, capacity, sizeof(*pixels));

		if (!pixels)
			return out_of_memory(parser->error);
		target->pixels = pixels;
		target->capacity = capacity;
	}
	target->pixels[target->count++] = pixel;
	return 0;
}

static int append_range(const struct parser *parser, const struct strip *strip, size_t from,
			size_t to)
{
	assert(from >= 1 && from <= strip->count && to >= 1 && to <= strip->count);
	for (size_t number = from;; number = from < to ? number + 1 : number - 1) {
		const int result = append(parser, pixel_at(parser->config, strip, number - 1));

		if (result < 0 || number == to)
			return result;
	}
}

/* Appends the pixels that a list such as 1,4,7-9 names, or all if it is NULL. */
static int append_list(const struct parser *parser, enum pixel_source source, size_t owner,
		       char *list)
{
	static const char *const nouns[] = {"pixels", "rgb pixels", "channels"};
	const struct strip strip = strip_of(parser->config, source, owner);

	/* A light or device that has no pixels has a diagnostic of its own. */
	if (strip.count == 0)
		return -ECANCELED;
	if (!list)
		return append_range(parser, &strip, 1, strip.count);
	for (char *range = NULL; (range = strsep(&list, ","));) {
		uint32_t ends[2] = {0};

		if (!channels_parse_range(range, ends))
			return refuse(parser->error,
				      "'%.40s' is not a list such as 3, 1-12 or 1,4,7-9", range);
		for (unsigned i = 0; i < 2; i++)
			if (ends[i] < 1 || ends[i] > strip.count)
				return refuse(
					parser->error, "%s has %s 1-%zu, so there is no %u",
					strip.light ? strip.light->name
						    : device_title(&parser->config->devices[owner]),
					nouns[source], strip.count, (unsigned)ends[i]);

		const int result = append_range(parser, &strip, ends[0], ends[1]);

		if (result < 0)
			return result;
	}
	return 0;
}

/* Appends a strip's pixels on the selected device, without the channels that are `taken`. */
static int append_untaken(const struct parser *parser, enum pixel_source source, size_t owner,
			  bool *taken)
{
	const struct strip strip = strip_of(parser->config, source, owner);

	for (size_t index = 0; index < strip.count; index++) {
		struct pixel pixel = pixel_at(parser->config, &strip, index);
		bool any = false;

		pixel.bare = false;
		for (unsigned i = 0; i < pixel.width; i++) {
			const uint16_t channel = pixel.channel[i];
			const bool available =
				!taken[channel] &&
				device_is_selected(parser->selected, device_of_channel(channel));

			taken[channel] = true;
			pixel.channel[i] = available ? channel : NO_CHANNEL;
			any |= available;
		}

		const int result = any ? append(parser, pixel) : 0;

		if (result < 0)
			return result;
	}
	return 0;
}

/* Appends a device's rgb pixels, and then the channels that are left over. */
static int append_whole_device(const struct parser *parser, size_t device, bool *taken)
{
	const bool has_pixels = parser->config->devices[device].order.width > 1;
	const int result = has_pixels ? append_untaken(parser, PIXEL_OF_DEVICE, device, taken) : 0;

	return result < 0 ? result : append_untaken(parser, PIXEL_CHANNEL, device, taken);
}

static int append_all(const struct parser *parser)
{
	const struct config *config = parser->config;
	bool taken[MAX_DEVICES * CHIPCTL_MAX_CHANNELS] = {false};

	for (size_t i = 0; i < config->light_count; i++) {
		const int result = append_untaken(parser, PIXEL_OF_LIGHT, i, taken);

		if (result < 0)
			return result;
	}
	for (size_t i = 0; i < config->device_count; i++) {
		const bool is_wanted =
			!config->devices[i].in_light && device_is_selected(parser->selected, i);
		const int result = is_wanted ? append_whole_device(parser, i, taken) : 0;

		if (result < 0)
			return result;
	}
	return 0;
}

static bool starts_with_rgb(const char *text)
{
	return text && (same_word(text, "rgb") || text_after(text, "rgb:"));
}

/* `rest` is what follows the device's name and colon, or NULL. */
static int append_of_device(const struct parser *parser, size_t index, char *rest)
{
	const struct device *device = &parser->config->devices[index];

	if (!starts_with_rgb(rest))
		return append_list(parser, PIXEL_CHANNEL, index, rest);
	if (device->order.width == 1)
		return refuse(parser->error, "%s has order=mono, so it has no rgb pixels",
			      device_title(device));
	strsep(&rest, ":");
	return append_list(parser, PIXEL_OF_DEVICE, index, rest);
}

static int append_of_only_device(const struct parser *parser, char *text)
{
	const struct config *config = parser->config;

	/* A second device that only -d describes does not make the files ambiguous. */
	if (parser->selected != NO_DEVICE || config->device_count == 1 ||
	    (config->device_count == 2 && !config->devices[1].name[0]))
		return append_of_device(parser, parser->selected < 0 ? 0 : (size_t)parser->selected,
					text);
	if (config->device_count == 0)
		return refuse(parser->error, "'%.40s' needs a device, and none is configured",
			      text);
	return refuse(parser->error,
		      "'%.40s' of which device? Write %s:%.40s, or choose one with -d", text,
		      config->devices[0].name, text);
}

static int refuse_name(const struct parser *parser, const char *name)
{
	const struct config *config = parser->config;
	struct nearest nearest = {.word = name};

	if (!*name)
		return refuse(parser->error, "a target is missing before or after a comma, + or :");
	error_set(parser->error, "there is no light or device '%.40s'", name);
	for (size_t i = 0; i < config->light_count; i++)
		nearest_consider(&nearest, config->lights[i].name);
	for (size_t i = 0; i < config->device_count; i++)
		nearest_consider(&nearest, config->devices[i].name);
	nearest_consider(&nearest, "all");
	nearest_consider(&nearest, "rgb");
	return nearest_refuse(&nearest, "; a target is a name, all, rgb:1, or channels such as 1-3",
			      parser->error);
}

static int append_item(const struct parser *parser, char *text)
{
	if (same_word(text, "all"))
		return append_all(parser);
	if (is_digit(text[0]) || starts_with_rgb(text))
		return append_of_only_device(parser, text);

	const char *name = strsep(&text, ":");
	const int device = devices_find(parser->config, name);
	const int light = devices_find_light(parser->config, name);

	if (device != NO_DEVICE)
		return append_of_device(parser, (size_t)device, text);
	if (light >= 0)
		return append_list(parser, PIXEL_OF_LIGHT, (size_t)light, text);
	return refuse_name(parser, name);
}

int target_parse(const struct config *config, int selected, const char *text, struct target *target,
		 struct error *error)
{
	const struct parser parser = {config, selected, target, error};
	const size_t size = strlen(text) + 1;
	CLEANUP(text_free) char *item = malloc(size);

	if (!item)
		return out_of_memory(error);
	while (list_next(&text, item, size)) {
		const int result = append_item(&parser, item);

		if (result < 0)
			return result;
	}
	return 0;
}

int target_add(const struct config *config, enum pixel_source source, size_t owner,
	       struct target *target, struct error *error)
{
	const struct parser parser = {config, NO_DEVICE, target, error};

	if (source != PIXEL_OF_DEVICE)
		return append_list(&parser, source, owner, NULL);

	bool taken[MAX_DEVICES * CHIPCTL_MAX_CHANNELS] = {false};

	return append_whole_device(&parser, owner, taken);
}

void target_drop_missing(const struct config *config, int selected, char *text)
{
	CLEANUP(target_free) struct target unused = {0};
	char *end = text;

	assert(text);
	for (char *rest = text, *part = NULL; (part = strsep(&rest, "+"));) {
		const size_t length = strlen(part);

		if (target_parse(config, selected, part, &unused, NO_MESSAGE) < 0)
			continue;
		if (end > text)
			*end++ = '+';
		end = (char *)memmove(end, part, length) + length;
	}
	*end = '\0';
}

void target_free(struct target *target)
{
	free(target->pixels);
	*target = (struct target){0};
}

size_t target_end_of_light(const struct target *target, size_t first)
{
	const struct pixel *pixels = target->pixels;
	size_t end = first;

	while (end < target->count && pixels[end].owner == pixels[first].owner &&
	       (pixels[end].source == PIXEL_OF_LIGHT) == (pixels[first].source == PIXEL_OF_LIGHT))
		end++;
	return end;
}

size_t target_width(const struct target *target)
{
	size_t width = 0;

	for (size_t i = 0; i < target->count; i++)
		width += target->pixels[i].width;
	return width;
}

unsigned target_color_width(const struct pixel *pixels, size_t count)
{
	unsigned width = count ? 1 : 3;

	for (size_t i = 0; i < count; i++) {
		if (pixels[i].bare)
			return 1;
		width = pixels[i].width > width ? pixels[i].width : width;
	}
	return width;
}

void target_mark_devices(const struct target *target, bool *devices)
{
	for (size_t i = 0; i < target->count; i++)
		for (unsigned part = 0; part < target->pixels[i].width; part++)
			if (target->pixels[i].channel[part] != NO_CHANNEL)
				devices[device_of_channel(target->pixels[i].channel[part])] = true;
}

bool target_same_shape(const struct target *a, const struct target *b)
{
	for (size_t i = 0; a->count == b->count && i < a->count; i++)
		if (a->pixels[i].width != b->pixels[i].width)
			return false;
	return a->count == b->count;
}

int target_check_palette(const struct config *config, const struct pixel *pixels, size_t count,
			 const struct palette *palette, struct error *error)
{
	for (size_t i = 0; palette->count && i < count; i++) {
		if (!pixels[i].bare || palette->colors[i % palette->count].kind == COLOR_LEVEL)
			continue;

		const struct device *device = &config->devices[pixels[i].owner];
		const bool named = config->device_count > 1 && device->name[0];

		return refuse(
			error,
			"a single channel takes a level (0-255), not a colour; for colours use a "
			"light, or pixels such as %s%srgb:%u",
			named ? device->name : "", named ? ":" : "",
			(unsigned)(pixels[i].number + 2) / 3);
	}
	return 0;
}

void pixel_name(const struct config *config, int selected, const struct pixel *pixel,
		char name[PIXEL_NAME_SIZE])
{
	const bool is_rgb = pixel->source == PIXEL_OF_DEVICE;
	const char *owner = pixel->source == PIXEL_OF_LIGHT ? config->lights[pixel->owner].name
							    : config->devices[pixel->owner].name;

	if (is_rgb && (config->device_count == 1 || selected == (int)pixel->owner))
		owner = "";
	snprintf(name, PIXEL_NAME_SIZE, "%s%s%s%u", owner, *owner ? ":" : "", is_rgb ? "rgb:" : "",
		 (unsigned)pixel->number);
}

struct pixel_value pixel_read(const struct pixel *pixel, const uint16_t *levels)
{
	struct pixel_value value = {.level = {0}};

	for (unsigned i = 0; i < pixel->width; i++)
		if (pixel->channel[i] != NO_CHANNEL)
			value.level[i] = levels[pixel->channel[i]];
	return value;
}

void pixel_write(const struct pixel *pixel, struct pixel_value value, uint16_t *levels)
{
	for (unsigned i = 0; i < pixel->width; i++)
		if (pixel->channel[i] != NO_CHANNEL)
			levels[pixel->channel[i]] = value.level[i];
}
