/* A device's memory as a file in the runtime folder. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "device/device.h"
#include "util/kept.h"

#define STATE_SIZE 8192

void state_name(const struct chipctl_device *device, char *name, size_t size)
{
	struct bus_place place;

	bus_locate(device->bus_name, &place);
	snprintf(name, size, "%s%s-%02x.state", chipctl_is_simulated(device) ? "sim-" : "",
		 place.name, device->address);
}

static int read_state(struct chipctl_device *device, int folder_fd, struct memory *memory)
{
	char *text = NULL;
	int result = kept_read(folder_fd, device->state_name, STATE_SIZE, &text);

	if (result == 0)
		result = state_parse(device->chip, text, memory, &device->error);
	else if (result == -EINVAL)
		error_set(&device->error, "it is too long, or not a plain file");
	else if (result != -ENOENT)
		error_set(&device->error, "cannot read %s in the runtime folder: %s",
			  device->state_name, strerror(-result));
	free(text);
	return result == -ENOENT ? 0 : result;
}

int state_load(struct chipctl_device *device, int folder_fd, bool set_aside)
{
	struct memory memory = {0};
	const int result = read_state(device, folder_fd, &memory);

	if (result < 0 && result != -EINVAL)
		return result;
	if (result < 0 && set_aside) {
		kept_set_aside(folder_fd, device->state_name);
		error_set(&device->warning,
			  "%s: the saved state is damaged (%s) and now in %s" SET_ASIDE_SUFFIX
			  "; remembered settings and levels are gone",
			  device->label, device->error.text, device->state_name);
		device->has_warning = true;
	}
	device->memory = memory;
	device->memory_changed = false;
	device->light = memory.light;
	if (device->chip->shadow_levels && !device->bits_sent)
		memcpy(&device->held.value[device->chip->shadow_levels], memory.sent,
		       sizeof(memory.sent));
	device_merge_settings(device);
	return 0;
}

int state_save(struct chipctl_device *device)
{
	char text[STATE_SIZE];

	if (device->chip->shadow_levels)
		memcpy(device->memory.sent, &device->held.value[device->chip->shadow_levels],
		       sizeof(device->memory.sent));
	state_format(device->chip, &device->memory, text, sizeof(text));

	/* The chip's lock keeps other writers away from this name. */
	const int result = kept_replace(device->folder_fd, device->state_name, text);

	if (result < 0)
		error_set(&device->error, "cannot save %s in the runtime folder: %s",
			  device->state_name, strerror(-result));
	else
		device->memory_changed = false;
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
