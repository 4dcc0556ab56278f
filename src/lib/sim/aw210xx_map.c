/* The registers and traits of each AW210xx. */
#include "lib/sim/model.h"

static const struct sim_range eight_bit_ranges[] = {
	{0x00, 1, .writable = 0xf1},					      /* GCR */
	{0x49, 1, .writable = 0xff},					      /* UPDATE */
	{0x6e, 1, .writable = 0xff},					      /* GCCR */
	{0x71, 1, .writable = 0x0f},					      /* OSDCR */
	{0x72, 3, .status = 0xff},					      /* OSST0-2 */
	{0x77, 1, .writable = 0xcf, .status = 0x30, .cleared_by_read = 0x10}, /* OTCR */
	{0x79, 1, .writable = 0x0f, .status = 0xf0, .cleared_by_read = 0x30}, /* UVCR */
	{0x7a, 1, .writable = 0x01},					      /* GCR2 */
	{0x7c, 1, .writable = 0x07},					      /* GCR4 */
	{0x7e, 1, .status = 0xff, .initial = 0xa8},			      /* VER */
	{0x7f, 1, .writable = 0xff, .initial = 0x18},			      /* RESET */
	{0x90, 3, .writable = 0xff, .initial = 0xff},			      /* WBR-WBB */
	{0xa0, 1, .writable = 0x0f},					      /* PATCFG */
	{0xa1, 1, .writable = 0x01, .status = 0x06, .cleared_by_read = 0x04}, /* PATGO */
	{0xa2, 10, .writable = 0xff},					      /* PATT0-GCFG0 */
	{0},
};

static const struct sim_range twelve_bit_ranges[] = {
	{0x20, 1, .writable = 0xf7},					      /* GCR */
	{0x45, 1, .writable = 0xff},					      /* UPDATE */
	{0x58, 1, .writable = 0xff},					      /* GCCR */
	{0x5a, 1, .writable = 0x0f},					      /* OSDCR */
	{0x5e, 1, .writable = 0xcf, .status = 0x30, .cleared_by_read = 0x10}, /* OTCR */
	{0x60, 1, .writable = 0x0f, .status = 0xf0, .cleared_by_read = 0x30}, /* UVCR */
	{0x61, 1, .writable = 0x1f},					      /* GCR2 */
	{0x62, 1, .writable = 0x0f},					      /* GCR3 */
	{0x80, 1, .writable = 0x0f},					      /* PATCFG */
	{0x81, 1, .writable = 0x01, .status = 0x06, .cleared_by_read = 0x04}, /* PATGO */
	{0x82, 9, .writable = 0xff},					      /* PATT0-GSLB */
	{0},
};

static const struct sim_aw210xx_family eight_bit = {
	.ranges = eight_bit_ranges,
	.gcr = 0x00,
	.br = 0x01,
	.update = 0x49,
	.colour = 0x4a,
	.gccr = 0x6e,
	.osdcr = 0x71,
	.osst = 0x72,
	.otcr = 0x77,
	.sscr = 0x78,
	.uvcr = 0x79,
	.gcr2 = 0x7a,
	.slew = 0x7c,
	.version = 0x7e,
	.reset = 0x7f,
	.white_balance = 0x90,
	.patcfg = 0xa0,
	.own_colour_register = 0xac,
	.own_colour_bit = 0x10,
	.pins_per_forced_bit = 12,
	.resets_in_standby = true,
	.pattern_prevents_sleep = true,
	.shutdown_celsius = 150,
	.release_celsius = 130,
	.full_scale_volts = 200 * 0.4,
	.roll_off = {1, 0.75, 0.55, 0.30},
	.shortest_hold_us = 40000,
};

static const struct sim_aw210xx_family twelve_bit = {
	.ranges = twelve_bit_ranges,
	.gcr = 0x20,
	.br = 0x21,
	.update = 0x45,
	.colour = 0x46,
	.gccr = 0x58,
	.osdcr = 0x5a,
	.osst = 0x5b,
	.otcr = 0x5e,
	.sscr = 0x5f,
	.uvcr = 0x60,
	.gcr2 = 0x61,
	.slew = 0x62,
	.reset = 0x70,
	.patcfg = 0x80,
	.own_colour_register = 0x8b,
	.own_colour_bit = 0x40,
	.pins_per_forced_bit = 6,
	.twelve_bit = true,
	.shutdown_celsius = 165,
	.release_celsius = 140,
	.full_scale_volts = 160,
	.roll_off = {1, 0.75, 0.50, 0.25},
	.always_ramps = true,
};

/* The registers that differ within a family. */
static const struct sim_range aw21036_ranges[] = {
	{0x01, 36, .writable = 0xff}, /* BR */
	{0x4a, 36, .writable = 0xff}, /* COL */
	{0x70, 1, .writable = 0xbf},  /* PHCR */
	{0x75, 1, .status = 0xff},    /* OSST3 */
	{0x76, 1, .status = 0x0f},    /* OSST4 */
	{0x78, 1, .writable = 0xff},  /* SSCR */
	{0xac, 1, .writable = 0x1f},  /* GCFG1 */
	{0},
};

static const struct sim_range aw21024_ranges[] = {
	{0x01, 24, .writable = 0xff}, /* BR */
	{0x4a, 24, .writable = 0xff}, /* COL */
	{0x70, 1, .writable = 0x8f},  /* PHCR */
	{0x78, 1, .writable = 0x7f},  /* SSCR */
	{0xac, 1, .writable = 0x10},  /* GCFG1 */
	{0},
};

/* The mode decides how wide the high bytes of BR are. */
static const struct sim_range aw21018_ranges[] = {
	{0x21, 36, .writable = 0xff},		      /* BR */
	{0x46, 18, .writable = 0xff},		      /* SL */
	{0x59, 1, .writable = 0xbf},		      /* PHCR */
	{0x5b, 2, .status = 0xff},		      /* OSST0-1 */
	{0x5d, 1, .status = 0x03},		      /* OSST2 */
	{0x5f, 1, .writable = 0xff},		      /* SSCR */
	{0x70, 1, .writable = 0xff, .initial = 0x02}, /* RESET */
	{0x8b, 1, .writable = 0x7f},		      /* GCFG */
	{0},
};

/* Guess: PHCR, OSST1 and SSCR have bits for its own pins only, as on the AW21009. */
static const struct sim_range aw21012_ranges[] = {
	{0x21, 24, .writable = 0xff},		      /* BR */
	{0x46, 12, .writable = 0xff},		      /* SL */
	{0x59, 1, .writable = 0x8f},		      /* PHCR */
	{0x5b, 1, .status = 0xff},		      /* OSST0 */
	{0x5c, 1, .status = 0x0f},		      /* OSST1 */
	{0x5f, 1, .writable = 0x7f},		      /* SSCR */
	{0x70, 1, .writable = 0xff, .initial = 0x22}, /* RESET */
	{0x8b, 1, .writable = 0x4f},		      /* GCFG */
	{0},
};

static const struct sim_range aw21009_ranges[] = {
	{0x21, 18, .writable = 0xff},		      /* BR */
	{0x46, 9, .writable = 0xff},		      /* SL */
	{0x59, 1, .writable = 0x87},		      /* PHCR */
	{0x5b, 1, .status = 0xff},		      /* OSST0 */
	{0x5c, 1, .status = 0x01},		      /* OSST1 */
	{0x5f, 1, .writable = 0x7f},		      /* SSCR */
	{0x70, 1, .writable = 0xff, .initial = 0x12}, /* RESET */
	{0x8b, 1, .writable = 0x47},		      /* GCFG */
	{0},
};

const struct sim_part sim_aw21036 = {"aw21036",	     36,	 &sim_aw210xx_model,
				     aw21036_ranges, &eight_bit, .enable_low_resets = false};
const struct sim_part sim_aw21024 = {"aw21024",	     24,	 &sim_aw210xx_model,
				     aw21024_ranges, &eight_bit, .enable_low_resets = true};
const struct sim_part sim_aw21018 = {"aw21018",	     18,	  &sim_aw210xx_model,
				     aw21018_ranges, &twelve_bit, .enable_low_resets = true};
const struct sim_part sim_aw21012 = {"aw21012",	     12,	  &sim_aw210xx_model,
				     aw21012_ranges, &twelve_bit, .enable_low_resets = true};
const struct sim_part sim_aw21009 = {"aw21009",	     9,		  &sim_aw210xx_model,
				     aw21009_ranges, &twelve_bit, .enable_low_resets = true};
