/* The table of verbs, which the handlers, ledctl's help and its completion share. */
#pragma once

#include "protocol/request.h"

enum verb_trait {
	VERB_LIGHTS = 1,       /* it shows something, so `check` can say what would hide that */
	VERB_SWITCHES_ON = 2,  /* it goes by what the chips show, and wakes one that sleeps */
	VERB_READS_TARGET = 4, /* its answer is what its target shows */
};

struct help {
	const char *usage;   /* the words after the verb */
	const char *summary; /* NULL if ledctl has no such command, or one of its own */
	const char *details;
	const char *example;
};

struct verb {
	const char *name;
	struct syntax syntax;
	/* Checks and builds what needs only the configuration. It changes nothing. May be NULL. */
	int (*prepare)(struct request *request, const struct config *config);
	int (*run)(struct request *request); /* NULL if the follow-up is all */
	enum followup followup;
	unsigned traits;
	struct help help;
};

/* In the order of ledctl's help. The last row has a NULL name. */
extern const struct verb verbs[];
