#include "config/warnings.h"

#include <string.h>

#include "config/leds.h"
#include "config/monitors.h"
#include "config/slips.h"
#include "util/text.h"

static void report(const struct entry *entry, struct slip *slip, struct diagnostics *warnings)
{
	if (slip_applies(slip, entry->typed))
		diagnostics_add(warnings, entry->origin, "warning: %s", slip->message.text);
}

/* Whether the text after a ';' or '#' looks like more of the value, rather than like a remark. */
static bool goes_on(const struct entry *entry, const char *rest)
{
	const char *word = rest + strspn(rest, " \t");
	const size_t length = strcspn(word, " \t;,");
	const bool is_alone = !word[strcspn(word, " \t")];
	const bool has_colors = same_word(entry->key, "color") || same_word(entry->key, "step");
	const bool has_names = same_word(entry->key, "target") || same_word(entry->key, "with");
	char first[ITEM_SIZE];
	struct color color;
	struct error unused;

	text_copy(first, (length < sizeof(first) ? length : sizeof(first) - 1) + 1, word);
	if (length == 0)
		return false;
	if (is_alone && (word == rest || has_names))
		return true;
	return strchr(word, '=') || (has_colors && color_parse(first, &color, &unused) == 0) ||
	       (same_word(entry->key, "channels") && (strchr(first, ':') || is_digit(*first)));
}

static void check_remark(const struct entry *entry, struct diagnostics *warnings)
{
	const char *sign = entry->typed + entry->used;

	if (!*sign || is_space(sign[-1]) || !goes_on(entry, sign + 1))
		return;
	diagnostics_add(warnings, entry->origin,
			"warning: %s: the %c starts a remark, so '%.40s' is left out; put spaces "
			"between values, each key on its own line, and a space before a remark",
			entry->key, *sign, sign + 1 + strspn(sign + 1, " \t"));
}

/* `params` has the section's scene keys, and whatever they are added to. */
static void check_scene_keys(const struct config *config, const struct section *section,
			     const struct scene_params *params, const struct target *target,
			     struct diagnostics *warnings)
{
	const struct slip_context context = {config, params, target};
	struct error unused;
	struct slip slip;

	for (size_t i = 0; i < section->entry_count; i++) {
		const struct entry *entry = &section->entries[i];
		const int key = scene_key_find(entry->key, &unused);

		if (key >= 0 && slip_in_key(&context, (enum scene_key)key, entry->value, &slip))
			report(entry, &slip, warnings);
	}
}

static void check_scene(const struct config *config, const struct section *scene,
			struct diagnostics *warnings)
{
	const bool is_manual = same_word(scene->name, "manual");
	enum scene_key culprit = KEY_EFFECT;
	struct scene_params params;
	struct target target = {0};
	struct error unused;

	params_init(&params);
	if (scenes_apply(&params, config, scene->name, &unused) == 0 &&
	    params_finish(&params, &culprit, &unused) == 0) {
		scenes_resolve_target(&params, config, NO_DEVICE, &target, &unused);
		check_scene_keys(config, scene, &params, &target, warnings);
	}
	if (!params.layer[0] && (is_manual || same_word(scene->name, "stream")))
		diagnostics_add(warnings, scene->origin,
				"warning: '%s' also names the layers of %s, so 'stop %s' ends "
				"those too; rename the scene, or give it a layer",
				scene->name, is_manual ? "set, breathe and blink" : "frames",
				scene->name);
	target_free(&target);
	params_free(&params);
}

static void check_section(const struct config *config, const struct section *section,
			  struct diagnostics *warnings)
{
	for (size_t i = 0; i < section->entry_count; i++)
		check_remark(&section->entries[i], warnings);
	if (section->kind == SECTION_SCENE)
		check_scene(config, section, warnings);
}

void warnings_collect(const struct config *config, struct diagnostics *warnings)
{
	const struct diagnostics *early = &config->sections.skipped;

	for (size_t i = 0; i < early->listed; i++)
		diagnostics_add(warnings, (struct origin){early->list[i].file, early->list[i].line},
				"warning: %s", early->list[i].text);
	for (size_t i = 0; i < config->sections.count; i++)
		if (!config->sections.list[i].shipped)
			check_section(config, &config->sections.list[i], warnings);
	for (size_t i = 0; i < config->monitor_count; i++)
		check_scene_keys(config, config->monitors[i].section, &config->monitors[i].params,
				 &config->monitors[i].target, warnings);
	leds_check(config, warnings);
	diagnostics_sort(warnings);
}
