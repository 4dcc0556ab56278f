/* The library on a simulated bus in memory, in virtual time, for the unit tests. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "lib/private.h"
#include "rig/sim_inside.h"

#define FIXTURE_LOG_SIZE 65536
#define BYTE_LEVEL(byte) ((uint16_t)((byte)*257))

struct fixture {
	struct sim_bus *sim;
	uint64_t now; /* microseconds; each transfer takes its time at 400 kHz */
	struct chipctl_device *device;
	uint8_t address;
	char folder[32];

	/* The adapter's limit, in data bytes. */
	size_t longest;

	/* Since fixture_clear(): the writes as "01:ff,62 49:00", their bit-times, and counts. */
	char writes[FIXTURE_LOG_SIZE];
	unsigned write_bits;
	unsigned transfers;
	unsigned reads;

	/* The number of a transfer, from 1; 0 for never. A failing write arrives all the same. */
	unsigned fail_at;
	unsigned lose_power_after;
};

/* The places in fixture_chips. */
enum {
#define PART(id, ...) CHIP_##id,
#include "rig/parts.def"
#undef PART
	ALL_CHIPS,
	AW210XX_CHIPS = CHIP_AW9120,
	/* These have an engine, and a register for their current. */
	ENGINE_CHIPS = CHIP_SN3218,
};

extern const char *const fixture_chips[ALL_CHIPS];

/* For cmocka. The teardown fails if the chip was sent anything that its datasheet forbids. */
int fixture_setup(void **state);
int fixture_teardown(void **state);
#define FIXTURE_TEST(test) cmocka_unit_test_setup_teardown(test, fixture_setup, fixture_teardown)

/*
 * Makes a new board with this chip on it, with no saved state, opened with these settings. Unless
 * they name a resistor, the usual one is fitted and named: 4k, or 3.3k for an SN3218.
 */
struct chipctl_device *fixture_start(struct fixture *fixture, const char *chip,
				     const char *settings);
/* Does fixture_start() with this `current`, and a resistor that keeps to it where that sets it. */
struct chipctl_device *fixture_start_at(struct fixture *fixture, size_t chip, unsigned current_ma);
/* Closes the device and opens a new one, as a later command would. Gives the opening's result. */
int fixture_try_reopen(struct fixture *fixture, const char *settings);
struct chipctl_device *fixture_reopen(struct fixture *fixture, const char *settings);

/* Starts the log, and the pins' peaks and troughs, anew. Fails on an earlier violation. */
void fixture_clear(struct fixture *fixture);
/* Writes as other software would: "00:01 6e:ff", with several bytes joined by commas. */
void fixture_poke(struct fixture *fixture, const char *writes);
int fixture_peek(struct fixture *fixture, uint8_t address);
void fixture_inject(struct fixture *fixture, int change, int argument);

struct sim_pin fixture_pin(struct fixture *fixture, unsigned pin);
double fixture_average_ma(struct fixture *fixture, unsigned pin);
/* Returns the greatest current that any pin has sunk while on. */
double fixture_peak_ma(struct fixture *fixture);
/* Sets one level and commits. */
void fixture_show(struct fixture *fixture, unsigned channel, uint16_t level);

#define assert_near(value, expected, tolerance) assert_float_equal(value, expected, tolerance)
#define assert_done(fixture, call)                                                                 \
	do {                                                                                       \
		if ((call) < 0)                                                                    \
			fail_msg("%s: %s", #call, chipctl_error((fixture)->device));               \
	} while (0)
#define assert_refused(fixture, call, cause)                                                       \
	fixture_assert_refused(fixture, call, cause, __FILE__, __LINE__)
void fixture_assert_refused(const struct fixture *fixture, int result, const char *cause,
			    const char *file, int line);
