/* The IS31FL3196A, from its datasheet, revision D. It must never be read. */
#include "chips/chip.h"

enum {
	SHUTDOWN = 0x00,
	LEDCTRL = 0x01,
	CONFIG1 = 0x03,
	CONFIG2 = 0x04,
	PWM = 0x07,
	UPDATE = 0x10,
};

#define CHANNELS 6U
#define SHUTDOWN_RUN 0x01U
#define LEDCTRL_ALL 0x77U
#define CONFIG2_CS_SHIFT 4
#define STEP_UA 5000U
#define MOST_STEPS 8U

static unsigned current_steps(const struct settings *settings)
{
	const uint64_t count = settings->value[SETTING_CURRENT] / STEP_UA;

	return count < MOST_STEPS ? (unsigned)count : MOST_STEPS;
}

static uint32_t current(const struct chip *chip, const struct settings *settings)
{
	(void)chip;
	return current_steps(settings) * STEP_UA;
}

static uint32_t lowest_current(const struct chip *chip, const struct settings *settings)
{
	(void)chip;
	(void)settings;
	return STEP_UA;
}

static uint16_t full_duty(const struct chip *chip, const struct settings *settings)
{
	(void)chip;
	(void)settings;
	return 255;
}

/* The codes run down from 20 mA, then down again from 40 mA. */
static unsigned current_code(unsigned steps_of_5ma)
{
	return (12 - steps_of_5ma) % 8;
}

static bool may_carry_more(const struct shadow *held, unsigned steps_of_5ma)
{
	const unsigned code = held->value[CONFIG2] >> CONFIG2_CS_SHIFT & 7;

	return !held->known[CONFIG2] || (11 - code) % 8 + 1 > steps_of_5ma;
}

/*
 * The chip may reset between any two writes, which makes it dark, shut down and set to 20 mA.
 * So the current is sent after the levels and before it runs; and once more after that, since a
 * reset just before the start would leave later frames running at 20 mA.
 */
static void plan(const struct chip *chip, const struct wanted *wanted, struct steps *steps)
{
	const unsigned limit = current_steps(wanted->settings);
	const unsigned config2 = current_code(limit) << CONFIG2_CS_SHIFT;
	const bool running = shadow_is(&steps->held, SHUTDOWN, SHUTDOWN_RUN);
	bool stale = !steps->held.known[UPDATE];

	(void)chip;
	if (may_carry_more(&steps->held, limit))
		steps_command(steps, CONFIG2, config2);
	for (unsigned i = 0; i < CHANNELS; i++)
		stale |= steps_put(steps, PWM + i, wanted->duty[i]);
	stale |= steps_put(steps, LEDCTRL, LEDCTRL_ALL);
	if (stale)
		steps_command(steps, UPDATE, 0);
	/* After the latch: leaving a breathing mode shows the latched levels in full. */
	steps_put(steps, CONFIG1, 0);
	steps_barrier(steps);

	if (running) {
		steps_put(steps, CONFIG2, config2);
		return;
	}
	steps_command(steps, CONFIG2, config2);
	steps_command(steps, SHUTDOWN, SHUTDOWN_RUN);
	steps_command(steps, CONFIG2, config2);
}

static void follow_write(const struct chip *chip, struct wanted *wanted, uint8_t address,
			 uint16_t value)
{
	(void)chip;
	if (address >= PWM && address < PWM + CHANNELS)
		wanted->duty[address - PWM] = value;
}

static const struct driver driver = {
	.plan = plan,
	.current = current,
	.lowest_current = lowest_current,
	.full_duty = full_duty,
	.follow_write = follow_write,
};

static const struct chipctl_field delay_fields[] = {{"B", 0x30}, {"A", 0x0f}, {0}};

/* The datasheet gives these registers titles only; the short names are ours. */
static const struct register_row registers[] = {
	{"SHUTDOWN", SHUTDOWN, 1, REG_WRITE, NAME_PLAIN, FIELDS({"SSD", SHUTDOWN_RUN})},
	{"LEDCTRL", LEDCTRL, 1, REG_WRITE, NAME_PLAIN,
	 FIELDS({"OUT6", 0x40}, {"OUT5", 0x20}, {"OUT4", 0x10}, {"OUT3", 0x04}, {"OUT2", 0x02},
		{"OUT1", 0x01})},
	{"CONFIG1", CONFIG1, 1, REG_WRITE, NAME_PLAIN,
	 FIELDS({"RGB2", 0x20}, {"RGB1", 0x10}, {"AE", 0x04}, {"AGCE", 0x02}, {"AGCM", 0x01})},
	{"CONFIG2", CONFIG2, 1, REG_WRITE, NAME_PLAIN,
	 FIELDS({"CM", 0x80}, {"CS", 0x70}, {"AGS", 0x07})},
	{"RAMP", 0x05, 1, REG_WRITE, NAME_PLAIN, FIELDS({"RM", 0x30}, {"HT", 0x03})},
	{"MARK", 0x06, 1, REG_WRITE, NAME_PLAIN, FIELDS({"BME", 0x10}, {"CSS", 0x07})},
	{"PWM", PWM, CHANNELS, REG_WRITE, NAME_FROM_1, NULL},
	{"UPDATE", UPDATE, 1, REG_WRITE, NAME_PLAIN, NULL},
	{"T0_OUT", 0x11, CHANNELS, REG_WRITE, NAME_FROM_1, delay_fields},
	{"T123_RGB", 0x1a, 2, REG_WRITE, NAME_FROM_1,
	 FIELDS({"DT", 0x80}, {"B", 0x70}, {"A", 0x07})},
	{"T4_OUT", 0x1d, CHANNELS, REG_WRITE, NAME_FROM_1, delay_fields},
	{"TIME_UPDATE", 0x26, 1, REG_WRITE, NAME_PLAIN, NULL},
	{"RESET", 0xff, 1, REG_WRITE, NAME_PLAIN, NULL},
	{0},
};

static const struct flag_row no_flags[] = {{0}};

const struct chip chip_is31fl3196a = {
	.name = "is31fl3196a",
	.channels = CHANNELS,
	.pwm_bits = 8,
	.current_range = "5 mA steps to 40 mA",
	.addresses = {0x64, 0x65, 0x66, 0x67},
	.register_bytes = 1,
	.registers = registers,
	.flags = no_flags,
	.driver = &driver,
};
