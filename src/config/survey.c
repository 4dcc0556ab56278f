#include "config/survey.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "machine/probe.h"
#include "machine/sampler.h"

#define PAUSE_BETWEEN_ROUNDS (500 * MILLISECOND)

struct reading *survey_take(const struct config *config, const char *root, size_t rounds)
{
	const int ready_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	struct sampler *samplers[MAX_MONITORS];
	size_t count = 0;

	if (ready_fd < 0)
		return NULL;
	for (; count < config->monitor_count; count++) {
		samplers[count] = sampler_new(&config->monitors[count].source, root, ready_fd);
		if (!samplers[count])
			break;
	}

	struct reading *readings = count == config->monitor_count
					   ? calloc(rounds * count + 1, sizeof(*readings))
					   : NULL;

	for (size_t round = 0; readings && round < rounds; round++) {
		clock_wait(round ? PAUSE_BETWEEN_ROUNDS : 0);
		sampler_read_all(samplers, count, ready_fd, &readings[round * count]);
	}
	for (size_t i = 0; i < count; i++)
		sampler_free(samplers[i]);
	close(ready_fd);
	return readings;
}

void survey_explain(const struct source *source, const char *root, const struct reading *reading,
		    struct error *text)
{
	struct error names = {""};
	struct probe probe;

	*text = reading->error;
	if (reading->result != -ENOENT || !source->kind->list ||
	    probe_init(&probe, source, root, &names) < 0)
		return;
	source->kind->list(&probe, &names);
	probe_free(&probe);
	error_append(text, "; this machine has %s", names.text[0] ? names.text : "none");
}

const char *survey_choice(const struct source *source, const struct reading *reading)
{
	const bool is_news = reading->found[0] && strcmp(reading->found, source->argument) != 0;

	return reading->result == 0 && is_news ? reading->found : NULL;
}

void survey_warn(struct config *config, const char *root, json_t **choices)
{
	struct reading *readings = survey_take(config, root, 1);
	struct error text;

	if (!readings && config->monitor_count > 0)
		diagnostics_add(&config->sections.warnings, (struct origin){config->path, 0},
				"warning: the monitors' sources were not tried: out of memory");
	for (size_t i = 0; readings && i < config->monitor_count; i++) {
		const struct monitor *monitor = &config->monitors[i];
		const char *choice = survey_choice(&monitor->source, &readings[i]);

		if (monitor->when == WHEN_ALWAYS && monitor->source.wanted == GIVES_NUMBER &&
		    !scene_key_is_used(KEY_VALUE, monitor->params.effect))
			section_warning(monitor->section, NULL,
					"the effect %s shows no number, so it would never change; "
					"add a when, or use progress, meter, gauge or point",
					monitor->params.effect->name);
		if (choice)
			document_set(choices, monitor->section->name, json_string(choice));
		if (readings[i].result == 0 || readings[i].result == -EAGAIN)
			continue;
		survey_explain(&monitor->source, root, &readings[i], &text);
		section_warning(monitor->section, "source", "%s", text.text);
	}
	free(readings);
}
