#include "config/monitors.h"

#include <string.h>

#include "config/keys.h"
#include "util/clock.h"
#include "util/number.h"
#include "util/text.h"

#define DEFAULT_DELAY (2 * SECOND)
#define ACTIVITY_INTERVAL (100 * MILLISECOND)
#define NOTICE_PRIORITY 60
#define ORDINARY_PRIORITY 40
/* More scenes than this after one another are taken for a circle. */
#define MAX_SEQUELS 64

static uint32_t default_priority(const struct monitor *monitor)
{
	/* So that a sunrise shows on a lamp that is off, and `off` can hide it again. */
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

static int parse_source(const char *key, const char *text, void *place, struct error *error)
{
	struct monitor *monitor = place;

	(void)key;
	if (source_parse(text, &monitor->source, error) < 0)
		return -EINVAL;
	if (source_is_clock(&monitor->source))
		monitor->delay = 0;
	return 0;
}

static int parse_scene(const char *key, const char *text, void *scene, struct error *error)
{
	if (*(char *)scene)
		return refuse(error, "like and scene say the same in a monitor; give one of them");
	return parse_name(key, text, scene, error);
}

static int parse_when(const char *key, const char *text, void *place, struct error *error)
{
	static const char *const words[] = {"above", "below", "yes", "no", NULL};
	struct monitor *monitor = place;
	const bool has_sign = *text == '<' || *text == '>';
	const size_t length = has_sign ? 1 + strspn(text + 1, "= \t") : strcspn(text, " \t");
	const char *number = text + length + strspn(text + length, " \t");
	char word[NAME_SIZE];
	bool yes = false;

	if (parse_boolean(text, &yes)) {
		monitor->when = yes ? WHEN_YES : WHEN_NO;
		return 0;
	}
	snprintf(word, sizeof(word), "%.*s", (int)length, text);

	const int choice = has_sign ? *text == '<' : parse_choice(key, word, words, error);

	if (choice < 0)
		return choice;
	if (has_sign && text[1] == '=')
		return refuse(error,
			      "when: there is no %.2s; did you mean '%s %.20s', which leaves out "
			      "%.20s itself?",
			      text, words[choice], number, number);
	if (choice > 1 || !*number)
		return refuse(error, "when: '%.40s' is not above N, below N, yes or no", text);
	monitor->when = choice ? WHEN_BELOW : WHEN_ABOVE;
	return parse_amount(monitor, key, number, &monitor->threshold, error);
}

static int parse_delay(const char *key, const char *text, void *delay, struct error *error)
{
	return parse_time(key, text, delay, error);
}

static int parse_limit(const char *key, const char *text, void *place, struct error *error)
{
	struct monitor *monitor = place;

	if (monitor->source.format.scale == SCALE_PERCENT)
		monitor->source.format.scale = SCALE_PLAIN;
	return parse_amount(monitor, key, text,
			    same_word(key, "min") ? &monitor->min : &monitor->max, error);
}

static int parse_rest(const char *key, const char *text, void *rests_dark, struct error *error)
{
	bool is_lit = true;

	if (!parse_boolean(text, &is_lit))
		return refuse(error, "%s: '%.40s' is not on or off", key, text);
	*(bool *)rests_dark = !is_lit;
	return 0;
}

/* Reads `field` or `match`, and tries it on a reader of its own. */
static int parse_format(const char *key, const char *text, void *place, struct error *error)
{
	const struct text_format format = {.field = same_word(key, "field") ? text : NULL,
					   .match = same_word(key, "match") ? text : NULL};
	struct text_reader *reader = NULL;
	const int result = text_reader_new(&format, &reader, error);

	text_reader_free(reader);
	*(const char **)place = text;
	return result;
}

/* Returns whether all keys are good. */
static bool read_keys(struct monitor *monitor)
{
	const struct section *section = monitor->section;
	/* The source comes first, since the unit of a number depends on it. */
	const struct section_key keys[] = {
		{"source", parse_source, .place = monitor},
		{"scene", parse_scene, .place = monitor->scene},
		{"when", parse_when, .place = monitor},
		{"for", parse_delay, .place = &monitor->delay},
		{"min", parse_limit, .place = monitor},
		{"max", parse_limit, .place = monitor},
		{"rest", parse_rest, .place = &monitor->rests_dark},
		{"interval", .interval = &monitor->interval},
		{"field", parse_format, .place = &monitor->source.format.field},
		{"match", parse_format, .place = &monitor->source.format.match},
		{.name = ON_YES},
		{.name = ON_NO},
		{"like", parse_scene, .place = monitor->scene},
		{0},
	};

	if (!keys_read(section, keys, &monitor->params))
		return false;
	monitor->shows_nothing = !monitor->scene[0] &&
				 !memchr(monitor->params.given, true, KEY_COUNT) &&
				 (section_entry(section, ON_YES) || section_entry(section, ON_NO));
	if (!monitor->source.kind)
		section_fault(section, NULL, "the monitor needs a source, as in 'source = cpu'");
	return monitor->source.kind != NULL;
}

static void forbid(const struct monitor *monitor, const char *key, const char *why)
{
	if (section_entry(monitor->section, key))
		section_fault(monitor->section, key, "%s: %s", key, why);
}

static enum gives wanted_for(enum condition when, unsigned gives)
{
	if (when == WHEN_YES || when == WHEN_NO)
		return GIVES_YES;
	return when == WHEN_ALWAYS && (gives & GIVES_ACTIVITY) ? GIVES_ACTIVITY : GIVES_NUMBER;
}

/* Settles what is wanted of the source, and refuses the keys that have no meaning for that. */
static void choose_use(struct monitor *monitor)
{
	const unsigned gives = monitor->source.kind->gives;

	if (monitor->when == WHEN_ALWAYS && gives == GIVES_YES)
		monitor->when = WHEN_YES;

	const enum gives wanted = wanted_for(monitor->when, gives);

	monitor->source.wanted = wanted;
	if (!(gives & wanted)) {
		forbid(monitor, "when",
		       wanted == GIVES_YES ? "this source gives a number; use above N or below N"
					   : "this source gives no number; use yes or no");
		return;
	}
	if (wanted != GIVES_NUMBER) {
		forbid(monitor, "min", "this monitor shows no number");
		forbid(monitor, "max", "this monitor shows no number");
	} else if (monitor->min == monitor->max) {
		forbid(monitor, section_entry(monitor->section, "max") ? "max" : "min",
		       "min and max must differ");
	}
	if (strcmp(monitor->source.kind->name, "file") != 0) {
		forbid(monitor, "field", "it is for the source file");
		forbid(monitor, "match", "it is for the source file");
	}
	if (wanted != GIVES_ACTIVITY)
		forbid(monitor, "rest", "it is for a disk or net without when");
	if (source_is_clock(&monitor->source))
		forbid(monitor, "interval", "a clock is read at its start and its end");
	if (monitor->when == WHEN_ALWAYS) {
		forbid(monitor, "for", "it needs a when");
		forbid(monitor, ON_YES, "it needs a when");
		forbid(monitor, ON_NO, "it needs a when");
	}
	if (monitor->when == WHEN_ALWAYS && wanted == GIVES_NUMBER)
		forbid(monitor, "value", "the source's number is the value");
}

bool monitor_heeds_end(const struct monitor *monitor, const char *key)
{
	return monitor->params.then[0] || section_entry(monitor->section, key);
}

/* Returns how long the scene runs, together with those that follow it by `then`. */
static uint64_t whole_lifetime(const struct config *config, const struct monitor *monitor)
{
	struct scene_params first = monitor->params;
	char name[NAME_SIZE];

	if (!monitor_heeds_end(monitor, "duration"))
		first.duration = 0;
	if (!monitor_heeds_end(monitor, "repeat"))
		first.repeat = 0;

	uint64_t total = params_lifetime(&first);

	text_copy(name, sizeof(name), first.then);
	for (unsigned i = 0; name[0]; i++) {
		CLEANUP(params_free) struct scene_params next;

		if (!scenes_read(&next, config, name) || i == MAX_SEQUELS ||
		    __builtin_add_overflow(total, params_lifetime(&next), &total))
			return NEVER;
		text_copy(name, sizeof(name), next.then);
	}
	return total;
}

static void add_scene(struct config *config, struct monitor *monitor, bool is_complete)
{
	const bool is_bar = monitor->when == WHEN_ALWAYS && monitor->source.wanted == GIVES_NUMBER;
	const char *key = section_entry(monitor->section, "like") ? "like" : "scene";
	struct error error;

	if (!monitor->scene[0])
		text_copy(monitor->scene, sizeof(monitor->scene),
			  (is_bar ? scene_key_effect(KEY_VALUE) : DEFAULT_EFFECT)->name);
	if (scenes_check_name(config, monitor->scene, &error) < 0) {
		section_fault(monitor->section, key, "%s", error.text);
		return;
	}
	/* A scene that is wrong in itself has its own diagnostics. */
	if (scenes_apply(&monitor->params, config, monitor->scene, &error) == 0)
		scenes_check_params(&monitor->params, is_complete, config, monitor->section,
				    &monitor->target);
	monitor->lifetime = whole_lifetime(config, monitor);
	if (!monitor->params.given[KEY_PRIORITY])
		monitor->params.priority = default_priority(monitor);
}

static void add_monitor(struct config *config, const struct section *section)
{
	const size_t count_before = config->sections.faults.count;
	struct monitor *monitor = &config->monitors[config->monitor_count++];

	*monitor = (struct monitor){
		.section = section, .delay = DEFAULT_DELAY, .max = 100, .params = params_default()};
	scenes_part_words(config, section);
	if (read_keys(monitor))
		choose_use(monitor);
	forbid(monitor, "layer", "a monitor's layer has the monitor's name");
	add_scene(config, monitor, config->sections.faults.count == count_before);
	if (!monitor->interval)
		monitor->interval =
			monitor->source.wanted == GIVES_ACTIVITY ? ACTIVITY_INTERVAL : SECOND;
}

void monitors_load(struct config *config)
{
	for (size_t i = 0; i < config->sections.of[SECTION_MONITOR].count; i++)
		add_monitor(config, config->sections.of[SECTION_MONITOR].list[i]);
}
