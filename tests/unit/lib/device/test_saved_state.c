/* What one command leaves for the next, and what it takes over from other software. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "rig/fixture.h"

#define FULL CHIPCTL_LEVEL_MAX

static const char *path_of(const struct bench *bench, const char *kind)
{
	static char path[96];

	snprintf(path, sizeof(path), "%s/i2c-999-%02x.%s", bench->folder, bench->address, kind);
	return path;
}

static void put_file(const struct bench *bench, const char *kind, const void *bytes, size_t length)
{
	FILE *file = fopen(path_of(bench, kind), "w");

	assert_non_null(file);
	assert_int_equal(fwrite(bytes, 1, length, file), length);
	fclose(file);
}

static bool has_file(const struct bench *bench, const char *kind)
{
	return access(path_of(bench, kind), F_OK) == 0;
}

static const char *setting(struct bench *bench, const char *key)
{
	static char value[CHIPCTL_SETTING_SIZE];

	assert_done(bench, chipctl_get_setting(bench->device, key, value, sizeof(value)));
	return value;
}

static void commands_build_on_each_other_also_after_a_power_loss(void **state)
{
	struct bench *bench = *state;

	for (size_t chip = 0; chip < 5; chip++) {
		bench_start(bench, bench_chips[chip], "current=15mA");
		bench_show(bench, 1, FULL);
		bench_reopen(bench, "");
		bench_clear(bench);
		bench_show(bench, 2, FULL);
		assert_true(bench_pin(bench, 1).trough_ma > 13.9 &&
			    bench_average_ma(bench, 2) > 13.9);

		bench_inject(bench, SIM_POWER_LOSS, 0);
		bench_reopen(bench, "");
		bench_show(bench, 3, FULL);
		for (unsigned pin = 1; pin <= 3; pin++)
			assert_true(bench_average_ma(bench, pin) > 13.9);
		assert_true(bench_peak_ma(bench) <= 15);
	}
}

static void opening_writes_nothing_and_a_lit_chip_is_adopted(void **state)
{
	struct bench *bench = *state;
	uint16_t level = 0;

	bench_start(bench, "aw21036", "");
	bench_poke(bench, "00:01 01:80,03 4a:ff,ff 6e:7f 49:00");
	bench_reopen(bench, "");
	assert_done(bench, chipctl_get_level(bench->device, 1, &level));
	assert_near(level / (double)FULL, 0.731, 0.001);
	assert_string_equal(bench->writes, "");

	bench_clear(bench);
	bench_show(bench, 9, FULL);
	assert_near(bench_pin(bench, 1).trough_ma, 20.0 * 127 / 255 * 128 / 256, 1e-4);
	assert_near(bench_pin(bench, 2).duty, 3 / 256.0, 1e-6);
}

static void a_sleeping_chip_does_not_flash_its_old_levels(void **state)
{
	static const struct {
		const char *chip;
		const char *left_behind;
	} boards[] = {
		{"aw21036", "00:01 01:ff,ff 4a:ff,ff 6e:ff 49:00 00:00"},
		{"aw21024", "00:01 01:ff,ff 4a:ff,ff 6e:ff 49:00 00:00"},
		{"aw21018", "20:01 21:ff,00,ff 46:ff,ff 58:ff 45:00 20:00"},
		{"aw9120", "01:00,01 50:0f,ff 57:77,77 55:0f,ff 61:bf,ff 01:00,00"},
		{"is31fl3196a", "04:40 07:ff 08:ff 10:00"},
	};
	struct bench *bench = *state;

	for (size_t i = 0; i < 5; i++) {
		bench_start(bench, boards[i].chip, "");
		bench_poke(bench, boards[i].left_behind);
		bench_reopen(bench, "current=5mA");
		bench_clear(bench);
		bench_show(bench, 1, BYTE_LEVEL(100));
		assert_near(bench_pin(bench, 1).peak_ma, bench_average_ma(bench, 1), 1e-9);
		assert_true(bench_average_ma(bench, 1) > 0 && bench_peak_ma(bench) <= 5);
		assert_near(bench_pin(bench, 2).peak_ma, 0, 1e-9);
	}
}

static void set_wins_over_what_other_software_left_running(void **state)
{
	static const struct {
		const char *chip;
		const char *left_behind;
	} boards[] = {
		{"aw21036", "00:01 6e:ff a2:44,44 a6:ff a8:ff,ff,ff ab:ff a0:07 a1:01"},
		{"aw21036", "00:01 4a:ff 6e:ff 78:e0 90:10"},
		{"aw21024", "00:01 7a:01 6e:ff"},
		{"aw21018", "20:01 61:06 58:ff 87:ff 88:ff 8b:01"},
		{"aw9120",
		 "01:00,01 50:00,01 57:00,07 7e:00,00 7f:a0,ff 7f:3c,10 7f:00,00 54:00,02 "
		 "53:00,01 7d:00,00"},
		{"is31fl3196a", "00:01 03:34 01:00 07:ff 10:00 26:00"},
	};
	struct bench *bench = *state;

	for (size_t i = 0; i < sizeof(boards) / sizeof(boards[0]); i++) {
		bench_start(bench, boards[i].chip, "");
		bench_poke(bench, boards[i].left_behind);
		bench_reopen(bench, "gamma=1,current=15mA");
		bench_show(bench, 1, BYTE_LEVEL(128));
		bench_clear(bench);
		bench->now += 5000000;
		assert_near(bench_pin(bench, 1).trough_ma, 7.25, 0.3);
		assert_near(bench_pin(bench, 1).peak_ma, bench_pin(bench, 1).trough_ma, 1e-9);
	}
}

static void another_part_at_the_address_gets_no_data(void **state)
{
	struct bench *bench = *state;

	bench_start(bench, "aw9120", "");
	assert_true(sim_plug(bench->sim, "aw21036", bench->address, 0, bench->now) >= 0);
	assert_int_equal(bench_try_reopen(bench, ""), -ENODEV);
	assert_non_null(strstr(chipctl_error(bench->device), "not 0xb223"));
	assert_int_equal(chipctl_commit(bench->device), -EBADF);
	assert_string_equal(bench->writes, "");
}

/* Every later version has to read this as it stands. */
static const char version_1[] =
	"chipctl-state 1\nchip is31fl3196a\ncurrent 15mA\ngamma 1\norder grb\npattern-delay "
	"2:520ms\n"
	"levels ffff 0 0 8080 0 0\nasked ffff 0 0 8080 0 0\ndimmed ffff ffff 0\n"
	"pattern 0 1 0 208 0 208 0 0\nby-hand 6\nnotes 0 0 10 0\nend\n";

static void a_state_of_version_1_opens_whole(void **state)
{
	struct bench *bench = *state;

	bench_start(bench, "is31fl3196a", "");
	put_file(bench, "state", version_1, strlen(version_1));
	bench_reopen(bench, "");
	assert_null(chipctl_take_warning(bench->device));
	assert_string_equal(setting(bench, "order"), "grb");
	assert_string_equal(setting(bench, "pattern-delay"), "2:520ms");
	assert_done(bench, chipctl_commit(bench->device));
	assert_near(bench_average_ma(bench, 4), 7.5, 1e-4);
	bench->now += 260000;
	assert_near(bench_average_ma(bench, 1), 15 * 255 / 256.0, 1e-4);
	bench->now += 520000;
	assert_near(bench_average_ma(bench, 1), 0, 1e-9);
}

static void an_aw9120s_falls_go_first_also_in_a_new_command(void **state)
{
	struct bench *bench = *state;

	bench_start(bench, "aw9120", "gamma=1");
	bench_show(bench, 9, FULL);
	bench_reopen(bench, "");
	bench_clear(bench);
	assert_done(bench, chipctl_set_level(bench->device, 9, BYTE_LEVEL(0x10)));
	bench_show(bench, 1, BYTE_LEVEL(0xee));

	const char *fall = strstr(bench->writes, "61:a8,10");

	assert_non_null(fall);
	assert_non_null(strstr(fall, "61:a0,ee"));
}

static void an_aw9120s_falls_go_first_also_after_a_failed_write_to_all(void **state)
{
	struct bench *bench = *state;

	bench_start(bench, "aw9120", "gamma=1");
	bench_show(bench, 20, FULL);
	bench_clear(bench);
	bench->fail_at = 1;
	for (unsigned channel = 1; channel <= 20; channel++)
		assert_done(bench, chipctl_set_level(bench->device, channel, BYTE_LEVEL(0x0c)));
	assert_int_equal(chipctl_commit(bench->device), -EREMOTEIO);
	assert_string_equal(bench->writes, "61:bf,0c");

	/* For all that we know, channel 1 is still dark, and channel 20 at full. */
	bench_clear(bench);
	bench_show(bench, 20, 0);

	const char *fall = strstr(bench->writes, "61:b3,00");

	assert_non_null(fall);
	assert_non_null(strstr(fall, "61:a0,0c"));
}

static void an_aw9120s_state_of_version_1_opens_whole(void **state)
{
#define NINETEEN_ZEROS " 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n"
	static const char text[] =
		"chipctl-state 1\nchip aw9120\n"
		"levels ffff" NINETEEN_ZEROS "asked ffff" NINETEEN_ZEROS
		"dimmed ffff ffff 0\nprogram 1 0 0 a080 1\n"
		"peaks 80" NINETEEN_ZEROS "sent 80" NINETEEN_ZEROS "draw dac\nnotes 0 0 0 0\nend\n";
	struct bench *bench = *state;

	bench_start(bench, "aw9120", "");
	put_file(bench, "state", text, strlen(text));
	bench_reopen(bench, "");
	assert_null(chipctl_take_warning(bench->device));
	assert_int_equal(chipctl_remembered_draw(bench->device), 3500);
	assert_done(bench, chipctl_commit(bench->device));
	bench->now += 100000;
	assert_near(bench_average_ma(bench, 1), 3.5, 1e-4);
}

static void a_state_cut_anywhere_is_set_aside_with_a_warning(void **state)
{
	struct bench *bench = *state;

	for (size_t length = 0; length + 1 < strlen(version_1); length++) {
		bench_start(bench, "is31fl3196a", "");
		put_file(bench, "state", version_1, length);
		bench_reopen(bench, "");
		assert_non_null(chipctl_take_warning(bench->device));
		assert_string_equal(setting(bench, "current"), "10mA");
	}
}

/* Every later version has to read this as it stands. Channel 9 was left between 0x40 and 0xff. */
static const struct {
	char header[16];
	uint32_t draw;
	uint16_t sent[36];
} trail_1 = {"chipctl-trail 1\n", 7000, {[8] = 0xbfff}};

static void a_trail_of_version_1_is_taken_into_the_state(void **state)
{
	struct bench *bench = *state;

	bench_start(bench, "aw9120", "gamma=1");
	put_file(bench, "trail", &trail_1, sizeof(trail_1));
	bench_reopen(bench, "");
	assert_null(chipctl_take_warning(bench->device));
	assert_false(has_file(bench, "trail"));
	bench_reopen(bench, "");
	assert_int_equal(chipctl_remembered_draw(bench->device), 7000);
	assert_done(bench, chipctl_set_level(bench->device, 9, BYTE_LEVEL(0x80)));
	bench_show(bench, 1, BYTE_LEVEL(0xee));

	/* Going straight to 0x80 might have been a rise. */
	const char *fall = strstr(bench->writes, "61:a8,40");

	assert_non_null(fall);
	assert_non_null(strstr(fall, "61:a0,ee"));
	assert_near(bench_pin(bench, 9).duty, 0.5, 1e-6);
}

static void a_damaged_trail_is_set_aside_and_the_state_is_kept(void **state)
{
	static const char zeros[sizeof(trail_1) + 1];
	struct bench *bench = *state;

	bench_start(bench, "aw9120", "current=14mA");
	for (size_t length = 0; length <= sizeof(zeros); length++) {
		put_file(bench, "trail", length < sizeof(trail_1) ? trail_1.header : zeros, length);
		bench_reopen(bench, "");
		assert_non_null(strstr(chipctl_take_warning(bench->device), ".trail.damaged"));
		assert_true(has_file(bench, "trail.damaged") && !has_file(bench, "trail"));
		assert_string_equal(setting(bench, "current"), "14mA");
	}
}

static void closing_leaves_the_draw_in_the_state_and_no_trail(void **state)
{
	struct bench *bench = *state;

	bench_start(bench, "aw21036", "");
	bench_show(bench, 1, FULL);
	chipctl_note_draw(bench->device, CHIPCTL_UNCOUNTED);
	assert_false(has_file(bench, "trail"));
	chipctl_note_draw(bench->device, 0);
	assert_true(has_file(bench, "trail"));
	assert_done(bench, chipctl_close(bench->device));
	assert_false(has_file(bench, "trail"));
	bench_reopen(bench, "");
	assert_int_equal(chipctl_remembered_draw(bench->device), 0);
	assert_done(bench, chipctl_commit(bench->device));
	assert_in_range(chipctl_remembered_draw(bench->device), 9800, 10000);
}

static void a_bad_description_changes_nothing(void **state)
{
	struct bench *bench = *state;
	char small[4] = "x";

	bench->device = chipctl_new();
	assert_refused(bench, chipctl_open(bench->device), "no chip");
	assert_done(bench, chipctl_select(bench->device, "AW21024@sim:3f, Rext = 4k7,gamma=1,8"));
	assert_refused(bench, chipctl_select(bench->device, "aw9120@1,current=lots"), "current");
	assert_string_equal(setting(bench, "address"), "0x3f");
	assert_string_equal(setting(bench, "rext"), "4.7k");
	assert_string_equal(setting(bench, "gamma"), "1.8");
	assert_int_equal(chipctl_get_setting(bench->device, "chip", small, sizeof(small)), -ERANGE);
	assert_string_equal(small, "x");
	assert_int_equal(chipctl_set_level(bench->device, 1, FULL), -EBADF);

	assert_done(bench, chipctl_open(bench->device));
	assert_refused(bench, chipctl_set_level(bench->device, 25, FULL), "1-24");
	assert_refused(bench, chipctl_set_setting(bench->device, "bus", "2"),
		       "while the device is open");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(commands_build_on_each_other_also_after_a_power_loss),
		BENCH_TEST(opening_writes_nothing_and_a_lit_chip_is_adopted),
		BENCH_TEST(a_sleeping_chip_does_not_flash_its_old_levels),
		BENCH_TEST(set_wins_over_what_other_software_left_running),
		BENCH_TEST(another_part_at_the_address_gets_no_data),
		BENCH_TEST(a_state_of_version_1_opens_whole),
		BENCH_TEST(an_aw9120s_falls_go_first_also_in_a_new_command),
		BENCH_TEST(an_aw9120s_falls_go_first_also_after_a_failed_write_to_all),
		BENCH_TEST(an_aw9120s_state_of_version_1_opens_whole),
		BENCH_TEST(a_state_cut_anywhere_is_set_aside_with_a_warning),
		BENCH_TEST(a_trail_of_version_1_is_taken_into_the_state),
		BENCH_TEST(a_damaged_trail_is_set_aside_and_the_state_is_kept),
		BENCH_TEST(closing_leaves_the_draw_in_the_state_and_no_trail),
		BENCH_TEST(a_bad_description_changes_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
