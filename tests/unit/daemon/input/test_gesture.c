/* A key's gestures, in virtual time, and an absolute knob's steps. */
#include <stdlib.h>

#include "daemon/input/gesture.h"
#include "rig/fixture_show.h"
#include "util/text.h"

#define MS MILLISECOND
#define END 10000U

static const struct input plain = {.hold_time = NEVER, .hold_repeat = NEVER};
static const struct input holds = {.hold_time = 600 * MS, .hold_repeat = NEVER};
static const struct input repeats = {.hold_time = 600 * MS, .hold_repeat = 100 * MS};
static const struct input doubles = {.hold_time = NEVER, .hold_repeat = NEVER, .has_double = true};
static const struct input both = {.hold_time = 600 * MS, .hold_repeat = NEVER, .has_double = true};

/* The actions so far, as letters, and as letters with their times in ms. */
struct story {
	char letters[256];
	char timed[2048];
};

static void note(struct story *story, unsigned actions, uint64_t time)
{
	for (unsigned bit = 0; bit < 4; bit++) {
		if (!(actions >> bit & 1))
			continue;
		text_append(story->letters, sizeof(story->letters), "%c", "PHDR"[bit]);
		text_append(story->timed, sizeof(story->timed), "%s%c%u", *story->timed ? " " : "",
			    "PHDR"[bit], (unsigned)(time / MS));
	}
}

/* The key goes down and up by turns at `times`, which end with END. */
static struct story play(const struct input *button, const unsigned *times, bool has_timer)
{
	struct gesture gesture = {0};
	struct story story = {0};

	for (size_t i = 0;; i++) {
		const uint64_t now = times[i] * MS;

		for (uint64_t due = 0; has_timer && (due = gesture_due(&gesture, button)) <= now;)
			note(&story, gesture_advance(&gesture, button, due), due);
		note(&story, gesture_advance(&gesture, button, now), now);
		if (times[i] == END)
			break;
		note(&story, gesture_key(&gesture, button, i % 2 == 0, now), now);
	}
	assert_true(gesture_due(&gesture, button) == NEVER);
	return story;
}

static void each_action_comes_as_soon_as_it_is_clear(void **state)
{
	static const struct {
		const struct input *button;
		unsigned times[7];
		const char *story;
	} cases[] = {
		{&plain, {0, 50, 100, 5000, END}, "P0 R50 P100 R5000"},
		{&holds, {0, 599, END}, "P599 R599"},
		{&holds, {0, 600, END}, "H600 R600"},
		{&holds, {0, 50, 100, 3000, END}, "P50 R50 H700 R3000"},
		{&repeats, {0, 850, END}, "H600 H700 H800 R850"},
		{&doubles, {0, 50, END}, "P300 R300"},
		{&doubles, {0, 2000, END}, "P300 R2000"},
		{&doubles, {0, 50, 299, 350, END}, "D299 R350"},
		{&doubles, {0, 50, 300, 350, END}, "P300 R300 P600 R600"},
		{&doubles, {0, 50, 100, 150, 200, 250, END}, "D100 R150 P500 R500"},
		{&both, {0, 400, END}, "P400 R400"},
		{&both, {0, 900, END}, "H600 R900"},
		{&both, {0, 50, 100, 2000, END}, "D100 R2000"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct story story = play(cases[i].button, cases[i].times, true);

		assert_string_equal(story.timed, cases[i].story);
	}
}

/* Also, a loop that was held up, and finds the events waiting, makes the same of them. */
static void every_press_is_in_one_gesture_which_one_release_ends(void **state)
{
	const struct input *const buttons[] = {&plain, &holds, &doubles, &both};

	(void)state;
	for (unsigned seed = 0; seed < 2000; seed++) {
		const struct input *button = buttons[seed % ARRAY_SIZE(buttons)];
		unsigned random = seed;
		unsigned times[13] = {[12] = END};
		size_t presses = 0;

		for (size_t i = 1; i < 12; i++)
			times[i] =
				times[i - 1] + (unsigned)rand_r(&random) % (seed % 3 ? 250 : 800);

		const struct story story = play(button, times, true);
		const struct story late = play(button, times, false);

		for (const char *letter = story.letters; *letter; letter += 2) {
			assert_int_not_equal(letter[0], 'R');
			assert_int_equal(letter[1], 'R');
			presses += *letter == 'D' ? 2 : 1;
		}
		assert_int_equal(presses, 6);
		assert_string_equal(late.letters, story.letters);
	}
}

static void repeats_that_were_missed_are_not_made_up_for(void **state)
{
	struct gesture gesture = {0};

	(void)state;
	gesture_key(&gesture, &repeats, true, 0);
	assert_int_equal(gesture_advance(&gesture, &repeats, 1250 * MS), ACTION_HOLD);
	assert_int_equal(gesture_due(&gesture, &repeats), 1300 * MS);
}

static void unplugging_ends_what_has_begun_and_begins_nothing(void **state)
{
	struct gesture gesture = {0};

	(void)state;
	/* The key was down before its device was opened. */
	assert_int_equal(gesture_key(&gesture, &repeats, false, 0), 0);
	gesture_key(&gesture, &repeats, true, 0);
	assert_int_equal(gesture_cancel(&gesture), 0);
	assert_int_equal(gesture_advance(&gesture, &repeats, SECOND), 0);

	gesture_key(&gesture, &repeats, true, SECOND);
	assert_int_equal(gesture_advance(&gesture, &repeats, 2 * SECOND), ACTION_HOLD);
	assert_int_equal(gesture_cancel(&gesture), ACTION_RELEASE);
	assert_true(gesture_due(&gesture, &repeats) == NEVER);
}

static void an_absolute_axis_may_roll_over(void **state)
{
	(void)state;
	assert_int_equal(gesture_steps(5, 8, 0, 24), 3);
	assert_int_equal(gesture_steps(20, 2, 0, 24), -18);
	assert_int_equal(gesture_steps(23, 0, 0, 24), 1);
	assert_int_equal(gesture_steps(0, 23, 0, 23), -1);
	assert_int_equal(gesture_steps(0, 1, 0, 1), 1);
	assert_int_equal(gesture_steps(INT32_MAX, INT32_MIN, INT32_MIN, INT32_MAX), 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_action_comes_as_soon_as_it_is_clear),
		cmocka_unit_test(every_press_is_in_one_gesture_which_one_release_ends),
		cmocka_unit_test(repeats_that_were_missed_are_not_made_up_for),
		cmocka_unit_test(unplugging_ends_what_has_begun_and_begins_nothing),
		cmocka_unit_test(an_absolute_axis_may_roll_over),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
