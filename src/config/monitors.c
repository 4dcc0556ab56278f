#include "config/monitors.h"

#include <stdlib.h>
#include <string.h>

#include "util/array.h"
#include "util/clock.h"
#include "util/number.h"
#include "util/text.h"

#define DEFAULT_DELAY (2 * SECOND)
#define ACTIVITY_INTERVAL (100 * MILLISECOND)
#define MIN_INTERVAL_MS 10
#define NOTICE_PRIORITY 60
#define ORDINARY_PRIORITY 40
/* More scenes than this after one another are taken for a circle. */
#define MAX_SEQUELS 64

static uint32_t default_priority(const struct monitor *monitor)
{
	/* So that a sunrise shows on a lamp that is off, and the button can put it out. */
	if (source_is_clock(&monitor->source))
		return DEFAULT_PRIORITY;
	return monitor->when == WHEN_ALWAYS ? ORDINARY_PRIORITY : NOTICE_PRIORITY;
}

/* Reads a number that may have the unit of the monitor's source. */
static int parse_amount(struct monitor *monitor, const char *key, const char *text, double *value,
			struct error *error)
{
	const char *unit = monitor->source.kind ? monitor->source.kind->unit : NULL;
	const bool has_unit = unit && *unit;
	struct amount amount;

	if (amount_parse(key, text, &amount, error) < 0)
		return -EINVAL;

	const char *after_degrees = text_after(amount.unit, "°");
	const char *given = after_degrees ? after_degrees : amount.unit;

	/* A speed may have another prefix, as in 2.5G or 1Gbps, but not count bytes. */
	if (has_unit && same_word(unit, "Mbit/s") && amount.factor > 1 && !strchr(given, 'B')) {
		*value = amount.number * amount.factor / 1e6;
		return 0;
	}
	if (*given && has_unit && !same_word(given, unit))
		return refuse(error, "%s: the source counts in %s, not '%.20s'", key, unit, given);
	/* A file's number may be in any unit, but none is converted. */
	if (*given && !has_unit && amount.factor == 1 && strcmp(given, "%") != 0 &&
	    !same_word(given, "C"))
		return refuse(error, "%s: '%.40s' is not a plain number", key, text);
	*value = amount.number;
	if (amount.factor > 1 && !has_unit) {
		*value *= amount.factor;
		monitor->source.format.scale = SCALE_PREFIXED;
	}
	return 0;
}

static int set_source(struct monitor *monitor, const char *text, struct error *error)
{
	if (source_parse(text, &monitor->source, error) < 0)
		return -EINVAL;
	if (source_is_clock(&monitor->source))
		monitor->delay = 0;
	return 0;
}

static int set_scene(struct monitor *monitor, const char *text, struct error *error)
{
	if (monitor->scene[0])
		return refuse(error, "like and scene say the same in a monitor; give one of them");
	return parse_name("scene", text, monitor->scene, error);
}

/* Reads "> N" and "< N". */
static int set_comparison(struct monitor *monitor, const char *text, struct error *error)
{
	const char *number = text + 1 + strspn(text + 1, "= \t");

	if (text[1] == '=')
		return refuse(error,
			      "when: there is no %.2s; did you mean '%s %.20s', which leaves out "
			      "%.20s itself?",
			      text, *text == '<' ? "below" : "above", number, number);
	monitor->when = *text == '<' ? WHEN_BELOW : WHEN_ABOVE;
	return parse_amount(monitor, "when", number, &monitor->threshold, error);
}

static int set_when(struct monitor *monitor, const char *text, struct error *error)
{
	static const char *const words[] = {"above", "below", "yes", "no", NULL};
	const size_t length = strcspn(text, " \t");
	const char *number = text + length + strspn(text + length, " \t");
	char word[NAME_SIZE];
	bool yes = false;

	if (*text == '<' || *text == '>')
		return set_comparison(monitor, text, error);
	if (parse_boolean(text, &yes)) {
		monitor->when = yes ? WHEN_YES : WHEN_NO;
		return 0;
	}
	text_copy(word, length < sizeof(word) ? length + 1 : sizeof(word), text);

	const int choice = parse_choice("when", word, words, error);

	if (choice < 0)
		return choice;
	if (choice > 1 || !*number)
		return refuse(error, "when: '%.40s' is not above N, below N, yes or no", text);
	monitor->when = choice ? WHEN_BELOW : WHEN_ABOVE;
	return parse_amount(monitor, "when", number, &monitor->threshold, error);
}

static int set_delay(struct monitor *monitor, const char *text, struct error *error)
{
	return parse_time("for", text, &monitor->delay, error);
}

static int parse_limit(struct monitor *monitor, const char *key, const char *text, double *limit,
		       struct error *error)
{
	if (monitor->source.format.scale == SCALE_PERCENT)
		monitor->source.format.scale = SCALE_PLAIN;
	return parse_amount(monitor, key, text, limit, error);
}

static int set_min(struct monitor *monitor, const char *text, struct error *error)
{
	return parse_limit(monitor, "min", text, &monitor->min, error);
}

static int set_max(struct monitor *monitor, const char *text, struct error *error)
{
	return parse_limit(monitor, "max", text, &monitor->max, error);
}

static int check_format(struct text_format format, struct error *error)
{
	struct text_reader *reader = NULL;
	const int result = text_reader_new(&format, &reader, error);

	text_reader_free(reader);
	return result;
}

static int set_field(struct monitor *monitor, const char *text, struct error *error)
{
	monitor->source.format.field = text;
	return check_format((struct text_format){.field = text}, error);
}

static int set_match(struct monitor *monitor, const char *text, struct error *error)
{
	monitor->source.format.match = text;
	return check_format((struct text_format){.match = text}, error);
}

static int set_rest(struct monitor *monitor, const char *text, struct error *error)
{
	bool is_lit = true;

	if (!parse_boolean(text, &is_lit))
		return refuse(error, "rest: '%.40s' is not on or off", text);
	monitor->rests_dark = !is_lit;
	return 0;
}

static int set_interval(struct monitor *monitor, const char *text, struct error *error)
{
	return parse_time_from("interval", text, MIN_INTERVAL_MS, &monitor->interval, error);
}

/* They are read in this order, since the unit of a number depends on the source. */
static const struct monitor_key {
	const char *name;
	int (*set)(struct monitor *monitor, const char *text, struct error *error);
} monitor_keys[] = {
	{"source", set_source}, {"scene", set_scene},
	{"when", set_when},	{"for", set_delay},
	{"min", set_min},	{"max", set_max},
	{"rest", set_rest},	{"interval", set_interval},
	{"field", set_field},	{"match", set_match},
	{ON_YES, NULL},		{ON_NO, NULL},
	{"like", set_scene},
};

bool monitor_is_scene_key(const char *name)
{
	struct error unused;

	for (size_t i = 0; i < ARRAY_SIZE(monitor_keys); i++)
		if (same_word(name, monitor_keys[i].name))
			return false;
	return scene_key_find(name, &unused) >= 0;
}

static int refuse_unknown_key(const char *name, struct error *error)
{
	struct nearest nearest = {.word = name};

	for (size_t i = 0; i < ARRAY_SIZE(monitor_keys); i++) {
		if (same_word(name, monitor_keys[i].name))
			return 0;
		nearest_consider(&nearest, monitor_keys[i].name);
	}
	for (size_t i = 0; scene_keys[i]; i++)
		nearest_consider(&nearest, scene_keys[i]);
	error_set(error, "a monitor has no key '%.40s'", name);
	return nearest_refuse(&nearest, "; ledd.ini(5) lists them", error);
}

static int set_scene_key(struct monitor *monitor, const struct entry *entry, struct error *error)
{
	if (!monitor_is_scene_key(entry->key))
		return refuse_unknown_key(entry->key, error);
	if (same_word(entry->key, "layer"))
		return refuse(error, "layer: a monitor's layer has the monitor's name");
	return params_set(&monitor->params, entry->key, entry->value, error);
}

static void read_keys(struct monitor *monitor, struct section *section,
		      struct diagnostics *diagnostics)
{
	const size_t count_before = diagnostics->count;
	struct error error;

	for (size_t i = 0; i < ARRAY_SIZE(monitor_keys); i++) {
		const struct entry *entry = section_entry(section, monitor_keys[i].name);

		if (entry && monitor_keys[i].set &&
		    monitor_keys[i].set(monitor, entry->value, &error) < 0)
			diagnostics_add(diagnostics, entry->origin, "%s", error.text);
	}
	monitor->shows_nothing = !monitor->scene[0] &&
				 (section_entry(section, ON_YES) || section_entry(section, ON_NO));
	for (size_t i = 0; i < section->entry_count; i++) {
		monitor->shows_nothing &= !monitor_is_scene_key(section->entries[i].key);
		if (set_scene_key(monitor, &section->entries[i], &error) < 0)
			diagnostics_add(diagnostics, section->entries[i].origin, "%s", error.text);
	}
	/* A misspelt `source` has been told already. */
	if (!monitor->source.kind && diagnostics->count == count_before)
		diagnostics_add(diagnostics, section->origin,
				"the monitor needs a source, as in 'source = cpu'");
}

static void forbid(const struct monitor *monitor, const char *key, const char *why,
		   struct diagnostics *diagnostics)
{
	const struct entry *entry = section_entry(monitor->section, key);

	if (entry)
		diagnostics_add(diagnostics, entry->origin, "%s: %s", key, why);
}

static enum gives wanted_for(enum condition when, unsigned gives)
{
	if (when == WHEN_YES || when == WHEN_NO)
		return GIVES_YES;
	return when == WHEN_ALWAYS && (gives & GIVES_ACTIVITY) ? GIVES_ACTIVITY : GIVES_NUMBER;
}

/* Settles what is wanted of the source, and refuses the keys that have no meaning for that. */
static void choose_use(struct monitor *monitor, struct diagnostics *diagnostics)
{
	const unsigned gives = monitor->source.kind->gives;

	if (monitor->when == WHEN_ALWAYS && gives == GIVES_YES)
		monitor->when = WHEN_YES;

	const enum gives wanted = wanted_for(monitor->when, gives);

	monitor->source.wanted = wanted;
	if (!(gives & wanted)) {
		forbid(monitor, "when",
		       wanted == GIVES_YES ? "this source gives a number; use above N or below N"
					   : "this source gives no number; use yes or no",
		       diagnostics);
		return;
	}
	if (wanted != GIVES_NUMBER) {
		forbid(monitor, "min", "this monitor shows no number", diagnostics);
		forbid(monitor, "max", "this monitor shows no number", diagnostics);
	} else if (monitor->min == monitor->max) {
		forbid(monitor, section_entry(monitor->section, "max") ? "max" : "min",
		       "min and max must differ", diagnostics);
	}
	if (strcmp(monitor->source.kind->name, "file") != 0) {
		forbid(monitor, "field", "it is for the source file", diagnostics);
		forbid(monitor, "match", "it is for the source file", diagnostics);
	}
	if (wanted != GIVES_ACTIVITY)
		forbid(monitor, "rest", "it is for a disk or net without when", diagnostics);
	if (source_is_clock(&monitor->source))
		forbid(monitor, "interval", "a clock is read at its start and its end",
		       diagnostics);
	if (monitor->when == WHEN_ALWAYS) {
		forbid(monitor, "for", "it needs a when", diagnostics);
		forbid(monitor, ON_YES, "it needs a when", diagnostics);
		forbid(monitor, ON_NO, "it needs a when", diagnostics);
	}
	if (monitor->when == WHEN_ALWAYS && wanted == GIVES_NUMBER)
		forbid(monitor, "value", "the source's number is the value", diagnostics);
}

bool monitor_heeds_end(const struct monitor *monitor, const char *key)
{
	return monitor->params.then[0] || section_entry(monitor->section, key);
}

static uint64_t first_lifetime(const struct monitor *monitor)
{
	struct scene_params params = monitor->params;

	if (!monitor_heeds_end(monitor, "duration"))
		params.duration = 0;
	if (!monitor_heeds_end(monitor, "repeat"))
		params.repeat = 0;
	return params_lifetime(&params);
}

static uint64_t whole_lifetime(const struct config *config, const struct monitor *monitor)
{
	uint64_t total = first_lifetime(monitor);
	char name[NAME_SIZE];

	text_copy(name, sizeof(name), monitor->params.then);
	for (unsigned i = 0; name[0] && i < MAX_SEQUELS; i++) {
		struct scene_params next;

		if (!scenes_read(&next, config, name) ||
		    __builtin_add_overflow(total, params_lifetime(&next), &total))
			total = NEVER;
		text_copy(name, sizeof(name), total == NEVER ? "" : next.then);
		params_free(&next);
	}
	return name[0] ? NEVER : total;
}

static void add_scene(const struct config *config, struct monitor *monitor, bool is_complete,
		      struct diagnostics *diagnostics)
{
	const bool is_bar = monitor->when == WHEN_ALWAYS && monitor->source.wanted == GIVES_NUMBER;
	struct error error;

	if (!monitor->scene[0])
		text_copy(monitor->scene, sizeof(monitor->scene),
			  (is_bar ? scene_key_effect(KEY_VALUE) : effect_at(0))->name);
	if (scenes_check_name(config, monitor->scene, &error) < 0) {
		diagnostics_add(
			diagnostics,
			section_origin(monitor->section,
				       section_entry(monitor->section, "like") ? "like" : "scene"),
			"%s", error.text);
		return;
	}
	/* A scene that is wrong in itself has its own diagnostics. */
	if (scenes_apply(&monitor->params, config, monitor->scene, &error) == 0)
		scenes_check_params(&monitor->params, is_complete, config, monitor->section,
				    &monitor->target, diagnostics);
	monitor->lifetime = whole_lifetime(config, monitor);
	if (!monitor->params.given[KEY_PRIORITY])
		monitor->params.priority = default_priority(monitor);
	/* Without a target it plays on all. What is wrong with that was said of the devices. */
	if (!monitor->params.target)
		scenes_resolve_target(&monitor->params, config, NO_DEVICE, &monitor->target,
				      &error);
}

static void add_monitor(struct config *config, struct section *section,
			struct diagnostics *diagnostics)
{
	const size_t count_before = diagnostics->count;

	if (same_word(section->name, "all")) {
		diagnostics_add(diagnostics, section->origin, "'%s' cannot name a monitor",
				section->name);
		return;
	}
	if (config->monitor_count == MAX_MONITORS) {
		diagnostics_add(diagnostics, section->origin, "there are more than %d monitors",
				MAX_MONITORS);
		return;
	}

	struct monitor *monitor = array_add(config->monitors, config->monitor_count);

	if (!monitor) {
		diagnostics_add(diagnostics, section->origin, "out of memory");
		return;
	}
	*monitor = (struct monitor){.section = section, .delay = DEFAULT_DELAY, .max = 100};
	params_init(&monitor->params);
	read_keys(monitor, section, diagnostics);
	if (diagnostics->count == count_before && monitor->source.kind)
		choose_use(monitor, diagnostics);
	add_scene(config, monitor, diagnostics->count == count_before, diagnostics);
	if (!monitor->interval)
		monitor->interval =
			monitor->source.wanted == GIVES_ACTIVITY ? ACTIVITY_INTERVAL : SECOND;
}

void monitors_load(struct config *config, struct diagnostics *diagnostics)
{
	for (size_t i = 0; i < config->sections.count; i++)
		if (section_is_first(&config->sections, &config->sections.list[i], SECTION_MONITOR))
			add_monitor(config, &config->sections.list[i], diagnostics);
}

void monitors_free(struct config *config)
{
	for (size_t i = 0; i < config->monitor_count; i++) {
		params_free(&config->monitors[i].params);
		target_free(&config->monitors[i].target);
	}
	free(config->monitors);
}
