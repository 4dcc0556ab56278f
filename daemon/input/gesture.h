/* What a key's changes and a knob's positions mean. Nothing here reads a clock or a device. */
#pragma once

#include "config/inputs.h"
#include "util/clock.h"

/* The most time between the starts of the two presses of a `double`. */
#define DOUBLE_TIME (300 * MILLISECOND)

/* The functions return a set of these. Where it has several, they happened in this order. */
enum action {
	ACTION_PRESS = 1,
	ACTION_HOLD = 2,
	ACTION_DOUBLE = 4,
	ACTION_RELEASE = 8, /* ends each of the others */
};

enum gesture_state {
	GESTURE_IDLE,
	GESTURE_UNDECIDED, /* down, and it may yet become a hold or a double */
	GESTURE_BETWEEN,   /* up after one press, which a second may follow */
	GESTURE_HOLDING,
	GESTURE_DECIDED, /* down, with only the release to come */
};

/* It starts as zeros. */
struct gesture {
	enum gesture_state state;
	uint64_t since; /* when the key went down, or the last hold was due */
};

/* Returns when gesture_advance() next has something to do, or NEVER. */
uint64_t gesture_due(const struct gesture *gesture, const struct input *button);
/* Lets time pass. Repeats of a hold that were missed are not made up for. */
unsigned gesture_advance(struct gesture *gesture, const struct input *button, uint64_t now);
/* The gesture must have been advanced to `now`. */
unsigned gesture_key(struct gesture *gesture, const struct input *button, bool is_down,
		     uint64_t now);
/* The key's device has gone while it was down. That is no press, but it ends what has begun. */
unsigned gesture_cancel(struct gesture *gesture);

/* Returns the steps between two positions of an absolute axis, which may roll over at its ends. */
int64_t gesture_steps(int32_t from, int32_t to, int32_t least, int32_t most);
