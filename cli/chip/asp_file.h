/* AW9120 programs in files. */
#pragma once

#include "asp/asp.h"
#include "cli/common/app.h"

/*
 * Reads a file, or "-", of hex words, big-endian words or, if that is accepted, source. Faults
 * that have a line are printed, and leave the app's error empty.
 */
int asp_load(struct app *app, const char *path, bool accept_source, uint16_t words[ASP_MAX_WORDS],
	     size_t *count);

/* Prints the words in hex or as JSON, or writes them big-endian to the file after -o. */
int asp_put_words(struct app *app, const uint16_t *words, size_t count);

/* Runs `asp assemble FILE` or `asp disassemble FILE`, which need no device. */
int asp_convert(struct app *app, bool assembles);
