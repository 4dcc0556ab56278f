/*
 * The runners of one bus, served in turn. One thread may call bus_queue_due() and
 * bus_queue_serve() while another makes all other calls; no lock is held during a transfer.
 */
#pragma once

#include "output/picture.h"

struct bus_queue;
struct slot; /* one device's place in a queue */

/* What a queue needs from the program around it. */
struct bus_host {
	uint64_t (*now)(void);
	void (*warn)(const char *text);
	/* Gives a thread its own copy of a configured handle. Both are NULL without threads. */
	struct chipctl_device *(*take)(const struct chipctl_device *configured);
	void (*release)(struct chipctl_device *taken);
};

/* Makes an empty queue for the bus of this name. NULL if memory is short. */
struct bus_queue *bus_queue_new(const struct bus_host *host, const char *bus);
/* Releases the devices that are left, with no further transfer. */
void bus_queue_free(struct bus_queue *queue);
const char *bus_queue_name(const struct bus_queue *queue);
/* Begins health checks for the devices that had none. No thread may be serving the queue. */
void bus_queue_supervise(struct bus_queue *queue, uint64_t health_interval);
/* Has every device closed in its next turn, after its last picture. */
void bus_queue_stop(struct bus_queue *queue);
bool bus_queue_has_stopped(struct bus_queue *queue);
/* Adds what the retiring devices may still be drawing. */
void bus_queue_count_retiring(struct bus_queue *queue, struct retiring_draw *draw);
/* Whether the queue has been given work since the last call. */
bool bus_queue_take_wakeup(struct bus_queue *queue);

/* Returns when the queue next needs a turn: 0 for at once, or NEVER. */
uint64_t bus_queue_due(struct bus_queue *queue);
/*
 * Gives one turn to the device that has waited longest, and to those that latch with it. Returns
 * whether there is more to report than that a picture was shown.
 */
bool bus_queue_serve(struct bus_queue *queue);

/*
 * Adds the device to the queue, or returns NULL if memory is short. `draw` is what its chip may be
 * drawing, in uA, and is raised by the draw of a retiring slot for the same place.
 */
struct slot *slot_new(struct bus_queue *queue, struct chipctl_device *device,
		      uint64_t health_interval, uint32_t *draw);
/* The chip gets the settings of `device` with its next picture, whose draw assumes them. */
void slot_reconfigure(struct slot *slot, const struct chipctl_device *device,
		      uint64_t health_interval);
/* Has the chip darkened, now or when it answers again, and then the slot freed. `draw` is in uA. */
void slot_retire(struct slot *slot, uint32_t draw);
/* Gives each slot its picture, to be latched together. */
void slots_post(struct slot *const *slots, const struct picture *const *pictures, size_t count);
/*
 * Takes the report and the time on the bus since the last call. False if there is no new report.
 * `device`, the configuration's handle, gets the remembered settings that the runner found.
 */
bool slot_collect(struct slot *slot, struct chipctl_device *device, struct report *report,
		  uint64_t *busy);
/* Saves flags that no `status` has reported with the chip's state, when that is closed. */
void slot_keep_flags(struct slot *slot, unsigned flags);
