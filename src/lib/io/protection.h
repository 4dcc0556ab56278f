/* Registers that hold protection settings beside flags, and so are left out of a read-back. */
#pragma once

#include "lib/io/connection.h"

/*
 * Reads any one register. Protection settings that are not as noted lose their note, so that the
 * next commit writes them. Those that the read may have cleared are written back at once.
 */
int protection_read(struct connection *connection, unsigned address, uint16_t *value);
