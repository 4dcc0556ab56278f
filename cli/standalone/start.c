/* Loads the files and -d for the backend that works without ledd. */
#include <string.h>

#include "cli/common/print.h"
#include "cli/standalone/backend.h"
#include "cli/standalone/standalone.h"
#include "util/text.h"

static int refuse_device_name(struct app *app, const struct config *config)
{
	const char *name = app->options.device;
	struct nearest nearest = {.word = name};

	error_set(&app->error,
		  "-d: '%.60s' is neither CHIP@BUS[:ADDRESS], such as aw21036@1:0x34, nor a "
		  "device in %s",
		  name, config->path);
	for (size_t i = 0; i < config->device_count; i++)
		nearest_consider(&nearest, config->devices[i].name);
	return nearest_refuse(&nearest, "", &app->error);
}

static bool is_a_plain_set(const struct app *app)
{
	for (size_t i = 1; i < app->count; i++)
		if (is_key_value(app->words[i]))
			return false;
	return app->count > 0 && same_word(app->words[0], "set");
}

static int load(struct app *app, const struct chipctl_device *described)
{
	const struct options *options = &app->options;
	const struct config_source source = {
		.path = options->config,
		.simulate = options->simulate,
		.extra = described,
		.device = options->device,
		.plays_no_scene = is_a_plain_set(app),
		.check_exit_scene = play_check_exit_scene,
		.change_settings = app->change_settings,
		.context = app,
	};
	CLEANUP(diagnostics_free) struct diagnostics diagnostics = {0};
	struct config *config = config_load(&source, &diagnostics);

	print_diagnostics(config ? &config->sections.warnings : &diagnostics);
	if (!config)
		return refuse(&app->error, "%s", "");
	app->standalone = standalone_new(app, config);
	if (!app->standalone)
		return out_of_memory(&app->error);
	app->backend = &standalone_backend;
	if (options->device && config->selected == NO_DEVICE)
		return refuse_device_name(app, config);
	if (config->selected != NO_DEVICE || config->device_count == 1)
		app->device = config->devices[standalone_selected(app->standalone)].handle;
	return 0;
}

int standalone_start(struct app *app)
{
	if (app->backend == &standalone_backend)
		return 0;
	if (!app->options.device || !strchr(app->options.device, '@'))
		return load(app, NULL);

	CLEANUP(handle_free) struct chipctl_device *described = chipctl_new_for_ledctl();
	const int result =
		app_blame(app, described, chipctl_select(described, app->options.device));

	return result < 0 ? result : load(app, described);
}
