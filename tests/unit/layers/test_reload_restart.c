/* When a light changes, a reload and a restart give the same picture. */
#include <stdlib.h>
#include <string.h>

#include "layers/saving/saved.h"
#include "rig/fixture_show.h"

#define SCENE "[scene glow]\ntarget = ring\ncolor = teal\n"

static void a_shrunk_light_leaves_no_pin_lit(void **state)
{
	static const char *const lines[] = {"set ring red", "breathe ring red", "play glow",
					    "frame ring ff0000ff0000ff0000ff0000"};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		stage_open(STAGE_TOP STAGE_RING SCENE);
		run_ok("stream timeout=0");
		run_ok(lines[i]);
		stage_pass(SECOND);
		stage_reload(STAGE_TOP "[light ring]\nchannels = top:1-6\n" SCENE);
		run_ok("off all");
		assert_shown("top:1-12", "0 0 0 0 0 0 0 0 0 0 0 0");
	}
}

static void compare(const char *first, const char *second, const char *files)
{
	struct error error;

	stage_open(STAGE_TOP STAGE_RING SCENE);
	run_ok(first);
	run_ok(second);

	char *saved = saved_format(stage.show, true);

	stage_reload(files);
	stage_pass(SECOND);

	char *reloaded = strdup(stage_shown("top:1-24"));

	stage_open(files);
	assert_true(saved_restore(stage.show, saved, AFTER_RESTART, stage.now, &error) >= 0);
	stage_pass(SECOND);
	assert_string_equal(scratch_text("%s; %s: %s", first, second, reloaded),
			    scratch_text("%s; %s: %s", first, second, stage_shown("top:1-24")));
	free(reloaded);
	free(saved);
}

static void any_two_requests_end_the_same_either_way(void **state)
{
	static const char *const lines[] = {
		"set ring red",
		"set ring:4 blue",
		"set ring red,lime,blue,white",
		"set all 40",
		"off ring:1",
		"play glow",
		"play solid target=ring:3-4",
		"set top:2 99",
		"set 3 77",
		"set ring:1+top:20 on",
		"blink ring gold period=4s priority=20",
	};
	static const char *const lights[] = {
		"channels = top:1-6",
		"channels = top:1-18",
		"channels = top:13-24",
		"channels = top:1-16\norder = rgbw",
		"channels = top:1-4\norder = mono",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(lines) * ARRAY_SIZE(lines); i++) {
		const char *first = lines[i / ARRAY_SIZE(lines)];
		const char *second = lines[i % ARRAY_SIZE(lines)];

		for (size_t light = 0; light < ARRAY_SIZE(lights); light++)
			compare(first, second,
				scratch_text(STAGE_TOP "[light ring]\n%s\n" SCENE, lights[light]));
		compare(first, second, STAGE_TOP "[light other]\nchannels = top:1-12\n");
		compare(first, second, STAGE_SIDE STAGE_TOP STAGE_RING SCENE);
	}
}

static void a_pixel_that_a_light_gains_is_switched_and_dimmed_as_the_light_is(void **state)
{
	static const char files[] =
		STAGE_TOP STAGE_SIDE "[light ring]\nchannels = top:1-15,side:1-3\n";
	struct error error;

	(void)state;
	for (unsigned i = 0; i < 4; i++) {
		stage_open(STAGE_TOP STAGE_RING);
		run_ok("set ring red");
		run_ok("brightness ring 20%");
		run_ok(i % 2 ? "off all" : "off ring");
		run_ok("off ring:1");

		char *saved = saved_format(stage.show, true);

		if (i < 2) {
			stage_reload(files);
		} else {
			stage_open(files);
			assert_int_equal(
				saved_restore(stage.show, saved, AFTER_RESTART, stage.now, &error),
				0);
		}
		free(saved);
		assert_shown("ring:4-6", "000000 000000 000000");
		run_ok(i % 2 ? "on all" : "on ring");
		assert_shown("ring:4-6", "330000 330000 330000");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_shrunk_light_leaves_no_pin_lit),
		cmocka_unit_test(any_two_requests_end_the_same_either_way),
		cmocka_unit_test(a_pixel_that_a_light_gains_is_switched_and_dimmed_as_the_light_is),
	};

	return run_on_stage(tests);
}
