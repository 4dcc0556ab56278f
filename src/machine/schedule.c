#include "machine/schedule.h"

#include <assert.h>
#include <string.h>
#include <time.h>

#include "machine/readers.h"
#include "util/clock.h"
#include "util/text.h"
#include "util/words.h"

#define HOUR_SECONDS 3600
#define DAY_SECONDS 86400
#define WEEK_DAYS 7
#define EVERY_DAY ((1U << WEEK_DAYS) - 1)
/* 1 January 1970 was a Thursday. */
#define FIRST_WEEKDAY 4

struct time_of_day {
	uint32_t seconds;
	bool has_half; /* am or pm */
};

/* Returns what follows the time, or NULL. */
static const char *scan_time(const char *text, struct time_of_day *time)
{
	static const char *const forms[] = {"%I:%M %p", "%I.%M %p", "%I %p", "%T",
					    "%R",	"%H.%M",    "%H"};
	const char *after_midnight = text_after(text, "24:00");

	if (after_midnight) {
		*time = (struct time_of_day){.seconds = DAY_SECONDS};
		return after_midnight;
	}
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		struct tm parts = {0};
		const char *end = strptime(text, forms[i], &parts);

		if (!end || (*end && !strchr(" -,", *end)))
			continue;
		time->seconds =
			(uint32_t)(parts.tm_hour * HOUR_SECONDS + parts.tm_min * 60 + parts.tm_sec);
		time->has_half = strchr(forms[i], 'p') != NULL;
		return end;
	}
	return NULL;
}

/* Returns what follows the joint of a range, or NULL. Takes NULL. */
static const char *after_joint(const char *text)
{
	static const char *const joints[] = {"-", "..", " to "};

	for (size_t i = 0; text && i < ARRAY_SIZE(joints); i++)
		if (text_after(text, joints[i]))
			return text_after(text, joints[i]);
	return NULL;
}

/* Returns what follows a day or a range of days, which it adds to `days`, or NULL. */
static const char *scan_days(const char *text, unsigned *days)
{
	static const struct {
		const char *word;
		unsigned days;
	} sets[] = {
		{"weekdays", 0x3e}, {"weekends", 0x41}, {"weekend", 0x41}, {"daily", EVERY_DAY}};

	for (size_t i = 0; i < ARRAY_SIZE(sets); i++) {
		if (text_after(text, sets[i].word)) {
			*days |= sets[i].days;
			return text_after(text, sets[i].word);
		}
	}

	struct tm first = {0};
	const char *end = strptime(text, "%a", &first);
	struct tm last = first;

	if (after_joint(end))
		end = strptime(after_joint(end), "%a", &last);
	if (!end || (*end && !strchr(" ,+", *end)))
		return NULL;
	for (int day = first.tm_wday; day != last.tm_wday; day = (day + 1) % WEEK_DAYS)
		*days |= 1U << day;
	*days |= 1U << last.tm_wday;
	return end;
}

static int parse_days(const char *text, unsigned *days, struct error *error)
{
	*days = 0;
	while (*(text += strspn(text, " ,+"))) {
		const char *end = scan_days(text, days);

		if (!end)
			return refuse(error,
				      "source: '%.40s' is not days such as mon-fri or sat,sun",
				      text);
		text = end;
	}
	if (!*days)
		*days = EVERY_DAY;
	return 0;
}

int schedule_parse(const char *text, struct schedule *schedule, struct error *error)
{
	char tidy[SOURCE_ARGUMENT_SIZE];
	struct time_of_day start = {0};
	struct time_of_day end = {0};

	text_copy(tidy, sizeof(tidy), text);
	words_tidy(tidy);

	const char *second = after_joint(scan_time(tidy, &start));
	const char *days = second ? scan_time(second, &end) : NULL;

	if (!days)
		return refuse(error,
			      "source: '%.40s' does not start with a span such as 22:00-07:00",
			      text);
	if (start.has_half != end.has_half)
		return refuse(error, "source: in '%.40s', give both times am or pm, or neither",
			      text);
	schedule->start = start.seconds % DAY_SECONDS;
	schedule->length =
		end.seconds - schedule->start + (end.seconds < schedule->start ? DAY_SECONDS : 0);
	if (schedule->length == 0)
		return refuse(error, "source: '%.40s' ends as it starts; all day is 00:00-24:00",
			      text);
	return parse_days(days, &schedule->days, error);
}

/* Returns how many seconds local time is ahead of UTC at a moment. */
static int64_t offset_at(int64_t moment)
{
	const time_t time = (time_t)moment;
	struct tm parts = {0};

	localtime_r(&time, &parts);
	return parts.tm_gmtoff;
}

/*
 * Returns when the local clock first shows `face` or more, which is in seconds from its own
 * 1 January 1970. Where a time comes twice, mktime() may take either.
 */
static int64_t moment_of(int64_t face)
{
	const int64_t before = offset_at(face - DAY_SECONDS);
	const int64_t after = offset_at(face + DAY_SECONDS);
	int64_t early = face - (before > after ? before : after);
	int64_t late = face - (before > after ? after : before);

	while (early < late && early + offset_at(early) < face) {
		const int64_t middle = early + (late - early) / 2;

		if (middle + offset_at(middle) >= face)
			late = middle;
		else
			early = middle + 1;
	}
	return early;
}

void schedule_read(const struct schedule *schedule, uint64_t wall, struct reading *reading)
{
	assert(schedule->days && schedule->length);
	/* localtime_r() need not notice that the time zone has been changed. */
	tzset();

	const int64_t now = (int64_t)(wall / SECOND);
	const int64_t today = (now + offset_at(now)) / DAY_SECONDS;
	int64_t last_edge = now;
	int64_t next_edge = now;

	*reading = (struct reading){0};
	for (int64_t day = today - WEEK_DAYS - 1; next_edge <= now; day++) {
		const int64_t weekday = (day % WEEK_DAYS + WEEK_DAYS + FIRST_WEEKDAY) % WEEK_DAYS;
		const int64_t face = day * DAY_SECONDS + schedule->start;

		if (!(schedule->days >> weekday & 1))
			continue;

		const int64_t start = moment_of(face);
		const int64_t by_face = moment_of(face + schedule->length);
		/* A span that lies within the hour that spring skips follows that hour. */
		const int64_t end = by_face > start ? by_face : start + schedule->length;

		reading->yes = start <= now;
		last_edge = reading->yes ? start : next_edge;
		next_edge = reading->yes ? end : start;
	}
	reading->age = wall - (uint64_t)last_edge * SECOND;
	reading->interval = (uint64_t)next_edge * SECOND - wall;
}

int clock_read(struct probe *probe, struct reading *reading)
{
	schedule_read(&probe->source.schedule, probe->now + clock_wall_offset(), reading);
	return 0;
}
