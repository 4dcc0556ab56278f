/* The number in a text that was written for people, such as "Core 0: +48.0°C" or "[3/10] cc". */
#pragma once

#include <stdbool.h>

#include "util/error.h"

/* What the numbers are compared with. Each says more than the one before. */
enum number_scale {
	SCALE_PERCENT,	/* a percentage is preferred, and 3/10 is 30 */
	SCALE_PLAIN,	/* there is a min or max */
	SCALE_PREFIXED, /* a limit such as 3M, beside which the text's 1.5M is not 1.5 */
};

/* A number that was typed as a limit. */
struct amount {
	double number;
	double factor;	  /* of its unit's prefix, or 1 */
	const char *unit; /* all that follows the digits, within the text */
};

/*
 * Finds the first number that is no part of a name, a label, a date or a time. Returns -ENOMSG,
 * without a message, if there is none, and refuses one that has two meanings.
 */
int text_number_find(const char *text, enum number_scale scale, double *number,
		     struct error *error);
/* Reads the value of `key`: a number with nothing before it, and at most a unit after it. */
int amount_parse(const char *key, const char *text, struct amount *amount, struct error *error);
