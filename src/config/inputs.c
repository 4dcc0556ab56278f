#include "config/inputs.h"

#include "config/config.h"
#include "config/key_names.h"
#include "util/array.h"
#include "util/clock.h"
#include "util/text.h"

#define DEFAULT_HOLD_TIME (600 * MILLISECOND)
#define SHORTEST_MS 10

static int set_path(struct input *input, const char *text, struct error *error)
{
	if (text[0] != '/')
		return refuse(error, "input takes a device's full path, which 'ledd-input --show' "
				     "prints");
	input->path = text;
	return 0;
}

static int set_key(struct input *input, const char *text, struct error *error)
{
	return key_name_parse(text, &input->key, error);
}

static int parse_hold(const struct input *input, const char *key, const char *text, uint64_t *time,
		      struct error *error)
{
	if (!section_entry(input->section, "hold"))
		return refuse(error, "%s needs a hold", key);
	return parse_time_from(key, text, SHORTEST_MS, time, error);
}

static int set_hold_time(struct input *input, const char *text, struct error *error)
{
	return parse_hold(input, "hold-time", text, &input->hold_time, error);
}

static int set_hold_repeat(struct input *input, const char *text, struct error *error)
{
	return parse_hold(input, "hold-repeat", text, &input->hold_repeat, error);
}

struct input_key {
	const char *name;
	int (*set)(struct input *input, const char *text,
		   struct error *error); /* NULL: a request */
};

static const struct input_key button_keys[] = {
	{"key", set_key},
	{"input", set_path},
	{"press", NULL},
	{"hold", NULL},
	{"double", NULL},
	{"release", NULL},
	{"hold-time", set_hold_time},
	{"hold-repeat", set_hold_repeat},
	{0},
};

static const struct input_key knob_keys[] = {
	{"input", set_path}, {"up", NULL}, {"down", NULL}, {0}};

static bool is_knob(const struct input *input)
{
	return input->section->kind == SECTION_KNOB;
}

static int read_entry(struct input *input, const struct entry *entry, struct error *error)
{
	const struct input_key *keys = is_knob(input) ? knob_keys : button_keys;
	const int key = parse_row_name(is_knob(input) ? "key of a knob" : "key of a button",
				       entry->key, keys, sizeof(*keys), error);

	return key < 0 || !keys[key].set ? key : keys[key].set(input, entry->value, error);
}

static int check_complete(const struct input *input, struct error *error)
{
	const char *needed = is_knob(input) ? "input" : "key";

	if (!section_entry(input->section, needed))
		return refuse(error, "the %s needs '%s = ...', which 'ledd-input --show' prints",
			      section_kind_name(input->section), needed);
	for (size_t i = 0; i < input->section->entry_count; i++)
		if (input->section->entries[i].is_request)
			return 0;
	return refuse(error, "the %s needs a request, as in '%s'",
		      section_kind_name(input->section),
		      is_knob(input) ? "up = brightness all +5%" : "press = toggle");
}

static void add_input(struct config *config, const struct section *section,
		      struct diagnostics *diagnostics)
{
	const size_t count_before = diagnostics->count;
	struct input input = {
		.section = section,
		.hold_time = section_entry(section, "hold") ? DEFAULT_HOLD_TIME : NEVER,
		.hold_repeat = NEVER,
		.has_double = section_entry(section, "double") != NULL,
	};
	struct error error;

	for (size_t i = 0; i < section->entry_count; i++)
		if (read_entry(&input, &section->entries[i], &error) < 0)
			diagnostics_add(diagnostics, section->entries[i].origin, "%s", error.text);
	/* A key that is missing because it is misspelt has been told already. */
	if (diagnostics->count == count_before && check_complete(&input, &error) < 0)
		diagnostics_add(diagnostics, section->origin, "%s", error.text);

	struct input *added = array_add(config->inputs, config->input_count);

	if (added)
		*added = input;
	else
		diagnostics_add(diagnostics, section->origin, "out of memory");
}

void inputs_load(struct config *config, struct diagnostics *diagnostics)
{
	for (size_t i = 0; i < config->sections.count; i++) {
		const struct section *section = &config->sections.list[i];

		if (section->kind == SECTION_BUTTON || section->kind == SECTION_KNOB)
			add_input(config, section, diagnostics);
	}
}
