#include "daemon/monitor/tracker.h"

#include <math.h>
#include <string.h>

#include "scene/motion.h"

/* Between readings of an empty file. Its interval could keep in step with whoever rewrites it. */
#define EMPTY_PAUSE (100 * MILLISECOND)
/* A flicker lasts until the first reading after this, so that even one event can be seen. */
#define MIN_FLICKER (75 * MILLISECOND)
/* In percent of the range: the least change that is shown, and the most that counts as noise. */
#define MIN_STEP 0.5
#define MAX_NOISE 5
/* A lesser step of the wall clock is not worth playing a scene again. */
#define MIN_JUMP SECOND

bool display_is_same(struct display a, struct display b)
{
	return a.kind == b.kind && a.has_value == b.has_value && a.value == b.value &&
	       a.start == b.start;
}

uint64_t tracker_next_on_grid(const struct monitor *monitor, uint64_t now)
{
	return now - now % monitor->interval + monitor->interval;
}

static bool looks_same(const struct monitor *monitor, unsigned a, unsigned b)
{
	struct scene_params params[2] = {monitor->params, monitor->params};
	const struct target *target = &monitor->target;

	params[0].travel = params[1].travel = (struct travel){0};
	params[0].value = (uint16_t)((a * FULL_LEVEL + 5000) / 10000);
	params[1].value = (uint16_t)((b * FULL_LEVEL + 5000) / 10000);
	for (size_t i = 0; i < target->count; i++) {
		const unsigned width = target->pixels[i].width;
		const struct pixel_value first =
			motion_pixel(&params[0], i, target->count, width, 0);
		const struct pixel_value second =
			motion_pixel(&params[1], i, target->count, width, 0);

		if (memcmp(&first, &second, sizeof(first)) != 0)
			return false;
	}
	return true;
}

/* The value changes only once the number has moved by more than its noise, and visibly so. */
static struct display show_scene(struct tracker *tracker, const struct monitor *monitor,
				 double number)
{
	if (monitor->source.wanted != GIVES_NUMBER || section_entry(monitor->section, "value") ||
	    !scene_key_is_used(KEY_VALUE, monitor->params.effect))
		return (struct display){.kind = DISPLAY_SCENE};

	const double range = monitor->max - monitor->min;
	const double percent = fmax(0, fmin(100, 100 * (number - monitor->min) / range));
	const double step =
		fmax(MIN_STEP, fmin(MAX_NOISE, 100 * monitor->source.kind->noise / fabs(range)));
	/* Near an end it is that end, or a bar could never come to rest empty or full. */
	const double snapped = percent < step ? 0 : percent > 100 - step ? 100 : percent;
	/* Rounded down, so that a sixth of 12 pixels does not touch the third. */
	const unsigned value = (unsigned)(snapped * 100 + 1e-6);

	if (tracker->display.has_value && fabs(percent - tracker->percent) < step)
		return tracker->display;
	tracker->percent = percent;
	if (tracker->display.has_value && looks_same(monitor, value, tracker->display.value))
		return tracker->display;
	return (struct display){.kind = DISPLAY_SCENE, .has_value = true, .value = value};
}

static struct display show_since(const struct tracker *tracker, uint64_t start)
{
	const struct display shown = tracker->display;

	if (shown.has_start && earlier(start - shown.start, shown.start - start) < MIN_JUMP)
		return shown;
	return (struct display){.kind = DISPLAY_SCENE, .has_start = true, .start = start};
}

static bool is_met(struct tracker *tracker, const struct monitor *monitor,
		   const struct reading *reading, uint64_t now)
{
	if (monitor->when == WHEN_ABOVE)
		return reading->number > monitor->threshold;
	if (monitor->when == WHEN_BELOW)
		return reading->number < monitor->threshold;

	const bool is_yes = reading->result == 0 && reading->yes;

	if (is_yes)
		tracker->condition.yes_until = now + monitor->source.kind->yes_lasts;
	return (is_yes || now < tracker->condition.yes_until) == (monitor->when == WHEN_YES);
}

static struct display follow_condition(struct tracker *tracker, const struct monitor *monitor,
				       const struct reading *reading, uint64_t now)
{
	const bool meets = is_met(tracker, monitor, reading, now);

	/* A warning that went out for want of readings returns only if it is still true. */
	if (!meets && tracker->display.kind == DISPLAY_NOTHING && !monitor->shows_nothing)
		tracker->condition.holds = false;
	if (meets == tracker->condition.holds)
		tracker->condition.turns_at = 0;
	else if (!tracker->condition.turns_at)
		tracker->condition.turns_at = now + monitor->delay;
	if (now < tracker->condition.turns_at) {
		tracker->next_reading = earlier(tracker->next_reading, tracker->condition.turns_at);
	} else {
		if (meets && tracker->verdict == VERDICT_NO)
			tracker->condition.met_at = now;
		tracker->condition.holds = meets;
		tracker->condition.turns_at = 0;
		tracker->verdict = meets ? VERDICT_YES : VERDICT_NO;
	}
	if (!tracker->condition.holds || monitor->shows_nothing)
		return (struct display){.kind = DISPLAY_NOTHING};
	if (source_is_clock(&monitor->source))
		return show_since(tracker, now - reading->age);

	struct display display = show_scene(tracker, monitor, reading->number);

	display.met_at = tracker->condition.met_at;
	return display;
}

static enum display_kind follow_activity(struct tracker *tracker, const struct monitor *monitor,
					 const struct reading *reading, uint64_t now)
{
	const bool has_worked =
		tracker->activity.is_known && reading->count > tracker->activity.count;

	if (has_worked)
		tracker->activity.until = now + MIN_FLICKER;
	tracker->activity.is_known = reading->yes;
	tracker->activity.count = reading->count;
	if (!reading->yes)
		return DISPLAY_DARK;
	if (now >= tracker->activity.until)
		return monitor->rests_dark ? DISPLAY_DARK : DISPLAY_SCENE;

	/* A moving scene that is dark at rest would otherwise never be seen. */
	const struct sample start = {&monitor->params, .count = monitor->target.count};
	const bool moves = monitor->params.effect->next_change(&start) != NEVER;

	return monitor->rests_dark && moves ? DISPLAY_SCENE : DISPLAY_FLICKER;
}

/* A counter that is another device's, or has started again, says nothing about activity. */
static bool is_replaced(const struct tracker *tracker, const struct reading *reading,
			struct error *note)
{
	if (tracker->found[0] && strcmp(tracker->found, reading->found) != 0)
		error_set(note, "its source was %s, and is now %s", tracker->found, reading->found);
	else if (tracker->activity.is_known && reading->yes &&
		 reading->count < tracker->activity.count)
		error_set(note, "its source's counters have started again");
	else
		return false;
	return true;
}

bool tracker_means_no(const struct monitor *monitor, const struct reading *reading)
{
	const struct source *source = &monitor->source;

	return source->wanted == GIVES_YES &&
	       ((reading->result == -ENOENT && source->kind->missing_means_no) ||
		(reading->result == -ENODATA && source->format.match));
}

static bool take_failure(struct tracker *tracker, const struct monitor *monitor,
			 const struct reading *reading, uint64_t now, struct error *note)
{
	const bool is_new = reading->result != -EAGAIN && !tracker->has_trouble;

	tracker->found[0] = '\0';
	tracker->activity.is_known = false;
	tracker->activity.until = 0;
	tracker->has_trouble |= is_new;
	*note = reading->error;
	if (reading->result == -EAGAIN)
		tracker->next_reading = earlier(tracker->next_reading, now + SECOND);
	if (tracker_means_no(monitor, reading)) {
		tracker->display = follow_condition(tracker, monitor, reading, now);
		return is_new;
	}
	/* The condition stays as it is, or a source that often fails would never raise an alarm. */
	if (tracker->condition.holds)
		tracker->condition.turns_at = 0;
	tracker->display = (struct display){.kind = DISPLAY_NOTHING};
	return is_new;
}

bool tracker_update(struct tracker *tracker, const struct monitor *monitor,
		    const struct reading *reading, uint64_t now, struct error *note)
{
	const bool has_own_pace = reading->interval && !section_entry(monitor->section, "interval");

	if (!tracker->is_empty)
		tracker->empty_since = now;
	tracker->is_empty = reading->result == -ENODATA;
	tracker->next_reading =
		has_own_pace ? now + reading->interval : tracker_next_on_grid(monitor, now);
	if (tracker->is_empty && now - tracker->empty_since < EMPTY_PATIENCE) {
		tracker->next_reading = now + EMPTY_PAUSE;
		return false;
	}
	if (reading->result < 0)
		return take_failure(tracker, monitor, reading, now, note);

	const bool replaced = is_replaced(tracker, reading, note);

	tracker->has_trouble = false;
	tracker->activity.is_known &= !replaced;
	memcpy(tracker->found, reading->found, sizeof(tracker->found));
	if (monitor->when != WHEN_ALWAYS)
		tracker->display = follow_condition(tracker, monitor, reading, now);
	else if (monitor->source.wanted == GIVES_NUMBER)
		tracker->display = show_scene(tracker, monitor, reading->number);
	else
		tracker->display =
			(struct display){.kind = follow_activity(tracker, monitor, reading, now)};
	return replaced;
}
