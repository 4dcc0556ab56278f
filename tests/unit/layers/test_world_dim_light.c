/* The dim end under ledd: hue, the steps of a fade, and what they cost on the bus. */
#include <math.h>

#include "rig/world.h"

#define ORANGE_GREEN 0xa5
#define NIGHT_RED 0x38
#define NIGHT_GREEN 0x14

static void start(unsigned board, const char *lines)
{
	world_new(0);
	world_start(scratch_text("%s[light ring]\nchannels=%s:1-%u\n", world_device(board, lines),
				 boards[board].part, boards[board].pins / 3 * 3));
}

static double light_ratio(unsigned weak, unsigned strong)
{
	return pow((double)weak / strong, 2.2);
}

static void expect_hue(unsigned board, double ratio, const char *what, unsigned percent)
{
	const double red = world_ma(board, 1);
	const double seen = world_ma(board, 2) / red;
	const bool holds =
		red > 0 && seen <= 0.6 && (board >= AW9120 || fabs(seen - ratio) <= ratio / 4);

	if (!holds)
		print_error("%s, %s at %u%%: green over red is %g, not %g\n", boards[board].part,
			    what, percent, seen, ratio);
	assert_true(holds);
}

static void each_dimmer_keeps_the_hue_on_every_part(void **state)
{
	static const char *const dimmers[] = {"brightness ring", "brightness"};
	const double orange = light_ratio(ORANGE_GREEN, 255);
	const double night = light_ratio(NIGHT_GREEN, NIGHT_RED);

	(void)state;
	for (unsigned board = 0; board < BOARDS; board++) {
		start(board, "");
		for (unsigned percent = 1; percent <= 30; percent++) {
			for (size_t i = 0; i < ARRAY_SIZE(dimmers); i++) {
				world_ask("set ring orange");
				world_ask(scratch_text("%s %u%%", dimmers[i], percent));
				expect_hue(board, orange, dimmers[i], percent);
				world_ask("play night target=ring fade=0s");
				expect_hue(board, night, "night", percent);
				world_ask(scratch_text("%s 100%%", dimmers[i]));
			}
			world_ask(scratch_text("set ring orange brightness=%u%%", percent));
			expect_hue(board, orange, "a set's brightness", percent);
			world_ask(scratch_text("play night target=ring fade=0s brightness=%u%%",
					       percent));
			expect_hue(board, night, "a scene's brightness", percent);
		}
	}
}

static void run_alone(const char *line)
{
	assert_int_equal(world_ledctl(&(struct world_command){.file = "alone.ini", .line = line}),
			 0);
}

static void a_dimmer_keeps_the_hue_without_ledd(void **state)
{
	(void)state;
	for (unsigned board = 0; board < BOARDS; board++) {
		world_new(0);
		world_write_file("alone.ini",
				 scratch_text("%s[light ring]\nchannels=%s:1-6\n",
					      world_device(board, ""), boards[board].part));
		run_alone("set ring orange");
		for (unsigned percent = 1; percent <= 16; percent *= 2) {
			run_alone(scratch_text("brightness ring %u%%", percent));
			expect_hue(board, light_ratio(ORANGE_GREEN, 255), "alone", percent);
		}
	}
}

static void a_colour_that_is_dimmed_below_every_step_keeps_its_hue(void **state)
{
	(void)state;
	for (unsigned board = 0; board < BOARDS; board++) {
		start(board, "");
		world_ask("set ring #030200 brightness=0.1%");
		expect_hue(board, light_ratio(2, 3), "a dark orange", 0);
	}
}

static void a_lit_pixel_stays_lit_and_no_part_outshines_a_stronger_one(void **state)
{
	(void)state;
	for (unsigned board = 0; board < BOARDS; board++) {
		start(board, "");
		for (unsigned i = 0; i < 200; i++) {
			const unsigned strong = 1 + world_random(255);
			const unsigned weak = world_random(strong + 1);

			world_ask(scratch_text("set ring #%02x00%02x brightness=%u%%", weak, strong,
					       1 + world_random(i % 2 ? 100 : 10)));

			const double seen = world_ma(board, 1) / world_ma(board, 3);

			assert_true(world_ma(board, 3) > 0 && world_ma(board, 2) == 0);
			assert_true(seen <= 1 && seen <= 2.1 * light_ratio(weak, strong));
		}
	}
}

static void single_leds_stay_lit_beside_a_brighter_one(void **state)
{
	(void)state;
	world_new(0);
	world_start("[device is31fl3196a]\nchip=is31fl3196a\nbus=901\naddress=64\n"
		    "[light leds]\nchannels=is31fl3196a:1-3\norder=mono\n");
	world_ask("set leds 20+1+1");
	assert_true(world_ma(IS31, 2) > 0);
}

static void a_chip_in_no_light_keeps_both_hue_and_dim_channels(void **state)
{
	(void)state;
	world_new(0);
	world_start("[device is31fl3196a]\nchip=is31fl3196a\nbus=901\naddress=64\n");
	world_ask("set rgb:1 orange brightness=5%");
	expect_hue(IS31, 0, "rgb:1", 5);
	world_ask("set 1 on 2 1");
	assert_true(world_ma(IS31, 2) > 0);
}

static void a_slow_dim_fade_has_many_steps_and_never_overshoots(void **state)
{
	(void)state;
	for (unsigned board = 0; board < AW9120; board++) {
		unsigned steps = 0;
		double last = 0;

		start(board, "");
		world_ask("set ring 10% fade=2s");
		for (unsigned i = 0; i < 250; i++) {
			world_pass(10 * MILLISECOND);

			const double light = world_ma(board, 1);

			assert_true(light >= last && world_pin(board, 1).peak_ma <= light + 1e-12);
			steps += light > last;
			last = light;
		}
		print_message("# %s: %u steps\n", boards[board].part, steps);
		assert_true(steps >= 80);
	}
}

static void a_dim_pattern_runs_on_the_chip_wherever_it_does_with_pwm(void **state)
{
	unsigned on_chip = 0;

	(void)state;
	for (unsigned board = 0; board < ENGINE_BOARDS; board++) {
		for (unsigned percent = 5; percent < 60; percent += 9) {
			bool runs[2];

			for (unsigned i = 0; i < 2; i++) {
				start(board, i ? "" : "dimming=pwm");
				world_ask(scratch_text(
					"play breathe target=ring color=orange rise=1.04s on=1.04s "
					"fall=1.04s off=1.04s brightness=%u%%",
					percent));
				world_pass(5 * SECOND);
				runs[i] = show_next_tick(world.show) == NEVER;
			}
			assert_int_equal(runs[1], runs[0]);
			on_chip += runs[1];
		}
	}
	assert_true(on_chip >= 28);
}

static void a_program_keeps_a_single_led_lit_beside_a_pixels_dark_part(void **state)
{
	(void)state;
	world_new(0);
	world_start(
		scratch_text("%s[light ring]\nchannels=aw9120:1-6\n", world_device(AW9120, "")));
	world_ask("blink aw9120:rgb b9ff20 brightness=15%");
	world_pass(5 * SECOND);
	assert_true(show_next_tick(world.show) == NEVER);
	world_clear();
	world_pass(5 * SECOND);
	assert_true(world_pin(AW9120, 3).peak_ma == 0);
	assert_true(world_pin(AW9120, 9).peak_ma > 0);
}

static uint64_t bits_of(unsigned board, const char *lines, const char *request)
{
	start(board, lines);
	world_ask("set ring white");
	world_clear();
	world_ask(request);
	world_pass(10 * SECOND);
	return world.write_bits[board];
}

static void expect_cost(const char *request, double most)
{
	for (unsigned board = 0; board <= AW9120; board++) {
		const uint64_t plain = bits_of(board, "dimming=pwm", request);
		const uint64_t bits = bits_of(board, "", request);

		print_message("# %s, %s: %u bit-times, and %u with pwm\n", boards[board].part,
			      request, (unsigned)bits, (unsigned)plain);
		assert_true(plain > 0 && (double)bits <= most * (double)plain);
	}
}

static void levels_that_the_duty_cycle_gives_well_cost_nothing_more(void **state)
{
	(void)state;
	expect_cost("set ring #50a0f0 fade=2s", 1);
	expect_cost("play blink target=ring color=orange engine=host", 1);
}

static void a_rainbow_costs_at_most_half_as_much_again(void **state)
{
	(void)state;
	expect_cost("play rainbow target=ring", 1.5);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_dimmer_keeps_the_hue_on_every_part),
		cmocka_unit_test(a_dimmer_keeps_the_hue_without_ledd),
		cmocka_unit_test(a_colour_that_is_dimmed_below_every_step_keeps_its_hue),
		cmocka_unit_test(a_lit_pixel_stays_lit_and_no_part_outshines_a_stronger_one),
		cmocka_unit_test(single_leds_stay_lit_beside_a_brighter_one),
		cmocka_unit_test(a_chip_in_no_light_keeps_both_hue_and_dim_channels),
		cmocka_unit_test(a_slow_dim_fade_has_many_steps_and_never_overshoots),
		cmocka_unit_test(a_dim_pattern_runs_on_the_chip_wherever_it_does_with_pwm),
		cmocka_unit_test(a_program_keeps_a_single_led_lit_beside_a_pixels_dark_part),
		cmocka_unit_test(levels_that_the_duty_cycle_gives_well_cost_nothing_more),
		cmocka_unit_test(a_rainbow_costs_at_most_half_as_much_again),
	};

	return run_in_world(tests);
}
