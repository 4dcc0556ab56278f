/* Finds the files, and reads [ledd]. */
#include "config/config.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/scenes.h"
#include "util/clock.h"
#include "util/text.h"
#include "util/units.h"

#define DEFAULT_FPS 60
#define MAX_FPS 1000
#define MIN_HEALTH_INTERVAL (10 * MILLISECOND)

static const char shipped_scenes[] =
#include "shipped-scenes.inc"
	;

static const char simulated_ring[] = "[device chip]\nchip = aw21036\nbus = sim\n"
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

/* Editors and package managers leave hidden files and other endings about. */
static int is_scene_file(const struct dirent *entry)
{
	const char *dot = strrchr(entry->d_name, '.');

	return entry->d_name[0] != '.' && dot && same_word(dot, ".ini");
}

static void read_scene_folder(struct config *config, const char *main_file,
			      struct diagnostics *diagnostics)
{
	const char *slash = strrchr(main_file, '/');
	struct dirent **entries = NULL;
	char path[PATH_MAX + NAME_MAX + 16];

	snprintf(path, sizeof(path), "%.*sscenes.d", slash ? (int)(slash + 1 - main_file) : 0,
		 main_file);

	const size_t folder_length = strlen(path);
	const int count = scandir(path, &entries, is_scene_file, alphasort);

	if (count < 0 && errno != ENOENT && errno != ENOTDIR)
		diagnostics_add(diagnostics, (struct origin){path, 0}, "cannot read it: %s",
				strerror(errno));
	for (int i = 0; i < count; i++) {
		snprintf(path + folder_length, sizeof(path) - folder_length, "/%s",
			 entries[i]->d_name);
		sections_read_file(&config->sections, path, diagnostics);
		free(entries[i]);
	}
	free(entries);
}

static int parse_scene_name(const struct config *config, const struct entry *entry,
			    char name[NAME_SIZE], struct error *error)
{
	const int result = scene_check_playable(config, entry->value, error);

	if (result == 0)
		text_copy(name, NAME_SIZE, entry->value);
	return result;
}

static int parse_budget(const char *text, uint32_t *budget, struct error *error)
{
	uint64_t parsed = 0;

	if (same_word(text, "none"))
		return 0;
	if (!units_parse(text, MEASURE_CURRENT, UNITS_OF_SCENES, &parsed) || parsed == 0 ||
	    parsed > 1000000000)
		return refuse(error,
			      "budget: '%.40s' is not none or a current such as 400mA or 1.5A",
			      text);
	*budget = (uint32_t)parsed;
	return 0;
}

static int parse_on_exit(struct config *config, const struct entry *entry, struct error *error)
{
	if (same_word(entry->value, "off") || same_word(entry->value, "hold")) {
		config->on_exit = same_word(entry->value, "off") ? EXIT_OFF : EXIT_HOLD;
		return 0;
	}
	if (parse_scene_name(config, entry, config->exit_scene, error) < 0)
		return refuse(error, "on-exit is off, hold or a scene: %s", error->text);
	config->on_exit = EXIT_SCENE;
	return 0;
}

static int parse_health_interval(struct config *config, const char *text, struct error *error)
{
	if (parse_time("health-interval", text, &config->health_interval, error) < 0)
		return -EINVAL;
	if (config->health_interval < MIN_HEALTH_INTERVAL)
		return refuse(error, "health-interval must be at least 10ms");
	return 0;
}

static int apply_ledd_key(struct config *config, const struct entry *entry, struct error *error)
{
	enum {
		FPS,
		STARTUP,
		ON_EXIT,
		BRIGHTNESS,
		BUDGET,
		HEALTH_INTERVAL
	};
	static const char *const keys[] = {
		"fps", "startup", "on-exit", "brightness", "budget", "health-interval", NULL,
	};

	switch (parse_choice("key of [ledd]", entry->key, keys, error)) {
	case FPS:
		return parse_range("fps", entry->value, 1, MAX_FPS, &config->fps, error);
	case STARTUP:
		if (same_word(entry->value, "none"))
			return 0;
		return parse_scene_name(config, entry, config->startup, error);
	case ON_EXIT:
		return parse_on_exit(config, entry, error);
	case BRIGHTNESS:
		return parse_percent("brightness", entry->value, &config->brightness, error);
	case BUDGET:
		return parse_budget(entry->value, &config->budget_ua, error);
	case HEALTH_INTERVAL:
		return parse_health_interval(config, entry->value, error);
	default:
		return -EINVAL;
	}
}

/* Some modes keep pins on whatever their level, and no budget can scale those. */
static void check_budget(const struct config *config, const struct entry *entry,
			 struct diagnostics *diagnostics)
{
	static const uint16_t dark[CHIPCTL_MAX_CHANNELS];
	uint64_t fixed = 0;

	for (size_t i = 0; i < config->device_count; i++)
		if (!config->devices[i].broken)
			fixed += chipctl_draw(config->devices[i].handle, dark, CHIPCTL_UNDIMMED);
	if (fixed > config->budget_ua)
		diagnostics_add(
			diagnostics, entry->origin,
			"budget: channels with forced duty or in audio mode draw %.1f mA by "
			"themselves",
			(double)fixed / 1000);
}

static void read_ledd_section(struct config *config, const struct config_source *source,
			      const struct section *section, struct diagnostics *diagnostics)
{
	struct error error;

	for (size_t i = 0; i < section->entry_count; i++)
		if (apply_ledd_key(config, &section->entries[i], &error) < 0)
			diagnostics_add(diagnostics, section->entries[i].origin, "%s", error.text);
	if (config->on_exit == EXIT_SCENE)
		config_check_exit_scene(config, source, section_entry(section, "on-exit"),
					diagnostics);
	if (config->budget_ua)
		check_budget(config, section_entry(section, "budget"), diagnostics);
}

static bool has_section(const struct sections *sections, enum section_kind kind)
{
	for (size_t i = 0; i < sections->count; i++)
		if (sections->list[i].kind == kind)
			return true;
	return false;
}

static struct config *interpret(struct config *config, const struct config_source *source,
				struct diagnostics *diagnostics)
{
	if (source->simulate && !source->extra && !has_section(&config->sections, SECTION_DEVICE))
		read_string(config, "(simulated ring)", simulated_ring, true, diagnostics);
	if (!source->plays_no_scene || has_section(&config->sections, SECTION_SCENE) ||
	    has_section(&config->sections, SECTION_LEDD))
		read_string(config, "(shipped scenes)", shipped_scenes, true, diagnostics);

	config_add_devices(config, source, diagnostics);
	config_add_lights(config, diagnostics);
	config_add_scenes(config, diagnostics);
	for (size_t i = 0; i < config->sections.count; i++)
		if (config->sections.list[i].kind == SECTION_LEDD)
			read_ledd_section(config, source, &config->sections.list[i], diagnostics);
	if (diagnostics->count == 0)
		return config;
	diagnostics_sort(diagnostics);
	config_free(config);
	return NULL;
}

char *config_full_path(const char *path)
{
	char *full = realpath(path, NULL);

	return full ? full : strdup(path);
}

static struct config *config_new(const char *path, struct diagnostics *diagnostics)
{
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
	return config;
}

struct config *config_load(const struct config_source *source, struct diagnostics *diagnostics)
{
	const char *path = source->path ? source->path : DEFAULT_CONFIG;
	struct config *config = config_new(path, diagnostics);

	if (!config)
		return NULL;
	if (source->path || access(path, F_OK) == 0 || errno != ENOENT)
		sections_read_file(&config->sections, path, diagnostics);
	read_scene_folder(config, path, diagnostics);
	return interpret(config, source, diagnostics);
}

struct config *config_parse(const struct config_source *source, const char *text,
			    struct diagnostics *diagnostics)
{
	const char *path = source->path ? source->path : DEFAULT_CONFIG;
	struct config *config = config_new(path, diagnostics);

	if (!config)
		return NULL;
	read_string(config, path, text, false, diagnostics);
	return interpret(config, source, diagnostics);
}

void config_free(struct config *config)
{
	if (!config)
		return;
	for (size_t i = 0; i < config->device_count; i++)
		chipctl_free(config->devices[i].handle);
	for (size_t i = 0; i < config->light_count; i++)
		free(config->lights[i].channels);
	free(config->path);
	free(config->devices);
	free(config->lights);
	free(config->scenes);
	free(config->scene_table);
	sections_free(&config->sections);
	free(config);
}
