/* A thread for each bus. A transfer can block for a second, so only that thread makes any. */
#pragma once

#include "output/runner.h"

struct workers;
struct slot; /* one device's place with its worker */

struct workers *workers_new(void);
/* Becomes readable when there is news to collect that should not wait for the next tick. */
int workers_fd(const struct workers *workers);
/* While somebody waits, every report is such news. */
void workers_expect(struct workers *workers, bool somebody_waits);
/* Sets going those that were given pictures. */
void workers_wake(struct workers *workers);
void workers_acknowledge(const struct workers *workers);
/* Whether a device given to slot_retire() may still be lit. */
bool workers_are_retiring(const struct workers *workers);
/* Closes all devices. Gives up on a stuck bus after a while, and then returns false. */
bool workers_stop(struct workers *workers);

/* The worker gets its own copy of the device. NULL if memory or threads are short. */
struct slot *slot_new(struct workers *workers, const struct chipctl_device *device,
		      uint64_t health_interval);
void slot_reconfigure(struct slot *slot, const struct chipctl_device *device,
		      uint64_t health_interval);
/* Darkens the device, closes it and frees the slot, all in the worker's own time. */
void slot_retire(struct slot *slot);

/* Pictures for slots on one bus, to be shown together. */
void slots_post(struct slot *const *slots, const struct picture *const *pictures, size_t count);
/* False if nothing has happened since the last time. `busy` is its time on the bus since then. */
bool slot_collect(struct slot *slot, struct report *report, uint64_t *busy);
/* Flags that no `status` has reported, to be saved with the chip's state when it is let go. */
void slot_keep_flags(struct slot *slot, unsigned flags);
