#include "cli/commands/hints.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/common/backend.h"
#include "cli/common/print.h"
#include "util/key_value.h"
#include "util/text.h"

static void print_hints(const json_t *data)
{
	const json_t *covers = json_object_get(data, "covered_by");
	const json_t *lights = json_object_get(data, "dimmed_out");

	for (size_t i = 0; i < json_array_size(covers); i++) {
		const json_t *layer = json_array_get(covers, i);

		fprintf(stderr,
			"ledctl: note: the layer '%s', of priority %.0f, covers %s until it ends\n",
			text_at(layer, "name"), number_at(layer, "priority"),
			json_is_true(json_object_get(layer, "wholly")) ? "this" : "part of this");
	}
	for (size_t i = 0; i < json_array_size(lights); i++)
		fprintf(stderr, "ledctl: note: the brightness of %s is 0%%, so it stays dark\n",
			json_string_value(json_array_get(lights, i)));
	if (number_at(data, "brightness") == 0)
		fputs("ledctl: note: the master brightness is 0%, so every light stays dark\n",
		      stderr);
}

void hints_warn(const struct app *app, struct slip slip)
{
	if (slip_applies(&slip, app->typed ? app->typed : ""))
		fprintf(stderr, "ledctl: warning: %s\n", slip.message.text);
}

static void print_slips(const struct app *app, const json_t *slips)
{
	for (size_t i = 0; i < json_array_size(slips); i++) {
		const json_t *item = json_array_get(slips, i);
		struct slip slip = {.needs_space =
					    json_is_true(json_object_get(item, "needs_space"))};

		error_set(&slip.message, "%s", text_at(item, "message"));
		hints_warn(app, slip);
	}
}

int hints_check(struct app *app, const char *line)
{
	char *request = NULL;
	json_t *data = NULL;

	if (asprintf(&request, "check %s", line) < 0)
		return out_of_memory(&app->error);

	const int result = app->backend->request(app, request, &data);

	print_slips(app, json_object_get(data, "warnings"));
	if (result == 0 && isatty(STDERR_FILENO))
		print_hints(data);
	json_decref(data);
	free(request);
	return result;
}

/* A plain `set ring red` in a script is spared the second request. */
static bool may_have_slip(const struct app *app)
{
	for (size_t i = 1; i < app->count; i++)
		if (strpbrk(app->words[i], "=+,( \t") ||
		    (i >= 3 && is_digit(*app->words[i]) && is_digit(*app->words[i - 1])))
			return true;
	return false;
}

void hints_before_change(struct app *app)
{
	char *line = isatty(STDERR_FILENO) || may_have_slip(app) ? app_line(app, app->words[0], 1)
								 : NULL;

	/* The command itself reports whatever is wrong with it. */
	if (line && hints_check(app, line) < 0)
		app->error.text[0] = '\0';
	free(line);
}

bool hints_before_stop(struct app *app, struct error *note)
{
	const char *name = app->words[is_key_value(app->words[1]) ? app->count - 1 : 1];
	struct nearest nearest = {.word = name};
	json_t *data = NULL;
	bool is_missing = isatty(STDERR_FILENO) && !same_word(name, "all") &&
			  app->backend->request(app, "list", &data) == 0;
	const json_t *layers = json_object_get(data, "layers");

	for (size_t i = 0; i < json_array_size(layers); i++) {
		const char *layer = text_at(json_array_get(layers, i), "name");
		const char *scene = text_at(json_array_get(layers, i), "scene");

		is_missing &= !same_word(name, layer) && !same_word(name, scene);
		nearest_consider(&nearest, layer);
		nearest_consider(&nearest, scene);
	}
	json_decref(data);
	error_set(note, "there is no layer '%.40s' to stop", name);
	nearest_suggest(&nearest, note);
	return is_missing;
}
