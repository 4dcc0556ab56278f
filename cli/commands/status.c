/* `status` and `diagnose`: how the chips and their LEDs fare. */
#include <string.h>

#include "cli/commands/commands.h"

static void print_fault_counts(json_t *counts)
{
	const char *kind = NULL;
	const json_t *count = NULL;
	bool any = false;

	json_object_foreach(counts, kind, count)
	{
		if (json_integer_value(count) == 0)
			continue;
		printf("%s%s %.0f", any ? ", " : " (so far: ", kind, json_number_value(count));
		any = true;
	}
	if (any)
		putchar(')');
}

static void print_lights(const json_t *status)
{
	if (count_at(status, "lights"))
		putchar('\n');
	for_each_at (light, status, "lights") {
		printf("light %s: %s", text_at(light, "name"),
		       is_true_at(light, "on") ? "on" : "off");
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
	for_each_at (device, status, "devices") {
		if (!strchr(text_at(device, "name"), '@'))
			printf("%s: ", text_at(device, "name"));
		printf("%s@%s:%s%s", text_at(device, "chip"), text_at(device, "bus"),
		       text_at(device, "address"),
		       is_true_at(device, "simulated") ? " (simulated)" : "");
		if (*text_at(device, "id"))
			printf(", ID %s", text_at(device, "id"));
		if (*text_at(device, "version"))
			printf(", version %s", text_at(device, "version"));
		print_current(device);
		if (*text_at(device, "error"))
			fputs(": FAILING", stdout);
		else
			fputs(is_true_at(device, "ok") ? ": ok" : ": FAULT", stdout);
		for_each_at (flag, device, "flags")
			printf(", %s", json_string_value(flag));
		print_fault_counts(json_object_get(device, "faults"));
		putchar('\n');
	}
	print_layers(status, "\n");
	print_load(status, "\n");
	print_lights(status);
}

/* A chip that we cannot reach ourselves is a failure; one that ledd cannot is a fault it found. */
static int judge(struct app *app, const json_t *status)
{
	int result = 0;

	for_each_at (device, status, "devices") {
		app->found_fault |= !is_true_at(device, "ok");
		if (!*text_at(device, "error"))
			continue;
		fflush(stdout);
		fprintf(stderr, "ledctl: %s\n", text_at(device, "error"));
		app->error.text[0] = '\0';
		result = app_has_ledd(app) ? 0 : -EIO;
	}
	return result;
}

int command_status(struct app *app)
{
	json_auto_t *status = NULL;
	int result = app_has_ledd(app) ? 0 : standalone_check_health(app);

	if (result < 0)
		return result;
	result = app->backend->request(app, "status", &status);
	if (result < 0)
		return result;
	print_answer(app, status, print_status);
	return judge(app, status);
}

static void print_faulty(const json_t *device, const char *list, const char *fault)
{
	for_each_at (pin, device, list) {
		printf("%s: pin %.0f is %s", text_at(device, "name"), json_number_value(pin),
		       fault);
		for_each_at (pixel, device, "pixels")
			if (json_equal(json_object_get(pixel, "pin"), pin))
				printf(" (%s%s%s)", text_at(pixel, "pixel"),
				       *text_at(pixel, "led") ? ", " : "", text_at(pixel, "led"));
		putchar('\n');
	}
}

static bool has_faulty(const json_t *device)
{
	return count_at(device, "open") || count_at(device, "short");
}

static void print_diagnosis(const json_t *data)
{
	for_each_at (device, data, "devices") {
		print_faulty(device, "open", "open");
		print_faulty(device, "short", "shorted");
		if (is_true_at(device, "inconclusive"))
			printf("%s: inconclusive\n", text_at(device, "name"));
		else if (!has_faulty(device))
			printf("%s: no open or shorted LED\n", text_at(device, "name"));
		if (*text_at(device, "hint")) {
			fflush(stdout);
			fprintf(stderr, "ledctl: %s: %s\n", text_at(device, "name"),
				text_at(device, "hint"));
		}
	}
	for_each_at (name, data, "untested")
		printf("%s: answers, but its chip cannot test LEDs\n", json_string_value(name));
	for_each_at (device, data, "failed")
		printf("%s: FAILED: %s\n", text_at(device, "name"), text_at(device, "error"));
}

int command_diagnose(struct app *app)
{
	json_auto_t *report = NULL;
	const int result = app->backend->request(app, "diagnose", &report);

	if (result < 0)
		return result;
	print_answer(app, report, print_diagnosis);
	for_each_at (device, report, "devices")
		app->found_fault |= has_faulty(device);
	if (count_at(report, "failed") == 0)
		return 0;
	error_set(&app->error, "could not test");
	for_each_at (device, report, "failed")
		error_append(&app->error, "%s %s", device_index ? "," : "",
			     text_at(device, "name"));
	return -EIO;
}
