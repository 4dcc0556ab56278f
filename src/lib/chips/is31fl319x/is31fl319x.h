/* The IS31FL319x parts, which have a breathing engine for each pixel. */
#pragma once

#include "lib/chips/common/driver.h"

enum {
	SHUTDOWN = 0x00,
	LEDCTRL = 0x01,
	LEDCTRL2 = 0x02, /* with nine channels only */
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

#define SHUTDOWN_RUN 0x01U
/* Bits for outputs 1-3. Those for each further three are one place higher. */
#define CONFIG1_BREATHES 0x10U
#define RAMP_HOLDS 0x10U
#define RAMP_HOLDS_DARK 0x01U

extern const struct driver is31fl319x_driver;

/* Adds the steps for the wanted patterns' time registers, and returns whether any changed. */
bool is31fl319x_put_times(const struct wanted *wanted, struct steps *steps);
void is31fl319x_fit_times(const struct chip *chip, unsigned peak, uint32_t time_ms[PHASES]);
uint16_t is31fl319x_fit_delay(uint32_t time_ms);
