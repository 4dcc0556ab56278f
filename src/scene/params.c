#include "scene/params.h"

#include <stdlib.h>
#include <string.h>

#include "util/clock.h"
#include "util/key_value.h"
#include "util/text.h"

#define MAX_SCENE_STEPS 1024
#define MAX_REPEATS 1000000

const char *const scene_keys[] = {
	[KEY_TARGET] = "target",
	[KEY_EFFECT] = "effect",
	[KEY_COLOR] = "color",
	[KEY_STEP] = "step",
	[KEY_PERIOD] = "period",
	[KEY_RISE] = "rise",
	[KEY_ON] = "on",
	[KEY_FALL] = "fall",
	[KEY_OFF] = "off",
	[KEY_REPEAT] = "repeat",
	[KEY_VALUE] = "value",
	[KEY_BRIGHTNESS] = "brightness",
	[KEY_DURATION] = "duration",
	[KEY_THEN] = "then",
	[KEY_WITH] = "with",
	[KEY_FADE] = "fade",
	[KEY_PRIORITY] = "priority",
	[KEY_LAYER] = "layer",
	[KEY_ENGINE] = "engine",
	[KEY_SYNC] = "sync",
	[KEY_COUNT] = NULL,
};

void params_init(struct scene_params *params)
{
	*params = (struct scene_params){
		.effect = effect_at(0),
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
	params_init(params);
}

static int parse_effect(struct scene_params *params, const char *text, struct error *error)
{
	const char *names[16] = {NULL};

	for (size_t i = 0; effect_at(i) && i + 1 < ARRAY_SIZE(names); i++)
		names[i] = effect_at(i)->name;

	const int index = parse_choice("effect", text, names, error);

	if (index >= 0)
		params->effect = effect_at((size_t)index);
	return index < 0 ? index : 0;
}

static int parse_step_item(struct scene_step *step, char *item, struct error *error)
{
	static const char *const keys[] = {"fade", "hold", NULL};
	const char *value = key_value_split(item, NULL);

	if (!value)
		return palette_add(&step->palette, item, error);

	const int key = parse_choice("key of a step", item, keys, error);

	step->timed = true;
	return key < 0 ? key : parse_time(item, value, key ? &step->hold : &step->fade, error);
}

static int add_step(struct scene_params *params, const char *text, struct error *error)
{
	char item[64];
	int result = 0;

	if (params->step_count == MAX_SCENE_STEPS)
		return refuse(error, "there are more than %d steps", MAX_SCENE_STEPS);

	struct scene_step *steps =
		reallocarray(params->steps, params->step_count + 1, sizeof(*steps));

	if (!steps)
		return out_of_memory(error);
	params->steps = steps;

	struct scene_step *step = &steps[params->step_count++];

	*step = (struct scene_step){0};
	while (result == 0 && list_next(&text, item, sizeof(item)))
		result = parse_step_item(step, item, error);
	if (result == 0 && step->palette.count == 0)
		return refuse(error, "a step needs a colour, as in 'red fade=1s hold=200ms'");
	return result;
}

static int keep_text(char **copy, const char *text, struct error *error)
{
	*copy = strdup(text);
	return *copy ? 0 : out_of_memory(error);
}

static int parse_positive_time(const char *key, const char *text, uint64_t *time,
			       struct error *error)
{
	const int result = parse_time(key, text, time, error);

	if (result == 0 && *time < MILLISECOND)
		return refuse(error, "%s must be at least 1ms", key);
	return result;
}

static int parse_key(struct scene_params *params, enum scene_key key, const char *text,
		     struct error *error)
{
	static const char *const engines[] = {"auto", "chip", "host", NULL};
	static const char *const syncs[] = {"none", "clock", NULL};
	/* So that a command line can take back what the file says. */
	const bool none = same_word(text, "none") || same_word(text, "forever");
	const char *name = scene_keys[key];
	int choice = 0;

	switch (key) {
	case KEY_TARGET:
		return keep_text(&params->target, text, error);
	case KEY_EFFECT:
		return parse_effect(params, text, error);
	case KEY_COLOR:
		return palette_parse(&params->palette, text, error);
	case KEY_STEP:
		return add_step(params, text, error);
	case KEY_PERIOD:
		return parse_positive_time(name, text, &params->period, error);
	case KEY_REPEAT:
		return none ? 0 : parse_range(name, text, 1, MAX_REPEATS, &params->repeat, error);
	case KEY_VALUE:
		return parse_percent(name, text, &params->value, error);
	case KEY_BRIGHTNESS:
		return parse_percent(name, text, &params->brightness, error);
	case KEY_DURATION:
		return none ? 0 : parse_positive_time(name, text, &params->duration, error);
	case KEY_THEN:
		return none ? 0 : parse_name(name, text, params->then, error);
	case KEY_WITH:
		return none ? 0 : keep_text(&params->with, text, error);
	case KEY_FADE:
		return none ? 0 : parse_time(name, text, &params->fade, error);
	case KEY_PRIORITY:
		return parse_range(name, text, 0, 255, &params->priority, error);
	case KEY_LAYER:
		if (same_word(text, "all"))
			return refuse(error,
				      "layer: 'all' stands for every layer, and cannot name one");
		return parse_name(name, text, params->layer, error);
	case KEY_ENGINE:
		choice = parse_choice(name, text, engines, error);
		params->engine = choice < 0 ? ENGINE_AUTO : (enum engine)choice;
		return choice < 0 ? choice : 0;
	case KEY_SYNC:
		choice = parse_choice(name, text, syncs, error);
		params->follows_clock = choice > 0;
		return choice < 0 ? choice : 0;
	default:
		return parse_time(name, text, &params->phase[key - KEY_RISE], error);
	}
}

int scene_key_find(const char *key, struct error *error)
{
	struct nearest nearest = {.word = key};

	for (int i = 0; i < KEY_COUNT; i++)
		if (same_word(same_word(key, "colour") ? "color" : key, scene_keys[i]))
			return i;
	for (int i = 0; i < KEY_COUNT; i++)
		nearest_consider(&nearest, scene_keys[i]);
	error_set(error, "a scene has no key '%.40s'", key);
	if (!nearest_suggest(&nearest, error))
		error_append(error,
			     "; ledd.ini(5) lists them, and a device's settings go after -d");
	return -EINVAL;
}

int params_set(struct scene_params *params, const char *key, const char *value, struct error *error)
{
	const int index = scene_key_find(key, error);

	if (index < 0)
		return index;
	if (params->given[index] && index != KEY_STEP)
		return refuse(error, "%s is given twice", scene_keys[index]);
	params->given[index] = true;
	return parse_key(params, (enum scene_key)index, value, error);
}

int params_set_word(struct scene_params *params, const char *word, struct error *error)
{
	char key[48];
	const char *value = key_value_read(word, key, sizeof(key), error);

	return value ? params_set(params, key, value, error) : -EINVAL;
}

static bool is_phase(int key)
{
	return key >= KEY_RISE && key <= KEY_OFF;
}

void params_overridden(const struct scene_params *params, bool overridden[KEY_COUNT])
{
	/* A period and the phases are two ways to say one thing, so each overrides the other. */
	memcpy(overridden, params->given, sizeof(params->given));
	for (int key = KEY_RISE; is_phase(key); key++) {
		overridden[key] |= params->given[KEY_PERIOD];
		overridden[KEY_PERIOD] |= params->given[key];
	}
}

static int finish_phases(struct scene_params *params, struct error *error)
{
	const enum phase *pair = params->effect->phases;
	const bool has[] = {params->given[KEY_RISE + pair[0]], params->given[KEY_RISE + pair[1]]};
	uint64_t *first = &params->phase[pair[0]];
	uint64_t *second = &params->phase[pair[1]];
	uint64_t sum = 0;

	for (unsigned i = 0; i < PHASE_COUNT; i++)
		sum += params->phase[i];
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
	params->period = 0;
	for (unsigned i = 0; i < PHASE_COUNT; i++)
		params->period += params->phase[i];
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

int params_finish(struct scene_params *params, enum scene_key *culprit, struct error *error)
{
	const struct effect *steps = effect_find("steps");

	if (params->step_count && !params->given[KEY_EFFECT] && params->effect == effect_at(0))
		params->effect = steps;
	if (!params->given[KEY_PERIOD])
		params->period = params->effect->default_period;
	if (!params->palette.count && palette_add(&params->palette, "on", error) < 0)
		return -ENOMEM;

	*culprit = KEY_EFFECT;
	if (params->effect == steps && !params->step_count)
		return refuse(error, "the effect steps needs at least one step, as in 'step = red "
				     "hold=200ms'");
	*culprit = KEY_PERIOD;
	if (params->effect == steps) {
		finish_steps(params);
	} else if (params->effect->phases[0] != PHASE_COUNT) {
		if (finish_phases(params, error) < 0)
			return -EINVAL;
	} else if (!params->given[KEY_PERIOD]) {
		const uint64_t sum =
			params->phase[0] + params->phase[1] + params->phase[2] + params->phase[3];

		params->period = sum ? sum : params->period;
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
