/* The words of `ledctl sacn`. */
#pragma once

#include <netinet/in.h>

#include "cli/sacn/feed.h"

/*
 * Reads --listen, and the app's words into a feed and its receiver, which has room for
 * SACN_MAX_ROUTES universes. Cuts the words up, and the routes point into them. Fails with -EINVAL.
 */
int sacn_arguments_read(struct app *app, struct sockaddr_in *address, struct sacn_feed *feed);
