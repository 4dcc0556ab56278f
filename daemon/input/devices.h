/* The input devices that are open, and a watch for those that come later. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <sys/types.h>

#include "daemon/common/loop.h"

#define KEY_WORD_BITS (CHAR_BIT * sizeof(long))
/* The kernel has 768 keys. Its header stays out of this one, since its KEY_ names are many. */
#define KEY_WORDS (768 / KEY_WORD_BITS)

/* An open device. Only devices.c writes its members. */
struct input_device {
	struct input_device *next;
	struct devices *all;
	struct libevdev *evdev;
	const char *name;
	int fd;
	sd_event_source *source;
	ino_t inode;
	char path[PATH_MAX]; /* by which the scan first found it, without the root; else empty */
	unsigned long keys[KEY_WORDS]; /* a bit for each key that it is used for */
	int axis_type;		       /* EV_REL or EV_ABS, or 0 if it has no axis */
	int axis;
	int32_t position; /* of an absolute axis */
};

/* It must not move. The owner fills in the members up to the callbacks. */
struct devices {
	const char *root;
	void *context;
	/* Calls devices_use() and devices_use_all() for all that is wanted. */
	void (*on_scan)(void *context);
	/* For the keys that it is used for. `time` is the event's own. */
	void (*on_key)(void *context, const struct input_device *device, unsigned key, bool is_down,
		       uint64_t time);
	void (*on_turn)(void *context, const struct input_device *device, int64_t steps);
	/* It has been unplugged, or is of no more use. May be NULL. */
	void (*on_close)(void *context, const struct input_device *device);

	struct input_device *list;
	struct pump rescan;
	int watch_fd;
};

/* In the place of a key. */
#define USE_AXIS 0U
#define USE_ANYTHING UINT16_MAX

void devices_init(struct devices *devices);
/* Runs on_scan(), and closes what that has not used. It also runs when a device comes or goes. */
void devices_scan(struct devices *devices);
/*
 * For on_scan(): opens the device at `path`, unless it is open. Returns 0, -ENOKEY if the device
 * lacks the key or axis, -ENOTTY if it is no input device, or another negative errno.
 */
int devices_use(struct devices *devices, const char *path, unsigned key,
		const struct input_device **used);
/* Does the same with every device. Returns 0 if any was used, else -EACCES or -ENOKEY. */
int devices_use_all(struct devices *devices, unsigned key);

/* Returns NULL if the key has no name. */
const char *device_key_name(unsigned key);
bool device_key_is_down(const struct input_device *device, unsigned key);
