/* The AW9120 (V1.4). */
#include "unit/lib/sim/sim_test.h"

static void put(uint8_t reg, uint16_t word)
{
	SEND(reg, (uint8_t)(word >> 8), (uint8_t)word);
}

static int get_word(uint8_t reg)
{
	uint8_t bytes[2] = {0};

	fetch(reg, bytes, 2);
	return bytes[0] << 8 | bytes[1];
}

/* Every output on, with the linear curve, so that the duty shows the level. */
static void start(void)
{
	plug("aw9120", 0x2c, 0);
	inject(SIM_READINGS, SIM_DISABLED_OBEYS | SIM_LCR_ACTS_AT_ONCE);
	put(0x01, 0x0001);
	put(0x50, 0x0fff);
	put(0x51, 0x00ff);
	put(0x52, 0x0082);
	put(0x57, 0x0001);
}

static void load_and_run(const uint16_t *words, size_t count)
{
	put(0x53, 0);
	put(0x54, 0);
	put(0x7e, 0);
	for (size_t i = 0; i < count; i++)
		put(0x7f, words[i]);
	put(0x5f, 0);
	put(0x54, 2);
	put(0x53, 1);
}

#define RUN(...)                                                                                   \
	load_and_run((const uint16_t[]){__VA_ARGS__},                                              \
		     sizeof((const uint16_t[]){__VA_ARGS__}) / sizeof(uint16_t))

TEST(each_reading_of_the_datasheet_can_be_chosen)
{
	for (int readings = 0; readings <= SIM_ALL_READINGS; readings++) {
		start();
		inject(SIM_READINGS, readings);
		put(0x55, 1);
		put(0x61, 0xa040);
		put(0x50, 0);
		put(0x61, 0xa080);
		put(0x50, 1);
		if (readings & SIM_DISABLED_FORGETS)
			assert_level(1, 0);
		else
			assert_level(1, readings & SIM_DISABLED_OBEYS ? 0x80 : 0x40);

		put(0x61, 0xa080);
		put(0x52, 0x0080);
		assert_int_equal(pin(1).duty < 0.1, (readings & SIM_LCR_ACTS_AT_ONCE) != 0);
	}
}

TEST(identifies_itself_and_resets)
{
	uint8_t bytes[4];

	start();
	fetch(0x00, bytes, 4);
	assert_memory_equal(bytes, "\xb2\x23\x00\x01", 4);
	put(0x00, 0x55aa);
	assert_int_equal(get_word(0x01), 0);
	assert_int_equal(get_word(0x52), 0x0080);
	assert_int_equal(get_word(0x7d), 0x5500);
}

TEST(direct_commands_reach_only_host_channels)
{
	start();
	put(0x5b, 0x7000);
	put(0x56, 0x0080);
	put(0x61, 0xbf80);
	assert_ma(20, 24.5 / 2);
	assert_level(1, 0);
	put(0x56, 0x0000);
	put(0x61, 0xb3ff);
	assert_level(20, 128);
	put(0x51, 0x007f);
	assert_ma(20, 0);
}

TEST(the_log_curves_are_below_the_linear_one)
{
	double natural;

	start();
	put(0x55, 0x0003);
	put(0x61, 0xa080);
	put(0x61, 0xa101);
	put(0x52, 0x0080);
	natural = pin(1).duty;
	assert_true(pin(2).duty > 0);
	put(0x52, 0x0081);
	assert_true(natural > 0 && natural < pin(1).duty && pin(1).duty < 0.5);
}

TEST(a_ramp_is_relative_saturates_and_can_be_replaced)
{
	start();
	put(0x55, 0x0001);
	put(0x61, 0x8081);
	put(0x61, 0xa0f0);
	put(0x61, 0xe064);
	pass_time(320 * MS);
	assert_level(1, 250);
	pass_time(HOUR);
	assert_level(1, 255);
	put(0x61, 0xc0ff);
	pass_time(160 * MS);
	put(0x61, 0xc002);
	pass_time(HOUR);
	assert_level(1, 248);
}

TEST(the_example_program_breathes)
{
	/* Two waits, and three instructions of 31.25 us each. */
	const uint64_t four_loops_us = (512 + 896) * MS * 4 + 375;

	start();
	RUN(0x9f03, 0xbf00, 0xe080, 0x3c20, 0xc080, 0x3c38, 0x0002);
	pass_time(129 * MS);
	assert_level(1, 64);
	assert_int_equal(get_word(0x53), 2);
	pass_time(300 * MS);
	assert_ma(1, 3.5 / 2);
	pass_time(148 * MS);
	assert_level(1, 96);
	pass_time(four_loops_us * 1000000);
	assert_level(1, 96);
	pass_time(500 * MS);
	assert_level(1, 0);
	clear_records();
	pass_time(four_loops_us);
	assert_near(pin(1).peak_ma, 3.5 / 2);
}

TEST(arithmetic_and_data_registers_work)
{
	start();
	RUN(0x08f0, /* RA = f0 */
	    0x103c, /* RA &= 3c */
	    0x1401, /* RA |= 01 */
	    0x0905, /* RB = 5 */
	    0x2102, /* RB += 2 */
	    0x2a01, /* RC = RA + RB */
	    0x2f04, /* RD = RB - RA */
	    0x1e07, /* R8 = RC */
	    0x1807, /* RA = R8 */
	    0x2409, /* RA -= 9 */
	    0x0100, 0x3400);
	pass_time(MS);
	assert_int_equal(get_word(0x62), 0x2f);
	assert_int_equal(get_word(0x63), 0x07);
	assert_int_equal(get_word(0x64), 0x38);
	assert_int_equal(get_word(0x65), 0xd6);
	assert_int_equal(get_word(0x6d), 0x38);
	assert_int_equal(get_word(0x60), 12);
	assert_int_equal(get_word(0x54), 0);
}

TEST(jumps_test_the_last_comparison)
{
	static const struct {
		uint16_t compare, jump;
		bool taken;
	} cases[] = {
		{0x0c05, 0x0404, true},	 {0x0c04, 0x0404, false}, {0x0c04, 0x0504, true},
		{0x0c05, 0x0504, false}, {0x0c06, 0x0604, true},  {0x3001, 0x0604, false},
		{0x3001, 0x0704, true},	 {0x3004, 0x0704, false},
	};

	start();
	for (size_t i = 0; i < sizeof(cases) / sizeof(cases[0]); i++) {
		RUN(0x0805, cases[i].compare, cases[i].jump, 0x3400, 0x3400);
		pass_time(MS);
		assert_int_equal(get_word(0x60), cases[i].taken ? 5 : 4);
	}
}

TEST(register_commands_and_masks_choose_channels)
{
	start();
	put(0x55, 0x0002);
	RUN(0x0801, 0x1c0d, 0x1c0e, 0x1c0f, /* mask pins 1, 9 and 13 */
	    0x081e, 0x0909,		    /* RA = the unmasked, RB = 9 */
	    0x4001, 0x4401, 0x4301, 0x3400);
	pass_time(21 * MS);
	for (int number = 1; number <= 20; number++)
		assert_level(number, number <= 2 || number == 9 || number == 13 ? 0 : 13);
}

TEST(end_raises_the_interrupt_if_allowed)
{
	start();
	RUN(0xa040, 0x3403);
	pass_time(MS);
	assert_int_equal(get_word(0x5e), 0);
	assert_int_equal(get_word(0x60), 0);
	assert_level(1, 64);

	put(0x52, 0x000a);
	RUN(0x3700, 0x3402, 0x3600, 0x3402);
	pass_time(MS);
	assert_int_equal(get_word(0x5e), 0);
	put(0x54, 2);
	pass_time(MS);
	assert_int_equal(get_word(0x5e), 1);
	assert_int_equal(get_word(0x5e), 0);
	assert_int_equal(get_word(0x54), 0);
}

TEST(step_and_repeat_run_one_instruction)
{
	start();
	RUN(0x2001, 0x2010);
	put(0x54, 3);
	pass_time(MS);
	assert_int_equal(get_word(0x60), 0);
	put(0x54, 1);
	pass_time(MS);
	assert_int_equal(get_word(0x60), 1);
	assert_int_equal(get_word(0x62), 2);
	assert_int_equal(get_word(0x54), 0);
}

TEST(a_tight_loop_is_caught_up_exactly)
{
	start();
	/* Counts in RA at 16 kHz, beside a ramp of 1.024 s a step. */
	RUN(0x80bf, 0xe0ff, 0x2001, 0x0002);
	pass_time(103 * SECOND);
	assert_level(1, 100);
	pass_time(1000 * HOUR);
	assert_int_equal(get_word(0x62), ((103 + 3600000) * UINT64_C(16000) - 1) % 256);
}

TEST(a_program_that_never_repeats_still_returns)
{
	start();
	RUN(0x2001, 0x0500, 0x2101, 0x0500, 0x2201, 0x0500, 0x2301, 0x0000);
	pass_time(1000 * HOUR);
	assert_int_equal(get_word(0x54), 2);
	assert_true(get_word(0x64) > 0);
}

TEST(clearing_gcr_loses_levels_and_program)
{
	start();
	RUN(0xa040, 0x3400);
	pass_time(MS);
	put(0x7e, 0);
	assert_int_equal(get_word(0x7f), 0xa040);
	put(0x01, 0);
	put(0x01, 1);
	assert_level(1, 0);
	assert_int_equal(get_word(0x7f), 0);
	assert_int_equal(get_word(0x50), 0x0fff);
}

TEST(pdn_resets_and_needs_five_milliseconds)
{
	start();
	inject(SIM_ENABLE_PIN, 0);
	assert_int_equal(probe(), -ENXIO);
	inject(SIM_ENABLE_PIN, 1);
	pass_time(4999);
	assert_int_equal(TRY_SEND(0x01), -ENXIO);
	assert_violation("too soon");
	pass_time(1);
	assert_int_equal(get_word(0x01), 0);
}

TEST(bad_accesses_are_reported)
{
	static const struct {
		uint8_t reg;
		uint16_t word;
		const char *complaint;
	} cases[] = {
		{0x02, 0, "undefined register"},
		{0x62, 0, "read-only"},
		{0x57, 0x0008, "reserved bits"},
		{0x00, 0xaa55, "reset key"},
		{0x53, 3, "PMD 3"},
		{0x52, 0x00c0, "LIRMD 3"},
		{0x61, 0x3400, "no LED command"},
		{0x61, 0xb400, "channel 20"},
		{0x61, 0xbe00, "GRPR"},
	};

	start();
	for (size_t i = 0; i < sizeof(cases) / sizeof(cases[0]); i++) {
		put(cases[i].reg, cases[i].word);
		assert_violation(cases[i].complaint);
	}
	SEND(0x01, 0x00);
	assert_violation("one word");
	SEND(0x50, 0x00, 0x01, 0x00, 0x01);
	assert_violation("one word");
	get_word(0x5c);
	assert_violation("read of undefined");

	put(0x7d, 0x0000);
	put(0x01, 0x0000);
	assert_violation("write protection");
	put(0x7d, 0x5500);
	assert_int_equal(get_word(0x01), 1);
}

TEST(bad_programs_are_reported)
{
	static const uint16_t undefined[] = {0x48fb, 0x0200, 0x3100, 0x3500, 0x4010, 0x7fff};

	start();
	for (size_t i = 0; i < sizeof(undefined) / sizeof(undefined[0]); i++) {
		RUN(undefined[i], 0x3400);
		pass_time(MS);
		peek(0);
		assert_violation("no instruction");
	}
	RUN(0x1c08, 0x0001);
	pass_time(MS);
	peek(0);
	assert_violation("data address 0x08");
	put(0x7f, 0x0100);
	assert_violation("SRAM changed");
	put(0x60, 1);
	assert_violation("PCR");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_FIXTURE(each_reading_of_the_datasheet_can_be_chosen),
		ON_FIXTURE(identifies_itself_and_resets),
		ON_FIXTURE(direct_commands_reach_only_host_channels),
		ON_FIXTURE(the_log_curves_are_below_the_linear_one),
		ON_FIXTURE(a_ramp_is_relative_saturates_and_can_be_replaced),
		ON_FIXTURE(the_example_program_breathes),
		ON_FIXTURE(arithmetic_and_data_registers_work),
		ON_FIXTURE(jumps_test_the_last_comparison),
		ON_FIXTURE(register_commands_and_masks_choose_channels),
		ON_FIXTURE(end_raises_the_interrupt_if_allowed),
		ON_FIXTURE(step_and_repeat_run_one_instruction),
		ON_FIXTURE(a_tight_loop_is_caught_up_exactly),
		ON_FIXTURE(a_program_that_never_repeats_still_returns),
		ON_FIXTURE(clearing_gcr_loses_levels_and_program),
		ON_FIXTURE(pdn_resets_and_needs_five_milliseconds),
		ON_FIXTURE(bad_accesses_are_reported),
		ON_FIXTURE(bad_programs_are_reported),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
