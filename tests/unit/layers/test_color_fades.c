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
		cmocka_unit_test(a_temperature_fades_in_mireds_at_constant_light),
	};

	return run_on_stage(tests);
}
