/* A home of overlapping lights and single LEDs on three chips, and a user who switches them. */
#pragma once

#include "rig/world_seeds.h"

#define HOME_PINS 64

struct home_light {
	const char *name;
	const char *keys;
	uint64_t pins; /* a bit for each, in the order of struct home_pins */
};

/* The currents of the AW21036's pins, then the AW9120's and the IS31FL3196A's. */
struct home_pins {
	double ma[HOME_PINS];
};

enum {
	HOME_LIGHTS = 9
};

extern const struct home_light home_lights[HOME_LIGHTS];

/* With `is_edited`, in another order and with more in it, but with the same lights. */
const char *home_ini(bool is_edited, const char *lines);
/* Starts ledd on it, with this value of `dimming` for each chip. */
void home_start_with_dimming(const char *dimming);
const struct home_light *home_pick(void);
/* Anything that a light can be set to, and nothing dark. */
const char *home_color(void);
/* A `set`, `off`, `on`, `toggle` or `brightness LIGHT` whose outcome is steady. */
const char *home_command(void);
/* Sends ledd the request, and tells of it. */
void home_ask(const char *format, ...) PRINTF_LIKE(1);
/* Sends some such commands, and others that start layers of each kind, but no notice. */
void home_use(unsigned count);

struct home_pins home_pins(void);
uint64_t home_lit(void);
/* Fails unless these pins are within `tolerance`, a share, of what they were. */
void home_expect(const struct home_pins *before, uint64_t pins, double tolerance);
/* Returns that member of what ledd's `status` says of the light. Valid until the next call. */
const json_t *home_status(const struct home_light *light, const char *key);
