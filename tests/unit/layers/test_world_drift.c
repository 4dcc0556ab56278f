/* An IS31FL3196A's patterns under ledd, which can read neither the chip nor its clock. */
#include <math.h>

#include "rig/world.h"

#define BREATH "play breathe color=red period=4160ms target=rgb:1 "
#define SAMPLE (40 * MILLISECOND)
/* The ramp of 15 mA in 2.08 s moves by 0.32 mA in a sample, at the fastest clock. */
#define STEEPEST_MA 0.45

static void start(int clock_percent, const char *settings)
{
	world_new(0);
	world_inject(IS31, SIM_CLOCK_ERROR, clock_percent);
	world_start(world_device(IS31, scratch_text("current=15mA\n%s", settings)));
}

/* Fails on a jump of pin 1, also between two samples. Returns its peak. */
static double watch(uint64_t duration)
{
	double peak_ma = 0;

	for (const uint64_t end = world.now + duration; world.now < end;) {
		world_clear();
		world_pass(SAMPLE);

		const struct sim_pin pin = world_pin(IS31, 1);

		assert_float_equal(pin.peak_ma, pin.trough_ma, STEEPEST_MA);
		peak_ma = fmax(peak_ma, pin.peak_ma);
	}
	return peak_ma;
}

static void a_breath_never_jumps_at_any_clock(void **state)
{
	static const char *const settings[] = {"", "pattern-delay=1:1.3s", "pattern-rest=1:5.2s",
					       "pattern-hold=on", "pattern-hold=off"};
	static const int percents[] = {-10, -3, 0, 3, 10};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		for (size_t j = 0; j < ARRAY_SIZE(percents); j++) {
			start(percents[j], settings[i]);
			world_ask(i ? BREATH "engine=chip" : BREATH);
			/* Steady light beside it is sent again at every check. */
			world_ask(j % 2 ? "set rgb:2 red" : "set rgb:2 off");
			assert_true(layer_is_on_chip(world_layer("breathe")));
			assert_true(watch(10 * SECOND) > 14);
			watch(2 * MINUTE);
			assert_int_equal(watch(30 * SECOND) > 14, i != 4);
		}
	}
}

static void a_pattern_that_holds_lit_returns_after_a_power_loss(void **state)
{
	(void)state;
	start(0, "pattern-hold=on");
	world_ask(BREATH "engine=chip");
	world_pass(10 * SECOND);
	world_inject(IS31, SIM_POWER_LOSS, 0);
	world_pass(3 * SECOND);
	assert_true(world_ma(IS31, 1) > 14);
}

static void a_pattern_on_the_other_pixel_leaves_a_breath_alone(void **state)
{
	(void)state;
	start(3, "");
	world_ask(BREATH);
	world_pass(1500 * MILLISECOND);
	world_clear();
	world_ask("play blink target=rgb:2 color=green");
	world_pass(SAMPLE);
	assert_true(world_pin(IS31, 1).trough_ma > 10 && world_pin(IS31, 5).peak_ma > 2);
	assert_true(watch(20 * SECOND) > 14);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_breath_never_jumps_at_any_clock),
		cmocka_unit_test(a_pattern_that_holds_lit_returns_after_a_power_loss),
		cmocka_unit_test(a_pattern_on_the_other_pixel_leaves_a_breath_alone),
	};

	return run_in_world(tests);
}
