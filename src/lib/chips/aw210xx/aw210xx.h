/* The AW210xx family: one driver, and a row for each variant of the design. */
#pragma once

#include "lib/chips/common/driver.h"
#include "util/channels.h"

#define AW_FULL_SCALE 255U
/* At a frequency above this, a latch has acted before the next write can arrive. */
#define FAST_PWM_HZ 10000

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

/* The engine's registers, as offsets from PATCFG. */
#define ENGINE_PATGO 1U
#define ENGINE_TIMES 2U /* two registers */
#define ENGINE_LOOP 4U	/* two */
#define ENGINE_HIGH 6U
#define ENGINE_LOW 7U
#define ENGINE_COLOR 8U /* three */
#define ENGINE_GROUPS 11U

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

/* Returns how many registers a level has, with these bits in GCR2. */
static inline unsigned aw210xx_level_bytes(const struct aw210xx *map, uint64_t gcr2)
{
	return map->two_byte_levels && !(gcr2 & GCR2_SBMD) ? 2 : 1;
}

/* Returns the first register of the level that applies to a channel. */
static inline unsigned aw210xx_level_at(const struct aw210xx *map, unsigned gcr2, unsigned channel)
{
	return map->br +
	       (gcr2 & GCR2_RGBMD ? channel / 3 : channel) * aw210xx_level_bytes(map, gcr2);
}

/* Whether a shared fade moves the white balance, and not the global current with its few steps. */
bool aw210xx_fades_by_balance(const struct wanted *wanted);
/* Returns the global current register, after dimming. */
unsigned aw210xx_dimmed_current(const struct wanted *wanted);
/* Returns a channel's current register, before its level or dimming has a say. */
unsigned aw210xx_channel_scale(const struct chip *chip, const struct settings *settings,
			       unsigned channel);
/* Returns the registers of a channel that has a level to itself. */
struct pin aw210xx_steady_pin(const struct wanted *wanted, unsigned channel);
/* Returns the current register of a channel that shares the level `shared_duty` with others. */
unsigned aw210xx_shared_scale(const struct wanted *wanted, unsigned channel, unsigned shared_duty);
/* Returns GCR's PWMRES bits. */
unsigned aw210xx_resolution(const struct wanted *wanted);
/* Returns the duty value of full light with the PWMRES bits of this GCR. */
uint16_t aw210xx_resolution_duty(unsigned gcr);
/* Returns GCR's CLKFRQ code for the nearest frequency at a resolution, and that in `hertz`. */
unsigned aw210xx_clock(const struct settings *settings, unsigned resolution, uint32_t *hertz);
uint64_t aw210xx_forced_channels(const struct wanted *wanted);
/* Returns the key of a mode that is on and rules out patterns and fine dimming, or NULL. */
const char *aw210xx_exclusive_mode(const struct settings *settings);

/* Returns the channels that should follow the engine. */
uint64_t aw210xx_members(const struct wanted *wanted);
/* Returns the channels that follow the engine according to the cache. */
uint64_t aw210xx_cached_members(const struct chip *chip, const struct shadow *cache);
/* Returns a bit for each group that follows the engine, and own_colors_bit, from the cache. */
unsigned aw210xx_cached_groups(const struct aw210xx *map, const struct shadow *cache);
/* Takes groups off the engine before a latch lets others rise. Returns whether any left. */
bool aw210xx_leave_engine(const struct wanted *wanted, struct steps *steps);
/* Sets the engine up, and returns whether it changed. `resumes`: the chip has just been woken. */
bool aw210xx_put_engine(const struct wanted *wanted, bool resumes, struct steps *steps);
/* Whether the chip may hold latched levels that do not show, and would on the way to `wanted`. */
bool aw210xx_hides_levels(const struct wanted *wanted, const struct shadow *cache);

/* Members of aw210xx_driver, as struct driver describes them. */
void aw210xx_adopt(const struct wanted *wanted, const struct shadow *cache,
		   struct found_light *found);
int aw210xx_check_settings(const struct chip *chip, const struct settings *settings,
			   const char **key, struct error *error);
double aw210xx_dim_current(struct wanted *wanted, double share);
unsigned aw210xx_current_steps(const struct wanted *wanted, unsigned channel);
unsigned aw210xx_shared_steps(const struct wanted *wanted);
uint16_t aw210xx_full_duty(const struct wanted *wanted);
double aw210xx_draw(const struct wanted *wanted, unsigned channel);
void aw210xx_fit_times(const struct chip *chip, unsigned peak, uint32_t time_ms[PHASES]);
int aw210xx_check_patterns(const struct wanted *wanted, struct error *error);
