#include "cli/common/app.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "cli/standalone/standalone.h"
#include "lib/client/client.h"
#include "util/clock.h"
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

void print_diagnostics(const struct diagnostics *diagnostics)
{
	struct error line;

	for (size_t i = 0; i < diagnostics->listed; i++) {
		diagnostic_format(&diagnostics->list[i], &line);
		fprintf(stderr, "%s\n", line.text);
	}
	if (diagnostics->count > diagnostics->listed)
		fprintf(stderr, "and %zu more\n", diagnostics->count - diagnostics->listed);
}

static int refuse_device_name(struct app *app, const struct config *config)
{
	const char *name = app->options.device;
	struct nearest nearest = {.word = name};

	error_set(&app->error,
		  "-d: '%.60s' is neither CHIP@BUS[:ADDRESS], such as aw21036@1:0x34, nor a "
		  "device in %s",
		  name, config->path);
	for (size_t i = 0; i < config->device_count; i++)
		nearest_consider(&nearest, config->devices[i].name);
	nearest_suggest(&nearest, &app->error);
	return -EINVAL;
}

static bool is_a_plain_set(const struct app *app)
{
	for (size_t i = 1; i < app->count; i++)
		if (strchr(app->words[i], '='))
			return false;
	return app->count > 0 && same_word(app->words[0], "set");
}

static int load_with(struct app *app, const struct chipctl_device *described)
{
	const struct options *options = &app->options;
	const struct config_source source = {options->config, options->simulate, described,
					     is_a_plain_set(app), play_check_exit_scene};
	struct diagnostics diagnostics = {0};
	struct config *config = config_load(&source, &diagnostics);

	print_diagnostics(&diagnostics);
	diagnostics_free(&diagnostics);
	if (!config)
		return refuse(&app->error, "%s", "");
	app->show = show_new(config, clock_now());
	if (!app->show)
		return out_of_memory(&app->error);
	if (options->device)
		app->session.selected = described ? config_find_place(config, described)
						  : config_find_device(config, options->device);
	if (options->device && app->session.selected == NO_DEVICE)
		return refuse_device_name(app, config);
	return local_prepare(app);
}

static bool describes_a_chip(const char *device)
{
	return device && strchr(device, '@');
}

int app_load(struct app *app)
{
	if (app->show)
		return 0;
	if (!describes_a_chip(app->options.device))
		return load_with(app, NULL);

	struct chipctl_device *described = chipctl_new();
	int result = app_blame(app, described, chipctl_select(described, app->options.device));

	if (result == 0)
		result = load_with(app, described);
	chipctl_free(described);
	return result;
}

int app_use(struct app *app, const char *device, json_t **data)
{
	char *words[] = {NULL, (char *)device};
	const struct app asking = {.words = words, .count = device ? 2 : 1};
	char *line = app_line(&asking, "use", 1);
	const int result = line ? link_request(&app->link, line, data, &app->error)
				: out_of_memory(&app->error);

	free(line);
	return result;
}

/* Asks whether ledd holds the device, and whether it has read the same files as -c names. */
static int ask_ledd(struct app *app, const char *device, bool *held, bool *same_files)
{
	char *ours = app->options.config ? config_full_path(app->options.config) : NULL;
	json_t *data = NULL;
	int result = app_use(app, device, &data);
	const char *theirs = json_string_value(json_object_get(data, "config"));

	if (ours)
		text_sanitize(ours);
	*held = !device || json_is_true(json_object_get(data, "held"));
	*same_files = !ours || (theirs && strcmp(ours, theirs) == 0);
	if (result == 0 && !*same_files)
		error_set(&app->error, "ledd runs with %s, not %s; leave out -c, or stop ledd",
			  theirs ? theirs : "another file", ours);
	if (result == 0 && app->options.simulate &&
	    !json_is_true(json_object_get(data, "simulated")))
		result = refuse(&app->error,
				"--sim never reaches hardware, and the ledd on this socket "
				"drives real chips");
	json_decref(data);
	free(ours);
	return result;
}

/* Closes the link if the command is none of ledd's business. */
static int negotiate(struct app *app)
{
	const struct options *options = &app->options;
	bool held = false;
	bool same_files = false;
	int result = ask_ledd(app, options->device, &held, &same_files);

	/* In other files than ledd's, the name may stand for another chip. */
	if (result == 0 && options->device && !describes_a_chip(options->device) && !same_files) {
		char place[PATH_MAX];

		result = app_load(app);
		if (result < 0)
			return result;
		snprintf(place, sizeof(place), "%s,force=yes",
			 chipctl_label(app->show->config->devices[app->session.selected].handle));
		result = ask_ledd(app, place, &held, &same_files);
	}
	if (result < 0)
		return result;
	if (held)
		return same_files ? 0 : -EINVAL;
	if (options->insist_on_ledd)
		return refuse(&app->error, "ledd does not hold %s", options->device);
	link_close(&app->link);
	return 0;
}

int app_connect(struct app *app)
{
	const struct options *options = &app->options;
	int result = link_open(&app->link, options, &app->error);

	if (result == 0 && app_has_ledd(app) &&
	    (options->device || options->config || options->simulate))
		result = negotiate(app);
	if (result < 0)
		return result;
	if (app_has_ledd(app)) {
		if (options->trace)
			fputs("ledctl: ledd makes the transfers, so there are none to trace\n",
			      stderr);
		return 0;
	}
	if (!options->insist_on_ledd)
		result = app_load(app);
	if (result == 0 && options->socket &&
	    (options->insist_on_ledd || (!options->config && app->show->config->device_count == 0)))
		return fail(&app->error, ENOTCONN, "ledd does not answer on %s; is it running?",
			    options->socket);
	return result;
}

int app_need_devices(struct app *app)
{
	if (app_has_ledd(app) || app->show->config->device_count > 0)
		return 0;
	return refuse(&app->error,
		      "no device: name one, as in -d aw21036@1:0x34, describe it in %s, or "
		      "try --sim",
		      app->show->config->path);
}

char *app_line(const struct app *app, const char *name, size_t first)
{
	size_t size = strlen(name) + 1;

	for (size_t i = first; i < app->count; i++)
		size += strlen(app->words[i]) + 1;

	char *line = malloc(size);

	if (!line)
		return NULL;
	text_copy(line, size, name);

	char *end = line + strlen(line);

	/* A request has no quoting, so each argument becomes a word without spaces. */
	for (size_t i = first; i < app->count; i++) {
		*end++ = ' ';
		text_copy(end, size - (size_t)(end - line), app->words[i]);
		words_squeeze(end);
		end += strlen(end);
	}
	return line;
}

int app_request(struct app *app, const char *line, json_t **data)
{
	if (app_has_ledd(app))
		return link_request(&app->link, line, data, &app->error);
	return local_request(app, line, data);
}

int app_close(struct app *app, int result)
{
	link_close(&app->link);
	chipctl_free(app->mirror);
	result = local_close(app, result);
	session_detach(&app->session);
	show_free(app->show);
	return result;
}
