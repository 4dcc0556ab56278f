/* What goes wrong with a chip, how often it has, and what the log says of it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct report;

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
/* Logs one line for each fault that has begun or ended between two reports of the device. */
void health_log(const char *name, const struct report *old, const struct report *report);
