/*
 * AW21036 (datasheet V1.6), AW21024 (V1.5) and AW21018 (V1.1): one model, in two families.
 * The other parts are smaller AW21018s, known from public drivers and not from datasheets.
 */
#pragma once

#include "lib/sim/envelope.h"
#include "lib/sim/sim.h"

struct sim_light;
struct sim_target;

/* What differs between the 8-bit chips (AW21036, AW21024) and the 12-bit ones (the rest). */
struct sim_aw210xx_family {
	const struct sim_range *ranges;
	uint8_t gcr, br, update, colour, gccr, osdcr, osst, otcr, sscr, uvcr, gcr2, reset, patcfg;
	uint8_t slew;
	uint8_t white_balance, version; /* each 0 if it has none */
	uint8_t own_colour_register, own_colour_bit;
	uint8_t pins_per_forced_bit;
	bool twelve_bit;
	bool resets_in_standby;
	bool pattern_prevents_sleep;
	int shutdown_celsius, release_celsius;
	double full_scale_volts;
	double roll_off[4];
	uint32_t shortest_hold_us; /* a pattern's time code 0 for the on and off phases */
	bool always_ramps;	   /* in an autonomous pattern, whatever RAMPE says */
};

struct sim_pattern {
	double height; /* 0 at the low level, 1 at the high one */
	struct sim_envelope envelope;
};

struct sim_aw210xx {
	uint8_t registers[256];
	uint8_t latched_br[SIM_MAX_PINS]; /* raw bytes; the AW21018 has two for each pin */
	uint8_t latched_colour[SIM_MAX_PINS];
	struct sim_pattern pattern;
	/* How long the chip has been in each state, up to the time that matters. */
	uint32_t idle_us, forced_us, detecting_us;
	uint8_t overheated;
	uint8_t stopped_by_heat;
};

/* The pattern controller's registers, which lie in this order on every AW210xx. */
enum sim_pattern_register {
	SIM_PATCFG,
	SIM_PATGO,
	SIM_PATT0,
	SIM_PATT1,
	SIM_PATT2,
	SIM_PATT3,
	SIM_PATTERN_HIGH,
	SIM_PATTERN_LOW,
	SIM_GROUP_COLOUR,
	SIM_GROUP_MASK = SIM_GROUP_COLOUR + 3,
};

enum {
	SIM_GCR_CHIPEN = 0x01,
	SIM_GCR_CLKFRQ = 0x70,
	SIM_GCR_APSE = 0x80,
	SIM_GCR2_RGBMD = 0x01,
	SIM_GCR2_SBMD = 0x02,
	SIM_GCR2_LATCH_SL = 0x04,
	SIM_GCR2_BSDIS = 0x10,
	SIM_PATCFG_ENABLE = 0x01,
	SIM_OTCR_OTDIS = 0x04,
	SIM_OTCR_OTPD = 0x08,
	SIM_OTCR_OTST = 0x10,
	SIM_OTCR_TRST = 0x20,
	SIM_UVCR_UVDIS = 0x01,
	SIM_UVCR_UVPD = 0x02,
	SIM_UVCR_OCPD = 0x04,
	SIM_UVCR_OCPTH = 0x08,
	SIM_UVCR_POWERED_ON = 0x10,
	SIM_UVCR_UVST = 0x20,
	SIM_UVCR_OVER_CURRENT = 0x40,
};

#define SIM_POWER_SAVE_AFTER_US 32000

extern const struct sim_model sim_aw210xx_model;

/* From the registers to the current in each pin: aw210xx_light.c. */
bool sim_aw210xx_awake(const struct sim_target *target);
bool sim_aw210xx_grouped(const struct sim_target *target, unsigned pin);
bool sim_aw210xx_forced(const struct sim_target *target, unsigned pin);
double sim_aw210xx_full_scale_ma(const struct sim_target *target);
struct sim_light sim_aw210xx_light(const struct sim_target *target, unsigned pin);

/* The breathing pattern controller: aw210xx_pattern.c. `registers` points at PATCFG. */
bool sim_pattern_autonomous(const uint8_t *registers);
void sim_pattern_written(const struct sim_target *target, uint8_t reg, uint8_t previous);
void sim_pattern_advance(const struct sim_target *target, uint64_t elapsed_us);

/* Heat, a low supply, too small a resistor, and broken LEDs: aw210xx_faults.c. */
void sim_aw210xx_supervise(const struct sim_target *target);
void sim_aw210xx_dip(const struct sim_target *target);
void sim_aw210xx_time_detection(const struct sim_target *target, uint64_t elapsed_us);
void sim_aw210xx_check_detection_write(const struct sim_target *target, uint8_t reg,
				       uint8_t previous);
void sim_aw210xx_check_detection_read(const struct sim_target *target, uint8_t reg);
