#pragma once

#include "lib/chips/chip.h"

enum {
	SHUTDOWN = 0x00,
	LEDCTRL = 0x01,
	CONFIG1 = 0x03,
	CONFIG2 = 0x04,
	RAMP = 0x05,
	MARK = 0x06,
	PWM = 0x07,
	UPDATE = 0x10,
	T0 = 0x11,
	T123 = 0x1a,
	T4 = 0x1d,
	TIME_UPDATE = 0x26,
	RESET = 0xff,
};

#define CHANNELS 6U
#define SHUTDOWN_RUN 0x01U
/* The first three outputs' bits; those of the other three are one place higher. */
#define CONFIG1_BREATHES 0x10U
#define RAMP_HOLDS 0x10U
#define RAMP_HOLDS_DARK 0x01U

extern const struct driver is31fl3196a_driver;

/* Returns whether any of the time registers changed. */
bool is31fl3196a_put_times(const struct wanted *wanted, struct steps *steps);
void is31fl3196a_fit_times(const struct chip *chip, unsigned peak, uint32_t time_ms[PHASES]);
