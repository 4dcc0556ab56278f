/* What the tests of the chips' functions share. */
#pragma once

#include "rig/fixture.h"

#define FULL CHIPCTL_LEVEL_MAX
#define FIRST_PIXEL UINT64_C(0x07)
#define SECOND_PIXEL UINT64_C(0x38)
/* The first three of bench_chips. */
#define AW210XX_CHIPS 3

#define assert_dark(bench, pin) assert_near(bench_average_ma(bench, pin), 0, 1e-9)
#define assert_ma(bench, pin, expected) assert_near(bench_average_ma(bench, pin), expected, 0.06)

static inline void pass_ms(struct bench *bench, uint64_t milliseconds)
{
	bench->now += milliseconds * 1000;
}

static inline void set_levels(struct bench *bench, uint64_t channels, uint16_t level)
{
	for (unsigned channel = 1; channel <= CHIPCTL_MAX_CHANNELS; channel++)
		if (channels & CHIPCTL_CHANNEL(channel))
			assert_done(bench, chipctl_set_level(bench->device, channel, level));
}

static inline void show_levels(struct bench *bench, uint64_t channels, uint16_t level)
{
	set_levels(bench, channels, level);
	assert_done(bench, chipctl_commit(bench->device));
}

static inline void change(struct bench *bench, const char *key, const char *value)
{
	assert_done(bench, chipctl_set_setting(bench->device, key, value));
	assert_done(bench, chipctl_commit(bench->device));
}

/* At the channels' present levels. */
static inline void run_pattern(struct bench *bench, uint64_t channels, uint32_t rise, uint32_t on,
			       uint32_t fall, uint32_t off, unsigned repeat)
{
	uint32_t times[4] = {rise, on, fall, off};

	assert_done(bench, chipctl_start_pattern(bench->device, channels, times, repeat));
	assert_done(bench, chipctl_commit(bench->device));
}

static inline unsigned flags_of(struct bench *bench)
{
	unsigned flags = 0;

	assert_done(bench, chipctl_status(bench->device, &flags));
	return flags;
}

/* Whether the pin is both dark and brighter than 3 mA within the next seconds. */
static inline bool cycles(struct bench *bench, unsigned pin)
{
	pass_ms(bench, 5000);
	bench_clear(bench);
	pass_ms(bench, 5000);
	return bench_pin(bench, pin).trough_ma == 0 && bench_pin(bench, pin).peak_ma > 3;
}
