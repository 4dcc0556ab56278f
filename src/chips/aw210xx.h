/* The AW21036, AW21024 and AW21018: one design with two register maps. */
#pragma once

#include "chips/chip.h"

struct aw210xx {
	uint32_t full_scale_volts; /* over Rext, the pin current with every scale at 255 */
	bool wide;		   /* two bytes a level, and a choice of resolution */
	uint8_t gcr;
	uint8_t br;
	uint8_t update;
	uint8_t col; /* per-channel current; SL on the AW21018 */
	uint8_t gccr;
	uint8_t osdcr;
	uint8_t sscr;
	uint8_t gcr2;
	uint8_t white_balance; /* 0 if it has none */
	uint8_t patcfg;
	uint8_t gcfg; /* a bit for each group of three, running on into the next register */
	unsigned forced_duty_span; /* channels that one bit of SSCR forces on */
};

extern const struct driver aw210xx_driver;
