/* `config`: a device's settings. */
#include <string.h>

#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "config/currents.h"
#include "protocol/describe.h"
#include "util/document.h"
#include "util/key_value.h"
#include "util/text.h"

static void show_all(const struct app *app, struct chipctl_device *handle)
{
	char value[CHIPCTL_SETTING_SIZE];
	char takes[256];
	const char *key = NULL;

	if (app->options.json) {
		print_json(describe_settings(handle));
		return;
	}
	for (unsigned i = 0; (key = chipctl_setting_key(handle, i)); i++) {
		chipctl_get_setting(handle, key, value, sizeof(value));
		chipctl_describe_setting(handle, i, takes, sizeof(takes));
		printf("%-17s = %-14s ; %s", key, value, takes);
		if (same_word(key, "current")) {
			current_in_effect(handle, value, sizeof(value));
			printf("; %s in effect", value);
		}
		puts(chipctl_setting_source(handle, i) == CHIPCTL_FROM_STATE ? "; remembered" : "");
	}
}

static void show_asked_for(const struct app *app, struct chipctl_device *handle)
{
	json_t *settings = json_object();
	char value[CHIPCTL_SETTING_SIZE];

	for (size_t i = 1; i < app->count; i++) {
		if (is_key_value(app->words[i]) ||
		    chipctl_get_setting(handle, app->words[i], value, sizeof(value)) < 0)
			continue;
		document_set(&settings, app->words[i], describe_text(value));
		if (!app->options.json)
			printf("%s = %s\n", app->words[i], value);
	}
	if (app->options.json && json_object_size(settings))
		print_json(json_pack("{sO}", "settings", settings));
	json_decref(settings);
}

/* Returns 1 if the word changes a setting. */
static int take_word(struct app *app, struct chipctl_device *handle, const char *word)
{
	char text[CHIPCTL_SETTING_SIZE + 64];

	if (!text_copy(text, sizeof(text), word))
		return refuse(&app->error, "'%.40s...' is too long", word);

	char *value = key_value_split(text, NULL);
	const char *key = text_trim(text);

	if (!value)
		return app_blame(app, handle,
				 chipctl_get_setting(handle, word, text, sizeof(text)));
	if (app_is_place_key(key))
		return refuse(&app->error, "%s says which device this is, and goes after -d", key);
	if (app_blame(app, handle, chipctl_set_setting(handle, key, text_trim(value))) < 0)
		return -EINVAL;
	return chipctl_overrides_configured(handle, key) ? app->backend->refuse_setting(app, key)
							 : 1;
}

static void note_shortfall(const struct app *app, struct chipctl_device *handle)
{
	struct error note;

	for (size_t i = 1; i < app->count; i++) {
		if (strncasecmp(app->words[i], "current=", strlen("current=")) != 0 ||
		    !current_falls_short(handle, &note))
			continue;
		fprintf(stderr, "ledctl: %s: %s\n", chipctl_label(handle), note.text);
		return;
	}
}

int command_config(struct app *app)
{
	struct chipctl_device *handle = NULL;
	int result = app_device(app, &handle);
	/* Settings after -d are remembered like any others. */
	bool changes = app->options.device && is_key_value(app->options.device);

	if (result < 0)
		return result;
	for (size_t i = 1; i < app->count; i++) {
		result = take_word(app, handle, app->words[i]);
		if (result < 0)
			return result;
		changes |= result > 0;
	}
	result = app_blame(app, handle, chipctl_validate(handle, NULL));
	if (result == 0 && changes)
		result = app->backend->apply_settings(app);
	if (result < 0)
		return result;
	note_shortfall(app, handle);
	if (app->count == 1)
		show_all(app, handle);
	else
		show_asked_for(app, handle);
	return 0;
}
