/* Puts the sections together, and reads [ledd]. */
#include "config/config.h"

#include <stdlib.h>
#include <string.h>

#include "config/currents.h"
#include "config/inputs.h"
#include "config/monitors.h"
#include "config/mqtt.h"
#include "config/pixel_groups.h"
#include "config/scenes.h"
#include "config/spelling.h"
#include "util/clock.h"
#include "util/text.h"
#include "util/units.h"

#define DEFAULT_FPS 60
#define MAX_FPS 1000
#define MIN_HEALTH_INTERVAL_MS 10

static const char shipped_scenes[] =
#include "shipped-scenes.inc"
	;

static const char simulated_ring[] = "[device chip]\nchip = aw21036\nbus = sim\nrext = 4k\n"
				     "[light ring]\nchannels = chip:1-36\n";

static void read_string(struct config *config, const char *file, const char *text, bool shipped,
			struct diagnostics *diagnostics)
{
	char *copy = strdup(text);

	if (copy)
		sections_read_text(&config->sections, file, copy, shipped, diagnostics);
	else
		diagnostics_add(diagnostics, (struct origin){file, 0}, "out of memory");
	free(copy);
}

static int set_fps(struct config *config, const char *text, struct error *error)
{
	return parse_frame_rate("fps", text, MAX_FPS, &config->fps, error);
}

static int set_startup(struct config *config, const char *text, struct error *error)
{
	if (same_word(text, "none"))
		return 0;
	if (scenes_check_playable(config, text, error) < 0)
		return -EINVAL;
	text_copy(config->startup, sizeof(config->startup), text);
	return 0;
}

static int set_on_exit(struct config *config, const char *text, struct error *error)
{
	if (same_word(text, "off") || same_word(text, "hold")) {
		config->on_exit = same_word(text, "off") ? EXIT_OFF : EXIT_HOLD;
		return 0;
	}
	if (scenes_check_playable(config, text, error) < 0)
		return refuse(error, "on-exit is off, hold or a scene: %s", error->text);
	text_copy(config->exit_scene, sizeof(config->exit_scene), text);
	config->on_exit = EXIT_SCENE;
	return 0;
}

static int set_remember(struct config *config, const char *text, struct error *error)
{
	return parse_yes_no("remember", text, &config->remember, error);
}

static int set_brightness(struct config *config, const char *text, struct error *error)
{
	return parse_percent("brightness", text, &config->brightness, error);
}

static int set_budget(struct config *config, const char *text, struct error *error)
{
	uint64_t parsed = 0;

	if (same_word(text, "none"))
		return 0;
	if (!units_parse(text, MEASURE_CURRENT, &parsed) || parsed == 0 || parsed > 1000000000)
		return refuse(error,
			      "budget: '%.40s' is not none or a current such as 400mA or 1.5A",
			      text);
	config->budget_ua = (uint32_t)parsed;
	return 0;
}

static int set_health_interval(struct config *config, const char *text, struct error *error)
{
	return parse_time_from("health-interval", text, MIN_HEALTH_INTERVAL_MS,
			       &config->health_interval, error);
}

static const struct ledd_key {
	const char *name;
	int (*set)(struct config *config, const char *text, struct error *error);
} ledd_keys[] = {
	{"fps", set_fps},
	{"startup", set_startup},
	{"on-exit", set_on_exit},
	{"remember", set_remember},
	{"brightness", set_brightness},
	{"budget", set_budget},
	{"health-interval", set_health_interval},
	{0},
};

static void read_ledd_section(struct config *config, const struct config_source *source,
			      struct diagnostics *diagnostics)
{
	const struct section *section = sections_find(&config->sections, SECTION_LEDD);
	struct error error;

	if (!section)
		return;
	for (size_t i = 0; i < section->entry_count; i++) {
		const struct entry *entry = &section->entries[i];
		const int key = parse_row_name("key of [ledd]", entry->key, ledd_keys,
					       sizeof(*ledd_keys), &error);

		if (key < 0 || ledd_keys[key].set(config, entry->value, &error) < 0)
			diagnostics_add(diagnostics, entry->origin, "%s", error.text);
	}
	if (config->on_exit == EXIT_SCENE)
		scenes_check_exit(config, source, section_origin(section, "on-exit"), diagnostics);
	if (config->budget_ua)
		currents_check_budget(config, section_origin(section, "budget"), diagnostics);
}

static void check_requests(const struct config *config, const struct config_source *source,
			   struct diagnostics *diagnostics)
{
	struct error why;

	for (size_t i = 0; i < config->sections.count; i++) {
		const struct section *section = &config->sections.list[i];

		for (size_t j = 0; j < section->entry_count; j++) {
			const struct entry *entry = &section->entries[j];

			if (entry->is_request &&
			    source->check_request(config, entry->value, &why) < 0)
				diagnostics_add(diagnostics, entry->origin, "%s: %s", entry->key,
						why.text);
		}
	}
}

static struct config *interpret(struct config *config, const struct config_source *source,
				struct diagnostics *diagnostics)
{
	if (source->simulate && !source->extra && !sections_find(&config->sections, SECTION_DEVICE))
		read_string(config, "(simulated ring)", simulated_ring, true, diagnostics);
	if (!source->plays_no_scene || sections_find(&config->sections, SECTION_SCENE) ||
	    sections_find(&config->sections, SECTION_MONITOR) ||
	    sections_find(&config->sections, SECTION_LEDD))
		read_string(config, "(shipped scenes)", shipped_scenes, true, diagnostics);

	sections_index(&config->sections, diagnostics);
	spelling_settle_shares(&config->sections, diagnostics);
	devices_load(config, source, diagnostics);
	devices_load_lights(config, diagnostics);
	spelling_settle_scenes(config);
	pixel_groups_declare(config);
	scenes_load(config, diagnostics);
	/* A faulty light or scene would make faults of the good requests that name it. */
	if (source->check_request && diagnostics->count == 0)
		check_requests(config, source, diagnostics);
	monitors_load(config, diagnostics);
	inputs_load(config, diagnostics);
	read_ledd_section(config, source, diagnostics);
	/* Only to find its faults, since ledd-mqtt reads the section by itself. */
	mqtt_settings_read(&config->sections, &(struct mqtt_settings){0}, diagnostics);
	if (diagnostics->count == 0)
		return config;
	diagnostics_sort(diagnostics);
	config_free(config);
	return NULL;
}

struct config *config_parse(const struct config_source *source, const char *text,
			    struct diagnostics *diagnostics)
{
	const char *path = source->path ? source->path : DEFAULT_CONFIG;
	struct config *config = calloc(1, sizeof(*config));

	if (config)
		config->path = config_full_path(path);
	if (!config || !config->path) {
		free(config);
		diagnostics_add(diagnostics, (struct origin){path, 0}, "out of memory");
		return NULL;
	}
	config->fps = DEFAULT_FPS;
	config->brightness = FULL_LEVEL;
	config->health_interval = 2 * SECOND;
	if (text)
		read_string(config, path, text, false, diagnostics);
	else
		config_read_files(&config->sections, source->path, diagnostics);
	return interpret(config, source, diagnostics);
}

struct config *config_load(const struct config_source *source, struct diagnostics *diagnostics)
{
	return config_parse(source, NULL, diagnostics);
}

void config_free(struct config *config)
{
	if (!config)
		return;
	for (size_t i = 0; i < config->device_count; i++)
		chipctl_free(config->devices[i].handle);
	for (size_t i = 0; i < config->light_count; i++)
		free(config->lights[i].channels);
	monitors_free(config);
	free(config->inputs);
	free(config->path);
	free(config->devices);
	free(config->lights);
	free(config->scenes);
	sections_free(&config->sections);
	free(config);
}
