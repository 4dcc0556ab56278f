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

int station_stage(struct station *station, uint32_t granted_ms[4])
{
	const struct picture *picture = &station->picture;
	const struct offload *offload = &station->offload;
	struct chipctl_device *handle = station->handle;
	uint16_t unused = 0;
	int result = chipctl_get_level(handle, 1, &unused);

	chipctl_revert(handle);
	for (unsigned i = 0; result == 0 && i < chipctl_channel_count(handle); i++)
		if (picture->channels >> i & 1)
			result = chipctl_set_level(handle, i + 1, picture->level[i]);
	chipctl_set_dimming(handle, picture->dimming);
	memcpy(granted_ms, offload->times_ms, sizeof(offload->times_ms));
	if (result == 0 && offload->is_pattern)
		result = chipctl_start_pattern(handle, picture->channels, granted_ms,
					       offload->repeat);
	if (result == 0 && offload->fade_ms)
		result = chipctl_fade(handle, offload->fade_ms);
	return result;
}

static int prepare(struct station *station)
{
	uint32_t granted_ms[4];
	const int result = station_stage(station, granted_ms);

	/* A write that fails may have arrived all the same. */
	if (result == 0 && station->picture.draw > station->report.draw)
		station->report.draw = station->picture.draw;
	return result;
}

static int show_picture(struct station *station)
{
	int result = prepare(station);

	if (result == 0)
		result = station->offload.wakes ? chipctl_wake(station->handle)
						: chipctl_commit(station->handle);
	if (result == 0)
		station->report.draw = station->picture.draw;
	return result;
}

static void run_job(struct station *station)
{
	const struct job *job = &station->picture.job;
	struct job_outcome *outcome = &station->report.job;

	if (job->kind == JOB_NONE || job->serial == outcome->serial)
		return;
	outcome->serial = job->serial;
	/* Nobody is waiting for it when the chip comes back. */
	if (station->report.failing) {
		outcome->result = fail(&outcome->error, EIO, "%s", station->report.error.text);
		return;
	}
	outcome->result =
		job->kind == JOB_READ
			? chipctl_read_register(station->handle, job->name, &outcome->value)
			: chipctl_diagnose(station->handle, &outcome->open, &outcome->shorted);
	if (outcome->result == 0)
		return;
	error_set(&outcome->error, "%s", chipctl_error(station->handle));
	/* The picture may not have been restored. */
	if (station->health_interval != NEVER)
		station->due = 0;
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
	if (result == 0 && check)
		result = chipctl_identity(station->handle, &report->identity);
	/* Last, since another attempt would not find the flags again. */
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

static void keep_up(struct station *station, uint64_t now)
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
	report->result = result;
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

void station_step(struct station *station, uint64_t now)
{
	keep_up(station, now);
	run_job(station);
}

void stations_step(struct station *const *stations, size_t count, uint64_t now)
{
	bool going[MOST_ON_A_BUS] = {false};

	for (size_t i = 0; count > 1 && i < count; i++)
		going[i] = !stations[i]->report.failing && !stations[i]->offload.wakes &&
			   chipctl_is_open(stations[i]->handle) && prepare(stations[i]) == 0;
	for (int part = CHIPCTL_COMMIT_DATA; count > 1 && part <= CHIPCTL_COMMIT_REST; part++)
		for (size_t i = 0; i < count; i++)
			going[i] = going[i] &&
				   chipctl_commit_part(stations[i]->handle,
						       (enum chipctl_commit_part)part) == 0;

	for (size_t i = 0; i < count; i++) {
		struct station *station = stations[i];

		if (going[i]) {
			station->report.revision = station->picture.revision;
			station->report.draw = station->picture.draw;
		}
		/* What is left is a retry, a first opening, or a health check. */
		if (!going[i] || station_has_work(station, now))
			keep_up(station, now);
		run_job(station);
	}
}
