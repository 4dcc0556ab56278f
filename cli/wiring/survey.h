/* What the user of `map` has said about each channel of a device. */
#pragma once

#include "lib/private.h"
#include "util/document.h"
#include "util/words.h"

#define SURVEY_LAST_PIXEL 999
/* Room for an order, such as "rgbw" or "mono", or for the letters of every colour. */
#define SHAPE_SIZE 6

/* With neither a pixel nor a name, nothing lit. */
struct sighting {
	unsigned pixel;	      /* from 1, or 0 */
	char letter;	      /* of the colour within that pixel */
	char name[NAME_SIZE]; /* of a single LED, or "" */
	unsigned serial;      /* greater for a later answer, and 0 for none */
};

struct survey {
	unsigned count;
	struct sighting sightings[CHIPCTL_MAX_CHANNELS];
	uint64_t open;	      /* the channels that are still to be asked about */
	char ring[NAME_SIZE]; /* the name of the numbered pixels' light */
	const json_t *devices;
	struct sighting doubled; /* the last answer, if it was refused as another channel's */
	unsigned last_serial;
};

/* No light gets the name of one of the `devices`, which are as in the request `list`. */
void survey_init(struct survey *survey, unsigned count, const json_t *devices);
/* Returns the index of the channel to ask about. One must be open. */
unsigned survey_next(const struct survey *survey);
/*
 * Takes a trimmed line as the answer for the next channel, or refuses it. Another channel's answer
 * is refused once; if it comes again at once it is taken, and the other channel is opened.
 */
int survey_answer(struct survey *survey, const char *line, struct error *error);
/* Takes back the newest answer, or refuses if there is none. */
int survey_go_back(struct survey *survey, struct error *error);

/* Returns the lowest pixel above `after` that has an LED, or 0. */
unsigned survey_pixel_after(const struct survey *survey, unsigned after);
/* Returns the index of the channel of a pixel's colour, or -1. A letter of 0 is any colour. */
int survey_channel(const struct survey *survey, unsigned pixel, char letter);
/* Writes the letters of a pixel's colours, or "mono" if it has one. True if that is an order. */
bool survey_shape(const struct survey *survey, unsigned pixel, char shape[SHAPE_SIZE]);
/* Writes the order that most pixels have, or "" if none has one. */
void survey_usual_shape(const struct survey *survey, char shape[SHAPE_SIZE]);
/* Whether a pixel does not have the usual shape. */
bool survey_is_odd(const struct survey *survey, unsigned pixel);
/* If any pixel is odd, opens the channels of all such, and the dark ones. Their answers stay. */
void survey_reopen_doubtful(struct survey *survey);
