/* The part of --help that is made from the tables of effects and of scene keys. */
#pragma once

#include "request/arguments.h"

/* Prints the keys that apply to a command, if it takes a scene's. `scene` follows it, or is NULL.
 */
void scene_help_print_keys(const char *command, const struct syntax *syntax, const char *scene);
/* Prints the whole help of an effect. */
void scene_help_print_effect(const struct effect *effect);
