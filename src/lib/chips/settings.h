/* Reads, prints and checks a device's settings, by key and in real units. */
#pragma once

#include "lib/chips/common/setting.h"

/* Returns the chip's setting at this index, from 0, or NULL past the last. */
const struct setting *setting_at(const struct chip *chip, unsigned index);
/*
 * Finds a setting by key. Fails with -EINVAL and a message that names the chips that have it, or a
 * like key, or else ends with `advice`.
 */
int setting_find(const struct chip *chip, const char *key, const char *advice,
		 const struct setting **setting, struct error *error);

void settings_default(const struct chip *chip, struct settings *settings);
/* Sets a key from text or "default", and marks it named. On -EINVAL the settings are unchanged. */
int settings_parse(const struct chip *chip, struct settings *settings, const char *key,
		   const char *text, struct error *error);
bool settings_agree(const struct settings *a, const struct settings *b, enum setting_id id);
/* Copies the settings that are named in `over` into `settings`. */
void settings_overlay(struct settings *settings, const struct settings *over);
/* Fails with -EINVAL if the chip cannot take the settings together; `key` is the one at fault. */
int settings_check(const struct chip *chip, const struct settings *settings, const char **key,
		   struct error *error);
bool settings_are_valid(const struct chip *chip, const struct settings *settings);
/* Whether the chip has a resistor that nobody has named. */
bool settings_assume_rext(const struct settings *settings);
/*
 * For a chip whose resistor alone sets the current: lowers a higher `current` to what that gives.
 * A file may hold a lower one, which would need a resistor that nobody has named. The file has to
 * load, so unless the caller has given it, such a `current` becomes a limit on each pin's average.
 */
void settings_follow_resistor(const struct chip *chip, struct settings *settings, bool is_given);
