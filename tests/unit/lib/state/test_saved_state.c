/* What one command leaves for the next, and what it takes over from other software. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "rig/fixture.h"

#define FULL CHIPCTL_LEVEL_MAX

static const char *path_of(const struct fixture *fixture, const char *kind)
{
	static char path[96];

	snprintf(path, sizeof(path), "%s/i2c-999-%02x.%s", fixture->folder, fixture->address, kind);
	return path;
}

static void put_file(const struct fixture *fixture, const char *kind, const void *bytes,
		     size_t length)
{
	FILE *file = fopen(path_of(fixture, kind), "w");

	assert_non_null(file);
	assert_int_equal(fwrite(bytes, 1, length, file), length);
	fclose(file);
}

static bool has_file(const struct fixture *fixture, const char *kind)
{
	return access(path_of(fixture, kind), F_OK) == 0;
}

static const char *setting(struct fixture *fixture, const char *key)
{
	static char value[CHIPCTL_SETTING_SIZE];

	assert_done(fixture, chipctl_get_setting(fixture->device, key, value, sizeof(value)));
	return value;
}

static void commands_build_on_each_other_also_after_a_power_loss(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ALL_CHIPS; chip++) {
		fixture_start_at(fixture, chip, 15);
		fixture_show(fixture, 1, FULL);
		fixture_reopen(fixture, "");
		fixture_clear(fixture);
		fixture_show(fixture, 2, FULL);
		assert_true(fixture_pin(fixture, 1).trough_ma > 13.9 &&
			    fixture_average_ma(fixture, 2) > 13.9);

		fixture_inject(fixture, SIM_POWER_LOSS, 0);
		fixture_reopen(fixture, "");
		fixture_show(fixture, 3, FULL);
		for (unsigned pin = 1; pin <= 3; pin++)
			assert_true(fixture_average_ma(fixture, pin) > 13.9);
		assert_true(fixture_peak_ma(fixture) <= 15);
	}
}

static void opening_writes_nothing_and_a_lit_chip_is_adopted(void **state)
{
	struct fixture *fixture = *state;
	uint16_t level = 0;

	fixture_start(fixture, "aw21036", "");
	fixture_poke(fixture, "00:01 01:80,03 4a:ff,ff 6e:7f 49:00");
	fixture_reopen(fixture, "");
	assert_done(fixture, chipctl_get_level(fixture->device, 1, &level));
	assert_near(level / (double)FULL, 0.731, 0.001);
	assert_string_equal(fixture->writes, "");

	fixture_clear(fixture);
	fixture_show(fixture, 9, FULL);
	assert_near(fixture_pin(fixture, 1).trough_ma, 20.0 * 127 / 255 * 128 / 256, 1e-4);
	assert_near(fixture_pin(fixture, 2).duty, 3 / 256.0, 1e-6);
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
	struct fixture *fixture = *state;

	for (size_t i = 0; i < 5; i++) {
		fixture_start(fixture, boards[i].chip, "");
		fixture_poke(fixture, boards[i].left_behind);
		fixture_reopen(fixture, "current=5mA");
		fixture_clear(fixture);
		fixture_show(fixture, 1, BYTE_LEVEL(100));
		assert_near(fixture_pin(fixture, 1).peak_ma, fixture_average_ma(fixture, 1), 1e-9);
		assert_true(fixture_average_ma(fixture, 1) > 0 && fixture_peak_ma(fixture) <= 5);
		assert_near(fixture_pin(fixture, 2).peak_ma, 0, 1e-9);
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
	struct fixture *fixture = *state;

	for (size_t i = 0; i < sizeof(boards) / sizeof(boards[0]); i++) {
		fixture_start(fixture, boards[i].chip, "");
		fixture_poke(fixture, boards[i].left_behind);
		fixture_reopen(fixture, "gamma=1,current=15mA");
		fixture_show(fixture, 1, BYTE_LEVEL(128));
		fixture_clear(fixture);
		fixture->now += 5000000;
		assert_near(fixture_pin(fixture, 1).trough_ma, 7.25, 0.3);
		assert_near(fixture_pin(fixture, 1).peak_ma, fixture_pin(fixture, 1).trough_ma,
			    1e-9);
	}
}

static void another_part_at_the_address_gets_no_data(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "");
	assert_true(sim_plug(fixture->sim, "aw21036", fixture->address, 0, fixture->now) >= 0);
	assert_int_equal(fixture_try_reopen(fixture, ""), -ENODEV);
	assert_non_null(strstr(chipctl_error(fixture->device), "not 0xb223"));
	assert_int_equal(chipctl_commit(fixture->device), -EBADF);
	assert_string_equal(fixture->writes, "");
}

/* Every later version has to read this as it stands. */
static const char version_1[] =
	"chipctl-state 1\nchip is31fl3196a\ncurrent 15mA\ngamma 1\norder grb\npattern-delay "
	"2:520ms\n"
	"levels ffff 0 0 8080 0 0\nasked ffff 0 0 8080 0 0\ndimmed ffff ffff 0\n"
	"pattern 0 1 0 208 0 208 0 0\nby-hand 6\nnotes 0 0 10 0\nend\n";

static void a_state_of_version_1_opens_whole(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "is31fl3196a", "");
	put_file(fixture, "state", version_1, strlen(version_1));
	fixture_reopen(fixture, "");
	assert_null(chipctl_take_warning(fixture->device));
	assert_string_equal(setting(fixture, "order"), "grb");
	assert_string_equal(setting(fixture, "pattern-delay"), "2:520ms");
	assert_done(fixture, chipctl_commit(fixture->device));
	assert_near(fixture_average_ma(fixture, 4), 7.5, 1e-4);
	fixture->now += 260000;
	assert_near(fixture_average_ma(fixture, 1), 15 * 255 / 256.0, 1e-4);
	fixture->now += 520000;
	assert_near(fixture_average_ma(fixture, 1), 0, 1e-9);
}

static void an_aw9120s_falls_go_first_also_in_a_new_command(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "gamma=1");
	fixture_show(fixture, 9, FULL);
	fixture_reopen(fixture, "");
	fixture_clear(fixture);
	assert_done(fixture, chipctl_set_level(fixture->device, 9, BYTE_LEVEL(0x10)));
	fixture_show(fixture, 1, BYTE_LEVEL(0xee));

	const char *fall = strstr(fixture->writes, "61:a8,10");

	assert_non_null(fall);
	assert_non_null(strstr(fall, "61:a0,ee"));
}

static void an_aw9120s_falls_go_first_also_after_a_failed_write_to_all(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "gamma=1");
	fixture_show(fixture, 20, FULL);
	fixture_clear(fixture);
	fixture->fail_at = 1;
	for (unsigned channel = 1; channel <= 20; channel++)
		assert_done(fixture, chipctl_set_level(fixture->device, channel, BYTE_LEVEL(0x0c)));
	assert_int_equal(chipctl_commit(fixture->device), -EREMOTEIO);
	assert_string_equal(fixture->writes, "61:bf,0c");

	/* For all that we know, channel 1 is still dark, and channel 20 at full. */
	fixture_clear(fixture);
	fixture_show(fixture, 20, 0);

	const char *fall = strstr(fixture->writes, "61:b3,00");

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
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "");
	put_file(fixture, "state", text, strlen(text));
	fixture_reopen(fixture, "");
	assert_null(chipctl_take_warning(fixture->device));
	assert_int_equal(chipctl_saved_draw(fixture->device), 3500);
	assert_done(fixture, chipctl_commit(fixture->device));
	fixture->now += 100000;
	assert_near(fixture_average_ma(fixture, 1), 3.5, 1e-4);
}

static void a_state_cut_anywhere_is_set_aside_with_a_warning(void **state)
{
	struct fixture *fixture = *state;

	for (size_t length = 0; length + 1 < strlen(version_1); length++) {
		fixture_start(fixture, "is31fl3196a", "");
		put_file(fixture, "state", version_1, length);
		fixture_reopen(fixture, "");
		assert_non_null(chipctl_take_warning(fixture->device));
		assert_string_equal(setting(fixture, "current"), "10mA");
	}
}

/* Every later version has to read this as it stands. Channel 9 was left between 0x40 and 0xff. */
static const struct {
	char header[16];
	uint32_t draw;
	uint16_t sent[36];
} draw_file_1 = {"chipctl-trail 1\n", 7000, {[8] = 0xbfff}};

static void a_draw_file_of_version_1_is_taken_into_the_state(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "gamma=1");
	fixture_poke(fixture, "52:00,82 01:00,01 50:0f,ff 51:00,ff");
	put_file(fixture, "trail", &draw_file_1, sizeof(draw_file_1));
	fixture_reopen(fixture, "");
	assert_null(chipctl_take_warning(fixture->device));
	assert_false(has_file(fixture, "trail"));
	fixture_reopen(fixture, "");
	assert_int_equal(chipctl_saved_draw(fixture->device), 7000);
	assert_done(fixture, chipctl_set_level(fixture->device, 9, BYTE_LEVEL(0x80)));
	fixture_show(fixture, 1, BYTE_LEVEL(0xee));

	/* Going straight to 0x80 might have been a rise. */
	const char *fall = strstr(fixture->writes, "61:a8,40");

	assert_non_null(fall);
	assert_non_null(strstr(fall, "61:a0,ee"));
	assert_near(fixture_pin(fixture, 9).duty, 0.5, 1e-6);
}

static void a_damaged_draw_file_is_set_aside_and_the_state_is_kept(void **state)
{
	static const char zeros[sizeof(draw_file_1) + 1];
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "current=14mA");
	for (size_t length = 0; length <= sizeof(zeros); length++) {
		put_file(fixture, "trail",
			 length < sizeof(draw_file_1) ? draw_file_1.header : zeros, length);
		fixture_reopen(fixture, "");
		assert_non_null(strstr(chipctl_take_warning(fixture->device), ".trail.damaged"));
		assert_true(has_file(fixture, "trail.damaged") && !has_file(fixture, "trail"));
		assert_string_equal(setting(fixture, "current"), "14mA");
	}
}

static void closing_leaves_the_draw_in_the_state_and_no_draw_file(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw21036", "");
	fixture_show(fixture, 1, FULL);
	chipctl_note_draw(fixture->device, CHIPCTL_UNCOUNTED);
	assert_false(has_file(fixture, "trail"));
	chipctl_note_draw(fixture->device, 0);
	assert_true(has_file(fixture, "trail"));
	assert_done(fixture, chipctl_close(fixture->device));
	assert_false(has_file(fixture, "trail"));
	fixture_reopen(fixture, "");
	assert_int_equal(chipctl_saved_draw(fixture->device), 0);
	assert_done(fixture, chipctl_commit(fixture->device));
	assert_in_range(chipctl_saved_draw(fixture->device), 9800, 10000);
}

static void a_bad_description_changes_nothing(void **state)
{
	struct fixture *fixture = *state;
	char small[4] = "x";

	fixture->device = chipctl_new();
	assert_refused(fixture, chipctl_open(fixture->device), "no chip");
	assert_done(fixture,
		    chipctl_select(fixture->device, "AW21024@sim:3f, Rext = 4k7,gamma=1,8"));
	assert_refused(fixture, chipctl_select(fixture->device, "aw9120@1,current=lots"),
		       "current");
	assert_string_equal(setting(fixture, "address"), "0x3f");
	assert_string_equal(setting(fixture, "rext"), "4.7k");
	assert_string_equal(setting(fixture, "gamma"), "1.8");
	assert_int_equal(chipctl_get_setting(fixture->device, "chip", small, sizeof(small)),
			 -ERANGE);
	assert_string_equal(small, "x");
	assert_int_equal(chipctl_set_level(fixture->device, 1, FULL), -EBADF);

	assert_done(fixture, chipctl_open(fixture->device));
	assert_refused(fixture, chipctl_set_level(fixture->device, 25, FULL), "1-24");
	assert_refused(fixture, chipctl_set_setting(fixture->device, "bus", "2"),
		       "while the device is open");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(commands_build_on_each_other_also_after_a_power_loss),
		FIXTURE_TEST(opening_writes_nothing_and_a_lit_chip_is_adopted),
		FIXTURE_TEST(a_sleeping_chip_does_not_flash_its_old_levels),
		FIXTURE_TEST(set_wins_over_what_other_software_left_running),
		FIXTURE_TEST(another_part_at_the_address_gets_no_data),
		FIXTURE_TEST(a_state_of_version_1_opens_whole),
		FIXTURE_TEST(an_aw9120s_falls_go_first_also_in_a_new_command),
		FIXTURE_TEST(an_aw9120s_falls_go_first_also_after_a_failed_write_to_all),
		FIXTURE_TEST(an_aw9120s_state_of_version_1_opens_whole),
		FIXTURE_TEST(a_state_cut_anywhere_is_set_aside_with_a_warning),
		FIXTURE_TEST(a_draw_file_of_version_1_is_taken_into_the_state),
		FIXTURE_TEST(a_damaged_draw_file_is_set_aside_and_the_state_is_kept),
		FIXTURE_TEST(closing_leaves_the_draw_in_the_state_and_no_draw_file),
		FIXTURE_TEST(a_bad_description_changes_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
