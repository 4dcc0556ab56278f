/* The types of setting that name channels. A parse function leaves its result alone on failure. */
#pragma once

#include "lib/chips/common/driver.h"

/* A set of channels, with a bit for each group of `span`. */
bool channel_set_parse(const struct chip *chip, unsigned span, const char *text, uint64_t *groups);
void channel_set_append(const struct chip *chip, unsigned span, uint64_t groups, char *text,
			size_t size);
void channel_set_describe(const struct chip *chip, unsigned span, char *text, size_t size);

/* A current or a time for each channel. */
bool channel_values_parse(const struct chip *chip, const struct setting *setting, const char *text,
			  uint32_t parsed[CHIPCTL_MAX_CHANNELS]);
void channel_values_append(const struct chip *chip, const struct setting *setting,
			   const uint32_t *values, char *text, size_t size);
