/* A command reads only what its channels depend on, unless there is reason to doubt the rest. */
#include "lib/device/device.h"
#undef fail

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "rig/fixture.h"

#define NAMED 5
#define NAMED_LEVEL BYTE_LEVEL(200)
#define FULL_READ_BITS 700 /* no full read is shorter, and no spot check of one channel longer */

struct pins {
	struct sim_pin pin[SIM_MAX_PINS];
	unsigned count;
};

static struct pins pins_of(struct fixture *fixture)
{
	struct pins pins = {0};

	pins.count = (unsigned)sim_pins(fixture->sim, fixture->address, pins.pin, fixture->now);
	return pins;
}

static double light_of(const struct pins *pins, unsigned index)
{
	return pins->pin[index].on_ma * pins->pin[index].duty;
}

/* Each channel's level is three steps above that of the one before. */
static int show_picture(struct fixture *fixture, unsigned first_level)
{
	const unsigned count = chipctl_channel_count(fixture->device);
	struct chipctl_picture picture = {.channels = all_channels(count),
					  .dimming = CHIPCTL_UNDIMMED};

	for (unsigned i = 0; i < count; i++)
		picture.level[i] = BYTE_LEVEL(first_level + 3 * i);
	assert_done(fixture, chipctl_stage(fixture->device, &picture, false));
	return chipctl_commit(fixture->device);
}

static void stage_one(struct fixture *fixture, unsigned channel, uint16_t level)
{
	struct chipctl_picture picture = {.channels = channel_bit(channel - 1),
					  .dimming = CHIPCTL_UNDIMMED};

	picture.level[channel - 1] = level;
	assert_done(fixture, chipctl_stage(fixture->device, &picture, false));
}

static void show_one(struct fixture *fixture, unsigned channel, uint16_t level)
{
	stage_one(fixture, channel, level);
	assert_done(fixture, chipctl_commit(fixture->device));
}

/* Runs a command that sets one channel, and returns its bit-times. */
static unsigned set_one(struct fixture *fixture, const char *settings, unsigned channel,
			uint16_t level)
{
	fixture_reopen(fixture, settings);
	show_one(fixture, channel, level);
	return (unsigned)fixture->device->connection.bits_sent;
}

/* Leaves a picture on a chip that two commands have driven. */
static void drive(struct fixture *fixture, const char *chip, const char *settings)
{
	fixture_start(fixture, chip, settings);
	assert_done(fixture, show_picture(fixture, 100));
	set_one(fixture, "", 1, BYTE_LEVEL(90));
	assert_done(fixture, chipctl_close(fixture->device));
}

static struct pins expected_pins(struct fixture *fixture, const char *chip, const char *settings)
{
	drive(fixture, chip, settings);
	set_one(fixture, "", NAMED, NAMED_LEVEL);
	return pins_of(fixture);
}

static void assert_picture(struct fixture *fixture, const struct pins *expected)
{
	const struct pins seen = pins_of(fixture);

	for (unsigned i = 0; i < seen.count; i++)
		if (fabs(light_of(&seen, i) - light_of(expected, i)) > 1e-9)
			fail_msg("%s: pin %u has %g mA, not %g", chipctl_label(fixture->device),
				 i + 1, light_of(&seen, i), light_of(expected, i));
}

static const struct chip *readable_chip(unsigned index)
{
	for (unsigned i = 0; chip_at(i); i++)
		if (chip_at(i)->readable && index-- == 0)
			return chip_at(i);
	return NULL;
}

#define FOR_READABLE_CHIPS(chip) for (unsigned each = 0; ((chip) = readable_chip(each)); each++)

static void every_channel_of_a_readable_chip_takes_at_most_450_bit_times(void **state)
{
	struct fixture *fixture = *state;
	const struct chip *chip = NULL;

	FOR_READABLE_CHIPS(chip)
	{
		for (unsigned channel = 1; channel <= chip->channels; channel++) {
			fixture_start(fixture, chip->name, "");
			show_one(fixture, 2, BYTE_LEVEL(100));
			assert_in_range(set_one(fixture, "", channel, BYTE_LEVEL(200)), 1, 450);
			assert_in_range(set_one(fixture, "", channel, BYTE_LEVEL(80)), 1, 450);
			/* So dim a level needs the channel's current too, which may need a latch.
			 */
			assert_in_range(set_one(fixture, "", channel, BYTE_LEVEL(30)), 1,
					450 + 2 * 29);
		}
	}
}

struct foreign_write {
	unsigned address;
	unsigned value;
};

/* What the datasheet forbids of it is the other program's affair. */
static void write_as_another(struct fixture *fixture, const struct chip *chip,
			     struct foreign_write write)
{
	const uint8_t byte[] = {(uint8_t)write.address, (uint8_t)write.value};
	const uint8_t word[] = {(uint8_t)write.address, (uint8_t)(write.value >> 8),
				(uint8_t)write.value};

	sim_write(fixture->sim, fixture->address, chip->register_bytes == 2 ? word : byte,
		  1 + chip->register_bytes, fixture->now);
	/* Long enough for a ramp that it has begun. */
	fixture->now += 200000;
	sim_clear_records(fixture->sim, fixture->now);
}

static void latch_as_another(struct fixture *fixture, const struct chip *chip)
{
	for (const struct register_row *row = chip->registers; row->name; row++)
		if (strcmp(row->name, "UPDATE") == 0)
			write_as_another(fixture, chip, (struct foreign_write){row->address, 0});
}

static void check_foreign_write(struct fixture *fixture, const struct chip *chip,
				const char *settings, struct foreign_write write,
				const struct pins *expected)
{
	drive(fixture, chip->name, settings);
	write_as_another(fixture, chip, write);
	latch_as_another(fixture, chip);

	const struct pins left = pins_of(fixture);

	set_one(fixture, "", NAMED, NAMED_LEVEL);

	const struct pins seen = pins_of(fixture);

	for (unsigned i = 0; i < seen.count; i++) {
		const double ours = light_of(expected, i);
		const double light = light_of(&seen, i);
		const bool is_right = i == NAMED - 1 ? fabs(light - ours) < 1e-9
						     : light <= fmax(ours, light_of(&left, i));

		if (!is_right || seen.pin[i].on_ma > 10)
			fail_msg("%s,%s: after 0x%x in 0x%02x, pin %u has %g mA at %g; ours is %g",
				 chip->name, settings, write.value, write.address, i + 1, light,
				 seen.pin[i].on_ma, ours);
	}
}

static void check_each_register(struct fixture *fixture, const struct chip *chip,
				const char *settings)
{
	const struct pins expected = expected_pins(fixture, chip->name, settings);
	const unsigned bits = 8 * chip->register_bytes;
	int held[SHADOW_SIZE];

	drive(fixture, chip->name, settings);
	for (unsigned address = 0; address < SHADOW_SIZE; address++)
		held[address] = fixture_peek(fixture, (uint8_t)address);
	/* The model says which registers there are. */
	for (unsigned address = 0; address < SHADOW_SIZE; address++) {
		const struct register_row *row = chip_register(chip, address);
		const unsigned flips = !*settings && row && row->count <= 2 ? bits : 0;

		for (unsigned i = 0; held[address] >= 0 && i < 2 + flips; i++) {
			const unsigned value = i < 2 ? i * ((1U << bits) - 1)
						     : (unsigned)held[address] ^ 1U << (i - 2);

			check_foreign_write(fixture, chip, settings,
					    (struct foreign_write){address, value}, &expected);
		}
	}
}

static void the_named_channel_is_right_after_a_foreign_write_to_any_register(void **state)
{
	const struct chip *chip = NULL;

	FOR_READABLE_CHIPS(chip)
	check_each_register(*state, chip, "");
}

static void it_is_also_right_in_the_modes_that_share_registers(void **state)
{
	static const char *const boards[][2] = {
		{"aw21024", "rgb-mode=on"},
		{"aw21024", "group=4-6,group-level=50%,white-balance=100%/50%/80%"},
		{"aw21024", "dimming=fine"},
		{"aw21018", "single-byte=on"},
		{"aw21018", "rgb-mode=on,latch-current=on"},
		{"aw21018", "group=4-6,group-color=100%/50%/80%"},
		{"aw9120", "dimming=fine,write-protect=on"},
	};
	struct fixture *fixture = *state;

	for (size_t i = 0; i < ARRAY_SIZE(boards); i++)
		check_each_register(fixture, fixture_start(fixture, boards[i][0], "")->place.chip,
				    boards[i][1]);
}

static void a_level_that_another_program_gave_the_aw9120_is_replaced(void **state)
{
	struct fixture *fixture = *state;
	const struct pins expected = expected_pins(fixture, "aw9120", "");

	fixture_poke(fixture, "61:a4,ff");
	set_one(fixture, "", NAMED, NAMED_LEVEL);
	assert_picture(fixture, &expected);
}

static void the_whole_picture_returns_after_a_power_cut(void **state)
{
	struct fixture *fixture = *state;
	const struct chip *chip = NULL;

	FOR_READABLE_CHIPS(chip)
	{
		const struct pins expected = expected_pins(fixture, chip->name, "");

		drive(fixture, chip->name, "");
		fixture_inject(fixture, SIM_POWER_LOSS, 0);
		set_one(fixture, "", NAMED, NAMED_LEVEL);
		assert_picture(fixture, &expected);
	}
}

/* Such a command goes on to enable the chip, which hides the cut from the next one. */
static void it_also_returns_after_a_cut_in_the_middle_of_the_first_command(void **state)
{
	struct fixture *fixture = *state;
	const struct chip *chip = NULL;

	FOR_READABLE_CHIPS(chip)
	{
		fixture_start(fixture, chip->name, chip->takes_blocks ? "burst=4" : "");
		assert_done(fixture, show_picture(fixture, 100));

		const unsigned transfers = fixture->transfers;

		set_one(fixture, "", chip->channels, NAMED_LEVEL);

		const struct pins expected = pins_of(fixture);

		for (unsigned cut = 1; cut <= transfers; cut++) {
			fixture_start(fixture, chip->name, chip->takes_blocks ? "burst=4" : "");
			fixture->lose_power_after = cut;
			assert_done(fixture, show_picture(fixture, 100));
			set_one(fixture, "", chip->channels, NAMED_LEVEL);
			assert_picture(fixture, &expected);
		}
	}
}

/* The failing transfer arrives, and nothing is saved after it, as if the program had been killed.
 */
static void a_command_that_fails_or_is_killed_is_undone_by_the_next(void **state)
{
	struct fixture *fixture = *state;
	const struct chip *chip = NULL;

	FOR_READABLE_CHIPS(chip)
	{
		const struct pins expected = expected_pins(fixture, chip->name, "");

		for (unsigned run = 2, is_last = false; !is_last || run % 2; run++) {
			drive(fixture, chip->name, "");
			fixture_reopen(fixture, "");
			fixture_clear(fixture);
			fixture->fail_at = run / 2;
			is_last = show_picture(fixture, 140) == 0;
			if (run % 2 || is_last)
				device_disconnect(fixture->device);
			fixture->fail_at = 0;
			assert_true(set_one(fixture, "", NAMED, NAMED_LEVEL) > FULL_READ_BITS);
			assert_picture(fixture, &expected);
		}
	}
}

/* Lights pin 9 fully, which only a full read would notice. */
static struct pins drive_and_meddle(struct fixture *fixture)
{
	const struct pins expected = expected_pins(fixture, "aw21036", "");

	assert_done(fixture, chipctl_close(fixture->device));
	fixture_poke(fixture, "09:ff 49:00");
	return expected;
}

static void a_pin_that_is_not_named_keeps_what_another_program_gave_it(void **state)
{
	struct fixture *fixture = *state;

	drive_and_meddle(fixture);
	set_one(fixture, "", NAMED, NAMED_LEVEL);
	assert_near(fixture_pin(fixture, 9).duty, 255.0 / 256, 1e-6);
}

static void a_new_setting_has_the_whole_chip_read(void **state)
{
	struct fixture *fixture = *state;
	const struct pins expected = drive_and_meddle(fixture);

	set_one(fixture, "burst=7", NAMED, NAMED_LEVEL);
	assert_picture(fixture, &expected);
	assert_in_range(set_one(fixture, "burst=7", NAMED, 1), 1, 450);
}

static void a_budget_has_the_whole_chip_read(void **state)
{
	struct fixture *fixture = *state;
	const struct pins expected = drive_and_meddle(fixture);

	chipctl_note_draw(fixture_reopen(fixture, ""), 100000);
	show_one(fixture, NAMED, NAMED_LEVEL);
	assert_picture(fixture, &expected);
}

static void a_commit_that_names_no_channel_has_the_whole_chip_read(void **state)
{
	struct fixture *fixture = *state;
	const struct pins expected = drive_and_meddle(fixture);

	assert_done(fixture, chipctl_wake(fixture_reopen(fixture, "")));
	assert_picture(fixture, &expected);
}

static void a_c_program_s_commit_puts_the_whole_chip_right(void **state)
{
	struct fixture *fixture = *state;
	const struct pins expected = drive_and_meddle(fixture);

	fixture_reopen(fixture, "");
	fixture_show(fixture, NAMED, NAMED_LEVEL);
	assert_picture(fixture, &expected);
}

static void a_later_commit_of_another_channel_has_the_whole_chip_read(void **state)
{
	struct fixture *fixture = *state;
	const struct pins expected = drive_and_meddle(fixture);

	set_one(fixture, "", NAMED, 1);
	fixture_clear(fixture);
	show_one(fixture, NAMED, NAMED_LEVEL);
	assert_int_equal(fixture->reads, 0);
	show_one(fixture, 9, BYTE_LEVEL(124));
	assert_picture(fixture, &expected);
}

static void a_change_to_what_channels_share_has_the_whole_chip_read(void **state)
{
	struct fixture *fixture = *state;
	const struct pins expected = drive_and_meddle(fixture);

	fixture_reopen(fixture, "");
	stage_one(fixture, NAMED, NAMED_LEVEL);
	assert_done(fixture, chipctl_sleep(fixture->device));
	assert_done(fixture, chipctl_wake(fixture->device));
	assert_picture(fixture, &expected);
}

static void nothing_is_written_to_another_part(void **state)
{
	struct fixture *fixture = *state;

	drive(fixture, "aw21018", "");
	assert_true(sim_plug(fixture->sim, "aw9120", fixture->address, 0, fixture->now) >= 0);
	fixture_clear(fixture);
	assert_int_equal(fixture_try_reopen(fixture, ""), -ENODEV);
	assert_string_equal(fixture->writes, "");
	sim_clear_records(fixture->sim, fixture->now);
}

static FILE *open_cache_file(const struct fixture *fixture, const char *mode)
{
	char path[160];

	snprintf(path, sizeof(path), "%s/%s", fixture->folder,
		 fixture->device->store.cache_file_name);

	FILE *file = fopen(path, mode);

	assert_non_null(file);
	return file;
}

static void a_damaged_cache_file_counts_as_none(void **state)
{
	static const long places[] = {0, 14, 16, 20, 24, 28 + 2 * 9, 795, 796, -1};
	struct fixture *fixture = *state;

	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		const struct pins expected = drive_and_meddle(fixture);
		FILE *file = open_cache_file(fixture, places[i] < 0 ? "we" : "r+e");

		assert_int_equal(fseek(file, places[i] < 0 ? 0 : places[i], SEEK_SET), 0);
		fputc('?', file);
		fclose(file);
		set_one(fixture, "", NAMED, NAMED_LEVEL);
		assert_picture(fixture, &expected);
		assert_null(chipctl_take_warning(fixture->device));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(every_channel_of_a_readable_chip_takes_at_most_450_bit_times),
		FIXTURE_TEST(the_named_channel_is_right_after_a_foreign_write_to_any_register),
		FIXTURE_TEST(it_is_also_right_in_the_modes_that_share_registers),
		FIXTURE_TEST(a_level_that_another_program_gave_the_aw9120_is_replaced),
		FIXTURE_TEST(the_whole_picture_returns_after_a_power_cut),
		FIXTURE_TEST(it_also_returns_after_a_cut_in_the_middle_of_the_first_command),
		FIXTURE_TEST(a_command_that_fails_or_is_killed_is_undone_by_the_next),
		FIXTURE_TEST(a_pin_that_is_not_named_keeps_what_another_program_gave_it),
		FIXTURE_TEST(a_new_setting_has_the_whole_chip_read),
		FIXTURE_TEST(a_budget_has_the_whole_chip_read),
		FIXTURE_TEST(a_commit_that_names_no_channel_has_the_whole_chip_read),
		FIXTURE_TEST(a_c_program_s_commit_puts_the_whole_chip_right),
		FIXTURE_TEST(a_later_commit_of_another_channel_has_the_whole_chip_read),
		FIXTURE_TEST(a_change_to_what_channels_share_has_the_whole_chip_read),
		FIXTURE_TEST(nothing_is_written_to_another_part),
		FIXTURE_TEST(a_damaged_cache_file_counts_as_none),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
