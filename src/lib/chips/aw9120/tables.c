/* From the AW9120's datasheet, V1.4. */
#include "lib/chips/aw9120/aw9120.h"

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
	{"LISR", LISR, 1, REG_READ | REG_CLEARS, NAME_PLAIN, FIELDS({"LIS", 0x0001})},
	{"SADDR", SADDR, 1, REG_RW, NAME_PLAIN, NULL},
	{"PCR", 0x60, 1, REG_RW, NAME_PLAIN, FIELDS({"PC", 0x00ff})},
	{"CMDR", CMDR, 1, REG_RW, NAME_PLAIN, NULL},
	{"RA", 0x62, 1, REG_READ, NAME_PLAIN, NULL},
	{"RB", 0x63, 1, REG_READ, NAME_PLAIN, NULL},
	{"RC", 0x64, 1, REG_READ, NAME_PLAIN, NULL},
	{"RD", 0x65, 1, REG_READ, NAME_PLAIN, NULL},
	{"R", 0x66, 8, REG_READ, NAME_FROM_1, NULL},
	{"GRPR", 0x6e, 1, REG_RW, NAME_PLAIN, FIELDS({"GS", 0x07fc})},
	{"WPR", WPR, 1, REG_STATE, NAME_PLAIN, FIELDS({"WPW", 0xff00})},
	{"WADDR", WADDR, 1, REG_RW, NAME_PLAIN, NULL},
	{"WDATA", WDATA, 1, REG_RW | REG_CLEARS, NAME_PLAIN, NULL},
	{0},
};

static const struct flag_row flags[] = {
	{CHIPCTL_FLAG_STANDBY, GCR, GCR_LEDE, 0, false},
	{CHIPCTL_FLAG_PATTERN_RUNNING, RMD, 0x0003, RMD_RUN, false},
	{CHIPCTL_FLAG_PATTERN_ENDED, LISR, 0x0001, 0x0001, true},
	{0},
};

static const struct setting settings[] = {
	{"channel-current", SETTING_CHANNEL_CURRENT, "100%", .type = TYPE_CHANNEL_CURRENTS},
	{"outputs", SETTING_OUTPUTS, "all", CHANNEL_SET(1)},
	{"curve", SETTING_CURVE, "linear",
	 CHOICES({"linear", LCR_LINEAR}, {"log", 0}, {"log10", 1})},
	{"pwm-frequency", SETTING_PWM_FREQUENCY, "245Hz", IN(LCR, 0x0004),
	 CHOICES({"245Hz", 0}, {"122Hz", 4}, {"244Hz", 0})},
	{"interrupt", SETTING_INTERRUPT, "off", IN(LCR, 0x0008), SWITCH(0x0008)},
	{"after-interrupt", SETTING_AFTER_INTERRUPT, "run", IN(LCR, 0x00c0),
	 CHOICES({"hold", 0x00}, {"step", 0x40}, {"run", 0x80})},
	{"write-protect", SETTING_WRITE_PROTECT, "off", SWITCH(1)},
};

const struct chip chip_aw9120 = {
	.name = "aw9120",
	.channels = CHANNELS,
	.pwm_bits = 8,
	.current_range = "3.5 mA steps to 24.5 mA",
	.full_scale_ua = IMAX_HIGHEST * IMAX_STEP_UA,
	.current_codes = IMAX_HIGHEST,
	.addresses = {0x2c, 0x2d},
	.register_bytes = 2,
	.readable = true,
	.id_register = IDRST,
	.id = 0xb223,
	.same_id = "the AW9109 and AW9203, which are not supported",
	.reset_register = IDRST,
	.enable_register = GCR,
	.registers = registers,
	.flags = flags,
	.pattern_engines = 1,
	.pattern_span = 1,
	.program_window = WADDR,
	.shadow_levels = SHADOW_LEVEL,
	SETTINGS(settings),
	.driver = &aw9120_driver,
};
