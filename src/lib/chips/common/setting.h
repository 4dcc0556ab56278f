/* A setting as a row of a chip's table, the types that a row can have, and a device's values. */
#pragma once

#include "lib/types.h"
#include "util/error.h"
#include "util/units.h"

#define GPIO_NAME_SIZE 96

enum setting_id {
	/* The settings before PER_CHANNEL_SETTINGS have a value for each channel. */
	SETTING_CHANNEL_CURRENT,
	SETTING_PATTERN_DELAY,
	SETTING_PATTERN_REST,
	PER_CHANNEL_SETTINGS,

	SETTING_CURRENT = PER_CHANNEL_SETTINGS, /* uA */
	SETTING_REXT,				/* ohms */
	SETTING_GAMMA,				/* thousandths */
	SETTING_ORDER,				/* its name, a letter a byte */
	SETTING_BURST,
	SETTING_DIMMING, /* of enum dimming */
	SETTING_ENABLE_GPIO,
	SETTING_OUTPUTS,
	SETTING_PWM_FREQUENCY,
	SETTING_PWM_BITS,
	SETTING_WHITE_BALANCE,
	SETTING_PHASE_DELAY,
	SETTING_PHASE_INVERT,
	SETTING_SPREAD_SPECTRUM,
	SETTING_SPREAD_PERIOD,
	SETTING_SLEW_RISE,
	SETTING_SLEW_FALL,
	SETTING_FORCE_DUTY,
	SETTING_RGB_MODE,
	SETTING_SINGLE_BYTE,
	SETTING_UPDATE_TIMING,
	SETTING_LATCH_CURRENT,
	SETTING_BROADCAST,
	SETTING_GROUP,
	SETTING_GROUP_LEVEL,
	SETTING_GROUP_COLOR,
	SETTING_MANUAL_PATTERN,
	SETTING_MANUAL_RAMP,
	SETTING_MANUAL_RISE,
	SETTING_MANUAL_FALL,
	SETTING_PATTERN_MIN,
	SETTING_PATTERN_MAX,
	SETTING_PATTERN_START,
	SETTING_PATTERN_END,
	SETTING_PATTERN_HOLD,
	SETTING_POWER_SAVE,
	SETTING_POWER_SAVE_2,
	SETTING_OPEN_THRESHOLD,
	SETTING_SHORT_THRESHOLD,
	SETTING_THERMAL_ROLL_OFF,
	SETTING_THERMAL_THRESHOLD,
	SETTING_OVER_TEMPERATURE,
	SETTING_UNDER_VOLTAGE,
	SETTING_OVER_CURRENT,
	SETTING_CURVE,
	SETTING_INTERRUPT,
	SETTING_AFTER_INTERRUPT,
	SETTING_WRITE_PROTECT,
	SETTING_AUDIO,
	SETTING_AUDIO_GAIN,
	SETTING_AGC,
	SETTING_CASCADE,
	SETTING_BREATHING_MARK,
	SETTING_COUNT,
};

enum dimming {
	DIMMING_PWM,
	DIMMING_FINE,
	DIMMING_AUTO,
};

/* None of the chips is made for more than 100 mA, so more is a mistake in the unit. */
#define MAX_CURRENT_UA 100000
/* A share is in millionths. */
#define WHOLE_SHARE 1000000U
/* Marks a channel's current as a share of `current`; without it, it is in uA. */
#define CHANNEL_SHARE 0x80000000U
/* Marks a channel's time as "auto": the pattern's own time applies. */
#define TIME_UNSET UINT32_MAX
/* Marks a triple as "own". Any other has red, green and blue in its lowest three bytes. */
#define TRIPLE_OWN (1U << 24)

/* Returns the byte of a triple that applies to a channel, from 0. */
static inline unsigned setting_triple_byte(uint64_t triple, unsigned channel)
{
	return triple >> (8 * (channel % 3)) & 0xff;
}

struct settings {
	uint64_t value[SETTING_COUNT];
	uint32_t per_channel[PER_CHANNEL_SETTINGS][CHIPCTL_MAX_CHANNELS];
	char enable_gpio[GPIO_NAME_SIZE];
	bool current_is_average;   /* the duty cycle keeps to `current`, since nothing else can */
	bool named[SETTING_COUNT]; /* set by somebody, rather than left at the default */
};

enum setting_type {
	TYPE_QUANTITY,
	TYPE_CHOICE,
	TYPE_TRIPLE, /* a share each for red, green and blue */
	TYPE_ORDER,
	TYPE_GPIO,
	TYPE_CHANNEL_SET,
	TYPE_CHANNEL_CURRENTS,
	TYPE_CHANNEL_TIMES,
};

struct quantity {
	enum measure measure;
	uint64_t min, max;
};

/* A later choice with the same bits is another spelling. A NULL text ends a table. */
struct choice {
	const char *text;
	uint32_t bits;
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order in which rows read best */
struct setting {
	const char *key;
	enum setting_id id;
	const char *fallback;
	enum setting_type type;
	const struct quantity *quantity;
	const struct choice *choices;
	uint8_t span; /* of a set of channels: how many go together, as one bit */
	/* With a mask, the value is these bits of this register, and needs no driver code. */
	uint8_t address;
	uint16_t mask;
};

#define CHOICES(...) .type = TYPE_CHOICE, .choices = ((const struct choice[]){__VA_ARGS__, {0}})
#define SWITCH(bits) CHOICES({"off", 0}, {"on", bits})
#define CHANNEL_SET(channels) .type = TYPE_CHANNEL_SET, .span = (channels)
#define QUANTITY(...) .type = TYPE_QUANTITY, .quantity = (&(const struct quantity){__VA_ARGS__})
#define SHARE QUANTITY(MEASURE_PERCENT, 0, WHOLE_SHARE)
#define IN(reg, bits) .address = (reg), .mask = (bits)
#define SETTINGS(table) .settings = (table), .setting_count = ARRAY_SIZE(table)

struct chip;

/* Stores the value, or fails with -EINVAL and leaves the settings alone. */
int setting_parse(const struct chip *chip, const struct setting *setting, const char *text,
		  struct settings *settings, struct error *error);
void settings_format(const struct chip *chip, const struct setting *setting,
		     const struct settings *settings, char text[CHIPCTL_SETTING_SIZE]);
/* Writes in words what values the setting takes. */
void setting_describe(const struct chip *chip, const struct setting *setting, char *text,
		      size_t size);
