/* What the user of `map` has said about each channel of a device. */
#pragma once

#include "lib/private.h"
#include "util/document.h"
#include "util/words.h"

#define SURVEY_LAST_PIXEL 999
#define MAX_COLORS 5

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
	const char *device;   /* its name, or "" if only -d describes it */
	const json_t *list;   /* the answer to that request, whose devices' names no light gets */
	struct sighting doubled; /* the last answer, if it was refused as another channel's */
	unsigned last_serial;
};

/* The sightings that have one number. */
struct seen_pixel {
	char colors[MAX_COLORS + 1]; /* their letters, in the order of "rgbwc" */
	int channels[MAX_COLORS];    /* the index of each */
	unsigned number;
	bool has_order; /* a light can have these colours together */
};

/* Each list is sorted by number. */
struct seen_pixels {
	struct seen_pixel usual[CHIPCTL_MAX_CHANNELS]; /* with the order that most LEDs are in */
	struct seen_pixel odd[CHIPCTL_MAX_CHANNELS];
	size_t usual_count;
	size_t odd_count;
};

void survey_init(struct survey *survey, unsigned count, const char *device, const json_t *list);
/* Returns the index of the channel to ask about. One must be open. */
unsigned survey_next(const struct survey *survey);
/*
 * Takes a trimmed line as the answer for the next channel, or refuses it. "-" takes back the newest
 * answer. Another channel's answer is refused once; if it comes again at once it is taken, and the
 * other channel is opened.
 */
int survey_answer(struct survey *survey, const char *line, struct error *error);

struct seen_pixels survey_pixels(const struct survey *survey);
/* If any pixel is odd, opens the channels of all such and the dark ones, and returns true. */
bool survey_reopen_doubtful(struct survey *survey);
/* Returns a new list with each light's `name`, `channels` and `order`. Odd pixels stand apart. */
json_t *survey_lights(const struct survey *survey);
