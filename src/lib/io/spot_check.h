/*
 * A commit without reading the whole chip. It is planned from the cache that the last program
 * left, and goes ahead only if it changes nothing but the named channels, and if the registers
 * that those depend on still hold what that cache says. Otherwise connection_read_back() follows.
 */
#pragma once

#include "lib/io/connection.h"

/*
 * Returns whether a commit of these channels may be planned from the cache, which is loaded if need
 * be. `signature` stands for all else that the registers depend on. Makes no transfer.
 */
bool spot_check_begin(struct connection *connection, uint64_t channels, uint32_t signature);
/* Returns 1 if the steps that were planned may be sent, 0 if not, or a negative errno. */
int spot_check_confirm(struct connection *connection, const struct steps *steps);
/* Leaves the cache for the next program, if the chip was written and nothing is in doubt. */
void spot_check_keep(struct connection *connection, uint32_t signature);
