/* The catalog of supported chips, and look-ups in a chip's tables. */
#pragma once

#include "lib/chips/common/driver.h"
#include "lib/chips/settings.h"

/* Returns the catalog's chip at this index, from 0, or NULL past the last. */
const struct chip *chip_at(unsigned index);
/* Finds a chip by name. Fails with -EINVAL and a message that lists the chips. */
int chip_find(const char *name, const struct chip **chip, struct error *error);
/* Appends "; these have it: ..." for a set with a bit for each index. False if the set is empty. */
bool chips_name_those(unsigned set, struct error *error);
bool chip_has_address(const struct chip *chip, unsigned address);
/* Returns the first part that gives this ID where `like` would give its own, or NULL. */
const struct chip *chip_with_id(const struct chip *like, unsigned address, unsigned id);
/* Whether an ID looks like that of a part of the chip's family. */
bool chip_is_related(const struct chip *chip, unsigned id);

/* Returns the row that covers a register's address, or NULL if the datasheet has none there. */
const struct register_row *chip_register(const struct chip *chip, unsigned address);
/* Appends a register's name to `text`, or "?". */
void register_append_name(const struct chip *chip, unsigned address, char *text, size_t size);
