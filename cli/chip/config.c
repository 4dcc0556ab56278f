/* `config`: a device's settings. */
#include <string.h>

#include "cli/commands/commands.h"
#include "config/devices.h"
#include "protocol/describe.h"
#include "util/text.h"

static void show_all(const struct app *app, struct chipctl_device *handle)
{
	char takes[256];
	const char *key = NULL;

	if (app->options.json) {
		print_json(describe_settings(handle));
		return;
	}
	for (unsigned i = 0; (key = chipctl_setting_key(handle, i)); i++) {
		chipctl_describe_setting(handle, i, takes, sizeof(takes));
		printf("%-17s = %-14s ; %s", key, setting_value(handle, key).text, takes);
		if (same_word(key, "current"))
			printf("; %s in effect", current_in_effect(handle).text);
		puts(chipctl_setting_source(handle, i) == CHIPCTL_FROM_STATE ? "; remembered" : "");
	}
}

static void show_asked_for(const struct app *app, struct chipctl_device *handle)
{
	json_auto_t *settings = json_object();

	for (size_t i = 1; i < app->count; i++) {
		const struct setting_value value = setting_value(handle, app->words[i]);

		document_set(&settings, app->words[i], describe_text(value.text));
		if (!app->options.json)
			printf("%s = %s\n", app->words[i], value.text);
	}
	if (app->options.json && json_object_size(settings))
		print_json(json_pack("{sO}", "settings", settings));
}

static int set_keys(struct app *app, struct chipctl_device *handle)
{
	for (const struct own_key *key = app->keys; key < app->keys + app->key_count; key++) {
		if (same_word(key->name, "chip") || same_word(key->name, "bus") ||
		    same_word(key->name, "address") || same_word(key->name, "force"))
			return refuse(&app->error,
				      "%s says which device this is, and goes after -d", key->name);
		if (chipctl_set_setting(handle, key->name, text_trim(strchr(key->word, '=') + 1)) <
		    0)
			return app_blame(app, handle, -EINVAL);
	}
	return 0;
}

static void change_settings(void *context, struct chipctl_device *handle)
{
	struct app *app = context;

	app->change_result = set_keys(app, handle);
}

static int check_words(struct app *app, struct chipctl_device *handle)
{
	char value[CHIPCTL_SETTING_SIZE];

	for (const struct own_key *key = app->keys; key < app->keys + app->key_count; key++) {
		if (!chipctl_overrides_configured(handle, key->name))
			continue;
		if (app_has_ledd(app))
			return refuse(&app->error,
				      "ledd holds this chip; change %s in its configuration, and "
				      "run 'ledctl reload'",
				      key->name);
		return refuse(&app->error, "%s is set in the configuration, %s; change it there",
			      key->name,
			      app->options.config ? app->options.config : DEFAULT_CONFIG);
	}
	for (size_t i = 1; i < app->count; i++)
		if (app_blame(app, handle,
			      chipctl_get_setting(handle, app->words[i], value, sizeof(value))) < 0)
			return -EINVAL;
	return app_blame(app, handle, chipctl_validate(handle, NULL));
}

int command_config(struct app *app)
{
	/* Settings after -d are remembered like any others. */
	const bool has_changes =
		app->key_count || (app->options.device && is_key_value(app->options.device));
	struct error note;

	/* Without ledd, the settings change while the files load. */
	app->change_settings = change_settings;

	int result = app_connect(app, NEEDS_ONE_DEVICE);

	if (result < 0)
		return result;
	if (app_has_ledd(app))
		change_settings(app, app->device);
	if (app->change_result < 0 || check_words(app, app->device) < 0)
		return -EINVAL;
	result = has_changes && !app_has_ledd(app) ? standalone_refresh(app) : 0;
	if (result < 0)
		return result;
	if (app_key(app, "current") && current_falls_short(app->device, &note))
		fprintf(stderr, "ledctl: %s: %s\n", chipctl_label(app->device), note.text);
	if (app->count == 1 && app->key_count == 0)
		show_all(app, app->device);
	else
		show_asked_for(app, app->device);
	return 0;
}
