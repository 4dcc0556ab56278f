/* Every value of every setting that is a bit field, against the datasheets' register tables. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rig/fixture.h"

/* `values` pairs each value with the field's bits, in hex and in place: "off=00 on=80". */
struct field {
	const char *key;
	uint8_t address;
	uint16_t mask;
	const char *values;
	const char *with; /* other settings, or NULL */
};

#define RAMP_TIMES                                                                                 \
	"0s=00 0.13s=10 0.26s=20 0.38s=30 0.51s=40 0.77s=50 1.04s=60 1.6s=70 2.1s=80 2.6s=90 "     \
	"3.1s=a0 4.2s=b0 5.2s=c0 6.2s=d0 7.3s=e0 8.3s=f0"
#define CLOCKS "62kHz=00 32kHz=10 4kHz=20 2kHz=30 1kHz=40 500Hz=50 244Hz=60 122Hz=70"
#define NINE_BIT_CLOCKS "highest=00 32kHz=00 16kHz=10 2kHz=20 1kHz=30 488Hz=40 244Hz=50 122Hz=60"
#define MANUAL "group=1-3,manual-pattern=max"

static void check_value(struct fixture *fixture, const struct field *field, const char *value,
			unsigned bits)
{
	char shown[CHIPCTL_SETTING_SIZE];

	assert_done(fixture, chipctl_set_setting(fixture->device, field->key, value));
	/* What is shown must mean the same when it is typed again. */
	assert_done(fixture,
		    chipctl_get_setting(fixture->device, field->key, shown, sizeof(shown)));
	assert_done(fixture, chipctl_set_setting(fixture->device, field->key, shown));
	assert_done(fixture, chipctl_commit(fixture->device));

	for (int after_power_loss = 0; after_power_loss < 2; after_power_loss++) {
		const unsigned actual =
			(unsigned)fixture_peek(fixture, field->address) & field->mask;

		if (actual != bits)
			fail_msg("%s: %s=%s gives %02x in register %02x, not %02x",
				 chipctl_label(fixture->device), field->key, value, actual,
				 field->address, bits);
		fixture_inject(fixture, SIM_POWER_LOSS, 0);
		fixture_reopen(fixture, "");
		fixture_show(fixture, 1, CHIPCTL_LEVEL_MAX);
	}
	assert_true(fixture_peak_ma(fixture) <= 10);
}

static void check_fields(struct fixture *fixture, const char *chip, const struct field *fields)
{
	for (const struct field *field = fields; field->key; field++) {
		char list[256];
		char *rest = NULL;

		fixture_start(fixture, chip, field->with ? field->with : "");
		for (unsigned channel = 1; channel <= chipctl_channel_count(fixture->device);
		     channel++)
			assert_done(fixture,
				    chipctl_set_level(fixture->device, channel, CHIPCTL_LEVEL_MAX));
		/* Twice, so that the first value too must replace another. */
		for (int round = 0; round < 2; round++) {
			snprintf(list, sizeof(list), "%s", field->values);
			for (char *value = strtok_r(list, " ", &rest); value;
			     value = strtok_r(NULL, " ", &rest)) {
				char *bits = value + strcspn(value, "=");

				*bits++ = '\0';
				check_value(fixture, field, value,
					    (unsigned)strtoul(bits, NULL, 16));
			}
		}
	}
}

static const struct field aw21036_and_aw21024[] = {
	{"power-save", 0x00, 0x80, "off=00 on=80", NULL},
	{"pwm-frequency", 0x00, 0x70, CLOCKS, NULL},
	{"current", 0x6e, 0xff, "4mA=33 8mA=66 0.08mA=01", NULL},
	{"rext", 0x6e, 0xff, "1.6k=33 4k=7f", NULL},
	{"phase-delay", 0x70, 0x80, "off=00 on=80", NULL},
	{"phase-invert", 0x70, 0x3f, "none=00 1-6=01 7-12=02 13-18=04 19-24=08 1-12=03", NULL},
	{"open-threshold", 0x71, 0x08, "0.1V=00 0.2V=08", NULL},
	{"short-threshold", 0x71, 0x04, "1V=00 0.5V=04", NULL},
	{"thermal-roll-off", 0x77, 0xc0, "off=00 75%=40 55%=80 30%=c0", NULL},
	{"over-temperature", 0x77, 0x0c, "protect=00 detect=08 off=0c", NULL},
	{"thermal-threshold", 0x77, 0x03, "140C=00 120C=01 100C=02 90C=03", NULL},
	{"force-duty", 0x78, 0xe0, "none=00 1-12=20 13-24=40", NULL},
	{"spread-spectrum", 0x78, 0x1c, "off=00 5%=10 15%=14 25%=18 35%=1c", NULL},
	{"spread-period", 0x78, 0x03, "1980us=00 1200us=01 820us=02 660us=03", NULL},
	{"over-current", 0x79, 0x0c, "85mA=00 55mA=08 off=04", NULL},
	{"under-voltage", 0x79, 0x03, "protect=00 detect=02 off=03", NULL},
	{"rgb-mode", 0x7a, 0x01, "off=00 on=01", NULL},
	{"slew-rise", 0x7c, 0x04, "1ns=00 6ns=04", NULL},
	{"slew-fall", 0x7c, 0x03, "1ns=00 3ns=01 6ns=02 10ns=03", NULL},
	{"white-balance", 0x90, 0xff, "100%/80%/60%=ff 20%/0%/40%=33", NULL},
	{"white-balance", 0x91, 0xff, "100%/80%/60%=cc 20%/0%/40%=00", NULL},
	{"white-balance", 0x92, 0xff, "100%/80%/60%=99 20%/0%/40%=66", NULL},
	{"manual-pattern", 0xa0, 0x0b, "off=00 min=01 max=09", "group=1-3"},
	{"manual-ramp", 0xa0, 0x04, "off=00 on=04", MANUAL},
	{"manual-rise", 0xa2, 0xf0, RAMP_TIMES, MANUAL},
	{"manual-fall", 0xa3, 0xf0, RAMP_TIMES, MANUAL},
	{"pattern-max", 0xa6, 0xff, "100%=ff 40%=66", MANUAL ",gamma=1"},
	{"pattern-min", 0xa7, 0xff, "0%=00 20%=33", MANUAL ",gamma=1"},
	{"group-level", 0xa7, 0xff, "100%=ff 20%=33 0%=00", "group=1-3,gamma=1"},
	{"group-color", 0xa8, 0xff, "100%/80%/60%=ff 20%/0%/40%=33", "group=1-3,gamma=1"},
	{"group-color", 0xa9, 0xff, "100%/80%/60%=cc 20%/0%/40%=00", "group=1-3,gamma=1"},
	{"group-color", 0xaa, 0xff, "100%/80%/60%=99 20%/0%/40%=66", "group=1-3,gamma=1"},
	{"group-color", 0xac, 0x10, "own=10 100%/80%/60%=00", "group=1-3"},
	{"group", 0xab, 0xff,
	 "none=00 1-3=01 4-6=02 7-9=04 10-12=08 13-15=10 16-18=20 19-21=40 22-24=80 all=ff", NULL},
	{0},
};

static void the_aw21036_gets_the_datasheets_bits(void **state)
{
	static const struct field fields[] = {
		{"phase-invert", 0x70, 0x3f, "25-30=10 31-36=20 all=3f", NULL},
		{"force-duty", 0x78, 0xe0, "25-36=80 all=e0", NULL},
		{"group", 0xac, 0x0f, "25-27=01 28-30=02 31-33=04 34-36=08 all=0f none=00", NULL},
		{0},
	};

	check_fields(*state, "aw21036", aw21036_and_aw21024);
	check_fields(*state, "aw21036", fields);
}

static void the_aw21024_gets_the_datasheets_bits(void **state)
{
	static const struct field fields[] = {
		{"phase-invert", 0x70, 0x7f, "all=0f", NULL},
		{"force-duty", 0x78, 0xe0, "all=60", NULL},
		{"group", 0xac, 0x0f, "all=00", NULL},
		{0},
	};

	check_fields(*state, "aw21024", aw21036_and_aw21024);
	check_fields(*state, "aw21024", fields);
}

static void the_aw21018_gets_the_datasheets_bits(void **state)
{
	static const struct field fields[] = {
		{"power-save", 0x20, 0x80, "off=00 on=80", NULL},
		{"pwm-bits", 0x20, 0x06, "8=00 9=02 12=04 9+3=06", NULL},
		{"pwm-frequency", 0x20, 0x70, CLOCKS " highest=00", "pwm-bits=8"},
		{"pwm-frequency", 0x20, 0x70, NINE_BIT_CLOCKS, "pwm-bits=9"},
		{"pwm-frequency", 0x20, 0x70, NINE_BIT_CLOCKS, "pwm-bits=9+3"},
		{"pwm-frequency", 0x20, 0x70, "4kHz=00 2kHz=10 244Hz=20 122Hz=30", "pwm-bits=12"},
		{"current", 0x58, 0xff, "8mA=33 0.16mA=01", NULL},
		{"phase-delay", 0x59, 0x80, "off=00 on=80", NULL},
		{"phase-invert", 0x59, 0x3f,
		 "none=00 1-3=01 4-6=02 7-9=04 10-12=08 13-15=10 16-18=20 all=3f", NULL},
		{"open-threshold", 0x5a, 0x08, "0.1V=00 0.2V=08", NULL},
		{"short-threshold", 0x5a, 0x04, "0.5V=00 1V=04", NULL},
		{"thermal-roll-off", 0x5e, 0xc0, "off=00 75%=40 50%=80 25%=c0", NULL},
		{"over-temperature", 0x5e, 0x0c, "protect=00 detect=08 off=0c", NULL},
		{"thermal-threshold", 0x5e, 0x03, "140C=00 120C=01 100C=02 90C=03", NULL},
		{"force-duty", 0x5f, 0xe0, "none=00 1-6=20 7-12=40 13-18=80 all=e0", NULL},
		{"spread-spectrum", 0x5f, 0x1c, "off=00 5%=10 15%=14 25%=18 35%=1c", NULL},
		{"spread-period", 0x5f, 0x03, "1980us=00 1200us=01 820us=02 660us=03", NULL},
		{"over-current", 0x60, 0x0c, "85mA=00 55mA=08 off=04", NULL},
		{"under-voltage", 0x60, 0x03, "protect=00 detect=02 off=03", NULL},
		{"broadcast", 0x61, 0x10, "on=00 off=10", NULL},
		{"update-timing", 0x61, 0x08, "cycle=00 fast=08", NULL},
		{"latch-current", 0x61, 0x04, "off=00 on=04", NULL},
		{"single-byte", 0x61, 0x02, "off=00 on=02", "pwm-bits=8"},
		{"rgb-mode", 0x61, 0x01, "off=00 on=01", NULL},
		{"power-save-2", 0x62, 0x08, "off=00 on=08", NULL},
		{"slew-rise", 0x62, 0x04, "1ns=00 6ns=04", NULL},
		{"slew-fall", 0x62, 0x03, "1ns=00 3ns=01 6ns=02 10ns=03", NULL},
		{"manual-pattern", 0x80, 0x0b, "off=00 min=01 max=09", "group=1-3"},
		{"manual-ramp", 0x80, 0x04, "off=00 on=04", MANUAL},
		{"manual-rise", 0x82, 0xf0, RAMP_TIMES, MANUAL},
		{"manual-fall", 0x83, 0xf0, RAMP_TIMES, MANUAL},
		{"pattern-max", 0x86, 0xff, "100%=ff 40%=66", MANUAL ",gamma=1"},
		{"pattern-min", 0x87, 0xff, "0%=00 20%=33", MANUAL ",gamma=1"},
		{"group-level", 0x86, 0xff, "100%=0f 20%=03 0%=00", "group=1-3,gamma=1"},
		{"group-level", 0x87, 0xff, "100%=ff 20%=33 0%=00", "group=1-3,gamma=1"},
		{"group-color", 0x88, 0xff, "100%/80%/60%=ff 20%/0%/40%=33", "group=1-3,gamma=1"},
		{"group-color", 0x89, 0xff, "100%/80%/60%=cc 20%/0%/40%=00", "group=1-3,gamma=1"},
		{"group-color", 0x8a, 0xff, "100%/80%/60%=99 20%/0%/40%=66", "group=1-3,gamma=1"},
		{"group-color", 0x8b, 0x40, "own=40 100%/80%/60%=00", "group=1-3"},
		{"group", 0x8b, 0x3f,
		 "none=00 1-3=01 4-6=02 7-9=04 10-12=08 13-15=10 16-18=20 all=3f", NULL},
		{0},
	};

	check_fields(*state, "aw21018", fields);
}

static void the_aw9120_gets_the_datasheets_bits(void **state)
{
	static const struct field fields[] = {
		{"outputs", 0x50, 0xffff, "all=fff none=0 1=1 12=800 13-20=0", NULL},
		{"outputs", 0x51, 0xffff, "all=ff none=0 13=1 20=80 1-12=0", NULL},
		{"curve", 0x52, 0x03, "log=0 log10=1 linear=2", NULL},
		{"pwm-frequency", 0x52, 0x04, "245Hz=0 122Hz=4", NULL},
		{"interrupt", 0x52, 0x08, "off=0 on=8", NULL},
		{"after-interrupt", 0x52, 0xc0, "hold=00 step=40 run=80", NULL},
		{"current", 0x57, 0xffff, "3.5mA=1111 7mA=2222", NULL},
		{"channel-current", 0x58, 0xffff, "5:3.5mA=2221 8:0mA=0222", NULL},
		{"channel-current", 0x5b, 0xffff, "18:3.5mA=2212 19:50%=2122", NULL},
		{"write-protect", 0x7d, 0xff00, "off=5500 on=0000", NULL},
		{0},
	};

	check_fields(*state, "aw9120", fields);
}

static void the_is31fl3196a_gets_the_datasheets_bits(void **state)
{
	static const struct field fields[] = {
		{"outputs", 0x01, 0xff, "all=77 none=00 1=01 2=02 3=04 4=10 5=20 6=40", NULL},
		{"audio", 0x03, 0x04, "off=00 on=04", NULL},
		{"agc", 0x03, 0x03, "fast=00 slow=01 off=02", NULL},
		{"cascade", 0x04, 0x80, "master=00 slave=80", NULL},
		{"audio-gain", 0x04, 0x07, "0dB=0 3dB=1 6dB=2 9dB=3 12dB=4 15dB=5 18dB=6 21dB=7",
		 NULL},
		{"breathing-mark", 0x06, 0x17, "none=00 1=10 2=11 3=12 4=13 5=14 6=15", NULL},
		{0},
	};

	check_fields(*state, "is31fl3196a", fields);
}

static void every_current_step_has_the_datasheets_code(void **state)
{
	static const int is31_ma[8] = {20, 15, 10, 5, 40, 35, 30, 25};
	struct fixture *fixture = *state;
	char settings[32];

	for (int code = 0; code < 8; code++) {
		snprintf(settings, sizeof(settings), "current=%dmA", is31_ma[code]);
		fixture_start(fixture, "is31fl3196a", settings);
		fixture_show(fixture, 1, CHIPCTL_LEVEL_MAX);
		assert_int_equal(fixture_peek(fixture, 0x04), code << 4);
	}
	for (int code = 1; code < 8; code++) {
		snprintf(settings, sizeof(settings), "current=%duA", 3500 * code);
		fixture_start(fixture, "aw9120", settings);
		fixture_show(fixture, 1, CHIPCTL_LEVEL_MAX);
		for (uint8_t address = 0x57; address <= 0x5b; address++)
			assert_int_equal(fixture_peek(fixture, address), 0x1111 * code);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(the_aw21036_gets_the_datasheets_bits),
		FIXTURE_TEST(the_aw21024_gets_the_datasheets_bits),
		FIXTURE_TEST(the_aw21018_gets_the_datasheets_bits),
		FIXTURE_TEST(the_aw9120_gets_the_datasheets_bits),
		FIXTURE_TEST(the_is31fl3196a_gets_the_datasheets_bits),
		FIXTURE_TEST(every_current_step_has_the_datasheets_code),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
