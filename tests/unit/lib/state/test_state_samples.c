/* Fixed samples of each version of the state file, with every kind of line. */
#include "lib/state/saved_state.h"
#undef fail

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define ZEROS_18 " 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n"

/* Every later version has to read these as they stand. No one chip has all kinds of line. */
static const char is31fl3196a_1[] =
	"chipctl-state 1\nchip is31fl3196a\ncurrent 15mA\n"
	"levels ffff 0 0 8080 0 0\nasked ffff 0 0 ffff 0 0\ndimmed 8000 ffff 0\n"
	"pattern 0 1 0 208 0 208 0 0\nby-hand 6\nnotes 0 0 10 3\nend\n";
static const char aw9120_1[] =
	"chipctl-state 1\nchip aw9120\n"
	"levels ffff 0" ZEROS_18 "asked ffff 0" ZEROS_18 "dimmed ffff ffff 0\n"
	"program 1 0 0 a080 1\npeaks 80 0" ZEROS_18 "sent 80 0" ZEROS_18
	"draw dac\nnotes 0 0 0 0\nend\n";
static const char is31fl3196a_2[] =
	"chipctl-state 2\nchip is31fl3196a\ngamma 1\nconfigured current 15mA\n"
	"levels ffff 0 0 0 0 0\nasked ffff 0 0 0 0 0\ndimmed ffff ffff 0\n"
	"pattern 0 1 0 208 0 208 0 0\nstarted 3e8\noff 3 8000 ffff 1 2 3 4\nby-hand 6\nnotes 0 0 "
	"10 3\nend\n";
static const char aw9120_2[] =
	"chipctl-state 2\nchip aw9120\n"
	"levels ffff ffff" ZEROS_18 "asked ffff ffff" ZEROS_18
	"dimmed ffff ffff 0\nfade 1 3e8 7d0 0 ff\n"
	"program 1 0 0 a080 1\npeaks 80 0" ZEROS_18 "off 2 ffff ffff 0 0 0 0\n"
	"off-program 4 0 0 a240 1\noff-peaks 0 0 40 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n"
	"sent 80 ff" ZEROS_18 "draw dac\nnotes 0 0 0 0\nend\n";
static const char aw9120_3[] =
	"chipctl-state 3\nchip aw9120\n"
	"levels 3333 0" ZEROS_18 "dimmed ffff ffff 0\n"
	"channels 1 1 0 ffff ffff ffff a8c 0 0 1 0 3333 3333 ffff 0 0 0 0 0 0 0\n"
	"channels 6 6 1234abcd ffff ffff ffff 0 2 1 2 2 0 8000 8000 0 0 0 1 2 3 4\n"
	"color 89abcdef 2700K\nscene play spin target=ring\nborrowed 8\n"
	"off-program 6 0 0 a240 1\nsent 7 0" ZEROS_18 "notes 0 0 0 0\nend\n";
static const char is31fl3199_3[] =
	"chipctl-state 3\nchip is31fl3199\n"
	"levels ffff ffff ffff ffff ffff ffff 0 0 0\ndimmed ffff ffff 0\n"
	"pattern 0 7 0 410 0 410 0 0\npattern 1 38 0 820 0 820 0 0\n"
	"delays 0 208 410 0 104 208 0 0 0\nstarted 125dca866\n"
	"channels 7 7 0 ffff ffff ffff 0 1 1 0 0 ffff ffff ffff 0 0 0 0 0 0 0\n"
	"channels 38 38 0 ffff ffff ffff 0 1 2 0 0 ffff ffff ffff 0 0 0 0 0 0 0\n"
	"scene blink  \"on=1040ms\" \"off=1040ms\" \"stagger=520ms\" \"a\" \"on\"\n"
	"scene blink  \"on=2080ms\" \"off=2080ms\" \"stagger=260ms\" \"b\" \"on\"\n"
	"notes 0 0 10 2\nend\n";

static int parse(const struct chip *chip, const char *sample, struct saved_state *saved)
{
	char text[STATE_SIZE];
	struct error error;

	snprintf(text, sizeof(text), "%s", sample);
	free(saved->kept);
	saved->kept = NULL;
	return saved_state_parse(chip, text, saved, &error);
}

static const struct chip *chip_named(const char *name)
{
	unsigned i = 0;

	while (strcmp(chip_at(i)->name, name) != 0)
		i++;
	return chip_at(i);
}

/* Reads the sample, and checks that no line is lost in writing it, but those of the old lights. */
static void open_whole(const char *name, const char *sample, struct saved_state *saved)
{
	static struct saved_state again;
	char text[STATE_SIZE];
	char line[256];

	assert_int_equal(parse(chip_named(name), sample, saved), 0);
	saved_state_format(chip_named(name), saved, text);
	assert_memory_equal(text, "chipctl-state 3\n", strlen("chipctl-state 3\n"));
	for (const char *at = strchr(sample, '\n'); at[1]; at = strchr(at + 1, '\n')) {
		snprintf(line, sizeof(line), "%.*s", (int)strcspn(at + 1, "\n") + 2, at);
		if (!strstr(line, "\nasked ") && !strstr(line, "\noff ") && !strstr(text, line))
			assert_string_equal(line, text);
	}
	assert_int_equal(parse(chip_named(name), text, &again), 0);
	assert_memory_equal(saved_lights(&again), saved_lights(saved),
			    sizeof(struct chipctl_lights));
	assert_int_equal(again.light.described, saved->light.described);
}

static void version_1_opens_whole(void **state)
{
	static struct saved_state saved;

	(void)state;
	open_whole("is31fl3196a", is31fl3196a_1, &saved);
	assert_int_equal(saved.light.patterns[0].time_ms[ON], 520);
	assert_int_equal(saved.kept->lights.channels[3].content.asked, 0xffff);
	assert_int_equal(saved.kept->lights.channels[3].content.level, 0x8080);
	open_whole("aw9120", aw9120_1, &saved);
	assert_int_equal(saved.light.program.peak[0], 0x80);
}

static void version_2_opens_whole(void **state)
{
	static struct saved_state saved;

	(void)state;
	open_whole("is31fl3196a", is31fl3196a_2, &saved);
	assert_int_equal(saved.engine_started_at, 1000);
	assert_int_equal(saved.kept->lights.channels[3].content.level, 0x8000);
	assert_int_equal(saved.kept->lights.channels[3].off, CHIPCTL_OFF);
	assert_int_equal(saved.kept->lights.channels[3].content.times_ms[FALL], 3);
	open_whole("aw9120", aw9120_2, &saved);
	assert_int_equal(saved.light.fades[1].time_ms, 2000);
	assert_int_equal(saved.kept->lights.channels[2].content.programmed, 1);
	assert_int_equal(saved.kept->last_program.peak[2], 0x40);
}

static void version_3_opens_whole(void **state)
{
	static struct saved_state saved;

	(void)state;
	open_whole("aw9120", aw9120_3, &saved);
	assert_int_equal(saved.kept->lights.channels[0].content.kelvin, 2700);
	assert_int_equal(saved.kept->lights.channels[0].dimmer, 0x3333);
	assert_int_equal(saved.kept->lights.channels[2].all_off, CHIPCTL_OFF);
	assert_string_equal(saved.kept->lights.colors[0].text, "2700K");
	assert_string_equal(saved.kept->lights.scenes[0], "play spin target=ring");
	open_whole("is31fl3199", is31fl3199_3, &saved);
	assert_int_equal(saved.light.delay_ms[2], 1040);
	assert_int_equal(saved.light.delay_ms[4], 260);
	assert_int_equal(saved.kept->lights.channels[4].content.programmed, 2);
	assert_non_null(strstr(saved.kept->lights.scenes[1], "stagger=260ms"));
}

static void a_line_that_the_chip_cannot_have_is_refused(void **state)
{
	static const char *const lines[] = {"off 6 1 1 0 0 0 0",
					    "off 0 10000 1 0 0 0 0",
					    "off 0 1 1",
					    "off-program 1 0 0 1",
					    "started 1 2",
					    "channels 40 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0",
					    "channels 1 1 0 0 0 0 0 0 0 4 0 0 0 0 0 0 0 0 0 0 0",
					    "channels 1 1 0 0 0 0 0 0 5 0 0 0 0 0 0 0 0 0 0 0 0",
					    "delays 0 104",
					    "color 12"};
	static struct saved_state saved;
	char text[128];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		snprintf(text, sizeof(text), "chipctl-state 2\nchip is31fl3196a\n%s\nend\n",
			 lines[i]);
		assert_int_equal(parse(chip_named("is31fl3196a"), text, &saved), -EINVAL);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(version_1_opens_whole),
		cmocka_unit_test(version_2_opens_whole),
		cmocka_unit_test(version_3_opens_whole),
		cmocka_unit_test(a_line_that_the_chip_cannot_have_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
