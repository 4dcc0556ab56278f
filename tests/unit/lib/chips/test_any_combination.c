/*
 * Seeded runs of random settings, levels, patterns and faults. However they combine, no pin passes
 * `current`, nothing forbidden is sent, and a channel at level 0 is dark. SEED=n replays one run,
 * and SEEDS=n makes more.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rig/fixture.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define ACTIONS_PER_RUN 60

static const char *const choices[][2] = {
	{"force-duty", "1-12"},
	{"force-duty", "7-9"},
	{"force-duty", "none"},
	{"rgb-mode", "on"},
	{"rgb-mode", "off"},
	{"group", "1-6"},
	{"group", "none"},
	{"group-level", "40%"},
	{"group-color", "own"},
	{"group-color", "100%/50%/10%"},
	{"manual-pattern", "max"},
	{"manual-pattern", "min"},
	{"manual-pattern", "off"},
	{"manual-ramp", "on"},
	{"pattern-min", "10%"},
	{"pattern-min", "0"},
	{"pattern-start", "fall"},
	{"power-save", "on"},
	{"power-save", "off"},
	{"pwm-bits", "8"},
	{"pwm-bits", "9"},
	{"pwm-bits", "12"},
	{"pwm-bits", "9+3"},
	{"single-byte", "on"},
	{"single-byte", "off"},
	{"latch-current", "on"},
	{"latch-current", "off"},
	{"update-timing", "fast"},
	{"pwm-frequency", "122Hz"},
	{"pwm-frequency", "32kHz"},
	{"white-balance", "100%/80%/70%"},
	{"channel-current", "2:4mA"},
	{"channel-current", "100%"},
	{"spread-spectrum", "15%"},
	{"phase-invert", "all"},
	{"curve", "log"},
	{"curve", "linear"},
	{"write-protect", "on"},
	{"write-protect", "off"},
	{"interrupt", "on"},
	{"outputs", "2-6"},
	{"outputs", "all"},
	{"audio", "on"},
	{"audio", "off"},
	{"cascade", "slave"},
	{"cascade", "master"},
	{"breathing-mark", "2"},
	{"breathing-mark", "none"},
	{"pattern-hold", "on"},
	{"dimming", "fine"},
	{"dimming", "pwm"},
	{"gamma", "1"},
	{"burst", "3"},
};

struct run {
	struct fixture *fixture;
	uint64_t random;
	unsigned seed;
	double limit_ma;
	bool in_step; /* the chip has what was last committed */
};

static unsigned pick(struct run *run, size_t count)
{
	run->random = run->random * 6364136223846793005U + 1442695040888963407U;
	return (unsigned)((run->random >> 33) % count);
}

/* Few, so that actions meet on a pixel, but one for each engine that a chip can have. */
static unsigned pixels(const struct run *run)
{
	return chipctl_channel_count(run->fixture->device) == 9 ? 3 : 2;
}

static void expect(const struct run *run, bool holds, const char *what)
{
	if (!holds)
		fail_msg("SEED=%u: %s (%s); the last writes were %s", run->seed, what,
			 chipctl_error(run->fixture->device), run->fixture->writes);
}

/* A refusal is a good answer. */
static bool accepted(const struct run *run, int result)
{
	expect(run, result >= 0 || result == -EINVAL, "a call failed");
	return result >= 0;
}

static void commit(struct run *run)
{
	run->in_step = accepted(run, chipctl_commit(run->fixture->device));
}

static void change_setting(struct run *run)
{
	const char *const *choice = choices[pick(run, COUNT(choices))];

	/* In a command of its own, since a refusal drops all that the command named. */
	struct chipctl_device *device = fixture_reopen(run->fixture, "");

	if (chipctl_set_setting(device, choice[0], choice[1]) < 0)
		return;
	commit(run);
	if (!run->in_step)
		fixture_reopen(run->fixture, "");
}

static void change_current(struct run *run)
{
	/* The resistor of such a chip gives 10 mA, and nothing can lower that. */
	const unsigned least = run->seed % ALL_CHIPS >= CHIP_SN3218 ? 10 : 5;
	const unsigned ma = least + pick(run, 30);
	char text[16];

	snprintf(text, sizeof(text), "%umA", ma);
	assert_done(run->fixture, chipctl_set_setting(run->fixture->device, "current", text));
	commit(run);
	expect(run, run->in_step, "a current was refused");
	expect(run,
	       fixture_peak_ma(run->fixture) <= (ma > run->limit_ma ? ma : run->limit_ma) + 1e-9,
	       "a pin passed both currents");
	run->limit_ma = ma;
	fixture_clear(run->fixture);
	fixture_reopen(run->fixture, "");
}

static void change_levels(struct run *run)
{
	for (unsigned count = 1 + pick(run, 4); count > 0; count--)
		assert_done(run->fixture,
			    chipctl_set_level(run->fixture->device,
					      1 + pick(run, (size_t)3 * pixels(run)),
					      pick(run, 3) ? BYTE_LEVEL(pick(run, 256)) : 0));
	if (pick(run, 8) == 0)
		chipctl_fade(run->fixture->device, 100);
	commit(run);
}

static void start_pattern(struct run *run)
{
	uint32_t times[4];

	for (unsigned i = 0; i < 4; i++)
		times[i] = pick(run, 3) * 260;
	if (accepted(run, chipctl_start_pattern(run->fixture->device,
						UINT64_C(7) << 3 * pick(run, pixels(run)), times,
						pick(run, 3))))
		commit(run);
}

static void disturb(struct run *run)
{
	struct chipctl_device *device = run->fixture->device;
	uint64_t open = 0;
	uint64_t shorted = 0;

	switch (pick(run, 6)) {
	case 0:
		accepted(run, chipctl_sleep(device));
		break;
	case 1:
		accepted(run, chipctl_wake(device));
		break;
	case 2:
		accepted(run, chipctl_reset(device));
		break;
	case 3:
		if (accepted(run, chipctl_diagnose(device, &open, &shorted)))
			expect(run, open == 0 && shorted == 0, "a good LED was found faulty");
		break;
	case 4:
		fixture_inject(run->fixture, SIM_POWER_LOSS, 0);
		fixture_reopen(run->fixture, "");
		break;
	default:
		fixture_reopen(run->fixture, "");
	}
}

static void check_dark_channels(struct run *run)
{
	struct chipctl_device *device = run->fixture->device;
	const unsigned count = 3 * pixels(run);
	uint16_t levels[9];

	for (unsigned i = 0; i < count; i++)
		assert_done(run->fixture, chipctl_get_level(device, i + 1, &levels[i]));
	/* A counted pattern may be over by now, and have stopped at its minimum. */
	commit(run);
	for (unsigned i = 0; i < count; i++)
		expect(run, levels[i] || fixture_average_ma(run->fixture, i + 1) == 0,
		       "a channel at level 0 is lit");
}

static void check_light(struct run *run)
{
	/* Long enough for a fade. */
	run->fixture->now += 200000 + pick(run, 500000);
	if (run->in_step)
		check_dark_channels(run);
	expect(run, fixture_peak_ma(run->fixture) <= run->limit_ma + 1e-9,
	       "a pin passed the current");
	expect(run, sim_violation_count(run->fixture->sim) == 0,
	       sim_first_violation(run->fixture->sim));
	fixture_clear(run->fixture);
}

static void run_seed(struct fixture *fixture, unsigned seed)
{
	static void (*const actions[])(struct run * run) = {
		change_setting, change_setting, change_setting, change_setting, change_levels,
		change_levels,	start_pattern,	start_pattern,	change_current, disturb,
	};
	struct run run = {fixture, seed, seed, 10, false};

	fixture_start_at(fixture, seed % ALL_CHIPS, 10);
	for (unsigned i = 0; i < ACTIONS_PER_RUN; i++) {
		run.in_step = false;
		actions[pick(&run, COUNT(actions))](&run);
		check_light(&run);
	}
}

static void no_combination_passes_the_current(void **state)
{
	const char *one = getenv("SEED");
	const char *many = getenv("SEEDS");
	const unsigned first = one ? (unsigned)strtoul(one, NULL, 10) : 0;
	const unsigned count = one ? 1 : many ? (unsigned)strtoul(many, NULL, 10) : 440;

	for (unsigned seed = first; seed < first + count; seed++)
		run_seed(*state, seed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {FIXTURE_TEST(no_combination_passes_the_current)};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
