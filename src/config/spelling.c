#include "config/spelling.h"

#include <stdlib.h>
#include <string.h>

#include "config/target.h"
#include "scene/params.h"
#include "util/fractions.h"
#include "util/text.h"

static void replace_value(struct entry *entry, char *value)
{
	free(entry->value);
	entry->value = value;
}

/* A ';' starts a remark, but not between the numbers of a colour such as 255;136;0. */
static void take_in_semicolons(struct entry *entry)
{
	char *text = entry->typed[entry->used] == ';' ? strdup(entry->typed) : NULL;
	struct scene_params params;
	struct error unused;

	if (!text)
		return;

	const size_t length = entry->used + strcspn(text + entry->used, "#");

	text[length] = '\0';
	words_tidy(text);
	params_init(&params);
	if (params_set(&params, "step", text, &unused) == 0 &&
	    params.steps[0].palette.run_count == 1 && !params.steps[0].palette.runs[0].is_name &&
	    params.steps[0].palette.runs[0].count == params.steps[0].palette.count &&
	    (same_word(entry->key, "step") || !params.steps[0].timed)) {
		replace_value(entry, text);
		entry->used = length;
	} else {
		free(text);
	}
	params_free(&params);
}

void spelling_settle_shares(struct sections *sections, struct diagnostics *diagnostics)
{
	for (size_t i = 0; i < sections->count; i++) {
		for (size_t j = 0; j < sections->list[i].entry_count; j++) {
			struct entry *entry = &sections->list[i].entries[j];

			if (key_has_colors(entry->key))
				take_in_semicolons(entry);
			if (key_has_colors(entry->key) || fractions_key_has_shares(entry->key))
				words_tidy(entry->value);

			char *value = fractions_spell_out(entry->key, entry->value, AS_FRACTION);

			if (value)
				replace_value(entry, value);
			else
				diagnostics_add(diagnostics, entry->origin, "out of memory");
		}
	}
}

static bool is_good(const struct config *config, const char *key, const char *value,
		    struct error *error)
{
	struct scene_params params;
	struct target target = {0};

	params_init(&params);

	const bool good = params_set(&params, key, value, error) == 0 &&
			  (!params.target ||
			   target_parse(config, NO_DEVICE, params.target, &target, error) == 0);

	target_free(&target);
	params_free(&params);
	return good;
}

/* Words that are refused together, as "red 50%" or "lamp 20", may be good one by one. */
static void keep_apart(struct config *config, struct entry *entry)
{
	struct error why;
	struct error unused;

	if (!strchr(entry->value, ' ') || is_good(config, entry->key, entry->value, &why))
		return;

	char *joined = strdup(entry->value);

	if (joined)
		words_join(joined);
	if (!joined || !is_good(config, entry->key, joined, &unused)) {
		free(joined);
		return;
	}
	replace_value(entry, joined);
	diagnostics_add(&config->sections.warnings, entry->origin, "%s is read as %.60s, since %s",
			entry->key, joined, why.text);
}

void spelling_settle_scenes(struct config *config)
{
	struct error unused;

	for (size_t i = 0; i < config->sections.count; i++) {
		const struct section *section = &config->sections.list[i];

		if (section->kind != SECTION_SCENE && section->kind != SECTION_MONITOR)
			continue;
		for (size_t j = 0; j < section->entry_count; j++) {
			struct entry *entry = &section->entries[j];

			if (scene_key_find(entry->key, &unused) < 0)
				continue;
			words_tidy(entry->value);
			if (!section->shipped)
				keep_apart(config, entry);
		}
	}
}
