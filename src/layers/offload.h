/* Which layers the chips run by themselves, and when they are handed over and taken back. */
#pragma once

#include "layers/layer.h"

/* On one chip. */
#define MAX_RUNS 12

struct show;

/* A layer that a chip is running. */
struct engine_run {
	uint64_t serial; /* these two tell the layer, also after a reload */
	uint64_t start;
	struct chipctl_grant grant;
	bool from_dark;
};

/* What one device's engines have been given. */
struct assignment {
	struct chipctl_engines engines;
	uint64_t channels; /* that need no frames */
	uint16_t peak[CHIPCTL_MAX_CHANNELS];
	uint64_t starts; /* how often they were to begin anew */
	size_t run_count;
	struct engine_run runs[MAX_RUNS];
};

/* Notes which layers begin a cycle in this picture. Returns whether that calls for a review. */
bool offload_note_cycles(struct show *show);
/* Decides anew for every layer, with the light dimmed like this. */
void offload_review(struct show *show, struct chipctl_dimming dimming);

/* Refuses a layer that the chips would not run even if it were the only one. */
int offload_judge(const struct config *config, const struct layer *layer, struct error *why);
