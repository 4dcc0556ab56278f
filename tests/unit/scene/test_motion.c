/* The keys that add motion to an effect, and `like`. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "layers/saving/saved.h"
#include "rig/fixture_show.h"

#define LIGHTS                                                                                     \
	"[ledd]\nfps = 100\n" STAGE_LIGHTS "[light row]\nchannels = top:13-16\norder = mono\n"     \
	"[light across]\nchannels = top:17 side:9 top:18 side:10\norder = mono\n"

static void pass_ms(unsigned ms)
{
	stage_pass(ms * MILLISECOND);
}

/* A value on its way may be a step behind. */
static void assert_near(const char *channel, double percent)
{
	assert_float_equal(stage_level(channel) * 100.0 / FULL_LEVEL, percent, 0.5);
}

static void restart(const char *ini)
{
	char *saved = saved_format(stage.show, true);
	const uint64_t now = stage.now;
	struct error error;

	stage_open(ini);
	stage.now = now;
	run_ok("stop all");
	assert_int_equal(saved_restore(stage.show, saved, AFTER_RESTART, now, &error), 0);
	free(saved);
}

static void clear_over_a_colour_is_that_colour_as_a_background(void **state)
{
	static const char *const scenes[] = {
		"solid color=red+black",
		"breathe color=400000",
		"blink color=red stagger=130ms",
		"steps step=red+fade=300ms step=off+fade=200ms step=40%+hold=100ms",
		"spin color=orange bounce=yes",
		"gradient color=red+black+lime",
		"twinkle color=lime",
		"progress color=red value=60%",
		"meter from=0 period=1s",
		"gauge color=black+red value=30%",
		"point color=red value=25%",
	};
	char wanted[40][64];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(scenes); i++) {
		stage_open(LIGHTS);
		run_ok(scratch_text("play %s target=ring background=0000c0", scenes[i]));
		for (size_t at = 0; at < ARRAY_SIZE(wanted); at++, pass_ms(70))
			snprintf(wanted[at], sizeof(wanted[at]), "%s", stage_shown("ring"));
		stage_open(LIGHTS);
		run_ok("set ring 0000c0");
		run_ok(scratch_text("play %s target=ring background=clear", scenes[i]));
		for (size_t at = 0; at < ARRAY_SIZE(wanted); at++, pass_ms(70))
			assert_shown("ring", wanted[at]);
	}
}

static void what_shows_through_keeps_moving_even_in_a_fade(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("play blink target=ring color=blue period=200ms");
	run_ok("play point target=ring color=red value=0 background=clear fade=1s");
	pass_ms(400);
	assert_shown("ring:3", "0000ff");
	pass_ms(100);
	assert_shown("ring", "800000 000000 000000 000000");
	pass_ms(500);
	assert_shown("ring", "ff0000 0000ff 0000ff 0000ff");
	assert_string_equal(stage_asked("ring"), "ff0000 0000ff 0000ff 0000ff");
	run_ok("play point target=ring color=red value=25 background=clear fade=1s");
	pass_ms(400);
	assert_shown("ring:3", "0000ff");
	pass_ms(100);
	assert_shown("ring", "800000 800000 000000 000000");
	pass_ms(500);
	run_ok("stop point");
	pass_ms(400);
	assert_shown("ring:3", "0000ff");
	pass_ms(100);
	assert_shown("ring", "000000 800000 000000 000000");
	pass_ms(500);
	assert_shown("ring", "0000ff 0000ff 0000ff 0000ff");
}

static void switches_and_dimmers_hold_under_a_clear_layer(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("set ring blue");
	run_ok("play point target=ring color=red value=0 background=clear");
	run_ok("brightness ring 50%");
	assert_shown("ring", "800000 000080 000080 000080");
	run_ok("play point target=ring color=lime value=50 background=clear priority=60 "
	       "layer=spot");
	assert_shown("ring", "800000 000080 00ff00 000080");
	run_ok("off ring");
	assert_shown("ring", "000000 000000 00ff00 000000");
	run_ok("stop spot");
	run_ok("play point target=ring color=red value=25 background=clear");
	assert_shown("ring", "000000 800000 000000 000000");
	run_ok("on ring");
	assert_shown("ring", "000080 800000 000080 000080");
}

static void a_light_is_on_by_what_shows_through(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("set ring blue");
	run_ok("play solid target=ring brightness=0 background=clear");
	assert_shown("ring:1", "0000ff");
	assert_still();
	run_ok("toggle ring");
	assert_shown("ring:1", "000000");
	run_ok("toggle ring");
	assert_shown("ring:1", "0000ff");
}

static void a_clear_set_leaves_the_earlier_one_its_pixels(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("set dot blue");
	for (unsigned i = 0; i < 3; i++)
		run_ok("blink dot red background=clear");
	assert_layers("manual manual");
	pass_ms(500);
	assert_shown("dot", "0000ff");
}

static void a_value_travels_and_stays(void **state)
{
	static const char *const lights[] = {"row", "across"};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(lights); i++) {
		stage_open(LIGHTS);
		run_ok(scratch_text("play wipe target=%s", lights[i]));
		assert_shown(lights[i], "0 0 0 0");
		pass_ms(630);
		assert_near(scratch_text("%s:2", lights[i]), 100);
		assert_near(scratch_text("%s:3", lights[i]), 52);
		assert_near(scratch_text("%s:4", lights[i]), 0);
		pass_ms(370);
		assert_shown(lights[i], "255 255 255 255");
		assert_still();
	}
}

static void a_value_travels_as_often_as_repeat_says(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("play wipe target=led repeat=2");
	pass_ms(1250);
	assert_near("led", 25);
	pass_ms(750);
	assert_layers("");
	run_ok("play wipe target=led repeat=forever");
	pass_ms(7250);
	assert_near("led", 25);
	run_ok("play wipe target=led from=none");
	assert_shown("led", "255");
}

static void a_countdown_takes_its_duration_and_few_pictures(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("play countdown target=row duration=1h");
	assert_in_range(stage_pass(30 * MINUTE), 2 * 255 - 1, 2 * 255 + 1);
	assert_near("row:2", 100);
	assert_near("row:3", 0);
	run_ok("play countdown target=row duration=1h");
	assert_shown("row", "255 255 255 255");
	stage_pass(60 * MINUTE);
	assert_layers("");
}

static void a_new_value_is_approached_from_where_the_last_has_got_to(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("play progress target=led value=100 rise=1s fall=4s");
	assert_near("led", 100);
	run_ok("play progress target=led value=20 rise=1s fall=4s");
	pass_ms(2000);
	assert_near("led", 50);
	stage_reload(LIGHTS);
	pass_ms(400);
	assert_near("led", 40);
	run_ok("play progress target=led value=90 rise=1s fall=4s");
	pass_ms(200);
	assert_near("led", 60);
	pass_ms(300);
	assert_near("led", 90);
	assert_still();
}

static void a_slow_fall_gets_on_under_a_flood_of_values(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("play vu target=led color=on value=100");
	for (unsigned i = 0; i < 1000; i++, pass_ms(10))
		run_ok("play vu target=led color=on value=0 fall=100s");
	assert_near("led", 90);
}

static void a_point_takes_the_shorter_way_round(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("play point target=row value=75");
	run_ok("play point target=row value=12.5 rise=4s");
	pass_ms(1010);
	assert_true(stage_level("row:1") > 60000 && stage_level("row:3") == 0);
}

static void each_pixel_runs_later_and_all_of_its_cycles(void **state)
{
	static const char *const pictures[] = {
		"255 0 0 0", "0 255 0 0", "255 0 255 0", "0 255 0 255",
		"0 0 255 0", "0 0 0 255", "0 0 0 0",
	};

	(void)state;
	stage_open(LIGHTS);
	run_ok("play blink target=across period=2s stagger=1s repeat=2");
	for (size_t i = 0; i < ARRAY_SIZE(pictures); i++) {
		assert_shown("across", pictures[i]);
		assert_layers("blink");
		assert_int_equal(stage_pass(SECOND), 1);
	}
	assert_layers("");
}

static void a_tail_is_its_share_of_the_light(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("play spin target=row tail=100%");
	assert_shown("row", "255 64 128 191");
	run_ok("play spin target=row tail=0");
	assert_shown("row", "255 0 0 0");
	run_ok("play spin target=row");
	assert_shown("row", "255 0 0 128");
}

static void a_head_bounces_there_and_back_in_a_period(void **state)
{
	static const char *const pictures[] = {
		"255 128 0 0", "128 255 0 0", "0 128 255 0", "0 0 128 255",
		"0 0 255 128", "0 255 128 0", "255 128 0 0",
	};

	(void)state;
	stage_open(LIGHTS);
	run_ok("play spin target=across bounce=yes period=6s");
	for (size_t i = 0; i < ARRAY_SIZE(pictures); i++, pass_ms(1000))
		assert_shown("across", pictures[i]);
	run_ok("play scanner target=led");
	assert_shown("led", "255");
	pass_ms(700);
	assert_shown("led", "0");
}

/* Whatever was left undrawn must not have differed. */
static void nothing_changes_between_the_pictures_that_are_asked_for(void **state)
{
	static const char *const scenes[] = {
		"blink stagger=70ms repeat=3",
		"breathe rise=50ms on=200ms off=300ms stagger=900ms",
		"steps step=red+hold=90ms step=blue+hold=300ms stagger=40ms repeat=4",
		"solid stagger=1s",
		"progress from=10 value=12 period=1s repeat=3",
		"meter from=51 value=49 period=2s",
		"gauge from=49 value=51 period=2s",
		"point from=1 value=0 period=2s",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(scenes); i++) {
		stage_open(LIGHTS);
		run_ok(scratch_text("play %s target=ring+led", scenes[i]));
		for (unsigned tick = 0; tick < 400; tick++) {
			pass_ms(10);

			const struct stack *stack = &stage.show->stack;
			const uint16_t *fresh = canvas_preview(&stage.show->stack, stack->layers,
							       stack->count, stage.now);

			assert_memory_equal(stack->canvas.levels, fresh,
					    stack->canvas.channels * sizeof(*fresh));
		}
	}
}

static void the_keys_outlast_a_restart_and_a_reload(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("play wipe target=led period=10s");
	run_ok("set row 40");
	run_ok("play blink target=row stagger=1s period=4s background=clear");
	pass_ms(2500);
	restart(LIGHTS);
	assert_near("led", 25);
	assert_shown("row", "40 255 255 40");
	stage_reload(LIGHTS);
	pass_ms(1000);
	assert_near("led", 35);
	assert_shown("row", "40 40 255 255");
}

static void a_scene_starts_with_the_keys_of_the_one_that_it_is_like(void **state)
{
	(void)state;
	stage_open(LIGHTS "[scene last]\nlike = Error\ncolor = lime\ntarget = dot\nperiod = 2s\n"
			  "[scene error]\ncolor = blue\nlike = error\nrepeat = none\n"
			  "[scene bare]\nlike = blink\ntarget = led\n"
			  "[scene slow]\nlike = wipe\nfall = 1s\ntarget = row:1\n");
	run_ok("play error target=ring");
	run_ok("play last");
	run_ok("play bare");
	run_ok("play slow");
	assert_shown("ring:1+dot+led", "0000ff 00ff00 255");
	pass_ms(600);
	assert_shown("ring:1+dot+led", "000000 00ff00 0");
	assert_near("row:1", 60);
	pass_ms(10000);
	assert_layers("last error slow bare");
}

static void like_names_its_circle_and_what_is_missing(void **state)
{
	static const char *const cases[][2] = {
		{"[scene a]\nlike = b\n[scene b]\nlike = c\n[scene c]\nlike = a\n",
		 "circle: a, b, c, a\n"},
		{"[scene a]\nlike = a\n", "circle: 'a' is like itself"},
		{"[scene a]\nlike = scaner\n", "did you mean 'scanner'"},
		{"[scene a]\nlike = idle\nthen = night\n", "then needs a duration"},
		{"[monitor m]\nsource = cpu\nlike = vu\nscene = volume\n", "give one of them"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *file = scratch_text(LIGHTS "%s", cases[i][0]);

		assert_has(stage_open_file(file, strlen(file)), cases[i][1]);
	}
	stage_open(LIGHTS);
	assert_refused("play solid like=vu", "like is for files");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(clear_over_a_colour_is_that_colour_as_a_background),
		cmocka_unit_test(what_shows_through_keeps_moving_even_in_a_fade),
		cmocka_unit_test(switches_and_dimmers_hold_under_a_clear_layer),
		cmocka_unit_test(a_light_is_on_by_what_shows_through),
		cmocka_unit_test(a_clear_set_leaves_the_earlier_one_its_pixels),
		cmocka_unit_test(a_value_travels_and_stays),
		cmocka_unit_test(a_value_travels_as_often_as_repeat_says),
		cmocka_unit_test(a_countdown_takes_its_duration_and_few_pictures),
		cmocka_unit_test(a_new_value_is_approached_from_where_the_last_has_got_to),
		cmocka_unit_test(a_slow_fall_gets_on_under_a_flood_of_values),
		cmocka_unit_test(a_point_takes_the_shorter_way_round),
		cmocka_unit_test(each_pixel_runs_later_and_all_of_its_cycles),
		cmocka_unit_test(a_tail_is_its_share_of_the_light),
		cmocka_unit_test(a_head_bounces_there_and_back_in_a_period),
		cmocka_unit_test(nothing_changes_between_the_pictures_that_are_asked_for),
		cmocka_unit_test(the_keys_outlast_a_restart_and_a_reload),
		cmocka_unit_test(a_scene_starts_with_the_keys_of_the_one_that_it_is_like),
		cmocka_unit_test(like_names_its_circle_and_what_is_missing),
	};

	return run_on_stage(tests);
}
