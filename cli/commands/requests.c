/* The commands that are one request to the backend. */
#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "protocol/verbs.h"

static void print_values(const json_t *data)
{
	const json_t *pixels = json_object_get(data, "pixels");
	const json_t *lights = json_object_get(data, "lights");

	for (size_t i = 0; i < json_array_size(pixels); i++)
		printf("%s %s\n", text_at(json_array_get(pixels, i), "pixel"),
		       text_at(json_array_get(pixels, i), "value"));
	for (size_t i = 0; i < json_array_size(lights); i++)
		printf("%s %g%%\n", text_at(json_array_get(lights, i), "name"),
		       number_at(json_array_get(lights, i), "brightness"));
	if (json_object_get(data, "brightness"))
		printf("%g%%\n", number_at(data, "brightness"));
}

int command_request(struct app *app)
{
	const enum operands operands = verb_find(app->words[0])->syntax.operands;
	json_t *data = NULL;
	/* With nothing to stop, or even no device, `stop` has done its job. */
	int result = operands == OPERANDS_LAYER || operands == OPERANDS_LEVEL
			     ? app_connect(app)
			     : app_connect_to_devices(app);

	if (result < 0)
		return result;
	result = app_request_words(app, "verbose", 0, &data);
	print_advice(data, "ledctl: warning: ");
	if (json_object_size(data) > 0 && app->options.json)
		print_json(json_incref(data));
	else
		print_values(data);
	json_decref(data);
	return result;
}

int command_reload(struct app *app)
{
	const int result = app_connect(app);

	return result < 0 ? result : app->backend->reload(app);
}
