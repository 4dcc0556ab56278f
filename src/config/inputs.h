/* The [button] and [knob] sections: which key or axis to follow. */
#pragma once

#include "config/sections.h"

struct config;

struct input {
	const struct section *section; /* has its name, and the requests */
	const char *path;	       /* NULL for every device that has the key */
	uint16_t key;		       /* 0 for a knob */
	uint64_t hold_time;	       /* NEVER if it has no `hold` */
	uint64_t hold_repeat;	       /* or NEVER */
	bool has_double;
};

/* Adds the sections' buttons and knobs to `config`, and checks all but their requests. */
void inputs_load(struct config *config);
