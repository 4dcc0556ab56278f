/* Which layers the chips run by themselves, and when. The host, ledd or ledctl, draws the rest. */
#pragma once

#include "layers/stack.h"
#include "output/output.h"

#define HOST_REMEDY "; engine=host runs it from here"

/* How a program uses the chips' engines. */
enum offload_policy {
	OFFLOAD_NEVER,
	OFFLOAD_FAITHFUL, /* ledd: a chip gets only what it runs as ledd would draw it */
	OFFLOAD_NEAREST,  /* ledctl, which wants to exit, and so cannot take a layer back */
};

struct offload {
	enum offload_policy policy;
	struct assignment *assignments; /* one for each device; NULL until a layer is on offer */
	bool has_runs;			/* some chip runs a layer */
};

/* Makes the assignments, which the caller frees. Fails only for want of memory. */
int offload_prepare(struct offload *offload, size_t device_count);
/* Takes over what the chips are running. `map` gives each old device's new index, or NO_DEVICE. */
void offload_carry(struct offload *offload, const struct offload *old, const int *map,
		   size_t old_count);

/* Notes which layers begin a cycle in this picture. Returns whether that calls for a review. */
bool offload_note_cycles(const struct stack *stack, uint64_t now);
/* Decides anew which layers each chip runs, at this dimming. Call outputs_ask() first. */
void offload_review(struct offload *offload, const struct stack *stack,
		    const struct outputs *outputs, struct chipctl_dimming dimming, uint64_t now);
/* Adds the device's engines to its picture. Returns a count that rises when they are to restart. */
uint64_t offload_compose(const struct offload *offload, size_t device,
			 struct chipctl_picture *picture);
/* Refuses a layer that the chips would not run even if it were the only one. */
int offload_judge(const struct config *config, const struct layer *layer, struct error *why);
/* Returns how the device's chip runs the layer, or NULL if it does not. */
const struct chipctl_grant *offload_grant(const struct offload *offload, size_t device,
					  const struct layer *layer);
