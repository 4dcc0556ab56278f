#include "config/inputs.h"

#include "config/config.h"
#include "config/key_names.h"
#include "config/keys.h"
#include "util/clock.h"

#define DEFAULT_HOLD_TIME (600 * MILLISECOND)

static int parse_path(const char *key, const char *text, void *path, struct error *error)
{
	if (text[0] != '/')
		return refuse(error,
			      "%s takes a device's full path, which 'ledd-input --show' prints",
			      key);
	*(const char **)path = text;
	return 0;
}

static int parse_key(const char *key, const char *text, void *code, struct error *error)
{
	(void)key;
	return key_name_parse(text, code, error);
}

static void check_complete(const struct section *section)
{
	const bool is_knob = section->kind == SECTION_KNOB;
	const char *needed = is_knob ? "input" : "key";

	if (!section_entry(section, needed)) {
		section_fault(section, NULL,
			      "the %s needs '%s = ...', which 'ledd-input --show' prints",
			      section_kind_name(section), needed);
		return;
	}
	for (size_t i = 0; i < section->entry_count; i++)
		if (section->entries[i].is_request)
			return;
	section_fault(section, NULL, "the %s needs a request, as in '%s'",
		      section_kind_name(section),
		      is_knob ? "up = brightness all +5%" : "press = toggle");
}

static void add_input(struct config *config, const struct section *section)
{
	struct input input = {
		.section = section,
		.hold_time = section_entry(section, "hold") ? DEFAULT_HOLD_TIME : NEVER,
		.hold_repeat = NEVER,
		.has_double = section_entry(section, "double") != NULL,
	};
	const struct section_key button_keys[] = {
		{"key", parse_key, .place = &input.key},
		{"input", parse_path, .place = &input.path},
		{"press", .parse = NULL},
		{"hold", .parse = NULL},
		{"double", .parse = NULL},
		{"release", .parse = NULL},
		{"hold-time", .interval = &input.hold_time, .needs = "hold"},
		{"hold-repeat", .interval = &input.hold_repeat, .needs = "hold"},
		{0},
	};
	const struct section_key knob_keys[] = {
		{"input", parse_path, .place = &input.path},
		{"up", .parse = NULL},
		{"down", .parse = NULL},
		{0},
	};

	/* A key that is missing because it is misspelt has its diagnostic already. */
	if (keys_read(section, section->kind == SECTION_KNOB ? knob_keys : button_keys, NULL))
		check_complete(section);
	config->inputs[config->input_count++] = input;
}

void inputs_load(struct config *config)
{
	for (int kind = SECTION_BUTTON; kind <= SECTION_KNOB; kind++)
		for (size_t i = 0; i < config->sections.of[kind].count; i++)
			add_input(config, config->sections.of[kind].list[i]);
}
