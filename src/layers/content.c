#include "layers/content.h"

#include <stdio.h>
#include <string.h>

#include "config/pixel_color.h"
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
	struct scene_params params = params_default();
	struct error unused;

	scenes_apply(&params, config, scene, &unused);

	const bool has =
		params.given[KEY_COLOR] || params.effect->default_colors || has_own_colors(&params);

	params_free(&params);
	return has;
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

void content_of_layer(const struct layer *layer, uint64_t now, struct chipctl_content *contents)
{
	const struct scene_params *params = &layer->params;
	const struct palette *palette = &params->palette;
	const bool has_kelvins = layer->kind == LAYER_DIRECT || has_one_color(layer);
	struct chipctl_content content = {.motion = (uint16_t)motion_of(layer, now),
					  .scene = scene_of(layer)};

	for (unsigned phase = 0; layer_is_pattern(layer) && phase < PHASE_COUNT; phase++)
		content.times_ms[phase] =
			(uint32_t)earlier(params->phase[phase] / MILLISECOND, UINT32_MAX / 4);
	for (size_t i = 0; i < layer->target.count; i++) {
		const struct pixel *pixel = &layer->target.pixels[i];
		const struct color color =
			palette->count ? palette->colors[i % palette->count] : (struct color){0};
		const struct pixel_value present = layer_value(layer, i, now);
		const struct pixel_value peak =
			content.motion == CHIPCTL_STEADY || layer->kind == LAYER_FRAMES
				? present
				: pixel_levels_of(pixel, color);
		/* Playing a scene again brings its brightness back, but nothing does for a `set`.
		 */
		const struct pixel_value named =
			content.scene
				? peak
				: pixel_value_scale(peak, params->brightness / (double)FULL_LEVEL);
		const struct pixel_value levels = layer_levels(layer, pixel, peak, NULL);

		content.kelvin = has_kelvins && (content.scene || params->brightness == FULL_LEVEL)
					 ? (uint16_t)color.kelvin
					 : 0;
		for (unsigned part = 0; part < pixel->width; part++) {
			content.asked = (params->step_count ? present : peak).level[part];
			content.color = named.level[part];
			content.level = levels.level[part];
			if (pixel->channel[part] != NO_CHANNEL)
				contents[pixel->channel[part]] = content_over(
					content, peak.clear, &contents[pixel->channel[part]]);
		}
	}
}

void content_of_base(struct canvas *canvas)
{
	for (size_t i = 0; i < canvas->channels; i++)
		canvas->contents[i] = canvas_base_passes(canvas, i) ? canvas->base[i].content
								    : (struct chipctl_content){0};
}

void content_find(struct stack *stack, uint64_t now)
{
	struct canvas *canvas = &stack->canvas;
	const size_t count = stack_count_up_to(stack, MAX_ORDINARY_PRIORITY);

	canvas_find_owners(canvas, stack->layers, count);
	content_of_base(canvas);
	for (size_t i = 0; i < count; i++) {
		const struct layer *layer = stack->layers[i];
		size_t at = 0;

		if (!layer_has_light(layer))
			continue;
		if (layer->params.is_clear)
			memcpy(canvas->scratch_contents, canvas->contents,
			       canvas->channels * sizeof(*canvas->contents));
		content_of_layer(layer, now, canvas->scratch_contents);
		for (const uint16_t *channel = NULL; (channel = layer_next_channel(layer, &at));)
			if (layer_passes(layer, &canvas->controls[*channel]))
				canvas->contents[*channel] = canvas->scratch_contents[*channel];
	}
}

static bool is_lit(const struct chipctl_content *content)
{
	return content->color || content->motion == CHIPCTL_VARYING;
}

bool content_is_on(const struct stack *stack, size_t channel)
{
	const struct layer *owner = stack->canvas.owners[channel];

	return is_lit(&stack->canvas.contents[channel]) &&
	       (!owner || owner->params.brightness || owner->params.is_clear) &&
	       stack->controls.channels[channel].dimmer;
}

bool content_is_seen(const struct stack *stack, size_t channel)
{
	const enum finding finding = stack->canvas.base[channel].finding;

	return finding == FOUND_AS_KEPT ? content_is_on(stack, channel) : finding == FOUND_LIT;
}

const char *content_scene_name(const struct config *config, uint32_t hash)
{
	for (size_t i = 0; hash && i < config->scene_count; i++)
		if ((uint32_t)word_hash(config->scenes[i]->name) == hash)
			return config->scenes[i]->name;
	for (size_t i = 0; hash && effect_at(i); i++)
		if ((uint32_t)word_hash(effect_at(i)->name) == hash)
			return effect_at(i)->name;
	return NULL;
}

static bool is_shown_on(const struct stack *stack, const struct target *pixels, uint64_t serial)
{
	size_t at = 0;

	for (const uint16_t *channel = NULL;
	     serial && (channel = target_next_channel(pixels, &at));)
		if (stack->canvas.owners[*channel] &&
		    stack->canvas.owners[*channel]->serial == serial)
			return true;
	return false;
}

/* Finds whether the pixels are on, and their scene. A companion counts as part of its scene. */
static void describe_scene(const struct stack *stack, const struct target *pixels,
			   struct light_state *state)
{
	const struct chipctl_content *first = NULL;
	bool has_one_scene = true;
	size_t at = 0;

	for (const uint16_t *channel = NULL; (channel = target_next_channel(pixels, &at));) {
		const struct chipctl_content *content = &stack->canvas.contents[*channel];
		const struct layer *owner = stack->canvas.owners[*channel];

		if (!content_is_seen(stack, *channel))
			continue;
		state->is_on = true;
		state->is_a_clients |= owner && owner->client;
		state->follows_value |= owner && scene_key_is_used(KEY_VALUE, owner->params.effect);
		if (owner && is_shown_on(stack, pixels, owner->parent))
			continue;
		first = first ? first : content;
		has_one_scene &= content->scene == first->scene;
	}
	if (first && has_one_scene)
		state->scene = content_scene_name(stack->config, first->scene);
}

/* Finds the levels that each pixel has, and their temperature. False if there is no one colour. */
static bool find_color(const struct target *pixels, const struct chipctl_content *contents,
		       struct pixel_value *levels, uint32_t *kelvin)
{
	*levels = (struct pixel_value){.level = {0}};
	for (size_t i = 0; i < pixels->count; i++) {
		for (unsigned part = 0; part < pixels->pixels[i].width; part++) {
			const struct chipctl_content *content =
				&contents[pixels->pixels[i].channel[part]];

			if (content->motion == CHIPCTL_VARYING ||
			    (i > 0 && content->color != levels->level[part]))
				return false;
			levels->level[part] = content->color;
			*kelvin = i + part == 0 || content->kelvin == *kelvin ? content->kelvin : 0;
		}
	}
	return levels->level[0] || levels->level[1] || levels->level[2] || levels->level[3];
}

/* Whether the colour gives the pixel these levels, as far as a typed colour can. */
static bool gives(const struct pixel *pixel, const char *text, struct pixel_value levels)
{
	struct color color;
	struct error unused;

	if (color_parse(text, &color, &unused) < 0)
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
	const unsigned rgb = pixel_value_rgb(parts, 3) & 0xffffff;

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
	const uint16_t *level = levels.level;

	snprintf(text, CHIPCTL_COLOR_SIZE, "%06x", (unsigned)pixel_rgb(pixel, levels) & 0xffffff);
	if (gives(pixel, text, levels))
		return;
	content_format_color(
		pixel->width == 2
			? (struct color){{level[0], 0, level[1]}, COLOR_RGBW, 0}
			: (struct color){{level[0], level[1], level[2], level[3]}, COLOR_RGBW, 0},
		text);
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

struct light_state content_describe(const struct stack *stack, const struct target *pixels)
{
	const struct pixel *pixel = pixels->pixels;
	const char *own =
		pixel->source == PIXEL_OF_LIGHT ? stack->controls.colors[pixel->owner] : "";
	struct light_state state = {.color_level = FULL_LEVEL};
	struct pixel_value levels;
	uint32_t kelvin = 0;

	describe_scene(stack, pixels, &state);
	if (!state.is_on || !find_color(pixels, stack->canvas.contents, &levels, &kelvin))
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

static bool has_whole_light(const struct light *light, const bool *marks)
{
	for (size_t wire = 0; wire < light_width(light); wire++)
		if (!marks[light->channels[wire]])
			return false;
	return true;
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
	struct target pixels = {0};
	struct error unused;

	if (!is_a_color || layer->params.effect != effect_at(0) || !layer_is_ordinary(layer) ||
	    layer->end != NEVER || layer->client || layer->params.is_clear)
		return;

	const bool *marks = canvas_mark_target(&stack->canvas, &layer->target);

	content_of_layer(layer, now, stack->canvas.scratch_contents);
	for (size_t i = 0; i < config->light_count; i++) {
		struct pixel_value levels;
		uint32_t kelvin = 0;

		pixels.count = 0;
		if (has_whole_light(&config->lights[i], marks) &&
		    target_add_light(config, i, &pixels, &unused) == 0 &&
		    find_color(&pixels, stack->canvas.scratch_contents, &levels, &kelvin))
			remember_color(layer, pixels.pixels, levels, stack->controls.colors[i]);
	}
	target_free(&pixels);
}
