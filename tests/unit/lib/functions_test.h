/* What the tests of the chips' functions share. */
#pragma once

#include "rig/fixture.h"

#define FULL CHIPCTL_LEVEL_MAX
#define FIRST_PIXEL UINT64_C(0x07)
#define SECOND_PIXEL UINT64_C(0x38)

#define assert_dark(fixture, pin) assert_near(fixture_average_ma(fixture, pin), 0, 1e-9)
#define assert_ma(fixture, pin, expected)                                                          \
	assert_near(fixture_average_ma(fixture, pin), expected, 0.06)

static inline void pass_ms(struct fixture *fixture, uint64_t milliseconds)
{
	fixture->now += milliseconds * 1000;
}

static inline void set_levels(struct fixture *fixture, uint64_t channels, uint16_t level)
{
	for (unsigned channel = 1; channel <= CHIPCTL_MAX_CHANNELS; channel++)
		if (channels & CHIPCTL_CHANNEL(channel))
			assert_done(fixture, chipctl_set_level(fixture->device, channel, level));
}

static inline void show_levels(struct fixture *fixture, uint64_t channels, uint16_t level)
{
	set_levels(fixture, channels, level);
	assert_done(fixture, chipctl_commit(fixture->device));
}

static inline void change(struct fixture *fixture, const char *key, const char *value)
{
	assert_done(fixture, chipctl_set_setting(fixture->device, key, value));
	assert_done(fixture, chipctl_commit(fixture->device));
}

/* Starts and commits a pattern whose peak is the channels' present levels. */
static inline void run_pattern(struct fixture *fixture, uint64_t channels, uint32_t rise,
			       uint32_t on, uint32_t fall, uint32_t off, unsigned repeat)
{
	uint32_t times[4] = {rise, on, fall, off};

	assert_done(fixture, chipctl_start_pattern(fixture->device, channels, times, repeat));
	assert_done(fixture, chipctl_commit(fixture->device));
}

static inline unsigned flags_of(struct fixture *fixture)
{
	unsigned flags = 0;

	assert_done(fixture, chipctl_status(fixture->device, &flags));
	return flags;
}

/* Whether the pin is both dark and brighter than 3 mA within the next seconds. */
static inline bool cycles(struct fixture *fixture, unsigned pin)
{
	pass_ms(fixture, 5000);
	fixture_clear(fixture);
	pass_ms(fixture, 5000);
	return fixture_pin(fixture, pin).trough_ma == 0 && fixture_pin(fixture, pin).peak_ma > 3;
}
