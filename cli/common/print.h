/* Output, and reading the JSON that it is made from. */
#pragma once

#include "cli/common/app.h"
#include "config/diagnostics.h"

/*
 * Runs a statement for each element of the list that is an object's member, and counts them in
 * ELEMENT_index. A `break` does not end it.
 */
#define for_each_at(element, object, key)                                                          \
	for (size_t element##_index = 0; element##_index < count_at(object, key);                  \
	     element##_index++)                                                                    \
		for (json_t * (element) =                                                          \
			     json_array_get(json_object_get(object, key), element##_index);        \
		     (element); (element) = NULL)

/* Prints a value on one line of stdout, and releases it. NULL makes the command fail at its end. */
void print_json(json_t *value);
/* Prints a value as JSON if the app has --json, and else by `print_text`. */
void print_answer(const struct app *app, json_t *value, void (*print_text)(const json_t *value));
/* Returns the file after -o, or stdout for "-" or none. NULL leaves a refusal in the app. */
FILE *output_open(struct app *app);
/* Closes that file, and fails if any write has. */
int output_close(struct app *app, FILE *file);
/* Fails if any write to stdout has, and with -EPIPE if its reader has gone. */
int output_flush(struct app *app);
/* Prints the faults of a file on stderr, one a line. */
void print_diagnostics(const struct diagnostics *diagnostics);
/* Takes out an answer's warnings and prints each after `lead`; on a terminal its notes too. */
void print_advice(json_t *answer, const char *lead);
/* Returns the faults of a file as a new JSON object, for --json. */
json_t *describe_diagnostics(const struct diagnostics *diagnostics);

/* Returns an object's member, or "" if that is missing or no string. */
const char *text_at(const json_t *object, const char *key);
/* Returns an object's member, or 0 if that is missing or no number. */
double number_at(const json_t *object, const char *key);
/* Returns the length of the list that is an object's member, or 0. */
#define count_at(object, key) json_array_size(json_object_get(object, key))
#define is_true_at(object, key) json_is_true(json_object_get(object, key))

/* Prints `lead`, then what runs a layer or scene, and if that is the host, why. */
void print_engine(const char *lead, const json_t *layer);
/* Prints a line, ended by `end`, for each layer in a status. */
void print_layers(const json_t *status, const char *end);
/* Prints such a line for ledd's frame rate, and one for each bus's load. */
void print_load(const json_t *status, const char *end);
