/* Handing layers to the chips' engines, and taking them back. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "rig/world.h"

/* Times that every chip has: 2.08 s up, and as long down. */
#define BREATH "play breathe color=red period=4160ms "
#define HALF_BREATH (2100 * MILLISECOND)
#define QUIET "[ledd]\nhealth-interval=1h\n"

#define assert_on_chip(name) assert_string_equal(engine_of(name), "chip")
#define assert_on_host(name, reason) assert_non_null(strstr(engine_of(name), reason))

static const char *engine_of(const char *name)
{
	assert_non_null(world_layer(name));
	return layer_is_on_chip(world_layer(name)) ? "chip" : world_layer(name)->offload.why;
}

static const char *files(unsigned board, const char *ledd_lines, const char *device_lines)
{
	return scratch_text("%s\n%s", ledd_lines,
			    world_device(board, scratch_text("current=15mA\n%s", device_lines)));
}

static void start(unsigned board, const char *ledd_lines, const char *device_lines)
{
	world_new(0);
	world_start(files(board, ledd_lines, device_lines));
}

/* Lets two cycles pass, in which the host must do nothing. */
static void assert_breathes_alone(unsigned board, unsigned pin, double share)
{
	const double peak = world_current_ma(board) * share;

	world_clear();
	world_pass(9 * SECOND);
	assert_int_equal(world.ticks, 0);
	assert_int_equal(world.writes[board], 0);
	assert_float_equal(world_pin(board, pin).peak_ma, peak, 0.05 * peak);
	assert_true(world_pin(board, pin).trough_ma == 0);
}

static void each_chip_breathes_with_no_tick_and_no_transfer(void **state)
{
	(void)state;
	for (unsigned board = 0; board < ENGINE_BOARDS; board++) {
		start(board, QUIET, "");
		world_ask(BREATH "target=rgb:1-2");
		assert_on_chip("breathe");
		assert_breathes_alone(board, 4, 1);
		assert_int_equal(world.transfers[board], 0);
		assert_true(world_pin(board, 5).peak_ma == 0);
		world_ask("stop breathe");
		world_clear();
		world_pass(5 * SECOND);
		assert_true(world_pin(board, 4).peak_ma == 0);
	}
}

static void a_cycle_that_has_partly_elapsed_stays_with_the_host(void **state)
{
	(void)state;
	start(AW21036, QUIET, "");
	world_ask(BREATH "target=rgb:1 elapsed=2080ms");
	assert_on_host("breathe", "start of a cycle");
	assert_true(world_ma(AW21036, 1) > 14);
	world_pass(HALF_BREATH + 100 * MILLISECOND);
	assert_on_chip("breathe");
}

static void the_rest_goes_on_under_a_higher_layer_and_all_returns(void **state)
{
	(void)state;
	for (unsigned board = 0; board < ENGINE_BOARDS; board++) {
		start(board, QUIET, "");
		world_ask(BREATH "target=rgb:1-2");
		world_pass(HALF_BREATH - 400 * MILLISECOND);
		world_clear();
		world_ask("set rgb:2 blue priority=90");
		world_pass(400 * MILLISECOND);
		assert_on_chip("breathe");
		assert_true(world_pin(board, 1).trough_ma > 10 && world_ma(board, 1) > 13);
		assert_breathes_alone(board, 1, 1);
		assert_true(world_pin(board, 4).peak_ma == 0 && world_pin(board, 6).trough_ma > 13);

		world_ask("play rainbow target=rgb:2 priority=95");
		world_pass(SECOND);
		assert_on_chip("breathe");

		world_ask("stop rainbow");
		world_ask("stop manual");
		world_pass(5 * SECOND);
		assert_breathes_alone(board, 4, 1);
	}
}

static void the_host_takes_over_below_the_peak_and_hands_back_at_a_cycles_start(void **state)
{
	static const unsigned in_threes[] = {AW21036, AW21018, IS31};

	(void)state;
	for (unsigned i = 0; i < ARRAY_SIZE(in_threes); i++) {
		const unsigned board = in_threes[i];

		start(board, QUIET, "");
		world_ask(BREATH "target=rgb:1 brightness=70");
		world_pass(HALF_BREATH);
		world_clear();
		world_ask("set 2 255 priority=90");
		assert_on_host("breathe", "in threes");
		/* It goes on from the peak, where the chip was. */
		assert_float_equal(world_ma(board, 1), 15 * pow(0.7, 2.2), 0.2);
		world_pass(SECOND);
		world_ask("stop manual");
		world_pass(900 * MILLISECOND);
		assert_on_host("breathe", "start of a cycle");
		world_pass(300 * MILLISECOND);
		assert_on_chip("breathe");
		assert_true(world_ma(board, 1) < 0.5);
		assert_true(world_pin(board, 1).peak_ma <= 15 * pow(0.7, 2.2) + 0.05);
	}
}

static void what_auto_leaves_with_the_host_has_its_reason(void **state)
{
	static const struct {
		unsigned board;
		const char *settings;
		const char *keys;
		const char *reason;
		bool chip_overrides;
	} cases[] = {
		{AW21036, "", "spin", "only breathe and blink", false},
		{AW21036, "", "rainbow", "no chip can run", false},
		{AW21036, "", "breathe period=2.6s", "nearest to rise=1300ms is 1040ms", true},
		{AW21036, "", "blink repeat=5", "count", true},
		{AW21036, "rgb-mode=on", "blink", "rgb-mode", false},
		{AW21036, "pattern-min=20%", "blink", "pattern-min", true},
		{AW21036, "", "blink stagger=520ms", "no stagger", false},
		{IS31, "", "blink stagger=130ms", "delay of 130ms", true},
		{AW9120, "", "blink background=clear", "no background", false},
		{AW21018, "", "blink color=080000", "too dim", true},
		{IS31, "", "blink period=600ms on=100ms", "nearest to on=100ms is 260ms", true},
		{IS31, "audio=on", "blink", "audio", false},
		{AW9120, "curve=log", "spin", "logarithmic", false},
		{AW9120, "", "candle", "256 words", false},
		{AW9120, "", "breathe period=60s color=100000", "a ramp of 30000ms", true},
	};

	(void)state;
	for (unsigned i = 0; i < ARRAY_SIZE(cases); i++) {
		start(cases[i].board, QUIET, cases[i].settings);
		world_ask(scratch_text("play %s layer=it target=rgb fade=none", cases[i].keys));
		assert_on_host("it", cases[i].reason);

		const char *refusal = world_try(scratch_text(
			"play %s layer=it target=rgb fade=none engine=chip", cases[i].keys));

		if (cases[i].chip_overrides)
			assert_on_chip("it");
		else
			assert_true(strstr(refusal, cases[i].reason) &&
				    strstr(refusal, "engine=host"));
	}
	assert_non_null(strstr(world_try("play blink sync=clock engine=chip"), "oscillator"));
}

static void what_shows_through_a_clear_layer_is_the_hosts_and_counts_for_the_budget(void **state)
{
	(void)state;
	start(AW21036, QUIET "budget=14mA", "");
	world_ask(BREATH "target=rgb:1-2");
	world_ask("play point target=rgb:1-2 color=blue value=0 background=clear");
	assert_on_host("breathe", "clear layer");
	world_pass(HALF_BREATH);
	assert_true(world_ma(AW21036, 1) == 0);
	assert_float_equal(world_ma(AW21036, 3), 7, 0.3);
	assert_float_equal(world_ma(AW21036, 4), 7, 0.3);
	world_ask("stop point");
	world_pass(HALF_BREATH);
	assert_on_chip("breathe");
}

/* Counts the samples in which the second of two red pixels is not what the first was 520 ms before.
 */
static unsigned count_out_of_step(unsigned board, unsigned seconds)
{
	bool was_lit[26];
	unsigned count = 0;

	for (unsigned i = 0; i < 50 * seconds; i++) {
		world_pass(20 * MILLISECOND);
		count += i >= 26 && was_lit[i % 26] != (world_ma(board, 4) > 0);
		was_lit[i % 26] = world_ma(board, 1) > 0;
	}
	return count;
}

static void a_stagger_outlasts_a_cover_a_refresh_and_a_power_loss(void **state)
{
	static const unsigned able[] = {AW9120, IS31};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(able); i++) {
		start(able[i], "", "");
		world_ask("play blink target=rgb:1-2 color=red on=520ms off=1040ms stagger=520ms");
		assert_on_chip("blink");
		world_ask("play mute duration=2s");
		world_pass(5010 * MILLISECOND);
		assert_on_chip("blink");
		assert_in_range(count_out_of_step(able[i], 70), 0, 2);
		world_inject(able[i], SIM_POWER_LOSS, 0);
		world_pass(70 * SECOND);
		world_clear();
		assert_in_range(count_out_of_step(able[i], 10), 0, 2);
		assert_true(world_pin(able[i], 4).peak_ma > 13);
	}
}

static void the_is31_takes_no_stagger_later_if_a_pixel_would_jump_to_dark(void **state)
{
	(void)state;
	start(IS31, QUIET, "");
	world_ask(BREATH "target=rgb:1-2 stagger=1040ms fade=300ms");
	world_pass(20 * SECOND);
	assert_on_host("breathe", "only from its start");
}

static void an_aw9120_runs_the_shipped_scanner(void **state)
{
	(void)state;
	for (unsigned pixels = 3; pixels <= 6; pixels++) {
		start(AW9120, QUIET, "");
		world_ask(scratch_text("play scanner target=rgb:1-%u", pixels));
		assert_on_chip("scanner");
		assert_breathes_alone(AW9120, 3 * pixels - 2, 1);
	}
}

static void only_engine_chip_spans_chips(void **state)
{
	(void)state;
	world_new(0);
	world_start(
		scratch_text(QUIET "%s%s", world_device(AW21036, ""), world_device(AW9120, "")));
	world_ask(BREATH);
	world_pass(10 * SECOND);
	assert_on_host("breathe", "spans chips");

	const double before = world_ma(AW21036, 1);

	/* The cycle goes on, so the chips take over at the start of the next. */
	world_ask(BREATH "engine=chip");
	assert_true(before > 1 && world_ma(AW21036, 1) >= before);
	world_pass(3 * SECOND);
	assert_breathes_alone(AW21036, 1, 1);
	assert_breathes_alone(AW9120, 1, 1);
}

static void a_second_pattern_gets_an_engine_only_where_there_is_one(void **state)
{
	(void)state;
	for (unsigned board = 0; board < ENGINE_BOARDS; board++) {
		start(board, QUIET, "");
		world_ask(BREATH "target=rgb:1");
		world_pass(SECOND);
		world_ask(scratch_text("play blink target=rgb:2 color=green%s",
				       board >= IS31 ? " engine=chip" : ""));
		world_clear();
		world_pass(9 * SECOND);
		assert_on_chip("breathe");
		if (board >= IS31)
			assert_on_chip("blink");
		else
			assert_on_host("blink", "busy with 1");
		assert_true(world_pin(board, 1).peak_ma > 13 && world_pin(board, 1).trough_ma == 0);
		assert_true(world_pin(board, 5).peak_ma > 2 && world_pin(board, 5).trough_ma == 0);

		world_ask("stop breathe");
		world_pass(2 * SECOND);
		assert_on_chip("blink");
	}
}

static void companions_with_the_same_times_share_an_engine(void **state)
{
	(void)state;
	start(AW21036, QUIET "[scene other]\neffect=blink\ntarget=rgb:3\ncolor=blue", "");
	world_ask("play blink target=rgb:1 color=red with=other");
	assert_breathes_alone(AW21036, 9, 1);
	assert_breathes_alone(AW21036, 1, 1);
}

static void the_host_draws_a_fade_and_the_last_of_counted_cycles(void **state)
{
	unsigned flashes = 0;

	(void)state;
	start(AW21036, QUIET, "");
	world_ask(BREATH "target=rgb:1 fade=300ms");
	assert_on_host("breathe", "fade");
	world_pass(4300 * MILLISECOND);
	assert_on_chip("breathe");

	/* The chip's cycle is 260 ms on and off, and so ends well before the one asked for. */
	world_ask("play blink target=rgb:1 color=blue period=600ms repeat=20 engine=chip "
		  "layer=breathe");
	for (unsigned i = 0; i < 3000; i++) {
		const bool was_lit = world_ma(AW21036, 3) > 0 && i > 0;

		world_pass(5 * MILLISECOND);
		flashes += !was_lit && world_ma(AW21036, 3) > 0;
	}
	assert_int_equal(flashes, 20);
	assert_null(world_layer("breathe"));
}

static void brightness_and_budget_scale_what_the_chip_runs(void **state)
{
	(void)state;
	for (unsigned board = 0; board < ENGINE_BOARDS; board++) {
		start(board, QUIET, "");
		world_ask(BREATH "target=rgb:1-2");
		world_pass(HALF_BREATH);
		world_ask("brightness 60");
		assert_true(world_ma(board, 1) > 4 && world_ma(board, 1) < 5);
		world_pass(3 * SECOND);
		assert_breathes_alone(board, 1, pow(0.6, 2.2));

		world_ask("brightness 100");
		world_reload(files(board, QUIET "budget=14mA", ""));
		world_pass(5 * SECOND);
		assert_breathes_alone(board, 1, 7 / world_current_ma(board));
		assert_true(world_pin(board, 1).peak_ma <= 7);
	}
}

static void a_reload_or_restart_does_not_disturb_the_cycle(void **state)
{
	(void)state;
	for (unsigned board = 0; board < IS31; board++) {
		start(board, QUIET "on-exit=hold", "");
		world_ask(BREATH "target=rgb:1");
		world_pass(HALF_BREATH - 400 * MILLISECOND);
		world_clear();
		world_reload(files(board, QUIET "on-exit=hold", ""));
		world_pass(100 * MILLISECOND);
		world_kill();
		world_pass(100 * MILLISECOND);
		world_start(files(board, QUIET "on-exit=hold", ""));
		world_stop();
		world_start(files(board, QUIET, ""));
		world_pass(200 * MILLISECOND);
		assert_true(world_pin(board, 1).trough_ma > 10 && world_ma(board, 1) > 13);
		assert_breathes_alone(board, 1, 1);
	}
}

static void a_cycles_start_that_a_stall_missed_is_not_made_up_for(void **state)
{
	(void)state;
	start(AW21036, QUIET, "");
	world_ask(BREATH "target=rgb:1 fade=300ms");
	world_pass(HALF_BREATH);
	world_clear();
	/* From one peak to the next. */
	world.now += 4160 * MILLISECOND;
	world_pass(100 * MILLISECOND);
	assert_true(world_pin(AW21036, 1).trough_ma > 10);
	assert_on_host("breathe", "start of a cycle");
	world_pass(HALF_BREATH);
	assert_breathes_alone(AW21036, 1, 1);
}

/* The IS31FL3196A has an engine for each pixel, and can only restart both. */
static void replaying_one_pattern_does_not_restart_the_other(void **state)
{
	(void)state;
	start(IS31, QUIET, "");
	world_ask("play blink target=rgb:2 color=green");
	world_ask(BREATH "target=rgb:1");
	world_pass(HALF_BREATH - 200 * MILLISECOND);
	world_clear();
	world_ask("play blink target=rgb:2 color=green");
	world_pass(200 * MILLISECOND);
	assert_on_chip("blink");
	assert_on_chip("breathe");
	assert_true(world_pin(IS31, 1).trough_ma > 10);
}

static void a_startup_pattern_that_the_chip_runs_already_goes_on(void **state)
{
	static const char lines[] = QUIET "startup=calm\n[scene calm]\neffect=breathe\n"
					  "color=red\nperiod=4160ms\ntarget=rgb:1";

	(void)state;
	for (unsigned board = 0; board < IS31; board++) {
		start(board, lines, "");
		world_pass(HALF_BREATH - 200 * MILLISECOND);
		world_clear();
		world_kill();
		world_delete_layers();
		world_start(files(board, lines, ""));
		world_pass(200 * MILLISECOND);
		assert_true(world_pin(board, 1).trough_ma > 10);
		assert_breathes_alone(board, 1, 1);
	}
}

static void a_pattern_returns_after_a_power_loss(void **state)
{
	(void)state;
	for (unsigned board = 0; board < ENGINE_BOARDS; board++) {
		start(board, "", "");
		world_ask(BREATH "target=rgb:1");
		world_pass(5 * SECOND);
		world_inject(board, SIM_POWER_LOSS, 0);
		world_pass(board >= IS31 ? MINUTE : 4 * SECOND);
		assert_breathes_alone(board, 1, 1);
	}
}

static void the_is31_is_refreshed_once_a_minute_without_a_jump(void **state)
{
	unsigned refreshes = 0;

	(void)state;
	start(IS31, "", "");
	world_ask(BREATH "target=rgb:1");

	const uint64_t start_time = world.now;

	while (world.now < start_time + 10 * MINUTE) {
		const double before_ma = world_ma(IS31, 1);

		world_clear();
		world_pass(20 * MILLISECOND);
		refreshes += world.writes[IS31] > 0;
		assert_float_equal(world_ma(IS31, 1), before_ma, 0.3);
	}
	/* Each 64.7 s, once to stop it in the dark and once to restart it. */
	assert_int_equal(refreshes, 2 * 9);
}

static void steady_light_beside_an_is31_pattern_is_healed_at_each_check(void **state)
{
	(void)state;
	start(IS31, "", "");
	world_pass(1900 * MILLISECOND);
	world_ask(BREATH "target=rgb:1");
	world_ask("set rgb:2 red");
	/* Past two checks, and at the peak. */
	world_pass(2150 * MILLISECOND);
	assert_true(world_ma(IS31, 1) > 14);
	world_inject(IS31, SIM_POWER_LOSS, 0);
	world_pass(2 * SECOND);
	assert_true(world_ma(IS31, 4) > 14 && world_pin(IS31, 4).peak_on_ma <= 15);
	world_pass(MINUTE);
	world_clear();
	world_pass(5 * SECOND);
	assert_true(world_pin(IS31, 1).peak_ma > 14);
}

static void hold_leaves_the_chip_a_pattern_that_the_host_was_drawing(void **state)
{
	(void)state;
	start(AW9120, QUIET "on-exit=hold", "");
	world_ask(BREATH "target=rgb:1");
	world_pass(200 * MILLISECOND);
	world_ask("brightness 90");
	assert_on_host("breathe", "start of a cycle");
	world_stop();
	world_pass(5 * SECOND);
	assert_true(world_pin(AW9120, 1).peak_ma > 10);
}

static void the_exit_scene_goes_on_without_ledd(void **state)
{
	(void)state;
	for (unsigned board = 0; board < ENGINE_BOARDS; board++) {
		start(board, "[ledd]\non-exit=down\n[scene down]\neffect=blink\ncolor=red\nfade=1s",
		      "");
		world_ask("play rainbow");
		world_pass(SECOND);
		world_stop();
		world_clear();
		world_pass(3 * SECOND);
		assert_true(world_pin(board, 1).peak_ma > 13 && world_pin(board, 1).trough_ma == 0);
		assert_true(world_pin(board, 2).peak_ma == 0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_chip_breathes_with_no_tick_and_no_transfer),
		cmocka_unit_test(a_cycle_that_has_partly_elapsed_stays_with_the_host),
		cmocka_unit_test(the_rest_goes_on_under_a_higher_layer_and_all_returns),
		cmocka_unit_test(
			the_host_takes_over_below_the_peak_and_hands_back_at_a_cycles_start),
		cmocka_unit_test(what_auto_leaves_with_the_host_has_its_reason),
		cmocka_unit_test(
			what_shows_through_a_clear_layer_is_the_hosts_and_counts_for_the_budget),
		cmocka_unit_test(a_stagger_outlasts_a_cover_a_refresh_and_a_power_loss),
		cmocka_unit_test(the_is31_takes_no_stagger_later_if_a_pixel_would_jump_to_dark),
		cmocka_unit_test(an_aw9120_runs_the_shipped_scanner),
		cmocka_unit_test(only_engine_chip_spans_chips),
		cmocka_unit_test(a_second_pattern_gets_an_engine_only_where_there_is_one),
		cmocka_unit_test(companions_with_the_same_times_share_an_engine),
		cmocka_unit_test(the_host_draws_a_fade_and_the_last_of_counted_cycles),
		cmocka_unit_test(brightness_and_budget_scale_what_the_chip_runs),
		cmocka_unit_test(a_reload_or_restart_does_not_disturb_the_cycle),
		cmocka_unit_test(a_cycles_start_that_a_stall_missed_is_not_made_up_for),
		cmocka_unit_test(replaying_one_pattern_does_not_restart_the_other),
		cmocka_unit_test(a_startup_pattern_that_the_chip_runs_already_goes_on),
		cmocka_unit_test(a_pattern_returns_after_a_power_loss),
		cmocka_unit_test(the_is31_is_refreshed_once_a_minute_without_a_jump),
		cmocka_unit_test(steady_light_beside_an_is31_pattern_is_healed_at_each_check),
		cmocka_unit_test(hold_leaves_the_chip_a_pattern_that_the_host_was_drawing),
		cmocka_unit_test(the_exit_scene_goes_on_without_ledd),
	};

	return run_in_world(tests);
}
