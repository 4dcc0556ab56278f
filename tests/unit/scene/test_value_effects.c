/* The effects that show a value, and the background of any effect. */
#include <math.h>

#include "rig/fixture_show.h"

#define LIGHTS                                                                                     \
	STAGE_LIGHTS "[light bar]\nchannels = top:13-24\norder = mono\n[light five]\nchannels = "  \
		     "top:25-29\norder = mono\n"

static void plays(const char *words, const char *target, const char *shown)
{
	run_ok("off");
	run_ok(scratch_text("play %s target=%s", words, target));
	assert_shown(target, shown);
}

static void a_gauge_blends_without_a_dim_middle(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	plays("gauge value=0", "dot", "00ff00");
	plays("gauge value=50", "ring", "ffff00 ffff00 ffff00 ffff00");
	plays("gauge value=75", "lamp", "ff8000");
	plays("gauge value=100", "dot", "ff0000");
	plays("gauge value=50 color=lime+red", "dot", "ffff00");
	plays("gauge value=50 color=000080+800000", "dot", "800080");
	plays("gauge value=20", "led", "51");
	plays("gauge value=20", "top:36", "51");
	plays("gauge value=25 color=200+100", "led", "175");
	assert_still();
}

static void a_meter_has_equal_zones(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	plays("meter color=10+20+30", "bar", "10 10 10 10 20 20 20 20 30 30 30 30");
	plays("meter color=10+20+30 value=90", "five", "10 10 20 30 15");
	plays("meter value=62.5", "ring", "00ff00 ffff00 808000 000000");
	plays("meter value=20", "dot", "003300");
	plays("meter value=100", "dot", "ff0000");
	plays("meter value=0", "dot", "000000");
}

static void a_point_goes_round_and_keeps_its_light(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	plays("point value=0", "bar", "255 0 0 0 0 0 0 0 0 0 0 0");
	plays("point value=100", "bar", "255 0 0 0 0 0 0 0 0 0 0 0");
	plays("point value=25", "bar", "0 0 0 255 0 0 0 0 0 0 0 0");
	plays("point value=33.3", "bar", "0 0 0 0 255 0 0 0 0 0 0 0");
	plays("point value=90", "five", "186 0 0 0 186");
	plays("point value=50", "led", "255");
	for (unsigned value = 0; value <= 100; value++) {
		double light = 0;

		run_ok(scratch_text("play point target=five value=%u", value));
		for (unsigned pixel = 1; pixel <= 5; pixel++)
			light += pow(stage_level(scratch_text("five:%u", pixel)) / 65535.0, 2.2);
		assert_in_range(lround(light * 1000), 999, 1001);
	}
}

static void a_background_shows_through_what_is_dark_or_partly_lit(void **state)
{
	(void)state;
	stage_open(LIGHTS "[scene backed]\neffect = progress\nvalue = 0\nbackground = 9\n");
	plays("progress color=200 background=20 value=50", "five", "200 200 110 20 20");
	plays("spin color=c80000 background=0000c8", "ring", "c80000 0000c8 0000c8 640064");
	plays("point color=red background=blue value=12.5", "ring", "ba00ba ba00ba 0000ff 0000ff");
	plays("solid color=red+off background=blue", "ring", "ff0000 0000ff ff0000 0000ff");
	plays("steps step=50 color=255 background=255", "led", "255");
	plays("steps step=red+fade=1s background=blue", "dot", "0000ff");
	plays("breathe color=red background=blue", "dot", "0000ff");
	/* A single LED would otherwise be full throughout. */
	plays("breathe color=red background=blue", "led", "64");
	plays("backed", "led", "9");
	plays("backed background=none", "led", "0");
	assert_refused("play spin background=red+blue", "background takes one colour");
	assert_refused("play spin background=bleu", "blue");
}

static void a_scene_keeps_a_name_that_an_effect_has(void **state)
{
	(void)state;
	stage_open(LIGHTS
		   "[scene meter]\ncolor = teal\n[scene point]\nduration = 1s\nthen = meter\n");
	plays("meter value=0", "dot", "008080");
	plays("solid effect=meter", "dot", "ff0000");
	plays("point", "ring", "ffffff ffffff ffffff ffffff");
	stage_pass(2 * SECOND);
	assert_shown("ring:4", "008080");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_gauge_blends_without_a_dim_middle),
		cmocka_unit_test(a_meter_has_equal_zones),
		cmocka_unit_test(a_point_goes_round_and_keeps_its_light),
		cmocka_unit_test(a_background_shows_through_what_is_dark_or_partly_lit),
		cmocka_unit_test(a_scene_keeps_a_name_that_an_effect_has),
	};

	return run_on_stage(tests);
}
