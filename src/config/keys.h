/* Reads a section by a table of its keys. */
#pragma once

#include "config/sections.h"
#include "scene/params.h"

/* A row has a parser or one of the three places after it, unless its owner reads the key. */
struct section_key {
	const char *name; /* NULL ends the table */
	int (*parse)(const char *key, const char *text, void *place, struct error *error);
	void *place;
	bool *yes_no;
	uint16_t *percent;
	uint64_t *interval; /* a time of at least 10ms */
	const char *needs;  /* another key, without which this one is refused */
};

/*
 * Reads the keys in the order of the table, and then those of a scene into `params`, unless that is
 * NULL. Adds a fault for each that is bad or unknown, and returns whether there was none.
 */
bool keys_read(const struct section *section, const struct section_key *keys,
	       struct scene_params *params);
