/* Turns a command of Home Assistant into requests for ledd. */
#pragma once

#include "daemon/mqtt/lights.h"

#define MAX_COMMAND_BYTES 1024
#define MAX_COMMAND_REQUESTS 2
#define COMMAND_REQUEST_SIZE 256

struct command_requests {
	char lines[MAX_COMMAND_REQUESTS][COMMAND_REQUEST_SIZE];
	size_t count;
};

/*
 * Refuses a payload with any fault, and then gives no request. No text of the payload is copied
 * into a request: names are taken from `lights`, and numbers are written anew.
 */
int command_translate(const struct lights *lights, const struct bridged_light *light,
		      const char *payload, size_t length, struct command_requests *requests,
		      struct error *error);
