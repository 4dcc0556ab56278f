#include "scene/effects.h"

#include <math.h>
#include <string.h>

#include "scene/params.h"
#include "util/clock.h"
#include "util/text.h"

/* The part of its cycle in which a twinkling pixel is lit. */
#define TWINKLE_LENGTH 0.6
/* The usual gamma, between a level and the light that it gives. */
#define GAMMA 2.2
/* A point's neighbour stays dark below this share, so that 33.3% can stand for a third. */
#define LEAST_POINT_SHARE 0.005
/* A value on its way moves in steps of one level, so that a slow one needs few pictures. */
#define STEPS_PER_PIXEL 255

static bool color_is_dark(struct color color)
{
	return !pixel_value_of(color, 1).level[0];
}

/* Several colours are laid along the pixels, and start again when they run out. */
static struct color color_of(const struct palette *palette, size_t index)
{
	return palette->colors[index % palette->count];
}

struct pixel_value effect_background(const struct scene_params *params, size_t index,
				     unsigned width)
{
	struct pixel_value value = pixel_value_of(params->background, width);

	value.clear = params->is_clear ? FULL_LEVEL : 0;
	if (width > 1 || params->background.kind == COLOR_LEVEL)
		return value;

	/* Red and blue are the same to a single LED, so the background has to be the dimmer one. */
	const uint16_t front = pixel_value_of(color_of(&params->palette, index), 1).level[0];
	const uint16_t most = (front ? front : FULL_LEVEL) / 4;

	if (value.level[0] > most)
		value.level[0] = most;
	return value;
}

static struct pixel_value or_background(const struct scene_params *params, struct color color,
					size_t index, unsigned width)
{
	return color_is_dark(color) ? effect_background(params, index, width)
				    : pixel_value_of(color, width);
}

static struct pixel_value color_at(const struct scene_params *params, size_t index, unsigned width)
{
	return or_background(params, color_of(&params->palette, index), index, width);
}

/* Goes from the background at share 0 to the colour at 1. */
static struct pixel_value mixed_in(const struct scene_params *params, size_t index, unsigned width,
				   double share)
{
	return pixel_value_mix(effect_background(params, index, width),
			       color_at(params, index, width), share);
}

/* Works like mixed_in(), but without a background the least share still lights the pixel. */
static struct pixel_value partly_lit(const struct scene_params *params, size_t index,
				     unsigned width, double share)
{
	return params_have_background(params)
		       ? mixed_in(params, index, width, share)
		       : pixel_value_scale(color_at(params, index, width), share);
}

/* From 0 to 1 in each period. The remainder is taken first, to keep precision after a year. */
static double cycle_share(const struct scene_params *params, uint64_t time)
{
	return (double)(time % params->period) / (double)params->period;
}

static double ease(double share)
{
	return (1 - cos(share * M_PI)) / 2;
}

static uint64_t never(const struct scene_params *params, size_t count, uint64_t time)
{
	(void)params;
	(void)count;
	(void)time;
	return NEVER;
}

static uint64_t always(const struct scene_params *params, size_t count, uint64_t time)
{
	(void)params;
	(void)count;
	return time;
}

static bool is_dark(const struct palette *palette)
{
	for (size_t i = 0; i < palette->count; i++)
		if (!color_is_dark(palette->colors[i]))
			return false;
	return true;
}

static uint64_t unless_dark(const struct scene_params *params, size_t count, uint64_t time)
{
	(void)count;
	return is_dark(&params->palette) ? NEVER : time;
}

static struct pixel_value solid(const struct scene_params *params, size_t index, size_t count,
				unsigned width, uint64_t time)
{
	(void)count;
	(void)time;
	return color_at(params, index, width);
}

static enum phase phase_at(const struct scene_params *params, uint64_t time, uint64_t *into)
{
	enum phase phase = PHASE_RISE;

	for (*into = time % params->period; phase < PHASE_OFF && *into >= params->phase[phase];
	     phase++)
		*into -= params->phase[phase];
	return phase;
}

static struct pixel_value envelope(const struct scene_params *params, size_t index, size_t count,
				   unsigned width, uint64_t time)
{
	uint64_t into = 0;
	const enum phase phase = phase_at(params, time, &into);
	const double eased = ease((double)into / (double)params->phase[phase]);
	const double shares[PHASE_COUNT] = {eased, 1, 1 - eased, 0};

	(void)count;
	return mixed_in(params, index, width, shares[phase]);
}

static uint64_t envelope_change(const struct scene_params *params, size_t count, uint64_t time)
{
	uint64_t into = 0;
	const enum phase phase = phase_at(params, time, &into);

	(void)count;
	if (is_dark(&params->palette))
		return NEVER;
	if (phase == PHASE_RISE || phase == PHASE_FALL)
		return time;
	return params->phase[phase] == params->period ? NEVER : time + params->phase[phase] - into;
}

static bool envelope_keyframe(const struct scene_params *params, size_t index, size_t count,
			      unsigned width, size_t turn, struct keyframe *keyframe)
{
	const uint64_t *phase = params->phase;

	(void)count;
	*keyframe = turn ? (struct keyframe){.at = phase[PHASE_RISE] + phase[PHASE_ON],
					     .ramp = phase[PHASE_FALL]}
			 : (struct keyframe){0, phase[PHASE_RISE], color_at(params, index, width)};
	return turn < 2;
}

static size_t step_at(const struct scene_params *params, uint64_t time, uint64_t *into)
{
	size_t index = 0;

	for (*into = time % params->period; index + 1 < params->step_count; index++) {
		const uint64_t length = params->steps[index].fade + params->steps[index].hold;

		if (*into < length)
			break;
		*into -= length;
	}
	return index;
}

/* A level in a step is that much of the scene's colour, so `color` can recolour the pattern. */
static struct pixel_value step_value(const struct scene_params *params, size_t step, size_t index,
				     unsigned width)
{
	const struct color color = color_of(&params->steps[step].palette, index);

	if (color.kind != COLOR_LEVEL)
		return or_background(params, color, index, width);
	return partly_lit(params, index, width, color.part[0] / (double)FULL_LEVEL);
}

static struct pixel_value steps(const struct scene_params *params, size_t index, size_t count,
				unsigned width, uint64_t time)
{
	uint64_t into = 0;
	const size_t now = step_at(params, time, &into);
	const struct scene_step *step = &params->steps[now];
	const struct pixel_value to = step_value(params, now, index, width);
	struct pixel_value from = effect_background(params, index, width);

	(void)count;
	if (into >= step->fade)
		return to;
	/* The very first step has none before it, and rises from the background. */
	if (now > 0 || time >= params->period)
		from = step_value(params, (now ? now : params->step_count) - 1, index, width);
	return pixel_value_mix(from, to, (double)into / (double)step->fade);
}

static bool steps_keyframe(const struct scene_params *params, size_t index, size_t count,
			   unsigned width, size_t turn, struct keyframe *keyframe)
{
	const struct scene_step *step = &params->steps[turn];

	(void)count;
	if (turn == params->step_count)
		return false;
	*keyframe = (struct keyframe){turn ? keyframe->at + step[-1].fade + step[-1].hold : 0,
				      step->fade, step_value(params, turn, index, width)};
	return true;
}

static bool steps_are_alike(const struct scene_params *params)
{
	const struct palette *first = &params->steps[0].palette;

	for (size_t i = 1; i < params->step_count; i++) {
		const struct palette *other = &params->steps[i].palette;

		if (other->count != first->count ||
		    memcmp(other->colors, first->colors, first->count * sizeof(struct color)) != 0)
			return false;
	}
	return true;
}

static uint64_t steps_change(const struct scene_params *params, size_t count, uint64_t time)
{
	uint64_t into = 0;
	const struct scene_step *step = &params->steps[step_at(params, time, &into)];

	(void)count;
	if (time >= params->steps[0].fade && steps_are_alike(params))
		return NEVER;
	return into < step->fade ? time : time + step->fade + step->hold - into;
}

/* The way of a spin's head. The lengths are in the time that it takes from pixel to pixel. */
struct course {
	double lap;
	double head; /* over which a pixel gets brighter */
	double tail;
	double peaks[2]; /* at which the head is on the pixel: twice the same if it comes by once */
};

static struct course course_of(const struct scene_params *params, size_t index, size_t count)
{
	const bool bounces = params->bounces && count > 1;
	const double lap = (double)(bounces ? 2 * (count - 1) : count);
	const double head = count > 1 ? 1 : 0.5;

	return (struct course){
		lap,
		head,
		fmax(head, percent_of(params->tail) / 100 * (double)count),
		{(double)index, bounces && index ? lap - (double)index : (double)index},
	};
}

/* A head that glides from pixel to pixel, and a tail behind it. */
static struct pixel_value spin(const struct scene_params *params, size_t index, size_t count,
			       unsigned width, uint64_t time)
{
	const struct course course = course_of(params, index, count);
	const double place = cycle_share(params, time) * course.lap + course.lap;
	double share = 0;

	for (unsigned i = 0; i < (params->bounces ? 2 : 1); i++) {
		const double behind = fmod(place - course.peaks[i], course.lap);

		share = fmax(share, fmax(1 - behind / course.tail,
					 1 - (course.lap - behind) / course.head));
	}
	return mixed_in(params, index, width, share);
}

/* A pixel rises to each peak and falls after it, but only until the head comes by again. */
static bool spin_keyframe(const struct scene_params *params, size_t index, size_t count,
			  unsigned width, size_t turn, struct keyframe *keyframe)
{
	const struct course course = course_of(params, index, count);
	const double unit = (double)params->period / course.lap;
	const double peak = course.peaks[turn / 2 % 2];
	const double until_other =
		fmod(course.peaks[1 - turn / 2 % 2] - peak + course.lap, course.lap);
	const bool falls = turn % 2;
	const double gap = until_other == 0 ? course.lap
			   : falls	    ? until_other
					    : course.lap - until_other;
	const double depth = fmin(1, gap / (course.head + course.tail));
	const double ramp = depth * (falls ? course.tail : course.head);
	const double at = falls ? peak : fmod(peak - ramp + course.lap, course.lap);

	*keyframe = (struct keyframe){(uint64_t)(at * unit), (uint64_t)(ramp * unit),
				      mixed_in(params, index, width, falls ? 1 - depth : 1)};
	return turn < (until_other == 0 ? 2 : 4);
}

static struct pixel_value rainbow(const struct scene_params *params, size_t index, size_t count,
				  unsigned width, uint64_t time)
{
	const double hue = cycle_share(params, time) - (double)index / (double)count;

	/* Every hue is equally bright, so a single LED swells instead. */
	if (width == 1)
		return partly_lit(params, index, 1, 1 - 0.8 * ease(2 * hue));
	return pixel_value_of(color_from_hsv(hue, 1, 1), width);
}

/* A gradient stands still from end to end, or with a period closes into a ring and turns. */
static struct pixel_value gradient(const struct scene_params *params, size_t index, size_t count,
				   unsigned width, uint64_t time)
{
	const double colors = (double)params->palette.count;
	double place = count > 1 ? (double)index / (double)(count - 1) * (colors - 1) : 0;

	if (params->given[KEY_PERIOD])
		place = fmod((double)index / (double)count + 1 - cycle_share(params, time), 1) *
			colors;

	const size_t before = (size_t)place;

	return pixel_value_mix(color_at(params, before, width), color_at(params, before + 1, width),
			       place - (double)before);
}

static uint64_t gradient_change(const struct scene_params *params, size_t count, uint64_t time)
{
	(void)count;
	return params->given[KEY_PERIOD] && params->palette.count > 1 ? time : NEVER;
}

/* From 0 to below 1: looks random, and is the same on every run. */
static double noise(uint64_t a, uint64_t b)
{
	uint64_t bits = (a + 1) * UINT64_C(0x9e3779b97f4a7c15) + b;

	for (unsigned round = 0; round < 3; round++)
		bits = (bits ^ bits >> 29) * UINT64_C(0xd6e8feb86659fd93);
	return (double)(bits >> 40) / (1 << 24);
}

/* Each pixel glints once a period, at a moment and with a strength of its own. */
static struct pixel_value twinkle(const struct scene_params *params, size_t index, size_t count,
				  unsigned width, uint64_t time)
{
	const uint64_t own = time + (uint64_t)(noise(index, UINT64_MAX) * (double)params->period);
	const uint64_t cycle = own / params->period;
	const double start = noise(index, 2 * cycle) * (1 - TWINKLE_LENGTH);
	const double into = (cycle_share(params, own) - start) / TWINKLE_LENGTH;
	const double strength = 0.6 + 0.4 * noise(index, 2 * cycle + 1);

	(void)count;
	return mixed_in(params, index, width, into > 0 && into < 1 ? strength * ease(2 * into) : 0);
}

/* Returns how long the value takes to move by what can be seen on a scale from 0 to `length`. */
static uint64_t travel_step(const struct travel *travel, size_t length)
{
	const double steps = fabs(travel->distance) / 100 * (double)length * STEPS_PER_PIXEL;

	return (uint64_t)((double)travel->length / fmax(1, steps)) + 1;
}

/* Returns how long the value has been at its present step. */
static uint64_t time_at_step(const struct travel *travel, size_t length, uint64_t time)
{
	const uint64_t into = travel->repeats ? time % travel->length : time;

	return into < travel->length ? into % travel_step(travel, length) : 0;
}

static uint64_t value_change(const struct scene_params *params, size_t length, uint64_t time)
{
	const struct travel *travel = &params->travel;
	const uint64_t into = travel->repeats ? time % travel->length : time;

	if (into >= travel->length || travel->distance == 0)
		return NEVER;
	return time + earlier(travel_step(travel, length) - time_at_step(travel, length, time),
			      travel->length - into);
}

/* Returns where the value lies on a scale from 0 to `length`, at the step that it has reached. */
static double value_along(const struct scene_params *params, size_t length, uint64_t time)
{
	return params_value_at(params, time - time_at_step(&params->travel, length, time)) *
	       (double)length / 100;
}

/* Returns how much of a pixel a bar of the length `value` covers. */
static double bar_share(const struct scene_params *params, size_t index, size_t count,
			uint64_t time)
{
	const double filled = value_along(params, count, time) - (double)index;

	/* A percentage is stored with a rounding error, which must not light the next pixel. */
	return filled < 1e-9 ? 0 : fmin(1, filled);
}

static struct pixel_value progress(const struct scene_params *params, size_t index, size_t count,
				   unsigned width, uint64_t time)
{
	return partly_lit(params, index, width, bar_share(params, index, count, time));
}

/* A pixel has the zone in which its middle lies, and a lone pixel the zone that `value` reaches. */
static struct pixel_value meter(const struct scene_params *params, size_t index, size_t count,
				unsigned width, uint64_t time)
{
	const size_t zones = params->palette.count;
	const size_t zone =
		count > 1 ? (2 * index + 1) * zones / (2 * count)
			  : (size_t)fmax(0, value_along(params, 1, time) * (double)zones - 1e-9);

	return partly_lit(params, zone, width, bar_share(params, index, count, time));
}

static double strongest_part(struct color color)
{
	return fmax(fmax(color.part[0], color.part[1]), fmax(color.part[2], color.part[3]));
}

/* A plain mix of lime and red is a dim olive. This one is as bright as its ends: yellow. */
static struct color bright_blend(struct color from, struct color to, double share)
{
	struct color blend = {.kind = share > 0 && to.kind > from.kind ? to.kind : from.kind};

	for (size_t i = 0; i < ARRAY_SIZE(blend.part); i++)
		blend.part[i] = (uint16_t)lround(from.part[i] * (1 - share) + to.part[i] * share);

	const double wanted = strongest_part(from) * (1 - share) + strongest_part(to) * share;
	const double gain = wanted / fmax(1, strongest_part(blend));

	for (size_t i = 0; i < ARRAY_SIZE(blend.part); i++)
		blend.part[i] = (uint16_t)lround(blend.part[i] * gain);
	return blend;
}

static bool has_only_levels(const struct palette *palette)
{
	for (size_t i = 0; i < palette->count; i++)
		if (palette->colors[i].kind != COLOR_LEVEL)
			return false;
	return true;
}

static struct pixel_value gauge(const struct scene_params *params, size_t index, size_t count,
				unsigned width, uint64_t time)
{
	const struct palette *palette = &params->palette;
	const double value = value_along(params, palette->count, time) / (double)palette->count;
	const double place = value * (double)(palette->count - 1);
	const size_t before = (size_t)place;
	const double share = place - (double)before;
	const struct color from = color_of(palette, before);
	const struct color to = color_of(palette, before + 1);

	(void)index;
	(void)count;
	/* A single LED has no hue, so its brightness shows the value. */
	if (width == 1 && !has_only_levels(palette))
		return partly_lit(params, palette->count - 1, 1, value);
	if (width <= 2 || color_is_dark(from) || color_is_dark(to))
		return pixel_value_mix(color_at(params, before, width),
				       color_at(params, before + 1, width), share);
	return pixel_value_of(bright_blend(from, to, share), width);
}

static uint64_t gauge_change(const struct scene_params *params, size_t count, uint64_t time)
{
	(void)count;
	return value_change(params, params->palette.count, time);
}

static long mix_light(double from, double to, double share)
{
	return lround(pow(pow(from, GAMMA) * (1 - share) + pow(to, GAMMA) * share, 1 / GAMMA));
}

/* Neighbours share the light and not the level, or the point would dim between two pixels. */
static struct pixel_value point(const struct scene_params *params, size_t index, size_t count,
				unsigned width, uint64_t time)
{
	const double apart = fabs(value_along(params, count, time) - (double)index);
	const double share = count > 1 ? 1 - fmin(apart, (double)count - apart) : 1;
	const struct pixel_value back = effect_background(params, index, width);
	struct pixel_value value = color_at(params, index, width);

	if (share < LEAST_POINT_SHARE)
		return back;
	if (share > 1 - LEAST_POINT_SHARE)
		return value;
	if (params->is_clear)
		return pixel_value_mix(back, value, pow(share, 1 / GAMMA));

	const bool has_grey = width == 4 && !value.spelt_out;
	const double back_grey = has_grey ? back.level[3] : 0;
	const double own_grey = has_grey ? value.level[3] : 0;
	const long grey = mix_light(back_grey, own_grey, share);

	for (size_t i = 0; i < 3; i++)
		value.level[i] = (uint16_t)(mix_light(back.level[i] + back_grey,
						      value.level[i] + own_grey, share) -
					    grey);
	value.level[3] = (uint16_t)mix_light(back.level[3], value.level[3], share);
	return value;
}

#define COLOR KEY_BIT(KEY_COLOR)
#define VALUE                                                                                      \
	(KEY_BIT(KEY_VALUE) | KEY_BIT(KEY_FROM) | PERIOD | KEY_BIT(KEY_RISE) | KEY_BIT(KEY_FALL))
#define STAGGER KEY_BIT(KEY_STAGGER)
#define GOOD_TO_BAD "lime+yellow+red"
#define PERIOD KEY_BIT(KEY_PERIOD)
/* Without a period, rise, on, fall and off add up to one, even for an effect with NO_PHASES. */
#define TIMES (PERIOD | KEY_BIT(KEY_RISE) | KEY_BIT(KEY_ON) | KEY_BIT(KEY_FALL) | KEY_BIT(KEY_OFF))
#define PHASES(first, second) .phases = {PHASE_##first, PHASE_##second}
#define NO_PHASES PHASES(COUNT, COUNT)

static const struct effect effects[] = {
	{"solid", 4 * SECOND, COLOR, solid, never, NO_PHASES},
	{"breathe", 4 * SECOND, COLOR | TIMES | STAGGER, envelope, envelope_change,
	 PHASES(RISE, FALL), envelope_keyframe},
	{"blink", SECOND, COLOR | TIMES | STAGGER, envelope, envelope_change, PHASES(ON, OFF),
	 envelope_keyframe},
	{"steps", 4 * SECOND, COLOR | PERIOD | KEY_BIT(KEY_STEP) | STAGGER, steps, steps_change,
	 NO_PHASES, steps_keyframe},
	{"spin", SECOND, COLOR | TIMES | KEY_BIT(KEY_TAIL) | KEY_BIT(KEY_BOUNCE), spin, unless_dark,
	 NO_PHASES, spin_keyframe},
	{"rainbow", 4 * SECOND, COLOR | TIMES, rainbow, always, NO_PHASES, .has_own_colors = true},
	{"gradient", 4 * SECOND, COLOR | PERIOD, gradient, gradient_change, NO_PHASES,
	 .spreads_colors = true},
	{"twinkle", 4 * SECOND, COLOR | TIMES, twinkle, unless_dark, NO_PHASES},
	{"progress", 4 * SECOND, COLOR | VALUE, progress, value_change, NO_PHASES},
	{"gauge", 4 * SECOND, COLOR | VALUE, gauge, gauge_change, NO_PHASES,
	 .default_colors = GOOD_TO_BAD, .spreads_colors = true},
	{"meter", 4 * SECOND, COLOR | VALUE, meter, value_change, NO_PHASES,
	 .default_colors = GOOD_TO_BAD, .spreads_colors = true},
	{"point", 4 * SECOND, COLOR | VALUE, point, value_change, NO_PHASES, .value_wraps = true},
	{0},
};

const struct effect *effect_at(size_t index)
{
	return index < ARRAY_SIZE(effects) - 1 ? &effects[index] : NULL;
}

const struct effect *effect_find(const char *name)
{
	for (const struct effect *effect = effects; effect->name; effect++)
		if (same_word(name, effect->name))
			return effect;
	return NULL;
}

int effect_parse(const char *key, const char *text, const struct effect **effect,
		 struct error *error)
{
	const int index = parse_row_name(key, text, effects, sizeof(*effects), error);

	if (index < 0)
		return index;
	*effect = &effects[index];
	return 0;
}
