/* Loads the files and -d for the backend that works without ledd. */
#include <stdlib.h>
#include <string.h>

#include "cli/common/print.h"
#include "cli/standalone/backend.h"
#include "cli/standalone/standalone.h"
#include "config/warnings.h"
#include "util/key_value.h"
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
	nearest_suggest(&nearest, &app->error);
	return -EINVAL;
}

static bool is_a_plain_set(const struct app *app)
{
	for (size_t i = 1; i < app->count; i++)
		if (is_key_value(app->words[i]))
			return false;
	return app->count > 0 && same_word(app->words[0], "set");
}

static int find_selected(const struct app *app, const struct config *config,
			 const struct chipctl_device *described)
{
	if (!app->options.device)
		return NO_DEVICE;
	return described ? devices_find_place(config, described)
			 : devices_find(config, app->options.device);
}

/* Takes the words of `config`. That command reports the bad ones, when it reads them again. */
static const struct device *change_settings(const struct config *config,
					    const struct config_source *source)
{
	const struct app *app = source->context;
	const int index = !app->options.device && config->device_count == 1
				  ? 0
				  : find_selected(app, config, source->extra);
	char text[CHIPCTL_SETTING_SIZE + 64];

	if (index == NO_DEVICE || config->devices[index].broken)
		return NULL;
	for (size_t i = 1; i < app->count; i++) {
		char *value = text_copy(text, sizeof(text), app->words[i])
				      ? key_value_split(text, NULL)
				      : NULL;

		if (value && !app_is_place_key(text_trim(text)))
			chipctl_set_setting(config->devices[index].handle, text_trim(text),
					    text_trim(value));
	}
	return &config->devices[index];
}

static int load(struct app *app, const struct chipctl_device *described)
{
	const struct options *options = &app->options;
	const bool configures = app->count > 0 && same_word(app->words[0], "config");
	const struct config_source source = {
		.path = options->config,
		.simulate = options->simulate,
		.extra = described,
		.plays_no_scene = is_a_plain_set(app),
		.check_exit_scene = play_check_exit_scene,
		.change_settings = configures ? change_settings : NULL,
		.context = app,
	};
	struct diagnostics diagnostics = {0};
	struct config *config = config_load(&source, &diagnostics);

	if (config)
		warnings_collect(config, &diagnostics);
	print_diagnostics(&diagnostics);
	diagnostics_free(&diagnostics);
	if (!config)
		return refuse(&app->error, "%s", "");

	struct standalone *self = malloc(sizeof(*self));

	if (!self)
		config_free(config);
	if (!self || standalone_init(self, app, config) < 0) {
		free(self);
		return out_of_memory(&app->error);
	}
	app->backend = &standalone_backend;
	app->backend_state = self;
	self->client.session.selected = find_selected(app, config, described);
	if (options->device && self->client.session.selected == NO_DEVICE)
		return refuse_device_name(app, config);
	return 0;
}

int standalone_start(struct app *app)
{
	if (app->backend == &standalone_backend)
		return 0;
	if (!app->options.device || !strchr(app->options.device, '@'))
		return load(app, NULL);

	struct chipctl_device *described = chipctl_new_for_ledctl();
	int result = app_blame(app, described, chipctl_select(described, app->options.device));

	if (result == 0)
		result = load(app, described);
	chipctl_free(described);
	return result;
}
