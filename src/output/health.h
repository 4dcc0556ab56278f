/* What goes wrong with a chip, how often it has, and when to try it again. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Why a chip is not showing its picture. */
enum trouble {
	TROUBLE_NO_ANSWER,
	TROUBLE_STUCK_BUS,
	TROUBLE_UNAVAILABLE, /* its bus is missing or forbidden, or somebody else has it */
	TROUBLE_HEAT,
};

#define FAULT_FLAG_COUNT 5
#define FIRST_FAULT_FLAG ((unsigned)CHIPCTL_FLAG_UNDER_VOLTAGE)

/* How often each kind of fault has begun. */
struct fault_counts {
	uint32_t troubles[TROUBLE_HEAT]; /* heat counts under its flag */
	uint32_t flags[FAULT_FLAG_COUNT];
	uint32_t resets;  /* losses of state that no flag explains */
	uint32_t retries; /* failed transfers that were made up for at once */
};

/* Returns the kind of trouble that a negative errno of the library stands for. */
enum trouble trouble_of(int result);
const char *trouble_name(enum trouble trouble);
uint32_t fault_counts_troubles(const struct fault_counts *counts);

/* The wait of a chip that has switched itself off. */
struct cooling {
	bool waiting;
	uint64_t wait;
	uint64_t until; /* the end of this wait, or of the last */
};

/* Begins a wait, which is twice the last if that was not long enough. */
void cooling_wait(struct cooling *cooling, uint64_t health_interval, uint64_t now);
