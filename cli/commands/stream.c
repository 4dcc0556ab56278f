/* `stream`: a frame for each line of hex on standard input. */
#include <stdlib.h>

#include "cli/commands/commands.h"
#include "cli/common/print.h"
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
	for (size_t i = 2; i < app->count; i++)
		if (text_after(app->words[i], "pace"))
			return true;
	return false;
}

int command_stream(struct app *app)
{
	char *target = app->words[1];
	char *start = NULL;
	int result = app_connect_to_devices(app);

	if (result < 0)
		return result;
	words_tidy(target);
	words_join_targets(target);
	if (asprintf(&start, "stream%s target=%s", has_pace(app) ? "" : " pace=queue", target) < 0)
		return out_of_memory(&app->error);

	char *setup = app_line(app, start, 2);

	result = setup ? set_up_and_stream(app, setup, target) : out_of_memory(&app->error);
	free(setup);
	free(start);
	return result;
}
