/* AW9120 programs in files. */
#pragma once

#include "asp/asp.h"
#include "cli/common/app.h"

enum asp_use {
	ASP_TO_RUN,
	ASP_TO_ASSEMBLE,
	ASP_TO_DISASSEMBLE,
};

/* Reads the command's FILE. Its faults are printed, and leave the app's error empty. */
int asp_load(struct app *app, enum asp_use use, struct asp_program *program);
/* Prints the words in hex or as JSON, or writes them big-endian to the file after -o. */
int asp_put_words(struct app *app, const struct asp_program *program);
/* Runs `asp assemble FILE` or `asp disassemble FILE`, which need no device. */
int asp_convert(struct app *app, enum asp_use use);
