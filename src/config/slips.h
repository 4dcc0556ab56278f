/* Values that are valid, but likely not what was meant. Each function says whether it found one. */
#pragma once

#include "config/target.h"
#include "scene/params.h"

struct slip {
	struct error message;
	/* It is one only where spaces were typed for the '+' in the message's quote. */
	bool needs_space;
};

/* What a value was given for. */
struct slip_context {
	const struct config *config;
	const struct scene_params *params; /* finished */
	const struct target *target;
};

/* Looks at a percentage, or at several that '/' parts. */
bool slip_in_percent(const char *key, const char *text, struct slip *slip);
/* Looks at a squeezed value of a scene's key, and at whether the effect uses that key. */
bool slip_in_key(const struct slip_context *context, enum scene_key key, const char *text,
		 struct slip *slip);
/* Whether the slip is one, given what was typed. Its message then quotes that. */
bool slip_applies(struct slip *slip, const char *typed);
