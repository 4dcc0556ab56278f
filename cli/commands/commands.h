/* Each command gives 0, or a negative errno with its message in the app. */
#pragma once

#include "cli/common/app.h"

struct command {
	const char *name;
	int (*run)(struct app *app);
	size_t min_arguments;
	size_t max_arguments;
	const char *arguments;
	const char *summary;
	const char *details;
	const char *example;
};

/* Ends with a NULL name. */
extern const struct command commands[];

void print_help(FILE *to);
void print_command_help(const struct command *command);

int command_change(struct app *app);
int command_get(struct app *app);
int command_list(struct app *app);
int command_brightness(struct app *app);
int command_reload(struct app *app);
int command_status(struct app *app);
int command_stream(struct app *app);
int command_sacn(struct app *app);
int command_watch(struct app *app);
int command_reg(struct app *app);
int command_diagnose(struct app *app);
int command_config(struct app *app);
int command_reset(struct app *app);
int command_sleep(struct app *app);
int command_wake(struct app *app);
int command_identify(struct app *app);
int command_asp(struct app *app);
int command_sim(struct app *app);
int command_chips(struct app *app);
int command_detect(struct app *app);
int command_check(struct app *app);
int command_render(struct app *app);
