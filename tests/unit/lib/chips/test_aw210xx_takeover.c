/* Taking an AW210xx over from another driver keeps its light, and never adds to it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "unit/lib/functions_test.h"

#define PINS 36

struct board {
	unsigned gcr, br, update, col, gccr, sscr, gcr2, patcfg, pins;
};

static const struct board boards[AW210XX_CHIPS] = {
	{0x00, 0x01, 0x49, 0x4a, 0x6e, 0x78, 0x7a, 0xa0, 36},
	{0x00, 0x01, 0x49, 0x4a, 0x6e, 0x78, 0x7a, 0xa0, 24},
	{0x20, 0x21, 0x45, 0x46, 0x58, 0x5f, 0x61, 0x80, 18},
	{0x20, 0x21, 0x45, 0x46, 0x58, 0x5f, 0x61, 0x80, 12},
	{0x20, 0x21, 0x45, 0x46, 0x58, 0x5f, 0x61, 0x80, 9},
};

static uint64_t random_state;

static unsigned below(unsigned limit)
{
	random_state = random_state * 6364136223846793005U + 1442695040888963407U;
	return (unsigned)(random_state >> 33) % limit;
}

static unsigned any_byte(void)
{
	return below(3) ? below(256) : below(2) * 255;
}

static void poke(struct fixture *fixture, unsigned address, unsigned value)
{
	char text[24];

	snprintf(text, sizeof(text), "%02x:%02x", address, value);
	fixture_poke(fixture, text);
	fixture->now += 300;
}

static void poke_levels(struct fixture *fixture, const struct board *board, bool dark)
{
	const bool wide = board->pins <= 18;

	for (unsigned i = 0; i < (wide ? 2 : 1) * board->pins; i++)
		poke(fixture, board->br + i, dark ? 0 : any_byte() & (wide && i % 2 ? 0x0f : 0xff));
}

/* Returns whether a pattern moves the light. */
static bool poke_engine(struct fixture *fixture, const struct board *board)
{
	const unsigned mode = below(2) ? below(16) : 0;

	for (unsigned offset = 2; offset <= 10; offset++)
		poke(fixture, board->patcfg + offset, offset == 4 ? below(4) << 4 : any_byte());
	poke(fixture, board->patcfg + 11,
	     board->pins > 18 ? below(256) : below(128) & (0x40 | ((1U << board->pins / 3) - 1)));
	if (board->pins > 18)
		poke(fixture, board->patcfg + 12, below(32) & (board->pins == 36 ? 0x1f : 0x10));
	poke(fixture, board->patcfg, mode);
	poke(fixture, board->patcfg + 1, 1);
	return (mode & 1) && (mode & 6);
}

/* Returns whether the registers tell the light exactly. */
static bool leave_foreign_state(struct fixture *fixture, const struct board *board)
{
	const bool wide = board->pins <= 18;
	const unsigned power_save = below(6) ? 0 : 0x80;
	bool exact = true;

	poke(fixture, board->gcr, power_save | (wide ? below(4) << 1 : 0) | (below(8) > 0));
	poke_levels(fixture, board, below(5) == 0);
	for (unsigned i = 0; i < board->pins; i++)
		poke(fixture, board->col + i, any_byte());
	for (unsigned i = 0; !wide && i < 3; i++)
		poke(fixture, 0x90 + i, any_byte());
	poke(fixture, board->gccr, below(2) ? 0x0f : any_byte());
	poke(fixture, board->gcr2, below(2) ? 0 : below(wide ? 16 : 2));
	poke(fixture, board->sscr, below(4) ? 0 : below(board->pins % 18 ? 4 : 8) << 5);
	if (below(2))
		exact = !poke_engine(fixture, board);
	poke(fixture, board->update, 0);
	if (!power_save && below(5) == 0) {
		poke_levels(fixture, board, true);
		exact = false;
	}
	fixture->now += 50000 + below(3000000);
	/* Other drivers need not keep to the datasheet. */
	sim_clear_records(fixture->sim, fixture->now);
	return exact && !power_save;
}

static void check_takeover(struct fixture *fixture, unsigned seed)
{
	/* The first two are plain, so that the least light that they keep is known. */
	static const char *const settings[] = {
		"current=5mA",
		"current=20mA,gamma=1",
		"current=10mA,dimming=fine",
		"current=20mA,channel-current=40%,power-save=on",
		"current=10mA,rgb-mode=on",
		"current=10mA,group=1-6,group-level=50%",
		"current=2mA,group=4-9,group-color=50%/100%/10%,force-duty=1-12",
		/* In place of the last, on a chip that has no twelfth channel. */
		"current=2mA,group=4-9,group-color=50%/100%/10%,force-duty=1-9",
	};
	const struct board *board = &boards[seed % AW210XX_CHIPS];
	double before[PINS + 1] = {0};
	uint64_t found = 0;

	random_state = seed;

	const unsigned choice = below(2) ? below(2) : below(7);
	const unsigned command = below(3);
	struct chipctl_device *device =
		fixture_start(fixture, fixture_chips[seed % AW210XX_CHIPS],
			      settings[choice + (choice == 6 && board->pins < 12)]);
	const bool exact = leave_foreign_state(fixture, board);
	const double limit = choice ? 20 : 5;

	for (unsigned pin = 1; pin <= board->pins; pin++)
		before[pin] = fixture_average_ma(fixture, pin);
	if (command == 0)
		assert_done(fixture, chipctl_set_level(device, 1, 0));
	assert_done(fixture, command == 1 ? chipctl_diagnose(device, &found, &found)
					  : chipctl_commit(device));
	fixture->now += 100000;

	for (unsigned pin = command == 0 ? 2 : 1; pin <= board->pins; pin++) {
		const double most = before[pin] * 1.005 + 1e-6;
		const double after = fixture_average_ma(fixture, pin);
		const double peak = fixture_pin(fixture, pin).peak_ma;
		/* A pattern may rise by itself until it is ended. */
		const double rise =
			exact || fixture_peek(fixture, (uint8_t)(board->patcfg + 2)) == 0
				? 0
				: 0.02 * fixture_pin(fixture, pin).peak_on_ma;
		const double least = fmin(before[pin], 0.96 * limit) - limit / 255;

		if (after > most || peak > fmax(most + rise, command == 1 ? 1 : 0) ||
		    (exact && choice < 2 && after < least))
			fail_msg("seed %u, %s: pin %u went from %f to %f mA, by way of %f", seed,
				 settings[choice], pin, before[pin], after, peak);
	}
	fixture_clear(fixture);
}

static void no_foreign_state_is_brightened(void **state)
{
	const char *given = getenv("SEEDS");
	const unsigned long seeds = given ? strtoul(given, NULL, 10) : 600;

	for (unsigned seed = 0; seed < seeds; seed++)
		check_takeover(*state, seed);
}

static void a_low_global_current_keeps_its_light(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw21036", "");
	poke(fixture, 0x00, 0x01);
	fixture_poke(fixture, "01:ff,ff 4a:ff,ff 6e:0f 49:00");

	const double before = fixture_average_ma(fixture, 2);

	fixture_clear(fixture);
	fixture_show(fixture, 1, 0);
	assert_dark(fixture, 1);
	assert_near(fixture_average_ma(fixture, 2), before - 0.02, 0.02);
	assert_true(fixture_pin(fixture, 2).peak_ma <= before);
}

/* As when ledctl refuses a command after it has looked at the chip. */
static void light_that_was_only_read_is_not_brightened_by_the_next_settings(void **state)
{
	struct fixture *fixture = *state;
	struct chipctl_device *device = fixture_start(fixture, "aw21036", "current=3mA");
	uint16_t level = 0;

	poke(fixture, 0x00, 0x01);
	fixture_poke(fixture, "01:ff,ff 4a:ff,ff 6e:0f 49:00");

	const double before = fixture_average_ma(fixture, 2);

	assert_done(fixture, chipctl_get_level(device, 2, &level));
	chipctl_set_transient(device, true);
	fixture_reopen(fixture, "current=15mA");
	fixture_show(fixture, 1, 0);
	assert_near(fixture_average_ma(fixture, 2), before - 0.02, 0.02);
}

static void a_group_is_adopted_and_only_a_pattern_gets_a_note(void **state)
{
	struct fixture *fixture = *state;
	uint16_t level = 0;

	for (int runs = 0; runs < 2; runs++) {
		struct chipctl_device *device = fixture_start(fixture, "aw21036", "current=20mA");

		poke(fixture, 0x00, 0x01);
		fixture_poke(fixture, "6e:ff a6:ff,ff,ff,ff,ff,03 49:00");
		if (runs)
			fixture_poke(fixture, "a2:44,44 a7:00 a0:07 a1:01");
		assert_done(fixture, chipctl_get_level(device, 6, &level));
		assert_int_equal(level, runs ? 0 : FULL);
		assert_null(chipctl_take_warning(device));
		fixture_show(fixture, 1, 0);
		assert_near(fixture_average_ma(fixture, 6), runs ? 0 : 19.92, 0.01);

		const char *note = chipctl_take_warning(device);

		assert_int_equal(note && strstr(note, "on 1-6 has ended"), runs);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(no_foreign_state_is_brightened),
		FIXTURE_TEST(a_low_global_current_keeps_its_light),
		FIXTURE_TEST(light_that_was_only_read_is_not_brightened_by_the_next_settings),
		FIXTURE_TEST(a_group_is_adopted_and_only_a_pattern_gets_a_note),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
