/* The AW21036, AW21024 and AW21018: one design with two register maps. */
#pragma once

#include "lib/chips/chip.h"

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
	uint8_t reset;
	uint8_t protection[NOTE_COUNT]; /* OTCR and UVCR */
	uint8_t white_balance;		/* 0 if it has none */
	uint8_t patcfg; /* the engine's other registers follow it alike in both maps */
	unsigned forced_duty_span;
};

/* The engine's registers, from PATCFG on. */
enum {
	ENGINE_PATGO = 1,
	ENGINE_TIMES,
	ENGINE_LOOP = ENGINE_TIMES + 2,
	ENGINE_HIGH = ENGINE_LOOP + 2,
	ENGINE_LOW,
	ENGINE_COLOR,
	ENGINE_GROUPS = ENGINE_COLOR + 3,
};

extern const struct driver aw210xx_driver;

/* aw210xx_current.c: what the settings and duty values come to. */
unsigned aw210xx_global_current(const struct chip *chip, const struct settings *settings);
uint32_t aw210xx_current(const struct chip *chip, const struct settings *settings);
uint32_t aw210xx_lowest_current(const struct chip *chip, const struct settings *settings);
double aw210xx_dim_current(const struct chip *chip, struct wanted *wanted, double share);
unsigned aw210xx_dimmed_current(const struct chip *chip, const struct wanted *wanted);
/* A channel's current register, before its level has a say. */
unsigned aw210xx_channel_scale(const struct chip *chip, const struct settings *settings,
			       unsigned channel);
/* The current register and the level of a channel that has both to itself. */
unsigned aw210xx_steady_scale(const struct chip *chip, const struct wanted *wanted,
			      unsigned channel, unsigned *duty);
/* The current register of one that shares this level with others. */
unsigned aw210xx_shared_scale(const struct chip *chip, const struct wanted *wanted,
			      unsigned channel, unsigned shared_duty);
/* GCR's PWMRES bits. */
unsigned aw210xx_resolution(const struct chip *chip, const struct wanted *wanted);
uint16_t aw210xx_resolution_duty(unsigned resolution);
uint16_t aw210xx_full_duty(const struct chip *chip, const struct wanted *wanted);
/* GCR's CLKFRQ code for the nearest frequency at that resolution, which goes to `hertz`. */
unsigned aw210xx_clock(const struct settings *settings, unsigned resolution, uint32_t *hertz);
uint64_t aw210xx_forced_channels(const struct chip *chip, const struct settings *settings);
double aw210xx_draw(const struct chip *chip, const struct wanted *wanted, unsigned channel);
int aw210xx_check_settings(const struct chip *chip, const struct settings *settings,
			   const char **key, struct error *error);

/* aw210xx_engine.c: the group and pattern engine. */
/* A bit for each three channels that follow the engine. */
unsigned aw210xx_joined_groups(const struct chip *chip, const struct wanted *wanted);
/* What group-color gives this channel, from 0. */
unsigned aw210xx_group_color(const struct settings *settings, unsigned channel);
unsigned aw210xx_held_groups(const struct chip *chip, const struct shadow *cache);
/* Those that no longer follow it stop before the latch lets others rise. True if there are any. */
bool aw210xx_leave_engine(const struct chip *chip, const struct wanted *wanted,
			  struct steps *steps);
/* Returns whether anything changed. `resumes` says that the chip has just been woken. */
bool aw210xx_put_engine(const struct chip *chip, const struct wanted *wanted, bool resumes,
			struct steps *steps);
void aw210xx_fit_times(const struct chip *chip, unsigned peak, uint32_t time_ms[PHASES]);
/* The key of a mode that rules out patterns and fine dimming, or NULL. */
const char *aw210xx_exclusive_mode(const struct settings *settings);
int aw210xx_check_patterns(const struct chip *chip, const struct wanted *wanted,
			   struct error *error);
