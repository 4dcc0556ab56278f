/* The commands that are one request to the backend. */
#include "cli/backend/remote.h"
#include "cli/commands/commands.h"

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
	json_auto_t *data = NULL;
	const int result = app_request(app, line_of("verbose", app->words, NULL), &data);

	print_advice(data, "ledctl: warning: ");
	if (json_object_size(data) > 0)
		print_answer(app, data, print_values);
	return result;
}

int command_reload(struct app *app)
{
	if (app_has_ledd(app))
		return remote_reload(app);
	return fail(&app->error, ENOTCONN,
		    "reload needs ledd, which is not running; without it, each command reads the "
		    "files anew");
}
