/* AW9120 programs in files. */
#pragma once

#include "asp/asp.h"
#include "cli/common/app.h"

/* The verbs of `asp` are those of enum chipctl_program_control, and these. */
enum asp_verb {
	ASP_STATE = CHIPCTL_PROGRAM_CLEAR + 1,
	ASP_READ,
	ASP_RUN,
	ASP_ASSEMBLE,
	ASP_DISASSEMBLE,
};

/* Reads the command's FILE. Its faults are printed, and leave the app's error empty. */
int asp_load(struct app *app, enum asp_verb verb, struct asp_program *program);
/* Prints the words, or for ASP_DISASSEMBLE their source, or writes that to the file after -o. */
int asp_save(struct app *app, enum asp_verb verb, const struct asp_program *program);
/* Runs `asp assemble FILE` or `asp disassemble FILE`, which need no device. */
int asp_convert(struct app *app, enum asp_verb verb);
