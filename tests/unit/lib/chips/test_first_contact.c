/* The chips whose levels cannot be read, from any state and under every reading of a datasheet. */
#include "rig/fixture.h"

#include <stdio.h>

#define SEEDS 200
#define SECOND_US 1000000

static uint64_t random_state;

static unsigned below(unsigned limit)
{
	random_state = random_state * 6364136223846793005U + 1442695040888963407U;
	return (unsigned)(random_state >> 33) % limit;
}

static void poke_word(struct fixture *fixture, unsigned address, unsigned word)
{
	char text[32];

	snprintf(text, sizeof(text), "%02x:%02x,%02x", address, word >> 8, word & 0xff);
	fixture_poke(fixture, text);
}

static void poke_byte(struct fixture *fixture, unsigned address, unsigned byte)
{
	char text[32];

	snprintf(text, sizeof(text), "%02x:%02x", address, byte);
	fixture_poke(fixture, text);
}

static void leave_aw9120_in_use(struct fixture *fixture)
{
	fixture_inject(fixture, SIM_READINGS, (int)below(SIM_ALL_READINGS + 1));
	poke_word(fixture, 0x52, 0x80 | below(3) | (below(4) ? 0 : 4));
	fixture_poke(fixture, "01:00,01 50:0f,ff 51:00,ff 55:0f,ff 56:00,ff");
	for (unsigned i = 0; i < 20; i++)
		poke_word(fixture, 0x61, 0xa000 | i << 8 | below(256));
	for (unsigned i = 0; i < 5; i++)
		poke_word(fixture, 0x57 + i, below(0x8000) & 0x7777);
	if (below(2)) {
		poke_word(fixture, 0x55, below(0x1000));
		poke_word(fixture, 0x7f, 0xbf00 | below(256));
		fixture_poke(fixture, "7f:38,02 7f:bf,00 7f:38,02 7f:00,00 54:00,02 53:00,01");
	}
	if (below(2))
		poke_word(fixture, 0x50, below(0x1000));
	poke_word(fixture, 0x01, below(8) > 0);
}

/* A group that breathes is held dark, or still in its delay, so its light is steady. */
static void leave_is31_in_use(struct fixture *fixture)
{
	const bool delayed = below(2);

	poke_byte(fixture, 0x00, below(8) > 0);
	poke_byte(fixture, 0x01, below(0x80) & 0x77);
	poke_byte(fixture, 0x03, below(4) << 4);
	poke_byte(fixture, 0x04, below(8) << 4);
	poke_byte(fixture, 0x05, delayed ? 0 : 0x33);
	for (unsigned i = 0; i < 6; i++) {
		poke_byte(fixture, 0x07 + i, below(256));
		poke_byte(fixture, 0x11 + i, delayed ? 0x3f : 0);
	}
	fixture_poke(fixture, "1a:17 1b:17 10:00 26:00");
	poke_byte(fixture, 0x07 + below(6), 255);
}

static void take_over(struct fixture *fixture, const char *chip, unsigned pins,
		      void (*leave_in_use)(struct fixture *fixture))
{
	static const char *const settings[] = {"current=7mA", "current=15mA", "current=24mA"};

	for (unsigned seed = 0; seed < SEEDS; seed++) {
		random_state = seed;

		const char *chosen = settings[below(3)];
		const unsigned named = 1 + below(pins);
		uint32_t times_ms[4] = {0, 520, 0, 520};
		double before_ma[SIM_MAX_PINS];

		fixture_start(fixture, chip, chosen);
		leave_in_use(fixture);
		fixture->now += SECOND_US;
		fixture_clear(fixture);
		fixture->now += SECOND_US;
		for (unsigned pin = 1; pin <= pins; pin++)
			before_ma[pin] = fixture_pin(fixture, pin).peak_ma;

		struct chipctl_device *device = fixture_reopen(fixture, chosen);

		assert_done(fixture, chipctl_set_level(device, named, CHIPCTL_LEVEL_MAX));
		if (below(2))
			assert_done(fixture,
				    chipctl_start_pattern(device, 1U << (named - 1), times_ms, 0));
		assert_done(fixture, chipctl_commit(device));
		fixture->now += SECOND_US / 4;
		assert_true(fixture_average_ma(fixture, named) > 4);
		for (unsigned pin = 1; pin <= pins; pin++)
			if (pin != named &&
			    fixture_pin(fixture, pin).peak_ma > before_ma[pin] + 1e-9)
				fail_msg("seed %u: pin %u rose from %g to %g mA", seed, pin,
					 before_ma[pin], fixture_pin(fixture, pin).peak_ma);
	}
}

static void taking_over_an_aw9120_brightens_no_other_pin(void **state)
{
	take_over(*state, "aw9120", 20, leave_aw9120_in_use);
}

static void taking_over_an_is31_brightens_no_other_pin(void **state)
{
	take_over(*state, "is31fl3196a", 6, leave_is31_in_use);
}

static void the_aw9120_lights_under_every_reading(void **state)
{
	struct fixture *fixture = *state;

	for (int readings = 0; readings <= SIM_ALL_READINGS; readings++) {
		struct chipctl_device *device =
			fixture_start(fixture, "aw9120", "current=14mA,gamma=1");

		fixture_inject(fixture, SIM_READINGS, readings);
		fixture_show(fixture, 1, BYTE_LEVEL(128));
		assert_near(fixture_average_ma(fixture, 1), 7, 0.01);

		assert_done(fixture, chipctl_sleep(device));
		assert_done(fixture, chipctl_wake(device));
		assert_near(fixture_average_ma(fixture, 1), 7, 0.01);

		fixture_inject(fixture, SIM_POWER_LOSS, 0);
		assert_int_equal(chipctl_verify(device, true), 1);
		assert_done(fixture, chipctl_commit(device));
		assert_near(fixture_average_ma(fixture, 1), 7, 0.01);

		assert_done(fixture, chipctl_commit(fixture_reopen(fixture, "curve=log")));
		assert_in_range(fixture_average_ma(fixture, 1) * 100, 1, 100);

		assert_done(fixture, chipctl_commit(fixture_reopen(fixture, "curve=linear")));
		fixture_reopen(fixture, "outputs=2-20");
		fixture_show(fixture, 1, BYTE_LEVEL(64));
		fixture_clear(fixture);
		assert_done(fixture, chipctl_commit(fixture_reopen(fixture, "outputs=all")));
		assert_near(fixture_average_ma(fixture, 1), 3.5, 0.01);
		assert_near(fixture_pin(fixture, 1).peak_ma, 3.5, 0.01);
	}
}

static void a_program_never_runs_into_the_last_ones_words(void **state)
{
	static const uint16_t bright[] = {0xbfff, 0xbfff, 0xbfff, 0xbfff, 0xbfff, 0xbfff, 0x0000};
	/* A level, and then: a NOP, an END, or a jump past the last word. */
	static const uint16_t programs[][2] = {
		{0xbf40, 0x0100}, {0xbf40, 0x3400}, {0xbf40, 0x0003}};
	struct fixture *fixture = *state;

	for (size_t i = 0; i < 3; i++) {
		struct chipctl_device *device = fixture_start(fixture, "aw9120", "current=14mA");

		assert_done(fixture, chipctl_start_program(device, 1, bright, 7, 0));
		assert_done(fixture, chipctl_commit(device));
		assert_done(fixture, chipctl_start_program(device, 1, programs[i], 2, 0));
		assert_done(fixture, chipctl_commit(device));
		for (int resumed = 0; resumed < 3; resumed++) {
			fixture->now += SECOND_US;
			assert_near(fixture_average_ma(fixture, 1), 3.5, 0.01);
			assert_int_equal(fixture_peek(fixture, 0x54), 0);
			assert_done(fixture,
				    chipctl_control_program(device, CHIPCTL_PROGRAM_RESUME));
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(taking_over_an_aw9120_brightens_no_other_pin),
		FIXTURE_TEST(taking_over_an_is31_brightens_no_other_pin),
		FIXTURE_TEST(the_aw9120_lights_under_every_reading),
		FIXTURE_TEST(a_program_never_runs_into_the_last_ones_words),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
