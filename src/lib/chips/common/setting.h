/* A device's settings: a table row each, read and written in real units. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/private.h"
#include "util/error.h"
#include "util/number.h"

#define GPIO_NAME_SIZE 96

enum setting_id {
	/* These have a value for each channel. */
	SETTING_CHANNEL_CURRENT,
	SETTING_PATTERN_DELAY,
	SETTING_PATTERN_REST,
	PER_CHANNEL_SETTINGS,

	SETTING_CURRENT = PER_CHANNEL_SETTINGS, /* uA */
	SETTING_REXT,				/* ohms */
	SETTING_GAMMA,				/* thousandths */
	SETTING_ORDER,				/* its name, a letter a byte */
	SETTING_BURST,
	SETTING_DIMMING, /* 1 for fine */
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

/* A share is in millionths. */
#define WHOLE_SHARE 1000000U
/* Marks a channel's current as a share of `current`; without it, it is in uA. */
#define CHANNEL_SHARE 0x80000000U
/* A channel's time that is left to the pattern. */
#define TIME_UNSET UINT32_MAX
/* Three bytes from the lowest, for red, green and blue; or this. */
#define TRIPLE_OWN (1U << 24)

struct settings {
	uint64_t value[SETTING_COUNT];
	uint32_t per_channel[PER_CHANNEL_SETTINGS][CHIPCTL_MAX_CHANNELS];
	char enable_gpio[GPIO_NAME_SIZE];
	bool named[SETTING_COUNT]; /* by somebody, rather than left at the default */
};

struct chip;
struct setting;

struct setting_type {
	/* Leaves the settings alone on failure. */
	int (*parse)(const struct chip *chip, const struct setting *setting, const char *text,
		     struct settings *settings, struct error *error);
	void (*format)(const struct chip *chip, const struct setting *setting,
		       const struct settings *settings, char *text, size_t size);
	/* What it takes, in words. */
	void (*describe)(const struct chip *chip, const struct setting *setting, char *text,
			 size_t size);
};

struct quantity {
	const struct unit *units; /* written in the first */
	uint64_t least;
	uint64_t most;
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
	const struct setting_type *type;
	const struct quantity *quantity;
	const struct choice *choices;
	uint8_t span; /* of a set of channels: how many go together, as one bit */
	/* With a mask, the value is these bits of this register, and needs no driver code. */
	uint8_t address;
	uint16_t mask;
};

extern const struct setting_type setting_quantity, setting_choice, setting_triple, setting_order,
	setting_gpio, setting_channel_set, setting_channel_currents, setting_channel_times;
extern const struct unit ampere_units[], percent_units[], time_units[];
extern const struct quantity share_quantity;

#define CHOICES(...) .type = &setting_choice, .choices = ((const struct choice[]){__VA_ARGS__, {0}})
#define SWITCH(bits) CHOICES({"off", 0}, {"on", bits})
#define CHANNEL_SET(channels) .type = &setting_channel_set, .span = (channels)
#define SHARE .type = &setting_quantity, .quantity = &share_quantity
#define IN(reg, bits) .address = (reg), .mask = (bits)

/* The chip's settings, from index 0; NULL past the last. */
const struct setting *setting_at(const struct chip *chip, unsigned index);
/* The error says which chips have the setting, if others do. */
int setting_find(const struct chip *chip, const char *key, const struct setting **setting,
		 struct error *error);

void settings_default(const struct chip *chip, struct settings *settings);
/* The text "default" is the setting's default. */
int settings_parse(const struct chip *chip, struct settings *settings, const char *key,
		   const char *text, struct error *error);
void settings_format(const struct chip *chip, const struct setting *setting,
		     const struct settings *settings, char text[CHIPCTL_SETTING_SIZE]);
bool settings_agree(const struct settings *a, const struct settings *b, enum setting_id id);
/* Copies the named ones. */
void settings_overlay(struct settings *settings, const struct settings *over);
/* Checks them against each other, and sets `key` to the one at fault. */
int settings_check(const struct chip *chip, const struct settings *settings, const char **key,
		   struct error *error);

/* The bits that the table's rows put in this register. */
unsigned settings_bits(const struct chip *chip, const struct settings *settings, unsigned address);
/* The most that this channel, from 0, may sink, in uA, where the chip's pins carry `current`. */
uint32_t settings_channel_current(const struct settings *settings, unsigned channel,
				  uint32_t current);
/* A share as a value up to `full`. What is above 0 stays so. */
unsigned scale_share(uint64_t share, unsigned full);
