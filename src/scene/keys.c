#include "scene/keys.h"

#include <assert.h>

#include "scene/params.h"
#include "util/array.h"
#include "util/clock.h"
#include "util/fractions.h"
#include "util/text.h"
#include "util/units.h"

#define MAX_SCENE_STEPS 1024
#define MAX_REPEATS 1000000
#define MAX_STAGGER_HOURS 24

enum key_flag {
	TAKES_NONE = 1, /* `none` or `forever` takes back what the scene's file says */
	REPEATS = 2,	/* it may be given several times */
	BY_EFFECT = 4,	/* only the effects that list it use it */
};

/* `join` makes one word of the names. */
static int parse_names(const char *text, void (*join)(char *text), char **copy, struct error *error)
{
	*copy = strdup(text);
	if (!*copy)
		return out_of_memory(error);
	join(*copy);
	return 0;
}

static int parse_share(const char *key, const char *text, uint16_t *share, struct error *error)
{
	if (fractions_refuse(key, text, error) < 0)
		return -EINVAL;
	return parse_percent(key, text, share, error);
}

static bool is_timed_item(const char *item)
{
	uint64_t unused = 0;

	return units_parse(strchr(item, '=') + 1, MEASURE_TIME, &unused);
}

static int parse_step_time(struct scene_step *step, char item[ITEM_SIZE], const char **rest,
			   struct error *error)
{
	static const char *const keys[] = {"fade", "hold", NULL};

	list_extend(rest, item, ITEM_SIZE, is_timed_item);

	const char *value = key_value_split(item);
	const int key = parse_choice("key of a step", item, keys, error);

	step->timed = true;
	return key < 0 ? key : parse_time(item, value, key ? &step->hold : &step->fade, error);
}

/* Reads the times, and each stretch of colours between them. Cuts up the text. */
static int read_step(struct scene_step *step, char *text, struct error *error)
{
	char item[ITEM_SIZE];
	const char *colors = text;
	const char *rest = text;

	for (const char *start = text; list_next(&rest, item, sizeof(item)); start = rest) {
		if (!is_key_value(item))
			continue;
		if (start > colors) {
			text[start - text - 1] = '\0';

			const int result = palette_parse(&step->palette, colors, error);

			if (result < 0)
				return result;
		}
		if (parse_step_time(step, item, &rest, error) < 0)
			return -EINVAL;
		colors = rest;
	}
	return colors ? palette_parse(&step->palette, colors, error) : 0;
}

static int parse_step(const char *text, struct scene_params *params, struct error *error)
{
	if (params->step_count == MAX_SCENE_STEPS)
		return refuse(error, "there are more than %d steps", MAX_SCENE_STEPS);

	struct scene_step *step = array_add(params->steps, params->step_count);
	char *copy = step ? strdup(text) : NULL;
	const int result = copy ? read_step(step, copy, error) : out_of_memory(error);

	free(copy);
	if (result == 0 && step->palette.count == 0)
		return refuse(error, "a step needs a colour, as in 'red fade=1s hold=200ms'");
	return result;
}

static int parse_period(const char *key, const char *text, uint64_t *time, struct error *error)
{
	uint64_t millihertz = 0;

	/* A frame rate may also be bare or in fps, and neither says how long a cycle is. */
	if (!strpbrk(text, "zZ") || !units_parse(text, MEASURE_FRAME_RATE, &millihertz) ||
	    !millihertz)
		return parse_time_from(key, text, 1, time, error);
	*time = 1000 * SECOND / millihertz;
	return *time < MILLISECOND ? refuse(error, "%s must be at most 1kHz", key) : 0;
}

static int parse_stagger(const char *key, const char *text, uint64_t *time, struct error *error)
{
	if (parse_time(key, text, time, error) < 0)
		return -EINVAL;
	if (*time > MINUTE * 60 * MAX_STAGGER_HOURS)
		return refuse(error, "%s must be at most %dh", key, MAX_STAGGER_HOURS);
	return 0;
}

static int parse_engine(const char *key, const char *text, enum engine *engine, struct error *error)
{
	static const char *const engines[] = {"auto", "chip", "host", NULL};
	const int choice = parse_choice(key, text, engines, error);

	if (choice < 0)
		return choice;
	*engine = (enum engine)choice;
	return 0;
}

static int parse_value(enum scene_key key, const char *text, struct scene_params *params,
		       struct error *error)
{
	static const char *const syncs[] = {"none", "clock", NULL};
	const char *name = scene_keys[key].name;

	switch (key) {
	case KEY_TARGET:
		return parse_names(text, words_join_targets, &params->target, error);
	case KEY_EFFECT:
		if (parse_row_name(name, text, scene_effects, sizeof(*scene_effects), error) < 0)
			return -EINVAL;
		params->effect = effect_find(text);
		return 0;
	case KEY_COLOR:
		return palette_parse(&params->palette, text, error);
	case KEY_BACKGROUND:
		params->is_clear = same_word(text, "clear") || same_word(text, "transparent");
		return params->is_clear ? 0
					: palette_parse_one(name, text, &params->background, error);
	case KEY_STEP:
		return parse_step(text, params, error);
	case KEY_PERIOD:
		return parse_period(name, text, &params->period, error);
	case KEY_RISE:
	case KEY_ON:
	case KEY_FALL:
	case KEY_OFF:
		return parse_time(name, text, &params->phase[key - KEY_RISE], error);
	case KEY_STAGGER:
		return parse_stagger(name, text, &params->stagger, error);
	case KEY_TAIL:
		return parse_share(name, text, &params->tail, error);
	case KEY_BOUNCE:
		return parse_yes_no(name, text, &params->bounces, error);
	case KEY_REPEAT:
		return parse_range(name, text, 1, MAX_REPEATS, &params->repeat, error);
	case KEY_VALUE:
		return parse_percent(name, text, &params->value, error);
	case KEY_FROM:
		params->has_from = true;
		return parse_percent(name, text, &params->from, error);
	case KEY_BRIGHTNESS:
		return parse_share(name, text, &params->brightness, error);
	case KEY_DURATION:
		return parse_time_from(name, text, 1, &params->duration, error);
	case KEY_THEN:
		return parse_name(name, text, params->then, error);
	case KEY_WITH:
		return parse_names(text, words_join, &params->with, error);
	case KEY_FADE:
		return parse_time(name, text, &params->fade, error);
	case KEY_PRIORITY:
		return parse_range(name, text, 0, 255, &params->priority, error);
	case KEY_LAYER:
		if (same_word(text, "all"))
			return refuse(error,
				      "layer: 'all' stands for every layer, and cannot name one");
		return parse_layer_name(name, text, params->layer, error);
	case KEY_ENGINE:
		return parse_engine(name, text, &params->engine, error);
	case KEY_SYNC:
		params->follows_clock = same_word(text, "clock");
		return parse_choice(name, text, syncs, error) < 0 ? -EINVAL : 0;
	case KEY_COUNT:
		break;
	}
	return -EINVAL;
}

#define KEY_ROW(key, ...) {__VA_ARGS__},

const struct scene_key_row scene_keys[] = {SCENE_KEYS(KEY_ROW)};

int scene_key_find(const char *name)
{
	name = same_word(name, "colour") ? "color" : name;
	for (int key = 0; key < KEY_COUNT; key++)
		if (same_word(name, scene_keys[key].name))
			return key;
	return -1;
}

bool scene_key_takes(enum scene_key key, const char *text)
{
	CLEANUP(params_free) struct scene_params params = params_default();

	return scene_key_set(key, text, &params, NO_MESSAGE) == 0;
}

int scene_key_set(enum scene_key key, const char *text, struct scene_params *params,
		  struct error *error)
{
	assert(key < KEY_COUNT);
	if (params->given[key] && !(scene_keys[key].flags & REPEATS))
		return refuse(error, "%s is given twice", scene_keys[key].name);
	params->given[key] = true;
	if (!*text)
		return refuse(error, "%s has no value", scene_keys[key].name);
	params->repeats_for_ever |= key == KEY_REPEAT && same_word(text, "forever");
	if ((scene_keys[key].flags & TAKES_NONE) &&
	    (same_word(text, "none") || same_word(text, "forever")))
		return 0;
	return parse_value(key, text, params, error);
}

bool scene_key_is_used(enum scene_key key, const struct effect *effect)
{
	return !(scene_keys[key].flags & BY_EFFECT) || (effect->keys & KEY_BIT(key));
}

const struct effect *scene_key_effect(enum scene_key key)
{
	const struct effect *effect = scene_effects;

	while (!scene_key_is_used(key, effect))
		effect++;
	return effect;
}
