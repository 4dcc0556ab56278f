/* Output, and reading the JSON that it is made from. */
#pragma once

#include <jansson.h>

#include "show/faults.h"

/* On one line. Takes the value over. */
void print_json(json_t *value);
void print_faults_as_json(const struct faults *faults);

/* "" unless it is a string. */
const char *text_at(const json_t *object, const char *key);
double number_at(const json_t *object, const char *key);

/* The lines on ledd's layers, and on its pace. `end` ends each; returns how many. */
unsigned print_layers(const json_t *status, const char *end);
unsigned print_pace(const json_t *status, const char *end);
