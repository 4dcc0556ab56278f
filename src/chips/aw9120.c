/* The AW9120, from its datasheet V1.4. Levels are commands, and cannot be read back. */
#include "chips/chip.h"

enum {
	IDRST = 0x00,
	GCR = 0x01,
	LER = 0x50,
	LCR = 0x52,
	PMD = 0x53,
	RMD = 0x54,
	CTRS = 0x55,
	IMAX = 0x57,
	CMDR = 0x61,
	WPR = 0x7d,
	SHADOW_LEVEL = 0x80, /* no registers: where the shadow keeps each channel's level */
};

#define CHANNELS 20U
#define GCR_LEDE 0x0001U
#define LCR_CURVE 0x0003U
#define LCR_LINEAR 0x0002U
#define LCR_SRAM_RESET 0x0100U
#define WPR_WRITABLE 0x5500U
#define PINS_LOW 0x0fffU /* LER1 and CTRS1 hold pins 1-12 */
#define PINS_HIGH 0x00ffU
#define IMAX_STEP_UA 3500U
#define IMAX_HIGHEST 7U
#define SETPWMI 0xa000U
#define ALL_CHANNELS 0x1fU
#define OSCILLATOR_START_US 5

static unsigned current_code(const struct settings *settings)
{
	const uint64_t code = settings->value[SETTING_CURRENT] / IMAX_STEP_UA;

	return code < IMAX_HIGHEST ? (unsigned)code : IMAX_HIGHEST;
}

static uint32_t current(const struct chip *chip, const struct settings *settings)
{
	(void)chip;
	return current_code(settings) * IMAX_STEP_UA;
}

static uint32_t lowest_current(const struct chip *chip, const struct settings *settings)
{
	(void)chip;
	(void)settings;
	return IMAX_STEP_UA;
}

static uint16_t full_duty(const struct chip *chip, const struct settings *settings)
{
	(void)chip;
	(void)settings;
	return 255;
}

static void put_currents(struct steps *steps, unsigned code, bool only_lower)
{
	for (unsigned reg = IMAX; reg < IMAX + CHANNELS / 4; reg++) {
		unsigned word = 0;

		for (unsigned shift = 0; shift < 16; shift += 4) {
			const unsigned held = steps->held.value[reg] >> shift & IMAX_HIGHEST;

			word |= (only_lower && held < code ? held : code) << shift;
		}
		steps_put(steps, reg, word);
	}
	steps_barrier(steps);
}

static void put_pin_mask(struct steps *steps, unsigned first_register, bool all)
{
	steps_put(steps, first_register, all ? PINS_LOW : 0);
	steps_put(steps, first_register + 1, all ? PINS_HIGH : 0);
	steps_barrier(steps);
}

static void put_level(struct steps *steps, unsigned channel, unsigned duty)
{
	if (shadow_is(&steps->held, SHADOW_LEVEL + channel, duty))
		return;
	steps_command(steps, CMDR, SETPWMI | channel << 8 | duty);
	shadow_set(&steps->held, SHADOW_LEVEL + channel, duty);
}

static void put_levels(const struct wanted *wanted, struct steps *steps)
{
	unsigned changed = 0;
	bool alike = true;

	for (unsigned i = 0; i < CHANNELS; i++) {
		changed += !shadow_is(&steps->held, SHADOW_LEVEL + i, wanted->duty[i]);
		alike &= wanted->duty[i] == wanted->duty[0];
	}

	const bool at_once = alike && changed > 1;

	if (at_once)
		steps_command(steps, CMDR, SETPWMI | ALL_CHANNELS << 8 | wanted->duty[0]);
	for (unsigned i = 0; at_once && i < CHANNELS; i++)
		shadow_set(&steps->held, SHADOW_LEVEL + i, wanted->duty[i]);

	/* There is no latch, so the total stays within a budget only if falls come first. */
	for (unsigned i = 0; i < CHANNELS; i++)
		if (wanted->duty[i] == 0 || wanted->duty[i] < steps->held.value[SHADOW_LEVEL + i])
			put_level(steps, i, wanted->duty[i]);
	for (unsigned i = 0; i < CHANNELS; i++)
		put_level(steps, i, wanted->duty[i]);
}

static void plan(const struct chip *chip, const struct wanted *wanted, struct steps *steps)
{
	const unsigned code = current_code(wanted->settings);
	const bool awake = shadow_has(&steps->held, GCR, GCR_LEDE, GCR_LEDE);

	(void)chip;
	steps_put(steps, WPR, WPR_WRITABLE);
	steps_barrier(steps);
	/* Old levels would flash when the curve turns linear. */
	if (!awake || !shadow_has(&steps->held, LCR, LCR_LINEAR, LCR_LINEAR))
		put_pin_mask(steps, LER, false);
	put_currents(steps, code, true);

	if (!awake) {
		steps_put(steps, GCR, GCR_LEDE);
		steps_wait(steps, OSCILLATOR_START_US);
		/* Standby blanked them. */
		for (unsigned i = 0; i < CHANNELS; i++)
			steps->held.known[SHADOW_LEVEL + i] = false;
	}
	steps_put(steps, PMD, 0);
	steps_put(steps, RMD, 0);
	steps_put_bits(steps, LCR, LCR_CURVE | LCR_SRAM_RESET, LCR_LINEAR);
	put_pin_mask(steps, CTRS, true);

	put_levels(wanted, steps);
	put_currents(steps, code, false);
	put_pin_mask(steps, LER, true);
}

static void follow_write(const struct chip *chip, struct wanted *wanted, uint8_t address,
			 uint16_t value)
{
	const unsigned channel = value >> 8 & ALL_CHANNELS;

	(void)chip;
	if (address != CMDR || (value & 0xe000) != SETPWMI)
		return;
	for (unsigned i = 0; i < CHANNELS; i++)
		if (channel == i || channel == ALL_CHANNELS)
			wanted->duty[i] = value & 0xff;
}

static const struct driver driver = {
	.plan = plan,
	.current = current,
	.lowest_current = lowest_current,
	.full_duty = full_duty,
	.follow_write = follow_write,
};

#define IMAX_FIELDS(a, b, c, d)                                                                    \
	FIELDS({"IMAX" #d, 0x7000}, {"IMAX" #c, 0x0700}, {"IMAX" #b, 0x0070}, {"IMAX" #a, 0x0007})

static const struct register_row registers[] = {
	{"IDRST", IDRST, 1, REG_RW, NAME_PLAIN, NULL},
	{"GCR", GCR, 1, REG_STATE, NAME_PLAIN, FIELDS({"LEDE", GCR_LEDE})},
	{"LER", LER, 2, REG_STATE, NAME_FROM_1, NULL},
	{"LCR", LCR, 1, REG_STATE, NAME_PLAIN,
	 FIELDS({"SRMINI", LCR_SRAM_RESET}, {"LIRMD", 0x00c0}, {"LIE", 0x0008}, {"FREQ", 0x0004},
		{"LOGLIN", LCR_CURVE})},
	{"PMD", PMD, 1, REG_STATE, NAME_PLAIN, FIELDS({"PROGMD", 0x0003})},
	{"RMD", RMD, 1, REG_STATE, NAME_PLAIN, FIELDS({"RUNMD", 0x0003})},
	{"CTRS", CTRS, 2, REG_STATE, NAME_FROM_1, NULL},
	{"IMAX1", IMAX, 1, REG_STATE, NAME_PLAIN, IMAX_FIELDS(1, 2, 3, 4)},
	{"IMAX2", IMAX + 1, 1, REG_STATE, NAME_PLAIN, IMAX_FIELDS(5, 6, 7, 8)},
	{"IMAX3", IMAX + 2, 1, REG_STATE, NAME_PLAIN, IMAX_FIELDS(9, 10, 11, 12)},
	{"IMAX4", IMAX + 3, 1, REG_STATE, NAME_PLAIN, IMAX_FIELDS(13, 14, 15, 16)},
	{"IMAX5", IMAX + 4, 1, REG_STATE, NAME_PLAIN, IMAX_FIELDS(17, 18, 19, 20)},
	{"LISR", 0x5e, 1, REG_READ | REG_CLEARS, NAME_PLAIN, FIELDS({"LIS", 0x0001})},
	{"SADDR", 0x5f, 1, REG_RW, NAME_PLAIN, NULL},
	{"PCR", 0x60, 1, REG_RW, NAME_PLAIN, FIELDS({"PC", 0x00ff})},
	{"CMDR", CMDR, 1, REG_RW, NAME_PLAIN, NULL},
	{"RA", 0x62, 1, REG_READ, NAME_PLAIN, NULL},
	{"RB", 0x63, 1, REG_READ, NAME_PLAIN, NULL},
	{"RC", 0x64, 1, REG_READ, NAME_PLAIN, NULL},
	{"RD", 0x65, 1, REG_READ, NAME_PLAIN, NULL},
	{"R", 0x66, 8, REG_READ, NAME_FROM_1, NULL},
	{"GRPR", 0x6e, 1, REG_RW, NAME_PLAIN, FIELDS({"GS", 0x07fc})},
	{"WPR", WPR, 1, REG_STATE, NAME_PLAIN, FIELDS({"WPW", 0xff00})},
	{"WADDR", 0x7e, 1, REG_RW, NAME_PLAIN, NULL},
	{"WDATA", 0x7f, 1, REG_RW | REG_CLEARS, NAME_PLAIN, NULL},
	{0},
};

static const struct flag_row flags[] = {{CHIPCTL_FLAG_STANDBY, GCR, GCR_LEDE, 0}, {0}};

const struct chip chip_aw9120 = {
	.name = "aw9120",
	.channels = CHANNELS,
	.pwm_bits = 8,
	.current_range = "3.5 mA steps to 24.5 mA",
	.addresses = {0x2c, 0x2d},
	.register_bytes = 2,
	.readable = true,
	.id_register = IDRST,
	.id = 0xb223,
	.same_id = "the AW9109 and AW9203, which are not supported",
	.enable_register = GCR,
	.registers = registers,
	.flags = flags,
	.driver = &driver,
};
