/* The light of a pixel's LEDs together, part of the way through a fade or an effect. */
#include <math.h>

#include "rig/fixture_show.h"

#define LIGHTS                                                                                     \
	STAGE_TOP "gamma = 2.5\n[light four]\nchannels = top:1-4\norder = rgbw\n"                  \
		  "[light three]\nchannels = top:5-7\n"                                            \
		  "[light tunable]\nchannels = top:8-9\norder = wc\nwhite = 2500K 5000K\n"

static double light_on(unsigned pin)
{
	return pow(canvas_levels(&stage.show->stack.canvas, 0)[pin - 1] / 65535.0, 2.5);
}

static void assert_same_light_for_a_second(void)
{
	for (unsigned step = 0; step < 10; step++) {
		stage_pass(100 * MILLISECOND);
		for (unsigned pin = 1; pin <= 3; pin++)
			assert_float_equal(light_on(pin) + light_on(4), light_on(pin + 4), 0.001);
	}
}

static void rgbw_matches_rgb_all_the_way(void **state)
{
	static const char *const lines[] = {
		"set four+three pink fade=1s",
		"set four+three blue fade=1s",
		"set four+three 2700K fade=1s brightness=60%",
		"breathe four+three teal period=1s background=pink layer=top",
		"set four+three red layer=top",
		"stop top fade=1s",
		"brightness all 40% fade=1s",
	};

	(void)state;
	stage_open(LIGHTS);
	for (size_t i = 0; i < sizeof(lines) / sizeof(*lines); i++) {
		run_ok(lines[i]);
		assert_same_light_for_a_second();
	}
	assert_true(light_on(4) > 0);
}

static void a_warm_white_led_gives_its_own_temperature_alone_at_every_level(void **state)
{
	static const char *const whites[] = {"1500K", "2200K", "3000K", "6000K", "9000K"};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(whites); i++) {
		stage_open(scratch_text(
			STAGE_TOP "[light four]\nchannels = top:1-4\norder = rgbw\nwhite = %s\n",
			whites[i]));
		run_ok(scratch_text("set four %s", whites[i]));
		assert_int_equal(stage_level("top:4"), 65535);
		run_ok(scratch_text("breathe four %s period=2s fade=500ms", whites[i]));
		for (unsigned step = 0; step < 200; step++) {
			stage_pass(10 * MILLISECOND);
			assert_shown("top:1-3", "0 0 0");
		}
	}
}

static void a_warm_white_led_and_the_others_add_up_to_the_colour(void **state)
{
	static const char *const colors[] = {"white", "2000K", "5000K", "pink", "red", "40%"};
	double white[3];

	(void)state;
	stage_open(STAGE_TOP "gamma = 2.5\n[light three]\nchannels = top:5-7\n"
			     "[light four]\nchannels = top:1-4\norder = rgbw\nwhite = 3000 K\n");
	run_ok("set four+three 3000K");
	for (unsigned part = 0; part < 3; part++)
		white[part] = light_on(5 + part);
	for (size_t i = 0; i < ARRAY_SIZE(colors); i++) {
		run_ok(scratch_text("set four+three %s fade=200ms", colors[i]));
		for (unsigned step = 0; step < 4; step++) {
			stage_pass(50 * MILLISECOND);
			for (unsigned part = 0; part < 3; part++)
				assert_float_equal(light_on(1 + part) + light_on(4) * white[part],
						   light_on(5 + part), 0.002);
		}
		assert_true(fmin(light_on(1), fmin(light_on(2), light_on(3))) == 0);
	}
}

static void a_temperature_fades_in_mireds_at_constant_light(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("set tunable 2500K");
	run_ok("set tunable 5000K fade=1s");
	for (unsigned step = 1; step <= 5; step++) {
		stage_pass(200 * MILLISECOND);
		assert_float_equal(light_on(8) + light_on(9), 1, 0.001);
		assert_float_equal(light_on(9), step / 5.0, 0.02);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(rgbw_matches_rgb_all_the_way),
		cmocka_unit_test(a_warm_white_led_gives_its_own_temperature_alone_at_every_level),
		cmocka_unit_test(a_warm_white_led_and_the_others_add_up_to_the_colour),
		cmocka_unit_test(a_temperature_fades_in_mireds_at_constant_light),
	};

	return run_on_stage(tests);
}
