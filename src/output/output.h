/* From the show's picture to each device's: brightness, the budget, and what has been confirmed. */
#pragma once

#include "config/config.h"
#include "layers/offload.h"
#include "output/runner.h"
#include "util/rate.h"

struct show;

/* The show's side of a device. */
struct port {
	struct picture wanted;
	uint64_t posted_revision;
	uint32_t posted_draw;
	struct report report;
	struct assignment assignment;
	bool must_post;	  /* even if the levels are the same */
	bool reads_first; /* its first picture waits for a report of the light that it has */
	unsigned unreported_flags;
	struct rate busy; /* microseconds on its bus */
	bool idle;	  /* without ledd: not this command's business, so its draw is a given */
	void *slot;	  /* the host's */
};

/* A request's claim on the chips. */
struct ticket {
	uint64_t revision;
	bool touched[MAX_DEVICES];
	bool lenient; /* a device that fails counts as done */
};

void output_init_port(struct show *show, size_t index);
void output_carry_ports(struct show *show, const struct show *old, int map[MAX_DEVICES]);
/* Those that its pictures set. */
uint64_t output_channels(const struct show *show, size_t index);
void output_update(struct show *show);
/* The picture that the host is to hand to this device's runner now, or NULL. */
const struct picture *output_release(struct show *show, size_t index);
/*
 * Likewise for the latch group that this device is the first of, once none of it has a picture
 * under way. Lists the devices whose wanted pictures are to go, and returns how many.
 */
size_t output_release_group(struct show *show, size_t first, size_t released[MAX_DEVICES]);
/* Whether a picture is waiting for a report. */
bool output_is_held_up(const struct show *show);
void output_confirm(struct show *show, size_t index, const struct report *report);

/* 1 once every device has it, 0 until then, or a failure. With `overdue`, waiting is one. */
int ticket_check(const struct show *show, const struct ticket *ticket, bool overdue,
		 struct error *error);
