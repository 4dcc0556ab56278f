/*
 * Tests that are run for many seeds. SEEDS says for how many, and FIRST_SEED where to start.
 * With SEEDS=1, what happens is printed.
 */
#pragma once

#include "rig/world.h"

/* Each in a new world. */
void seeds_run(void (*run)(void), unsigned usual_count);
void seed_tell(const char *format, ...) PRINTF_LIKE(1);
/* Says how to replay the seed. */
void seed_fail(const char *format, ...) PRINTF_LIKE(1);
#define seed_expect(condition, ...) ((condition) ? (void)0 : seed_fail(__VA_ARGS__))

/* Six hex digits. Dark, dim and full parts are as likely as others. */
const char *seed_color(void);
