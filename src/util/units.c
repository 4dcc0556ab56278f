#include "util/units.h"

#include <string.h>

#include "util/clock.h"
#include "util/text.h"

#define HOUR (3600 * SECOND)

/* A measure is printed in the first of its units. */
static const struct unit units[] = {
	{"", 1, MEASURE_COUNT, false},
	{"", 1000, MEASURE_THOUSANDTHS, false},
	{"", 1000000, MEASURE_MILLIONTHS, false},
	{"%", 10000, MEASURE_PERCENT, false},
	{"", 10000, MEASURE_PERCENT, false},
	{"percent", 10000, MEASURE_PERCENT, false},
	{"ms", MILLISECOND, MEASURE_TIME, false},
	{"msec", MILLISECOND, MEASURE_TIME, true},
	{"millisecond", MILLISECOND, MEASURE_TIME, true},
	{"us", 1, MEASURE_TIME, false},
	{"\u00b5s", 1, MEASURE_TIME, false},
	{"\u03bcs", 1, MEASURE_TIME, false},
	{"s", SECOND, MEASURE_TIME, false},
	{"sec", SECOND, MEASURE_TIME, true},
	{"second", SECOND, MEASURE_TIME, true},
	{"m", MINUTE, MEASURE_TIME, false},
	{"min", MINUTE, MEASURE_TIME, true},
	{"minute", MINUTE, MEASURE_TIME, true},
	{"h", HOUR, MEASURE_TIME, false},
	{"hr", HOUR, MEASURE_TIME, true},
	{"hour", HOUR, MEASURE_TIME, true},
	{"d", 24 * HOUR, MEASURE_TIME, false},
	{"day", 24 * HOUR, MEASURE_TIME, true},
	{"ns", 10, MEASURE_EDGE_TIME, false},
	{"Hz", 1, MEASURE_FREQUENCY, false},
	{"kHz", 1000, MEASURE_FREQUENCY, false},
	{"k", 1000, MEASURE_FREQUENCY, false},
	{"", 1000, MEASURE_FRAME_RATE, false},
	{"fps", 1000, MEASURE_FRAME_RATE, false},
	{"Hz", 1000, MEASURE_FRAME_RATE, false},
	{"kHz", 1000000, MEASURE_FRAME_RATE, false},
	{"/s", 1000, MEASURE_FRAME_RATE, false},
	{"mA", 1000, MEASURE_CURRENT, false},
	{"milliamp", 1000, MEASURE_CURRENT, true},
	{"A", 1000000, MEASURE_CURRENT, false},
	{"amp", 1000000, MEASURE_CURRENT, true},
	{"uA", 1, MEASURE_CURRENT, false},
	{"\u00b5A", 1, MEASURE_CURRENT, false},
	{"\u03bcA", 1, MEASURE_CURRENT, false},
	{"V", 1000, MEASURE_VOLTAGE, false},
	{"mV", 1, MEASURE_VOLTAGE, false},
	{"k", 1000, MEASURE_RESISTANCE, false},
	{"kohm", 1000, MEASURE_RESISTANCE, true},
	{"k\u03a9", 1000, MEASURE_RESISTANCE, false},
	{"", 1, MEASURE_RESISTANCE, false},
	{"R", 1, MEASURE_RESISTANCE, false},
	{"ohm", 1, MEASURE_RESISTANCE, true},
	{"\u03a9", 1, MEASURE_RESISTANCE, false},
	{"dB", 10, MEASURE_GAIN, false},
	{"", 10, MEASURE_GAIN, false},
	{"C", 10, MEASURE_CELSIUS, false},
	{"\u00b0C", 10, MEASURE_CELSIUS, false},
	{"", 10, MEASURE_CELSIUS, false},
	{"K", 1, MEASURE_KELVIN, false},
	{"\u00b0K", 1, MEASURE_KELVIN, false},
	{"kelvin", 1, MEASURE_KELVIN, false},
	{"", 1000, MEASURE_ANGLE, false},
	{"deg", 1000, MEASURE_ANGLE, false},
	{"\u00b0", 1000, MEASURE_ANGLE, false},
};

static bool scale(const char *whole, const char *fraction, uint64_t factor, uint64_t *value)
{
	uint64_t sum = 0;
	uint64_t part = 0;

	for (; is_digit(*whole); whole++)
		if (__builtin_mul_overflow(sum, 10, &sum) ||
		    __builtin_add_overflow(sum, (uint64_t)(*whole - '0'), &sum))
			return false;
	/* From the last digit, so that only the result is rounded. */
	for (size_t i = strspn(fraction, DIGITS); i > 0; i--)
		part = (part + (uint64_t)(fraction[i - 1] - '0') * factor) / 10;
	if (__builtin_mul_overflow(sum, factor, &sum) || __builtin_add_overflow(sum, part, &sum))
		return false;
	*value = sum;
	return true;
}

/* Stored files and layers may have a '+' for the space before a unit. */
static const char *after_gap(const char *text)
{
	if (text[0] == '+' && text[1])
		return text + 1;
	while (is_space(*text))
		text++;
	return text;
}

/* Returns what follows the unit at the start of `text`, or NULL. */
static const char *after_unit(const char *text, const struct unit *unit)
{
	const char *tail = text_after(text, unit->name);

	return tail && unit->has_plural && text_after(tail, "s") ? tail + 1 : tail;
}

/* Reads a number and its unit, and moves on. Only in a time may another number follow. */
static const struct unit *read_part(const char **text, enum measure measure, uint64_t *value)
{
	const char *whole = *text;
	const size_t whole_digits = strspn(whole, DIGITS);
	const char *rest = whole + whole_digits;
	const char *fraction = "";

	if ((*rest == '.' || *rest == ',') && is_digit(rest[1])) {
		const size_t decimals = strspn(rest + 1, DIGITS);

		if (*rest == ',' && decimals == 3 && whole_digits > 0 && whole[0] != '0')
			return NULL;
		fraction = rest + 1;
		rest = fraction + decimals;
	} else if (whole_digits == 0) {
		return NULL;
	}
	rest = after_gap(rest);

	for (const struct unit *unit = units; unit < units + ARRAY_SIZE(units); unit++) {
		const char *tail = unit->measure == measure ? after_unit(rest, unit) : NULL;

		if (!tail)
			continue;
		/* On a resistor, the k stands for the decimal point. */
		if (same_word(unit->name, "k") && !*fraction && !tail[strspn(tail, DIGITS)]) {
			fraction = tail;
			tail = "";
		}
		if (*tail && (measure != MEASURE_TIME || !is_digit(*after_gap(tail))))
			continue;
		*text = after_gap(tail);
		return scale(whole, fraction, unit->factor, value) ? unit : NULL;
	}
	return NULL;
}

bool units_parse(const char *text, enum measure measure, uint64_t *value)
{
	uint64_t last_factor = UINT64_MAX;
	uint64_t sum = 0;

	do {
		uint64_t part = 0;
		const struct unit *unit = read_part(&text, measure, &part);

		if (!unit || unit->factor >= last_factor || __builtin_add_overflow(sum, part, &sum))
			return false;
		last_factor = unit->factor;
	} while (*text);
	*value = sum;
	return true;
}

const struct unit *units_printed(enum measure measure)
{
	const struct unit *unit = units;

	while (unit->measure != measure)
		unit++;
	return unit;
}
