/* `status` and `diagnose`: how the chips and their LEDs fare. */
#include <string.h>

#include "cli/commands/commands.h"
#include "cli/common/print.h"

static void print_fault_counts(json_t *counts)
{
	const char *kind = NULL;
	const json_t *count = NULL;
	bool any = false;

	json_object_foreach(counts, kind, count)
	{
		if (json_integer_value(count) > 0)
			printf("%s%s %.0f", any ? ", " : " (so far: ", kind,
			       json_number_value(count));
		any |= json_integer_value(count) > 0;
	}
	if (any)
		putchar(')');
}

static void print_lights(const json_t *lights)
{
	for (size_t i = 0; i < json_array_size(lights); i++) {
		const json_t *light = json_array_get(lights, i);

		printf("%slight %s: %s", i ? "" : "\n", text_at(light, "name"),
		       json_is_true(json_object_get(light, "on")) ? "on" : "off");
		if (*text_at(light, "scene"))
			printf(", scene %s", text_at(light, "scene"));
		if (*text_at(light, "color"))
			printf(", color %s", text_at(light, "color"));
		printf(", brightness %g%%\n", number_at(light, "brightness"));
	}
}

static void print_current(const json_t *device)
{
	const char *asked = text_at(device, "current");
	const char *in_effect = text_at(device, "current_in_effect");

	printf(", %s", asked);
	if (*in_effect && strcmp(in_effect, asked) != 0)
		printf(" (%s in effect)", in_effect);
	if (*text_at(device, "assumed_rext"))
		printf(", rext not named (%s assumed)", text_at(device, "assumed_rext"));
}

static void print_status(const json_t *status)
{
	const json_t *devices = json_object_get(status, "devices");

	for (size_t i = 0; i < json_array_size(devices); i++) {
		const json_t *device = json_array_get(devices, i);
		const json_t *flags = json_object_get(device, "flags");

		if (!strchr(text_at(device, "name"), '@'))
			printf("%s: ", text_at(device, "name"));
		printf("%s@%s:%s%s", text_at(device, "chip"), text_at(device, "bus"),
		       text_at(device, "address"),
		       json_is_true(json_object_get(device, "simulated")) ? " (simulated)" : "");
		if (*text_at(device, "id"))
			printf(", ID %s", text_at(device, "id"));
		if (*text_at(device, "version"))
			printf(", version %s", text_at(device, "version"));
		print_current(device);
		printf(": %s", *text_at(device, "error")		     ? "FAILING"
			       : json_is_true(json_object_get(device, "ok")) ? "ok"
									     : "FAULT");
		for (size_t j = 0; j < json_array_size(flags); j++)
			printf(", %s", json_string_value(json_array_get(flags, j)));
		print_fault_counts(json_object_get(device, "faults"));
		putchar('\n');
	}
	print_layers(status, "\n");
	print_load(status, "\n");
	print_lights(json_object_get(status, "lights"));
}

/* A chip that we cannot reach ourselves is a failure; one that ledd cannot is a fault it found. */
static int judge(struct app *app, const json_t *status)
{
	const json_t *devices = json_object_get(status, "devices");
	int result = 0;

	for (size_t i = 0; i < json_array_size(devices); i++) {
		const json_t *device = json_array_get(devices, i);

		app->found_fault |= !json_is_true(json_object_get(device, "ok"));
		if (!*text_at(device, "error"))
			continue;
		fflush(stdout);
		fprintf(stderr, "ledctl: %s\n", text_at(device, "error"));
		app->error.text[0] = '\0';
		result = app->backend->unreachable_result;
	}
	return result;
}

int command_status(struct app *app)
{
	json_t *data = NULL;
	int result = app_connect_to_devices(app);

	if (result < 0)
		return result;
	result = app->backend->examine(app);
	if (result < 0)
		return result;
	result = app_request_words(app, app->words[0], 1, &data);
	if (result < 0)
		return result;
	if (app->options.json)
		print_json(json_incref(data));
	else
		print_status(data);
	result = judge(app, data);
	json_decref(data);
	return result;
}

static void print_faulty(const json_t *device, const char *kind)
{
	const json_t *pins = json_object_get(device, kind);
	const json_t *pixels = json_object_get(device, "pixels");

	for (size_t i = 0; i < json_array_size(pins); i++) {
		const json_int_t pin = json_integer_value(json_array_get(pins, i));

		printf("%s: pin %d is %s", text_at(device, "name"), (int)pin,
		       strcmp(kind, "open") == 0 ? "open" : "shorted");
		for (size_t j = 0; j < json_array_size(pixels); j++) {
			const json_t *pixel = json_array_get(pixels, j);

			if (json_integer_value(json_object_get(pixel, "pin")) == pin)
				printf(" (%s%s%s)", text_at(pixel, "pixel"),
				       *text_at(pixel, "led") ? ", " : "", text_at(pixel, "led"));
		}
		putchar('\n');
	}
}

static bool has_faulty(const json_t *device)
{
	return json_array_size(json_object_get(device, "open")) ||
	       json_array_size(json_object_get(device, "short"));
}

static void print_diagnosis(const json_t *data)
{
	const json_t *devices = json_object_get(data, "devices");
	const json_t *untested = json_object_get(data, "untested");
	const json_t *failed = json_object_get(data, "failed");

	for (size_t i = 0; i < json_array_size(devices); i++) {
		const json_t *device = json_array_get(devices, i);

		print_faulty(device, "open");
		print_faulty(device, "short");
		if (json_is_true(json_object_get(device, "inconclusive")))
			printf("%s: inconclusive\n", text_at(device, "name"));
		else if (!has_faulty(device))
			printf("%s: no open or shorted LED\n", text_at(device, "name"));
		if (*text_at(device, "hint")) {
			fflush(stdout);
			fprintf(stderr, "ledctl: %s: %s\n", text_at(device, "name"),
				text_at(device, "hint"));
		}
	}
	for (size_t i = 0; i < json_array_size(untested); i++)
		printf("%s: answers, but its chip cannot test LEDs\n",
		       json_string_value(json_array_get(untested, i)));
	for (size_t i = 0; i < json_array_size(failed); i++)
		printf("%s: FAILED: %s\n", text_at(json_array_get(failed, i), "name"),
		       text_at(json_array_get(failed, i), "error"));
}

static int judge_diagnosis(struct app *app, const json_t *report)
{
	const json_t *devices = json_object_get(report, "devices");
	const json_t *failed = json_object_get(report, "failed");

	for (size_t i = 0; i < json_array_size(devices); i++)
		app->found_fault |= has_faulty(json_array_get(devices, i));
	if (json_array_size(failed) == 0)
		return 0;
	error_set(&app->error, "could not test");
	for (size_t i = 0; i < json_array_size(failed); i++)
		error_append(&app->error, "%s %s", i ? "," : "",
			     text_at(json_array_get(failed, i), "name"));
	return -EIO;
}

int command_diagnose(struct app *app)
{
	json_t *report = NULL;
	int result = app_connect_to_devices(app);

	if (result < 0)
		return result;
	result = app->backend->diagnose(app, &report);
	if (result < 0)
		return result;
	if (app->options.json)
		print_json(json_incref(report));
	else
		print_diagnosis(report);
	fflush(stdout);
	result = judge_diagnosis(app, report);
	json_decref(report);
	return result;
}
