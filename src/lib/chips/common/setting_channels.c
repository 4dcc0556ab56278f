#include "lib/chips/common/setting_channels.h"

#include <stdio.h>
#include <string.h>

#include "util/channels.h"
#include "util/text.h"

#define MAX_TIME_US 31200000

/* The last group is short if the span does not divide the chip's channels. */
static uint64_t channels_of(const struct chip *chip, uint64_t groups, unsigned span)
{
	return groups_to_channels(groups, span) & all_channels(chip->channels);
}

void channel_set_describe(const struct chip *chip, unsigned span, char *text, size_t size)
{
	if (span == 1)
		snprintf(text, size, "none, all, or channels such as 1,4-%u", chip->channels);
	else
		snprintf(text, size, "none, all, or channels in whole groups of %u, such as 1-%u",
			 span, span);
	if (chip->channels % span)
		text_append(text, size, ", and %u-%u as the last group",
			    chip->channels - chip->channels % span + 1, chip->channels);
}

bool channel_set_parse(const struct chip *chip, unsigned span, const char *text, uint64_t *groups)
{
	uint64_t channels = 0;

	if (!channels_parse(text, chip->channels, &channels) ||
	    channels_of(chip, channels_to_groups(channels, span), span) != channels)
		return false;
	*groups = channels_to_groups(channels, span);
	return true;
}

void channel_set_append(const struct chip *chip, unsigned span, uint64_t groups, char *text,
			size_t size)
{
	const uint64_t channels = channels_of(chip, groups, span);

	if (channels == all_channels(chip->channels))
		text_copy(text, size, "all");
	else
		channels_append(text, size, channels);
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
	if (setting->type == TYPE_CHANNEL_TIMES) {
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
	const bool is_current = setting->type == TYPE_CHANNEL_CURRENTS;
	struct quantity_text one = {"auto"};

	if (is_current && (value & CHANNEL_SHARE))
		one = quantity_of(value & ~CHANNEL_SHARE, WHOLE_SHARE / 100, "%");
	else if (value != TIME_UNSET)
		one = quantity_of(value, 1000, is_current ? "mA" : "ms");
	text_append(text, size, "%s", one.text);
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

bool channel_values_parse(const struct chip *chip, const struct setting *setting, const char *text,
			  uint32_t parsed[CHIPCTL_MAX_CHANNELS])
{
	uint32_t values[CHIPCTL_MAX_CHANNELS] = {0};
	char copy[CHIPCTL_SETTING_SIZE];

	if (!tidy(text, copy, sizeof(copy)))
		return false;
	parse_one(setting, setting->fallback, &values[0]);
	for (unsigned i = 1; i < chip->channels; i++)
		values[i] = values[0];
	for (char *rest = copy; rest;) {
		char *item = strsep(&rest, "+");
		const char *list = strchr(item, ':') ? strsep(&item, ":") : "all";
		uint64_t channels = 0;
		uint32_t value = 0;

		if (!channels_parse(list, chip->channels, &channels) ||
		    !parse_one(setting, item, &value))
			return false;
		for_each_channel (i, channels, chip->channels)
			values[i] = value;
	}
	memcpy(parsed, values, sizeof(values));
	return true;
}

void channel_values_append(const struct chip *chip, const struct setting *setting,
			   const uint32_t *values, char *text, size_t size)
{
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
