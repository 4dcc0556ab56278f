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
#include <unistd.h>

#include "daemon/input/gesture.h"

static_assert(KEY_CNT <= KEY_WORDS * KEY_WORD_BITS, "there is a bit for each key");

static bool has_bit(const unsigned long *words, unsigned bit)
{
	return words[bit / KEY_WORD_BITS] >> (bit % KEY_WORD_BITS) & 1;
}

const char *device_name(const struct input_device *device)
{
	return libevdev_get_name(device->evdev);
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
	free(device->path);
	free(device);
}

static void close_device(struct input_device *device)
{
	struct devices *devices = device->all;
	struct input_device **link = &devices->list;

	if (devices->setup.on_close)
		devices->setup.on_close(devices->setup.context, device);
	while (*link != device)
		link = &(*link)->next;
	*link = device->next;
	device_free(device);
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
	const struct devices_setup *setup = &device->all->setup;
	const uint64_t time =
		(uint64_t)event->input_event_sec * SECOND + (uint64_t)event->input_event_usec;

	/* The value 2 is the kernel's auto-repeat. */
	if (event->type == EV_KEY && event->value != 2 && has_bit(device->keys, event->code))
		setup->on_key(setup->context, device, event->code, event->value != 0, time);
	if (event->type != EV_SYN && event->type == device->axis_type &&
	    event->code == device->axis)
		setup->on_turn(setup->context, device, take_steps(device, event));
}

static int on_events(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct input_device *device = context;
	struct devices *devices = device->all;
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
	close_device(device);
	devices_scan(devices);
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

/* On success the device owns `fd`. */
static int attach(struct input_device *device, int fd)
{
	if (libevdev_new_from_fd(fd, &device->evdev) < 0 ||
	    libevdev_set_clock_id(device->evdev, CLOCK_MONOTONIC) < 0)
		return -ENOTTY;

	const int result = sd_event_add_io(device->all->setup.loop, &device->source, fd, EPOLLIN,
					   on_events, device);

	if (result < 0)
		return result;
	sd_event_source_set_io_fd_own(device->source, true);
	/* Before the timers: a key that was let go while the loop was held up is no hold. */
	sd_event_source_set_priority(device->source, SD_EVENT_PRIORITY_IMPORTANT);
	choose_axis(device);
	return 0;
}

static int open_device(struct devices *devices, const char *path, ino_t inode)
{
	const int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		return system_failure(errno);

	struct input_device *device = malloc(sizeof(*device));

	if (!device) {
		close(fd);
		return -ENOMEM;
	}
	*device = (struct input_device){.next = devices->list, .all = devices, .inode = inode};

	const int result = attach(device, fd);

	if (result < 0) {
		close(fd);
		device_free(device);
		return result;
	}
	devices->list = device;
	return 0;
}

/* Asks sysfs, so that a keyboard is not opened only to find that it lacks the key. */
static bool is_known_to_lack(dev_t number, unsigned key)
{
	unsigned long words[KEY_WORDS] = {0};
	char text[512];

	snprintf(text, sizeof(text), "/sys/dev/char/%u:%u/device/capabilities/key", major(number),
		 minor(number));

	FILE *file = fopen(text, "re");

	if (!file)
		return false;

	char *rest = fgets(text, sizeof(text), file);

	fclose(file);
	if (!rest)
		return false;
	/* The highest word comes first, and leading zeros are left out. */
	for (char *word = NULL; (word = strsep(&rest, " "));) {
		memmove(words + 1, words, sizeof(words) - sizeof(*words));
		words[0] = strtoul(word, NULL, 16);
	}
	return !has_bit(words, key);
}

/* Watches the nearest folder above `path` that exists. udev sets a node's group only later. */
static void watch_for(const struct devices *devices, const char *path)
{
	const int fd = sd_event_source_get_io_fd(devices->watch);
	char folder[PATH_MAX];

	snprintf(folder, sizeof(folder), "%s%s", devices->setup.root, path);
	for (char *slash = NULL; (slash = strrchr(folder, '/'));) {
		*slash = '\0';
		if (inotify_add_watch(fd, folder,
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
	if (!device->is_used) {
		free(device->path);
		device->path = strdup(path);
		if (!device->path)
			return -ENOMEM;
	}
	device->is_used = true;
	if (key == USE_ANYTHING)
		memset(device->keys, 0xff, sizeof(device->keys));
	else if (key != USE_AXIS)
		device->keys[key / KEY_WORD_BITS] |= 1UL << (key % KEY_WORD_BITS);
	return 0;
}

static struct input_device *find_open(const struct devices *devices, ino_t inode)
{
	struct input_device *device = devices->list;

	while (device && device->inode != inode)
		device = device->next;
	return device;
}

int devices_use(struct devices *devices, const char *path, unsigned key,
		const struct input_device **used)
{
	char full_path[PATH_MAX];
	struct stat status;

	watch_for(devices, path);
	/* A link may be there before its device, as one that a user has made. */
	watch_for(devices, "/dev/input/");
	snprintf(full_path, sizeof(full_path), "%s%s", devices->setup.root, path);
	if (stat(full_path, &status) < 0)
		return system_failure(errno);
	if (key != USE_AXIS && key != USE_ANYTHING && is_known_to_lack(status.st_rdev, key))
		return -ENOKEY;

	const int result = find_open(devices, status.st_ino)
				   ? 0
				   : open_device(devices, full_path, status.st_ino);
	struct input_device *device = find_open(devices, status.st_ino);

	*used = device;
	return device ? mark_used(device, path, key) : result;
}

/* Moves `best` on to -EACCES or 0, if a device gives that. */
static void use_folder(struct devices *devices, const char *folder, unsigned key, int *best)
{
	const struct input_device *unused = NULL;
	char path[PATH_MAX];

	watch_for(devices, folder);
	snprintf(path, sizeof(path), "%s%s", devices->setup.root, folder);

	DIR *listing = opendir(path);

	if (!listing)
		return;
	for (const struct dirent *entry = NULL; (entry = readdir(listing));) {
		if (!strstr(entry->d_name, "event"))
			continue;
		snprintf(path, sizeof(path), "%s%s", folder, entry->d_name);

		const int result = devices_use(devices, path, key, &unused);

		if (result == 0 || (result == -EACCES && *best < 0))
			*best = result;
	}
	closedir(listing);
}

int devices_use_all(struct devices *devices, unsigned key)
{
	int result = -ENOKEY;

	/* The links come first, since their names outlast a reboot. */
	use_folder(devices, "/dev/input/by-id/", key, &result);
	use_folder(devices, "/dev/input/by-path/", key, &result);
	use_folder(devices, "/dev/input/", key, &result);
	return result;
}

/* So that what is typed on a keyboard's other keys neither reaches nor wakes this process. */
static void mask_other_keys(const struct input_device *device)
{
	const struct input_mask keys = {EV_KEY, sizeof(device->keys), (uintptr_t)device->keys};
	const struct input_mask no_scan_codes = {.type = EV_MSC};

	ioctl(libevdev_get_fd(device->evdev), EVIOCSMASK, &keys);
	ioctl(libevdev_get_fd(device->evdev), EVIOCSMASK, &no_scan_codes);
}

void devices_scan(struct devices *devices)
{
	for (struct input_device *device = devices->list; device; device = device->next) {
		device->is_used = false;
		memset(device->keys, 0, sizeof(device->keys));
	}
	devices->setup.on_scan(devices->setup.context);
	for (struct input_device *device = devices->list, *next = NULL; device; device = next) {
		next = device->next;
		if (device->is_used)
			mask_other_keys(device);
		else
			close_device(device);
	}
}

static int on_folder_change(sd_event_source *source, int fd, uint32_t events, void *context)
{
	char changes[4096];

	(void)source;
	(void)events;
	while (read(fd, changes, sizeof(changes)) > 0)
		continue;
	devices_scan(context);
	return 0;
}

int devices_init(struct devices *devices, const struct devices_setup *setup)
{
	*devices = (struct devices){.setup = *setup};

	const int fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);

	if (fd < 0)
		return system_failure(errno);

	const int result = sd_event_add_io(setup->loop, &devices->watch, fd, EPOLLIN,
					   on_folder_change, devices);

	if (result < 0) {
		close(fd);
		return result;
	}
	return sd_event_source_set_io_fd_own(devices->watch, true);
}

void devices_free(struct devices *devices)
{
	for (struct input_device *device = NULL; (device = devices->list);) {
		devices->list = device->next;
		device_free(device);
	}
	devices->watch = sd_event_source_disable_unref(devices->watch);
}
