/* `stream`: a frame for each line of hex on standard input. */
#include <stdlib.h>

#include "cli/commands/commands.h"
#include "cli/common/print.h"

int command_stream(struct app *app)
{
	char *target = app->words[1];
	char *start = NULL;
	json_t *data = NULL;
	int result = app_connect_to_devices(app);

	if (result < 0)
		return result;
	words_squeeze(target);
	if (asprintf(&start, "stream pace=queue target=%s", target) < 0)
		return out_of_memory(&app->error);
	result = app_request_words(app, start, 2, &data);
	free(start);
	if (result < 0)
		return result;

	struct frame_input input = {.digits = (size_t)number_at(data, "digits")};

	json_decref(data);
	result = app->backend->stream(app, target, &input);
	line_buffer_free(&input.buffer);
	return result;
}
