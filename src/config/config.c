/* Puts the sections together, and reads [ledd]. */
#include "config/config.h"

#include <stdlib.h>

#include "config/inputs.h"
#include "config/keys.h"
#include "config/monitors.h"
#include "config/mqtt.h"
#include "config/warnings.h"
#include "util/clock.h"
#include "util/text.h"
#include "util/units.h"

#define DEFAULT_FPS 60
#define MAX_FPS 1000

static const char shipped_scenes[] =
#include "shipped-scenes.inc"
	;

static const char simulated_ring[] = "[device chip]\nchip = aw21036\nbus = sim\nrext = 4k\n"
				     "[light ring]\nchannels = chip:1-36\n";

static int parse_fps(const char *key, const char *text, void *fps, struct error *error)
{
	uint64_t parsed = 0;

	if (!units_parse(text, MEASURE_FRAME_RATE, &parsed) || parsed % 1000 || parsed == 0 ||
	    parsed / 1000 > MAX_FPS)
		return refuse(error, "%s: '%.40s' is not a whole number from 1 to %d", key, text,
			      MAX_FPS);
	*(uint32_t *)fps = (uint32_t)(parsed / 1000);
	return 0;
}

static int parse_startup(const char *key, const char *text, void *place, struct error *error)
{
	struct config *config = place;

	if (same_word(text, "none"))
		return 0;
	if (scenes_check_playable(config, text, error) < 0)
		return -EINVAL;
	return parse_name(key, text, config->startup, error);
}

static int parse_on_exit(const char *key, const char *text, void *place, struct error *error)
{
	struct config *config = place;

	if (same_word(text, "off") || same_word(text, "hold")) {
		config->on_exit = same_word(text, "off") ? EXIT_OFF : EXIT_HOLD;
		return 0;
	}
	if (scenes_check_playable(config, text, error) < 0)
		return refuse(error, "on-exit is off, hold or a scene: %s", error->text);
	config->on_exit = EXIT_SCENE;
	return parse_name(key, text, config->exit_scene, error);
}

static int parse_budget(const char *key, const char *text, void *budget_ua, struct error *error)
{
	uint64_t parsed = 0;

	if (same_word(text, "none"))
		return 0;
	if (!units_parse(text, MEASURE_CURRENT, &parsed) || parsed == 0 || parsed > 1000000000)
		return refuse(error, "%s: '%.40s' is not none or a current such as 400mA or 1.5A",
			      key, text);
	*(uint32_t *)budget_ua = (uint32_t)parsed;
	return 0;
}

/* Some modes keep pins on whatever their level, and no budget can scale those. */
static uint32_t fixed_draw(const struct device *device)
{
	const struct chipctl_picture dark = {.channels = UINT64_MAX, .dimming = CHIPCTL_UNDIMMED};

	return device->broken ? 0 : chipctl_picture_draw(device->handle, &dark);
}

/* Refuses pins that no dimming reaches if they alone pass the budget. */
static int check_budget(const struct config *config, struct error *error)
{
	uint64_t fixed = 0;

	for (size_t i = 0; i < config->device_count; i++)
		fixed += fixed_draw(&config->devices[i]);
	/*
	 * A command that leaves its own device with no such pins passes. Otherwise nobody could
	 * undo these modes on several devices, since a command changes only one.
	 */
	if (fixed <= config->budget_ua ||
	    (config->changed_device && !fixed_draw(config->changed_device)))
		return 0;
	error_set(error,
		  "budget: channels with forced duty or in audio mode draw %.1f mA by themselves",
		  (double)fixed / 1000);
	for (size_t i = 0; i < config->device_count; i++)
		if (fixed_draw(&config->devices[i]))
			device_name_modes(&config->devices[i], "force-duty audio group", error);
	return -EINVAL;
}

/* Refuses an `on-exit` scene that cannot go on without ledd. */
static int check_exit_scene(const struct config *config, const struct config_source *source,
			    struct error *error)
{
	CLEANUP(params_free) struct scene_params params;

	if (scenes_read(&params, config, config->exit_scene) &&
	    (params_lifetime(&params) != NEVER || params.with))
		return refuse(error,
			      "on-exit: the scene '%s' needs ledd; choose one without duration, "
			      "repeat or with",
			      config->exit_scene);
	/* A chip that -d adds is not one that ledd will drive, and a faulty one cannot be judged.
	 */
	if (source->extra || config->sections.faults.count > 0 || !source->check_exit_scene ||
	    source->check_exit_scene(config, error) >= 0)
		return 0;
	return refuse(error,
		      "on-exit: the scene '%s' needs ledd, since %s; choose a still one, or one "
		      "that the chips can run, if need be with engine = chip",
		      config->exit_scene, error->text);
}

static void read_ledd_section(struct config *config, const struct config_source *source)
{
	const struct section *section = sections_find(&config->sections, SECTION_LEDD);
	const struct section_key keys[] = {
		{"fps", parse_fps, .place = &config->fps},
		{"startup", parse_startup, .place = config},
		{"on-exit", parse_on_exit, .place = config},
		{"remember", .yes_no = &config->remember},
		{"brightness", .percent = &config->brightness},
		{"budget", parse_budget, .place = &config->budget_ua},
		{"health-interval", .interval = &config->health_interval},
		{0},
	};
	struct error error;

	if (!section)
		return;
	keys_read(section, keys, NULL);
	if (config->on_exit == EXIT_SCENE && check_exit_scene(config, source, &error) < 0)
		section_fault(section, "on-exit", "%s", error.text);
	if (config->budget_ua && check_budget(config, &error) < 0)
		section_fault(section, "budget", "%s", error.text);
}

static void check_requests(const struct config *config, const struct config_source *source,
			   const struct section *section)
{
	struct error why;

	for (size_t i = 0; i < section->entry_count; i++) {
		const struct entry *entry = &section->entries[i];

		if (entry->is_request && source->check_request(config, entry->value, &why) < 0)
			diagnostics_add(&section->owner->faults, entry->origin, "%s: %s",
					entry->key, why.text);
	}
}

static void read_sections(struct sections *sections, const struct config_source *source,
			  const char *main_file)
{
	if (source->text)
		sections_read_text(sections, main_file, source->text, false);
	else
		config_read_files(sections, source->path);
	if (source->simulate && !source->extra && !sections_find(sections, SECTION_DEVICE))
		sections_read_text(sections, "(simulated ring)", simulated_ring, true);
	if (!source->plays_no_scene || sections_find(sections, SECTION_SCENE) ||
	    sections_find(sections, SECTION_MONITOR) || sections_find(sections, SECTION_LEDD))
		sections_read_text(sections, "(shipped scenes)", shipped_scenes, true);
}

/* Makes room for what each section describes, and for the source's extra device. */
static bool allocate(struct config *config)
{
	const struct section_list *of = config->sections.of;

	config->devices = calloc(of[SECTION_DEVICE].count + 1, sizeof(*config->devices));
	config->lights = calloc(of[SECTION_LIGHT].count + 1, sizeof(*config->lights));
	config->monitors = calloc(of[SECTION_MONITOR].count + 1, sizeof(*config->monitors));
	config->inputs = calloc(of[SECTION_BUTTON].count + of[SECTION_KNOB].count + 1,
				sizeof(*config->inputs));
	return config->devices && config->lights && config->monitors && config->inputs;
}

static void interpret(struct config *config, const struct config_source *source)
{
	const struct section_list *of = config->sections.of;

	devices_load(config, source);
	lights_load(config);
	scenes_load(config);
	/* A faulty light or scene would make faults of the good requests that name it. */
	if (source->check_request && config->sections.faults.count == 0)
		for (int kind = 0; kind < SECTION_KINDS; kind++)
			for (size_t i = 0; i < of[kind].count; i++)
				check_requests(config, source, of[kind].list[i]);
	monitors_load(config);
	inputs_load(config);
	read_ledd_section(config, source);
	/* Only to find its faults, since ledd-mqtt reads the section by itself. */
	mqtt_settings_read(&config->sections, &(struct mqtt_settings){0});
	warn_of_white_balance(config);
}

struct config *config_load(const struct config_source *source, struct diagnostics *diagnostics)
{
	const struct origin main_file = {source->path ? source->path : DEFAULT_CONFIG, 0};
	struct config *config = malloc(sizeof(*config));

	if (!config) {
		diagnostics_add(diagnostics, main_file, "out of memory");
		return NULL;
	}
	*config = (struct config){.path = config_full_path(main_file.file),
				  .fps = DEFAULT_FPS,
				  .brightness = FULL_LEVEL,
				  .health_interval = 2 * SECOND};
	read_sections(&config->sections, source, main_file.file);
	if (config->path && allocate(config))
		interpret(config, source);
	else
		diagnostics_add(&config->sections.faults, main_file, "out of memory");
	if (config->sections.faults.count == 0)
		return config;
	diagnostics_free(diagnostics);
	*diagnostics = config->sections.faults;
	config->sections.faults = (struct diagnostics){0};
	config_free(config);
	return NULL;
}

void config_free(struct config *config)
{
	if (!config)
		return;
	for (size_t i = 0; i < config->device_count; i++)
		chipctl_free(config->devices[i].handle);
	for (size_t i = 0; i < config->light_count; i++)
		free(config->lights[i].channels);
	for (size_t i = 0; i < config->monitor_count; i++) {
		params_free(&config->monitors[i].params);
		target_free(&config->monitors[i].target);
	}
	free(config->monitors);
	free(config->inputs);
	free(config->path);
	free(config->devices);
	free(config->lights);
	sections_free(&config->sections);
	free(config);
}
