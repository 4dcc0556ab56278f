#include "util/units.h"

#include <string.h>

#include "util/clock.h"
#include "util/text.h"

#define DIGITS "0123456789"
#define ANYWHERE (UNITS_OF_SETTINGS | UNITS_OF_SCENES)
/* In a list, where spaces part the items, this unit still belongs to the number before it. */
#define JOINS 4

/* A measure is printed in the first of its units. */
static const struct unit units[] = {
	{"", 1, MEASURE_COUNT, ANYWHERE},
	{"", 1000, MEASURE_THOUSANDTHS, ANYWHERE},
	{"", 1000000, MEASURE_MILLIONTHS, ANYWHERE},
	{"%", 10000, MEASURE_PERCENT, ANYWHERE},
	{"", 10000, MEASURE_PERCENT, ANYWHERE},
	{"ms", MILLISECOND, MEASURE_TIME, ANYWHERE | JOINS},
	{"s", SECOND, MEASURE_TIME, ANYWHERE | JOINS},
	{"us", 1, MEASURE_TIME, UNITS_OF_SETTINGS},
	{"\u00b5s", 1, MEASURE_TIME, UNITS_OF_SETTINGS},
	{"sec", SECOND, MEASURE_TIME, UNITS_OF_SCENES | JOINS},
	{"min", 60 * SECOND, MEASURE_TIME, UNITS_OF_SCENES | JOINS},
	{"h", 3600 * SECOND, MEASURE_TIME, UNITS_OF_SCENES | JOINS},
	{"ns", 10, MEASURE_EDGE_TIME, ANYWHERE},
	{"Hz", 1, MEASURE_FREQUENCY, ANYWHERE},
	{"kHz", 1000, MEASURE_FREQUENCY, ANYWHERE},
	{"k", 1000, MEASURE_FREQUENCY, ANYWHERE},
	{"mA", 1000, MEASURE_CURRENT, ANYWHERE | JOINS},
	{"A", 1000000, MEASURE_CURRENT, ANYWHERE | JOINS},
	{"uA", 1, MEASURE_CURRENT, UNITS_OF_SETTINGS | JOINS},
	{"\u00b5A", 1, MEASURE_CURRENT, UNITS_OF_SETTINGS},
	{"\u03bcA", 1, MEASURE_CURRENT, UNITS_OF_SETTINGS},
	{"V", 1000, MEASURE_VOLTAGE, ANYWHERE},
	{"mV", 1, MEASURE_VOLTAGE, ANYWHERE},
	{"k", 1000, MEASURE_RESISTANCE, ANYWHERE},
	{"kohm", 1000, MEASURE_RESISTANCE, ANYWHERE},
	{"k\u03a9", 1000, MEASURE_RESISTANCE, ANYWHERE},
	{"", 1, MEASURE_RESISTANCE, ANYWHERE},
	{"ohm", 1, MEASURE_RESISTANCE, ANYWHERE},
	{"\u03a9", 1, MEASURE_RESISTANCE, ANYWHERE},
	{"dB", 10, MEASURE_GAIN, ANYWHERE},
	{"", 10, MEASURE_GAIN, ANYWHERE},
	{"C", 10, MEASURE_CELSIUS, ANYWHERE},
	{"\u00b0C", 10, MEASURE_CELSIUS, ANYWHERE},
	{"", 10, MEASURE_CELSIUS, ANYWHERE},
	{"K", 1, MEASURE_KELVIN, ANYWHERE | JOINS},
	{"", 1000, MEASURE_ANGLE, ANYWHERE},
	{"deg", 1000, MEASURE_ANGLE, ANYWHERE},
	{"\u00b0", 1000, MEASURE_ANGLE, ANYWHERE},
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

bool units_parse(const char *text, enum measure measure, enum unit_scope scope, uint64_t *value)
{
	const size_t whole_digits = strspn(text, DIGITS);
	const char *rest = text + whole_digits;
	const char *fraction = "";

	if ((*rest == '.' || *rest == ',') && is_digit(rest[1])) {
		const size_t decimals = strspn(rest + 1, DIGITS);

		if (*rest == ',' && decimals == 3 && whole_digits > 0 && text[0] != '0')
			return false;
		fraction = rest + 1;
		rest = fraction + decimals;
	} else if (whole_digits == 0) {
		return false;
	}
	while (is_space(*rest))
		rest++;

	for (const struct unit *unit = units; unit < units + ARRAY_SIZE(units); unit++) {
		const bool taken = unit->measure == measure && (unit->use & scope);
		const char *tail = taken ? text_after(rest, unit->name) : NULL;

		if (tail && !*tail)
			return scale(text, fraction, unit->factor, value);
		/* On a resistor, the k stands for the decimal point. */
		if (tail && same_word(unit->name, "k") && !*fraction && !tail[strspn(tail, DIGITS)])
			return scale(text, tail, unit->factor, value);
	}
	return false;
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
		const char *rest = unit->use & JOINS ? text_after(text, unit->name) : NULL;

		if (rest && (!*rest || is_space(*rest) || *rest == ',' || *rest == '+'))
			return true;
	}
	return false;
}
