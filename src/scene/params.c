#include "scene/params.h"

#include <stdlib.h>
#include <string.h>

#include "config/target.h"
#include "util/clock.h"
#include "util/text.h"

#define MOST_STEPS 1024
#define MOST_REPEATS 1000000

const char *const look_keys[] = {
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

void look_init(struct look *look)
{
	*look = (struct look){
		.effect = effect_at(0),
		.value = FULL_LEVEL,
		.brightness = FULL_LEVEL,
		.priority = DEFAULT_PRIORITY,
	};
}

void look_free(struct look *look)
{
	for (size_t i = 0; i < look->step_count; i++)
		palette_free(&look->steps[i].palette);
	palette_free(&look->palette);
	free(look->steps);
	free(look->target);
	free(look->with);
	look_init(look);
}

static int parse_effect(struct look *look, const char *text, struct error *error)
{
	const char *names[16] = {NULL};

	for (size_t i = 0; effect_at(i) && i + 1 < ARRAY_SIZE(names); i++)
		names[i] = effect_at(i)->name;

	const int index = parse_choice("effect", text, names, error);

	if (index >= 0)
		look->effect = effect_at((size_t)index);
	return index < 0 ? index : 0;
}

static int parse_step_item(struct look_step *step, char *item, struct error *error)
{
	static const char *const keys[] = {"fade", "hold", NULL};
	char *equals = strchr(item, '=');

	if (!equals)
		return palette_add(&step->palette, item, error);
	*equals = '\0';

	const int key = parse_choice("key of a step", item, keys, error);

	step->timed = true;
	return key < 0 ? key : parse_time(item, equals + 1, key ? &step->hold : &step->fade, error);
}

static int add_step(struct look *look, const char *text, struct error *error)
{
	char item[64];
	int result = 0;

	if (look->step_count == MOST_STEPS)
		return refuse(error, "there are more than %d steps", MOST_STEPS);

	struct look_step *steps = reallocarray(look->steps, look->step_count + 1, sizeof(*steps));

	if (!steps)
		return out_of_memory(error);
	look->steps = steps;

	struct look_step *step = &steps[look->step_count++];

	*step = (struct look_step){0};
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

static int parse_key(struct look *look, enum look_key key, const char *text, struct error *error)
{
	static const char *const engines[] = {"auto", "chip", "host", NULL};
	static const char *const syncs[] = {"none", "clock", NULL};
	/* So that a command line can take back what the file says. */
	const bool none = same_word(text, "none") || same_word(text, "forever");
	const char *name = look_keys[key];
	int choice = 0;

	switch (key) {
	case KEY_TARGET:
		return keep_text(&look->target, text, error);
	case KEY_EFFECT:
		return parse_effect(look, text, error);
	case KEY_COLOR:
		return palette_parse(&look->palette, text, error);
	case KEY_STEP:
		return add_step(look, text, error);
	case KEY_PERIOD:
		return parse_positive_time(name, text, &look->period, error);
	case KEY_REPEAT:
		return none ? 0 : parse_range(name, text, 1, MOST_REPEATS, &look->repeat, error);
	case KEY_VALUE:
		return parse_percent(name, text, &look->value, error);
	case KEY_BRIGHTNESS:
		return parse_percent(name, text, &look->brightness, error);
	case KEY_DURATION:
		return none ? 0 : parse_positive_time(name, text, &look->duration, error);
	case KEY_THEN:
		return none ? 0 : parse_name(name, text, look->then, error);
	case KEY_WITH:
		return none ? 0 : keep_text(&look->with, text, error);
	case KEY_FADE:
		return none ? 0 : parse_time(name, text, &look->fade, error);
	case KEY_PRIORITY:
		return parse_range(name, text, 0, 255, &look->priority, error);
	case KEY_LAYER:
		if (same_word(text, "all"))
			return refuse(error,
				      "layer: 'all' stands for every layer, and cannot name one");
		return parse_name(name, text, look->layer, error);
	case KEY_ENGINE:
		choice = parse_choice(name, text, engines, error);
		look->engine = choice < 0 ? ENGINE_AUTO : (enum engine)choice;
		return choice < 0 ? choice : 0;
	case KEY_SYNC:
		choice = parse_choice(name, text, syncs, error);
		look->follows_clock = choice > 0;
		return choice < 0 ? choice : 0;
	default:
		return parse_time(name, text, &look->phase[key - KEY_RISE], error);
	}
}

static int find_key(const char *key, struct error *error)
{
	struct nearest nearest = {.word = key};

	for (int i = 0; i < KEY_COUNT; i++)
		if (same_word(same_word(key, "colour") ? "color" : key, look_keys[i]))
			return i;
	for (int i = 0; i < KEY_COUNT; i++)
		nearest_consider(&nearest, look_keys[i]);
	error_set(error, "a scene has no key '%.40s'", key);
	if (!nearest_suggest(&nearest, error))
		error_append(error,
			     "; ledd.ini(5) lists them, and a device's settings go after -d");
	return -EINVAL;
}

int look_set(struct look *look, const char *key, const char *value, struct error *error)
{
	const int index = find_key(key, error);

	if (index < 0)
		return index;
	if (look->given[index] && index != KEY_STEP)
		return refuse(error, "%s is given twice", look_keys[index]);
	look->given[index] = true;
	return parse_key(look, (enum look_key)index, value, error);
}

int look_set_word(struct look *look, const char *word, struct error *error)
{
	const char *equals = strchr(word, '=');
	char key[48];

	if (!equals)
		return refuse(error, "'%.40s' is not KEY=VALUE", word);

	const size_t length = (size_t)(equals - word);

	text_copy(key, length < sizeof(key) ? length + 1 : sizeof(key), word);
	return look_set(look, key, equals + 1, error);
}

static bool is_phase(int key)
{
	return key >= KEY_RISE && key <= KEY_OFF;
}

int look_add_scene(struct look *look, const struct config *config, const char *name,
		   struct error *error)
{
	const struct section *scene = config_find_scene(config, name);
	bool overridden[KEY_COUNT];
	int result = scene ? 0 : scene_check_name(config, name, error);

	if (result == 0 && !scene && !look->given[KEY_EFFECT])
		look->effect = effect_find(name);
	/* A period and the phases are two ways to say one thing, so each overrides the other. */
	memcpy(overridden, look->given, sizeof(overridden));
	for (int key = KEY_RISE; is_phase(key); key++) {
		overridden[key] |= look->given[KEY_PERIOD];
		overridden[KEY_PERIOD] |= look->given[key];
	}
	for (size_t i = 0; result == 0 && scene && i < scene->entry_count; i++) {
		const struct entry *entry = &scene->entries[i];
		const int key = find_key(entry->key, error);

		if (key < 0 || !overridden[key])
			result = look_set(look, entry->key, entry->value, error);
	}
	return result;
}

static int finish_phases(struct look *look, struct error *error)
{
	const enum phase *pair = look->effect->phases;
	const bool has[] = {look->given[KEY_RISE + pair[0]], look->given[KEY_RISE + pair[1]]};
	uint64_t *first = &look->phase[pair[0]];
	uint64_t *second = &look->phase[pair[1]];
	uint64_t sum = 0;

	for (unsigned i = 0; i < PHASE_COUNT; i++)
		sum += look->phase[i];
	if (look->given[KEY_PERIOD] &&
	    (sum > look->period || (has[0] && has[1] && sum != look->period)))
		return refuse(error,
			      "period does not fit rise, on, fall and off; give one or the others");

	const uint64_t rest = look->given[KEY_PERIOD] ? look->period - sum : look->period;

	if (!has[0] && !has[1]) {
		*first = rest / 2;
		*second = rest - *first;
	} else if (!has[0]) {
		*first = look->given[KEY_PERIOD] ? rest : *second;
	} else if (!has[1]) {
		*second = look->given[KEY_PERIOD] ? rest : *first;
	}
	look->period = 0;
	for (unsigned i = 0; i < PHASE_COUNT; i++)
		look->period += look->phase[i];
	return 0;
}

/* A step without times has an equal share of the period; a period stretches those with times. */
static void finish_steps(struct look *look)
{
	uint64_t sum = 0;

	for (size_t i = 0; i < look->step_count; i++) {
		if (!look->steps[i].timed)
			look->steps[i].hold = look->period / look->step_count;
		sum += look->steps[i].fade + look->steps[i].hold;
	}

	const double stretch =
		look->given[KEY_PERIOD] && sum ? (double)look->period / (double)sum : 1;

	look->period = 0;
	for (size_t i = 0; i < look->step_count; i++) {
		struct look_step *step = &look->steps[i];

		step->fade = (uint64_t)((double)step->fade * stretch);
		step->hold = (uint64_t)((double)step->hold * stretch);
		look->period += step->fade + step->hold;
	}
}

int look_finish(struct look *look, enum look_key *culprit, struct error *error)
{
	const struct effect *steps = effect_find("steps");

	if (look->step_count && !look->given[KEY_EFFECT] && look->effect == effect_at(0))
		look->effect = steps;
	if (!look->given[KEY_PERIOD])
		look->period = look->effect->default_period;
	if (!look->palette.count && palette_add(&look->palette, "on", error) < 0)
		return -ENOMEM;

	*culprit = KEY_EFFECT;
	if (look->effect == steps && !look->step_count)
		return refuse(error, "the effect steps needs at least one step, as in 'step = red "
				     "hold=200ms'");
	*culprit = KEY_PERIOD;
	if (look->effect == steps) {
		finish_steps(look);
	} else if (look->effect->phases[0] != PHASE_COUNT) {
		if (finish_phases(look, error) < 0)
			return -EINVAL;
	} else if (!look->given[KEY_PERIOD]) {
		const uint64_t sum =
			look->phase[0] + look->phase[1] + look->phase[2] + look->phase[3];

		look->period = sum ? sum : look->period;
	}
	if (look->period < MILLISECOND)
		return refuse(error, "the times of a cycle must add up to at least 1ms");

	*culprit = KEY_SYNC;
	if (look->follows_clock && look->engine == ENGINE_CHIP)
		return refuse(error, "sync=clock needs the host, since a chip's oscillator drifts; "
				     "leave out engine=chip");

	*culprit = KEY_THEN;
	if (look->then[0] && look_lifetime(look) == NEVER && !look->given[KEY_DURATION] &&
	    !look->given[KEY_REPEAT])
		return refuse(error, "then needs a duration or a repeat, or the scene never ends");
	return 0;
}

uint64_t look_cycles_time(const struct look *look)
{
	uint64_t time = NEVER;

	if (!look->repeat || __builtin_mul_overflow(look->period, look->repeat, &time) ||
	    time > NEVER / 1024)
		return NEVER;
	return time;
}

uint64_t look_lifetime(const struct look *look)
{
	return earlier(look_cycles_time(look), look->duration ? look->duration : NEVER);
}

int look_check_colors(const struct look *look, const struct config *config,
		      const struct target *target, struct error *error)
{
	int result =
		target_check_palette(config, target->pixels, target->count, &look->palette, error);

	for (size_t i = 0; result == 0 && i < look->step_count; i++)
		result = target_check_palette(config, target->pixels, target->count,
					      &look->steps[i].palette, error);
	return result;
}

int look_target(const struct look *look, const struct config *config, int selected,
		struct target *target, struct error *error)
{
	const int result =
		target_parse(config, selected, look->target ? look->target : "all", target, error);

	return result < 0 ? result : look_check_colors(look, config, target, error);
}
