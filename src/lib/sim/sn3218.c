/*
 * The SN3218 and IS31FL3218, which are known from public drivers and the first page of the
 * IS31FL3218's datasheet (revision B). Guess: the two are alike, heat does not stop them, and
 * a read, which they do not acknowledge, does them no harm.
 */
#include "lib/sim/model.h"

#include <string.h>

enum {
	SHUTDOWN = 0x00,
	PWM = 0x01,
	LED_CONTROL = 0x13,
	UPDATE = 0x16,
	RESET = 0x17,
};

#define PINS 18
#define PINS_PER_CONTROL 6
#define USUAL_REXT_OHMS 3300
#define MAX_MA 38
/* Guess: the current is inverse to the resistor, through the datasheet's 23 mA at 3.3k. */
#define FULL_SCALE_VOLTS 76.0
/* Guess: as on the IS31FL3196A. */
#define SDB_QUIET_US 10

static const struct sim_range ranges[] = {
	{SHUTDOWN, 1, .writable = 0x01},
	{PWM, PINS, .writable = 0xff, .latch = UPDATE},
	{LED_CONTROL, 3, .writable = 0x3f, .latch = UPDATE},
	{0},
};

static double full_scale_ma(const struct sim_chip *chip)
{
	return 1000 * FULL_SCALE_VOLTS / (chip->rext_ohms ? chip->rext_ohms : USUAL_REXT_OHMS);
}

static struct sim_light light(const struct sim_target *target, unsigned pin)
{
	const uint8_t *registers = target->chip->sn3218.in_effect;
	const uint8_t control = registers[LED_CONTROL + pin / PINS_PER_CONTROL];

	if (!registers[SHUTDOWN] || !(control >> pin % PINS_PER_CONTROL & 1))
		return (struct sim_light){0};
	return (struct sim_light){full_scale_ma(target->chip), registers[PWM + pin] / 256.0};
}

/* Guess: every register starts at 0, so each pin has to be enabled. */
static void reset(const struct sim_target *target, bool power_on)
{
	(void)power_on;
	memset(&target->chip->sn3218, 0, sizeof(target->chip->sn3218));
}

/* Drivers write 0x00 or 0xff to UPDATE and RESET. Guess: UPDATE works in shutdown. */
static void write_register(const struct sim_target *target, uint8_t reg, uint8_t value)
{
	struct sim_sn3218 *state = &target->chip->sn3218;

	if (reg == UPDATE)
		memcpy(state->in_effect, state->written, sizeof(state->in_effect));
	else if (reg == RESET)
		reset(target, false);
	else
		sim_write_latched(target, state->in_effect, reg, value);
	if (reg == SHUTDOWN && state->in_effect[SHUTDOWN] && full_scale_ma(target->chip) > MAX_MA)
		sim_violation(target, "started with a resistor that sets over %d mA", MAX_MA);
}

/* Guess: a block runs on through UPDATE into RESET, and does not start again at 0 after that. */
static void write_block(const struct sim_target *target, const uint8_t *data, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		write_register(target, target->chip->pointer++, data[i]);
		sim_record_pins(target);
	}
}

static const struct sim_model model = {
	.enable_wait_us = SDB_QUIET_US,
	.ignores_reads = true,
	.reset = reset,
	.write = write_block,
	.light = light,
};

const struct sim_part sim_sn3218 = {"sn3218", PINS, &model, .ranges = ranges};
const struct sim_part sim_is31fl3218 = {"is31fl3218", PINS, &model, .ranges = ranges};
