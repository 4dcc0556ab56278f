/* What describes a chip, and what its driver does. Drivers are pure: they never touch a bus. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "lib/chips/common/setting.h"
#include "lib/chips/common/steps.h"
#include "lib/private.h"
#include "util/error.h"

enum register_access {
	REG_READ = 1 << 0,
	REG_WRITE = 1 << 1,
	REG_CLEARS = 1 << 2,	/* reading it changes it */
	REG_READ_BACK = 1 << 3, /* read to learn what the chip holds; harmless to write again */
	REG_RW = REG_READ | REG_WRITE,
	REG_STATE = REG_RW | REG_READ_BACK,
};

enum register_naming {
	NAME_PLAIN,
	NAME_FROM_0,	 /* BR0, BR1 */
	NAME_FROM_1,	 /* PWM1, PWM2 */
	NAME_TWO_DIGITS, /* SL00, SL01 */
	NAME_LOW_HIGH,	 /* BR00L, BR00H, BR01L */
};

#define FIELDS(...) ((const struct chipctl_field[]){__VA_ARGS__, {0}})

/* `count` registers alike, one after the other. A NULL name ends a table. */
struct register_row {
	const char *name;
	uint8_t address;
	uint8_t count;
	uint8_t access;
	enum register_naming naming;
	const struct chipctl_field *fields;
};

/* The flag is up when the register's masked bits equal `bits`. Flag 0 ends a table. */
struct flag_row {
	enum chipctl_flag flag;
	uint8_t address;
	uint16_t mask;
	uint16_t bits;
	bool clears; /* when it is read */
};

enum {
	RISE,
	ON,
	FALL,
	OFF,
	PHASES
};

/* Pattern slots. The IS31FL3196A has two engines, and the others one. */
#define MAX_PATTERNS 2

/* A cycle that the chip runs by itself. Its channels' levels are its peak. */
struct pattern {
	uint64_t channels; /* none if the slot is free */
	uint32_t time_ms[PHASES];
	uint32_t repeat; /* 0 is for ever */
	uint64_t ends_at;
};

/* A program for the AW9120. */
struct program {
	uint64_t channels; /* none if there is no program */
	uint16_t words[CHIPCTL_PROGRAM_WORDS];
	uint16_t count;
	uint16_t start;
	bool held;
	/* Of one that we compiled, the greatest duty values are known. */
	bool bounded;
	uint16_t peak[CHIPCTL_MAX_CHANNELS];
};

enum detection {
	DETECT_NOTHING,
	DETECT_OPEN,
	DETECT_SHORT
};

/* What the chip should be doing. */
struct wanted {
	const struct settings *settings;
	const bool *written_by_hand; /* for each register; defaults leave those alone */
	bool asleep;
	double current_share; /* of the current setting, as dim_current() has granted */
	double current_trim;  /* and of that, for the channels' own current registers */
	uint16_t full_duty;
	double dimmed_duty; /* of the full level */
	uint16_t duty[CHIPCTL_MAX_CHANNELS];
	double exact_duty[CHIPCTL_MAX_CHANNELS]; /* before rounding, for dimming=fine */

	const struct pattern *patterns;
	const struct program *program;
	bool restart;	   /* them, even if the chip is running the same */
	bool runs_already; /* the patterns, though a chip that cannot be read does not tell */
	/* With a time, the duty values are reached by ramps from these. */
	uint32_t fade_ms;
	uint16_t fade_from[CHIPCTL_MAX_CHANNELS];
	enum detection detection;
};

static inline uint64_t pattern_channels(const struct pattern *patterns)
{
	return patterns[0].channels | patterns[1].channels;
}

struct chip;

struct driver {
	/* The steps from what the chip holds, which `steps` starts with, to what is wanted. */
	void (*plan)(const struct chip *chip, const struct wanted *wanted, struct steps *steps);
	/* From any state to the chip's reset. */
	void (*plan_reset)(const struct chip *chip, struct steps *steps);
	/* Changes the duty values as this raw write would. */
	void (*follow_write)(const struct chip *chip, struct wanted *wanted, uint8_t address,
			     uint16_t value);
	/*
	 * The light of a read-back chip, from 0 to 1, and whether it is awake.
	 * NULL if its levels cannot be read.
	 */
	bool (*adopt)(const struct chip *chip, const struct shadow *cache, double *light);

	/* Settings that contradict each other; `key` is set to one of them. */
	int (*check_settings)(const struct chip *chip, const struct settings *settings,
			      const char **key, struct error *error);
	/* The pin current, in uA, that the settings round down to; 0 below the lowest step. */
	uint32_t (*current)(const struct chip *chip, const struct settings *settings);
	uint32_t (*lowest_current)(const struct chip *chip, const struct settings *settings);
	/*
	 * Sets current_share and current_trim for a dimming to `share`, and returns what is left
	 * for the duty cycle. NULL leaves it all to that.
	 */
	double (*dim_current)(const struct chip *chip, struct wanted *wanted, double share);
	/* The duty value of full light. NULL for 255. */
	uint16_t (*full_duty)(const struct chip *chip, const struct wanted *wanted);
	/* The most that a channel draws on average, as a share of the pin current. */
	double (*draw)(const struct chip *chip, const struct wanted *wanted, unsigned channel);

	/* Changes the times to the nearest that the engine has, for a peak of this duty value. */
	void (*fit_times)(const struct chip *chip, unsigned peak, uint32_t time_ms[PHASES]);
	/* Why the chip cannot run the wanted patterns or program. */
	int (*check_patterns)(const struct chip *chip, const struct wanted *wanted,
			      struct error *error);

	/* The rest are NULL unless it runs programs. */
	/* `duty` has the duty value for each keyframe. The program's channels are left to the
	 * caller. */
	int (*compile)(const struct chip *chip, const struct wanted *wanted,
		       const struct chipctl_animation *animation, const uint16_t *duty,
		       struct program *program, struct error *error);
	bool (*holds_program)(const struct shadow *cache);
	/* Opens its memory to be read, or closes it again, back to `before`. */
	void (*plan_window)(const struct shadow *before, bool open, struct steps *steps);
	void (*plan_control)(enum chipctl_program_control control, const struct wanted *wanted,
			     struct steps *steps);
};

struct chip {
	const char *name;
	unsigned channels;
	unsigned pwm_bits;
	const char *current_range;
	uint8_t addresses[17];	   /* ends with 0 */
	uint8_t broadcast_address; /* or 0 */

	unsigned register_bytes; /* big-endian */
	bool takes_blocks;
	bool readable;
	uint8_t id_register;
	uint16_t id;
	const char *same_id;	  /* other parts that this one cannot be told from */
	uint8_t version_register; /* or 0 */
	/* Its bit 0 is 1 while the chip runs, and 0 after a reset. */
	uint8_t enable_register;
	bool answers_while_disabled; /* by its enable pin, and keeps its registers */

	unsigned pattern_engines;
	unsigned pattern_span;	    /* channels that join an engine only together */
	uint8_t run_register;	    /* its bit 0 starts the engine; or 0 */
	bool ramps;		    /* to a level, by itself */
	uint8_t detection_register; /* the first with open and short results, or 0 */
	uint8_t program_window;	    /* an address register, then a data register; or 0 */
	uint8_t shadow_levels;	    /* where the shadow has levels that are no registers; or 0 */

	const struct register_row *registers;
	const struct flag_row *flags;
	const struct setting *settings; /* beside the common ones */
	size_t setting_count;
	const struct driver *driver;
	const void *variant; /* the driver's own */
};

#define SETTINGS(table) .settings = (table), .setting_count = ARRAY_SIZE(table)

extern const struct chip chip_aw21036, chip_aw21024, chip_aw21018, chip_aw9120, chip_is31fl3196a;

const struct chip *chip_at(unsigned index);
int chip_find(const char *name, const struct chip **chip, struct error *error);
/* Appends "; these have it: ..." unless the set, a bit for each index, is empty. */
bool chips_name_those(unsigned set, struct error *error);
bool chip_has_address(const struct chip *chip, unsigned address);

/* NULL if the datasheet has no such register. */
const struct register_row *chip_register(const struct chip *chip, unsigned address);
void register_name(const struct register_row *row, unsigned address, char *name, size_t size);

/* Puts the settings that are plain fields of a register. */
void steps_put_fields(struct steps *steps, const struct chip *chip, const struct wanted *wanted);
/* The index of the nearest of `count` times. */
unsigned nearest_time(const uint32_t *times, unsigned count, uint32_t time);
/*
 * Makes `amount` as a product of a coarse value, which is as small as can be, and a fine one up to
 * `most`, which this returns. The product never falls as the amount rises.
 */
unsigned split_fine(double amount, unsigned most, unsigned *coarse);
