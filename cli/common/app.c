#include "cli/common/app.h"

#include <stdlib.h>
#include <string.h>

#include "cli/common/backend.h"
#include "util/text.h"

void app_trace(const char *line)
{
	fprintf(stderr, "%s\n", line);
}

int app_blame(struct app *app, const struct chipctl_device *handle, int result)
{
	if (result < 0)
		error_set(&app->error, "%s", chipctl_error(handle));
	return result;
}

char *app_line(const struct app *app, const char *name, size_t first)
{
	char *line = NULL;
	size_t length = 0;
	FILE *stream = open_memstream(&line, &length);

	if (stream)
		fputs(name, stream);
	for (size_t i = first; stream && i < app->count; i++)
		tokens_write(stream, app->words[i]);
	return text_close_stream(stream, &line);
}

char *app_target(const struct app *app, size_t end)
{
	char *target = NULL;
	size_t length = 0;
	FILE *stream = open_memstream(&target, &length);

	for (size_t i = 1; stream && i < end; i++)
		fprintf(stream, " %s", app->words[i]);
	if (!text_close_stream(stream, &target))
		return NULL;
	words_tidy(target);
	words_join_targets(target);
	return target;
}

int app_request_words(struct app *app, const char *name, size_t first, json_t **data)
{
	char *line = app_line(app, name, first);
	const int result =
		line ? app->backend->request(app, line, data) : out_of_memory(&app->error);

	free(line);
	return result;
}

int app_refuse_several(struct app *app)
{
	return refuse(&app->error,
		      "this is about one device; choose it with -d NAME, as 'ledctl status' "
		      "lists them");
}

bool app_is_place_key(const char *key)
{
	return same_word(key, "chip") || same_word(key, "bus") || same_word(key, "address") ||
	       same_word(key, "force");
}
