/* ledctl's output, as text and as JSON. */
#pragma once

#include "cli/common/app.h"
#include "util/diagnostics.h"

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
/* Prints a warning of the library's on stderr, unless it is NULL. */
void print_warning(const char *text);
/* Prints the faults of a file on stderr, one a line. */
void print_diagnostics(const struct diagnostics *diagnostics);
/* Takes out an answer's warnings and prints each after `lead`; on a terminal its notes too. */
void print_advice(json_t *answer, const char *lead);
/* Returns the faults of a file as a new JSON object, for --json. */
json_t *describe_diagnostics(const struct diagnostics *diagnostics);

/* Prints `lead`, then what runs a layer or scene, and if that is the host, why. */
void print_engine(const char *lead, const json_t *layer);
/* Prints a line, ended by `end`, for each layer in a status. */
void print_layers(const json_t *status, const char *end);
/* Prints such a line for ledd's frame rate, and one for each bus's load. */
void print_load(const json_t *status, const char *end);
