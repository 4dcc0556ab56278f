#include "cli/complete.h"

#include <string.h>

#include "cli/backend/connect.h"
#include "cli/command_table.h"
#include "cli/common/print.h"
#include "util/key_value.h"
#include "util/text.h"

struct completion {
	struct app *app;
	const char *typed;
	const char *key; /* such as "success=", if `typed` is what follows that; else empty */
};

static void offer(const struct completion *completion, const char *word, const char *ending)
{
	char whole[256];

	snprintf(whole, sizeof(whole), "%s%s", word, ending);
	if (*word && text_after(whole, completion->typed))
		printf("%s%s\n", completion->key, whole);
}

static void offer_words(const struct completion *completion, const char *words)
{
	char word[32];

	for (int length = 0; sscanf(words, "%31s%n", word, &length) == 1; words += length)
		offer(completion, word, "");
}

/* Offers one member of each object in a list of the answer. */
static void offer_answer(const struct completion *completion, const char *request, const char *list,
			 const char *member)
{
	json_t *data = NULL;

	completion->app->backend->request(completion->app, request, &data);

	const json_t *objects = json_object_get(data, list);

	for (size_t i = 0; i < json_array_size(objects); i++)
		if (!strchr(text_at(json_array_get(objects, i), member), '@'))
			offer(completion, text_at(json_array_get(objects, i), member), "");
	json_decref(data);
}

static void offer_chips(const struct completion *completion)
{
	for (unsigned i = 0; chipctl_chip_name(i); i++)
		offer(completion, chipctl_chip_name(i), "@");
}

static void offer_devices(const struct completion *completion)
{
	offer_chips(completion);
	if (app_connect(completion->app) == 0)
		offer_answer(completion, "list", "devices", "name");
}

static void offer_targets(const struct completion *completion)
{
	offer_words(completion, "all rgb");
	if (app_connect(completion->app) < 0)
		return;
	offer_answer(completion, "list", "lights", "name");
	offer_answer(completion, "list", "devices", "name");
}

static void offer_colors(const struct completion *completion)
{
	offer_words(completion, "on off");
	for (const struct color_name *color = color_names; color->name; color++)
		offer(completion, color->name, "");
}

static void offer_scene_keys(const struct completion *completion)
{
	for (size_t i = 0; scene_keys[i]; i++)
		offer(completion, scene_keys[i], "=");
}

static void offer_scenes(const struct completion *completion)
{
	if (app_connect(completion->app) == 0)
		offer_answer(completion, "list", "scenes", "name");
}

static void offer_lights(const struct completion *completion)
{
	offer_words(completion, "all");
	if (app_connect(completion->app) == 0)
		offer_answer(completion, "list", "lights", "name");
}

static void offer_on_keys(const struct completion *completion)
{
	offer_words(completion, "color= scene= brightness= fade=");
}

static void offer_fade(const struct completion *completion)
{
	offer_words(completion, "fade=");
}

static void offer_hold(const struct completion *completion)
{
	offer_words(completion, "hold=");
}

static void offer_sacn_words(const struct completion *completion)
{
	offer_targets(completion);
	offer_words(completion, "priority= timeout= sync=ignore");
}

static void offer_scenes_and_keys(const struct completion *completion)
{
	if (!is_key_value(completion->app->words[completion->app->count - 1]))
		offer_scenes(completion);
	offer_scene_keys(completion);
}

static void offer_during_keys(const struct completion *completion)
{
	static const char *const outcomes[] = {"success=", "failure="};

	for (size_t i = 0; i < ARRAY_SIZE(outcomes); i++) {
		const char *scene = text_after(completion->typed, outcomes[i]);

		if (scene)
			offer_scenes(&(struct completion){completion->app, scene, outcomes[i]});
		else
			offer(completion, outcomes[i], "");
	}
	offer_scene_keys(completion);
}

static void offer_feed_keys(const struct completion *completion)
{
	offer_words(completion, "min= max=");
	for (size_t i = 0; scene_keys[i]; i++)
		if (i != KEY_VALUE)
			offer(completion, scene_keys[i], "=");
}

/* The layers, and the scenes that are playing under another name. */
static void offer_layers(const struct completion *completion)
{
	json_t *data = NULL;
	json_t *names = json_object();
	const char *name = NULL;
	const json_t *unused = NULL;

	if (app_connect(completion->app) == 0)
		completion->app->backend->request(completion->app, "status", &data);

	const json_t *layers = json_object_get(data, "layers");

	for (size_t i = 0; i < json_array_size(layers); i++) {
		document_set(&names, text_at(json_array_get(layers, i), "name"), json_null());
		document_set(&names, text_at(json_array_get(layers, i), "scene"), json_null());
	}
	offer_words(completion, "all");
	json_object_foreach(names, name, unused)
	{
		offer(completion, name, "");
	}
	json_decref(names);
	json_decref(data);
}

static void offer_registers(const struct completion *completion)
{
	struct chipctl_device *handle = NULL;
	struct chipctl_register_info info;
	char field[32];

	if (app_device(completion->app, &handle) < 0)
		return;
	for (unsigned i = 0; chipctl_register_at(handle, i, &info); i++) {
		offer(completion, info.name, "");
		for (size_t j = 0;
		     strchr(completion->typed, '.') && info.fields && info.fields[j].name; j++) {
			snprintf(field, sizeof(field), ".%s", info.fields[j].name);
			offer(completion, info.name, field);
		}
	}
}

static void offer_settings(const struct completion *completion)
{
	struct chipctl_device *handle = NULL;

	if (app_device(completion->app, &handle) < 0)
		return;
	for (unsigned i = 0; chipctl_setting_key(handle, i); i++)
		offer(completion, chipctl_setting_key(handle, i), "=");
}

/* What a command's first argument can be, and what its later ones. */
static const struct grammar {
	const char *commands;
	const char *first_words;
	void (*first)(const struct completion *completion);
	void (*second)(const struct completion *completion);
	void (*later)(const struct completion *completion);
} grammars[] = {
	{" set breathe blink ", "", offer_targets, offer_colors, offer_scene_keys},
	{" get stream ", "", offer_targets, NULL, NULL},
	{" off ", "fade=", offer_targets, offer_fade, NULL},
	{" on toggle ", "color= scene= brightness= fade=", offer_targets, offer_on_keys,
	 offer_on_keys},
	{" brightness ", "", offer_lights, offer_fade, offer_fade},
	{" next ", "", offer_scenes, offer_scenes_and_keys, offer_scenes_and_keys},
	{" during ", "", offer_scenes, offer_during_keys, offer_during_keys},
	{" feed ", "", offer_scenes, offer_feed_keys, offer_feed_keys},
	{" identify ", "hold=", offer_targets, offer_hold, NULL},
	{" sacn ", "", offer_targets, offer_sacn_words, offer_sacn_words},
	{" play render ", "", offer_scenes, offer_scene_keys, offer_scene_keys},
	{" stop ", "", offer_layers, offer_fade, NULL},
	{" config ", "", offer_settings, offer_settings, offer_settings},
	{" reg ", "read write dump list", NULL, offer_registers, NULL},
	{" asp ", "assemble disassemble run stop resume step repeat state read clear", NULL, NULL,
	 NULL},
	{" sim ", "open short good power-loss dip heat cool unplug plug pins", NULL, NULL, NULL},
	{" list ", "scenes lights layers", NULL, NULL, NULL},
	{" sleep ", "deep", NULL, NULL, NULL},
};

static void offer_arguments(const struct completion *completion)
{
	const struct app *app = completion->app;
	char name[32];

	snprintf(name, sizeof(name), " %.20s ", app->words[0]);
	for (size_t i = 0; i < ARRAY_SIZE(grammars); i++) {
		const struct grammar *grammar = &grammars[i];
		void (*const next)(const struct completion *) = app->count == 1	  ? grammar->first
								: app->count == 2 ? grammar->second
										  : grammar->later;

		if (!strstr(grammar->commands, name))
			continue;
		offer_words(completion, app->count == 1 ? grammar->first_words : "");
		if (next)
			next(completion);
	}
}

void complete(struct app *app, const struct option *options, const char *previous,
	      const char *typed)
{
	const struct completion completion = {app, typed, ""};
	char name[32];

	/* What follows the -- of `during` belongs to another program. */
	for (size_t i = 0; i < app->count; i++)
		if (strcmp(app->words[i], "--") == 0)
			return;
	if (strcmp(previous, "-d") == 0 || strcmp(previous, "--device") == 0) {
		offer_devices(&completion);
		return;
	}
	/* Those options take a path or an address, which the shell knows better. */
	for (const struct option *option = options; option->name; option++)
		if (option->has_arg && previous[0] == '-' &&
		    (previous[1] == '-' ? strcmp(previous + 2, option->name) == 0
					: previous[1] == option->val && !previous[2]))
			return;

	if (typed[0] == '-') {
		for (const struct option *option = options; option->name; option++) {
			snprintf(name, sizeof(name), "--%s", option->name);
			offer(&completion, name, "");
		}
	} else if (app->count == 0 || same_word(app->words[0], "help")) {
		for (const struct command *command = commands; command->name; command++)
			offer(&completion, command->name, "");
	} else {
		offer_arguments(&completion);
	}
}
