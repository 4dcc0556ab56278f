/* A frame as people and their tools write it. */
#pragma once

#include "util/error.h"

/*
 * Leaves only the digits, in place. Spaces and commas may part them into groups, and a group may
 * start with # or 0x. Refuses a list of decimal numbers, where it can be told from hex.
 */
int frame_text_tidy(char *text, struct error *error);
