/* From the IS31FL3196A's datasheet, revision D. The other parts follow working drivers. */
#include "lib/chips/is31fl319x/is31fl319x.h"

static const struct chipctl_field delay_fields[] = {{"B", 0x30}, {"A", 0x0f}, {0}};

static const struct chipctl_field first_outputs[] = {
	{"OUT6", 0x40},
	{"OUT5", 0x20},
	{"OUT4", 0x10},
	{"OUT3", 0x04},
	{"OUT2", 0x02},
	{"OUT1", 0x01},
	{0},
};

/* The datasheet gives these registers titles only; the short names are ours. */
/* clang-format off */
#define AUDIO_FIELDS {"AE", 0x04}, {"AGCE", 0x02}, {"AGCM", 0x01}
#define REGISTERS_FROM_CONFIG2(channels, groups, mark_select)                                     \
	{"CONFIG2", CONFIG2, 1, REG_WRITE, NAME_PLAIN,                                            \
	 FIELDS({"CM", 0x80}, {"CS", 0x70}, {"AGS", 0x07})},                                      \
	{"RAMP", RAMP, 1, REG_WRITE, NAME_PLAIN, FIELDS({"RM", (groups) << 4}, {"HT", groups})},  \
	{"MARK", MARK, 1, REG_WRITE, NAME_PLAIN, FIELDS({"BME", 0x10}, {"CSS", mark_select})},    \
	{"PWM", PWM, channels, REG_WRITE, NAME_FROM_1, NULL},                                     \
	{"UPDATE", UPDATE, 1, REG_WRITE, NAME_PLAIN, NULL},                                       \
	{"T0_OUT", T0, channels, REG_WRITE, NAME_FROM_1, delay_fields},                           \
	{"T123_RGB", T123, (channels) / 3, REG_WRITE, NAME_FROM_1,                                \
	 FIELDS({"DT", 0x80}, {"B", 0x70}, {"A", 0x07})},                                         \
	{"T4_OUT", T4, channels, REG_WRITE, NAME_FROM_1, delay_fields},                           \
	{"TIME_UPDATE", TIME_UPDATE, 1, REG_WRITE, NAME_PLAIN, NULL},                             \
	{"RESET", RESET, 1, REG_WRITE, NAME_PLAIN, NULL}
/* clang-format on */

static const struct register_row six_channel_registers[] = {
	{"SHUTDOWN", SHUTDOWN, 1, REG_WRITE, NAME_PLAIN, FIELDS({"SSD", SHUTDOWN_RUN})},
	{"LEDCTRL", LEDCTRL, 1, REG_WRITE, NAME_PLAIN, first_outputs},
	{"CONFIG1", CONFIG1, 1, REG_WRITE, NAME_PLAIN,
	 FIELDS({"RGB2", 0x20}, {"RGB1", 0x10}, AUDIO_FIELDS)},
	REGISTERS_FROM_CONFIG2(6, 0x03, 0x07),
	{0},
};

static const struct register_row nine_channel_registers[] = {
	{"SHUTDOWN", SHUTDOWN, 1, REG_WRITE, NAME_PLAIN, FIELDS({"SSD", SHUTDOWN_RUN})},
	{"LEDCTRL", LEDCTRL, 1, REG_WRITE, NAME_PLAIN, first_outputs},
	{"LEDCTRL2", LEDCTRL2, 1, REG_WRITE, NAME_PLAIN,
	 FIELDS({"OUT9", 0x04}, {"OUT8", 0x02}, {"OUT7", 0x01})},
	{"CONFIG1", CONFIG1, 1, REG_WRITE, NAME_PLAIN,
	 FIELDS({"RGB3", 0x40}, {"RGB2", 0x20}, {"RGB1", 0x10}, AUDIO_FIELDS)},
	REGISTERS_FROM_CONFIG2(9, 0x07, 0x0f),
	{0},
};

static const struct flag_row no_flags[] = {{0}};

/* clang-format off */
#define FAMILY_SETTINGS                                                                           \
	{"outputs", SETTING_OUTPUTS, "all", CHANNEL_SET(1)},                                      \
	{"pattern-delay", SETTING_PATTERN_DELAY, "0s", .type = TYPE_CHANNEL_TIMES},               \
	{"pattern-rest", SETTING_PATTERN_REST, "auto", .type = TYPE_CHANNEL_TIMES},               \
	{"pattern-hold", SETTING_PATTERN_HOLD, "none",                                            \
	 CHOICES({"none", 0}, {"on", RAMP_HOLDS}, {"off", RAMP_HOLDS | RAMP_HOLDS_DARK})},        \
	{"audio", SETTING_AUDIO, "off", IN(CONFIG1, 0x04), SWITCH(0x04)},                         \
	{"audio-gain", SETTING_AUDIO_GAIN, "0dB", IN(CONFIG2, 0x07),                              \
	 CHOICES({"0dB", 0}, {"3dB", 1}, {"6dB", 2}, {"9dB", 3}, {"12dB", 4}, {"15dB", 5},        \
		 {"18dB", 6}, {"21dB", 7})},                                                      \
	{"agc", SETTING_AGC, "fast", IN(CONFIG1, 0x03),                                           \
	 CHOICES({"fast", 0}, {"slow", 1}, {"off", 2})},                                          \
	{"cascade", SETTING_CASCADE, "master", IN(CONFIG2, 0x80),                                 \
	 CHOICES({"master", 0}, {"slave", 0x80})}
/* clang-format on */

static const struct setting six_channel_settings[] = {
	FAMILY_SETTINGS,
	{"breathing-mark", SETTING_BREATHING_MARK, "none", IN(MARK, 0x17),
	 CHOICES({"none", 0}, {"1", 0x10}, {"2", 0x11}, {"3", 0x12}, {"4", 0x13}, {"5", 0x14},
		 {"6", 0x15}, {"off", 0})},
};

static const struct setting nine_channel_settings[] = {
	FAMILY_SETTINGS,
	{"breathing-mark", SETTING_BREATHING_MARK, "none", IN(MARK, 0x1f),
	 CHOICES({"none", 0}, {"1", 0x10}, {"2", 0x11}, {"3", 0x12}, {"4", 0x13}, {"5", 0x14},
		 {"6", 0x15}, {"7", 0x16}, {"8", 0x17}, {"9", 0x18}, {"off", 0})},
};

#define FAMILY(count, size)                                                                        \
	.channels = (count), .pwm_bits = 8, .current_range = "5 mA steps to 40 mA",                \
	.full_scale_ua = 40000, .current_codes = 8, .level_register = PWM,                         \
	.reset_register = RESET, .addresses = {0x64, 0x65, 0x66, 0x67}, .register_bytes = 1,       \
	.registers = size##_registers, .flags = no_flags, .enable_register = SHUTDOWN,             \
	.answers_while_disabled = true, .pattern_engines = (count) / 3, .pattern_span = 3,         \
	SETTINGS(size##_settings), .driver = &is31fl319x_driver

const struct chip chip_is31fl3196a = {FAMILY(6, six_channel), .name = "is31fl3196a"};
const struct chip chip_is31fl3196 = {FAMILY(6, six_channel), .name = "is31fl3196"};
const struct chip chip_is31fl3199 = {FAMILY(9, nine_channel), .name = "is31fl3199"};
