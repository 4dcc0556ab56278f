#include "output/runner.h"

#include <string.h>

#include "util/clock.h"

/* One bad transfer on a long wire is not yet a failing chip. */
#define ATTEMPTS 3
#define FIRST_BACKOFF (50 * MILLISECOND)

void station_init(struct station *station, struct chipctl_device *handle)
{
	/* It may be lit, and never answer. */
	*station =
		(struct station){.handle = handle, .report.draw = chipctl_remembered_draw(handle)};
	/* Waiting for one chip's lock would hold up the whole bus. */
	chipctl_set_lock_wait(handle, 0);
}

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
	int result = chipctl_stage(handle, &picture->light,
				   picture->engine_starts != station->engine_starts);

	memcpy(granted_ms, offload->times_ms, sizeof(offload->times_ms));
	if (result == 0 && offload->is_pattern)
		result = chipctl_start_pattern(handle, picture->light.channels, granted_ms,
					       offload->repeat);
	if (result == 0 && offload->fade_ms)
		result = chipctl_fade(handle, offload->fade_ms);
	return result;
}

static void set_draw(struct station *station, uint32_t draw)
{
	station->report.draw = draw;
	chipctl_note_draw(station->handle,
			  station->picture.under_budget ? draw : CHIPCTL_UNCOUNTED);
}

static int prepare(struct station *station)
{
	uint32_t granted_ms[4];
	const int result = station_stage(station, granted_ms);
	const uint32_t before = station->report.draw;

	/* A write that fails may have arrived all the same. */
	if (result == 0)
		set_draw(station, station->picture.draw > before ? station->picture.draw : before);
	return result;
}

/*
 * Were we killed, the chip's next owner would go by this. It is the picture of the last request, or
 * the one at rest since.
 */
static void keep_state(struct station *station, bool at_rest)
{
	const struct picture *picture = &station->picture;

	if (station->health_interval == NEVER ||
	    !(chipctl_has_new_notes(station->handle) ||
	      picture->layer_changes != station->saved.layer_changes ||
	      (at_rest && picture->revision != station->saved.revision)))
		return;
	/* Closing reports a folder that fails. */
	chipctl_save(station->handle);
	station->saved.revision = picture->revision;
	station->saved.layer_changes = picture->layer_changes;
}

static void note_shown(struct station *station)
{
	set_draw(station, station->picture.draw);
	station->engine_starts = station->picture.engine_starts;
	keep_state(station, false);
}

static int show_picture(struct station *station)
{
	if (station->picture.only_looks)
		return chipctl_lit_levels(station->handle, station->report.found);

	int result = prepare(station);

	if (result == 0)
		result = station->offload.wakes ? chipctl_wake(station->handle)
						: chipctl_commit(station->handle);
	if (result == 0)
		note_shown(station);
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

static uint64_t verify_time(const struct station *station)
{
	return chipctl_verify_time(station->handle, station->health_interval > MINUTE
							    ? station->health_interval
							    : MINUTE);
}

static int read_flags(struct station *station, unsigned *flags)
{
	const int result = chipctl_status(station->handle, flags);

	if (result < 0)
		return result;
	station->found_flags |= *flags;
	if (*flags & CHIPCTL_FLAG_POWER_ON) {
		station->found_reset |= station->report.checks > 0;
		chipctl_distrust(station->handle);
	}
	return 0;
}

static int watch_heat(struct station *station, unsigned flags, uint64_t now)
{
	struct cooling *cooling = &station->cooling;

	/* Some switch themselves on again. */
	if (!(flags & CHIPCTL_FLAG_STANDBY) || station->leaving) {
		cooling->waiting = false;
		return 0;
	}
	if (cooling->waiting && now < cooling->until)
		return 0;

	/* The first reading tells of the past, and clears the flag for the present. */
	const int result = cooling->waiting ? read_flags(station, &flags) : 0;
	const unsigned heat = cooling->waiting ? flags : station->found_flags;

	if (result < 0)
		return result;
	if (heat & CHIPCTL_FLAG_OVER_TEMPERATURE) {
		cooling_wait(cooling, station->health_interval, now);
	} else {
		cooling->waiting = false;
		station->found_flags &= ~(unsigned)CHIPCTL_FLAG_OVER_TEMPERATURE;
	}
	return 0;
}

static int examine(struct station *station, uint64_t now)
{
	unsigned flags = 0;
	int result = chipctl_verify(station->handle, now >= verify_time(station));

	station->found_reset |= result > 0;
	if (result >= 0)
		result = chipctl_identity(station->handle, &station->report.identity);
	if (result == 0)
		result = read_flags(station, &flags);
	if (result == 0)
		result = watch_heat(station, flags, now);
	/* It is about to be woken. */
	if (!station->cooling.waiting)
		station->found_flags &= ~(unsigned)CHIPCTL_FLAG_STANDBY;
	return result;
}

static void finish_check(struct station *station, uint64_t now)
{
	struct report *report = &station->report;
	const unsigned flags = station->found_flags |
			       (station->cooling.waiting ? CHIPCTL_FLAG_OVER_TEMPERATURE : 0U);
	const unsigned stopping = CHIPCTL_FLAG_UNDER_VOLTAGE | CHIPCTL_FLAG_OVER_TEMPERATURE;
	/* A flag that is still up counts again if it has stopped the chip again. */
	const unsigned raised = flags & (~report->flags | (station->found_reset ? stopping : 0));
	const uint64_t exact =
		station->cooling.waiting ? station->cooling.until : verify_time(station);

	for (unsigned i = 0; i < FAULT_FLAG_COUNT; i++)
		report->counts.flags[i] += (raised & FIRST_FAULT_FLAG << i) != 0;
	report->counts.resets += station->found_reset && !(flags & stopping);
	if (!station->cooling.waiting && !station->picture.only_looks)
		keep_state(station, station->checked_revision == report->revision);
	station->checked_revision = report->revision;
	report->flags = flags;
	report->checks++;
	station->found_flags = 0;
	station->found_reset = false;
	station->due = earlier(now + station->health_interval, exact ? exact : NEVER);
}

static int attempt(struct station *station, bool check, uint64_t now)
{
	int result = chipctl_open(station->handle);

	if (result == 0 && check)
		result = examine(station, now);
	return result < 0 || station->cooling.waiting ? result : show_picture(station);
}

static bool worth_retrying(int result)
{
	return result != -ETIMEDOUT && result != -EINVAL && result != -EBUSY;
}

static void note_failure(struct station *station, int result, uint64_t now)
{
	struct report *report = &station->report;
	const enum trouble trouble = trouble_of(result);
	const bool goes_on = report->failing && report->trouble != TROUBLE_HEAT;

	error_set(&report->error, "%s", chipctl_error(station->handle));
	report->held_by_ledd = strcmp(chipctl_holder(station->handle), "ledd") == 0;
	report->counts.troubles[trouble] += !goes_on || report->trouble != trouble;
	if (station->cooling.waiting)
		report->flags &= ~(unsigned)CHIPCTL_FLAG_OVER_TEMPERATURE;
	report->result = result;
	report->trouble = trouble;
	report->failing = true;
	station->backoff =
		earlier(goes_on ? 2 * station->backoff : FIRST_BACKOFF, station->health_interval);
	station->due = now + station->backoff;
	/* The adapter may come back under another number. */
	if (station->health_interval != NEVER)
		chipctl_close(station->handle);
}

static void keep_up(struct station *station, uint64_t now)
{
	struct report *report = &station->report;
	const bool one_shot = station->health_interval == NEVER;
	const bool check = !one_shot && now >= station->due;
	const bool answered = !report->failing || report->trouble == TROUBLE_HEAT;

	report->revision = station->picture.revision;
	if (report->failing && !check && !one_shot)
		return;

	int result = attempt(station, check, now);

	for (int i = 1; result < 0 && answered && i < ATTEMPTS && worth_retrying(result); i++) {
		result = attempt(station, check, now);
		report->counts.retries += result == 0;
	}
	if (result < 0) {
		note_failure(station, result, now);
		return;
	}
	if (check)
		finish_check(station, now);
	if (one_shot)
		station->due = NEVER;
	report->failing = station->cooling.waiting;
	if (report->failing) {
		report->trouble = TROUBLE_HEAT;
		report->result =
			fail(&report->error, EIO,
			     "%s: too hot, so it has switched itself off; its light returns "
			     "when it has cooled",
			     chipctl_label(station->handle));
	}
}

void station_darken(struct station *station)
{
	station->picture = (struct picture){
		.revision = UINT64_MAX,
		.light = {.channels = UINT64_MAX, .dimming = CHIPCTL_UNDIMMED},
		.engine_starts = station->engine_starts,
	};
}

void station_leave(struct station *station)
{
	station->leaving = true;
	station->due = station->report.failing ? 0 : NEVER;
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
			   !stations[i]->picture.only_looks &&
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
			note_shown(station);
		}
		/* What is left is a retry, a first opening, or a health check. */
		if (!going[i] || station_has_work(station, now))
			keep_up(station, now);
		run_job(station);
	}
}
