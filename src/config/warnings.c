#include "config/warnings.h"

#include <string.h>

#include "config/leds.h"
#include "config/monitors.h"
#include "config/scenes.h"
#include "util/text.h"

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
	if (entry->is_request)
		return true;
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

static bool has_whole_step(const struct scene_params *params, size_t pixels)
{
	for (size_t i = 0; i < params->step_count; i++)
		if (params->steps[i].palette.count == pixels)
			return true;
	return false;
}

/* Whether `count` values may be meant otherwise than as one for each pixel, round and round. */
static bool miscounts(const struct scene_params *params, enum scene_key key, size_t count,
		      size_t pixels, struct error *warning)
{
	const bool is_step = key == KEY_STEP;

	if (count < 2 || pixels == 0 || params->effect->spreads_colors)
		return false;
	/* A scene without a target is made for lights of any length. */
	if (count > pixels && params->target) {
		error_set(warning, "%s has %zu values for %zu pixel%s, so the last never shows%s",
			  scene_keys[key], count, pixels, plural(pixels),
			  pixels == 1 ? "; for one after another, give each a step" : "");
		return true;
	}
	error_set(warning,
		  "%s has %zu values for %zu pixels, so pixel %zu takes the first again; give one "
		  "for each, with off for a dark one",
		  scene_keys[key], count, pixels, count + 1);
	return (count + 1 == pixels && (is_step || count > 2)) ||
	       (is_step && count < pixels && pixels % count && has_whole_step(params, pixels));
}

/* `params` has the section's scene keys and whatever they are added to, settled for `pixels`. */
static void check_scene_keys(const struct section *section, const struct scene_params *params,
			     size_t pixels, struct diagnostics *warnings)
{
	const struct scene_step *step = params->steps;
	struct error warning;

	for (size_t i = 0; i < section->entry_count; i++) {
		const int key = scene_key_find(section->entries[i].key, &warning);
		const size_t count = key == KEY_STEP	? step++->palette.count
				     : key == KEY_COLOR ? params->palette.count
							: 0;

		if (key >= 0 && (params_ignore(params, (enum scene_key)key, &warning) ||
				 miscounts(params, (enum scene_key)key, count, pixels, &warning)))
			diagnostics_add(warnings, section->entries[i].origin, "warning: %s",
					warning.text);
	}
}

static void check_scene(const struct config *config, const struct section *scene,
			struct diagnostics *warnings)
{
	const bool is_manual = same_word(scene->name, "manual");
	struct scene_params params;
	struct target target = {0};
	struct error unused;

	if (scenes_read(&params, config, scene->name)) {
		scenes_resolve_target(&params, config, NO_DEVICE, &target, &unused);
		check_scene_keys(scene, &params, target.count, warnings);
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
	const struct diagnostics *early = &config->sections.warnings;

	for (size_t i = 0; i < early->listed; i++)
		diagnostics_add(warnings, (struct origin){early->list[i].file, early->list[i].line},
				"warning: %s", early->list[i].text);
	for (size_t i = 0; i < config->sections.count; i++)
		if (!config->sections.list[i].shipped)
			check_section(config, &config->sections.list[i], warnings);
	for (size_t i = 0; i < config->monitor_count; i++)
		check_scene_keys(config->monitors[i].section, &config->monitors[i].params,
				 config->monitors[i].target.count, warnings);
	leds_check(config, warnings);
	diagnostics_sort(warnings);
}
