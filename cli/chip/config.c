/* `config`: a device's settings. */
#include <string.h>

#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "cli/standalone/standalone.h"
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
		chipctl_get_setting(handle, app->words[i], value, sizeof(value));
		document_set(&settings, app->words[i], describe_text(value));
		if (!app->options.json)
			printf("%s = %s\n", app->words[i], value);
	}
	if (app->options.json && json_object_size(settings))
		print_json(json_pack("{sO}", "settings", settings));
	json_decref(settings);
}

static int change_setting(struct app *app, struct chipctl_device *handle, const struct own_key *key)
{
	static const char *const places[] = {"chip", "bus", "address", "force"};

	for (size_t i = 0; i < ARRAY_SIZE(places); i++)
		if (same_word(key->name, places[i]))
			return refuse(&app->error,
				      "%s says which device this is, and goes after -d", key->name);
	return app_blame(
		app, handle,
		chipctl_set_setting(handle, key->name, text_trim(strchr(key->word, '=') + 1)));
}

struct changes {
	struct app *app;
	int result;
};

static void change_settings(void *context, struct chipctl_device *handle)
{
	struct changes *changes = context;

	for (size_t i = 0; changes->result == 0 && i < changes->app->key_count; i++)
		changes->result = change_setting(changes->app, handle, &changes->app->keys[i]);
}

static int refuse_configured(struct app *app, const char *key)
{
	const struct standalone *standalone = app->backend_state;

	if (app_has_ledd(app))
		return refuse(&app->error,
			      "ledd holds this chip; change %s in its configuration, and run "
			      "'ledctl reload'",
			      key);
	return refuse(&app->error, "%s is set in the configuration, %s; change it there", key,
		      standalone->show->config->path);
}

static int check_words(struct app *app, struct chipctl_device *handle)
{
	char value[CHIPCTL_SETTING_SIZE];

	for (size_t i = 0; i < app->key_count; i++)
		if (chipctl_overrides_configured(handle, app->keys[i].name))
			return refuse_configured(app, app->keys[i].name);
	for (size_t i = 1; i < app->count; i++)
		if (app_blame(app, handle,
			      chipctl_get_setting(handle, app->words[i], value, sizeof(value))) < 0)
			return -EINVAL;
	return app_blame(app, handle, chipctl_validate(handle, NULL));
}

int command_config(struct app *app)
{
	struct chipctl_device *handle = NULL;
	struct changes changes = {app, 0};
	struct error note;

	/* Without ledd, the settings change while the files load. */
	app->change_settings = change_settings;
	app->change_context = &changes;

	int result = app_device(app, &handle);

	if (result < 0)
		return result;
	if (app_has_ledd(app))
		change_settings(&changes, handle);
	if (changes.result < 0)
		return -EINVAL;
	result = check_words(app, handle);
	/* Settings after -d are remembered like any others. */
	if (result == 0 && !app_has_ledd(app) &&
	    (app->key_count || (app->options.device && is_key_value(app->options.device))))
		result = standalone_refresh(app);
	if (result < 0)
		return result;
	if (app_key(app, "current") && current_falls_short(handle, &note))
		fprintf(stderr, "ledctl: %s: %s\n", chipctl_label(handle), note.text);
	if (app->count == 1 && app->key_count == 0)
		show_all(app, handle);
	else
		show_asked_for(app, handle);
	return 0;
}
