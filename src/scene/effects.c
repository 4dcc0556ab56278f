#include "scene/effects.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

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

/* Several colours are laid along the pixels, and start again when they run out. */
static struct color color_of(const struct palette *palette, size_t index)
{
	return palette->colors[index % palette->count];
}

struct pixel_value effect_background(const struct sample *at)
{
	const struct scene_params *params = at->params;
	struct pixel_value value = pixel_value_of(params->background, at->width);

	value.clear = params->is_clear ? FULL_LEVEL : 0;
	if (at->width > 1 || params->background.kind == COLOR_LEVEL)
		return value;

	/* Red and blue are the same to a single LED, so the background has to be the dimmer one. */
	const uint16_t front = pixel_value_of(color_of(&params->palette, at->index), 1).level[0];

	value.level[0] = (uint16_t)MIN(value.level[0], (front ? front : FULL_LEVEL) / 4);
	return value;
}

static struct pixel_value or_background(const struct sample *at, struct color color)
{
	return color_is_dark(color) ? effect_background(at) : pixel_value_of(color, at->width);
}

static struct pixel_value solid(const struct sample *at)
{
	return or_background(at, color_of(&at->params->palette, at->index));
}

/* Returns the sample as if it were the pixel that has colour number `index`. */
static struct sample in_color(const struct sample *at, size_t index)
{
	return (struct sample){at->params, at->count, at->time, index, at->width};
}

/* Goes from the background at share 0 to the colour at 1. */
static struct pixel_value mixed_in(const struct sample *at, double share)
{
	return pixel_value_mix(effect_background(at), solid(at), share);
}

/* Works like mixed_in(), but without a background the least share still lights the pixel. */
static struct pixel_value partly_lit(const struct sample *at, double share)
{
	return params_have_background(at->params) ? mixed_in(at, share)
						  : pixel_value_scale(solid(at), share);
}

/* Mixes the two colours between which `place` lies, where 0 is the first and 1 the second. */
static struct pixel_value blend_at(const struct sample *at, double place)
{
	const struct sample before = in_color(at, (size_t)place);
	const struct sample after = in_color(at, before.index + 1);

	return pixel_value_mix(solid(&before), solid(&after), place - (double)before.index);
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

static uint64_t never(const struct sample *at)
{
	(void)at;
	return NEVER;
}

static uint64_t always(const struct sample *at)
{
	return at->time;
}

static uint64_t unless_dark(const struct sample *at)
{
	for (size_t i = 0; i < at->params->palette.count; i++)
		if (!color_is_dark(at->params->palette.colors[i]))
			return at->time;
	return NEVER;
}

static enum phase phase_at(const struct sample *at, uint64_t *into)
{
	const uint64_t *lengths = at->params->phase;
	enum phase phase = PHASE_RISE;

	for (*into = at->time % at->params->period; phase < PHASE_OFF && *into >= lengths[phase];
	     phase++)
		*into -= lengths[phase];
	return phase;
}

static struct pixel_value envelope(const struct sample *at)
{
	uint64_t into = 0;
	const enum phase phase = phase_at(at, &into);
	const double eased = ease((double)into / (double)at->params->phase[phase]);
	const double shares[PHASE_COUNT] = {eased, 1, 1 - eased, 0};

	return mixed_in(at, shares[phase]);
}

static uint64_t envelope_change(const struct sample *at)
{
	uint64_t into = 0;
	const enum phase phase = phase_at(at, &into);
	const uint64_t length = at->params->phase[phase];

	if (phase == PHASE_RISE || phase == PHASE_FALL || unless_dark(at) == NEVER)
		return unless_dark(at);
	return length == at->params->period ? NEVER : at->time + length - into;
}

static bool envelope_keyframe(const struct sample *at, size_t turn, struct keyframe *keyframe)
{
	const uint64_t *phase = at->params->phase;

	*keyframe = turn ? (struct keyframe){.at = phase[PHASE_RISE] + phase[PHASE_ON],
					     .ramp = phase[PHASE_FALL]}
			 : (struct keyframe){0, phase[PHASE_RISE], solid(at)};
	return turn < 2;
}

static size_t step_at(const struct sample *at, uint64_t *into)
{
	const struct scene_params *params = at->params;
	size_t index = 0;

	for (*into = at->time % params->period; index + 1 < params->step_count; index++) {
		const uint64_t length = params->steps[index].fade + params->steps[index].hold;

		if (*into < length)
			break;
		*into -= length;
	}
	return index;
}

/* A level in a step is that much of the scene's colour, so `color` can recolour the pattern. */
static struct pixel_value step_value(const struct sample *at, size_t step)
{
	const struct color color = color_of(&at->params->steps[step].palette, at->index);

	if (color.kind != COLOR_LEVEL)
		return or_background(at, color);
	return partly_lit(at, color.part[0] / (double)FULL_LEVEL);
}

static struct pixel_value steps(const struct sample *at)
{
	uint64_t into = 0;
	const size_t now = step_at(at, &into);
	const uint64_t fade = at->params->steps[now].fade;
	struct pixel_value from = effect_background(at);

	if (into >= fade)
		return step_value(at, now);
	/* The very first step has none before it, and rises from the background. */
	if (now > 0 || at->time >= at->params->period)
		from = step_value(at, (now ? now : at->params->step_count) - 1);
	return pixel_value_mix(from, step_value(at, now), (double)into / (double)fade);
}

static bool steps_keyframe(const struct sample *at, size_t turn, struct keyframe *keyframe)
{
	const struct scene_step *step = &at->params->steps[turn];

	if (turn == at->params->step_count)
		return false;
	*keyframe = (struct keyframe){turn ? keyframe->at + step[-1].fade + step[-1].hold : 0,
				      step->fade, step_value(at, turn)};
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

static uint64_t steps_change(const struct sample *at)
{
	uint64_t into = 0;
	const struct scene_step *step = &at->params->steps[step_at(at, &into)];

	if (at->time >= at->params->steps[0].fade && steps_are_alike(at->params))
		return NEVER;
	return into < step->fade ? at->time : at->time + step->fade + step->hold - into;
}

/* The way of a spin's head. The lengths are in the time that it takes from pixel to pixel. */
struct course {
	double lap;
	double head; /* over which a pixel gets brighter */
	double tail;
	double peaks[2]; /* at which the head is on the pixel: twice the same if it comes by once */
};

static struct course course_of(const struct sample *at)
{
	const bool bounces = at->params->bounces && at->count > 1;
	const double lap = (double)(bounces ? 2 * (at->count - 1) : at->count);
	const double head = at->count > 1 ? 1 : 0.5;
	const double tail = percent_of(at->params->tail) / 100 * (double)at->count;
	const double peak = (double)at->index;

	return (struct course){
		lap, head, fmax(head, tail), {peak, bounces && at->index ? lap - peak : peak}};
}

/* A head that glides from pixel to pixel, and a tail behind it. */
static struct pixel_value spin(const struct sample *at)
{
	const struct course course = course_of(at);
	const double place = cycle_share(at->params, at->time) * course.lap + course.lap;
	double share = 0;

	for (unsigned i = 0; i < (at->params->bounces ? 2 : 1); i++) {
		const double behind = fmod(place - course.peaks[i], course.lap);

		share = fmax(share, fmax(1 - behind / course.tail,
					 1 - (course.lap - behind) / course.head));
	}
	return mixed_in(at, share);
}

/* A pixel rises to each peak and falls after it, but only until the head comes by again. */
static bool spin_keyframe(const struct sample *at, size_t turn, struct keyframe *keyframe)
{
	const struct course course = course_of(at);
	const double unit = (double)at->params->period / course.lap;
	const double peak = course.peaks[turn / 2 % 2];
	const double until_other =
		fmod(course.peaks[1 - turn / 2 % 2] - peak + course.lap, course.lap);
	const bool falls = turn % 2;
	const double gap = until_other == 0 ? course.lap
			   : falls	    ? until_other
					    : course.lap - until_other;
	const double depth = fmin(1, gap / (course.head + course.tail));
	const double ramp = depth * (falls ? course.tail : course.head);
	const double start = falls ? peak : fmod(peak - ramp + course.lap, course.lap);

	*keyframe = (struct keyframe){(uint64_t)(start * unit), (uint64_t)(ramp * unit),
				      mixed_in(at, falls ? 1 - depth : 1)};
	return turn < (until_other == 0 ? 2 : 4);
}

static struct pixel_value rainbow(const struct sample *at)
{
	const double hue =
		cycle_share(at->params, at->time) - (double)at->index / (double)at->count;

	/* Every hue is equally bright, so a single LED swells instead. */
	if (at->width == 1)
		return partly_lit(at, 1 - 0.8 * ease(2 * hue));
	return pixel_value_of(color_from_hsv(hue, 1, 1), at->width);
}

/* A gradient stands still from end to end, or with a period closes into a ring and turns. */
static struct pixel_value gradient(const struct sample *at)
{
	const double colors = (double)at->params->palette.count;
	const double index = (double)at->index;
	const double count = (double)at->count;

	if (!at->params->given[KEY_PERIOD])
		return blend_at(at, count > 1 ? index / (count - 1) * (colors - 1) : 0);
	return blend_at(at,
			fmod(index / count + 1 - cycle_share(at->params, at->time), 1) * colors);
}

static uint64_t gradient_change(const struct sample *at)
{
	return at->params->given[KEY_PERIOD] && at->params->palette.count > 1 ? at->time : NEVER;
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
static struct pixel_value twinkle(const struct sample *at)
{
	const uint64_t period = at->params->period;
	const uint64_t own = at->time + (uint64_t)(noise(at->index, UINT64_MAX) * (double)period);
	const double start = noise(at->index, own / period * 2) * (1 - TWINKLE_LENGTH);
	const double into = (cycle_share(at->params, own) - start) / TWINKLE_LENGTH;
	const double strength = 0.6 + 0.4 * noise(at->index, own / period * 2 + 1);

	return mixed_in(at, into > 0 && into < 1 ? strength * ease(2 * into) : 0);
}

/* A travelling value stands at each step from `since` to `until`. */
struct stay {
	uint64_t since;
	uint64_t until;
};

/* The steps are the least that can be seen on a scale from 0 to `length`. */
static struct stay stay_of(const struct sample *at, size_t length)
{
	const struct travel *travel = &at->params->travel;
	const uint64_t into = travel->repeats ? at->time % travel->length : at->time;

	if (into >= travel->length || travel->distance == 0)
		return (struct stay){at->time, NEVER};

	const double steps = fabs(travel->distance) / 100 * (double)length * STEPS_PER_PIXEL;
	const uint64_t step = (uint64_t)((double)travel->length / fmax(1, steps)) + 1;
	const uint64_t since = at->time - into % step;

	return (struct stay){since, earlier(since + step, at->time + travel->length - into)};
}

static uint64_t value_change(const struct sample *at)
{
	return stay_of(at, at->count).until;
}

/* Returns where the value lies on a scale from 0 to `length`, at the step that it has reached. */
static double value_along(const struct sample *at, size_t length)
{
	return params_value_at(at->params, stay_of(at, length).since) * (double)length / 100;
}

/* Returns how much of the pixel a bar of the length `value` covers. */
static double bar_share(const struct sample *at)
{
	const double filled = value_along(at, at->count) - (double)at->index;

	/* A percentage is stored with a rounding error, which must not light the next pixel. */
	return filled < 1e-9 ? 0 : fmin(1, filled);
}

static struct pixel_value progress(const struct sample *at)
{
	return partly_lit(at, bar_share(at));
}

/* A pixel has the zone in which its middle lies, and a lone pixel the zone that `value` reaches. */
static struct pixel_value meter(const struct sample *at)
{
	const size_t zones = at->params->palette.count;
	const struct sample zone = in_color(
		at, at->count > 1 ? (2 * at->index + 1) * zones / (2 * at->count)
				  : (size_t)fmax(0, value_along(at, 1) * (double)zones - 1e-9));

	return partly_lit(&zone, bar_share(at));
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

static struct pixel_value gauge(const struct sample *at)
{
	const struct palette *palette = &at->params->palette;
	const double value = value_along(at, palette->count) / (double)palette->count;
	const double place = value * (double)(palette->count - 1);
	const struct color from = color_of(palette, (size_t)place);
	const struct color to = color_of(palette, (size_t)place + 1);
	const struct sample last = in_color(at, palette->count - 1);

	/* A single LED has no hue, so its brightness shows the value. */
	if (at->width == 1 && !has_only_levels(palette))
		return partly_lit(&last, value);
	if (at->width <= 2 || color_is_dark(from) || color_is_dark(to))
		return blend_at(at, place);
	return pixel_value_of(bright_blend(from, to, place - floor(place)), at->width);
}

static uint64_t gauge_change(const struct sample *at)
{
	return stay_of(at, at->params->palette.count).until;
}

static long mix_light(double from, double to, double share)
{
	return lround(pow(pow(from, GAMMA) * (1 - share) + pow(to, GAMMA) * share, 1 / GAMMA));
}

/* Neighbours share the light and not the level, or the point would dim between two pixels. */
static struct pixel_value point(const struct sample *at)
{
	const double apart = fabs(value_along(at, at->count) - (double)at->index);
	const double share = at->count > 1 ? 1 - fmin(apart, (double)at->count - apart) : 1;
	const struct pixel_value back = effect_background(at);
	struct pixel_value value = solid(at);

	if (share < LEAST_POINT_SHARE)
		return back;
	if (share > 1 - LEAST_POINT_SHARE)
		return value;
	if (at->params->is_clear)
		return pixel_value_mix(back, value, pow(share, 1 / GAMMA));

	const bool has_grey = at->width == 4 && !value.spelt_out;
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

const struct effect scene_effects[] = {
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

const struct effect *effect_find(const char *name)
{
	for (const struct effect *effect = scene_effects; effect->name; effect++)
		if (same_word(name, effect->name))
			return effect;
	return NULL;
}
