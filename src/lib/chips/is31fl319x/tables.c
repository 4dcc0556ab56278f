/* From the IS31FL3196A's datasheet, revision D. */
#include "lib/chips/is31fl319x/is31fl319x.h"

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
	{"RAMP", RAMP, 1, REG_WRITE, NAME_PLAIN, FIELDS({"RM", 0x30}, {"HT", 0x03})},
	{"MARK", MARK, 1, REG_WRITE, NAME_PLAIN, FIELDS({"BME", 0x10}, {"CSS", 0x07})},
	{"PWM", PWM, CHANNELS, REG_WRITE, NAME_FROM_1, NULL},
	{"UPDATE", UPDATE, 1, REG_WRITE, NAME_PLAIN, NULL},
	{"T0_OUT", T0, CHANNELS, REG_WRITE, NAME_FROM_1, delay_fields},
	{"T123_RGB", T123, 2, REG_WRITE, NAME_FROM_1,
	 FIELDS({"DT", 0x80}, {"B", 0x70}, {"A", 0x07})},
	{"T4_OUT", T4, CHANNELS, REG_WRITE, NAME_FROM_1, delay_fields},
	{"TIME_UPDATE", TIME_UPDATE, 1, REG_WRITE, NAME_PLAIN, NULL},
	{"RESET", RESET, 1, REG_WRITE, NAME_PLAIN, NULL},
	{0},
};

static const struct flag_row no_flags[] = {{0}};

static const struct setting settings[] = {
	{"outputs", SETTING_OUTPUTS, "all", CHANNEL_SET(1)},
	{"pattern-delay", SETTING_PATTERN_DELAY, "0s", .type = &setting_channel_times},
	{"pattern-rest", SETTING_PATTERN_REST, "auto", .type = &setting_channel_times},
	{"pattern-hold", SETTING_PATTERN_HOLD, "none",
	 CHOICES({"none", 0}, {"on", RAMP_HOLDS}, {"off", RAMP_HOLDS | RAMP_HOLDS_DARK})},
	{"breathing-mark", SETTING_BREATHING_MARK, "none", IN(MARK, 0x17),
	 CHOICES({"none", 0}, {"1", 0x10}, {"2", 0x11}, {"3", 0x12}, {"4", 0x13}, {"5", 0x14},
		 {"6", 0x15}, {"off", 0})},
	{"audio", SETTING_AUDIO, "off", IN(CONFIG1, 0x04), SWITCH(0x04)},
	{"audio-gain", SETTING_AUDIO_GAIN, "0dB", IN(CONFIG2, 0x07),
	 CHOICES({"0dB", 0}, {"3dB", 1}, {"6dB", 2}, {"9dB", 3}, {"12dB", 4}, {"15dB", 5},
		 {"18dB", 6}, {"21dB", 7})},
	{"agc", SETTING_AGC, "fast", IN(CONFIG1, 0x03),
	 CHOICES({"fast", 0}, {"slow", 1}, {"off", 2})},
	{"cascade", SETTING_CASCADE, "master", IN(CONFIG2, 0x80),
	 CHOICES({"master", 0}, {"slave", 0x80})},
};

const struct chip chip_is31fl3196a = {
	.name = "is31fl3196a",
	.channels = CHANNELS,
	.pwm_bits = 8,
	.current_range = "5 mA steps to 40 mA",
	.addresses = {0x64, 0x65, 0x66, 0x67},
	.register_bytes = 1,
	.registers = registers,
	.flags = no_flags,
	.enable_register = SHUTDOWN,
	.answers_while_disabled = true,
	.pattern_engines = 2,
	.pattern_span = 3,
	.settings = SETTINGS(settings),
	.driver = &is31fl319x_driver,
};
