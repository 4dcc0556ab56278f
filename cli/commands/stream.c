/* `stream`: a frame for each line of hex on standard input. */
#include <stdlib.h>

#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "util/key_value.h"
#include "util/text.h"

static int set_up_and_stream(struct app *app, const char *setup, const char *target)
{
	json_t *data = NULL;
	int result = app->backend->request(app, setup, &data);

	if (result < 0)
		return result;

	struct frame_input input = {.digits = (size_t)number_at(data, "digits")};

	json_decref(data);
	result = app->backend->stream(app, setup, target, &input);
	line_buffer_free(&input.buffer);
	return result;
}

static bool has_pace(const struct app *app)
{
	for (size_t i = 1; i < app->count; i++)
		if (text_after(app->words[i], "pace") && is_key_value(app->words[i]))
			return true;
	return false;
}

int command_stream(struct app *app)
{
	size_t first_key = 1;
	char *start = NULL;
	int result = app_connect_to_devices(app);

	if (result < 0)
		return result;
	while (first_key < app->count && !is_key_value(app->words[first_key]))
		first_key++;

	char *target = app_target(app, first_key);

	if (!target ||
	    asprintf(&start, "stream%s target=%s", has_pace(app) ? "" : " pace=queue", target) < 0)
		start = NULL;

	char *setup = start ? app_line(app, start, first_key) : NULL;

	result = setup ? set_up_and_stream(app, setup, target) : out_of_memory(&app->error);
	free(setup);
	free(start);
	free(target);
	return result;
}
