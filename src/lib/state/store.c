/* A device's memory as a file in the runtime folder. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/device/device.h"
#include "util/state_file.h"

#define STATE_SIZE 8192

void state_name_files(struct chipctl_device *device)
{
	const char *prefix = chipctl_is_simulated(device) ? "sim-" : "";
	struct bus_place place;

	bus_locate(device->bus_name, &place);
	snprintf(device->state_name, sizeof(device->state_name), "%s%s-%02x.state", prefix,
		 place.name, device->address);
	snprintf(device->draw_file_name, sizeof(device->draw_file_name), "%s%s-%02x.trail", prefix,
		 place.name, device->address);
}

static int read_state(struct chipctl_device *device, int folder_fd, struct saved_state *saved)
{
	char *text = NULL;
	int result = state_file_read(folder_fd, device->state_name, STATE_SIZE, &text);

	if (result == 0)
		result = state_parse(device->chip, text, saved, &device->error);
	else if (result == -EINVAL)
		error_set(&device->error, "it is too long, or not a plain file");
	else if (result != -ENOENT)
		error_set(&device->error, "cannot read %s in the runtime folder: %s",
			  device->state_name, strerror(-result));
	free(text);
	return result == -ENOENT ? 0 : result;
}

static void set_aside(struct chipctl_device *device, int folder_fd, const char *name,
		      const char *cause, const char *loss)
{
	state_file_set_aside(folder_fd, name);
	error_set(&device->warning,
		  "%s: the saved state is damaged (%s) and now in %s" SET_ASIDE_SUFFIX "; %s",
		  device->label, cause, name, loss);
	device->has_warning = true;
}

static void adopt_saved(struct chipctl_device *device, const struct saved_state *saved)
{
	device->saved = *saved;
	device->saved_changed = false;
	device->light = saved->light;
	if (device->chip->shadow_levels && !device->bits_sent)
		memcpy(&device->cache.value[device->chip->shadow_levels], saved->sent,
		       sizeof(saved->sent));
	device_merge_settings(device);
}

int state_load(struct chipctl_device *device, int folder_fd, bool holds_lock)
{
	struct saved_state saved = {0};
	const int result = read_state(device, folder_fd, &saved);

	if (result < 0 && result != -EINVAL)
		return result;

	const int draw_file = draw_file_read(device, folder_fd, &saved);

	if (holds_lock && draw_file == -EINVAL)
		set_aside(device, folder_fd, device->draw_file_name,
			  "its length or its start is wrong",
			  "the chip may be drawing more than the budget knows");
	if (holds_lock && result < 0)
		set_aside(device, folder_fd, device->state_name, device->error.text,
			  "remembered settings and levels are gone");
	adopt_saved(device, &saved);
	/* It would go stale under an owner who keeps none. */
	if (holds_lock && draw_file == 0 && state_save(device) == 0)
		unlinkat(folder_fd, device->draw_file_name, 0);
	return 0;
}

int state_save(struct chipctl_device *device)
{
	char text[STATE_SIZE];

	if (device->chip->shadow_levels)
		memcpy(device->saved.sent, &device->cache.value[device->chip->shadow_levels],
		       sizeof(device->saved.sent));
	state_format(device->chip, &device->saved, text, sizeof(text));

	/* The chip's lock keeps other writers away from this name. */
	const int result = state_file_replace(device->folder_fd, device->state_name, text);

	if (result < 0)
		error_set(&device->error, "cannot save %s in the runtime folder: %s",
			  device->state_name, strerror(-result));
	else
		device->saved_changed = false;
	return result;
}

int state_close(struct chipctl_device *device)
{
	const int result = device->saved_changed ? state_save(device) : 0;

	if (result == 0 && device->draw_file)
		unlinkat(device->folder_fd, device->draw_file_name, 0);
	return result;
}

bool chipctl_has_new_notes(const struct chipctl_device *device)
{
	return device->notes_changed;
}

int chipctl_save(struct chipctl_device *device)
{
	device->notes_changed = false;
	return device_blame(device, state_save(device));
}
