/*
 * The IS31FL3196A (datasheet revision D), and the IS31FL3196 and IS31FL3199, which are known from
 * Linux's driver and a few pages of their datasheets. Guess: a slave always has a master's clock.
 */
#include "lib/sim/model.h"

#include <math.h>
#include <string.h>

enum {
	SHUTDOWN = 0x00,
	LED_CONTROL = 0x01,
	LED_CONTROL2 = 0x02,
	CONFIG1 = 0x03,
	CONFIG2 = 0x04,
	RAMPING = 0x05,
	BREATHING_MARK = 0x06,
	PWM = 0x07,
	DATA_UPDATE = 0x10,
	T0 = 0x11,
	T1_TO_T3 = 0x1a,
	T4 = 0x1d,
	TIME_UPDATE = 0x26,
	RESET = 0xff,
};
enum {
	CONFIG1_AUDIO = 0x04,
	CONFIG2_SLAVE = 0x80,
	MARK_ENABLE = 0x10,
	DOUBLE_FALL = 0x80
};

#define TAU_US 260000U
#define BLINK_EDGE_US 100
#define SDB_QUIET_US 10
/* Guess: the protection is named without a threshold, so this is the junction's limit. */
#define SHUTDOWN_CELSIUS 150

static const struct sim_range six_pin_ranges[] = {
	{SHUTDOWN, 1, .writable = 0x01},
	{LED_CONTROL, 1, .writable = 0x77, .latch = DATA_UPDATE},
	{CONFIG1, 1, .writable = 0x37},
	{CONFIG2, 1, .writable = 0xf7},
	{RAMPING, 1, .writable = 0x33},
	{BREATHING_MARK, 1, .writable = 0x17},
	{PWM, 6, .writable = 0xff, .latch = DATA_UPDATE},
	{T0, 6, .writable = 0x3f, .latch = TIME_UPDATE},
	{T1_TO_T3, 2, .writable = 0xf7, .latch = TIME_UPDATE},
	{T4, 6, .writable = 0x3f, .latch = TIME_UPDATE},
	{0},
};

/* Guess: the third group's bits in CONFIG1 and RAMPING follow those of the second. */
static const struct sim_range nine_pin_ranges[] = {
	{SHUTDOWN, 1, .writable = 0x01},
	{LED_CONTROL, 1, .writable = 0x77, .latch = DATA_UPDATE},
	{LED_CONTROL2, 1, .writable = 0x07, .latch = DATA_UPDATE},
	{CONFIG1, 1, .writable = 0x77},
	{CONFIG2, 1, .writable = 0xf7},
	{RAMPING, 1, .writable = 0x77},
	{BREATHING_MARK, 1, .writable = 0x1f},
	{PWM, 9, .writable = 0xff, .latch = DATA_UPDATE},
	{T0, 9, .writable = 0x3f, .latch = TIME_UPDATE},
	{T1_TO_T3, 3, .writable = 0xf7, .latch = TIME_UPDATE},
	{T4, 9, .writable = 0x3f, .latch = TIME_UPDATE},
	{0},
};

static bool running(const struct sim_chip *chip)
{
	return chip->is31fl319x.in_effect[SHUTDOWN] && !chip->enable_low;
}

static bool enabled(const uint8_t *registers, unsigned pin)
{
	const unsigned group = pin / 3;

	return registers[LED_CONTROL + group / 2] >> (group % 2 * 4 + pin % 3) & 1;
}

static unsigned rise_code(const uint8_t *registers, unsigned pin)
{
	return registers[T1_TO_T3 + pin / 3] & 7;
}

/* Guess: the two rise codes that turn breathing off leave the PWM level on. */
static bool enveloped(const uint8_t *registers, unsigned pin)
{
	const bool is_one_shot = registers[CONFIG1] >> (4 + pin / 3) & 1;

	return is_one_shot && rise_code(registers, pin) != 5 && rise_code(registers, pin) != 6;
}

static uint32_t pause_us(uint8_t code)
{
	return TAU_US * (code & 0x0fU) << (code >> 4 & 3);
}

static struct sim_envelope_shape shape_of(const uint8_t *registers, unsigned pin)
{
	const unsigned group = pin / 3;
	const uint8_t times = registers[T1_TO_T3 + group];
	const unsigned rise = rise_code(registers, pin);
	const unsigned on = times >> 4 & 7;
	const uint32_t rise_us = rise == 7 ? BLINK_EDGE_US : TAU_US << rise;

	return (struct sim_envelope_shape){
		.phase_us[SIM_RISE] = rise_us,
		.phase_us[SIM_ON] = on > 0 ? TAU_US << (on - 1) : 0,
		.phase_us[SIM_FALL] = times & DOUBLE_FALL ? 2 * rise_us : rise_us,
		.phase_us[SIM_OFF] = pause_us(registers[T4 + pin]),
		.holds = registers[RAMPING] >> (4 + group) & 1,
		.last_phase = registers[RAMPING] >> group & 1 ? SIM_OFF : SIM_ON,
	};
}

/* Guess: audio takes the place of the PWM level. There is no signal, so it counts as full. */
static struct sim_light light_at(const struct sim_chip *chip, unsigned pin, double height)
{
	static const uint8_t ma_by_code[8] = {20, 15, 10, 5, 40, 35, 30, 25};
	const uint8_t *registers = chip->is31fl319x.in_effect;
	const double level =
		registers[CONFIG1] & CONFIG1_AUDIO ? 255 : round(registers[PWM + pin] * height);

	if (!running(chip) || chip->celsius >= SHUTDOWN_CELSIUS || !enabled(registers, pin))
		return (struct sim_light){0};
	return (struct sim_light){ma_by_code[registers[CONFIG2] >> 4 & 7], level / 256};
}

/* Guess: in one-shot mode an output is dark until a time update starts it. */
static struct sim_light light(const struct sim_target *target, unsigned pin)
{
	const struct sim_is31fl319x *state = &target->chip->is31fl319x;
	const struct sim_is31fl319x_output *output = &state->outputs[pin];
	const struct sim_envelope_shape shape = shape_of(state->in_effect, pin);

	if (!enveloped(state->in_effect, pin))
		return light_at(target->chip, pin, 1);
	if (!output->breathing)
		return light_at(target->chip, pin, 0);
	return light_at(target->chip, pin, sim_envelope_height(&output->envelope, &shape));
}

static void advance(const struct sim_target *target, uint64_t elapsed_us)
{
	struct sim_is31fl319x *state = &target->chip->is31fl319x;

	for (unsigned pin = 0; pin < target->part->pins; pin++) {
		struct sim_is31fl319x_output *output = &state->outputs[pin];
		const uint32_t delay_us = output->delay_us;
		const struct sim_envelope_shape shape = shape_of(state->in_effect, pin);
		struct sim_span span;

		output->delay_us = sim_count_down(delay_us, elapsed_us);
		if (!output->breathing || output->delay_us > 0)
			continue;
		sim_envelope_advance(&output->envelope, &shape, elapsed_us - delay_us, &span);
		sim_record_light(target, pin, light_at(target->chip, pin, span.lowest));
		sim_record_light(target, pin, light_at(target->chip, pin, span.highest));
	}
}

static void stop_what_cannot_breathe(const struct sim_target *target)
{
	struct sim_is31fl319x *state = &target->chip->is31fl319x;

	for (unsigned pin = 0; pin < target->part->pins; pin++)
		if (!running(target->chip) || !enveloped(state->in_effect, pin))
			state->outputs[pin].breathing = false;
}

/* Guess: OUT7 to OUT9 start disabled, so that nothing comes to rely on their being enabled. */
static void reset(const struct sim_target *target, bool power_on)
{
	struct sim_is31fl319x *state = &target->chip->is31fl319x;

	(void)power_on;
	memset(state, 0, sizeof(*state));
	state->written[LED_CONTROL] = state->in_effect[LED_CONTROL] = 0x77;
}

/* Guess: a time update restarts every group. */
static void latch(const struct sim_target *target, uint8_t reg)
{
	struct sim_is31fl319x *state = &target->chip->is31fl319x;

	for (const struct sim_range *range = target->part->ranges; range->count > 0; range++)
		if (range->latch == reg)
			memcpy(&state->in_effect[range->first], &state->written[range->first],
			       range->count);

	for (unsigned pin = 0; reg == TIME_UPDATE && pin < target->part->pins; pin++)
		state->outputs[pin] = (struct sim_is31fl319x_output){
			.delay_us = pause_us(state->in_effect[T0 + pin]),
			.breathing = true,
		};
}

static void check_breathing_mark(const struct sim_target *target, uint8_t value)
{
	const unsigned pin = value & 0x0fU;

	if (pin >= target->part->pins)
		sim_violation(target, "a breathing mark on undefined output %u", pin + 1);
	if ((value & MARK_ENABLE) && (target->chip->is31fl319x.in_effect[CONFIG2] & CONFIG2_SLAVE))
		sim_violation(target, "a breathing mark on a slave");
}

/* Guess: bytes after the first are lost, though the IS31FL3199's features say otherwise. */
static void write_byte(const struct sim_target *target, const uint8_t *data, size_t length)
{
	const uint8_t reg = target->chip->pointer;

	if (length > 1)
		sim_violation(target, "%zu data bytes for register 0x%02x instead of one", length,
			      reg);

	if (reg != DATA_UPDATE && reg != TIME_UPDATE && reg != RESET)
		sim_write_latched(target, target->chip->is31fl319x.in_effect, reg, data[0]);
	else if (data[0] != 0)
		sim_violation(target, "0x%02x written to register 0x%02x, which takes only 0",
			      data[0], reg);
	else if (reg == RESET)
		reset(target, false);
	else
		latch(target, reg);

	if (reg == BREATHING_MARK)
		check_breathing_mark(target, target->registers[reg]);
	stop_what_cannot_breathe(target);
	sim_record_pins(target);
}

static const struct sim_model model = {
	.enable_wait_us = SDB_QUIET_US,
	.reset = reset,
	.advance = advance,
	.write = write_byte,
	.light = light,
	.surroundings_changed = stop_what_cannot_breathe,
};

const struct sim_part sim_is31fl3196a = {"is31fl3196a", 6, &model, .ranges = six_pin_ranges};
const struct sim_part sim_is31fl3196 = {"is31fl3196", 6, &model, .ranges = six_pin_ranges};
const struct sim_part sim_is31fl3199 = {"is31fl3199", 9, &model, .ranges = nine_pin_ranges};
