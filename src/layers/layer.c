#include "layers/layer.h"

#include <stdlib.h>
#include <string.h>

#include "config/pixel_color.h"
#include "util/clock.h"

struct layer *layer_new(enum layer_kind kind, uint64_t start)
{
	struct layer *layer = calloc(1, sizeof(*layer));

	if (layer) {
		layer->kind = kind;
		layer->start = layer->asked_at = layer->tempo.at = start;
		layer->end = NEVER;
		layer->source.selected = NO_DEVICE;
		layer->params = params_default();
	}
	return layer;
}

void layer_free(struct layer *layer)
{
	if (!layer)
		return;
	if (layer->frames.owner)
		*layer->frames.owner = NULL;
	params_free(&layer->params);
	target_free(&layer->target);
	free(layer->source.words);
	free(layer->fade.from);
	free(layer->frames.shown);
	free(layer->frames.next);
	free(layer);
}

const char *layer_target_text(const struct layer *layer)
{
	return layer->params.target ? layer->params.target : "all";
}

static uint64_t since(uint64_t now, uint64_t start)
{
	return now > start ? now - start : 0;
}

/* Whole cycles come out exact. */
static uint64_t rescale(uint64_t time, uint64_t from, uint64_t to)
{
	return time / from * to + (uint64_t)((double)(time % from) / (double)from * (double)to);
}

uint64_t layer_time(const struct layer *layer, uint64_t now)
{
	const struct tempo *tempo = &layer->tempo;
	const uint64_t passed = since(now, tempo->at);

	return tempo->time +
	       (tempo->cycle ? rescale(passed, tempo->cycle, layer->params.period) : passed);
}

/* When its effect reaches this time. */
static uint64_t moment_of(const struct layer *layer, uint64_t time)
{
	const struct tempo *tempo = &layer->tempo;
	const uint64_t left = since(time, tempo->time);

	return tempo->at +
	       (tempo->cycle ? rescale(left, layer->params.period, tempo->cycle) : left);
}

/* Returns the effect's time at which the last pixel has run its cycles, or NEVER. */
static uint64_t cycles_end(const struct layer *layer)
{
	const uint64_t cycles = params_cycles_time(&layer->params);

	return cycles == NEVER ? NEVER : cycles + motion_lag(&layer->params, layer->target.count);
}

uint64_t layer_lifetime(const struct layer *layer)
{
	return earlier(cycles_end(layer), layer->params.duration ? layer->params.duration : NEVER);
}

void layer_skip(struct layer *layer, uint64_t elapsed)
{
	if (!elapsed)
		return;
	layer->elapsed = layer->tempo.time = elapsed;
	/* A chip can only take it over as a cycle begins. */
	layer->offload.seen = true;
	layer->offload.cycle = NEVER;
	/* It must not show up just to fade out. */
	if (elapsed >= layer_lifetime(layer))
		layer->params.fade = 0;
}

void layer_set_end(struct layer *layer)
{
	const struct scene_params *params = &layer->params;
	const uint64_t last = cycles_end(layer);

	layer->end = last == NEVER ? NEVER : moment_of(layer, last);
	if (params->duration)
		layer->end = earlier(layer->end,
				     layer->asked_at + since(params->duration, layer->elapsed));
}

void layer_set_tempo(struct layer *layer, uint64_t at, uint64_t time, uint64_t cycle)
{
	layer->tempo = (struct tempo){at, time, cycle};
	if (layer->params.repeat && !layer->fade.ending && layer->end > at)
		layer_set_end(layer);
}

bool layer_moves(const struct layer *layer)
{
	const struct scene_params *params = &layer->params;

	return layer->kind == LAYER_FRAMES ||
	       (params->brightness && layer_effect_change(layer, 0) != NEVER);
}

bool layer_has_same_cycle(const struct layer *layer, const struct layer *old)
{
	const struct scene_params *a = &layer->params;
	const struct scene_params *b = &old->params;

	if (old->kind == LAYER_FRAMES || old->fade.ending || layer->elapsed || a->repeat ||
	    b->repeat || a->travel.length || b->travel.length || a->effect != b->effect ||
	    a->period != b->period || a->stagger != b->stagger ||
	    a->follows_clock != b->follows_clock || a->step_count != b->step_count ||
	    memcmp(a->phase, b->phase, sizeof(a->phase)) != 0)
		return false;
	for (size_t i = 0; i < a->step_count; i++)
		if (a->steps[i].fade != b->steps[i].fade || a->steps[i].hold != b->steps[i].hold)
			return false;
	return true;
}

void layer_continue(struct layer *layer, const struct layer *old, bool old_is_covered)
{
	layer->start = old->start;
	layer->tempo = old->tempo;
	layer->offload = old->offload;
	/* A chip that is newly asked for may still take a cycle that has only just begun. */
	if (layer->params.engine != old->params.engine)
		layer->offload.cycle = NEVER;
	if (!layer->offload.run_serial)
		layer->offload.run_serial = old->serial;
	if (!layer->fade.from || old_is_covered || old->trimmed ||
	    layer->target.count != old->target.count ||
	    strcmp(layer->source.scene, old->source.scene) != 0 ||
	    strcmp(or_empty(layer->source.words), or_empty(old->source.words)) != 0)
		return;
	if (!old->fade.from) {
		layer_skip_fade(layer);
		return;
	}
	memcpy(layer->fade.from, old->fade.from, layer->target.count * sizeof(*layer->fade.from));
	layer->fade.start = old->fade.start;
}

/* Between its end and the tick that removes it, a layer must not start another cycle. */
static uint64_t shown_time(const struct layer *layer, uint64_t now)
{
	return layer_time(layer, earlier(now, layer->end - 1));
}

void layer_approach(struct layer *layer, const struct layer *old)
{
	if (scene_key_is_used(KEY_VALUE, layer->params.effect) &&
	    scene_key_is_used(KEY_VALUE, old->params.effect) && !old->fade.ending)
		motion_approach(&layer->params, &old->params, shown_time(old, layer->start));
}

size_t layer_bytes(const struct layer *layer)
{
	const struct scene_params *params = &layer->params;
	size_t colors = params->palette.count;

	for (size_t i = 0; i < params->step_count; i++)
		colors += params->steps[i].palette.count;
	/* A value each for its fade and for two frames. Its words are also in the saved layers. */
	return sizeof(*layer) + layer->target.capacity * sizeof(struct pixel) +
	       layer->target.count * (sizeof(*layer->fade.from) + 2 * sizeof(struct pixel_value)) +
	       colors * sizeof(struct color) + params->step_count * sizeof(struct scene_step) +
	       (layer->source.words ? 8 * strlen(layer->source.words) : 0);
}

bool layer_is_fading(const struct layer *layer, uint64_t now)
{
	return layer->fade.from && now < layer->fade.start + layer->params.fade;
}

static struct pixel_value value_at(const struct layer *layer, size_t index, uint64_t time)
{
	const struct pixel *pixel = &layer->target.pixels[index];

	if (layer->kind == LAYER_FRAMES)
		return layer->frames.shown[index];
	if (layer->params.is_clear && !layer->params.brightness)
		return (struct pixel_value){.clear = FULL_LEVEL};

	const struct pixel_value value = motion_pixel(&layer->params, index, layer->target.count,
						      pixel_effect_width(pixel), time);
	struct pixel_value levels = pixel_levels(pixel, value);

	levels.clear = value.clear;
	return levels;
}

struct pixel_value layer_value(const struct layer *layer, size_t index, uint64_t now)
{
	return value_at(layer, index, shown_time(layer, now));
}

bool layer_leaves_pixel(const struct layer *layer, size_t index)
{
	return layer->params.is_clear && !layer_moves(layer) &&
	       layer_value(layer, index, layer->start).clear == FULL_LEVEL;
}

struct pixel_value layer_levels(const struct layer *layer, const struct pixel *pixel,
				struct pixel_value value, const struct control *controls)
{
	if (layer->params.brightness != FULL_LEVEL)
		value = pixel_value_scale(value, layer->params.brightness / (double)FULL_LEVEL);
	value = pixel_balance(pixel, value);
	for (unsigned part = 0; controls && layer_is_ordinary(layer) && part < pixel->width; part++)
		if (pixel->channel[part] != NO_CHANNEL)
			value.level[part] =
				control_dim(&controls[pixel->channel[part]], value.level[part]);
	return value;
}

static void write_passing(const struct layer *layer, const struct pixel *pixel,
			  struct pixel_value value, const struct control *controls,
			  uint16_t *levels)
{
	for (unsigned part = 0; part < pixel->width; part++)
		if (pixel->channel[part] != NO_CHANNEL &&
		    layer_passes(layer, controls, pixel->channel[part]))
			levels[pixel->channel[part]] = value.level[part];
}

static uint16_t keep_between(uint16_t level, uint16_t a, uint16_t b)
{
	const uint16_t least = a < b ? a : b;
	const uint16_t most = a < b ? b : a;

	return level < least ? least : level > most ? most : level;
}

/* Adds what shows through the value of the levels that the pixel has so far. */
static struct pixel_value lay_over(struct pixel_value value, const struct pixel *pixel,
				   const uint16_t *levels)
{
	for (unsigned part = 0; value.clear && part < pixel->width; part++)
		if (pixel->channel[part] != NO_CHANNEL)
			value.level[part] = level_over(value.level[part], value.clear,
						       levels[pixel->channel[part]]);
	return value;
}

static struct pixel_value fade(const struct layer *layer, size_t index, struct pixel_value to,
			       const uint16_t *levels, uint64_t now)
{
	const struct pixel *pixel = &layer->target.pixels[index];
	const struct fade_origin *origin = layer->fade.from[index];
	const double share = (double)since(now, layer->fade.start) / (double)layer->params.fade;
	struct pixel_value from = {0};

	for (unsigned part = 0; part < pixel->width; part++) {
		const uint16_t channel = pixel->channel[part];

		from.level[part] = level_over(origin[part].level, origin[part].clear,
					      channel == NO_CHANNEL ? 0 : levels[channel]);
	}

	struct pixel_value value = pixel_fade(pixel, from, to, share);

	for (unsigned part = 0; part < 4; part++) {
		if (origin[part].is_settled)
			value.level[part] = to.level[part];
		/* Mixing white LEDs evenly can take one of them past both its start and its end. */
		else if (layer->fade.ending)
			value.level[part] =
				keep_between(value.level[part], from.level[part], to.level[part]);
	}
	return value;
}

void layer_paint(const struct layer *layer, uint64_t now, const struct control *controls,
		 uint16_t *levels)
{
	const bool is_fading = layer_is_fading(layer, now);
	const uint64_t time = shown_time(layer, now);

	if (!is_fading && !layer_has_light(layer))
		return;
	for (size_t i = 0; i < layer->target.count; i++) {
		const struct pixel *pixel = &layer->target.pixels[i];
		const struct pixel_value own =
			layer->fade.ending
				? (struct pixel_value){.clear = FULL_LEVEL}
				: layer_levels(layer, pixel, value_at(layer, i, time), controls);
		const struct pixel_value value = lay_over(own, pixel, levels);

		write_passing(layer, pixel, is_fading ? fade(layer, i, value, levels, now) : value,
			      controls, levels);
	}
}

void layer_paint_asked(const struct layer *layer, uint64_t now, const struct control *controls,
		       uint16_t *levels)
{
	for (size_t i = 0; layer_has_light(layer) && i < layer->target.count; i++) {
		const struct pixel *pixel = &layer->target.pixels[i];

		write_passing(layer, pixel, lay_over(layer_value(layer, i, now), pixel, levels),
			      controls, levels);
	}
}

uint64_t layer_next_change(const struct layer *layer, uint64_t now)
{
	if (layer_is_fading(layer, now))
		return now;
	if (layer->fade.ending || layer->kind == LAYER_FRAMES || layer->params.brightness == 0)
		return NEVER;

	const uint64_t time = layer_time(layer, now);
	const uint64_t change = layer_effect_change(layer, time);

	if (change == NEVER)
		return NEVER;
	return change == time ? now : moment_of(layer, change);
}

uint64_t layer_take_back_time(const struct layer *layer)
{
	const uint64_t cycles = params_cycles_time(&layer->params);

	return cycles == NEVER ? NEVER : moment_of(layer, cycles - layer->params.period);
}

void layer_advance_frames(struct layer *layer, uint64_t now)
{
	struct layer_frames *frames = &layer->frames;
	struct pixel_value *shown = frames->shown;

	if (!frames->has_next)
		return;
	frames->shown = frames->next;
	frames->next = shown;
	frames->has_shown = true;
	frames->has_next = false;
	layer->end = frames->timeout ? now + frames->timeout : NEVER;
}

void layer_fade_from(struct layer *layer, const uint16_t *levels, const uint16_t *over_light,
		     uint64_t now)
{
	free(layer->fade.from);
	layer->fade.from = calloc(layer->target.count + 1, sizeof(*layer->fade.from));
	layer->fade.start = now;
	for (struct cursor at = {0}; layer->fade.from && target_next(&layer->target, &at);)
		layer->fade.from[at.pixel][at.part] = (struct fade_origin){
			.level = levels[at.channel],
			.clear = (uint16_t)since(over_light[at.channel], levels[at.channel])};
}

void layer_refade_device(struct layer *layer, size_t device, const uint16_t *levels)
{
	for (struct cursor at = {0}; layer->fade.from && target_next(&layer->target, &at);) {
		if (device_of_channel(at.channel) != device)
			continue;
		layer->fade.from[at.pixel][at.part].level = levels[pin_of_channel(at.channel)];
		layer->fade.from[at.pixel][at.part].clear = 0;
	}
}

void layer_redim_fade(struct layer *layer, const struct control *controls)
{
	for (struct cursor at = {0}; layer->fade.from && target_next(&layer->target, &at);) {
		uint16_t *level = &layer->fade.from[at.pixel][at.part].level;
		const uint64_t before = controls[at.channel].previous;
		const uint64_t after = controls[at.channel].dimming;

		if (before)
			*level = (uint16_t)earlier((*level * after + before / 2) / before,
						   FULL_LEVEL);
	}
}

void layer_settle(struct layer *layer, const struct mask *channels)
{
	bool goes_on = false;

	for (struct cursor at = {0}; layer->fade.from && target_next(&layer->target, &at);) {
		struct fade_origin *origin = &layer->fade.from[at.pixel][at.part];

		origin->is_settled |= mask_has(channels, at.channel);
		goes_on |= !origin->is_settled;
	}
	if (!goes_on)
		layer_skip_fade(layer);
}

void layer_skip_fade(struct layer *layer)
{
	free(layer->fade.from);
	layer->fade.from = NULL;
}

int layer_sole_device(const struct layer *layer)
{
	int device = NO_DEVICE;

	for (struct cursor at = {0}; target_next(&layer->target, &at);) {
		if (!device_is_selected(device, device_of_channel(at.channel)))
			return NO_DEVICE;
		device = (int)device_of_channel(at.channel);
	}
	return device;
}

static bool trim(struct layer *layer, const struct mask *channels, bool keeps_those)
{
	bool has_any = false;

	for (struct cursor at = {0}; target_next(&layer->target, &at);) {
		if (mask_has(channels, at.channel) == keeps_those) {
			has_any = true;
			continue;
		}
		layer->target.pixels[at.pixel].channel[at.part] = NO_CHANNEL;
		layer->trimmed = true;
	}
	return has_any;
}

bool layer_yield(struct layer *layer, const struct mask *channels)
{
	return trim(layer, channels, false);
}

bool layer_narrow(struct layer *layer, const struct mask *channels)
{
	return trim(layer, channels, true);
}

struct mask layer_lost(const struct layer *layer, const struct config *config)
{
	const struct mask kept = mask_of_target(&layer->target);
	struct mask lost = {0};
	CLEANUP(target_free) struct target whole = {0};

	if (layer->trimmed)
		target_parse(config, layer->source.selected, layer_target_text(layer), &whole,
			     NO_MESSAGE);
	for (struct cursor at = {0}; target_next(&whole, &at);)
		if (!mask_has(&kept, at.channel))
			mask_add(&lost, at.channel);
	return lost;
}
