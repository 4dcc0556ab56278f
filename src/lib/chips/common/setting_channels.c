/* The kinds of setting that name channels: a set of them, or a value for each. */
#include <stdio.h>
#include <string.h>

#include "lib/chips/common/driver.h"
#include "util/channels.h"
#include "util/text.h"

#define MAX_TIME_US 31200000

/* The last group is short if the span does not divide the chip's channels. */
static uint64_t channels_of(const struct chip *chip, uint64_t groups, unsigned span)
{
	return groups_to_channels(groups, span) & all_channels(chip->channels);
}

static void describe_set(const struct chip *chip, const struct setting *setting, char *text,
			 size_t size)
{
	const unsigned span = driver_resolve(chip, setting, setting->span);

	if (span == 1)
		snprintf(text, size, "none, all, or channels such as 1,4-%u", chip->channels);
	else
		snprintf(text, size, "none, all, or channels in whole groups of %u, such as 1-%u",
			 span, span);
	if (chip->channels % span)
		text_append(text, size, ", and %u-%u as the last group",
			    chip->channels - chip->channels % span + 1, chip->channels);
}

static int parse_set(const struct chip *chip, const struct setting *setting, const char *text,
		     struct settings *settings, struct error *error)
{
	const unsigned span = driver_resolve(chip, setting, setting->span);
	uint64_t channels = 0;

	if (!channels_parse(text, chip->channels, &channels) ||
	    channels_of(chip, channels_to_groups(channels, span), span) != channels)
		return setting_refuse(chip, setting, text, error);
	settings->value[setting->id] = channels_to_groups(channels, span);
	return 0;
}

static void format_set(const struct chip *chip, const struct setting *setting,
		       const struct settings *settings, char *text, size_t size)
{
	const unsigned span = driver_resolve(chip, setting, setting->span);
	const uint64_t channels = channels_of(chip, settings->value[setting->id], span);

	if (channels == all_channels(chip->channels))
		text_copy(text, size, "all");
	else
		channels_append(text, size, channels);
}

const struct setting_type setting_channel_set = {parse_set, format_set, describe_set, NULL};

static bool is_current(const struct setting *setting)
{
	return setting->type == &setting_channel_currents;
}

static bool parse_up_to(const char *text, enum measure measure, uint32_t max, uint32_t *value)
{
	uint64_t amount = 0;

	if (!units_parse(text, measure, &amount) || amount > max)
		return false;
	*value = (uint32_t)amount;
	return true;
}

static bool parse_one(const struct setting *setting, const char *text, uint32_t *value)
{
	if (!is_current(setting)) {
		*value = TIME_UNSET;
		return same_word(text, "auto") ||
		       parse_up_to(text, MEASURE_TIME, MAX_TIME_US, value);
	}
	if (!strchr(text, '%') || !parse_up_to(text, MEASURE_PERCENT, WHOLE_SHARE, value))
		return parse_up_to(text, MEASURE_CURRENT, MAX_CURRENT_UA, value);
	*value |= CHANNEL_SHARE;
	return true;
}

static void append_one(const struct setting *setting, uint32_t value, char *text, size_t size)
{
	char one[32] = "auto";

	if (is_current(setting) && (value & CHANNEL_SHARE))
		format_quantity(one, sizeof(one), value & ~CHANNEL_SHARE, WHOLE_SHARE / 100, "%");
	else if (value != TIME_UNSET)
		format_quantity(one, sizeof(one), value, 1000, is_current(setting) ? "mA" : "ms");
	text_append(text, size, "%s", one);
}

/* In a file, a space may stand for the '+' before "LIST:", and means nothing elsewhere. */
static bool tidy(const char *text, char *tidied, size_t size)
{
	size_t length = 0;

	for (; *text && length + 1 < size; text++) {
		if (!is_space(*text))
			tidied[length++] = *text;
		else if (length && !is_digit(tidied[length - 1]) &&
			 !strchr("+,-:", tidied[length - 1]) && is_digit(text[1]))
			tidied[length++] = '+';
	}
	tidied[length] = '\0';
	return !*text;
}

static int parse_values(const struct chip *chip, const struct setting *setting, const char *text,
			struct settings *settings, struct error *error)
{
	uint32_t values[CHIPCTL_MAX_CHANNELS] = {0};
	char copy[CHIPCTL_SETTING_SIZE];
	char *rest = copy;
	bool good = tidy(text, copy, sizeof(copy));

	parse_one(setting, setting->fallback, &values[0]);
	for (unsigned i = 1; i < chip->channels; i++)
		values[i] = values[0];
	for (char *item = NULL; good && (item = strsep(&rest, "+"));) {
		const char *list = strchr(item, ':') ? strsep(&item, ":") : "all";
		uint64_t channels = 0;
		uint32_t value = 0;

		good = channels_parse(list, chip->channels, &channels) &&
		       parse_one(setting, item, &value);
		for_each_channel (i, channels, chip->channels)
			values[i] = value;
	}
	if (!good)
		return refuse(error, "%s cannot be '%.40s'; it takes %s, with channels up to %u",
			      setting->key, text, setting->type->takes, chip->channels);
	memcpy(settings->per_channel[setting->id], values, sizeof(values));
	return 0;
}

static void format_values(const struct chip *chip, const struct setting *setting,
			  const struct settings *settings, char *text, size_t size)
{
	const uint32_t *values = settings->per_channel[setting->id];
	uint64_t left = all_channels(chip->channels);
	uint32_t fallback = 0;

	parse_one(setting, setting->fallback, &fallback);
	while (left) {
		const uint32_t value = values[__builtin_ctzll(left)];
		uint64_t alike = 0;

		for (unsigned i = 0; i < chip->channels; i++)
			alike |= values[i] == value ? channel_bit(i) : 0;
		left &= ~alike;
		if (alike != all_channels(chip->channels)) {
			if (value == fallback)
				continue;
			text_append(text, size, "%s", *text ? "+" : "");
			channels_append(text, size, alike);
			text_append(text, size, ":");
		}
		append_one(setting, value, text, size);
	}
}

const struct setting_type setting_channel_currents = {
	parse_values, format_values, setting_describe_fixed,
	"a current or a percentage of current, for all or as in 1-3:5mA+6:50%"};
const struct setting_type setting_channel_times = {
	parse_values, format_values, setting_describe_fixed,
	"a time up to 31.2s, for all or as in 1-3:260ms+6:1s"};
