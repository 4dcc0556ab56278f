/* The commands that are one request to the backend. */
#include "cli/backend/remote.h"
#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "util/text.h"

static void print_values(const json_t *data)
{
	for_each_at (pixel, data, "pixels")
		printf("%s %s\n", text_at(pixel, "pixel"), text_at(pixel, "value"));
	for_each_at (light, data, "lights")
		printf("%s %g%%\n", text_at(light, "name"), number_at(light, "brightness"));
	if (json_object_get(data, "brightness"))
		printf("%g%%\n", number_at(data, "brightness"));
}

int command_request(struct app *app)
{
	json_t *data = NULL;
	/* With nothing to stop, or even no device, `stop` has done its job. */
	int result = same_word(app->words[0], "stop") || same_word(app->words[0], "brightness")
			     ? app_connect(app)
			     : app_connect_to_devices(app);

	if (result < 0)
		return result;
	result = app_request(app, line_of("verbose", app->words, NULL), &data);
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

	if (result < 0)
		return result;
	if (app_has_ledd(app))
		return remote_reload(app);
	return fail(&app->error, ENOTCONN,
		    "reload needs ledd, which is not running; without it, each command reads the "
		    "files anew");
}
