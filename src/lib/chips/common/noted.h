/*
 * Registers that hold settings beside flags that clear when read. They are not read back, so the
 * shadow's notes stand for them, in the order of their addresses.
 */
#pragma once

#include "lib/chips/common/driver.h"

/* Marks a note that has its register's value. */
#define NOTE_VALID 0x100U

/* Returns the number of a register's note, or -1 if it has none. */
int noted_index(const struct chip *chip, unsigned address);
/* Returns the bits of a register that settings fill. With `named_in`, only those named there. */
unsigned noted_mask(const struct chip *chip, const struct settings *named_in, unsigned address);
