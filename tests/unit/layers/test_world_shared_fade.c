/* Fades that move a whole AW210xx alike: what they cost on the bus, and what the pins do. */
#include <math.h>
#include <string.h>

#include "rig/world_seeds.h"

#define TICKS 120
#define TICK (SECOND / 60)
/* A rescaling rounds to the 255 steps of a channel's own current. */
#define ROUNDING 1.01

static const struct fade {
	const char *before;
	const char *request;
} fades[] = {
	{"on ring", "off ring"},
	{"off ring", "on ring"},
	{"on ring", "brightness ring 10%"},
	{"brightness ring 10%", "brightness ring 100%"},
	{"on ring", "brightness 10%"},
	{"brightness 10%", "brightness 100%"},
};

struct pins {
	double ma[SIM_MAX_PINS];
};

static struct pins pins_of(unsigned board)
{
	struct pins pins = {{0}};
	struct sim_pin seen[SIM_MAX_PINS];

	for (unsigned i = world_pins(board, seen); i-- > 0;)
		pins.ma[i] = seen[i].on_ma * seen[i].duty;
	return pins;
}

static void start(unsigned board, const char *lines, const char *colors)
{
	world_start(scratch_text("[ledd]\nhealth-interval=1h\n%s[light ring]\nchannels=%s:1-%u\n",
				 world_device(board, lines), boards[board].part,
				 boards[board].pins));
	world_ask(scratch_text("set ring %s", colors));
}

/* Returns the number of steps that pin 1 takes. */
static unsigned run_fade(unsigned board, const struct fade *fade)
{
	unsigned steps = 0;

	world_ask(fade->before);
	world_clear();
	world_ask(scratch_text("%s fade=2s", fade->request));
	for (unsigned tick = 0; tick < TICKS + 3; tick++) {
		const double last = world_ma(board, 1);

		world_pass(TICK);
		steps += world_ma(board, 1) != last;
	}
	return steps;
}

static void expect_cheap_fades(unsigned board, const char *lines, const char *colors,
			       unsigned most_bits)
{
	for (const struct fade *fade = fades; fade < fades + ARRAY_SIZE(fades); fade++) {
		world_new(0);
		start(board, lines, colors);

		const unsigned steps = run_fade(board, fade);
		const unsigned bits = world.write_bits[board] / TICKS;

		print_message("# %s %s, %s: %u bit-times a tick, %u steps\n", boards[board].part,
			      colors, fade->request, bits, steps);
		assert_true(bits <= most_bits && steps >= 60);
	}
}

static void a_fade_takes_at_most_120_bit_times_a_tick(void **state)
{
	(void)state;
	for (unsigned board = 0; board < AW9120; board++) {
		expect_cheap_fades(board, "rext=2k", "white", 120);
		expect_cheap_fades(board, "", "ffa040+4080c0+c02060", 120);
	}
}

static void faint_channels_do_not_make_a_fade_coarse(void **state)
{
	(void)state;
	expect_cheap_fades(AW21036, "", "ff1008+ff8000+10ff20+05ffff+8000ff+ff30ff", 450);
}

static void pwm_keeps_the_current_steady(void **state)
{
	(void)state;
	for (unsigned board = 0; board < AW9120; board++) {
		world_new(0);
		start(board, "dimming=pwm", "white");

		const double current = world_pin(board, 1).on_ma;

		world_ask("brightness ring 10% fade=2s");
		for (unsigned tick = 0; tick < TICKS; tick++) {
			world_pass(TICK);
			assert_true(world_pin(board, 1).on_ma == current);
		}
	}
}

static const char *random_dimming(const char *fade)
{
	static const char *const requests[] = {"on ring", "off ring", "brightness ring %u%%",
					       "brightness %u%%"};
	const char *line = scratch_text(
		"%s fade=%s", scratch_text(world_pick(requests), 1 + world_random(100)), fade);

	seed_tell("%s", line);
	return line;
}

static void expect_between(unsigned board, const struct pins *now, const struct pins *from,
			   const struct pins *to)
{
	for (unsigned i = 0; i < boards[board].pins; i++)
		seed_expect(now->ma[i] >= fmin(from->ma[i], to->ma[i]) / ROUNDING &&
				    world_pin(board, i + 1).peak_ma <=
					    fmax(from->ma[i], to->ma[i]) * ROUNDING,
			    "pin %u has %g mA, after a peak of %g, on its way from %g to %g", i + 1,
			    now->ma[i], world_pin(board, i + 1).peak_ma, from->ma[i], to->ma[i]);
}

static void fade_at_random(void)
{
	static const char *const settings[] = {"", "", "dimming=fine", "channel-current=40%",
					       "gamma=1"};
	const unsigned board = world_random(AW9120);
	const unsigned ticks = 10 + world_random(200);

	start(board, world_pick(settings),
	      scratch_text("%s+%s+808080", seed_color(), seed_color()));
	world_ask(random_dimming("0s"));
	world_ask(random_dimming("0s"));

	const struct pins from = pins_of(board);
	struct pins way[256] = {0};

	world_clear();
	world_ask(random_dimming(scratch_text("%ums", ticks * 1000 / 60)));
	for (unsigned tick = 0; tick < ticks + 3; tick++) {
		world_pass(TICK);
		way[tick] = pins_of(board);
	}

	const struct pins to = pins_of(board);

	for (unsigned tick = 0; tick < ticks; tick++)
		expect_between(board, &way[tick], &from, &to);
	/* A notice makes the chip forget the way by which it came. */
	world_ask("set ring white priority=90 layer=notice");
	world_ask("stop notice");
	for (unsigned i = 0; i < boards[board].pins; i++)
		seed_expect(world_ma(board, i + 1) == to.ma[i], "pin %u is not exact at rest",
			    i + 1);
	world_kill();
}

static void pins_stay_between_their_ends_and_are_exact_at_rest(void **state)
{
	(void)state;
	seeds_run(fade_at_random, 100);
}

static struct {
	double most_ma;
	unsigned low_since; /* in bit-times on the bus, or 0 while the pin is not low */
	unsigned longest_low;
	double low_ma;
} seen;

static void note_transfer(unsigned board)
{
	const struct pins pins[] = {pins_of(AW21036), pins_of(AW21018)};
	const unsigned bits = world.write_bits[AW21036] + world.write_bits[AW21018];
	double sum = 0;

	(void)board;
	for (unsigned i = 0; i < SIM_MAX_PINS; i++)
		sum += pins[0].ma[i] + pins[1].ma[i];
	seen.most_ma = fmax(seen.most_ma, sum);
	if (seen.low_since && bits - seen.low_since > seen.longest_low)
		seen.longest_low = bits - seen.low_since;
	if (pins[0].ma[0] >= seen.low_ma)
		seen.low_since = 0;
	else if (!seen.low_since)
		seen.low_since = bits;
}

static void start_pair(const char *lines)
{
	world_new(0);
	world_start(scratch_text("[ledd]\nhealth-interval=1h\n%s\n%s%s[light ring]\n"
				 "channels=aw21036:1-36,aw21018:1-18\n",
				 lines, world_device(AW21036, ""), world_device(AW21018, "")));
	world_ask("set ring white");
	world_clear();
	memset(&seen, 0, sizeof(seen));
	world.after_transfer = note_transfer;
}

static void a_rescaling_is_too_short_to_see_in_a_light_of_several_chips(void **state)
{
	static const char *const requests[] = {"brightness ring 10% fade=2s",
					       "brightness ring 100% fade=2s"};

	(void)state;
	assert_int_equal(boards[AW21036].bus, boards[AW21018].bus);
	start_pair("");
	for (unsigned tick = 0; tick < 2 * (TICKS + 3); tick++) {
		seen.low_ma = world_ma(AW21036, 1) / 2;
		if (tick % (TICKS + 3) == 0)
			world_ask(requests[tick > 0]);
		world_pass(TICK);
	}
	assert_in_range(seen.longest_low, 1, 100);
}

static void the_budget_holds_while_one_chip_lags_and_another_rises(void **state)
{
	(void)state;
	for (unsigned budget = 250; budget <= 400; budget += 50) {
		start_pair(scratch_text("budget=%umA", budget));
		world_ask("off aw21018:1-18");
		world_ask("off aw21036:1-36 fade=2s");
		for (unsigned tick = 0; tick < TICKS; tick++) {
			world_pass(TICK);
			if (tick % 10 < 2)
				world_ask(tick % 10 ? "off aw21018:1-18" : "on aw21018:1-18");
		}
		assert_true(seen.most_ma <= budget && seen.most_ma > 0.9 * budget);
	}
}

static void the_budget_counts_what_a_lagging_chip_draws(void **state)
{
	(void)state;
	start_pair("budget=2000mA");
	world_ask("set ring ffa040+4080c0+c02060");
	world_ask("off ring fade=2s");
	for (unsigned tick = 0; tick < TICKS; tick++) {
		double sum = 0;

		world_pass(TICK);
		for (unsigned pin = 1; pin <= boards[AW21036].pins; pin++)
			sum += world_ma(AW21036, pin);
		assert_true(!world_is_settled() ||
			    sum * 1000 <= world_output(AW21036)->report.draw);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_fade_takes_at_most_120_bit_times_a_tick),
		cmocka_unit_test(faint_channels_do_not_make_a_fade_coarse),
		cmocka_unit_test(pwm_keeps_the_current_steady),
		cmocka_unit_test(pins_stay_between_their_ends_and_are_exact_at_rest),
		cmocka_unit_test(a_rescaling_is_too_short_to_see_in_a_light_of_several_chips),
		cmocka_unit_test(the_budget_holds_while_one_chip_lags_and_another_rises),
		cmocka_unit_test(the_budget_counts_what_a_lagging_chip_draws),
	};

	return run_in_world(tests);
}
