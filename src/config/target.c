#include "config/target.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/channels.h"
#include "util/text.h"

#define MAX_PIXELS 16384

/* A run of numbered pixels: a light's, a device's rgb pixels, or a device's channels. */
struct strip {
	enum pixel_source source;
	size_t owner;
	size_t count;
};

struct parser {
	const struct config *config;
	int selected;
	struct target *target;
	struct error *error;
};

static struct pixel pixel_at(const struct config *config, const struct strip *strip, size_t index)
{
	static const struct order single = {.width = 1};
	const struct light *light =
		strip->source == PIXEL_OF_LIGHT ? &config->lights[strip->owner] : NULL;
	const struct order *order = light ? &light->order
				    : strip->source == PIXEL_OF_DEVICE
					    ? &config->devices[strip->owner].order
					    : &single;
	struct pixel pixel = {
		.channel = {NO_CHANNEL, NO_CHANNEL, NO_CHANNEL, NO_CHANNEL},
		.width = order->width,
		.source = (uint8_t)strip->source,
		.bare = strip->source == PIXEL_CHANNEL,
		.owner = (uint32_t)strip->owner,
		.number = (uint32_t)index + 1,
	};

	for (unsigned i = 0; i < order->width; i++) {
		const size_t wire = index * order->width + order->position[i];

		pixel.channel[i] = light ? light->channels[wire]
					 : (uint16_t)(first_channel(strip->owner) + wire);
	}
	pixel.leds = leds_describe(config, light, order, pixel.channel);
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
	for (size_t number = from;; number = from < to ? number + 1 : number - 1) {
		const int result = append(parser, pixel_at(parser->config, strip, number - 1));

		if (result < 0 || number == to)
			return result;
	}
}

static int refuse_number(const struct parser *parser, const struct strip *strip, uint32_t number)
{
	const struct config *config = parser->config;

	return refuse(parser->error, "%s has %s 1-%zu, so there is no %u",
		      strip->source == PIXEL_OF_LIGHT
			      ? config->lights[strip->owner].name
			      : device_title(&config->devices[strip->owner]),
		      strip->source == PIXEL_CHANNEL	? "channels"
		      : strip->source == PIXEL_OF_LIGHT ? "pixels"
							: "rgb pixels",
		      strip->count, (unsigned)number);
}

static int append_list(const struct parser *parser, const struct strip *strip, char *list)
{
	int result = list ? 0 : append_range(parser, strip, 1, strip->count);

	for (char *range = NULL; result == 0 && (range = strsep(&list, ","));) {
		uint32_t ends[2] = {0};

		if (!channels_parse_range(range, ends))
			return refuse(parser->error,
				      "'%.40s' is not a list such as 3, 1-12 or 1,4,7-9", range);
		for (unsigned i = 0; i < 2; i++)
			if (ends[i] < 1 || ends[i] > strip->count)
				return refuse_number(parser, strip, ends[i]);
		result = append_range(parser, strip, ends[0], ends[1]);
	}
	return result;
}

static int append_untaken(const struct parser *parser, const struct strip *strip, bool *taken)
{
	for (size_t index = 0; index < strip->count; index++) {
		struct pixel pixel = pixel_at(parser->config, strip, index);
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

int target_add_pixels(const struct config *config, size_t device, struct target *target,
		      struct error *error)
{
	const struct parser parser = {config, NO_DEVICE, target, error};
	const unsigned width = config->devices[device].order.width;
	const struct strip channels = {PIXEL_CHANNEL, device, config->devices[device].channels};
	const struct strip pixels = {PIXEL_OF_DEVICE, device,
				     width > 1 ? channels.count / width : 0};
	int result = pixels.count ? append_range(&parser, &pixels, 1, pixels.count) : 0;

	for (size_t i = pixels.count * width; result == 0 && i < channels.count; i++) {
		struct pixel pixel = pixel_at(config, &channels, i);

		pixel.bare = false;
		result = append(&parser, pixel);
	}
	return result;
}

static int append_all(const struct parser *parser)
{
	const struct config *config = parser->config;
	bool taken[MAX_DEVICES * CHIPCTL_MAX_CHANNELS] = {false};
	int result = 0;

	for (size_t i = 0; result == 0 && i < config->light_count; i++)
		result = append_untaken(
			parser, &(struct strip){PIXEL_OF_LIGHT, i, config->lights[i].pixel_count},
			taken);
	for (size_t i = 0; result == 0 && i < config->device_count; i++)
		if (!config->devices[i].in_light && device_is_selected(parser->selected, i))
			result = target_add_pixels(config, i, parser->target, parser->error);
	return result;
}

static int append_of_device(const struct parser *parser, size_t index, char *rest)
{
	const struct device *device = &parser->config->devices[index];
	const char *after_rgb = rest ? text_after(rest, "rgb") : NULL;

	if (device->channels == 0)
		return -ECANCELED;
	if (!after_rgb || (*after_rgb && *after_rgb != ':'))
		return append_list(parser, &(struct strip){PIXEL_CHANNEL, index, device->channels},
				   rest);
	if (device->order.width == 1)
		return refuse(parser->error, "%s has order=mono, so it has no rgb pixels",
			      device_title(device));
	strsep(&rest, ":");
	return append_list(
		parser,
		&(struct strip){PIXEL_OF_DEVICE, index, device->channels / device->order.width},
		rest);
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
	const struct config *config = parser->config;
	const char *after_rgb = text_after(text, "rgb");

	if (same_word(text, "all"))
		return append_all(parser);
	if (is_digit(text[0]) || (after_rgb && (!*after_rgb || *after_rgb == ':')))
		return append_of_only_device(parser, text);

	const char *name = strsep(&text, ":");
	const int device = devices_find(config, name);

	if (device != NO_DEVICE)
		return append_of_device(parser, (size_t)device, text);

	const int light = devices_find_light(config, name);

	if (light < 0)
		return refuse_name(parser, name);
	if (config->lights[light].broken)
		return -ECANCELED;
	return append_list(
		parser,
		&(struct strip){PIXEL_OF_LIGHT, (size_t)light, config->lights[light].pixel_count},
		text);
}

int target_parse(const struct config *config, int selected, const char *text, struct target *target,
		 struct error *error)
{
	const struct parser parser = {config, selected, target, error};
	const size_t size = strlen(text) + 1;
	char *item = malloc(size);
	int result = item ? 0 : out_of_memory(error);

	while (result == 0 && list_next(&text, item, size))
		result = append_item(&parser, item);
	free(item);
	return result;
}

int target_add_device(const struct config *config, size_t device, struct target *target,
		      struct error *error)
{
	return append_of_device(&(struct parser){config, NO_DEVICE, target, error}, device, NULL);
}

int target_add_light(const struct config *config, size_t light, struct target *target,
		     struct error *error)
{
	const struct parser parser = {config, NO_DEVICE, target, error};

	return append_list(
		&parser, &(struct strip){PIXEL_OF_LIGHT, light, config->lights[light].pixel_count},
		NULL);
}

void target_drop_missing(const struct config *config, int selected, char *text)
{
	struct target unused = {0};
	struct error error;
	size_t length = 0;
	char *end = text;

	for (bool more = true; more;) {
		char *part = end;

		end = strchrnul(part, '+');
		more = *end == '+';
		*end++ = '\0';
		if (target_parse(config, selected, part, &unused, &error) < 0)
			continue;
		if (length > 0)
			text[length++] = '+';
		length += strlen(memmove(text + length, part, strlen(part) + 1));
	}
	text[length] = '\0';
	target_free(&unused);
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

void target_copy_gaps(struct target *target, const struct target *model)
{
	assert(target_same_shape(target, model));
	for (size_t i = 0; i < target->count; i++)
		for (unsigned part = 0; part < 4; part++)
			if (model->pixels[i].channel[part] == NO_CHANNEL)
				target->pixels[i].channel[part] = NO_CHANNEL;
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
