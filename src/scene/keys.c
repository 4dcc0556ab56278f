#include "scene/keys.h"

#include "scene/params.h"
#include "util/array.h"
#include "util/clock.h"
#include "util/fractions.h"
#include "util/key_value.h"
#include "util/number.h"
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

static int parse_names(const char *key, const char *text, char **copy, struct error *error)
{
	*copy = strdup(text);
	if (!*copy)
		return out_of_memory(error);
	(same_word(key, "target") ? words_join_targets : words_join)(*copy);
	return 0;
}

static int parse_share(const char *key, const char *text, uint16_t *share, struct error *error)
{
	return fractions_refuse(key, text, error) < 0 ? -EINVAL
						      : parse_percent(key, text, share, error);
}

static int parse_from(const char *key, const char *text, struct scene_params *params,
		      struct error *error)
{
	params->has_from = true;
	return parse_percent(key, text, &params->from, error);
}

static int parse_background(const char *key, const char *text, struct scene_params *params,
			    struct error *error)
{
	params->is_clear = same_word(text, "clear") || same_word(text, "transparent");
	return params->is_clear ? 0 : palette_parse_one(key, text, &params->background, error);
}

static int parse_colors(const char *key, const char *text, struct palette *palette,
			struct error *error)
{
	(void)key;
	return palette_parse(palette, text, error);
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

	const char *value = key_value_split(item, NULL);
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
		if (start > colors)
			text[start - text - 1] = '\0';

		const int result =
			start > colors ? palette_parse(&step->palette, colors, error) : 0;

		if (result < 0)
			return result;
		if (parse_step_time(step, item, &rest, error) < 0)
			return -EINVAL;
		colors = rest;
	}
	return colors ? palette_parse(&step->palette, colors, error) : 0;
}

static int parse_step(const char *key, const char *text, struct scene_params *params,
		      struct error *error)
{
	(void)key;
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

static int parse_positive_time(const char *key, const char *text, uint64_t *time,
			       struct error *error)
{
	return parse_time_from(key, text, 1, time, error);
}

static int parse_period(const char *key, const char *text, uint64_t *time, struct error *error)
{
	uint64_t millihertz = 0;

	/* A frame rate may also be bare or in fps, and neither says how long a cycle is. */
	if (!strpbrk(text, "zZ") || !units_parse(text, MEASURE_FRAME_RATE, &millihertz) ||
	    !millihertz)
		return parse_positive_time(key, text, time, error);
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

static int parse_repeat(const char *key, const char *text, uint32_t *repeat, struct error *error)
{
	return parse_range(key, text, 1, MAX_REPEATS, repeat, error);
}

static int parse_priority(const char *key, const char *text, uint32_t *priority,
			  struct error *error)
{
	return parse_range(key, text, 0, 255, priority, error);
}

static int parse_layer(const char *key, const char *text, char name[NAME_SIZE], struct error *error)
{
	if (same_word(text, "all"))
		return refuse(error, "%s: 'all' stands for every layer, and cannot name one", key);
	return parse_layer_name(key, text, name, error);
}

static int parse_engine(const char *key, const char *text, enum engine *engine, struct error *error)
{
	static const char *const engines[] = {"auto", "chip", "host", NULL};
	const int choice = parse_choice(key, text, engines, error);

	*engine = choice < 0 ? ENGINE_AUTO : (enum engine)choice;
	return choice < 0 ? choice : 0;
}

static int parse_sync(const char *key, const char *text, bool *follows_clock, struct error *error)
{
	static const char *const syncs[] = {"none", "clock", NULL};
	const int choice = parse_choice(key, text, syncs, error);

	*follows_clock = choice > 0;
	return choice < 0 ? choice : 0;
}

#define KEY_NAME(key, name, ...) name,
#define KEY_FLAGS(key, name, parse, place, flags, ...) flags,
#define KEY_HELP(key, name, parse, place, flags, form, purpose) {form, purpose},
#define KEY_CASE(key, name, parse, place, ...)                                                     \
	case key:                                                                                  \
		return parse(name, text, place, error);

const char *const scene_keys[] = {SCENE_KEYS(KEY_NAME) NULL};
const struct scene_key_help scene_key_help[] = {SCENE_KEYS(KEY_HELP)};
static const unsigned key_flags[] = {SCENE_KEYS(KEY_FLAGS)};

int scene_key_find(const char *name)
{
	name = same_word(name, "colour") ? "color" : name;
	for (int key = 0; key < KEY_COUNT; key++)
		if (same_word(name, scene_keys[key]))
			return key;
	return -1;
}

bool scene_key_takes(enum scene_key key, const char *text)
{
	CLEANUP(params_free) struct scene_params params = params_default();
	struct error unused;

	return scene_key_set(key, text, &params, &unused) == 0;
}

int scene_key_set(enum scene_key key, const char *text, struct scene_params *params,
		  struct error *error)
{
	if (params->given[key] && !(key_flags[key] & REPEATS))
		return refuse(error, "%s is given twice", scene_keys[key]);
	params->given[key] = true;
	if (!*text)
		return refuse(error, "%s has no value", scene_keys[key]);
	params->repeats_for_ever |= key == KEY_REPEAT && same_word(text, "forever");
	if ((key_flags[key] & TAKES_NONE) &&
	    (same_word(text, "none") || same_word(text, "forever")))
		return 0;
	switch (key) {
		SCENE_KEYS(KEY_CASE)
	default:
		return -EINVAL;
	}
}

bool scene_key_is_used(enum scene_key key, const struct effect *effect)
{
	return !(key_flags[key] & BY_EFFECT) || (effect->keys & KEY_BIT(key));
}

const struct effect *scene_key_effect(enum scene_key key)
{
	size_t index = 0;

	while (!scene_key_is_used(key, effect_at(index)))
		index++;
	return effect_at(index);
}
