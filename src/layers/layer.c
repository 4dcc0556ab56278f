#include "layers/layer.h"

#include <stdlib.h>
#include <string.h>

#include "config/pixel_color.h"
#include "util/clock.h"
#include "util/text.h"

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

static bool same_text(const char *a, const char *b)
{
	return strcmp(a ? a : "", b ? b : "") == 0;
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
	    !same_text(layer->source.scene, old->source.scene) ||
	    !same_text(layer->source.words, old->source.words))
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
	       layer->target.count * (sizeof(struct fade_origin) + 2 * sizeof(struct pixel_value)) +
	       colors * sizeof(struct color) + params->step_count * sizeof(struct scene_step) +
	       (layer->source.words ? 8 * strlen(layer->source.words) : 0);
}

bool layer_is_fading(const struct layer *layer, uint64_t now)
{
	return layer->fade.from && now < layer->fade.start + layer->params.fade;
}

struct pixel_value layer_value(const struct layer *layer, size_t index, uint64_t now)
{
	const struct pixel *pixel = &layer->target.pixels[index];

	if (layer->kind == LAYER_FRAMES)
		return layer->frames.shown[index];

	const struct pixel_value value =
		motion_pixel(&layer->params, index, layer->target.count, pixel_effect_width(pixel),
			     shown_time(layer, now));
	struct pixel_value levels = pixel_levels(pixel, value);

	if (layer->params.is_clear && !layer->params.brightness)
		return (struct pixel_value){.clear = FULL_LEVEL};
	levels.clear = value.clear;
	return levels;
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
		    layer_passes(layer, &controls[pixel->channel[part]]))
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
	const struct fade_origin *origin = &layer->fade.from[index];
	const double share = (double)since(now, layer->fade.start) / (double)layer->params.fade;
	struct pixel_value from = origin->value;

	for (unsigned part = 0; part < pixel->width; part++)
		if (origin->clear[part] && pixel->channel[part] != NO_CHANNEL)
			from.level[part] = level_over(from.level[part], origin->clear[part],
						      levels[pixel->channel[part]]);

	struct pixel_value value = pixel_fade(pixel, from, to, share);

	for (unsigned part = 0; part < 4; part++) {
		if (origin->settled >> part & 1)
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

	if (!is_fading && !layer_has_light(layer))
		return;
	for (size_t i = 0; i < layer->target.count; i++) {
		const struct pixel *pixel = &layer->target.pixels[i];
		const struct pixel_value own =
			layer->fade.ending
				? (struct pixel_value){.clear = FULL_LEVEL}
				: layer_levels(layer, pixel, layer_value(layer, i, now), controls);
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

	return change == NEVER ? NEVER : change == time ? now : moment_of(layer, change);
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

void layer_fade_from(struct layer *layer, const uint16_t *levels, uint64_t now)
{
	if (!layer->fade.from)
		layer->fade.from = calloc(layer->target.count + 1, sizeof(*layer->fade.from));
	for (size_t i = 0; layer->fade.from && i < layer->target.count; i++)
		layer->fade.from[i] =
			(struct fade_origin){.value = pixel_read(&layer->target.pixels[i], levels)};
	layer->fade.start = now;
}

void layer_fade_over(struct layer *layer, const uint16_t *levels)
{
	size_t at = 0;

	for (const uint16_t *channel = NULL;
	     layer->fade.from && (channel = layer_next_channel(layer, &at));) {
		struct fade_origin *from = &layer->fade.from[(at - 1) / 4];

		from->clear[(at - 1) % 4] =
			(uint16_t)since(levels[*channel], from->value.level[(at - 1) % 4]);
	}
}

void layer_refade_device(struct layer *layer, size_t device, const uint16_t *levels)
{
	size_t at = 0;

	for (const uint16_t *channel = NULL;
	     layer->fade.from && (channel = layer_next_channel(layer, &at));) {
		struct fade_origin *from = &layer->fade.from[(at - 1) / 4];

		if (device_of_channel(*channel) != device)
			continue;
		from->value.level[(at - 1) % 4] = levels[*channel % CHIPCTL_MAX_CHANNELS];
		from->clear[(at - 1) % 4] = 0;
	}
}

void layer_redim_fade(struct layer *layer, const struct control *controls)
{
	size_t at = 0;

	for (const uint16_t *channel = NULL; layer->fade.from && layer_is_ordinary(layer) &&
					     (channel = layer_next_channel(layer, &at));) {
		uint16_t *level = &layer->fade.from[(at - 1) / 4].value.level[(at - 1) % 4];
		const uint64_t before = controls[*channel].previous;

		if (before)
			*level = (uint16_t)earlier(
				((uint64_t)*level * controls[*channel].dimming + before / 2) /
					before,
				FULL_LEVEL);
	}
}

void layer_settle(struct layer *layer, const bool *channels)
{
	bool goes_on = false;
	size_t at = 0;

	for (const uint16_t *channel = NULL;
	     layer->fade.from && (channel = layer_next_channel(layer, &at));) {
		uint8_t *settled = &layer->fade.from[(at - 1) / 4].settled;

		*settled |= (uint8_t)(channels[*channel] << (at - 1) % 4);
		goes_on |= !(*settled >> (at - 1) % 4 & 1);
	}
	if (!goes_on)
		layer_skip_fade(layer);
}

void layer_skip_fade(struct layer *layer)
{
	free(layer->fade.from);
	layer->fade.from = NULL;
}

uint16_t *target_next_channel(const struct target *target, size_t *at)
{
	while (*at < 4 * target->count) {
		uint16_t *channel = &target->pixels[*at / 4].channel[*at % 4];

		++*at;
		if (*channel != NO_CHANNEL)
			return channel;
	}
	return NULL;
}

int layer_sole_device(const struct layer *layer)
{
	size_t at = 0;
	const uint16_t *first = layer_next_channel(layer, &at);

	for (const uint16_t *channel = NULL; first && (channel = layer_next_channel(layer, &at));)
		if (device_of_channel(*channel) != device_of_channel(*first))
			return NO_DEVICE;
	return first ? (int)device_of_channel(*first) : NO_DEVICE;
}

void layer_mark(const struct layer *layer, bool *channels)
{
	size_t at = 0;

	for (const uint16_t *channel = NULL; (channel = layer_next_channel(layer, &at));)
		channels[*channel] = true;
}

bool layer_overlaps(const struct layer *layer, const bool *channels)
{
	size_t at = 0;

	for (const uint16_t *channel = NULL; (channel = layer_next_channel(layer, &at));)
		if (channels[*channel])
			return true;
	return false;
}

bool layer_reaches_beyond(const struct layer *layer, const bool *channels)
{
	size_t at = 0;

	for (const uint16_t *channel = NULL; (channel = layer_next_channel(layer, &at));)
		if (!channels[*channel])
			return true;
	return false;
}

bool layer_yield(struct layer *layer, const bool *channels)
{
	size_t at = 0;

	for (uint16_t *channel = NULL; (channel = layer_next_channel(layer, &at));) {
		if (channels[*channel]) {
			*channel = NO_CHANNEL;
			layer->trimmed = true;
		}
	}
	return layer_reaches_beyond(layer, channels);
}

void layer_mark_lost(const struct layer *layer, const struct config *config, bool *channels)
{
	const char *text = layer->params.target ? layer->params.target : "all";
	struct target whole = {0};
	struct error unused;
	size_t at = 0;

	memset(channels, 0, first_channel(config->device_count));
	target_parse(config, layer->source.selected, text, &whole, &unused);
	for (const uint16_t *channel = NULL; (channel = target_next_channel(&whole, &at));)
		channels[*channel] = true;
	at = 0;
	for (const uint16_t *channel = NULL; (channel = layer_next_channel(layer, &at));)
		channels[*channel] = false;
	target_free(&whole);
}

bool layer_move(struct layer *layer, const int *map)
{
	size_t at = 0;

	for (uint16_t *channel = NULL; (channel = layer_next_channel(layer, &at));) {
		const int device = map[device_of_channel(*channel)];

		*channel = device == NO_DEVICE ? NO_CHANNEL
					       : (uint16_t)(first_channel((size_t)device) +
							    *channel % CHIPCTL_MAX_CHANNELS);
	}
	at = 0;
	return layer_next_channel(layer, &at) != NULL;
}
