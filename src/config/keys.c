#include "config/keys.h"

#include "util/text.h"

#define MIN_INTERVAL_MS 10

static int read_known(const struct section_key *key, const char *text, struct error *error)
{
	if (key->yes_no)
		return parse_yes_no(key->name, text, key->yes_no, error);
	if (key->percent)
		return parse_percent(key->name, text, key->percent, error);
	if (key->interval)
		return parse_time_from(key->name, text, MIN_INTERVAL_MS, key->interval, error);
	return key->parse ? key->parse(key->name, text, key->place, error) : 0;
}

/* Reads a scene's key, and refuses an unknown one. Those of the table have been read already. */
static int read_other(const struct section *section, const struct section_key *keys,
		      const struct entry *entry, struct scene_params *params, struct error *error)
{
	const int scene_key = scene_key_find(entry->key);
	struct nearest nearest = {.word = entry->key};
	char subject[32];

	for (const struct section_key *key = keys; key->name; key++)
		if (same_word(entry->key, key->name))
			return 0;
	if (!params) {
		snprintf(subject, sizeof(subject), section->name[0] ? "key of a %s" : "key of [%s]",
			 section_kind_name(section));
		return parse_row_name(subject, entry->key, keys, sizeof(*keys), error);
	}
	if (scene_key >= 0)
		return scene_key_set((enum scene_key)scene_key, entry->value, params, error);
	for (const struct section_key *key = keys; key->name; key++)
		nearest_consider(&nearest, key->name);
	for (int key = 0; key < KEY_COUNT; key++)
		nearest_consider(&nearest, scene_keys[key].name);
	error_set(error, "a %s has no key '%.40s'", section_kind_name(section), entry->key);
	return nearest_refuse(&nearest, "; ledd.ini(5) lists them", error);
}

bool keys_read(const struct section *section, const struct section_key *keys,
	       struct scene_params *params)
{
	struct diagnostics *faults = &section->owner->faults;
	const size_t count_before = faults->count;
	struct error error;

	for (const struct section_key *key = keys; key->name; key++) {
		const struct entry *entry = section_entry(section, key->name);

		if (entry && read_known(key, entry->value, &error) < 0)
			section_fault(section, key->name, "%s", error.text);
		else if (entry && key->needs && !section_entry(section, key->needs))
			section_fault(section, key->name, "%s needs a %s", key->name, key->needs);
	}
	for (size_t i = 0; i < section->entry_count; i++)
		if (read_other(section, keys, &section->entries[i], params, &error) < 0)
			diagnostics_add(faults, section->entries[i].origin, "%s", error.text);
	return faults->count == count_before;
}
