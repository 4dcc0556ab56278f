/* Which layers the chips run by themselves, and when they are handed over and taken back. "The
 * host" is our own program, which draws all the others. */
#pragma once

#include "layers/stack.h"
#include "output/output.h"

#define HOST_REMEDY "; engine=host runs it from here"

/* How a program uses the chips' engines. */
enum offload_policy {
	OFFLOAD_NEVER,
	/* ledd: a chip gets only what it runs as ledd would draw it, and ledd can take it back.
	 */
	OFFLOAD_FAITHFUL,
	/* ledctl wants to exit, so a lone pattern takes the chip's nearest times, count or fade.
	 */
	OFFLOAD_NEAREST,
};

struct assignment;

struct offload {
	enum offload_policy policy;
	struct assignment *assignments; /* one for each device */
	struct layer **owners;		/* the topmost layer of each channel */
	bool is_leaving;		/* see offload_leave() */
	uint32_t fade_ms;		/* that the chips make by themselves, then */
	bool has_runs;			/* some chip runs a layer */
};

/* Fails only for want of memory. The offload has to be freed even then. */
int offload_init(struct offload *offload, enum offload_policy policy, size_t device_count);
void offload_free(struct offload *offload);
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

/* For OFFLOAD_NEAREST: refuses an engine=chip that would need the host to stay. Uses no bus. */
int offload_check_unattended(const struct layer *layer, struct error *error);
/*
 * For OFFLOAD_NEAREST: the host will leave once the chips show the stack. So they get its one
 * pattern or fade at their nearest, if that was asked for. Returns such a pattern's layer, or NULL.
 */
const struct layer *offload_leave(struct offload *offload, struct stack *stack);
/* Takes that back, and offload_resume_program() too. */
void offload_stay(struct offload *offload, size_t device_count);
/* After a review: refuses that layer if a chip has not taken it, and notes far-off times. */
int offload_confirm(const struct offload *offload, const struct config *config,
		    const struct layer *layer, char *notes, size_t size, struct error *error);
/* Has these channels go back to the program that the device's chip last ran on them. */
void offload_resume_program(struct offload *offload, size_t device, uint64_t channels);
