/* The commands that are one request to the backend. */
#include <string.h>

#include "cli/commands/commands.h"
#include "cli/commands/hints.h"
#include "cli/commands/requests.h"
#include "cli/common/print.h"
#include "config/warnings.h"

/* With nothing to stop, or even no device, `stop` has done its job. */
static int stop(struct app *app)
{
	struct error note;
	int result = app_connect(app);

	if (result < 0)
		return result;

	const bool has_note = hints_before_stop(app, &note);

	result = app_request_words(app, app->words[0], 1, NULL);
	if (result == 0 && has_note)
		fprintf(stderr, "ledctl: note: %s\n", note.text);
	return result;
}

int print_answer(const struct app *app, int result, json_t *data, void (*print)(const json_t *))
{
	if (result == 0 && data && app->options.json)
		print_json(json_incref(data));
	else if (result == 0 && data)
		print(data);
	json_decref(data);
	return result;
}

int command_change(struct app *app)
{
	if (strcasecmp(app->words[0], "stop") == 0)
		return stop(app);

	const int result = app_connect_to_devices(app);

	if (result < 0)
		return result;
	hints_before_change(app);
	return app_request_words(app, app->words[0], 1, NULL);
}

static void print_pixels(const json_t *data)
{
	const json_t *pixels = json_object_get(data, "pixels");

	for (size_t i = 0; i < json_array_size(pixels); i++)
		printf("%s %s\n", text_at(json_array_get(pixels, i), "pixel"),
		       text_at(json_array_get(pixels, i), "value"));
}

int command_get(struct app *app)
{
	json_t *data = NULL;
	int result = app_connect_to_devices(app);

	if (result == 0)
		result = app_request_words(app, app->words[0], 1, &data);
	return print_answer(app, result, data, print_pixels);
}

static void print_brightness(const json_t *data)
{
	const json_t *lights = json_object_get(data, "lights");

	if (!lights)
		printf("%g%%\n", number_at(data, "brightness"));
	for (size_t i = 0; i < json_array_size(lights); i++)
		printf("%s %g%%\n", text_at(json_array_get(lights, i), "name"),
		       number_at(json_array_get(lights, i), "brightness"));
}

int command_brightness(struct app *app)
{
	json_t *data = NULL;
	struct slip slip;
	int result = app_connect(app);

	if (result < 0)
		return result;
	result = app_request_words(app, app->words[0], 1, &data);
	for (size_t i = 1; result == 0 && i < app->count; i++)
		if (slip_in_percent("brightness", app->words[i], &slip) &&
		    (i + 1 == app->count || strcmp(app->words[i + 1], "%") != 0))
			hints_warn(app, slip);
	return print_answer(app, result, data, print_brightness);
}

/* ledd answers a bare ok, so its files are read again here, if this user may. */
static void warn_of_ledd_files(struct app *app)
{
	struct diagnostics unused = {0};
	struct diagnostics warnings = {0};

	app_adopt_ledd_files(app);

	struct config *config =
		config_load(&(struct config_source){.path = app->options.config,
						    .simulate = app->options.simulate},
			    &unused);

	if (config)
		warnings_collect(config, &warnings);
	print_diagnostics(&warnings);
	config_free(config);
	diagnostics_free(&warnings);
	diagnostics_free(&unused);
}

int command_reload(struct app *app)
{
	int result = app_connect(app);

	if (result == 0 && (result = app->backend->reload(app)) == 0)
		warn_of_ledd_files(app);
	return result;
}
