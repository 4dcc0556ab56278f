/* `watch` without ledd, which polls what the chips' saved states and the simulator hold. */
#pragma once

#include "cli/common/backend.h"

int standalone_watch(struct app *app, uint64_t until, draw_function *draw, void *screen);
