#include "show/station.h"

#include <string.h>

#include "util/clock.h"

/* One bad transfer on a long wire is not yet a failing chip. */
#define ATTEMPTS 3
#define FIRST_BACKOFF (50 * MILLISECOND)

bool station_has_work(const struct station *station, uint64_t now)
{
	return station->picture.revision != station->report.revision ||
	       (station->picture.revision && now >= station->due);
}

static int show_picture(struct station *station)
{
	const struct picture *picture = &station->picture;
	struct chipctl_device *handle = station->handle;
	uint16_t unused = 0;
	int result = chipctl_get_level(handle, 1, &unused);

	chipctl_revert(handle);
	for (unsigned i = 0; result == 0 && i < chipctl_channel_count(handle); i++)
		if (picture->channels >> i & 1)
			result = chipctl_set_level(handle, i + 1, picture->level[i]);
	if (result < 0)
		return result;
	chipctl_set_dimming(handle, picture->dimming);

	/* A write that fails may have arrived all the same. */
	if (picture->draw > station->report.draw)
		station->report.draw = picture->draw;
	result = chipctl_commit(handle);
	if (result == 0)
		station->report.draw = picture->draw;
	return result;
}

static int attempt(struct station *station, bool check)
{
	struct report *report = &station->report;
	int result = chipctl_open(station->handle);

	if (result == 0 && check)
		result = chipctl_verify(station->handle);
	if (result > 0)
		report->resets++;
	if (result >= 0)
		result = show_picture(station);
	if (result == 0 && check) {
		result = chipctl_status(station->handle, &report->flags);
		report->checks += result == 0;
	}
	return result;
}

static bool worth_retrying(int result)
{
	return result != -ETIMEDOUT && result != -EINVAL && result != -EBUSY;
}

void station_step(struct station *station, uint64_t now)
{
	struct report *report = &station->report;
	const bool one_shot = station->health_interval == NEVER;
	const bool check = !one_shot && now >= station->due;
	int result = 0;

	report->revision = station->picture.revision;
	if (report->failing && !check && !one_shot)
		return;
	for (int i = report->failing ? ATTEMPTS - 1 : 0; i < ATTEMPTS; i++) {
		result = attempt(station, check);
		if (result == 0 || !worth_retrying(result))
			break;
	}

	if (result == 0) {
		report->failing = false;
		if (check || one_shot)
			station->due = one_shot ? NEVER : now + station->health_interval;
		return;
	}
	error_set(&report->error, "%s", chipctl_error(station->handle));
	report->held_by_ledd = strcmp(chipctl_holder(station->handle), "ledd") == 0;
	report->failures += !report->failing;
	station->backoff = earlier(report->failing ? 2 * station->backoff : FIRST_BACKOFF,
				   station->health_interval);
	station->due = now + station->backoff;
	report->failing = true;
	/* The adapter may come back under another number. */
	if (!one_shot)
		chipctl_close(station->handle);
}
