/* Reads a command of Home Assistant. */
#pragma once

#include "daemon/mqtt/entities.h"

#define MAX_COMMAND_BYTES 1024
#define NOT_GIVEN (-1)

enum power {
	POWER_STAYS,
	POWER_ON,
	POWER_OFF,
	POWER_TOGGLE,
};

/* What a light is to show. The texts are as ledd reads them, and empty if they are not given. */
struct look {
	double brightness; /* in percent, or NOT_GIVEN */
	char color[16];
	char scene[NAME_SIZE];
};

#define NO_LOOK ((struct look){.brightness = NOT_GIVEN})

/* A notice has only `power`, and the master level only a brightness. */
struct command {
	enum power power;
	struct look look;
	long fade_ms;  /* or NOT_GIVEN */
	long flash_ms; /* NOT_GIVEN leaves a flash alone, and 0 ends it */
	struct look flash;
};

/*
 * Refuses a payload with any fault. No text of the payload is copied into the command: names are
 * taken from `entities`, and numbers are written anew.
 */
int command_read(const struct entities *entities, const struct entity *entity, const char *payload,
		 size_t length, struct command *command, struct error *error);
