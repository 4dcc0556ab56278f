#include "scene/effects.h"

#include <math.h>
#include <string.h>

#include "scene/params.h"
#include "util/clock.h"
#include "util/text.h"

/* The part of its cycle in which a twinkling pixel is lit. */
#define TWINKLE_LENGTH 0.6

/* Several colours are laid along the pixels, and start again when they run out. */
static struct pixel_value color_at(const struct palette *palette, size_t index, unsigned width)
{
	return pixel_value_of(palette->colors[index % palette->count], width);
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

static uint64_t never(const struct scene_params *params, uint64_t time)
{
	(void)params;
	(void)time;
	return NEVER;
}

static uint64_t always(const struct scene_params *params, uint64_t time)
{
	(void)params;
	return time;
}

static bool is_dark(const struct palette *palette)
{
	for (size_t i = 0; i < palette->count; i++)
		if (pixel_value_of(palette->colors[i], 1).level[0])
			return false;
	return true;
}

static uint64_t unless_dark(const struct scene_params *params, uint64_t time)
{
	return is_dark(&params->palette) ? NEVER : time;
}

static struct pixel_value solid(const struct scene_params *params, size_t index, size_t count,
				unsigned width, uint64_t time)
{
	(void)count;
	(void)time;
	return color_at(&params->palette, index, width);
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
	return pixel_value_mix((struct pixel_value){{0}}, color_at(&params->palette, index, width),
			       shares[phase]);
}

static uint64_t envelope_change(const struct scene_params *params, uint64_t time)
{
	uint64_t into = 0;
	const enum phase phase = phase_at(params, time, &into);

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
			 : (struct keyframe){0, phase[PHASE_RISE],
					     color_at(&params->palette, index, width)};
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
	const struct palette *palette = &params->steps[step].palette;
	const struct color color = palette->colors[index % palette->count];

	if (color.kind != COLOR_LEVEL)
		return pixel_value_of(color, width);
	return pixel_value_scale(color_at(&params->palette, index, width),
				 color.part[0] / (double)FULL_LEVEL);
}

static struct pixel_value steps(const struct scene_params *params, size_t index, size_t count,
				unsigned width, uint64_t time)
{
	uint64_t into = 0;
	const size_t now = step_at(params, time, &into);
	const struct scene_step *step = &params->steps[now];
	const struct pixel_value to = step_value(params, now, index, width);
	struct pixel_value from = {{0}};

	(void)count;
	if (into >= step->fade)
		return to;
	/* The very first step has none before it, and rises from the dark. */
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

static uint64_t steps_change(const struct scene_params *params, uint64_t time)
{
	uint64_t into = 0;
	const struct scene_step *step = &params->steps[step_at(params, time, &into)];

	if (time >= params->steps[0].fade && steps_are_alike(params))
		return NEVER;
	return into < step->fade ? time : time + step->fade + step->hold - into;
}

/* A head that glides from pixel to pixel, and a tail half the way round. */
static struct pixel_value spin(const struct scene_params *params, size_t index, size_t count,
			       unsigned width, uint64_t time)
{
	const double pixels = (double)count;
	const double behind =
		fmod(cycle_share(params, time) * pixels + pixels - (double)index, pixels);
	const double tail = 1 - behind / (count > 1 ? pixels / 2 : 0.5);
	const double head = 1 - (pixels - behind) / (count > 1 ? 1 : 0.5);

	return pixel_value_mix((struct pixel_value){{0}}, color_at(&params->palette, index, width),
			       fmax(0, fmax(head, tail)));
}

static bool spin_keyframe(const struct scene_params *params, size_t index, size_t count,
			  unsigned width, size_t turn, struct keyframe *keyframe)
{
	const uint64_t peak = params->period * index / count;
	const uint64_t rise = params->period / (count > 1 ? count : 2);
	const uint64_t before =
		count > 1 ? params->period * ((index + count - 1) % count) / count : rise;

	*keyframe =
		turn ? (struct keyframe){.at = peak, .ramp = params->period / 2}
		     : (struct keyframe){before, rise, color_at(&params->palette, index, width)};
	return turn < 2;
}

static struct pixel_value rainbow(const struct scene_params *params, size_t index, size_t count,
				  unsigned width, uint64_t time)
{
	const double hue = cycle_share(params, time) - (double)index / (double)count;

	/* Every hue is equally bright, so a single LED swells instead. */
	if (width == 1)
		return pixel_value_scale(color_at(&params->palette, index, 1),
					 1 - 0.8 * ease(2 * hue));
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

	return pixel_value_mix(color_at(&params->palette, before, width),
			       color_at(&params->palette, before + 1, width),
			       place - (double)before);
}

static uint64_t gradient_change(const struct scene_params *params, uint64_t time)
{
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
	return pixel_value_mix((struct pixel_value){{0}}, color_at(&params->palette, index, width),
			       into > 0 && into < 1 ? strength * ease(2 * into) : 0);
}

static struct pixel_value progress(const struct scene_params *params, size_t index, size_t count,
				   unsigned width, uint64_t time)
{
	/* A percentage is stored with a rounding error, which must not light the next pixel. */
	const double filled = percent_of(params->value) * (double)count / 100 - (double)index;

	(void)time;
	return pixel_value_scale(color_at(&params->palette, index, width),
				 filled < 1e-9 ? 0 : fmin(1, filled));
}

#define COLOR KEY_BIT(KEY_COLOR)
#define PERIOD KEY_BIT(KEY_PERIOD)
/* Without a period, rise, on, fall and off add up to one, even for an effect with NO_PHASES. */
#define TIMES (PERIOD | KEY_BIT(KEY_RISE) | KEY_BIT(KEY_ON) | KEY_BIT(KEY_FALL) | KEY_BIT(KEY_OFF))
#define PHASES(first, second) .phases = {PHASE_##first, PHASE_##second}
#define NO_PHASES PHASES(COUNT, COUNT)

static const struct effect effects[] = {
	{"solid", 4 * SECOND, COLOR, solid, never, NO_PHASES},
	{"breathe", 4 * SECOND, COLOR | TIMES, envelope, envelope_change, PHASES(RISE, FALL),
	 envelope_keyframe},
	{"blink", SECOND, COLOR | TIMES, envelope, envelope_change, PHASES(ON, OFF),
	 envelope_keyframe},
	{"steps", 4 * SECOND, COLOR | PERIOD | KEY_BIT(KEY_STEP), steps, steps_change, NO_PHASES,
	 steps_keyframe},
	{"spin", SECOND, COLOR | TIMES, spin, unless_dark, NO_PHASES, spin_keyframe},
	{"rainbow", 4 * SECOND, COLOR | TIMES, rainbow, always, NO_PHASES},
	{"gradient", 4 * SECOND, COLOR | PERIOD, gradient, gradient_change, NO_PHASES},
	{"twinkle", 4 * SECOND, COLOR | TIMES, twinkle, unless_dark, NO_PHASES},
	{"progress", 4 * SECOND, COLOR | KEY_BIT(KEY_VALUE), progress, never, NO_PHASES},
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
