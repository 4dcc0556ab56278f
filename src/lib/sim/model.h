/*
 * What the bus and the chip models share. A bus may come from a damaged file, so its state holds
 * no pointer, bool or enum, and whatever is used as an index or divisor is checked where it is
 * used. Changing any of these structures calls for a new LAYOUT_VERSION in file.c, except that a
 * part's own state may grow at its end, within the AW9120's size: stored buses hold zeros there.
 */
#pragma once

#include "lib/sim/asp.h"
#include "lib/sim/aw210xx.h"
#include "lib/sim/envelope.h"
#include "lib/sim/sim.h"
#include "util/error.h"

#define SIM_ADDRESSES 0x78
#define SIM_IS31FL319X_MAX_PINS 9

struct sim_light {
	double on_ma;
	double duty;
};

struct sim_record {
	double peak_on_ma;
	double peak_ma;
	double trough_ma;
};

struct sim_aw9120 {
	uint16_t registers[128];
	uint16_t lcr_in_effect;
	struct sim_asp asp;
	uint32_t quarter_us_into_tick;
};

struct sim_is31fl319x_output {
	struct sim_envelope envelope;
	uint32_t delay_us; /* what is left of T0 */
	uint8_t breathing;
};

struct sim_is31fl319x {
	uint8_t written[0x27];
	uint8_t in_effect[0x27];
	struct sim_is31fl319x_output outputs[SIM_IS31FL319X_MAX_PINS];
};

struct sim_sn3218 {
	uint8_t written[0x16];
	uint8_t in_effect[0x16];
};

struct sim_chip {
	uint8_t part; /* from 1; 0 is an empty place */
	uint8_t unplugged;
	uint8_t enable_low;
	uint8_t resumes_after_heat;
	uint8_t high_led_rail;
	uint8_t harsh_reads;
	uint8_t readings;
	int8_t clock_error_percent;
	uint8_t clock_remainder; /* hundredths of a microsecond */
	uint8_t pointer;
	uint8_t pointer_chosen;	    /* the last message set `pointer`; it is not left over */
	uint8_t leds[SIM_MAX_PINS]; /* SIM_LED_GOOD, SIM_LED_OPEN or SIM_LED_SHORT */
	int32_t celsius;
	uint32_t rext_ohms;
	uint32_t starting_us; /* left until it answers after a reset or its enable pin */
	uint32_t settling_us; /* left until its oscillator is steady */
	uint64_t last_us;
	struct sim_record records[SIM_MAX_PINS];
	union {
		/* The state of each part that has ranges starts with its bytes as written. */
		uint8_t registers[256];
		struct sim_aw210xx aw210xx;
		struct sim_aw9120 aw9120;
		struct sim_is31fl319x is31fl319x;
		struct sim_sn3218 sn3218;
	};
};

struct sim_bus {
	uint32_t violation_count;
	char first_violation[156];
	struct sim_chip chips[SIM_ADDRESSES];
};

/* A run of like registers. Bits that are neither writable nor status are reserved. */
struct sim_range {
	uint8_t first;
	uint8_t count; /* 0 ends a table */
	uint8_t writable;
	uint8_t latch; /* for sim_write_latched(): the register that puts these into effect, or 0 */
	uint8_t status;
	uint8_t cleared_by_read;
	uint8_t initial;
};

/* What sets a part apart from others of its model. */
struct sim_part {
	const char *name;
	unsigned pins;
	const struct sim_model *model;
	const struct sim_range *ranges;		 /* besides those of its family */
	const struct sim_aw210xx_family *family; /* NULL unless it is an AW210xx */
	bool enable_low_resets; /* a low enable pin resets the chip and takes it off the bus */
};

/* One chip, for the length of a call. */
struct sim_target {
	struct sim_bus *bus;
	struct sim_chip *chip;
	const struct sim_part *part;
	const struct sim_model *model;
	const struct sim_aw210xx_family *family;
	uint8_t *registers;
	uint8_t address;
};

/* How like parts behave. Pins count from 0. A model records the light whenever it changes it. */
struct sim_model {
	uint32_t enable_wait_us;
	bool ignores_reads; /* without `read`: one is not acknowledged, and does no harm */

	void (*reset)(const struct sim_target *target, bool power_on);
	/* Takes the bytes, at least one, after the register number, which is in chip->pointer. */
	void (*write)(const struct sim_target *target, const uint8_t *data, size_t length);
	struct sim_light (*light)(const struct sim_target *target, unsigned pin);

	/* Optional members, NULL where the chip has no such thing. read() ANDs into `bytes`. */
	void (*read)(const struct sim_target *target, uint8_t *bytes, size_t length);
	/* Returns a register's value without side effects, for a part that has no ranges. */
	int (*peek)(const struct sim_target *target, uint8_t reg);
	/* The time is by the chip's own clock. */
	void (*advance)(const struct sim_target *target, uint64_t elapsed_us);
	/* Hears of every write, even an empty one. The length counts the register number. */
	void (*notice_write)(const struct sim_target *target, size_t length);
	void (*surroundings_changed)(const struct sim_target *target);
	void (*dip)(const struct sim_target *target);
	bool (*hears_broadcast)(const struct sim_target *target);
};

/* The parts by number. SIM_SPARE_PART is left empty, for a test to add a foreign device. */
extern const struct sim_part *sim_parts[];
#define SIM_SPARE_PART 12

/* Finds the chip at an address, and brings it up to the time. */
bool sim_reach(struct sim_bus *bus, uint8_t address, uint64_t now_us, struct sim_target *target);
/* Counts something that a datasheet forbids, and keeps the message of the first. */
void sim_violation(const struct sim_target *target, const char *format, ...) PRINTF_LIKE(2);
/* Returns the range that has a register, or NULL if the register is undefined. */
const struct sim_range *sim_range_of(const struct sim_part *part, uint8_t reg);
/* Takes a write to a chip whose registers may wait for a latch before they are `in_effect`. */
void sim_write_latched(const struct sim_target *target, uint8_t *in_effect, uint8_t reg,
		       uint8_t value);
/* Returns the model's light, less what power, the enable pin and a broken LED take away. */
struct sim_light sim_present_light(const struct sim_target *target, unsigned pin);
/* Widens a pin's recorded peaks and trough to take in `light`. */
void sim_record_light(const struct sim_target *target, unsigned pin, struct sim_light light);
void sim_record_pins(const struct sim_target *target);

static inline uint32_t sim_count_down(uint32_t left_us, uint64_t elapsed_us)
{
	return elapsed_us < left_us ? left_us - (uint32_t)elapsed_us : 0;
}

static inline uint32_t sim_count_up(uint32_t so_far_us, uint64_t elapsed_us, uint32_t limit_us)
{
	return so_far_us + elapsed_us < limit_us ? so_far_us + (uint32_t)elapsed_us : limit_us;
}
