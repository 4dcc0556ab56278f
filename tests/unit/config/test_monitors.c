/* [monitor] sections: their defaults, and their faults. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/survey.h"
#include "rig/fixture_show.h"

#define HEAD "[monitor m]\n"

static const struct monitor *open_monitor(const char *keys)
{
	stage_open(scratch_text(STAGE_LIGHTS "[scene plain]\ncolor = red\n" HEAD "%s", keys));
	return &stage.show->config->monitors[0];
}

static const char *faults_of(const char *text)
{
	const char *file = scratch_text("%s\n" STAGE_LIGHTS, text);

	return stage_open_file(file, strlen(file));
}

static void test_defaults_follow_from_the_source(void **state)
{
	static const struct {
		const char *keys;
		const char *scene;
		unsigned priority;
		unsigned interval_ms;
		enum gives wanted;
	} cases[] = {
		{"source = disk sda", "solid", 40, 100, GIVES_ACTIVITY},
		{"source = NET eth0 RX", "solid", 40, 100, GIVES_ACTIVITY},
		{"source = net eth0\nwhen = no", "solid", 60, 1000, GIVES_YES},
		{"source = cpu", "progress", 40, 1000, GIVES_NUMBER},
		{"source = cpu\nwhen = above 90", "solid", 60, 1000, GIVES_NUMBER},
		{"source = file /a b\ninterval = 5s", "progress", 40, 5000, GIVES_NUMBER},
		{"source = file /a\nwhen = yes", "solid", 60, 1000, GIVES_YES},
		{"source = service ssh", "solid", 60, 1000, GIVES_YES},
		{"source = under_voltage\nscene = alert", "alert", 80, 1000, GIVES_YES},
		{"source = under-voltage\nscene = plain", "plain", 60, 1000, GIVES_YES},
		{"source = service a\nscene = alert\npriority = 7", "alert", 7, 1000, GIVES_YES},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct monitor *monitor = open_monitor(cases[i].keys);

		assert_string_equal(monitor->scene, cases[i].scene);
		assert_int_equal(monitor->params.priority, cases[i].priority);
		assert_int_equal(monitor->interval, cases[i].interval_ms * MILLISECOND);
		assert_int_equal(monitor->source.wanted, cases[i].wanted);
		assert_int_equal(monitor->delay, 2 * SECOND);
	}
}

static void test_numbers_are_read_as_people_type_them(void **state)
{
	static const char *const forms[] = {"Below -2.5",    "below  -2,5",	"below -2.5C",
					    "below -2,5 °C", "\"below -2.5°\"", "< -2.5",
					    "<-2.5C"};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		const struct monitor *monitor =
			open_monitor(scratch_text("source = temperature\nwhen = %s", forms[i]));

		assert_int_equal(monitor->when, WHEN_BELOW);
		assert_float_equal(monitor->threshold, -2.5, 0);
	}
	static const char *const speeds[] = {"2500", "2500 Mbit/s", "2500Mbps", "2.5G",
					     "2,5 Gbit/s"};

	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++)
		assert_float_equal(open_monitor(scratch_text("source = speed eth0\nwhen = below %s",
							     speeds[i]))
					   ->threshold,
				   2500, 0);
	assert_int_equal(open_monitor("source = cpu\nwhen = > 90%")->when, WHEN_ABOVE);
	assert_float_equal(open_monitor("source = memory\nmax = 80 %")->max, 80, 0);
	assert_float_equal(open_monitor("source = file /a\nmax = 3M")->max, 3e6, 0);
	assert_float_equal(open_monitor("source = file /a\nwhen = > 2Ki")->threshold, 2048, 0);
	assert_float_equal(open_monitor("source = speed a\nmax = 100 Mbit/s")->max, 100, 0);
}

static void test_an_expression_keeps_the_signs_that_start_a_remark(void **state)
{
	static const char *const cases[][2] = {
		{"job#([0-9]+);x ; why", "job#([0-9]+);x"},
		{"#(.*)  # why", "#(.*)"},
		{"'job #(.*)' # why", "job #(.*)"},
		{"\"a\": (.*)", "\"a\": (.*)"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_string_equal(
			open_monitor(scratch_text("source = file /a\nmatch = %s", cases[i][0]))
				->source.format.match,
			cases[i][1]);
}

static void test_each_fault_has_its_line_and_its_cause(void **state)
{
	static const char *const cases[][2] = {
		{"target = ring", ":1: the monitor needs a source"},
		{"sorce = cpu", ":2: a monitor has no key 'sorce'; did you mean 'source'?"},
		{"source = cpu\ncolr = red",
		 ":3: a monitor has no key 'colr'; did you mean 'color'?"},
		{"source = temprature", "did you mean 'temperature'?"},
		{"source = cpu 0", ":2: source: cpu takes nothing after it"},
		{"source = disk", ":2: source: something is missing; the form is: disk NAME"},
		{"source = disk /mnt/a", "is not one name or a path in /dev"},
		{"source = net eth0 up", ":2: "},
		{"source = space home", ":2: source: the path 'home' must start with /"},
		{"source = disk /", "for how full it is, use 'space /'"},
		{"source = cpu\nwhen = >= 90%",
		 "did you mean 'above 90%', which leaves out 90% itself?"},
		{"source = cpu\nwhen = <=5", "did you mean 'below 5'"},
		{"source = cpu\nwhen = over 3", "did you mean 'above'?"},
		{"source = cpu\nwhen = abve 3", "did you mean 'above'?"},
		{"source = cpu\nwhen = above", ":3: when: 'above' is not above N"},
		{"source = cpu\nwhen = above 1,500", ":3: when: '1,500' could be 1500 or 1.500"},
		{"source = speed eth0\nwhen = below 1GB/s", "counts in Mbit/s, not 'GB/s'"},
		{"source = file /a\nmax = 5 furlongs", "is not a plain number"},
		{"source = file /a\nmatch = (a", ":3: match: '(a' is no POSIX extended expression"},
		{"source = file /a\nfield = a[0]", ":3: field: 'a[0]' is not names and indexes"},
		{"source = cpu\nfield = a", ":3: field: it is for the source file"},
		{"source = cpu\nwhen = above 1e999", "is not a number"},
		{"source = temperature\nwhen = above 160F", "counts in C, not 'F'"},
		{"source = cpu\nwhen = yes", ":3: when: this source gives a number"},
		{"source = disk sda\nwhen = above 1", ":3: when: this source gives no number"},
		{"source = cpu\nmin = 100", ":3: min: min and max must differ"},
		{"source = disk sda\nmax = 5", ":3: max: this monitor shows no number"},
		{"source = cpu\nrest = off", ":3: rest: it is for a disk or net"},
		{"source = disk sda\nrest = dim", ":3: rest: 'dim' is not on or off"},
		{"source = cpu\nfor = 1s", ":3: for: it needs a when"},
		{"source = cpu\nvalue = 5", ":3: value: the source's number is the value"},
		{"source = cpu\ninterval = 1ms", ":3: interval must be at least 10ms"},
		{"source = cpu\nlayer = x", ":3: layer: a monitor's layer has the monitor's name"},
		{"source = cpu\nscene = alrt",
		 ":3: there is no scene 'alrt'; did you mean 'alert'?"},
		{"source = cpu\ntarget = rnig", "did you mean 'ring'?"},
		{"source = cpu\neffect = steps", ":3: the effect steps needs at least one step"},
		{"source = cpu\n[monitor M]\nsource = cpu", ":3: there is a monitor 'M' already"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *faults = faults_of(scratch_text(HEAD "%s", cases[i][0]));

		assert_has(faults, cases[i][1]);
		assert_string_equal(strchr(faults, '\n'), "\n");
	}
}

static void test_the_number_of_monitors_is_limited(void **state)
{
	char text[8192] = STAGE_LIGHTS;
	size_t length = strlen(text);

	(void)state;
	for (unsigned i = 0; i <= MAX_MONITORS; i++) {
		if (i == MAX_MONITORS)
			assert_string_equal(stage_open_file(text, length), "");
		length += (size_t)snprintf(text + length, sizeof(text) - length,
					   "[monitor m%u]\nsource = cpu\n", i);
	}
	assert_has(stage_open_file(text, length), "there are more than 128 monitors");
}

static void test_a_number_that_nothing_shows_gets_a_warning(void **state)
{
	json_t *choices = json_object();

	(void)state;
	open_monitor("source = space /\nscene = alert\n[monitor fine]\nsource = space /");
	survey_warn(stage.show->config, "", &choices);
	json_decref(choices);
	assert_int_equal(stage.show->config->sections.warnings.count, 1);
	assert_has(stage.show->config->sections.warnings.list[0].text,
		   "the effect breathe shows no number");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_defaults_follow_from_the_source),
		cmocka_unit_test(test_numbers_are_read_as_people_type_them),
		cmocka_unit_test(test_an_expression_keeps_the_signs_that_start_a_remark),
		cmocka_unit_test(test_each_fault_has_its_line_and_its_cause),
		cmocka_unit_test(test_the_number_of_monitors_is_limited),
		cmocka_unit_test(test_a_number_that_nothing_shows_gets_a_warning),
	};

	return run_on_stage(tests);
}
