/* What a driver hands to the planner: the changes to make, in an order that is safe. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MAX_STEPS 512
#define SHADOW_SIZE 256

/*
 * What a chip holds, as far as we know. A driver may keep what is not a register, such as
 * "the latch is up to date", at an address where the chip has nothing to read.
 */
struct shadow {
	uint16_t value[SHADOW_SIZE];
	bool known[SHADOW_SIZE];
};

/* The shadow's places for a driver's notes, which are saved, since no read can restore them. */
#define SHADOW_NOTES 0xf0
#define NOTE_COUNT 2

enum step_kind {
	STEP_REGISTER, /* neighbours of this kind may be sent in any order, and merged */
	STEP_BARRIER,  /* ends a run of STEP_REGISTER */
	STEP_COMMAND,  /* a write that acts: sent alone, and in its place */
	STEP_LATCH, /* a command that shows the data; a write that ends just below it may run on */
	STEP_WAIT,
	STEP_NOTE, /* sends nothing: a place of the shadow as it stands if a later step fails */
};

struct step {
	uint8_t kind;
	uint8_t address;
	uint16_t value; /* of STEP_WAIT: microseconds */
};

struct steps {
	struct shadow cache; /* what the chip holds after the steps so far */
	bool starts_engine;
	size_t count;
	struct step list[MAX_STEPS];
};

static inline void shadow_set(struct shadow *shadow, unsigned address, unsigned value)
{
	shadow->value[address] = (uint16_t)value;
	shadow->known[address] = true;
}

/* Returns whether a register's masked bits are known to be `bits`. */
static inline bool shadow_has(const struct shadow *shadow, unsigned address, unsigned mask,
			      unsigned bits)
{
	return shadow->known[address] && (shadow->value[address] & mask) == bits;
}

static inline bool shadow_is(const struct shadow *shadow, unsigned address, unsigned value)
{
	return shadow_has(shadow, address, 0xffff, value);
}

/* Adds a write, whatever the chip holds. */
void steps_write(struct steps *steps, unsigned address, unsigned value);

/* Adds a write, and returns true, unless the chip is known to hold the value already. */
static inline bool steps_put(struct steps *steps, unsigned address, unsigned value)
{
	if (shadow_is(&steps->cache, address, value))
		return false;
	steps_write(steps, address, value);
	return true;
}

/* Does steps_put() unless the register is known to be lower already. */
static inline bool steps_lower(struct steps *steps, unsigned address, unsigned value)
{
	if (steps->cache.known[address] && steps->cache.value[address] <= value)
		return false;
	steps_write(steps, address, value);
	return true;
}

/* Does steps_put() for the masked bits. The other bits stay, or are 0 if they are not known. */
bool steps_put_bits(struct steps *steps, unsigned address, unsigned mask, unsigned bits);

void steps_barrier(struct steps *steps);
void steps_command(struct steps *steps, unsigned address, unsigned value);
void steps_latch(struct steps *steps, unsigned address);
void steps_wait(struct steps *steps, uint16_t microseconds);
void steps_note(struct steps *steps, unsigned address, unsigned value);
