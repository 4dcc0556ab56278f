/* Assembled programs on the AW9120's model. Files are named from the project's root. */
#include "unit/asp/asp_test.h"
#include "unit/lib/sim/sim_test.h"

#include "util/textfile.h"

#define FULL_MA 7.0
/* With the linear curve. A fade may be a step ahead or behind. */
#define assert_lit(number, level) assert_ma(number, (level)*FULL_MA / 256)
#define assert_fading(number, level)                                                               \
	assert_float_equal(average_ma(number), (level)*FULL_MA / 256, 1.5 * FULL_MA / 256)
#define assert_full(number) assert_float_equal(average_ma(number), FULL_MA, 1.01 * FULL_MA / 256)

static uint64_t started_us;

static void put(uint8_t reg, uint16_t word)
{
	SEND(reg, (uint8_t)(word >> 8), (uint8_t)word);
}

static void run(const struct program *program)
{
	plug("aw9120", 0x2c, 0);
	/* The curve may be taken over only while the chip is off. */
	put(0x52, 0x0082);
	put(0x01, 0x0001);
	put(0x50, 0x0fff);
	put(0x51, 0x00ff);
	for (uint8_t reg = 0x57; reg <= 0x5b; reg++)
		put(reg, 0x2222);
	put(0x7e, 0);
	for (size_t i = 0; i < program->count; i++)
		put(0x7f, program->words[i]);
	put(0x54, 2);
	put(0x53, 1);
	started_us = fixture.now_us;
}

static void at_ms(uint64_t time)
{
	fixture.now_us = started_us + time * MS;
}

static struct program run_file(const char *path)
{
	struct error error;
	char *text = NULL;
	size_t length = 0;

	if (textfile_read(path, &text, &length, &error) < 0)
		fail_msg("%s: %s", path, error.text);

	const struct program program = assemble(text);

	free(text);
	/* The examples keep to the six instructions that rest on no guess. */
	for (size_t i = 0; i < program.count; i++) {
		const unsigned high = program.words[i] >> 8;

		assert_true(high == 0x00 || high == 0x34 || high >> 3 == 0x07 || high >= 0x80);
	}
	run(&program);
	return program;
}

TEST(the_datasheet_example_has_its_words_and_breathes)
{
	const uint16_t words[] = {0x9f03, 0xbf00, 0xe080, 0x3c20, 0xc080, 0x3c38, 0x0002};
	const struct program program = run_file("tests/fixtures/datasheet-example.asp");

	assert_int_equal(program.count, ARRAY_SIZE(words));
	assert_memory_equal(program.words, words, sizeof(words));
	for (uint64_t start = 0; start < 3000; start += 512 + 896) {
		at_ms(start + 128);
		assert_fading(1, 64);
		at_ms(start + 400);
		assert_lit(1, 128);
		assert_lit(2, 0);
		at_ms(start + 1000);
		assert_lit(1, 0);
	}
}

TEST(breathe_swells_and_never_goes_dark)
{
	run_file("conf/examples/breathe.asp");
	at_ms(1);
	clear_records();
	for (uint64_t start = 0; start < 18000; start += 6000) {
		at_ms(start + 1000);
		assert_fading(1, 130);
		at_ms(start + 2200);
		assert_full(20);
		at_ms(start + 3900);
		assert_fading(10, 130);
		at_ms(start + 5700);
		assert_lit(20, 5);
	}
	assert_near(pin(7).trough_ma, 5 * FULL_MA / 256);
}

TEST(the_comet_visits_each_led_and_has_a_tail)
{
	run_file("conf/examples/comet.asp");
	for (int step = 20; step < 40; step++) {
		/* Each instruction takes 1/32 ms too. */
		fixture.now_us = started_us + (uint64_t)step * (80 * MS + 94) + 10 * MS;
		assert_fading(step % 20 + 1, 250);
		assert_fading((step - 3) % 20 + 1, 130);
		assert_lit((step - 7) % 20 + 1, 0);
		assert_lit((step + 1) % 20 + 1, 0);
	}
}

TEST(the_sunrise_ends_in_warm_white)
{
	run_file("conf/examples/sunrise.asp");
	at_ms(3840);
	assert_fading(1, 80);
	assert_lit(2, 0);
	at_ms(11200);
	assert_fading(2, 90);
	assert_lit(3, 0);
	for (uint64_t time = 21000; time < 90000; time += 33333) {
		at_ms(time);
		assert_full(1);
		assert_lit(2, 200);
		assert_lit(3, 100);
		assert_lit(4, 0);
	}
}

TEST(the_model_agrees_on_the_register_instructions)
{
	const struct program program =
		assemble("LD RA, LED1\n LD RB, 0\n LD RC, 10\n"
			 "next: ADDR RB, RC\n SETPWMR RA, RB\n"
			 "ADDI RA, 1\n CMPI RA, LED5\n JPNZ next\n"
			 "SUBR RD, RB, RC\n SUBI RD, 5\n WDR RD, R3\n RDR RC, R3\n"
			 "LD RD, 1\n SETSTEPTMRR 1, RA, RD\n RAMPR IN, RA, RC\n"
			 "END");

	run(&program);
	at_ms(330);
	for (int number = 1; number <= 4; number++)
		assert_lit(number, 10 * number);
	assert_fading(5, 10);
	at_ms(2000);
	assert_lit(5, 25);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_FIXTURE(the_datasheet_example_has_its_words_and_breathes),
		ON_FIXTURE(breathe_swells_and_never_goes_dark),
		ON_FIXTURE(the_comet_visits_each_led_and_has_a_tail),
		ON_FIXTURE(the_sunrise_ends_in_warm_white),
		ON_FIXTURE(the_model_agrees_on_the_register_instructions),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
