#include "cli/common/print.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "protocol/describe.h"
#include "scene/effects.h"

void print_json(json_t *value)
{
	CLEANUP(text_free) char *text = document_format(value, JSON_REAL_PRECISION(9));

	if (text)
		puts(text);
	else
		document_abandon(&value);
	json_decref(value);
}

void print_answer(const struct app *app, json_t *value, void (*print_text)(const json_t *value))
{
	if (app->options.json)
		print_json(json_incref(value));
	else
		print_text(value);
}

FILE *output_open(struct app *app)
{
	const char *path = app->options.output;

	if (!path || strcmp(path, "-") == 0)
		return stdout;

	/* The file is cut only once all is written, so that a full disk does not empty it. */
	const int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
	FILE *file = fd < 0 ? NULL : fdopen(fd, "w");

	if (!file)
		error_set_cause(&app->error, errno, "cannot write %s: cannot open it", path);
	return file;
}

int output_close(struct app *app, FILE *file)
{
	/* main() checks stdout. */
	if (file == stdout)
		return 0;

	/* A pipe or a device has no end to cut. */
	const bool is_whole = fflush(file) == 0 && !ferror(file) &&
			      (ftruncate(fileno(file), ftello(file)) == 0 || errno == EINVAL);

	if (fclose(file) == 0 && is_whole)
		return 0;
	return fail_system(&app->error, errno, "%s: cannot write it", app->options.output);
}

int output_flush(struct app *app)
{
	if (fflush(stdout) == 0)
		return ferror(stdout) ? fail(&app->error, EIO, "cannot write the output") : 0;
	if (errno == EPIPE)
		return fail(&app->error, EPIPE, "cannot write the output: its reader has gone");
	return fail_system(&app->error, errno, "cannot write the output");
}

void print_warning(const char *text)
{
	if (text)
		fprintf(stderr, "ledctl: %s\n", text);
}

void print_diagnostics(const struct diagnostics *diagnostics)
{
	for (size_t i = 0; i < diagnostics->listed; i++)
		fprintf(stderr, "%s\n", diagnostic_line(&diagnostics->list[i]).text);
	if (diagnostics->count > diagnostics->listed)
		fprintf(stderr, "and %zu more\n", diagnostics->count - diagnostics->listed);
}

void print_advice(json_t *answer, const char *lead)
{
	for_each_at (warning, answer, "warnings")
		fprintf(stderr, "%s%s\n", lead, text_at(warning, "message"));
	for_each_at (note, answer, "notes")
		if (isatty(STDERR_FILENO))
			fprintf(stderr, "ledctl: note: %s\n", text_at(note, "message"));
	json_object_del(answer, "warnings");
	json_object_del(answer, "notes");
}

json_t *describe_diagnostics(const struct diagnostics *diagnostics)
{
	json_t *list = json_array();

	for (size_t i = 0; i < diagnostics->listed; i++)
		document_append(&list, json_pack("{sosiso}", "file",
						 describe_text(diagnostics->list[i].file), "line",
						 (int)diagnostics->list[i].line, "message",
						 describe_text(diagnostics->list[i].text)));
	return json_pack("{sbso}", "ok", diagnostics->count == 0, "faults", list);
}

void print_engine(const char *lead, const json_t *layer)
{
	const char *engine = text_at(layer, "engine");

	if (strcmp(engine, "host") == 0)
		printf("%sdrawn by the host: %s", lead, text_at(layer, "reason"));
	else
		printf("%s%s", lead, strcmp(engine, "chip") == 0 ? "run by the chip" : "still");
}

void print_layers(const json_t *status, const char *end)
{
	for_each_at (layer, status, "layers") {
		const char *scene = text_at(layer, "scene");
		/* An effect's name would mislead where a key has chosen another effect. */
		const char *shown =
			*scene && !effect_find(scene) ? scene : text_at(layer, "effect");

		printf("layer %s: %s on %s", text_at(layer, "name"), shown,
		       text_at(layer, "target"));
		if (number_at(layer, "priority") >= 0)
			printf(", priority %.0f", number_at(layer, "priority"));
		if (json_is_number(json_object_get(layer, "remaining_ms")))
			printf(", %.1fs left", number_at(layer, "remaining_ms") / 1000);
		if (!is_true_at(layer, "visible"))
			fputs(", covered", stdout);
		else if (strcmp(text_at(layer, "engine"), "none") != 0)
			print_engine(", ", layer);
		fputs(end, stdout);
	}
}

void print_load(const json_t *status, const char *end)
{
	if (!json_object_get(status, "buses"))
		return;
	printf("brightness %g%%, %g of %g frames a second, %.0f dropped%s",
	       number_at(status, "brightness"), number_at(status, "frame_rate"),
	       number_at(status, "fps"), number_at(status, "dropped_frames"), end);
	for_each_at (bus, status, "buses")
		printf("bus %s: %g%% busy%s", text_at(bus, "bus"), number_at(bus, "load"), end);
}
