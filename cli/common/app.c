#include "cli/common/app.h"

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

int app_finish(struct app *app, int result, int (*finish)(struct app *app))
{
	const struct error first = app->error;
	const int finished = finish(app);

	if (result >= 0)
		return finished;
	app->error = first;
	return result;
}

const char *app_key_word(const struct app *app, const char *name)
{
	for (size_t i = 0; i < app->key_count; i++)
		if (same_word(app->keys[i].name, name))
			return app->keys[i].word;
	return "";
}

const char *app_key(const struct app *app, const char *name)
{
	const char *sign = strchr(app_key_word(app, name), '=');

	return sign ? sign + 1 : NULL;
}

char *line_of(const char *start, char *const *words, const char *const *more)
{
	char *line = NULL;
	size_t length = 0;
	FILE *stream = open_memstream(&line, &length);

	if (!stream)
		return NULL;
	fputs(start, stream);
	for (; words && *words; words++)
		tokens_write(stream, *words);
	for (; more && *more; more++)
		tokens_write(stream, *more);
	return text_close_stream(stream, &line);
}

int app_target(struct app *app, char target[MAX_REQUEST_LENGTH])
{
	*target = '\0';
	for (size_t i = 1; i < app->count; i++) {
		if (strlen(target) + 1 + strlen(app->words[i]) >= MAX_REQUEST_LENGTH)
			return refuse(&app->error, "the target is longer than 64 KiB");
		text_append(target, MAX_REQUEST_LENGTH, " %s", app->words[i]);
	}
	words_tidy(target);
	words_join_targets(target);
	return 0;
}

int app_request(struct app *app, char *line, json_t **data)
{
	const int result =
		line ? app->backend->request(app, line, data) : out_of_memory(&app->error);

	free(line);
	return result;
}
