/* The units that a number may be written with, in every file, command and request. */
#pragma once

#include "util/number.h"

/* What a number measures. The comments give the step in which its value is counted. */
enum measure {
	MEASURE_COUNT,	     /* 1, written without a unit */
	MEASURE_THOUSANDTHS, /* 0.001, written without a unit */
	MEASURE_MILLIONTHS,  /* 0.000001, written without a unit */
	MEASURE_PERCENT,     /* a millionth of the whole */
	MEASURE_TIME,	     /* 1 us */
	MEASURE_EDGE_TIME,   /* 0.1 ns */
	MEASURE_FREQUENCY,   /* 1 Hz */
	MEASURE_FRAME_RATE,  /* 0.001 frames a second */
	MEASURE_CURRENT,     /* 1 uA */
	MEASURE_VOLTAGE,     /* 1 mV */
	MEASURE_RESISTANCE,  /* 1 ohm */
	MEASURE_GAIN,	     /* 0.1 dB */
	MEASURE_CELSIUS,     /* 0.1 C */
	MEASURE_KELVIN,	     /* 1 K */
	MEASURE_ANGLE,	     /* 0.001 degrees */
};

struct unit {
	const char *name; /* "" if the unit may be left out */
	uint64_t factor;  /* in the measure's steps */
	enum measure measure;
	bool has_plural; /* an s may follow */
};

/*
 * Reads "15mA", "1.5 s", "1,5s", "1h30min" or "4k7" into the measure's step, rounded down. Returns
 * false for anything else, and for "1,500", which could be either of two numbers.
 */
bool units_parse(const char *text, enum measure measure, uint64_t *value);
/* Returns the unit in which a measure is printed. */
const struct unit *units_printed(enum measure measure);
