/* Where the configuration is: a main file, and the folder scenes.d beside it. */
#pragma once

#include "config/sections.h"

#define DEFAULT_CONFIG "/etc/ledd/ledd.ini"

/* Adds the sections of all the files. A `path` of NULL is DEFAULT_CONFIG, which need not exist. */
void config_read_files(struct sections *sections, const char *path);
/* Returns a path as `struct config` holds it, for the caller to free; NULL if memory is short. */
char *config_full_path(const char *path);
