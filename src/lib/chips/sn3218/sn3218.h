/* The SN3218, which is also sold under another name: 18 duty cycles, and no engine. */
#pragma once

#include "lib/chips/common/driver.h"

enum {
	SHUTDOWN = 0x00,
	PWM = 0x01,
	LEDCTRL = 0x13,
	UPDATE = 0x16,
	RESET = 0x17,
};

#define CHANNELS 18U
#define OUTPUTS_PER_REGISTER 6U
#define SHUTDOWN_RUN 0x01U

extern const struct driver sn3218_driver;
