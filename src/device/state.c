/* A device's memory as a file in the runtime folder. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "device/device.h"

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
	char text[STATE_SIZE];
	const int fd = openat(folder_fd, device->state_name,
			      O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
	const ssize_t length = fd < 0 ? -1 : read(fd, text, sizeof(text) - 1);
	const int code = errno;

	if (fd >= 0)
		close(fd);
	if (length >= 0) {
		text[length] = '\0';
		return state_parse(device->chip, text, memory, &device->error);
	}
	if (code == ENOENT)
		return 0;
	if (code == ELOOP || code == EISDIR || code == EAGAIN)
		return refuse(&device->error, "it is not a plain file");
	error_set(&device->error, "cannot read %s in the runtime folder: %s", device->state_name,
		  strerror(code));
	return system_failure(code);
}

int state_load(struct chipctl_device *device, int folder_fd, bool set_aside)
{
	struct memory memory = {0};
	char aside[sizeof(device->state_name) + 16];
	const int result = read_state(device, folder_fd, &memory);

	if (result < 0 && result != -EINVAL)
		return result;
	if (result < 0 && set_aside) {
		snprintf(aside, sizeof(aside), "%s.damaged", device->state_name);
		renameat(folder_fd, device->state_name, folder_fd, aside);
		error_set(&device->warning,
			  "%s: the saved state is damaged (%s) and now in %s; remembered settings "
			  "and levels are gone",
			  device->label, device->error.text, aside);
		device->has_warning = true;
	}
	device->memory = memory;
	device->memory_changed = false;
	device->light = memory.light;
	device_merge_settings(device);
	return 0;
}

static int write_new_file(int folder_fd, const char *name, const char *text)
{
	const size_t length = strlen(text);

	unlinkat(folder_fd, name, 0);

	const int fd = openat(folder_fd, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0644);

	if (fd < 0)
		return errno;

	/* The next user may be another one, whatever this one's umask. */
	const ssize_t written = fchmod(fd, 0644) < 0 ? -1 : write(fd, text, length);
	const int code = written < 0 ? errno : (size_t)written < length ? ENOSPC : 0;

	close(fd);
	return code;
}

int state_save(struct chipctl_device *device)
{
	char text[STATE_SIZE];
	char draft[sizeof(device->state_name) + 16];

	state_format(device->chip, &device->memory, text, sizeof(text));
	/* The chip's lock keeps other writers away from this name. */
	snprintf(draft, sizeof(draft), "%s.new", device->state_name);

	int code = write_new_file(device->folder_fd, draft, text);

	if (code == 0 &&
	    renameat(device->folder_fd, draft, device->folder_fd, device->state_name) < 0)
		code = errno;
	if (code == 0) {
		device->memory_changed = false;
		return 0;
	}
	unlinkat(device->folder_fd, draft, 0);
	error_set(&device->error, "cannot save %s in the runtime folder: %s", device->state_name,
		  strerror(code));
	return system_failure(code);
}
