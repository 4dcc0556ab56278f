/* The source `clock`: a span of local time, on some days of the week. */
#pragma once

#include <stdint.h>

#include "util/error.h"

struct schedule {
	uint32_t start;	 /* in seconds after midnight */
	uint32_t length; /* in seconds on the clock's face, at most a day */
	unsigned days;	 /* on which it starts: a bit for each, from Sunday */
};

struct reading;

/* Reads a text such as "22:00-07:00 mon-fri". */
int schedule_parse(const char *text, struct schedule *schedule, struct error *error);
/*
 * Gives `yes`, its `age`, and the `interval` to the next edge, as of `wall` microseconds after the
 * epoch. An edge is when the local clock first reaches its time, so a change of daylight saving
 * neither skips one nor repeats it.
 */
void schedule_read(const struct schedule *schedule, uint64_t wall, struct reading *reading);
