/* The picture that each device is to show, within the budget, and what its chip has confirmed. */
#pragma once

#include "config/config.h"
#include "output/bus_queue.h"
#include "util/rate.h"

/* One device's output. */
struct output {
	struct slot *slot;	      /* NULL unless the dispatcher has attached the device */
	struct chipctl_picture asked; /* before the budget */
	uint64_t engine_starts;
	struct picture wanted;
	uint64_t posted_revision; /* of the last picture that was handed to the runner */
	uint32_t posted_draw;
	uint32_t full_draw; /* uA, with every pin at `current` */
	struct report report;
	bool must_post;	  /* the next picture goes out even if the levels are the same */
	bool reads_first; /* the first picture waits for a report of what the chip is showing */
	bool idle;	  /* the chip is left alone, so the budget cannot lower its draw */
	unsigned unreported_flags;
	struct rate busy; /* microseconds on its bus */
};

/* The outputs of all devices, by the devices' indexes in the configuration. */
struct outputs {
	const struct config *config;
	struct output *list;
	uint64_t revision; /* counts the calls of outputs_update() */
	struct retiring_draw retiring;
	uint64_t dropped_frames;
};

/* Which devices a request has changed, and from which revision on their pictures show that. */
struct ticket {
	uint64_t revision;
	bool touched[MAX_DEVICES];
	bool lenient; /* a device that fails or is late counts as done */
};

/*
 * Sets zeroed outputs up, or carries them over to a new configuration and retires the devices that
 * are gone. `map` is set to each old device's new index, or NO_DEVICE. Fails only for want of
 * memory, and then changes nothing.
 */
int outputs_configure(struct outputs *outputs, const struct config *config, int map[MAX_DEVICES]);
void outputs_free(struct outputs *outputs);
struct output *outputs_at(const struct outputs *outputs, size_t device);
/* Returns what all configured devices may be drawing, in uA. */
uint64_t outputs_possible_draw(const struct outputs *outputs);
/* Returns what the devices but this one may be drawing, in uA, and cannot be made to give up. */
uint64_t outputs_stuck_draw(const struct outputs *outputs, size_t device);

/* A new picture takes three calls: each device's light, the scale that fits, and the update. */
void outputs_ask(struct outputs *outputs, size_t device, const struct chipctl_picture *light,
		 uint64_t engine_starts);
/* Returns the share of the asked light, up to FULL_LEVEL, that keeps to the budget. */
uint16_t outputs_fit_budget(struct outputs *outputs);
void outputs_update(struct outputs *outputs, uint16_t budget_scale, uint64_t layer_changes);

/* Leaves a detached device idle, as if it had never had a picture. */
void outputs_forget(struct outputs *outputs, size_t device);
/* The job, which gets the next serial, goes with the device's next picture. */
void outputs_set_job(struct outputs *outputs, size_t device, const struct job *job);

/* Returns the picture for the device's runner, or NULL if there is none or it must wait. */
const struct picture *outputs_release(struct outputs *outputs, size_t device);
/* Whether any picture is waiting for a report before it can be released. */
bool outputs_are_held_up(const struct outputs *outputs);
/* Whether every device has shown its present picture, or failed to. */
bool outputs_are_confirmed(const struct outputs *outputs);
/* Takes a runner's report. Returns whether the budget has to be shared out anew. */
bool outputs_confirm(struct outputs *outputs, size_t device, const struct report *report);
/* Returns the flags that the chip has raised since the last call. */
unsigned outputs_take_flags(struct outputs *outputs, size_t device);
/* Returns 1 once the ticket's devices show the change, 0 until then, or a chip's failure. */
int outputs_check_ticket(const struct outputs *outputs, const struct ticket *ticket, bool overdue,
			 struct error *error);
