/* The source `clock`, in virtual time. The zones are POSIX rules, which need no tzdata. */
#include <stdlib.h>
#include <string.h>

#include "machine/source.h"
#include "rig/fixture_show.h"
#include "util/text.h"

#define BERLIN "CET-1CEST,M3.5.0,M10.5.0/3"
/* It changes at midnight, so that a day starts at 01:00. */
#define SANTIAGO "<-04>4<-03>,M9.1.6/24,M4.1.6/24"
#define LORD_HOWE "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0"

static struct schedule schedule_of(const char *text)
{
	struct schedule schedule;
	struct error error = {""};

	schedule_parse(text, &schedule, &error);
	assert_string_equal(error.text, "");
	return schedule;
}

static struct tm local(uint64_t wall)
{
	const time_t time = (time_t)(wall / SECOND);
	struct tm parts;

	localtime_r(&time, &parts);
	return parts;
}

/* Sleeps from edge to edge, from noon UTC of a day, and tells what each brought. */
static const char *edges(const char *zone, const char *text, const char *day, unsigned count)
{
	static char told[256];
	const struct schedule schedule = schedule_of(text);
	struct tm parts = {.tm_hour = 12};
	struct reading reading;

	assert_non_null(strptime(day, "%F", &parts));
	setenv("TZ", zone, 1);
	told[0] = '\0';

	uint64_t wall = (uint64_t)timegm(&parts) * SECOND + 1234;

	schedule_read(&schedule, wall, &reading);
	for (unsigned i = 0; i < count; i++) {
		char time[32];

		wall += reading.interval;
		schedule_read(&schedule, wall, &reading);
		assert_int_equal(reading.age, 0);
		parts = local(wall);
		strftime(time, sizeof(time), "%a %R %Z", &parts);
		text_append(told, sizeof(told), "%s%s %s", i ? ", " : "",
			    reading.yes ? "yes" : "no", time);
	}
	return told;
}

static void a_span_crosses_midnight_and_belongs_to_the_day_of_its_start(void **state)
{
	(void)state;
	assert_string_equal(edges(BERLIN, "22:00-07:00 mon-fri", "2026-01-09", 3),
			    "yes Fri 22:00 CET, no Sat 07:00 CET, yes Mon 22:00 CET");
	assert_string_equal(edges(BERLIN, "00:00-24:00 sat,sun", "2026-01-09", 3),
			    "yes Sat 00:00 CET, yes Sun 00:00 CET, no Mon 00:00 CET");
}

static void spring_skips_no_span(void **state)
{
	(void)state;
	assert_string_equal(edges(BERLIN, "22:00-07:00", "2026-03-28", 2),
			    "yes Sat 22:00 CET, no Sun 07:00 CEST");
	assert_string_equal(edges(BERLIN, "02:30-04:00", "2026-03-28", 2),
			    "yes Sun 03:00 CEST, no Sun 04:00 CEST");
	assert_string_equal(edges(BERLIN, "01:00-02:30", "2026-03-28", 2),
			    "yes Sun 01:00 CET, no Sun 03:00 CEST");
	assert_string_equal(edges(BERLIN, "02:10-02:50", "2026-03-28", 3),
			    "yes Sun 03:00 CEST, no Sun 03:40 CEST, yes Mon 02:10 CEST");
	assert_string_equal(edges(SANTIAGO, "00:00-06:00 sun", "2026-09-05", 2),
			    "yes Sun 01:00 -03, no Sun 06:00 -03");
}

static void autumn_repeats_no_span(void **state)
{
	(void)state;
	assert_string_equal(edges(BERLIN, "22:00-07:00", "2026-10-24", 2),
			    "yes Sat 22:00 CEST, no Sun 07:00 CET");
	assert_string_equal(edges(BERLIN, "02:10-02:50", "2026-10-24", 3),
			    "yes Sun 02:10 CEST, no Sun 02:50 CEST, yes Mon 02:10 CET");
	assert_string_equal(edges(BERLIN, "02:30-03:00", "2026-10-24", 2),
			    "yes Sun 02:30 CEST, no Sun 03:00 CET");
}

static bool is_on_the_face(const struct schedule *schedule, uint64_t wall)
{
	const struct tm parts = local(wall);
	const uint32_t time = (uint32_t)(parts.tm_hour * 3600 + parts.tm_min * 60 + parts.tm_sec);

	if (time >= schedule->start)
		return (schedule->days >> parts.tm_wday & 1) &&
		       time - schedule->start < schedule->length;
	return (schedule->days >> (parts.tm_wday + 6) % 7 & 1) &&
	       time + 86400 - schedule->start < schedule->length;
}

static void any_moment_agrees_with_the_local_clock_and_with_its_edges(void **state)
{
	static const char *const zones[] = {"UTC0", BERLIN, SANTIAGO, LORD_HOWE, "<+14>-14"};
	unsigned seed = 1;

	(void)state;
	for (unsigned i = 0; i < 3000; i++) {
		const struct schedule schedule = {60 * ((uint32_t)rand_r(&seed) % 1440),
						  60 * (1 + (uint32_t)rand_r(&seed) % 1440),
						  1 + (unsigned)rand_r(&seed) % 127};
		/* A board without a clock of its own starts in 1970. */
		const uint64_t wall =
			(uint64_t)rand_r(&seed) % (i % 10 ? 2000000000 : 100) * SECOND;
		struct reading reading;
		struct reading last;

		setenv("TZ", zones[i % 7 % ARRAY_SIZE(zones)], 1);
		schedule_read(&schedule, wall, &reading);
		assert_in_range(reading.interval, 1, 8 * DAY);
		schedule_read(&schedule, wall + reading.interval - 1, &last);
		assert_int_equal(last.yes, reading.yes);
		assert_int_equal(last.age, reading.age + reading.interval - 1);
		if (wall < DAY || local(wall - DAY / 8).tm_gmtoff == local(wall).tm_gmtoff)
			assert_int_equal(reading.yes, is_on_the_face(&schedule, wall));
	}
}

static void a_span_is_read_as_people_write_it(void **state)
{
	static const char *const spellings[] = {
		"22:00-07:00 mon-fri",	     "22:00 - 7:00  Mon - Fri",
		"22-7 monday to friday",     "22.00-07.00, mon,tue, wed-fri",
		"10pm-7am Mon..Fri",	     "10:00 PM to 7:00 AM mon tue wed thu fri",
		"22:00:00-07:00:00 MON-FRI", "22:00-07:00 Weekdays"};
	const struct schedule right = {22 * 3600, 9 * 3600, 0x3e};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++) {
		const struct schedule schedule = schedule_of(spellings[i]);

		assert_memory_equal(&schedule, &right, sizeof(right));
	}
	assert_int_equal(schedule_of("12am-12pm fri-mon").days, 0x63);
	assert_int_equal(schedule_of("12am-12pm").start, 0);
	assert_int_equal(schedule_of("22:00-24:00").length, 2 * 3600);
	assert_int_equal(schedule_of("22:00-00:00").length, 2 * 3600);
}

static void a_doubtful_span_is_refused_with_the_cause(void **state)
{
	static const char *const cases[][2] = {
		{"clock", "the form is: clock HH:MM-HH:MM [DAYS]"},
		{"clock 22:00", "a span such as 22:00-07:00"},
		{"clock 25:00-07:00", "a span such as"},
		{"clock 22:60-07:00", "a span such as"},
		{"clock 2200-0700", "a span such as"},
		{"clock 22:00-07:000", "a span such as"},
		{"clock mon-fri 22:00-07:00", "does not start with a span"},
		{"clock 6:50-7:30pm", "both times am or pm"},
		{"clock 07:00-07:00", "all day is 00:00-24:00"},
		{"clock 22:00-07:00 holidays", "'holidays' is not days such as mon-fri"},
		{"clock 22:00-07:00 mon-", "is not days"},
		{"clock 22:00-07:00 sat,sunny", "'sunny' is not days"},
		{"clock 6:00-7:00,18:00-19:00", "is not days"},
	};
	struct source source;
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(source_parse(cases[i][0], &source, &error), -EINVAL);
		assert_has(error.text, cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_span_crosses_midnight_and_belongs_to_the_day_of_its_start),
		cmocka_unit_test(spring_skips_no_span),
		cmocka_unit_test(autumn_repeats_no_span),
		cmocka_unit_test(any_moment_agrees_with_the_local_clock_and_with_its_edges),
		cmocka_unit_test(a_span_is_read_as_people_write_it),
		cmocka_unit_test(a_doubtful_span_is_refused_with_the_cause),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
