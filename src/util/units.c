#include "util/units.h"

#include "util/clock.h"
#include "util/text.h"

#define ANYWHERE (UNITS_OF_SETTINGS | UNITS_OF_SCENES)
/* In a list, where spaces part the items, this unit still belongs to the number before it. */
#define JOINS 4

/* A measure is printed in the first of its units. */
static const struct row {
	struct unit unit;
	enum measure measure;
	unsigned use;
} units[] = {
	{{"", 1}, MEASURE_COUNT, ANYWHERE},
	{{"", 1000}, MEASURE_THOUSANDTHS, ANYWHERE},
	{{"", 1000000}, MEASURE_MILLIONTHS, ANYWHERE},
	{{"%", 10000}, MEASURE_PERCENT, ANYWHERE},
	{{"", 10000}, MEASURE_PERCENT, ANYWHERE},
	{{"ms", MILLISECOND}, MEASURE_TIME, ANYWHERE | JOINS},
	{{"s", SECOND}, MEASURE_TIME, ANYWHERE | JOINS},
	{{"us", 1}, MEASURE_TIME, UNITS_OF_SETTINGS},
	{{"\u00b5s", 1}, MEASURE_TIME, UNITS_OF_SETTINGS},
	{{"sec", SECOND}, MEASURE_TIME, UNITS_OF_SCENES | JOINS},
	{{"min", 60 * SECOND}, MEASURE_TIME, UNITS_OF_SCENES | JOINS},
	{{"h", 3600 * SECOND}, MEASURE_TIME, UNITS_OF_SCENES | JOINS},
	{{"ns", 10}, MEASURE_EDGE_TIME, ANYWHERE},
	{{"Hz", 1}, MEASURE_FREQUENCY, ANYWHERE},
	{{"kHz", 1000}, MEASURE_FREQUENCY, ANYWHERE},
	{{"k", 1000}, MEASURE_FREQUENCY, ANYWHERE},
	{{"mA", 1000}, MEASURE_CURRENT, ANYWHERE | JOINS},
	{{"A", 1000000}, MEASURE_CURRENT, ANYWHERE | JOINS},
	{{"uA", 1}, MEASURE_CURRENT, UNITS_OF_SETTINGS | JOINS},
	{{"\u00b5A", 1}, MEASURE_CURRENT, UNITS_OF_SETTINGS},
	{{"\u03bcA", 1}, MEASURE_CURRENT, UNITS_OF_SETTINGS},
	{{"V", 1000}, MEASURE_VOLTAGE, ANYWHERE},
	{{"mV", 1}, MEASURE_VOLTAGE, ANYWHERE},
	{{"k", 1000}, MEASURE_RESISTANCE, ANYWHERE},
	{{"kohm", 1000}, MEASURE_RESISTANCE, ANYWHERE},
	{{"k\u03a9", 1000}, MEASURE_RESISTANCE, ANYWHERE},
	{{"", 1}, MEASURE_RESISTANCE, ANYWHERE},
	{{"ohm", 1}, MEASURE_RESISTANCE, ANYWHERE},
	{{"\u03a9", 1}, MEASURE_RESISTANCE, ANYWHERE},
	{{"dB", 10}, MEASURE_GAIN, ANYWHERE},
	{{"", 10}, MEASURE_GAIN, ANYWHERE},
	{{"C", 10}, MEASURE_CELSIUS, ANYWHERE},
	{{"\u00b0C", 10}, MEASURE_CELSIUS, ANYWHERE},
	{{"", 10}, MEASURE_CELSIUS, ANYWHERE},
	{{"K", 1}, MEASURE_KELVIN, ANYWHERE | JOINS},
	{{"", 1000}, MEASURE_ANGLE, ANYWHERE},
	{{"deg", 1000}, MEASURE_ANGLE, ANYWHERE},
	{{"\u00b0", 1000}, MEASURE_ANGLE, ANYWHERE},
};

bool units_parse(const char *text, enum measure measure, enum unit_scope scope, uint64_t *value)
{
	for (const struct row *row = units; row < units + ARRAY_SIZE(units); row++)
		if (row->measure == measure && (row->use & scope) &&
		    parse_quantity(text, (const struct unit[]){row->unit, {0}}, value))
			return true;
	return false;
}

const struct unit *units_printed(enum measure measure)
{
	const struct row *row = units;

	while (row->measure != measure)
		row++;
	return &row->unit;
}

bool units_lead(const char *text)
{
	for (const struct row *row = units; row < units + ARRAY_SIZE(units); row++) {
		const char *rest = row->use & JOINS ? text_after(text, row->unit.name) : NULL;

		if (rest && (!*rest || is_space(*rest) || *rest == ',' || *rest == '+'))
			return true;
	}
	return false;
}
