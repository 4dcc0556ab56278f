/* What `remember` must bring back: a state that ledd had in the 5 s before the power went. */
#pragma once

#include "rig/world.h"

/* ledd starts or reloads. States from before stand for other files, so they prove nothing. */
void memory_begin(void);
/* Notes the state of the ledd that runs. */
void memory_follow(void);
/* ledd is about to lose its power, or with `is_orderly` to be stopped first. */
void memory_power_goes(bool is_orderly);
/* Whether the ledd that has just started has one of the states that it may have. */
bool memory_is_back(void);
