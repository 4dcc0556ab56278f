/*
 * A held scene may last for hours, so it lends its chips to any command that waits for one, and
 * returns over whatever that has left. Each function returns 0, or a negative errno.
 */
#pragma once

#include "cli/standalone/standalone.h"

/* Keeps the scene showing, or lent, while it waits as standalone_wait() does. */
int lending_keep_holding(struct standalone *self, uint64_t until, int fd, bool *is_readable);
/* Brings back the remembered light, also on chips that are lent. */
int lending_end_hold(struct standalone *self);
