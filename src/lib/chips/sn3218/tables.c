/* From what working drivers do; docs/chips.md names them. The registers' names are ours. */
#include "lib/chips/sn3218/sn3218.h"

static const struct register_row registers[] = {
	{"SHUTDOWN", SHUTDOWN, 1, REG_WRITE, NAME_PLAIN, FIELDS({"SSD", SHUTDOWN_RUN})},
	{"PWM", PWM, CHANNELS, REG_WRITE | REG_REPEATABLE, NAME_FROM_1, NULL},
	{"LEDCTRL", LEDCTRL, CHANNELS / OUTPUTS_PER_REGISTER, REG_WRITE | REG_REPEATABLE,
	 NAME_FROM_1, FIELDS({"OUT", 0x3f})},
	{"UPDATE", UPDATE, 1, REG_WRITE, NAME_PLAIN, NULL},
	{"RESET", RESET, 1, REG_WRITE, NAME_PLAIN, NULL},
	{0},
};

static const struct flag_row no_flags[] = {{0}};

/* The default is the most that the chip can give, so that it holds with every resistor. */
static const struct setting current = {"current", SETTING_CURRENT, "38mA",
				       QUANTITY(MEASURE_CURRENT, 0, MAX_CURRENT_UA)};

static const struct setting settings[] = {
	{"rext", SETTING_REXT, "2k", QUANTITY(MEASURE_RESISTANCE, 2000, 100000)},
	{"outputs", SETTING_OUTPUTS, "all", CHANNEL_SET(1)},
};

#define FAMILY                                                                                     \
	.channels = CHANNELS, .pwm_bits = 8, .current_range = "fixed, 23 mA with rext=3.3k",       \
	.full_scale_uv = 76000000, .current_codes = 1, .level_register = PWM,                      \
	.reset_register = RESET, .addresses = {0x54}, .shares_address_with = "an EEPROM",          \
	.register_bytes = 1, .takes_blocks = true, .registers = registers, .flags = no_flags,      \
	.enable_register = SHUTDOWN, .answers_while_disabled = true, .pattern_span = 1,            \
	.fixed_current = &current, SETTINGS(settings), .driver = &sn3218_driver

const struct chip chip_sn3218 = {FAMILY, .name = "sn3218"};
const struct chip chip_is31fl3218 = {FAMILY, .name = "is31fl3218"};
