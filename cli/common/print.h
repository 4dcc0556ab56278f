/* Output, and reading the JSON that it is made from. */
#pragma once

#include <jansson.h>

#include "config/diagnostics.h"

/* On one line. Takes the value over. */
void print_json(json_t *value);
json_t *describe_diagnostics(const struct diagnostics *diagnostics);

/* "" unless it is a string. */
const char *text_at(const json_t *object, const char *key);
double number_at(const json_t *object, const char *key);

/* What runs a layer or scene, and why not the chip. */
void print_engine(const char *lead, const json_t *layer);
/* The lines on ledd's layers, and on its pace. `end` ends each; returns how many. */
unsigned print_layers(const json_t *status, const char *end);
unsigned print_pace(const json_t *status, const char *end);
