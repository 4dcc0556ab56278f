#include "lib/chips/common/steps.h"

#include <assert.h>

/* Counts on past the end, so that the planner can refuse the whole rather than send a part. */
static void add(struct steps *steps, enum step_kind kind, unsigned address, unsigned value)
{
	assert(address < SHADOW_SIZE);
	if (steps->count < MAX_STEPS)
		steps->list[steps->count] =
			(struct step){(uint8_t)kind, (uint8_t)address, (uint16_t)value};
	steps->count++;
}

void steps_write(struct steps *steps, unsigned address, unsigned value)
{
	add(steps, STEP_REGISTER, address, value);
	shadow_set(&steps->cache, address, value);
}

bool steps_put_bits(struct steps *steps, unsigned address, unsigned mask, unsigned bits)
{
	const unsigned others =
		steps->cache.known[address] ? steps->cache.value[address] & ~mask : 0;

	return steps_put(steps, address, others | bits);
}

void steps_barrier(struct steps *steps)
{
	if (steps->count > 0 && steps->count <= MAX_STEPS &&
	    steps->list[steps->count - 1].kind == STEP_REGISTER)
		add(steps, STEP_BARRIER, 0, 0);
}

void steps_command(struct steps *steps, unsigned address, unsigned value)
{
	add(steps, STEP_COMMAND, address, value);
	shadow_set(&steps->cache, address, value);
}

void steps_latch(struct steps *steps, unsigned address)
{
	add(steps, STEP_LATCH, address, 0);
	shadow_set(&steps->cache, address, 0);
}

void steps_wait(struct steps *steps, uint16_t microseconds)
{
	add(steps, STEP_WAIT, 0, microseconds);
}

void steps_note(struct steps *steps, unsigned address, unsigned value)
{
	if (steps->cache.value[address] != value)
		add(steps, STEP_NOTE, address, value);
	steps->cache.value[address] = (uint16_t)value;
}
