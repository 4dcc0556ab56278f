/* The commands that are one request to the backend. */
#include <string.h>

#include "cli/commands/commands.h"
#include "cli/commands/hints.h"
#include "cli/commands/requests.h"
#include "cli/common/print.h"

int request_command(struct app *app, json_t **data)
{
	const int result = app_connect_to_devices(app);

	return result < 0 ? result : app_request_words(app, app->words[0], 1, data);
}

/* For a command that makes sense even if no device is configured. */
static int request_without_devices(struct app *app, json_t **data)
{
	const int result = app_connect(app);

	return result < 0 ? result : app_request_words(app, app->words[0], 1, data);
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
	/* With nothing to stop, `stop` has done its job. */
	if (strcasecmp(app->words[0], "stop") == 0)
		return request_without_devices(app, NULL);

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
	const int result = request_command(app, &data);

	return print_answer(app, result, data, print_pixels);
}

static void print_scenes(const json_t *data)
{
	const json_t *scenes = json_object_get(data, "scenes");

	printf("%-16s %-9s %-12s %-8s %s\n", "SCENE", "EFFECT", "TARGET", "PRIORITY", "FROM");
	for (size_t i = 0; i < json_array_size(scenes); i++) {
		const json_t *scene = json_array_get(scenes, i);

		printf("%-16s %-9s %-12s %-8.0f %s\n", text_at(scene, "name"),
		       text_at(scene, "effect"), text_at(scene, "target"),
		       number_at(scene, "priority"), text_at(scene, "source"));
	}
}

int command_list(struct app *app)
{
	json_t *data = NULL;
	const int result = request_without_devices(app, &data);

	return print_answer(app, result, data, print_scenes);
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
	int result = app_connect(app);

	if (result < 0)
		return result;
	result = app->backend->brightness(app, &data);
	return print_answer(app, result, data, print_brightness);
}

int command_reload(struct app *app)
{
	const int result = app_connect(app);

	return result < 0 ? result : app->backend->reload(app);
}
