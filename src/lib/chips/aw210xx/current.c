/*
 * What an AW210xx's settings and duty values come to. The global current register alone carries
 * the `current` limit. Every other scale is at most 255/255, so no level or mode can pass it.
 */
#include <math.h>

#include "lib/chips/aw210xx/aw210xx.h"

#define CLOCKS 8
#define NEUTRAL_BALANCE 0xffffffU

/* By CLKFRQ, for each PWMRES. */
static const uint32_t frequencies[][CLOCKS] = {
	{62000, 32000, 4000, 2000, 1000, 500, 244, 122},
	{32000, 16000, 2000, 1000, 500, 244, 122},
	{4000, 2000, 244, 122},
	{32000, 16000, 2000, 1000, 500, 244, 122},
};

/* In these modes the channels' current registers depend on their levels, so they cannot dim. */
static bool scales_follow_levels(const struct wanted *wanted)
{
	const uint64_t *value = wanted->settings->value;

	return value[SETTING_DIMMING] == DIMMING_FINE || value[SETTING_RGB_MODE] ||
	       value[SETTING_GROUP];
}

/* What a register rounds away is not made up for in the duty cycle: dim pixels would jump about. */
double aw210xx_dim_current(struct wanted *wanted, double share)
{
	const double undimmed = chip_current_code(wanted->chip, wanted->settings);
	const double steps = undimmed * share;
	const bool trims = steps > 1 && !scales_follow_levels(wanted);
	const double whole = fmax(1, trims ? ceil(steps - 1e-9) : floor(steps));

	wanted->current_share = whole / undimmed;
	wanted->current_trim = trims ? fmin(1, steps / whole) : 1;
	/* Below one step of the global current, a pin's would be lost in its leakage. */
	return fmin(1, steps);
}

unsigned aw210xx_dimmed_current(const struct wanted *wanted)
{
	return (unsigned)lround(chip_current_code(wanted->chip, wanted->settings) *
				wanted->current_share);
}

unsigned aw210xx_channel_scale(const struct chip *chip, const struct settings *settings,
			       unsigned channel)
{
	const uint32_t value = settings->per_channel[SETTING_CHANNEL_CURRENT][channel];

	if (value & CHANNEL_SHARE)
		return (value & ~CHANNEL_SHARE) * AW_FULL_SCALE / WHOLE_SHARE;

	const uint64_t scale = value * settings->value[SETTING_REXT] * AW_FULL_SCALE *
			       AW_FULL_SCALE /
			       ((uint64_t)chip->full_scale_uv * chip_current_code(chip, settings));

	return scale < AW_FULL_SCALE ? (unsigned)scale : AW_FULL_SCALE;
}

unsigned aw210xx_current_steps(const struct wanted *wanted, unsigned channel)
{
	if (aw210xx_exclusive_mode(wanted->settings) ||
	    (pattern_channels(wanted->patterns) & channel_bit(channel)))
		return 0;
	return aw210xx_channel_scale(wanted->chip, wanted->settings, channel);
}

static unsigned trim(const struct wanted *wanted, unsigned scale)
{
	if (wanted->current_trim == 1)
		return scale;
	return quantize_product(aw210xx_dimmed_current(wanted) * wanted->current_trim, scale).fine;
}

struct pin aw210xx_steady_pin(const struct wanted *wanted, unsigned channel)
{
	const unsigned scale = aw210xx_channel_scale(wanted->chip, wanted->settings, channel);

	/* A diagnosis brings settings of its own, whose forced duty needs the whole current. */
	if (!(wanted->refined & channel_bit(channel)) || !aw210xx_current_steps(wanted, channel))
		return (struct pin){trim(wanted, scale), wanted->duty[channel]};

	const struct product light = quantize_product(wanted->exact_duty[channel], scale);

	return (struct pin){trim(wanted, light.fine), light.coarse};
}

unsigned aw210xx_shared_scale(const struct wanted *wanted, unsigned channel, unsigned shared_duty)
{
	const unsigned scale =
		trim(wanted, aw210xx_channel_scale(wanted->chip, wanted->settings, channel));
	const unsigned duty = wanted->duty[channel];
	const unsigned part = duty ? scale * duty / shared_duty : 0;

	/* What is lit stays lit. */
	return scale && duty && !part ? 1 : part;
}

static unsigned set_resolution(const struct settings *settings)
{
	return settings->value[SETTING_SINGLE_BYTE] ? PWMRES_8_BITS
						    : (unsigned)settings->value[SETTING_PWM_BITS];
}

/* The engine's levels have 8 bits, and the whole chip has one resolution. */
unsigned aw210xx_resolution(const struct wanted *wanted)
{
	const struct settings *settings = wanted->settings;

	if (pattern_channels(wanted->patterns) || settings->value[SETTING_MANUAL_PATTERN])
		return PWMRES_8_BITS;
	return set_resolution(settings);
}

uint16_t aw210xx_resolution_duty(unsigned gcr)
{
	static const uint16_t full[] = {0xff, 0x1ff, 0xfff, 0xfff};

	return full[(gcr & GCR_PWMRES) >> 1];
}

uint16_t aw210xx_full_duty(const struct wanted *wanted)
{
	return aw210xx_resolution_duty(aw210xx_resolution(wanted));
}

unsigned aw210xx_clock(const struct settings *settings, unsigned resolution, uint32_t *hertz)
{
	const uint32_t *row = frequencies[resolution >> 1];
	const uint64_t asked = settings->value[SETTING_PWM_FREQUENCY];
	unsigned code = 0;

	while (asked && code + 1 < CLOCKS && row[code + 1] >= asked)
		code++;
	*hertz = row[code];
	return code;
}

bool aw210xx_fades_by_balance(const struct wanted *wanted)
{
	/* On a part without one, the setting is 0. */
	return wanted->settings->value[SETTING_WHITE_BALANCE] == NEUTRAL_BALANCE;
}

unsigned aw210xx_shared_steps(const struct wanted *wanted)
{
	const struct settings *settings = wanted->settings;
	uint32_t hertz = 0;

	/* A rescaling keeps the pins low until its latch has acted, which must not be seen. */
	aw210xx_clock(settings, aw210xx_resolution(wanted), &hertz);
	if (hertz < FAST_PWM_HZ || settings->value[SETTING_DIMMING] == DIMMING_PWM ||
	    aw210xx_exclusive_mode(settings) || pattern_channels(wanted->patterns))
		return 0;
	return aw210xx_fades_by_balance(wanted) ? AW_FULL_SCALE : aw210xx_dimmed_current(wanted);
}

uint64_t aw210xx_forced_channels(const struct wanted *wanted)
{
	const struct aw210xx *map = wanted->chip->variant;

	return groups_to_channels(wanted->settings->value[SETTING_FORCE_DUTY],
				  map->forced_duty_span);
}

double aw210xx_draw(const struct wanted *wanted, unsigned channel)
{
	const struct aw210xx *map = wanted->chip->variant;
	const struct settings *settings = wanted->settings;
	const bool grouped = settings->value[SETTING_GROUP] >> (channel / 3) & 1;
	const unsigned balance =
		setting_triple_byte(settings->value[SETTING_WHITE_BALANCE], channel);
	double share = map->white_balance ? (double)balance / AW_FULL_SCALE : 1;

	/* A group's colour stands in for the channel's own current register. */
	if (grouped)
		return share;
	if (pattern_channels(wanted->patterns) & channel_bit(channel))
		return share * aw210xx_shared_scale(wanted, channel, wanted->full_duty) /
		       (AW_FULL_SCALE + 1);

	const struct pin pin = aw210xx_steady_pin(wanted, channel);

	share *= pin.current / (double)AW_FULL_SCALE;
	if (aw210xx_forced_channels(wanted) & channel_bit(channel))
		return share;
	return share * pin.duty / (wanted->full_duty + 1.0);
}

static int check_frequency(const struct settings *settings, struct error *error)
{
	const unsigned resolution = set_resolution(settings);
	uint32_t hertz = 0;

	aw210xx_clock(settings, resolution, &hertz);
	if (!settings->value[SETTING_PWM_FREQUENCY] ||
	    hertz == settings->value[SETTING_PWM_FREQUENCY])
		return 0;
	error_set(error, "with this pwm-bits, pwm-frequency takes only highest");
	for (unsigned i = 0; i < CLOCKS && (hertz = frequencies[resolution >> 1][i]); i++)
		error_append(
			error, ", %s",
			quantity_of(hertz, hertz < 1000 ? 1 : 1000, hertz < 1000 ? "Hz" : "kHz")
				.text);
	return -EINVAL;
}

static int check_channel_currents(const struct chip *chip, const struct settings *settings,
				  struct error *error)
{
	const bool shared_color = settings->value[SETTING_GROUP_COLOR] != TRIPLE_OWN;

	for (unsigned i = 0; settings->named[SETTING_CHANNEL_CURRENT] && i < chip->channels; i++) {
		const unsigned scale = aw210xx_channel_scale(chip, settings, i);

		if (!scale && (settings->per_channel[SETTING_CHANNEL_CURRENT][i] & ~CHANNEL_SHARE))
			return refuse(
				error,
				"channel-current: that of channel %u is below the lowest step, "
				"1/255 of current",
				i + 1);
		if (scale < AW_FULL_SCALE && shared_color &&
		    (settings->value[SETTING_GROUP] >> (i / 3) & 1))
			return refuse(
				error,
				"channel-current cannot hold for channel %u while group-color "
				"replaces it; use group-color=own",
				i + 1);
	}
	return 0;
}

int aw210xx_check_settings(const struct chip *chip, const struct settings *settings,
			   const char **key, struct error *error)
{
	*key = "single-byte";
	/* With the default pwm-bits, named or not, single-byte takes 8 bits by itself. */
	if (settings->value[SETTING_SINGLE_BYTE] &&
	    settings->value[SETTING_PWM_BITS] != PWMRES_DITHERED &&
	    settings->value[SETTING_PWM_BITS] != PWMRES_8_BITS)
		return refuse(error,
			      "single-byte has room for 8 bits a level, so it needs pwm-bits=8");
	*key = "dimming";
	if (settings->value[SETTING_DIMMING] == DIMMING_FINE && aw210xx_exclusive_mode(settings))
		return refuse(error, "dimming=fine does not go with %s",
			      aw210xx_exclusive_mode(settings));
	*key = "manual-pattern";
	if (settings->value[SETTING_MANUAL_PATTERN] && !settings->value[SETTING_GROUP])
		return refuse(error, "manual-pattern needs its channels, such as group=1-3");
	*key = "pattern-min";
	if (settings->value[SETTING_PATTERN_MIN] > settings->value[SETTING_PATTERN_MAX])
		return refuse(error, "pattern-min is above pattern-max");
	*key = "pwm-frequency";
	if (check_frequency(settings, error) < 0)
		return -EINVAL;
	*key = "channel-current";
	return check_channel_currents(chip, settings, error);
}
