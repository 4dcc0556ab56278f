/* What describes a chip, and what its driver does. Drivers are pure: they never touch a bus. */
#pragma once

#include "lib/chips/common/quantize.h"
#include "lib/chips/common/setting.h"
#include "lib/chips/common/steps.h"

enum register_access {
	REG_READ = 1 << 0,
	REG_WRITE = 1 << 1,
	REG_CLEARS = 1 << 2,	 /* reading it changes it */
	REG_READ_BACK = 1 << 3,	 /* read to learn what the chip holds */
	REG_REPEATABLE = 1 << 4, /* harmless to write again with what it holds */
	REG_RW = REG_READ | REG_WRITE,
	REG_STATE = REG_RW | REG_READ_BACK | REG_REPEATABLE,
};

enum register_naming {
	NAME_PLAIN,
	NAME_FROM_0,	 /* BR0, BR1 */
	NAME_FROM_1,	 /* PWM1, PWM2 */
	NAME_TWO_DIGITS, /* SL00, SL01 */
	NAME_LOW_HIGH,	 /* BR00L, BR00H, BR01L */
};

#define FIELDS(...) ((const struct chipctl_field[]){__VA_ARGS__, {0}})

/* A run of `count` like registers. A NULL name ends a table. */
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
	bool clears; /* reading the register clears the flag */
};

enum {
	RISE,
	ON,
	FALL,
	OFF,
	PHASES
};

#define MAX_PATTERNS CHIPCTL_MAX_ENGINES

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
	bool held;    /* loaded, but paused */
	bool bounded; /* we compiled it, so `peak` has each channel's greatest duty value */
	uint16_t peak[CHIPCTL_MAX_CHANNELS];
};

enum detection {
	DETECT_NOTHING,
	DETECT_OPEN,
	DETECT_SHORT
};

/* What the chip should be doing. */
struct wanted {
	const struct chip *chip;
	const struct settings *settings;
	const bool *written_by_hand; /* for each register; a default leaves such a one alone */
	bool asleep;
	bool takes_over;      /* the chip is as another driver has left it */
	double current_share; /* the part of the `current` setting that dim_current() has granted */
	double current_trim;  /* a further factor, for the channels' own current registers */
	unsigned shared_step; /* in a shared fade, a last factor, out of shared_steps(); or 0 */
	uint16_t full_duty;
	double dimmed_duty; /* the duty value of the full level, after dimming */
	uint16_t duty[CHIPCTL_MAX_CHANNELS];
	/* These channels get `exact_duty` instead, with the help of their own current. */
	uint64_t refined;
	double exact_duty[CHIPCTL_MAX_CHANNELS];

	const struct pattern *patterns;
	const uint16_t *delay_ms; /* for each channel, before its pattern's first cycle */
	const struct program *program;
	bool restart;	   /* start the patterns or program even if the chip is running them */
	bool runs_already; /* the patterns are running, which a write-only chip cannot tell */
	bool stops_dark;   /* the patterns are to stop in the dark at the end of their cycle */
	uint64_t fading;   /* channels that are still on their way to `duty`, and left alone */
	/* Unless fade_ms is 0, the chip ramps from fade_from to `duty` in that time. */
	uint32_t fade_ms;
	uint16_t fade_from[CHIPCTL_MAX_CHANNELS];
	enum detection detection;
};

static inline uint64_t pattern_channels(const struct pattern *patterns)
{
	uint64_t channels = 0;

	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++)
		channels |= patterns[slot].channels;
	return channels;
}

/* Returns the greatest count of cycles, which is 0 if all the patterns are endless. */
static inline uint32_t pattern_most_repeats(const struct pattern *patterns)
{
	uint32_t most = 0;

	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++)
		most = patterns[slot].repeat > most ? patterns[slot].repeat : most;
	return most;
}

/* What a channel's own two registers hold. */
struct pin {
	unsigned current;
	unsigned duty;
};

/* The light that another driver has left on a chip. */
struct found_light {
	bool awake;
	double share[CHIPCTL_MAX_CHANNELS]; /* of each channel's full light, from 0 to 1 */
	uint64_t in_pattern;		    /* these have the lowest light of their pattern */
};

/* What a register, or a level in the shadow, has to do with the light of some channels. */
enum register_role {
	ROLE_NONE,
	ROLE_SHARED, /* it has to be checked, and changing it would affect other channels */
	ROLE_OWN,    /* it has to be checked, and may change with their levels */
	ROLE_LEVEL,  /* it is written without being checked */
};

struct driver {
	/* Adds the steps that lead from what the chip holds, in steps->cache, to `wanted`. */
	void (*plan)(const struct wanted *wanted, struct steps *steps);
	/*
	 * Gives a role to all that decides the light of `channels` on a chip that holds `cache`,
	 * and to all that keeps any pin within `current`. What only some channels own must reset to
	 * 0. If this is NULL, a program's first commit always reads all that can be read.
	 */
	void (*list_roles)(const struct chip *chip, const struct shadow *cache, uint64_t channels,
			   uint8_t roles[SHADOW_SIZE]);
	/* Adds the steps that reset the chip, from any state. */
	void (*plan_reset)(const struct chip *chip, struct steps *steps);
	/* Changes the duty values in `wanted` as a raw write to a register would. */
	void (*follow_write)(struct wanted *wanted, uint8_t address, uint16_t value);
	/*
	 * Works out, from registers that were read back, the levels that keep the chip's light
	 * under the settings in `wanted`, and never add to it. NULL if the chip's levels cannot be
	 * read.
	 */
	void (*adopt)(const struct wanted *wanted, const struct shadow *cache,
		      struct found_light *found);

	/* Fails with -EINVAL if settings conflict, and sets `key` to one of them. May be NULL. */
	int (*check_settings)(const struct chip *chip, const struct settings *settings,
			      const char **key, struct error *error);
	/*
	 * Sets current_share and current_trim for a dimming to `share`, and returns what is left
	 * for the duty cycle. NULL if the duty cycle does all the dimming.
	 */
	double (*dim_current)(struct wanted *wanted, double share);
	/* Returns how many steps of a channel's own current can dim it. NULL if none can. */
	unsigned (*current_steps)(const struct wanted *wanted, unsigned channel);
	/*
	 * Returns the steps of a register that dims all channels and is free for a fade, or 0.
	 * draw() leaves it out of account. NULL if there is none.
	 */
	unsigned (*shared_steps)(const struct wanted *wanted);
	/* Returns the duty value of full light. NULL if that is always 255. */
	uint16_t (*full_duty)(const struct wanted *wanted);
	/* Returns the most that a channel draws on average, as a share of the pin current. */
	double (*draw)(const struct wanted *wanted, unsigned channel);

	/*
	 * Changes the times to the nearest that the engine has, for a peak of this duty value.
	 * NULL, like check_patterns(), if the chip has no engine.
	 */
	void (*fit_times)(const struct chip *chip, unsigned peak, uint32_t time_ms[PHASES]);
	/* Returns the nearest delay of a channel's pattern. NULL if the engine has none. */
	uint16_t (*fit_delay)(uint32_t time_ms);
	/* Returns how long the nearest fade over so many duty steps takes. NULL if it has none. */
	uint32_t (*fit_fade)(uint32_t time_ms, unsigned steps);
	/* Fails with -EINVAL and the reason if the chip cannot run the wanted patterns. */
	int (*check_patterns)(const struct wanted *wanted, struct error *error);

	/*
	 * Compiles an animation, given each keyframe's `duty` and the channels that stay `dark`;
	 * the caller sets `channels`. Fails with -EINVAL and the reason. NULL, like the members
	 * below, if the chip runs no programs.
	 */
	int (*compile)(const struct wanted *wanted, const struct chipctl_animation *animation,
		       const uint16_t *duty, uint64_t dark, struct program *program,
		       struct error *error);
	bool (*holds_program)(const struct shadow *cache);
	/* Adds the steps that open the program memory for reading, or close it as `before`. */
	void (*plan_window)(const struct shadow *before, bool open, struct steps *steps);
	void (*plan_control)(enum chipctl_program_control control, const struct wanted *wanted,
			     struct steps *steps);
};

struct chip {
	const char *name;
	unsigned channels;
	unsigned pwm_bits;
	const char *current_range;
	uint32_t full_scale_ua;	   /* the highest pin current, if the chip has no resistor */
	uint32_t full_scale_uv;	   /* if it has one: that current times the resistance */
	unsigned current_codes;	   /* how many equal steps lead up to that current */
	uint8_t addresses[17];	   /* ends with 0 */
	uint8_t broadcast_address; /* or 0 */
	/* A common device at its address that answers a read, as the chip does not; or NULL. */
	const char *shares_address_with;

	unsigned register_bytes; /* big-endian */
	bool takes_blocks;
	bool readable;
	uint8_t id_register;
	uint16_t id;
	const char *same_id;	 /* parts that are not driven, and have this ID too; or NULL */
	uint16_t family_id_mask; /* the ID's bits that related parts share; or 0 */
	uint8_t reset_register;
	uint8_t level_register;	     /* channel 1's, for driver_plain_follow_write() */
	uint8_t version_register;    /* or 0 */
	uint8_t enable_register;     /* bit 0 is 1 while the chip runs, and 0 after a reset */
	bool answers_while_disabled; /* with its enable pin low, and keeps its registers */

	unsigned pattern_engines;
	unsigned pattern_span;	    /* channels that join an engine only together */
	uint8_t run_register;	    /* its bit 0 starts the engine; or 0 */
	uint8_t detection_register; /* the first register of open and short results; or 0 */
	uint8_t program_window;	    /* an address register, then a data register; or 0 */
	uint8_t shadow_levels;	    /* where the shadow has levels that are no registers; or 0 */

	/* These have settings beside flags that clear when read, so notes stand for them; or 0. */
	uint8_t noted_registers[NOTE_COUNT];

	const struct register_row *registers;
	const struct flag_row *flags;
	/* If the resistor alone sets the current: the row that replaces every chip's `current`. */
	const struct setting *fixed_current;
	const struct setting *settings; /* beside those that every chip has */
	size_t setting_count;
	const struct driver *driver;
	const void *variant; /* the driver's row of what differs within the family; or NULL */
};

/* Returns how many of the chip's steps of current the settings round down to. */
unsigned chip_current_code(const struct chip *chip, const struct settings *settings);
/* Returns the pin current, in uA, that the settings round down to; 0 below one step. */
uint32_t chip_current(const struct chip *chip, const struct settings *settings);
/* Returns the least `current` that gives one step. */
uint32_t chip_lowest_current(const struct chip *chip, const struct settings *settings);

/* What the settings that are plain fields put in one register. */
struct fields {
	unsigned mask;
	unsigned bits;
	bool any_named;
};

struct fields driver_fields(const struct chip *chip, const struct settings *settings,
			    unsigned address);
/* Adds the steps for all settings that are plain fields. */
void driver_put_fields(struct steps *steps, const struct wanted *wanted);

/* Marks a note that has its register's value. */
#define NOTE_VALID 0x100U
/* Returns the number of the note that stands for a register, or -1 if it has none. */
int noted_index(const struct chip *chip, unsigned address);

/* Members of struct driver for a chip with an 8-bit level register for each channel. */
void driver_plain_reset(const struct chip *chip, struct steps *steps);
void driver_plain_follow_write(struct wanted *wanted, uint8_t address, uint16_t value);
double driver_plain_draw(const struct wanted *wanted, unsigned channel);

/* Returns a channel's average current, as a share of the `current` setting. */
static inline double driver_light(const struct wanted *wanted, unsigned channel)
{
	return wanted->chip->driver->draw(wanted, channel) * wanted->current_share;
}

static inline bool driver_can_share_fade(const struct wanted *wanted)
{
	return wanted->chip->driver->shared_steps && wanted->chip->driver->shared_steps(wanted);
}
