/* A layer as the saved and the remembered files have it. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

/* The texts belong to the JSON, and may be empty. */
struct record {
	const char *verb;
	const char *scene;
	const char *words;
	const char *device;
	const char *sole_device; /* that has all its channels; a file may leave it out */
	const char *name;
	const char *target; /* this and the priority are what it has inherited */
	const char *with;
	int priority;
	bool unnamed;
	json_int_t serial;
	json_int_t parent;
	json_int_t start;
	json_int_t time;     /* that its effect had reached at `start`; a file may leave it out */
	json_int_t asked_at; /* a file may leave it out */
	json_int_t request;
	json_t *lost; /* the channels that it has given up; NULL in version 1 */
	/* Version 1 has those as four numbers to a pixel, which hold only for this many pixels. */
	json_t *gaps;
	json_int_t pixels;
};
