/* What describes a chip, and what its driver does. Drivers are pure: they never touch a bus. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "chipctl-private.h"
#include "chips/settings.h"
#include "chips/steps.h"
#include "util/error.h"

enum register_access {
	REG_READ = 1 << 0,
	REG_WRITE = 1 << 1,
	REG_CLEARS = 1 << 2, /* reading it changes it */
	REG_SURVEY = 1 << 3, /* read to learn what the chip holds; harmless to write again */
	REG_RW = REG_READ | REG_WRITE,
	REG_STATE = REG_RW | REG_SURVEY,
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
};

/* What the chip should be doing. */
struct wanted {
	const struct settings *settings;
	double current_share; /* of the current setting, as dim_current() has granted */
	uint16_t duty[CHIPCTL_MAX_CHANNELS];
};

struct chip;

struct driver {
	/* The steps from what the chip holds, which `steps` starts with, to what is wanted. */
	void (*plan)(const struct chip *chip, const struct wanted *wanted, struct steps *steps);
	/* The pin current, in uA, that the settings round down to; 0 below the lowest step. */
	uint32_t (*current)(const struct chip *chip, const struct settings *settings);
	uint32_t (*lowest_current)(const struct chip *chip, const struct settings *settings);
	/*
	 * How much of a dimming to `share` the current can take on: the share that it rounds down
	 * to, or that of its lowest step. NULL leaves it all to the duty cycle.
	 */
	double (*dim_current)(const struct chip *chip, const struct settings *settings,
			      double share);
	/* The duty value of full light. */
	uint16_t (*full_duty)(const struct chip *chip, const struct settings *settings);
	/* The light of a surveyed chip, from 0 to 1. NULL if its levels cannot be read. */
	void (*adopt)(const struct chip *chip, const struct shadow *held, double *light);
	/* Changes the duty values as this raw write would. */
	void (*follow_write)(const struct chip *chip, struct wanted *wanted, uint8_t address,
			     uint16_t value);
};

struct chip {
	const char *name;
	unsigned channels;
	unsigned pwm_bits;
	const char *current_range;
	uint8_t addresses[17]; /* ends with 0 */

	unsigned register_bytes; /* big-endian */
	bool takes_blocks;
	bool readable;
	uint8_t id_register;
	uint16_t id;
	const char *same_id; /* other parts that this one cannot be told from */
	/* A register that a chip in use no longer has at its reset value. */
	uint8_t enable_register;

	const struct register_row *registers;
	const struct flag_row *flags;
	const struct setting *settings; /* beside the common ones */
	const struct driver *driver;
	const void *variant; /* the driver's own */
};

extern const struct chip chip_aw21036, chip_aw21024, chip_aw21018, chip_aw9120, chip_is31fl3196a;

const struct chip *chip_at(unsigned index);
int chip_find(const char *name, const struct chip **chip, struct error *error);
bool chip_has_address(const struct chip *chip, unsigned address);

/* NULL if the datasheet has no such register. */
const struct register_row *chip_register(const struct chip *chip, unsigned address);
void register_name(const struct register_row *row, unsigned address, char *name, size_t size);
