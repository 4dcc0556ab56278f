/* What the files describe: devices, lights, scenes, monitors, inputs and ledd's own settings. */
#pragma once

#include "config/devices.h"
#include "config/files.h"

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
	bool remember;
	uint16_t brightness;
	uint32_t budget_ua; /* 0 for none */
	uint64_t health_interval;

	struct device *devices;
	size_t device_count;
	int selected; /* the device that the source names or describes, or NO_DEVICE */
	const struct device *changed_device; /* by the source's change_settings(), or NULL */
	struct light *lights;		     /* one for each [light], in their order */
	size_t light_count;
	struct section *const *scenes;
	size_t scene_count;
	struct monitor *monitors;
	size_t monitor_count;
	struct input *inputs; /* the buttons and knobs */
	size_t input_count;
};

struct config_source {
	const char *path; /* NULL for DEFAULT_CONFIG, which need not exist */
	const char *text; /* stands for all the files, unless it is NULL */
	bool simulate;
	/* A device beside the files' own, or more settings for one of those. It is copied. */
	const struct chipctl_device *extra;
	const char *device;  /* the name of the one to select if there is no `extra`, or NULL */
	bool plays_no_scene; /* the shipped scenes are then read only if the files may name them */
	/* Refuses an `on-exit` scene that the chips cannot run by themselves. May be NULL. */
	int (*check_exit_scene)(const struct config *config, struct error *why);
	/* Refuses a request that a button, knob or monitor cannot send. May be NULL. */
	int (*check_request)(const struct config *config, const char *request, struct error *why);
	/*
	 * Gives the selected or only device the settings that a command is about to store. The
	 * files are thus judged as the next command will find them. May be NULL.
	 */
	void (*change_settings)(void *context, struct chipctl_device *handle);
	void *context;
};

/* Reads the main file and scenes.d. Returns NULL if anything is wrong, and sets `diagnostics`. */
struct config *config_load(const struct config_source *source, struct diagnostics *diagnostics);
void config_free(struct config *config);
