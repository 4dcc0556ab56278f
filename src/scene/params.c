#include "scene/params.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "util/clock.h"

struct scene_params params_default(void)
{
	return (struct scene_params){
		.effect = DEFAULT_EFFECT,
		.tail = (FULL_LEVEL + 1) / 2,
		.value = FULL_LEVEL,
		.brightness = FULL_LEVEL,
		.priority = DEFAULT_PRIORITY,
	};
}

void params_free(struct scene_params *params)
{
	for (size_t i = 0; i < params->step_count; i++)
		palette_free(&params->steps[i].palette);
	palette_free(&params->palette);
	free(params->steps);
	free(params->target);
	free(params->with);
	*params = params_default();
}

void params_overridden(const struct scene_params *params, bool overridden[KEY_COUNT])
{
	memcpy(overridden, params->given, sizeof(params->given));
	if (scene_key_is_used(KEY_VALUE, params->effect))
		return;
	/* A cycle's period and phases say the same in two ways, so each overrides the other. */
	for (int key = KEY_RISE; key <= KEY_OFF; key++) {
		overridden[key] |= params->given[KEY_PERIOD];
		overridden[KEY_PERIOD] |= params->given[key];
	}
}

static uint64_t sum_of_phases(const struct scene_params *params)
{
	return params->phase[PHASE_RISE] + params->phase[PHASE_ON] + params->phase[PHASE_FALL] +
	       params->phase[PHASE_OFF];
}

static int finish_phases(struct scene_params *params, struct error *error)
{
	const enum phase *pair = params->effect->phases;
	const bool has[] = {params->given[KEY_RISE + pair[0]], params->given[KEY_RISE + pair[1]]};
	uint64_t *first = &params->phase[pair[0]];
	uint64_t *second = &params->phase[pair[1]];
	const uint64_t sum = sum_of_phases(params);

	if (params->given[KEY_PERIOD] &&
	    (sum > params->period || (has[0] && has[1] && sum != params->period)))
		return refuse(error,
			      "period does not fit rise, on, fall and off; give one or the others");

	const uint64_t rest = params->given[KEY_PERIOD] ? params->period - sum : params->period;

	if (!has[0] && !has[1]) {
		*first = rest / 2;
		*second = rest - *first;
	} else if (!has[0]) {
		*first = params->given[KEY_PERIOD] ? rest : *second;
	} else if (!has[1]) {
		*second = params->given[KEY_PERIOD] ? rest : *first;
	}
	params->period = sum_of_phases(params);
	return 0;
}

/* A step without times has an equal share of the period; a period stretches those with times. */
static void finish_steps(struct scene_params *params)
{
	uint64_t sum = 0;

	for (size_t i = 0; i < params->step_count; i++) {
		if (!params->steps[i].timed)
			params->steps[i].hold = params->period / params->step_count;
		sum += params->steps[i].fade + params->steps[i].hold;
	}

	const double stretch =
		params->given[KEY_PERIOD] && sum ? (double)params->period / (double)sum : 1;

	params->period = 0;
	for (size_t i = 0; i < params->step_count; i++) {
		struct scene_step *step = &params->steps[i];

		step->fade = (uint64_t)((double)step->fade * stretch);
		step->hold = (uint64_t)((double)step->hold * stretch);
		params->period += step->fade + step->hold;
	}
}

static void finish_travel(struct scene_params *params)
{
	if (!params->given[KEY_PERIOD] && params->duration)
		params->period = params->duration;
	params->travel =
		(struct travel){percent_of(params->value) - percent_of(params->from),
				params->period, params->repeat || params->repeats_for_ever};
}

int params_finish(struct scene_params *params, enum scene_key *culprit, struct error *error)
{
	if (params->step_count && !params->given[KEY_EFFECT] && params->effect == DEFAULT_EFFECT)
		params->effect = scene_key_effect(KEY_STEP);
	if (!scene_key_is_used(KEY_STAGGER, params->effect))
		params->stagger = 0;
	params->has_from &= scene_key_is_used(KEY_FROM, params->effect);
	if (!params->given[KEY_PERIOD])
		params->period = params->effect->default_period;

	const bool has_steps = scene_key_is_used(KEY_STEP, params->effect);
	const char *colors = params->effect->default_colors;

	if (!params->palette.count &&
	    palette_parse(&params->palette, colors ? colors : "on", error) < 0)
		return -ENOMEM;

	*culprit = KEY_EFFECT;
	if (has_steps && !params->step_count)
		return refuse(error, "the effect steps needs at least one step, as in 'step = red "
				     "hold=200ms'");
	*culprit = KEY_PERIOD;
	if (has_steps) {
		finish_steps(params);
	} else if (params->has_from) {
		finish_travel(params);
	} else if (params->effect->phases[0] != PHASE_COUNT) {
		if (finish_phases(params, error) < 0)
			return -EINVAL;
	} else if (!params->given[KEY_PERIOD] && sum_of_phases(params)) {
		params->period = sum_of_phases(params);
	}
	if (params->period < MILLISECOND)
		return refuse(error, "the times of a cycle must add up to at least 1ms");

	*culprit = KEY_SYNC;
	if (params->follows_clock && params->engine == ENGINE_CHIP)
		return refuse(error, "sync=clock needs the host, since a chip's oscillator drifts; "
				     "leave out engine=chip");

	*culprit = KEY_THEN;
	if (params->then[0] && params_lifetime(params) == NEVER && !params->given[KEY_DURATION] &&
	    !params->given[KEY_REPEAT])
		return refuse(error, "then needs a duration or a repeat, or the scene never ends");
	return 0;
}

bool params_ignore(const struct scene_params *params, enum scene_key key, struct error *warning)
{
	const char *gap = " ";

	/* With `repeat`, the times of a cycle say when even a still scene ends. */
	if (params->repeat && key >= KEY_PERIOD && key <= KEY_OFF && !params->step_count)
		return false;
	error_set(warning, "the effect %s does not use period without from", params->effect->name);
	if (scene_key_is_used(key, params->effect))
		return key == KEY_PERIOD && scene_key_is_used(KEY_FROM, params->effect) &&
		       !params->given[KEY_FROM];
	error_set(warning, "the effect %s does not use %s, which is for", params->effect->name,
		  scene_keys[key].name);
	for (const struct effect *effect = scene_effects; effect->name; effect++) {
		if (!scene_key_is_used(key, effect))
			continue;
		error_append(warning, "%s%s", gap, effect->name);
		gap = ", ";
	}
	return true;
}

bool params_have_background(const struct scene_params *params)
{
	return params->is_clear || !color_is_dark(params->background);
}

double params_value_at(const struct scene_params *params, uint64_t time)
{
	const struct travel *travel = &params->travel;
	const uint64_t into = travel->repeats ? time % travel->length : time;

	if (into >= travel->length)
		return percent_of(params->value);

	const double value = percent_of(params->value) -
			     travel->distance * (1 - (double)into / (double)travel->length);

	if (params->effect->value_wraps)
		return fmod(value + 100, 100);
	return fmin(100, fmax(0, value));
}

uint64_t params_cycles_time(const struct scene_params *params)
{
	uint64_t time = NEVER;

	if (!params->repeat || __builtin_mul_overflow(params->period, params->repeat, &time) ||
	    time > NEVER / 1024)
		return NEVER;
	return time;
}

uint64_t params_lifetime(const struct scene_params *params)
{
	return earlier(params_cycles_time(params), params->duration ? params->duration : NEVER);
}
