/* What the files describe: devices, lights, scenes and ledd's own settings. */
#pragma once

#include "config/sections.h"
#include "lib/private.h"
#include "util/order.h"

#define DEFAULT_CONFIG "/etc/ledd/ledd.ini"
#define MAX_DEVICES 256
#define MAX_SCENES 4096
#define NO_DEVICE (-1)

/* Channels are numbered across all devices: CHIPCTL_MAX_CHANNELS for each, from 0. */
static inline size_t device_of_channel(size_t channel)
{
	return channel / CHIPCTL_MAX_CHANNELS;
}

static inline size_t first_channel(size_t device)
{
	return device * CHIPCTL_MAX_CHANNELS;
}

struct device {
	char name[NAME_SIZE]; /* "" for one that only -d describes */
	struct chipctl_device *handle;
	unsigned channels;
	size_t bus; /* the index of the first device on the same bus */
	/* Devices on one bus that share a light are a latch group, whose chips are latched
	 * together. */
	size_t latch_group;   /* the index of its first */
	size_t next_in_group; /* or 0 */
	struct order order;
	bool in_light;
	bool broken; /* so that its fault is not reported again for all that uses it */
};

struct light {
	char name[NAME_SIZE];
	struct order order;
	uint16_t *channels; /* as wired */
	size_t pixel_count;
	bool broken;
};

enum exit_action {
	EXIT_OFF,
	EXIT_HOLD,
	EXIT_SCENE,
};

struct config {
	char *path; /* of the main file, absolute */
	struct sections sections;
	uint32_t fps;
	char startup[NAME_SIZE];
	enum exit_action on_exit;
	char exit_scene[NAME_SIZE];
	uint16_t brightness;
	uint32_t budget_ua; /* 0 for none */
	uint64_t health_interval;

	struct device *devices;
	size_t device_count;
	struct light *lights;
	size_t light_count;
	const struct section **scenes;
	size_t scene_count;
	size_t *scene_table; /* a hash table of their numbers, from 1 */
	size_t scene_table_size;
};

struct config_source {
	const char *path; /* NULL for DEFAULT_CONFIG, which need not exist */
	bool simulate;
	/* A device beside the files' own, or more settings for one of those. It is copied. */
	const struct chipctl_device *extra;
	bool plays_no_scene; /* so the shipped ones are read only if the files may name them */
	/* Refuses an `on-exit` scene that the chips cannot run by themselves. May be NULL. */
	int (*check_exit_scene)(const struct config *config, struct error *why);
};

/* NULL if there are faults, which are then all in `faults`, in order. */
struct config *config_load(const struct config_source *source, struct diagnostics *diagnostics);
/* The same with the main file's text given, and no scenes.d. */
struct config *config_parse(const struct config_source *source, const char *text,
			    struct diagnostics *diagnostics);
void config_free(struct config *config);
/* The caller frees it. */
char *config_full_path(const char *path);

/* These two give an index, or NO_DEVICE. */
int config_find_device(const struct config *config, const char *name);
int config_find_place(const struct config *config, const struct chipctl_device *place);
/* Its name, or else CHIP@BUS:ADDRESS. */
const char *device_title(const struct device *device);
const struct section *config_find_scene(const struct config *config, const char *name);

/* The stages of loading. */
void config_add_devices(struct config *config, const struct config_source *source,
			struct diagnostics *diagnostics);
void config_add_lights(struct config *config, struct diagnostics *diagnostics);
void config_add_scenes(struct config *config, struct diagnostics *diagnostics);
void config_check_exit_scene(const struct config *config, const struct config_source *source,
			     const struct entry *entry, struct diagnostics *diagnostics);
