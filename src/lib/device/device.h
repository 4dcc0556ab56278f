/* The inside of the public handle. A failure is a negative errno, with a message in `error`. */
#pragma once

#include "lib/chips/common/hue.h"
#include "lib/device/commit_state.h"
#include "lib/io/enable.h"
#include "lib/private.h"
#include "lib/state/tiers.h"

struct chipctl_device {
	struct place place;
	struct tiers tiers;
	struct pixels pixels;
	struct light_state light; /* for the next commit */
	struct store store;
	struct connection connection;
	struct enable_line enable;
	struct commit commit;

	bool recalled; /* the saved state of the present place has been loaded */
	bool has_lent; /* so the saved settings may be newer than its own */
	unsigned lock_wait_ms;
	char holder[BUS_HOLDER_SIZE];
	struct chipctl_identity identity;
	struct error error;
	struct error warning;
	bool has_warning;
	uint64_t warned_rext;				     /* the last that was found too low */
	void (*on_warning)(void *context, const char *text); /* or NULL */
	void *warning_context;
};

/* Returns `result`. If that is a failure, puts the device's label before the message. */
int device_label_error(struct chipctl_device *device, int result);
/* Passes a warning, after the label, to the handler, or keeps it for chipctl_take_warning(). */
void device_warn(struct chipctl_device *device, const char *format, ...) PRINTF_LIKE(2);
/* Works out the settings in force anew, after any of their sources has changed. */
void device_merge_settings(struct chipctl_device *device);
int device_require_open(struct chipctl_device *device);
/* Fails unless the device is open, and is one chip rather than the broadcast address. */
int device_require_chip(struct chipctl_device *device);
/* Fails as device_require_chip() does, and unless `channels` is one or more of the chip's. */
int device_require_channels(struct chipctl_device *device, uint64_t channels);
/* Raises the enable line and checks the ID, unless that is done and nothing has failed since. */
int device_identify(struct chipctl_device *device);
/* Identifies the chip and fills the cache, unless that is done and nothing has failed since. */
int device_read_back(struct chipctl_device *device);
/* Empties `steps` for a driver, and starts them from what the chip holds, read back if need be. */
int device_begin_steps(struct chipctl_device *device, struct steps *steps);
int device_run_steps(struct chipctl_device *device, const struct steps *steps);
/* Writes the open device's state file. */
int device_save(struct chipctl_device *device, struct error *error);
/* Ends the opening of a device whose bus is open and locked: loads its state, checks its ID. */
int device_finish_open(struct chipctl_device *device);
/* Lets go of the bus, the lock, the enable line and the files, and saves nothing. */
void device_disconnect(struct chipctl_device *device);
