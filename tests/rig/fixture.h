/* The library on a simulated bus in memory, in virtual time, for the unit tests. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "lib/private.h"
#include "lib/sim/sim.h"

#define BENCH_LOG_SIZE 65536
#define BYTE_LEVEL(byte) ((uint16_t)((byte)*257))

struct bench {
	struct sim_bus *sim;
	uint64_t now; /* microseconds; each transfer takes its time at 400 kHz */
	struct chipctl_device *device;
	uint8_t address;
	char folder[32];

	/* The adapter's limit, in data bytes. */
	size_t longest;

	/* Since bench_clear(): the writes as "01:ff,62 49:00", their bit-times, and all transfers.
	 */
	char writes[BENCH_LOG_SIZE];
	unsigned write_bits;
	unsigned transfers;
	unsigned reads;

	/* Counted like `transfers`, from 1; 0 for never. A failing write arrives all the same. */
	unsigned fail_at;
	unsigned lose_power_after;
};

extern const char *const bench_chips[5];

/* For cmocka. The teardown fails if the chip was sent anything that its datasheet forbids. */
int bench_setup(void **state);
int bench_teardown(void **state);
#define BENCH_TEST(test) cmocka_unit_test_setup_teardown(test, bench_setup, bench_teardown)

/* A new board with this chip on it, of which nothing is remembered, opened with these settings. */
struct chipctl_device *bench_start(struct bench *bench, const char *chip, const char *settings);
/* As a later command would: closes the device, and opens a new one. Gives the opening's result. */
int bench_try_reopen(struct bench *bench, const char *settings);
struct chipctl_device *bench_reopen(struct bench *bench, const char *settings);

/* Starts the log, and the pins' peaks and troughs, anew. Fails on an earlier violation. */
void bench_clear(struct bench *bench);
/* Writes as other software would: "00:01 6e:ff", with several bytes joined by commas. */
void bench_poke(struct bench *bench, const char *writes);
int bench_peek(struct bench *bench, uint8_t address);
void bench_inject(struct bench *bench, enum sim_fault fault, int argument);

struct sim_pin bench_pin(struct bench *bench, unsigned pin);
double bench_average_ma(struct bench *bench, unsigned pin);
/* The greatest current that any pin has sunk while on. */
double bench_peak_ma(struct bench *bench);
/* Sets one level and commits. */
void bench_show(struct bench *bench, unsigned channel, uint16_t level);

#define assert_near(value, expected, tolerance) assert_float_equal(value, expected, tolerance)
#define assert_done(bench, call)                                                                   \
	do {                                                                                       \
		if ((call) < 0)                                                                    \
			fail_msg("%s: %s", #call, chipctl_error((bench)->device));                 \
	} while (0)
#define assert_refused(bench, call, cause)                                                         \
	bench_assert_refused(bench, call, cause, __FILE__, __LINE__)
void bench_assert_refused(const struct bench *bench, int result, const char *cause,
			  const char *file, int line);
