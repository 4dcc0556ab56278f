/* What a monitor can follow on this machine: the table of sources, and one source as it is read. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "machine/schedule.h"
#include "machine/text_reader.h"

#define SOURCE_ARGUMENT_SIZE 256
#define SOURCE_NAME_SIZE 64

enum gives {
	GIVES_NUMBER = 1,
	GIVES_YES = 2,
	GIVES_ACTIVITY = 4,
};

enum direction {
	DIRECTION_BOTH,
	DIRECTION_RX,
	DIRECTION_TX,
};

struct probe;
struct reading;

/* A row of the table. */
struct source_kind {
	const char *name;
	const char *form; /* of what follows the name, for messages */
	unsigned gives;	  /* any of enum gives */
	/* Fills in a reading, which keeps `found` and `interval` while files stay open. */
	int (*read)(struct probe *probe, struct reading *reading);
	/* Appends the names that this machine has for the argument. May be NULL. */
	void (*list)(const struct probe *probe, struct error *names);
	const char *unit;      /* of its number */
	double noise;	       /* changes of its number below this mean nothing */
	uint64_t yes_lasts;    /* how long a yes still counts */
	bool missing_means_no; /* else nothing is known of a missing source */
	bool may_block;
};

/* A source as a monitor names it. */
struct source {
	const struct source_kind *kind;
	char argument[SOURCE_ARGUMENT_SIZE];
	enum direction direction;  /* for `net` */
	struct text_format format; /* for `file` */
	struct schedule schedule;  /* for `clock` */
	enum gives wanted;	   /* one of those that its kind gives */
};

struct reading {
	/*
	 * 0, or a negative errno with `error`: -ENOENT if the source is missing, -ENODATA if its
	 * file is empty, and -EAGAIN if it takes a second reading to know.
	 */
	int result;
	double number;
	bool yes;
	uint64_t count;		      /* of events so far; known only with `yes` */
	uint64_t interval;	      /* what suits this very device, or 0 */
	uint64_t age;		      /* of a clock's yes or no */
	char found[SOURCE_NAME_SIZE]; /* the device, sensor or unit that was chosen, if any was */
	struct error error;
};

/* Reads the key `source`, such as "net eth0 rx". `format` and `wanted` are left to the caller. */
int source_parse(const char *text, struct source *source, struct error *error);
/* Ends the text after its first word, and returns the rest. */
char *source_split_word(char *text);
bool source_is_same(const struct source *a, const struct source *b);

static inline bool source_is_clock(const struct source *source)
{
	return source->schedule.days != 0;
}
