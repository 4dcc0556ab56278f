#include "daemon/input/gesture.h"

#include <assert.h>
#include <stdlib.h>

uint64_t gesture_due(const struct gesture *gesture, const struct input *button)
{
	switch (gesture->state) {
	case GESTURE_UNDECIDED:
		return gesture->since +
		       (button->hold_time == NEVER ? DOUBLE_TIME : button->hold_time);
	case GESTURE_BETWEEN:
		return gesture->since + DOUBLE_TIME;
	case GESTURE_HOLDING:
		return button->hold_repeat == NEVER ? NEVER : gesture->since + button->hold_repeat;
	default:
		return NEVER;
	}
}

unsigned gesture_advance(struct gesture *gesture, const struct input *button, uint64_t now)
{
	const uint64_t due = gesture_due(gesture, button);

	if (now < due)
		return 0;
	if (gesture->state == GESTURE_BETWEEN) {
		gesture->state = GESTURE_IDLE;
		return ACTION_PRESS | ACTION_RELEASE;
	}
	if (gesture->state == GESTURE_UNDECIDED && button->hold_time == NEVER) {
		gesture->state = GESTURE_DECIDED;
		return ACTION_PRESS;
	}
	gesture->state = GESTURE_HOLDING;
	gesture->since = now - (now - due) % button->hold_repeat;
	return ACTION_HOLD;
}

static unsigned go_down(struct gesture *gesture, const struct input *button, uint64_t now)
{
	if (gesture->state == GESTURE_BETWEEN) {
		gesture->state = GESTURE_DECIDED;
		return ACTION_DOUBLE;
	}
	/* It is down already on another device. */
	if (gesture->state != GESTURE_IDLE)
		return 0;
	if (button->hold_time == NEVER && !button->has_double) {
		gesture->state = GESTURE_DECIDED;
		return ACTION_PRESS;
	}
	*gesture = (struct gesture){GESTURE_UNDECIDED, now};
	return 0;
}

unsigned gesture_key(struct gesture *gesture, const struct input *button, bool is_down,
		     uint64_t now)
{
	assert(now < gesture_due(gesture, button));
	if (is_down)
		return go_down(gesture, button, now);
	if (gesture->state != GESTURE_UNDECIDED)
		return gesture_cancel(gesture);
	if (button->has_double && now < gesture->since + DOUBLE_TIME) {
		gesture->state = GESTURE_BETWEEN;
		return 0;
	}
	gesture->state = GESTURE_IDLE;
	return ACTION_PRESS | ACTION_RELEASE;
}

unsigned gesture_cancel(struct gesture *gesture)
{
	const bool has_begun =
		gesture->state == GESTURE_HOLDING || gesture->state == GESTURE_DECIDED;

	if (gesture->state != GESTURE_BETWEEN)
		gesture->state = GESTURE_IDLE;
	return has_begun ? ACTION_RELEASE : 0;
}

int64_t gesture_steps(int32_t from, int32_t to, int32_t least, int32_t most)
{
	const int64_t steps = (int64_t)to - from;

	/* The kernel's rotary-encoder rolls over one step before the maximum that it states. */
	if (llabs(steps) > 1 && llabs(steps) >= (int64_t)most - least - 1)
		return steps > 0 ? -1 : 1;
	return steps;
}
