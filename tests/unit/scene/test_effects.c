/* The effects, and the shipped scenes. */
#include <stdlib.h>
#include <string.h>

#include "rig/fixture_show.h"
#include "util/text.h"

#define BAR STAGE_TOP "[light bar]\nchannels = top:1-4\norder = mono\n"

static const char *const shipped[] = {"idle",	"listening", "thinking", "speaking",
				      "mute",	"alert",     "success",	 "error",
				      "volume", "night",     "sunrise",	 "candle"};

/* What the target shows now, and after each of some equal intervals. */
static const char *course(const char *target, unsigned interval_ms, unsigned intervals)
{
	static char text[512];

	text_copy(text, sizeof(text), stage_shown(target));
	for (unsigned i = 0; i < intervals; i++) {
		stage_pass(interval_ms * MILLISECOND);
		text_append(text, sizeof(text), ", %s", stage_shown(target));
	}
	return text;
}

static void solid_is_white_and_still(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("play solid");
	assert_shown("ring:4+dot+lamp+led", "ffffff ffffff ffffff 255");
	assert_still();
}

static void breathe_swells_and_sinks(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("breathe led 200");
	assert_string_equal(course("led", 1000, 5), "0, 100, 200, 100, 0, 100");
	run_ok("breathe led 200 rise=200ms on=100ms fall=200ms off=200ms");
	assert_string_equal(course("led", 100, 8), "0, 100, 200, 200, 100, 0, 0, 0, 100");
}

static void blink_ticks_only_at_its_edges(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("blink led on");
	assert_string_equal(course("led", 250, 4), "255, 255, 0, 0, 255");
	assert_int_equal(stage_pass(10 * SECOND), 20);
	run_ok("blink led on period=400ms on=100ms");
	assert_string_equal(course("led", 100, 4), "255, 0, 0, 0, 255");
}

static void repeat_counts_cycles(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set led 7");
	run_ok("blink led on period=200ms repeat=2");
	assert_string_equal(course("led", 100, 5), "255, 0, 255, 0, 7, 7");
	assert_still();
}

static void steps_fade_and_hold(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS "[scene bell]\nstep = c80000 hold=200ms\n"
				"step = 0000c8 fade=200ms hold=100ms\n");
	run_ok("play bell");
	assert_string_equal(course("dot", 100, 5),
			    "c80000, c80000, c80000, 640064, 0000c8, c80000");
	run_ok("play bell period=1s");
	assert_string_equal(course("dot", 200, 5),
			    "c80000, c80000, c80000, 640064, 0000c8, c80000");
	run_ok("play bell step=red step=lime period=200ms");
	assert_string_equal(course("dot", 100, 2), "ff0000, 00ff00, ff0000");
}

static void a_level_in_a_step_dims_the_colour(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("play steps color=ff00ff step=40% step=lime");
	assert_string_equal(course("dot", 2000, 1), "660066, 00ff00");
}

static void spin_goes_round_with_a_tail(void **state)
{
	(void)state;
	stage_open(BAR);
	run_ok("play spin color=200");
	assert_string_equal(course("bar", 250, 4),
			    "200 0 0 100, 100 200 0 0, 0 100 200 0, 0 0 100 200, 200 0 0 100");
}

static void rainbow_turns_through_the_hues(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("play rainbow target=ring:1-3 period=3s");
	assert_string_equal(course("ring:1-3", 1000, 1),
			    "ff0000 0000ff 00ff00, 00ff00 ff0000 0000ff");
}

static void gradient_stands_still_unless_it_has_a_period(void **state)
{
	(void)state;
	stage_open(BAR);
	run_ok("play gradient color=0+240");
	assert_shown("bar", "0 80 160 240");
	assert_still();
	run_ok("play gradient color=0+240 period=4s");
	assert_string_equal(course("bar", 1000, 1), "0 120 240 120, 120 0 120 240");
}

static void twinkle_lights_each_pixel_in_its_own_time(void **state)
{
	unsigned peak[2] = {0};
	unsigned apart = 0;

	(void)state;
	stage_open(BAR);
	run_ok("play twinkle period=1s");
	for (unsigned i = 0; i < 500; i++) {
		const unsigned before = stage_level("bar:1");

		stage_pass(10 * MILLISECOND);

		const unsigned level[] = {stage_level("bar:1"), stage_level("bar:2")};

		assert_true(abs((int)level[0] - (int)before) < FULL_LEVEL / 16);
		apart += (level[0] == 0) != (level[1] == 0);
		for (unsigned j = 0; j < 2; j++)
			peak[j] = level[j] > peak[j] ? level[j] : peak[j];
	}
	assert_true(peak[0] > FULL_LEVEL / 2 && peak[1] > FULL_LEVEL / 2);
	assert_true(apart > 50);
}

static void progress_fills_part_of_a_pixel(void **state)
{
	static const char *const cases[][2] = {{"0", "0 0 0 0"},
					       {"25%", "200 0 0 0"},
					       {"62.5", "200 200 100 0"},
					       {"100", "200 200 200 200"}};

	(void)state;
	stage_open(BAR);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		run_ok(scratch_text("play progress color=200 value=%s", cases[i][0]));
		assert_shown("bar", cases[i][1]);
		assert_still();
	}
}

static void assert_lights_every_light(const char *scene, const char *keys)
{
	static const char *const cases[][2] = {{"ring", "000000 000000 000000 000000"},
					       {"dot", "000000"},
					       {"lamp", "000000"},
					       {"led", "0"}};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		bool lit = false;

		run_ok("off");
		run_ok(scratch_text("play %s target=%s %s", scene, cases[i][0], keys));
		for (unsigned step = 0; step < 50 && !lit; step++) {
			stage_pass(100 * MILLISECOND);
			lit = strcmp(stage_shown(cases[i][0]), cases[i][1]) != 0;
		}
		assert_string_equal(lit ? scene : "dark", scene);
	}
}

static void every_effect_and_scene_lights_any_light(void **state)
{
	size_t effects = 0;

	(void)state;
	stage_open(STAGE_LIGHTS);
	for (; scene_effects[effects].name; effects++)
		assert_lights_every_light(
			scene_effects[effects].name,
			same_word(scene_effects[effects].name, "steps") ? "step=red" : "");
	assert_int_equal(effects, 12);
	for (size_t i = 0; i < ARRAY_SIZE(shipped); i++)
		assert_lights_every_light(shipped[i], "");
}

static void moving_effects_move_on_a_single_led(void **state)
{
	static const char *const moving[] = {"breathe", "blink",    "spin",	"rainbow",
					     "twinkle", "thinking", "speaking", "candle"};

	(void)state;
	stage_open(STAGE_LIGHTS);
	for (size_t i = 0; i < ARRAY_SIZE(moving); i++) {
		unsigned least = FULL_LEVEL;
		unsigned most = 0;

		run_ok(scratch_text("play %s target=led fade=none", moving[i]));
		stage_pass(SECOND);
		for (unsigned step = 0; step < 400; step++) {
			stage_pass(20 * MILLISECOND);
			least = stage_level("led") < least ? stage_level("led") : least;
			most = stage_level("led") > most ? stage_level("led") : most;
		}
		assert_in_range(most - least, FULL_LEVEL / 4, FULL_LEVEL);
	}
}

static void the_shipped_scenes_know_their_places(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	for (size_t i = 0; i < 4; i++)
		run_ok(scratch_text("play %s", shipped[i]));
	assert_layers("state");
	run_ok("play night");
	run_ok("play volume");
	run_ok("play mute");
	assert_layers("volume mute night state");
	assert_int_equal(show_next_end(stage.show), stage.now + 2 * SECOND);
	/* The later of two layers with one priority lies on top, so these show 90 and 95 exactly.
	 */
	run_ok("play solid layer=p89 priority=89");
	run_ok("play solid layer=p90 priority=90");
	run_ok("play solid layer=p94 priority=94");
	run_ok("play solid layer=p95 priority=95");
	assert_layers("p95 volume p94 p90 mute p89 night state");
}

static void what_cannot_be_seen_to_move_needs_no_ticks(void **state)
{
	static const char *const lines[] = {"breathe ring off",
					    "play spin color=black",
					    "play twinkle color=0",
					    "blink ring red on=1s off=0s",
					    "play spin brightness=0",
					    "play steps step=red",
					    "play gradient color=red period=1s"};

	(void)state;
	stage_open(STAGE_LIGHTS);
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		run_ok(lines[i]);
		assert_still();
	}
	run_ok("play rainbow");
	run_ok("brightness 0");
	assert_still();
	run_ok("brightness 1");
	assert_int_equal(stage_pass(SECOND), 100);
}

static void long_uptime_changes_nothing(void **state)
{
	static const unsigned days[] = {25, 50, 500};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(days); i++) {
		stage_open(BAR "[light led]\nchannels = top:5\norder = mono\n");
		run_ok("play spin target=bar color=200");
		stage.now += days[i] * DAY;
		show_tick(stage.show, stage.now);
		assert_string_equal(course("bar", 250, 2), "200 0 0 100, 100 200 0 0, 0 100 200 0");
		run_ok("set led 200 fade=200ms duration=400ms");
		assert_string_equal(course("led", 100, 6), "0, 100, 200, 200, 200, 100, 0");
		run_ok("frame led 09");
		assert_string_equal(course("led", 1500, 2), "0, 9, 0");
		assert_int_equal(stage_pass(SECOND), 100);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(solid_is_white_and_still),
		cmocka_unit_test(breathe_swells_and_sinks),
		cmocka_unit_test(blink_ticks_only_at_its_edges),
		cmocka_unit_test(repeat_counts_cycles),
		cmocka_unit_test(steps_fade_and_hold),
		cmocka_unit_test(a_level_in_a_step_dims_the_colour),
		cmocka_unit_test(spin_goes_round_with_a_tail),
		cmocka_unit_test(rainbow_turns_through_the_hues),
		cmocka_unit_test(gradient_stands_still_unless_it_has_a_period),
		cmocka_unit_test(twinkle_lights_each_pixel_in_its_own_time),
		cmocka_unit_test(progress_fills_part_of_a_pixel),
		cmocka_unit_test(every_effect_and_scene_lights_any_light),
		cmocka_unit_test(moving_effects_move_on_a_single_led),
		cmocka_unit_test(the_shipped_scenes_know_their_places),
		cmocka_unit_test(what_cannot_be_seen_to_move_needs_no_ticks),
		cmocka_unit_test(long_uptime_changes_nothing),
	};

	return run_on_stage(tests);
}
