/* A fixture for the simulator's own tests: one bus, one chip under test, and a virtual clock. */
#pragma once

#include "rig/sim_inside.h"

#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define MS UINT64_C(1000)
#define SECOND (1000 * MS)
#define HOUR (3600 * SECOND)

static struct {
	struct sim_bus *bus;
	uint64_t now_us;
	uint8_t address;
} fixture;

static inline int set_up(void **state)
{
	(void)state;
	fixture.bus = calloc(1, sim_bus_size());
	fixture.now_us = SECOND;
	return fixture.bus ? 0 : -1;
}

/* A test must own up to each violation that it causes. */
static inline int tear_down(void **state)
{
	const bool clean = sim_violation_count(fixture.bus) == 0;

	(void)state;
	if (!clean)
		print_error("unexpected violation: %s\n", sim_first_violation(fixture.bus));
	free(fixture.bus);
	return clean ? 0 : -1;
}

#define TEST(name) static void name(void **state __attribute__((unused)))
#define ON_FIXTURE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

static inline void plug(const char *part, uint8_t address, uint32_t rext_ohms)
{
	assert_int_equal(sim_plug(fixture.bus, part, address, rext_ohms, fixture.now_us), 0);
	fixture.address = address;
}

static inline void pass_time(uint64_t time_us)
{
	fixture.now_us += time_us;
}

#define TRY_SEND(...)                                                                              \
	sim_write(fixture.bus, fixture.address, (const uint8_t[]){__VA_ARGS__},                    \
		  sizeof((const uint8_t[]){__VA_ARGS__}), fixture.now_us)
#define SEND(...) assert_int_equal(TRY_SEND(__VA_ARGS__), 0)

static inline int probe(void)
{
	return sim_write(fixture.bus, fixture.address, NULL, 0, fixture.now_us);
}

static inline void fetch(uint8_t reg, uint8_t *bytes, size_t length)
{
	SEND(reg);
	assert_int_equal(sim_read(fixture.bus, fixture.address, bytes, length, fixture.now_us), 0);
}

static inline uint8_t get(uint8_t reg)
{
	uint8_t value = 0;

	fetch(reg, &value, 1);
	return value;
}

static inline int peek(uint8_t reg)
{
	return sim_peek(fixture.bus, fixture.address, reg, fixture.now_us);
}

static inline void inject(int change, int argument)
{
	assert_int_equal(sim_alter(fixture.bus, fixture.address, change, argument, fixture.now_us),
			 0);
}

static inline void clear_records(void)
{
	sim_clear_records(fixture.bus, fixture.now_us);
}

/* Numbered from 1, as in the datasheets. */
static inline struct sim_pin pin(int number)
{
	struct sim_pin pins[SIM_MAX_PINS] = {0};

	assert_true(sim_pins(fixture.bus, fixture.address, pins, fixture.now_us) >= number);
	return pins[number - 1];
}

static inline double average_ma(int number)
{
	const struct sim_pin found = pin(number);

	return found.on_ma * found.duty;
}

#define assert_near(actual, expected) assert_float_equal((actual), (expected), 1e-5)
#define assert_ma(number, expected) assert_near(average_ma(number), expected)
#define assert_level(number, of_256) assert_near(pin(number).duty * 256, of_256)

#define assert_violation(words)                                                                    \
	do {                                                                                       \
		if (!strstr(sim_first_violation(fixture.bus), words))                              \
			fail_msg("wanted \"%s\", got \"%s\"", words,                               \
				 sim_first_violation(fixture.bus));                                \
		clear_records();                                                                   \
	} while (0)
