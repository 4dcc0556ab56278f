#include "config/survey.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "machine/probe.h"

int survey_open(struct survey *survey, const struct config *config, const char *root,
		struct error *error)
{
	*survey = (struct survey){
		.ready_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
		.readings = calloc(config->monitor_count + 1, sizeof(struct reading)),
	};
	if (survey->ready_fd < 0 || !survey->readings)
		return out_of_memory(error);
	for (; survey->count < config->monitor_count; survey->count++) {
		survey->samplers[survey->count] = sampler_new(
			&config->monitors[survey->count].source, root, survey->ready_fd);
		if (!survey->samplers[survey->count])
			return out_of_memory(error);
	}
	return 0;
}

void survey_read(struct survey *survey)
{
	sampler_read_all(survey->samplers, survey->count, survey->ready_fd, survey->readings);
}

void survey_close(struct survey *survey)
{
	for (size_t i = 0; i < survey->count; i++)
		sampler_free(survey->samplers[i]);
	if (survey->ready_fd >= 0)
		close(survey->ready_fd);
	free(survey->readings);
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
	return reading->result == 0 && reading->found[0] &&
			       strcmp(reading->found, source->argument) != 0
		       ? reading->found
		       : NULL;
}

static void warn_of_unused_number(const struct monitor *monitor, struct diagnostics *warnings)
{
	if (monitor->when == WHEN_ALWAYS && monitor->source.wanted == GIVES_NUMBER &&
	    !scene_key_is_used(KEY_VALUE, monitor->params.effect))
		diagnostics_add(warnings, monitor->section->origin,
				"warning: the effect %s shows no number, so it would never change; "
				"add a when, or use progress, meter, gauge or point",
				monitor->params.effect->name);
}

void survey_warn(const struct config *config, const char *root, struct diagnostics *warnings,
		 json_t **choices)
{
	struct survey survey;
	struct error text;

	if (config->monitor_count == 0)
		return;
	if (survey_open(&survey, config, root, &text) < 0) {
		diagnostics_add(warnings, (struct origin){config->path, 0},
				"warning: the monitors' sources were not tried: %s", text.text);
		survey_close(&survey);
		return;
	}
	survey_read(&survey);
	for (size_t i = 0; i < survey.count; i++) {
		const struct monitor *monitor = &config->monitors[i];
		const char *choice = survey_choice(&monitor->source, &survey.readings[i]);

		warn_of_unused_number(monitor, warnings);
		if (choice)
			document_set(choices, monitor->section->name, json_string(choice));
		if (survey.readings[i].result == 0 || survey.readings[i].result == -EAGAIN)
			continue;
		survey_explain(&monitor->source, root, &survey.readings[i], &text);
		diagnostics_add(warnings, section_origin(monitor->section, "source"), "warning: %s",
				text.text);
	}
	survey_close(&survey);
}
