/*
 * ledctl's commands. Each finds the app connected as its row in the table of commands says, and
 * returns 0, or a negative errno with its message in the app.
 */
#pragma once

#include "cli/backend/connect.h"
#include "cli/common/print.h"

/* Runs any verb that has a summary in its table. */
int command_request(struct app *app);
int command_list(struct app *app);
int command_reload(struct app *app);
int command_status(struct app *app);
int command_stream(struct app *app);
int command_during(struct app *app);
int command_feed(struct app *app);
int command_watch(struct app *app);
int command_reg(struct app *app);
int command_diagnose(struct app *app);
int command_config(struct app *app);
int command_reset(struct app *app);
int command_sleep(struct app *app);
int command_identify(struct app *app);
int command_map(struct app *app);
int command_asp(struct app *app);
int command_sim(struct app *app);
int command_chips(struct app *app);
int command_detect(struct app *app);
int command_check(struct app *app);
int command_render(struct app *app);
int command_sacn(struct app *app);

/* For `detect`: prints a chip's [device] section, and lights that cover all its channels. */
int starter_print(struct app *app, const struct chipctl_finding *finding, const char *probed);
