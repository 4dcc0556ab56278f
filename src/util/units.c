#include "util/units.h"

#include <string.h>

#include "util/clock.h"
#include "util/text.h"

#define DIGITS "0123456789"
#define MINUTE (60 * SECOND)
#define HOUR (3600 * SECOND)

enum unit_flag {
	JOINS = 1,  /* in a list, where spaces part the items, it belongs to the number before it */
	PLURAL = 2, /* an s may follow */
};

/* A measure is printed in the first of its units. */
static const struct unit units[] = {
	{"", 1, MEASURE_COUNT, 0},
	{"", 1000, MEASURE_THOUSANDTHS, 0},
	{"", 1000000, MEASURE_MILLIONTHS, 0},
	{"%", 10000, MEASURE_PERCENT, 0},
	{"", 10000, MEASURE_PERCENT, 0},
	{"percent", 10000, MEASURE_PERCENT, 0},
	{"ms", MILLISECOND, MEASURE_TIME, JOINS},
	{"msec", MILLISECOND, MEASURE_TIME, PLURAL},
	{"millisecond", MILLISECOND, MEASURE_TIME, PLURAL},
	{"us", 1, MEASURE_TIME, 0},
	{"\u00b5s", 1, MEASURE_TIME, 0},
	{"\u03bcs", 1, MEASURE_TIME, 0},
	{"s", SECOND, MEASURE_TIME, JOINS},
	{"sec", SECOND, MEASURE_TIME, JOINS | PLURAL},
	{"second", SECOND, MEASURE_TIME, PLURAL},
	{"m", MINUTE, MEASURE_TIME, 0},
	{"min", MINUTE, MEASURE_TIME, JOINS | PLURAL},
	{"minute", MINUTE, MEASURE_TIME, PLURAL},
	{"h", HOUR, MEASURE_TIME, JOINS},
	{"hr", HOUR, MEASURE_TIME, PLURAL},
	{"hour", HOUR, MEASURE_TIME, PLURAL},
	{"d", 24 * HOUR, MEASURE_TIME, 0},
	{"day", 24 * HOUR, MEASURE_TIME, PLURAL},
	{"ns", 10, MEASURE_EDGE_TIME, 0},
	{"Hz", 1, MEASURE_FREQUENCY, 0},
	{"kHz", 1000, MEASURE_FREQUENCY, 0},
	{"k", 1000, MEASURE_FREQUENCY, 0},
	{"", 1000, MEASURE_FRAME_RATE, 0},
	{"fps", 1000, MEASURE_FRAME_RATE, 0},
	{"Hz", 1000, MEASURE_FRAME_RATE, 0},
	{"kHz", 1000000, MEASURE_FRAME_RATE, 0},
	{"/s", 1000, MEASURE_FRAME_RATE, 0},
	{"mA", 1000, MEASURE_CURRENT, JOINS},
	{"milliamp", 1000, MEASURE_CURRENT, PLURAL},
	{"A", 1000000, MEASURE_CURRENT, JOINS},
	{"amp", 1000000, MEASURE_CURRENT, PLURAL},
	{"uA", 1, MEASURE_CURRENT, JOINS},
	{"\u00b5A", 1, MEASURE_CURRENT, 0},
	{"\u03bcA", 1, MEASURE_CURRENT, 0},
	{"V", 1000, MEASURE_VOLTAGE, 0},
	{"mV", 1, MEASURE_VOLTAGE, 0},
	{"k", 1000, MEASURE_RESISTANCE, 0},
	{"kohm", 1000, MEASURE_RESISTANCE, PLURAL},
	{"k\u03a9", 1000, MEASURE_RESISTANCE, 0},
	{"", 1, MEASURE_RESISTANCE, 0},
	{"ohm", 1, MEASURE_RESISTANCE, PLURAL},
	{"\u03a9", 1, MEASURE_RESISTANCE, 0},
	{"dB", 10, MEASURE_GAIN, 0},
	{"", 10, MEASURE_GAIN, 0},
	{"C", 10, MEASURE_CELSIUS, 0},
	{"\u00b0C", 10, MEASURE_CELSIUS, 0},
	{"", 10, MEASURE_CELSIUS, 0},
	{"K", 1, MEASURE_KELVIN, JOINS},
	{"\u00b0K", 1, MEASURE_KELVIN, 0},
	{"kelvin", 1, MEASURE_KELVIN, 0},
	{"", 1000, MEASURE_ANGLE, 0},
	{"deg", 1000, MEASURE_ANGLE, 0},
	{"\u00b0", 1000, MEASURE_ANGLE, 0},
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

/* A request has no spaces within a word, and writes '+' for them. */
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

	return tail && (unit->flags & PLURAL) && text_after(tail, "s") ? tail + 1 : tail;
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

bool units_lead(const char *text)
{
	for (const struct unit *unit = units; unit < units + ARRAY_SIZE(units); unit++) {
		const char *rest = unit->flags & JOINS ? text_after(text, unit->name) : NULL;

		if (rest && (!*rest || is_space(*rest) || *rest == ',' || *rest == '+'))
			return true;
	}
	return false;
}
