/*
 * What an AW210xx's settings and duty values come to. The global current register alone carries
 * the `current` limit. Every other scale is at most 255/255, so no level or mode can pass it.
 */
#pragma once

#include "lib/chips/aw210xx/aw210xx.h"

/* At a frequency above this, a latch has acted before the next write can arrive. */
#define FAST_PWM_HZ 10000

/* Whether a shared fade moves the white balance, and not the global current with its few steps. */
bool aw210xx_fades_by_balance(const struct chip *chip, const struct settings *settings);
/* Returns the global current register, after dimming. */
unsigned aw210xx_dimmed_current(const struct wanted *wanted);
/* Returns a channel's current register, before its level or dimming has a say. */
unsigned aw210xx_channel_scale(const struct chip *chip, const struct settings *settings,
			       unsigned channel);
/* Returns the current register of a channel that has a level to itself, and that in `duty`. */
unsigned aw210xx_steady_scale(const struct wanted *wanted, unsigned channel, unsigned *duty);
/* Returns the current register of a channel that shares the level `shared_duty` with others. */
unsigned aw210xx_shared_scale(const struct wanted *wanted, unsigned channel, unsigned shared_duty);
/* Returns GCR's PWMRES bits. */
unsigned aw210xx_resolution(const struct wanted *wanted);
/* Returns the duty value of full light with these PWMRES bits. */
uint16_t aw210xx_resolution_duty(unsigned resolution);
/* Returns GCR's CLKFRQ code for the nearest frequency at a resolution, and that in `hertz`. */
unsigned aw210xx_clock(const struct settings *settings, unsigned resolution, uint32_t *hertz);
uint64_t aw210xx_forced_channels(const struct chip *chip, const struct settings *settings);

/* Members of aw210xx_driver, as struct driver describes them. */
double aw210xx_dim_current(struct wanted *wanted, double share);
unsigned aw210xx_current_steps(const struct wanted *wanted, unsigned channel);
unsigned aw210xx_shared_steps(const struct wanted *wanted);
uint16_t aw210xx_full_duty(const struct wanted *wanted);
double aw210xx_draw(const struct wanted *wanted, unsigned channel);
int aw210xx_check_settings(const struct chip *chip, const struct settings *settings,
			   const char **key, struct error *error);
