#include "daemon/monitor/once.h"

#include <stdio.h>
#include <stdlib.h>

#include "config/survey.h"
#include "daemon/monitor/tracker.h"
#include "util/log.h"
#include "util/text.h"

static void print_reading(const struct monitor *monitor, const char *root,
			  const struct reading *first, const struct reading *reading)
{
	const struct source *source = &monitor->source;
	struct error why;

	if (reading->result < 0) {
		survey_explain(source, root, reading, &why);
		printf("%s (%s)", tracker_means_no(monitor, reading) ? "no" : "nothing", why.text);
	} else if (source->wanted == GIVES_NUMBER) {
		printf(*source->kind->unit ? "%.1f%s" : "%.10g%s", reading->number,
		       source->kind->unit);
	} else if (source->wanted == GIVES_YES) {
		fputs(reading->yes ? "yes" : "no", stdout);
	} else if (!reading->yes) {
		fputs("no link", stdout);
	} else {
		fputs(first->yes && reading->count > first->count ? "active" : "idle", stdout);
	}
}

static void print_display(const struct monitor *monitor, struct display display)
{
	const bool names_effect = section_entry(monitor->section, "effect") != NULL;
	const char *const names[] = {
		[DISPLAY_NOTHING] = "nothing",
		[DISPLAY_DARK] = "dark",
		[DISPLAY_SCENE] = names_effect ? monitor->params.effect->name : monitor->scene,
		[DISPLAY_FLICKER] = "a flicker",
	};

	fputs(names[display.kind], stdout);
	if (display.kind == DISPLAY_NOTHING)
		return;
	if (display.has_value)
		printf(" at %g%%", display.value / 100.0);
	printf(" on %s, priority %u", monitor->params.target ? monitor->params.target : "all",
	       (unsigned)monitor->params.priority);
}

static void print_requests(const struct section *section, enum verdict verdict)
{
	const char *key = verdict == VERDICT_YES ? ON_YES : ON_NO;

	for (size_t i = 0; verdict != VERDICT_NONE && i < section->entry_count; i++)
		if (same_word(section->entries[i].key, key))
			printf("; sends '%s'", section->entries[i].value);
}

static void print_monitor(const struct monitor *monitor, const char *root,
			  const struct reading *first, const struct reading *second)
{
	/* What a condition shows once it has held for long enough. */
	struct monitor at_once = *monitor;
	struct tracker tracker = {0};
	const char *choice = survey_choice(&monitor->source, second);
	struct error unused;

	at_once.delay = 0;
	if (monitor->source.wanted != GIVES_NUMBER)
		tracker_update(&tracker, &at_once, first, 0, &unused);
	tracker.is_empty = true;
	tracker_update(&tracker, &at_once, second, EMPTY_PATIENCE, &unused);
	printf("%s: %s", monitor->section->name, section_entry(monitor->section, "source")->value);
	if (choice)
		printf(" (%s)", choice);
	fputs(" reads ", stdout);
	print_reading(monitor, root, first, second);
	fputs("; shows ", stdout);
	print_display(monitor, tracker.display);
	print_requests(monitor->section, tracker.verdict);
	putchar('\n');
}

static int print_all(const struct config *config, const char *root, struct error *error)
{
	const size_t count = config->monitor_count;
	struct reading *readings = survey_take(config, root, 2);

	if (!readings)
		return out_of_memory(error);
	for (size_t i = 0; i < count; i++)
		print_monitor(&config->monitors[i], root, &readings[i], &readings[count + i]);
	free(readings);
	if (fflush(stdout) != 0 || ferror(stdout))
		return fail(error, EIO, "cannot write the output");
	return 0;
}

int once_run(const struct options *options, struct error *error)
{
	struct config *config = options_load_config(options->config);

	if (!config)
		return -EINVAL;

	const int result = config->monitor_count ? print_all(config, options->root, error) : 0;

	if (config->monitor_count == 0)
		log_line(LOG_INFO, "%s and its scenes.d have no [monitor]", config->path);
	config_free(config);
	return result;
}
