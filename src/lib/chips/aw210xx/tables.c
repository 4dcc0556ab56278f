/*
 * From the datasheets: AW21036 V1.6, AW21024 and AW21018 V1.1. The AW21012 and AW21009 are smaller
 * AW21018s, by what working drivers do.
 */
#include "lib/chips/aw210xx/aw210xx.h"

static const struct chipctl_field osdcr[] = {{"OTH", 0x08}, {"STH", 0x04}, {"OSDE", 0x03}, {0}};
static const struct chipctl_field otcr[] = {
	{"TROF", 0xc0},
	{"TRST", 0x20},
	{"OTST", 0x10},
	{"OTPD", 0x08},
	{"OTDIS", 0x04},
	{"TRTH", 0x03},
	{0},
};
static const struct chipctl_field patt0[] = {{"T0", 0xf0}, {"T1", 0x0f}, {0}};
static const struct chipctl_field patt1[] = {{"T2", 0xf0}, {"T3", 0x0f}, {0}};
static const struct chipctl_field patt2[] = {{"LE", 0xc0}, {"LB", 0x30}, {"RPT", 0x0f}, {0}};

/* `inverted` has a bit for each six channels, and `forced` one in SSCR for each twelve. */
/* clang-format off */
#define AW2103X_REGISTERS(channels, inverted, forced, ocp_name, gcfg1) {                          \
	{"GCR", 0x00, 1, REG_STATE, NAME_PLAIN,                                                   \
	 FIELDS({"APSE", 0x80}, {"CLKFRQ", 0x70}, {"CHIPEN", 0x01})},                             \
	{"BR", 0x01, channels, REG_STATE, NAME_FROM_0, NULL},                                     \
	{"UPDATE", 0x49, 1, REG_WRITE, NAME_PLAIN, NULL},                                         \
	{"COL", 0x4a, channels, REG_STATE, NAME_FROM_0, NULL},                                    \
	{"GCCR", 0x6e, 1, REG_STATE, NAME_PLAIN, FIELDS({"GCC", 0xff})},                          \
	{"PHCR", 0x70, 1, REG_STATE, NAME_PLAIN, FIELDS({"PDE", 0x80}, {"PIE", inverted})},       \
	{"OSDCR", 0x71, 1, REG_STATE, NAME_PLAIN, osdcr},                                         \
	{"OSST", 0x72, ((channels) + 7) / 8, REG_READ, NAME_FROM_0, NULL},                        \
	{"OTCR", 0x77, 1, REG_RW | REG_CLEARS, NAME_PLAIN, otcr},                                 \
	{"SSCR", 0x78, 1, REG_STATE, NAME_PLAIN,                                                  \
	 FIELDS({"PWMDIS", forced}, {"SSE", 0x10}, {"SSR", 0x0c}, {"CLT", 0x03})},                \
	{"UVCR", 0x79, 1, REG_RW | REG_CLEARS, NAME_PLAIN,                                        \
	 FIELDS({"REXT_ST", 0xc0}, {"UVST", 0x20}, {"PORST", 0x10}, {ocp_name, 0x08},             \
		{"OCPD", 0x04}, {"UVPD", 0x02}, {"UVDIS", 0x01})},                                \
	{"GCR2", 0x7a, 1, REG_STATE, NAME_PLAIN, FIELDS({"RGBMD", 0x01})},                        \
	{"GCR4", 0x7c, 1, REG_STATE, NAME_PLAIN, FIELDS({"SRR", 0x04}, {"SRF", 0x03})},           \
	{"VER", 0x7e, 1, REG_READ, NAME_PLAIN, NULL},                                             \
	{"RESET", 0x7f, 1, REG_RW, NAME_PLAIN, NULL},                                             \
	{"WBR", 0x90, 1, REG_STATE, NAME_PLAIN, NULL},                                            \
	{"WBG", 0x91, 1, REG_STATE, NAME_PLAIN, NULL},                                            \
	{"WBB", 0x92, 1, REG_STATE, NAME_PLAIN, NULL},                                            \
	{"PATCFG", 0xa0, 1, REG_STATE, NAME_PLAIN,                                                \
	 FIELDS({"SWITCH", 0x08}, {"RAMPE", 0x04}, {"PATMD", 0x02}, {"PATEN", 0x01})},            \
	{"PATGO", 0xa1, 1, REG_RW | REG_CLEARS, NAME_PLAIN,                                       \
	 FIELDS({"ENDFLAG", 0x04}, {"PATST", 0x02}, {"RUN", 0x01})},                              \
	{"PATT0", 0xa2, 1, REG_STATE, NAME_PLAIN, patt0},                                         \
	{"PATT1", 0xa3, 1, REG_STATE, NAME_PLAIN, patt1},                                         \
	{"PATT2", 0xa4, 1, REG_STATE, NAME_PLAIN, patt2},                                         \
	{"PATT3", 0xa5, 1, REG_STATE, NAME_PLAIN, NULL},                                          \
	{"FADEH", 0xa6, 1, REG_STATE, NAME_PLAIN, NULL},                                          \
	{"FADEL", 0xa7, 1, REG_STATE, NAME_PLAIN, NULL},                                          \
	{"GCOLR", 0xa8, 1, REG_STATE, NAME_PLAIN, NULL},                                          \
	{"GCOLG", 0xa9, 1, REG_STATE, NAME_PLAIN, NULL},                                          \
	{"GCOLB", 0xaa, 1, REG_STATE, NAME_PLAIN, NULL},                                          \
	{"GCFG0", 0xab, 1, REG_STATE, NAME_PLAIN, FIELDS({"GE", 0xff})},                          \
	{"GCFG1", 0xac, 1, REG_STATE, NAME_PLAIN, gcfg1},                                         \
	{0},                                                                                      \
}
/* clang-format on */

static const struct register_row aw21036_registers[] =
	AW2103X_REGISTERS(36, 0x3f, 0xe0, "OCPH", FIELDS({"GCOLDIS", 0x10}, {"GE", 0x0f}));
static const struct register_row aw21024_registers[] =
	AW2103X_REGISTERS(24, 0x0f, 0x60, "OCPTH", FIELDS({"GCOLDIS", 0x10}));

/* `pixels` has a bit for each three channels, and `forced` one in SSCR for each six. */
/* clang-format off */
#define AW2101X_REGISTERS(channels, pixels, forced) {                                             \
	{"GCR", 0x20, 1, REG_STATE, NAME_PLAIN,                                                   \
	 FIELDS({"APSE", 0x80}, {"CLKFRQ", 0x70}, {"PWMRES", 0x06}, {"CHIPEN", 0x01})},           \
	{"BR", 0x21, 2 * (channels), REG_STATE, NAME_LOW_HIGH, NULL},                             \
	{"UPDATE", 0x45, 1, REG_WRITE, NAME_PLAIN, NULL},                                         \
	{"SL", 0x46, channels, REG_STATE, NAME_TWO_DIGITS, NULL},                                 \
	{"GCCR", 0x58, 1, REG_STATE, NAME_PLAIN, FIELDS({"GCC", 0xff})},                          \
	{"PHCR", 0x59, 1, REG_STATE, NAME_PLAIN, FIELDS({"PDE", 0x80}, {"PINVTE", pixels})},      \
	{"OSDCR", 0x5a, 1, REG_STATE, NAME_PLAIN, osdcr},                                         \
	{"OSST", 0x5b, ((channels) + 7) / 8, REG_READ, NAME_FROM_0, NULL},                        \
	{"OTCR", 0x5e, 1, REG_RW | REG_CLEARS, NAME_PLAIN, otcr},                                 \
	{"SSCR", 0x5f, 1, REG_STATE, NAME_PLAIN,                                                  \
	 FIELDS({"DCPWM", forced}, {"SSE", 0x10}, {"SSR", 0x0c}, {"CLT", 0x03})},                 \
	{"UVCR", 0x60, 1, REG_RW | REG_CLEARS, NAME_PLAIN,                                        \
	 FIELDS({"REXT_ST", 0xc0}, {"UVST", 0x20}, {"PUST", 0x10}, {"OCPTH", 0x08}, {"OCPD", 0x04}, \
		{"UVPD", 0x02}, {"UVDIS", 0x01})},                                                \
	{"GCR2", 0x61, 1, REG_STATE, NAME_PLAIN,                                                  \
	 FIELDS({"BSDIS", 0x10}, {"UDMD", 0x0c}, {"SBMD", 0x02}, {"RGBMD", 0x01})},               \
	{"GCR3", 0x62, 1, REG_STATE, NAME_PLAIN,                                                  \
	 FIELDS({"APS2E", 0x08}, {"SRR", 0x04}, {"SRF", 0x03})},                                  \
	{"RESET", 0x70, 1, REG_RW, NAME_PLAIN, NULL},                                             \
	{"PATCFG", 0x80, 1, REG_STATE, NAME_PLAIN,                                                \
	 FIELDS({"SWITCH", 0x08}, {"RAMPE", 0x04}, {"PATMD", 0x02}, {"PATE", 0x01})},             \
	{"PATGO", 0x81, 1, REG_RW | REG_CLEARS, NAME_PLAIN,                                       \
	 FIELDS({"PATIS", 0x04}, {"PATST", 0x02}, {"RUN", 0x01})},                                \
	{"PATT0", 0x82, 1, REG_STATE, NAME_PLAIN, patt0},                                         \
	{"PATT1", 0x83, 1, REG_STATE, NAME_PLAIN, patt1},                                         \
	{"PATT2", 0x84, 1, REG_STATE, NAME_PLAIN, patt2},                                         \
	{"PATT3", 0x85, 1, REG_STATE, NAME_PLAIN, NULL},                                          \
	{"GBRH", 0x86, 1, REG_STATE, NAME_PLAIN, NULL},                                           \
	{"GBRL", 0x87, 1, REG_STATE, NAME_PLAIN, NULL},                                           \
	{"GSLR", 0x88, 1, REG_STATE, NAME_PLAIN, NULL},                                           \
	{"GSLG", 0x89, 1, REG_STATE, NAME_PLAIN, NULL},                                           \
	{"GSLB", 0x8a, 1, REG_STATE, NAME_PLAIN, NULL},                                           \
	{"GCFG", 0x8b, 1, REG_STATE, NAME_PLAIN, FIELDS({"GSLDIS", 0x40}, {"GE", pixels})},       \
	{0},                                                                                      \
}
/* clang-format on */

static const struct register_row aw21018_registers[] = AW2101X_REGISTERS(18, 0x3f, 0xe0);
static const struct register_row aw21012_registers[] = AW2101X_REGISTERS(12, 0x0f, 0x60);
static const struct register_row aw21009_registers[] = AW2101X_REGISTERS(9, 0x07, 0x60);

/* clang-format off */
#define FLAGS(gcr, otcr, uvcr, patgo) {                                                           \
	{CHIPCTL_FLAG_STANDBY, gcr, 0x01, 0x00, false},                                           \
	{CHIPCTL_FLAG_THERMAL_ROLL_OFF, otcr, 0x20, 0x20, false},                                 \
	{CHIPCTL_FLAG_OVER_TEMPERATURE, otcr, 0x10, 0x10, true},                                  \
	{CHIPCTL_FLAG_REXT_OPEN, uvcr, 0xc0, 0x80, true},                                         \
	{CHIPCTL_FLAG_REXT_SHORT, uvcr, 0xc0, 0x40, true},                                        \
	{CHIPCTL_FLAG_UNDER_VOLTAGE, uvcr, 0x20, 0x20, true},                                     \
	{CHIPCTL_FLAG_POWER_ON, uvcr, 0x10, 0x10, true},                                          \
	{CHIPCTL_FLAG_PATTERN_RUNNING, patgo, 0x02, 0x02, false},                                 \
	{CHIPCTL_FLAG_PATTERN_ENDED, patgo, 0x04, 0x04, true},                                    \
	{0},                                                                                      \
}
/* clang-format on */

static const struct flag_row aw2103x_flags[] = FLAGS(0x00, 0x77, 0x79, 0xa1);
static const struct flag_row aw2101x_flags[] = FLAGS(0x20, 0x5e, 0x60, 0x81);

static const struct choice ramp_times[] = {
	{"0s", 0},    {"130ms", 1}, {"260ms", 2}, {"380ms", 3}, {"510ms", 4}, {"770ms", 5},
	{"1.04s", 6}, {"1.6s", 7},  {"2.1s", 8},  {"2.6s", 9},	{"3.1s", 10}, {"4.2s", 11},
	{"5.2s", 12}, {"6.2s", 13}, {"7.3s", 14}, {"8.3s", 15}, {0},
};

/*
 * The default is the least that the datasheet allows, so that `current` holds on every legal board.
 * The range is wider, since it must cover the real board.
 */
#define REXT(least) "rext", SETTING_REXT, least, QUANTITY(MEASURE_RESISTANCE, 1000, 100000)

/* clang-format off */
/* Takes the registers' addresses, and the channels for each bit of the two channel sets. */
#define FAMILY_SETTINGS(phcr, osdcr, otcr, sscr, uvcr, slew, invert_span, forced_span)            \
	{"channel-current", SETTING_CHANNEL_CURRENT, "100%", .type = TYPE_CHANNEL_CURRENTS},      \
	{"phase-delay", SETTING_PHASE_DELAY, "off", SWITCH(0x80), IN(phcr, 0x80)},                \
	{"phase-invert", SETTING_PHASE_INVERT, "none", CHANNEL_SET(invert_span), IN(phcr, 0x3f)}, \
	{"spread-spectrum", SETTING_SPREAD_SPECTRUM, "off", IN(sscr, 0x1c),                       \
	 CHOICES({"off", 0x00}, {"5%", 0x10}, {"15%", 0x14}, {"25%", 0x18}, {"35%", 0x1c},        \
		 {"24%", 0x18}, {"34%", 0x1c})},                                                  \
	{"spread-period", SETTING_SPREAD_PERIOD, "1980us", IN(sscr, 0x03),                        \
	 CHOICES({"1980us", 0}, {"1200us", 1}, {"820us", 2}, {"660us", 3})},                      \
	{"slew-rise", SETTING_SLEW_RISE, "1ns", IN(slew, 0x04),                                   \
	 CHOICES({"1ns", 0}, {"6ns", 4})},                                                        \
	{"slew-fall", SETTING_SLEW_FALL, "1ns", IN(slew, 0x03),                                   \
	 CHOICES({"1ns", 0}, {"3ns", 1}, {"6ns", 2}, {"10ns", 3})},                               \
	{"force-duty", SETTING_FORCE_DUTY, "none", CHANNEL_SET(forced_span)},                     \
	{"rgb-mode", SETTING_RGB_MODE, "off", SWITCH(GCR2_RGBMD)},                                \
	{"group", SETTING_GROUP, "none", CHANNEL_SET(3)},                                         \
	{"group-level", SETTING_GROUP_LEVEL, "100%", SHARE},                                      \
	{"group-color", SETTING_GROUP_COLOR, "own", .type = TYPE_TRIPLE},                         \
	{"manual-pattern", SETTING_MANUAL_PATTERN, "off",                                         \
	 CHOICES({"off", 0}, {"min", PATCFG_ENABLE}, {"max", PATCFG_ENABLE | PATCFG_SWITCH})},    \
	{"manual-ramp", SETTING_MANUAL_RAMP, "off", SWITCH(PATCFG_RAMP)},                         \
	{"manual-rise", SETTING_MANUAL_RISE, "0s", .type = TYPE_CHOICE, .choices = ramp_times},   \
	{"manual-fall", SETTING_MANUAL_FALL, "0s", .type = TYPE_CHOICE, .choices = ramp_times},   \
	{"pattern-min", SETTING_PATTERN_MIN, "0%", SHARE},                                        \
	{"pattern-max", SETTING_PATTERN_MAX, "100%", SHARE},                                      \
	{"pattern-start", SETTING_PATTERN_START, "rise",                                          \
	 CHOICES({"rise", 0x00}, {"on", 0x10}, {"fall", 0x20}, {"off", 0x30})},                   \
	{"pattern-end", SETTING_PATTERN_END, "off", SWITCH(0x40)},                                \
	{"power-save", SETTING_POWER_SAVE, "off", SWITCH(GCR_APSE)},                              \
	{"open-threshold", SETTING_OPEN_THRESHOLD, "0.1V", IN(osdcr, 0x08),                       \
	 CHOICES({"0.1V", 0x00}, {"0.2V", 0x08})},                                                \
	{"thermal-threshold", SETTING_THERMAL_THRESHOLD, "140C", IN(otcr, 0x03),                  \
	 CHOICES({"140C", 0}, {"120C", 1}, {"100C", 2}, {"90C", 3})},                             \
	{"over-temperature", SETTING_OVER_TEMPERATURE, "protect", IN(otcr, 0x0c),                 \
	 CHOICES({"protect", 0x00}, {"detect", 0x08}, {"off", 0x0c}, {"on", 0x00})},              \
	{"under-voltage", SETTING_UNDER_VOLTAGE, "protect", IN(uvcr, 0x03),                       \
	 CHOICES({"protect", 0x00}, {"detect", 0x02}, {"off", 0x03}, {"on", 0x00})},              \
	{"over-current", SETTING_OVER_CURRENT, "85mA", IN(uvcr, 0x0c),                            \
	 CHOICES({"85mA", 0x00}, {"55mA", 0x08}, {"off", 0x04})}

static const struct setting aw2103x_settings[] = {
	FAMILY_SETTINGS(0x70, 0x71, 0x77, 0x78, 0x79, 0x7c, 6, 12),
	{REXT("1.6k")},
	{"thermal-roll-off", SETTING_THERMAL_ROLL_OFF, "off", IN(0x77, 0xc0),
	 CHOICES({"off", 0x00}, {"75%", 0x40}, {"55%", 0x80}, {"30%", 0xc0}, {"100%", 0x00})},
	{"short-threshold", SETTING_SHORT_THRESHOLD, "1V", IN(0x71, 0x04),
	 CHOICES({"1V", 0x00}, {"0.5V", 0x04})},
	{"pwm-frequency", SETTING_PWM_FREQUENCY, "62kHz",
	 CHOICES({"62kHz", 62000}, {"32kHz", 32000}, {"4kHz", 4000}, {"2kHz", 2000}, {"1kHz", 1000},
		 {"500Hz", 500}, {"244Hz", 244}, {"122Hz", 122})},
	{"white-balance", SETTING_WHITE_BALANCE, "100%/100%/100%", .type = TYPE_TRIPLE},
};

static const struct setting aw2101x_settings[] = {
	FAMILY_SETTINGS(0x59, 0x5a, 0x5e, 0x5f, 0x60, 0x62, 3, 6),
	{REXT("2k")},
	{"thermal-roll-off", SETTING_THERMAL_ROLL_OFF, "off", IN(0x5e, 0xc0),
	 CHOICES({"off", 0x00}, {"75%", 0x40}, {"50%", 0x80}, {"25%", 0xc0}, {"100%", 0x00})},
	{"short-threshold", SETTING_SHORT_THRESHOLD, "0.5V", IN(0x5a, 0x04),
	 CHOICES({"0.5V", 0x00}, {"1V", 0x04})},
	{"pwm-frequency", SETTING_PWM_FREQUENCY, "highest",
	 CHOICES({"highest", 0}, {"62kHz", 62000}, {"32kHz", 32000}, {"16kHz", 16000}, {"4kHz", 4000},
		 {"2kHz", 2000}, {"1kHz", 1000}, {"500Hz", 500}, {"244Hz", 244}, {"122Hz", 122},
		 {"488Hz", 500})},
	/* 9+3 is 12 bits at 32 kHz; plain 12 bits run at 4 kHz, which capacitors can make audible. */
	{"pwm-bits", SETTING_PWM_BITS, "9+3",
	 CHOICES({"8", PWMRES_8_BITS}, {"9", PWMRES_9_BITS}, {"12", PWMRES_12_BITS},
		 {"9+3", PWMRES_DITHERED}, {"9 + 3", PWMRES_DITHERED})},
	{"single-byte", SETTING_SINGLE_BYTE, "off", SWITCH(GCR2_SBMD)},
	{"update-timing", SETTING_UPDATE_TIMING, "cycle", CHOICES({"cycle", 0x00}, {"fast", 0x08})},
	{"latch-current", SETTING_LATCH_CURRENT, "off", SWITCH(0x04)},
	{"broadcast", SETTING_BROADCAST, "on", IN(0x61, 0x10), CHOICES({"on", 0x00}, {"off", 0x10})},
	{"power-save-2", SETTING_POWER_SAVE_2, "off", SWITCH(0x08), IN(0x62, 0x08)},
};
/* clang-format on */

static const struct aw210xx aw2103x_map = {
	.forced_duty_span = 12,
	.group_registers = 2,
	.own_colors_bit = 0x1000,
	.shortest_hold_ms = 40,
	.pattern_ramp_bit = PATCFG_RAMP,
	.gcr = 0x00,
	.br = 0x01,
	.update = 0x49,
	.col = 0x4a,
	.gccr = 0x6e,
	.osdcr = 0x71,
	.sscr = 0x78,
	.gcr2 = 0x7a,
	.slew = 0x7c,
	.white_balance = 0x90,
	.patcfg = 0xa0,
};

static const struct aw210xx aw2101x_map = {
	.two_byte_levels = true,
	.latches_scales = true,
	.resets_only_awake = true,
	.resolution_mask = GCR_PWMRES,
	.forced_duty_span = 6,
	.group_registers = 1,
	.own_colors_bit = 0x40,
	.gcr = 0x20,
	.br = 0x21,
	.update = 0x45,
	.col = 0x46,
	.gccr = 0x58,
	.osdcr = 0x5a,
	.sscr = 0x5f,
	.gcr2 = 0x61,
	.slew = 0x62,
	.patcfg = 0x80,
};

#define FAMILY                                                                                     \
	.register_bytes = 1, .takes_blocks = true, .readable = true, .broadcast_address = 0x1c,    \
	.pattern_engines = 1, .pattern_span = 3, .current_codes = AW_FULL_SCALE,                   \
	.driver = &aw210xx_driver

#define AW2103X                                                                                    \
	FAMILY, .pwm_bits = 8, .current_range = "255 steps to 20 mA with rext=4k",                 \
		.full_scale_uv = 80000000, .noted_registers = {0x77, 0x79},                        \
		.reset_register = 0x7f, .id_register = 0x7f, .id = 0x18, .enable_register = 0x00,  \
		.run_register = 0xa1, .flags = aw2103x_flags, SETTINGS(aw2103x_settings),          \
		.version_register = 0x7e, .detection_register = 0x72, .variant = &aw2103x_map

const struct chip chip_aw21036 = {
	AW2103X,
	.name = "aw21036",
	.channels = 36,
	.addresses = {0x34, 0x35, 0x36, 0x37},
	.answers_while_disabled = true,
	.registers = aw21036_registers,
};

const struct chip chip_aw21024 = {
	AW2103X,
	.name = "aw21024",
	.channels = 24,
	.addresses = {0x30, 0x31, 0x32, 0x33, 0x34, 0x35, 0x36, 0x37, 0x38, 0x39, 0x3a, 0x3b, 0x3c,
		      0x3d, 0x3e, 0x3f},
	.registers = aw21024_registers,
};

#define AW2101X                                                                                    \
	FAMILY, .pwm_bits = 12, .current_range = "255 steps to 40 mA with rext=4k",                \
		.addresses = {0x20, 0x21, 0x24, 0x25}, .full_scale_uv = 160000000,                 \
		.noted_registers = {0x5e, 0x60}, .reset_register = 0x70, .id_register = 0x70,      \
		.enable_register = 0x20, .run_register = 0x81, .detection_register = 0x5b,         \
		SETTINGS(aw2101x_settings), .flags = aw2101x_flags, .variant = &aw2101x_map,       \
		.family_id_mask = 0x0f

const struct chip chip_aw21018 = {
	AW2101X, .name = "aw21018", .channels = 18, .id = 0x02, .registers = aw21018_registers,
};

const struct chip chip_aw21012 = {
	AW2101X, .name = "aw21012", .channels = 12, .id = 0x22, .registers = aw21012_registers,
};

const struct chip chip_aw21009 = {
	AW2101X, .name = "aw21009", .channels = 9, .id = 0x12, .registers = aw21009_registers,
};
