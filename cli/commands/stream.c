/* `stream`: a frame for each line of hex on standard input. */
#include "cli/commands/commands.h"

int command_stream(struct app *app)
{
	const char *const keys[] = {app_key(app, "pace") ? app_key_word(app, "pace") : "pace=queue",
				    app_key_word(app, "priority"), app_key_word(app, "depth"),
				    app_key_word(app, "timeout"), NULL};
	char target[MAX_REQUEST_LENGTH];
	json_auto_t *stream = NULL;

	if (app_target(app, target) < 0)
		return -EINVAL;

	CLEANUP(text_free) char *setup = line_of("stream target=", (char *[]){target, NULL}, keys);
	int result =
		setup ? app->backend->request(app, setup, &stream) : out_of_memory(&app->error);

	if (result < 0)
		return result;

	struct frame_input input = {.digits = (size_t)number_at(stream, "digits")};

	result = app->backend->stream(app, setup, target, &input);
	line_buffer_free(&input.buffer);
	return result;
}
