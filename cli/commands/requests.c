/* The commands that are one request, to ledd or to our own show. */
#include <stdlib.h>
#include <string.h>

#include "cli/commands/commands.h"
#include "cli/commands/requests.h"
#include "cli/common/print.h"

int send_words(struct app *app, json_t **data)
{
	char *line = app_line(app, app->words[0], 1);
	const int result = line ? app_request(app, line, data) : out_of_memory(&app->error);

	free(line);
	return result;
}

int connect_to_devices(struct app *app)
{
	const int result = app_connect(app);

	return result < 0 ? result : app_need_devices(app);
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
	int result = app_connect(app);

	/* With nothing to stop, `stop` has done its job. */
	if (result == 0 && strcasecmp(app->words[0], "stop") != 0)
		result = app_need_devices(app);
	return result < 0 ? result : send_words(app, NULL);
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
	int result = connect_to_devices(app);

	if (result == 0)
		result = send_words(app, &data);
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
	int result = app_connect(app);

	if (result == 0)
		result = send_words(app, &data);
	return print_answer(app, result, data, print_scenes);
}

static int send_to_ledd(struct app *app, json_t **data, const char *otherwise)
{
	const int result = app_connect(app);

	if (result == 0 && !app_has_ledd(app))
		return fail(&app->error, ENOTCONN, "%s needs ledd, which is not running; %s",
			    app->words[0], otherwise);
	return result < 0 ? result : send_words(app, data);
}

static void print_brightness(const json_t *data)
{
	printf("%g%%\n", number_at(data, "brightness"));
}

int command_brightness(struct app *app)
{
	json_t *data = NULL;
	const int result =
		send_to_ledd(app, &data, "without it, set brightness in [ledd] or on the command");

	return print_answer(app, result, data, print_brightness);
}

int command_reload(struct app *app)
{
	const int result = send_to_ledd(app, NULL, "without it, each command reads the files anew");

	if (result != -EINVAL || !app_has_ledd(app) ||
	    !strstr(app->error.text, DIAGNOSTIC_SEPARATOR))
		return result;
	/* ledd's answer is one line. */
	for (char *fault = strstr(app->link.message, DIAGNOSTIC_SEPARATOR); fault;) {
		fault += strlen(DIAGNOSTIC_SEPARATOR);

		char *next = strstr(fault, DIAGNOSTIC_SEPARATOR);

		fprintf(stderr, "%.*s\n", (int)(next ? (size_t)(next - fault) : strlen(fault)),
			fault);
		fault = next;
	}
	*strstr(app->error.text, DIAGNOSTIC_SEPARATOR) = '\0';
	return result;
}
