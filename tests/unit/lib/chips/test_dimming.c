/* The dim end: master brightness in the current registers, and dimming=fine. */
#include "lib/device/device.h"
#include "rig/fixture.h"

#define FULL CHIPCTL_LEVEL_MAX

static void dim(struct fixture *fixture, unsigned brightness)
{
	fixture->device->light.dimming = (struct chipctl_dimming){(uint16_t)brightness, FULL};
	assert_done(fixture, chipctl_commit(fixture->device));
}

/* Sweeps pin 1 upwards, and counts the different lights; `lowest` those in the lowest 64th. */
static unsigned sweep(struct fixture *fixture, unsigned stride, unsigned *lowest)
{
	unsigned distinct = 0;
	double last = 0;

	fixture_show(fixture, 1, FULL);

	const double most = fixture_average_ma(fixture, 1);

	*lowest = 0;
	for (unsigned level = stride; level <= FULL; level += stride) {
		fixture_clear(fixture);
		fixture_show(fixture, 1, (uint16_t)level);

		const double light = fixture_average_ma(fixture, 1);

		assert_true(light > 0 && light >= last - 1e-12);
		distinct += light > last + 1e-12;
		*lowest += light > last + 1e-12 && light <= most / 64;
		last = light;
	}
	return distinct;
}

static void a_dimmed_chip_keeps_its_steps(void **state)
{
	static const char *const currents[] = {"", "current=3mA"};
	struct fixture *fixture = *state;
	unsigned lowest = 0;

	for (size_t i = 0; i < 2; i++) {
		fixture_start(fixture, "aw21036", currents[i]);
		fixture_show(fixture, 1, FULL);

		const double undimmed = fixture_average_ma(fixture, 1);

		dim(fixture, FULL / 5);
		/* 0.2 to the power of 2.2 */
		assert_near(fixture_average_ma(fixture, 1) / undimmed, 0.029, 0.0005);

		const unsigned distinct = sweep(fixture, 257, &lowest);

		print_message("# aw21036 at 20%% %s: %u steps\n", currents[i], distinct);
		assert_true(distinct >= 150);
	}
}

static void no_light_falls_or_goes_out_as_brightness_rises(void **state)
{
	static const char *const boards[][2] = {
		{"aw21036", ""},
		{"aw21036", "channel-current=2:10%+3:33%"},
		{"aw21036", "dimming=fine"},
		{"aw21024", "current=1mA"},
		{"aw21018", ""},
		{"aw21018", "dimming=fine"},
		{"aw9120", ""},
		{"aw9120", "dimming=fine,current=21mA"},
		{"is31fl3196a", ""},
	};
	static const uint16_t levels[] = {257, 3000, 9000, 20000, 44444, FULL};
	struct fixture *fixture = *state;

	for (size_t board = 0; board < sizeof(boards) / sizeof(boards[0]); board++) {
		double last[6] = {0};

		fixture_start(fixture, boards[board][0], boards[board][1]);
		for (unsigned i = 0; i < 6; i++)
			fixture_show(fixture, i + 1, levels[i]);
		dim(fixture, 0);
		assert_near(fixture_average_ma(fixture, 6), 0, 1e-12);
		for (unsigned brightness = 51; brightness <= FULL; brightness += 51) {
			fixture_clear(fixture);
			dim(fixture, brightness);
			for (unsigned i = 0; i < 6; i++) {
				const double light = fixture_average_ma(fixture, i + 1);

				if (!(light > 0 && light >= last[i] - 1e-12 &&
				      fixture_pin(fixture, i + 1).peak_ma <= light + 1e-12))
					fail_msg("%s %s: pin %u went from %g to %g mA at "
						 "brightness %u",
						 boards[board][0], boards[board][1], i + 1, last[i],
						 light, brightness);
				last[i] = light;
			}
		}
	}
}

static void fine_dimming_has_many_more_levels(void **state)
{
	struct fixture *fixture = *state;
	unsigned lowest = 0;

	fixture_start(fixture, "aw21036", "dimming=fine");

	const unsigned distinct = sweep(fixture, 1, &lowest);

	print_message("# aw21036: %u levels, %u in the lowest 64th\n", distinct, lowest);
	assert_true(distinct >= 1500 && lowest >= 100);
	assert_near(fixture_average_ma(fixture, 1), 20.0 * 127 / 255 * 255 / 256, 1e-6);

	fixture_start(fixture, "aw9120", "dimming=fine,current=21mA");
	assert_true(sweep(fixture, 5, &lowest) > 600 && lowest > 20);
	assert_near(fixture_average_ma(fixture, 1), 21.0 * 255 / 256, 1e-6);
}

static void between_fine_levels_a_pin_never_overshoots(void **state)
{
	static const char *const boards[][2] = {
		{"aw21036", "dimming=fine"},
		{"aw21018", "dimming=fine"},
		{"aw21018", "dimming=fine,latch-current=on"},
		{"aw9120", "dimming=fine,current=21mA"},
	};
	struct fixture *fixture = *state;
	uint32_t random = 1;

	for (size_t board = 0; board < 4; board++) {
		fixture_start(fixture, boards[board][0], boards[board][1]);
		for (unsigned i = 0; i < 3000; i++) {
			const double before = fixture_average_ma(fixture, 1);

			random = random * 1664525 + 1013904223;
			fixture_clear(fixture);
			fixture_show(fixture, 1, (uint16_t)(random >> 16 >> i % 5));

			const double after = fixture_average_ma(fixture, 1);

			assert_true(fixture_pin(fixture, 1).peak_ma <=
				    (before > after ? before : after) + 1e-12);
			/* A held level is held by the chip, not dithered by us. */
			fixture_clear(fixture);
			assert_done(fixture, chipctl_commit(fixture->device));
			assert_int_equal(fixture->transfers, 0);
		}
	}
}

static void modes_that_need_the_current_registers_exclude_fine(void **state)
{
	static const char *const boards[][3] = {
		{"aw21036", "rgb-mode=on", "rgb-mode"},
		{"aw21036", "group=1-3", "group"},
		{"aw21024", "force-duty=1-12", "force-duty"},
		{"aw21018", "single-byte=on", "single-byte"},
		{"aw9120", "curve=log", "logarithmic"},
		{"is31fl3196a", "", "for each channel"},
	};
	struct fixture *fixture = *state;

	for (size_t i = 0; i < 6; i++) {
		struct chipctl_device *device = fixture_start(fixture, boards[i][0], boards[i][1]);

		assert_done(fixture, chipctl_set_setting(device, "dimming", "fine"));
		assert_refused(fixture, chipctl_commit(device), boards[i][2]);
		assert_int_equal(fixture->transfers, 0);
	}
}

static void the_estimated_draw_is_never_below_the_pins(void **state)
{
	static const char *const boards[][2] = {
		{"aw21036", ""},
		{"aw21036", "dimming=fine"},
		{"aw21018", "channel-current=40%"},
		{"aw9120", "dimming=fine,current=21mA"},
	};
	struct fixture *fixture = *state;
	uint32_t random = 1;

	for (size_t board = 0; board < 4; board++) {
		struct chipctl_device *device =
			fixture_start(fixture, boards[board][0], boards[board][1]);

		for (unsigned i = 0; i < 500; i++) {
			random = random * 1664525 + 1013904223;

			const uint16_t levels[CHIPCTL_MAX_CHANNELS] = {(uint16_t)(random >> 16)};
			const struct chipctl_dimming dimming = {(uint16_t)(random >> 8),
								(uint16_t)(random >> 12)};

			assert_done(fixture, chipctl_set_level(device, 1, levels[0]));
			device->light.dimming = dimming;
			assert_done(fixture, chipctl_commit(device));

			const struct chipctl_picture picture = {
				{levels[0]}, UINT64_MAX, .dimming = dimming};
			const double surplus_ua = chipctl_picture_draw(device, &picture) -
						  1000 * fixture_average_ma(fixture, 1);

			assert_true(surplus_ua >= -1e-6 && surplus_ua < 3);
			fixture_clear(fixture);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(a_dimmed_chip_keeps_its_steps),
		FIXTURE_TEST(no_light_falls_or_goes_out_as_brightness_rises),
		FIXTURE_TEST(fine_dimming_has_many_more_levels),
		FIXTURE_TEST(between_fine_levels_a_pin_never_overshoots),
		FIXTURE_TEST(modes_that_need_the_current_registers_exclude_fine),
		FIXTURE_TEST(the_estimated_draw_is_never_below_the_pins),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
