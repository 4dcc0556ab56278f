#include "layers/content.h"

#include <stdio.h>
#include <string.h>

#include "config/pixel_color.h"
#include "layers/canvas.h"
#include "util/clock.h"
#include "util/text.h"

static bool is_same_color(const struct color *a, const struct color *b)
{
	return memcmp(a->part, b->part, sizeof(a->part)) == 0 && a->kelvin == b->kelvin;
}

/* Whether a scene shows other colours than those of its key `color`. */
static bool has_own_colors(const struct scene_params *params)
{
	for (size_t i = 0; i < params->step_count; i++)
		for (size_t j = 0; j < params->steps[i].palette.count; j++)
			if (params->steps[i].palette.colors[j].kind != COLOR_LEVEL)
				return true;
	return params->effect->has_own_colors;
}

bool content_scene_has_colors(const struct config *config, const char *scene)
{
	CLEANUP(params_free) struct scene_params params = params_default();

	scenes_apply(&params, config, scene, NO_MESSAGE);
	return params.given[KEY_COLOR] || params.effect->default_colors || has_own_colors(&params);
}

/* Whether all that the layer shows is one colour, more or less bright. */
static bool has_one_color(const struct layer *layer)
{
	const struct scene_params *params = &layer->params;

	if (layer->kind == LAYER_FRAMES || has_own_colors(params))
		return false;
	for (size_t i = 1; i < params->palette.count; i++)
		if (!is_same_color(&params->palette.colors[i], params->palette.colors))
			return false;
	return true;
}

static enum chipctl_motion motion_of(const struct layer *layer, uint64_t now)
{
	const struct scene_params *params = &layer->params;

	if (layer->kind != LAYER_FRAMES &&
	    (!params->brightness || layer_effect_change(layer, layer_time(layer, now)) == NEVER))
		return CHIPCTL_STEADY;
	return has_one_color(layer) || layer_is_pattern(layer) ? CHIPCTL_PULSING : CHIPCTL_VARYING;
}

static uint32_t scene_of(const struct layer *layer)
{
	if (layer->source.scene[0])
		return (uint32_t)word_hash(layer->source.scene);
	return layer_is_pattern(layer) ? (uint32_t)word_hash(layer->params.effect->name) : 0;
}

/* Returns what a channel shows, where the share `clear` of what is beneath shows through. */
static struct chipctl_content content_over(struct chipctl_content own, uint16_t clear,
					   const struct chipctl_content *beneath)
{
	if (clear == FULL_LEVEL)
		return *beneath;
	own.asked = level_over(own.asked, clear, beneath->asked);
	own.color = level_over(own.color, clear, beneath->color);
	own.level = level_over(own.level, clear, beneath->level);
	return own;
}

void contents_add(struct contents *contents, const struct layer *layer,
		  const struct control *controls, uint64_t now)
{
	const struct scene_params *params = &layer->params;
	const struct palette *palette = &params->palette;
	struct chipctl_content light = {.motion = (uint16_t)motion_of(layer, now),
					.scene = scene_of(layer)};
	/* A scene has its own brightness, but that of a `set` is part of its colour. */
	const double share = light.scene ? 1 : params->brightness / (double)FULL_LEVEL;
	const bool has_kelvins =
		share == 1 && (layer->kind == LAYER_DIRECT || has_one_color(layer));
	const bool has_peak = light.motion != CHIPCTL_STEADY && layer->kind != LAYER_FRAMES;

	for (unsigned phase = 0; layer_is_pattern(layer) && phase < PHASE_COUNT; phase++)
		light.times_ms[phase] =
			(uint32_t)earlier(params->phase[phase] / MILLISECOND, UINT32_MAX / 4);
	for (size_t i = 0; layer_has_light(layer) && i < layer->target.count; i++) {
		const struct pixel *pixel = &layer->target.pixels[i];
		const struct color color =
			palette->count ? palette->colors[i % palette->count] : (struct color){0};
		const struct pixel_value present = layer_value(layer, i, now);
		const struct pixel_value peak = has_peak ? pixel_levels_of(pixel, color) : present;
		const struct pixel_value named = pixel_value_scale(peak, share);
		const struct pixel_value levels = layer_levels(layer, pixel, peak, NULL);

		light.kelvin = has_kelvins ? (uint16_t)color.kelvin : 0;
		for (unsigned part = 0; part < pixel->width; part++) {
			const uint16_t channel = pixel->channel[part];

			if (channel == NO_CHANNEL || !layer_passes(layer, controls, channel))
				continue;

			struct content *content = &contents->of[channel];

			light.asked = (params->step_count ? present : peak).level[part];
			light.color = named.level[part];
			light.level = levels.level[part];
			content->light = content_over(light, peak.clear, &content->light);
			content->clear = level_over(0, peak.clear, content->clear);
			if (!content->owner || !layer_leaves_pixel(layer, i))
				content->owner = layer;
		}
	}
}

struct contents *contents_of_base(struct stack *stack)
{
	struct contents *contents = stack->contents;

	memset(contents, 0, sizeof(*contents));
	for (size_t i = 0; i < stack->canvas.channels; i++)
		contents->of[i] = (struct content){canvas_base_content(stack, i), NULL, FULL_LEVEL};
	return contents;
}

static bool is_lit(const struct content *content)
{
	const struct layer *owner = content->owner;

	return (content->light.color || content->light.motion == CHIPCTL_VARYING) &&
	       (!owner || owner->params.brightness || owner->params.is_clear);
}

const struct contents *contents_find(struct stack *stack, uint64_t now)
{
	struct contents *contents = contents_of_base(stack);

	for_each_layer (layer, stack)
		if (layer_is_ordinary(layer))
			contents_add(contents, layer, stack->controls.channels, now);
	for (size_t i = 0; i < stack->canvas.channels; i++) {
		const struct content *content = &contents->of[i];

		if (!controls_at(&stack->controls, i)->dimmer)
			continue;
		if (is_lit(content))
			mask_add(&contents->on, i);
		if (is_lit(content) || (content->owner && content->owner->client))
			mask_add(&contents->in_use, i);
	}
	contents->seen = contents->on;
	for (size_t i = 0; stack->bases && i < stack->config->device_count; i++)
		contents->seen.of[i] = (contents->on.of[i] | stack->bases[i].found_lit) &
				       ~stack->bases[i].found_dark;
	return contents;
}

/* Returns the name of the scene or effect that has this word_hash(), or NULL. */
static const char *scene_name(const struct config *config, uint32_t hash)
{
	for (size_t i = 0; hash && i < config->scene_count; i++)
		if ((uint32_t)word_hash(config->scenes[i]->name) == hash)
			return config->scenes[i]->name;
	for (const struct effect *effect = scene_effects; hash && effect->name; effect++)
		if ((uint32_t)word_hash(effect->name) == hash)
			return effect->name;
	return NULL;
}

static bool is_shown_on(const struct contents *contents, const struct target *pixels,
			uint64_t serial)
{
	for (struct cursor at = {0}; serial && target_next(pixels, &at);)
		if (contents->of[at.channel].owner &&
		    contents->of[at.channel].owner->serial == serial)
			return true;
	return false;
}

/* Finds whether the pixels are on, and their scene. A companion counts as part of its scene. */
static void describe_scene(const struct config *config, const struct contents *contents,
			   const struct target *pixels, struct light_state *state)
{
	const struct content *first = NULL;
	bool has_one_scene = true;

	for (struct cursor at = {0}; target_next(pixels, &at);) {
		const struct content *content = &contents->of[at.channel];
		const struct layer *owner = content->owner;

		if (!mask_has(&contents->seen, at.channel))
			continue;
		state->is_on = true;
		state->is_a_clients |= owner && owner->client;
		state->follows_value |= owner && scene_key_is_used(KEY_VALUE, owner->params.effect);
		if (owner && is_shown_on(contents, pixels, owner->parent))
			continue;
		first = first ? first : content;
		has_one_scene &= content->light.scene == first->light.scene;
	}
	if (first && has_one_scene)
		state->scene = scene_name(config, first->light.scene);
}

/* Finds the levels that each pixel has, and their temperature. False if there is no one colour. */
static bool find_color(const struct contents *contents, const struct target *pixels,
		       struct pixel_value *levels, uint32_t *kelvin)
{
	*levels = (struct pixel_value){.level = {0}};
	for (struct cursor at = {0}; target_next(pixels, &at);) {
		const struct chipctl_content *light = &contents->of[at.channel].light;

		if (light->motion == CHIPCTL_VARYING ||
		    (at.pixel > 0 && light->color != levels->level[at.part]))
			return false;
		levels->level[at.part] = light->color;
		*kelvin = at.pixel + at.part == 0 || light->kelvin == *kelvin ? light->kelvin : 0;
	}
	return levels->level[0] || levels->level[1] || levels->level[2] || levels->level[3];
}

/* Whether the colour gives the pixel these levels, as far as a typed colour can. */
static bool gives(const struct pixel *pixel, const char *text, struct pixel_value levels)
{
	struct color color;

	if (color_parse(text, &color, NO_MESSAGE) < 0)
		return false;

	const struct pixel_value again = pixel_levels_of(pixel, color);

	for (unsigned part = 0; part < pixel->width; part++)
		if (level_to_byte(again.level[part]) != level_to_byte(levels.level[part]))
			return false;
	return true;
}

void content_format_color(struct color color, char text[CHIPCTL_COLOR_SIZE])
{
	const struct pixel_value parts = {.level = {color.part[0], color.part[1], color.part[2]}};
	const unsigned rgb = pixel_value_rgb(parts) & 0xffffff;

	if (color.kelvin)
		snprintf(text, CHIPCTL_COLOR_SIZE, "%uK", (uint16_t)color.kelvin);
	else if (color.kind == COLOR_LEVEL)
		snprintf(text, CHIPCTL_COLOR_SIZE, "%u", level_to_byte(color.part[0]) & 0xff);
	else if (color.kind == COLOR_RGB)
		snprintf(text, CHIPCTL_COLOR_SIZE, "%06x", rgb);
	else
		snprintf(text, CHIPCTL_COLOR_SIZE, "%06x%02x", rgb,
			 level_to_byte(color.part[3]) & 0xff);
}

void content_format_levels(const struct pixel *pixel, struct pixel_value levels,
			   char text[CHIPCTL_COLOR_SIZE])
{
	snprintf(text, CHIPCTL_COLOR_SIZE, "%06x", (unsigned)pixel_rgb(pixel, levels) & 0xffffff);
	if (!gives(pixel, text, levels))
		pixel_spell_out(pixel, levels, text);
}

static uint16_t find_color_level(const struct config *config, const struct pixel *pixel,
				 const struct light_state *state)
{
	const uint16_t level = pixel_color_level(pixel, state->levels);

	/* Two LEDs that share full light can fall short of it by their rounding. */
	if (level > FULL_LEVEL - 2 * BYTE_STEP || state->is_a_clients)
		return FULL_LEVEL;
	return state->scene && content_scene_has_colors(config, state->scene) ? FULL_LEVEL : level;
}

struct light_state content_describe(const struct stack *stack, const struct contents *contents,
				    const struct target *pixels)
{
	const struct pixel *pixel = pixels->pixels;
	const char *own =
		pixel->source == PIXEL_OF_LIGHT ? stack->controls.colors[pixel->owner] : "";
	struct light_state state = {.color_level = FULL_LEVEL};
	struct pixel_value levels;
	uint32_t kelvin = 0;

	describe_scene(stack->config, contents, pixels, &state);
	if (!state.is_on || !find_color(contents, pixels, &levels, &kelvin))
		return state;
	state.levels = levels;
	state.color_level = find_color_level(stack->config, pixel, &state);
	/* A single LED within a pixel of that temperature has only one of its parts. */
	snprintf(state.color, sizeof(state.color), "%uK", (uint16_t)kelvin);
	state.kelvin = gives(pixel, state.color, levels) ? kelvin : 0;
	if (state.kelvin)
		snprintf(state.color, sizeof(state.color), "%06x",
			 (unsigned)pixel_rgb(pixel, levels) & 0xffffff);
	else if (pixel->width == 4 && strlen(own) == 8 && gives(pixel, own, levels))
		text_copy(state.color, sizeof(state.color), own);
	else
		content_format_levels(pixel, levels, state.color);
	return state;
}

/* Keeps the colour as it was typed, unless the light makes other levels of that than the layer. */
static void remember_color(const struct layer *layer, const struct pixel *pixel,
			   struct pixel_value levels, char text[CHIPCTL_COLOR_SIZE])
{
	const struct palette *palette = &layer->params.palette;

	for (size_t i = layer->target.count; i-- > 0;) {
		if (layer->target.pixels[i].channel[0] != pixel->channel[0])
			continue;
		content_format_color(palette->colors[i % palette->count], text);
		if (gives(pixel, text, levels))
			return;
	}
	content_format_levels(pixel, levels, text);
}

void content_remember_colors(struct stack *stack, const struct layer *layer, uint64_t now)
{
	const struct config *config = stack->config;
	const bool is_a_color = layer->kind == LAYER_DIRECT ||
				(layer->kind == LAYER_SCENE && layer->params.given[KEY_COLOR] &&
				 !scenes_find(config, layer->source.scene));

	if (!is_a_color || layer->params.effect != DEFAULT_EFFECT || !layer_is_ordinary(layer) ||
	    layer->end != NEVER || layer->client || layer->params.is_clear)
		return;

	const struct mask channels = mask_of_target(&layer->target);
	struct contents *contents = contents_of_base(stack);

	contents_add(contents, layer, NULL, now);
	for (size_t i = 0; i < config->light_count; i++) {
		const struct light *light = &config->lights[i];
		CLEANUP(target_free) struct target pixels = {0};
		struct pixel_value levels;
		uint32_t kelvin = 0;

		if (mask_count_of_light(&channels, light) == light_width(light) &&
		    target_add(config, PIXEL_OF_LIGHT, i, &pixels, NO_MESSAGE) == 0 &&
		    find_color(contents, &pixels, &levels, &kelvin))
			remember_color(layer, pixels.pixels, levels, stack->controls.colors[i]);
	}
}
