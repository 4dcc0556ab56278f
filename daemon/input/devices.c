#include "daemon/input/devices.h"

#include <assert.h>
#include <dirent.h>
#include <fcntl.h>
#include <libevdev-1.0/libevdev/libevdev.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "daemon/input/gesture.h"
#include "util/descriptor.h"
#include "util/kernel_file.h"
#include "util/text.h"

static_assert(KEY_CNT <= KEY_WORDS * KEY_WORD_BITS, "there is a bit for each key");

static bool has_bit(const unsigned long *words, unsigned bit)
{
	return words[bit / KEY_WORD_BITS] >> (bit % KEY_WORD_BITS) & 1;
}

const char *device_key_name(unsigned key)
{
	return libevdev_event_code_get_name(EV_KEY, key);
}

bool device_key_is_down(const struct input_device *device, unsigned key)
{
	return libevdev_get_event_value(device->evdev, EV_KEY, key) != 0;
}

static void device_free(struct input_device *device)
{
	sd_event_source_disable_unref(device->source);
	libevdev_free(device->evdev);
	descriptor_close(&device->fd);
	free(device);
}

static int64_t take_steps(struct input_device *device, const struct input_event *event)
{
	const int32_t from = device->position;

	if (event->type == EV_REL)
		return event->value;
	device->position = event->value;
	return gesture_steps(from, event->value,
			     libevdev_get_abs_minimum(device->evdev, event->code),
			     libevdev_get_abs_maximum(device->evdev, event->code));
}

static void take_event(struct input_device *device, const struct input_event *event)
{
	const struct devices *devices = device->all;
	const uint64_t time =
		(uint64_t)event->input_event_sec * SECOND + (uint64_t)event->input_event_usec;

	/* The value 2 is the kernel's auto-repeat. */
	if (event->type == EV_KEY && event->value != 2 && has_bit(device->keys, event->code))
		devices->on_key(devices->context, device, event->code, event->value != 0, time);
	if (event->type != EV_SYN && event->type == device->axis_type &&
	    event->code == device->axis)
		devices->on_turn(devices->context, device, take_steps(device, event));
}

static int on_events(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct input_device *device = context;
	unsigned mode = LIBEVDEV_READ_FLAG_NORMAL;
	struct input_event event;
	int result = 0;

	(void)source;
	(void)fd;
	/* After the kernel has dropped events, libevdev makes up those that lead to its state. */
	while ((result = libevdev_next_event(device->evdev, mode, &event)) >= 0 ||
	       (result == -EAGAIN && mode == LIBEVDEV_READ_FLAG_SYNC)) {
		if (result >= 0)
			take_event(device, &event);
		mode = result == LIBEVDEV_READ_STATUS_SYNC ? LIBEVDEV_READ_FLAG_SYNC
							   : LIBEVDEV_READ_FLAG_NORMAL;
	}
	if (result == -EAGAIN && !(events & EPOLLHUP))
		return 0;
	/* No path leads to it any more, so the scan closes it. */
	device->inode = 0;
	devices_scan(device->all);
	return 0;
}

static bool take_axis(struct input_device *device, unsigned type, unsigned code)
{
	if (!libevdev_has_event_code(device->evdev, type, code))
		return false;
	device->axis_type = (int)type;
	device->axis = (int)code;
	device->position = libevdev_get_event_value(device->evdev, type, code);
	return true;
}

/* A knob that poses as a mouse has the axes X and Y too. */
static void choose_axis(struct input_device *device)
{
	if (take_axis(device, EV_REL, REL_DIAL) || take_axis(device, EV_REL, REL_WHEEL))
		return;
	for (unsigned code = 0; code < REL_CNT; code++)
		if (take_axis(device, EV_REL, code))
			return;
	for (unsigned code = 0; code < ABS_CNT; code++)
		if (take_axis(device, EV_ABS, code))
			return;
}

static int attach(struct input_device *device, const char *path)
{
	device->fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
	if (device->fd < 0)
		return system_failure(errno);
	if (libevdev_new_from_fd(device->fd, &device->evdev) < 0 ||
	    libevdev_set_clock_id(device->evdev, CLOCK_MONOTONIC) < 0)
		return -ENOTTY;
	device->name = libevdev_get_name(device->evdev);
	choose_axis(device);
	return sd_event_add_io(SD_EVENT_DEFAULT, &device->source, device->fd, EPOLLIN, on_events,
			       device);
}

static int find_or_open(struct devices *devices, const char *path, ino_t inode,
			struct input_device **found)
{
	for (*found = devices->list; *found; *found = (*found)->next)
		if ((*found)->inode == inode)
			return 0;

	struct input_device *device = malloc(sizeof(*device));

	if (!device)
		return -ENOMEM;
	*device = (struct input_device){.next = devices->list, .all = devices, .inode = inode};

	const int result = attach(device, path);

	if (result < 0) {
		device_free(device);
		return result;
	}
	/* Before the timers: a key that was let go while the loop was held up is no hold. */
	sd_event_source_set_priority(device->source, SD_EVENT_PRIORITY_IMPORTANT);
	devices->list = *found = device;
	return 0;
}

/* Asks sysfs, so that a keyboard is not opened only to find that it lacks the key. */
static bool is_known_to_lack(dev_t number, unsigned key)
{
	unsigned long words[KEY_WORDS] = {0};
	/* Each word takes two hex digits a byte, and a space. */
	char text[KEY_WORDS * (2 * sizeof(long) + 1) + 1];

	if (kernel_file_read(text, sizeof(text), "/sys/dev/char/%u:%u/device/capabilities/key",
			     major(number), minor(number)) < 0)
		return false;
	/* The highest word comes first, and leading zeros are left out. */
	for (char *rest = text; rest;) {
		memmove(words + 1, words, sizeof(words) - sizeof(*words));
		words[0] = strtoul(strsep(&rest, " "), NULL, 16);
	}
	return !has_bit(words, key);
}

/* Watches the nearest folder above `path` that exists. udev sets a node's group only later. */
static void watch_for(const struct devices *devices, const char *path)
{
	char folder[PATH_MAX];

	snprintf(folder, sizeof(folder), "%s%s", devices->root, path);
	for (char *slash = NULL; (slash = strrchr(folder, '/'));) {
		*slash = '\0';
		if (inotify_add_watch(devices->watch_fd, folder,
				      IN_CREATE | IN_DELETE | IN_MOVED_TO | IN_ATTRIB) >= 0)
			return;
	}
}

static int mark_used(struct input_device *device, const char *path, unsigned key)
{
	if (key != USE_ANYTHING &&
	    (key == USE_AXIS ? !device->axis_type
			     : !libevdev_has_event_code(device->evdev, EV_KEY, key)))
		return -ENOKEY;
	if (!device->path[0])
		text_copy(device->path, sizeof(device->path), path);
	if (key == USE_ANYTHING)
		memset(device->keys, 0xff, sizeof(device->keys));
	else if (key != USE_AXIS)
		device->keys[key / KEY_WORD_BITS] |= 1UL << (key % KEY_WORD_BITS);
	return 0;
}

int devices_use(struct devices *devices, const char *path, unsigned key,
		const struct input_device **used)
{
	struct input_device *device = NULL;
	char full_path[PATH_MAX];
	struct stat status;

	watch_for(devices, path);
	/* A link may be there before its device, as one that a user has made. */
	watch_for(devices, "/dev/input/");
	snprintf(full_path, sizeof(full_path), "%s%s", devices->root, path);
	if (stat(full_path, &status) < 0)
		return system_failure(errno);
	if (key != USE_AXIS && key != USE_ANYTHING && is_known_to_lack(status.st_rdev, key))
		return -ENOKEY;

	const int result = find_or_open(devices, full_path, status.st_ino, &device);

	*used = device;
	return result < 0 ? result : mark_used(device, path, key);
}

int devices_use_all(struct devices *devices, unsigned key)
{
	/* The links come first, since their names outlast a reboot. */
	static const char *const folders[] = {"/dev/input/by-id/", "/dev/input/by-path/",
					      "/dev/input/"};
	const struct input_device *unused = NULL;
	char path[PATH_MAX];
	int best = -ENOKEY;

	for (size_t i = 0; i < ARRAY_SIZE(folders); i++) {
		watch_for(devices, folders[i]);
		snprintf(path, sizeof(path), "%s%s", devices->root, folders[i]);

		DIR *listing = opendir(path);

		if (!listing)
			continue;
		for (const struct dirent *entry = NULL; (entry = readdir(listing));) {
			if (!strstr(entry->d_name, "event"))
				continue;
			snprintf(path, sizeof(path), "%s%s", folders[i], entry->d_name);

			const int result = devices_use(devices, path, key, &unused);

			if (result == 0 || (result == -EACCES && best < 0))
				best = result;
		}
		closedir(listing);
	}
	return best;
}

/* So that what is typed on a keyboard's other keys neither reaches nor wakes this process. */
static void mask_other_keys(const struct input_device *device)
{
	const struct input_mask keys = {EV_KEY, sizeof(device->keys), (uintptr_t)device->keys};
	const struct input_mask no_scan_codes = {.type = EV_MSC};

	ioctl(device->fd, EVIOCSMASK, &keys);
	ioctl(device->fd, EVIOCSMASK, &no_scan_codes);
}

void devices_scan(struct devices *devices)
{
	for (struct input_device *device = devices->list; device; device = device->next) {
		device->path[0] = '\0';
		memset(device->keys, 0, sizeof(device->keys));
	}
	devices->on_scan(devices->context);
	for (struct input_device **link = &devices->list; *link;) {
		struct input_device *device = *link;

		if (device->path[0]) {
			mask_other_keys(device);
			link = &device->next;
			continue;
		}
		if (devices->on_close)
			devices->on_close(devices->context, device);
		*link = device->next;
		device_free(device);
	}
}

static void on_folder_change(void *context)
{
	devices_scan(context);
}

void devices_init(struct devices *devices)
{
	pump_init(&devices->rescan, on_folder_change, devices);
	devices->watch_fd = pump_listen(&devices->rescan, inotify_init1(IN_NONBLOCK | IN_CLOEXEC));
}
