/* The AW210xx family: one driver, and a row for each variant of the design. */
#pragma once

#include "lib/chips/common/driver.h"

#define AW_FULL_SCALE 255U

#define GCR_APSE 0x80U
#define GCR_CLKFRQ_SHIFT 4
#define GCR_PWMRES 0x06U
#define GCR_CHIPEN 0x01U
#define PWMRES_8_BITS 0x00U
#define PWMRES_9_BITS 0x02U
#define PWMRES_12_BITS 0x04U
#define PWMRES_DITHERED 0x06U
#define GCR2_RGBMD 0x01U
#define GCR2_SBMD 0x02U
#define GCR2_MODES 0x0fU
#define SSCR_FORCED_DUTY 0xe0U
#define SSCR_FORCED_SHIFT 5
#define PATCFG_ENABLE 0x01U
#define PATCFG_AUTO 0x02U
#define PATCFG_RAMP 0x04U
#define PATCFG_SWITCH 0x08U

struct aw210xx {
	bool two_byte_levels;	  /* a level has a low and a high register, unless SBMD is set */
	bool latches_scales;	  /* the channels' current registers can wait for UPDATE */
	bool resets_only_awake;	  /* a reset is documented only while CHIPEN is set */
	uint8_t resolution_mask;  /* GCR's PWMRES bits; 0 if levels always have 8 bits */
	uint8_t forced_duty_span; /* channels for each of SSCR's forced-duty bits */

	uint8_t group_registers;  /* how many registers have the groups' bits: 1 or 2 */
	uint16_t own_colors_bit;  /* after the groups' bits: members keep their own current */
	uint8_t shortest_hold_ms; /* time code 0 in a pattern's on and off phases */
	uint8_t pattern_ramp_bit; /* PATCFG_RAMP if a pattern needs it in order to ramp; or 0 */

	/* Register addresses, by the datasheets' names. */
	uint8_t gcr, br, update, gccr, osdcr, sscr, gcr2;
	uint8_t col;	       /* the first channel's current; SL on the AW21018 */
	uint8_t slew;	       /* GCR4; GCR3 on the AW21018 */
	uint8_t white_balance; /* 0 if there is none */
	uint8_t patcfg;	       /* the engine's other registers follow it alike in every variant */
};

extern const struct driver aw210xx_driver;
