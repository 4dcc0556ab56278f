/*
 * An AW210xx's one engine gives a level to every group of three channels that joins it: a fixed
 * level in group mode, or a pattern's. Each channel keeps its own colour in its current register.
 */
#pragma once

#include "lib/chips/aw210xx/aw210xx.h"

/* Returns a bit for each group that should follow the engine. */
unsigned aw210xx_joined_groups(const struct wanted *wanted);
/* Returns a bit for each group that follows the engine according to the cache. */
unsigned aw210xx_cached_groups(const struct chip *chip, const struct shadow *cache);
/*
 * Returns the least level that the engine gives according to the cache, as a share of the time.
 * `moves` tells whether a pattern may be changing that level, which cannot be read.
 */
double aw210xx_cached_engine_duty(const struct chip *chip, const struct shadow *cache, bool *moves);
/* Returns the current register that applies to a channel according to the cache. */
unsigned aw210xx_cached_scale(const struct chip *chip, const struct shadow *cache,
			      unsigned channel);
/* Marks what says whether these channels follow the engine, and all of it if they do. */
void aw210xx_list_engine_roles(const struct chip *chip, const struct shadow *cache,
			       uint64_t channels, uint8_t roles[SHADOW_SIZE]);
/* Takes groups off the engine before a latch lets others rise. Returns whether any left. */
bool aw210xx_leave_engine(const struct wanted *wanted, struct steps *steps);
/* Sets the engine up, and returns whether it changed. `resumes`: the chip has just been woken. */
bool aw210xx_put_engine(const struct wanted *wanted, bool resumes, struct steps *steps);
/* Returns the key of a mode that is on and rules out patterns and fine dimming, or NULL. */
const char *aw210xx_exclusive_mode(const struct settings *settings);

/* Members of aw210xx_driver, as struct driver describes them. */
void aw210xx_fit_times(const struct chip *chip, unsigned peak, uint32_t time_ms[PHASES]);
int aw210xx_check_patterns(const struct wanted *wanted, struct error *error);
