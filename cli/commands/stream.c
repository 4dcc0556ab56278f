/* `stream`: a frame for each line of hex on standard input. */
#include <stdlib.h>

#include "cli/commands/commands.h"
#include "cli/common/print.h"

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

int command_stream(struct app *app)
{
	const int connected = app_connect_to_devices(app);

	if (connected < 0)
		return connected;

	const char *const keys[] = {app_key(app, "pace") ? app_key_word(app, "pace") : "pace=queue",
				    app_key_word(app, "priority"), app_key_word(app, "depth"),
				    app_key_word(app, "timeout"), NULL};
	char *target = app_target(app);
	char *setup = target ? line_of("stream target=", (char *[]){target, NULL}, keys) : NULL;
	const int result =
		setup ? set_up_and_stream(app, setup, target) : out_of_memory(&app->error);

	free(setup);
	free(target);
	return result;
}
