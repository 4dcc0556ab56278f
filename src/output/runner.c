#include "output/runner.h"

#include <string.h>

#include "util/clock.h"

/* One bad transfer on a long wire is not yet a failing chip. */
#define ATTEMPTS 3
#define FIRST_BACKOFF (50 * MILLISECOND)

void runner_init(struct device_runner *runner, struct chipctl_device *handle)
{
	/* It may be lit, and never answer. */
	*runner = (struct device_runner){.handle = handle,
					 .report.draw = chipctl_remembered_draw(handle)};
	/* Waiting for one chip's lock would hold up the whole bus. */
	chipctl_set_lock_wait(handle, 0);
}

bool runner_has_work(const struct device_runner *runner, uint64_t now)
{
	return runner->picture.revision != runner->report.revision ||
	       (runner->picture.revision && now >= runner->due);
}

int runner_stage(struct device_runner *runner, uint32_t granted_ms[4])
{
	const struct picture *picture = &runner->picture;
	const struct offload *offload = &runner->offload;
	struct chipctl_device *handle = runner->handle;
	int result = chipctl_stage(handle, &picture->light,
				   picture->engine_starts != runner->engine_starts);

	memcpy(granted_ms, offload->times_ms, sizeof(offload->times_ms));
	if (result == 0 && offload->is_pattern)
		result = chipctl_start_pattern(handle, picture->light.channels, granted_ms,
					       offload->repeat);
	if (result == 0 && offload->fade_ms)
		result = chipctl_fade(handle, offload->fade_ms);
	return result;
}

static void set_draw(struct device_runner *runner, uint32_t draw)
{
	runner->report.draw = draw;
	chipctl_note_draw(runner->handle, runner->picture.under_budget ? draw : CHIPCTL_UNCOUNTED);
}

static int prepare(struct device_runner *runner)
{
	uint32_t granted_ms[4];
	const int result = runner_stage(runner, granted_ms);
	const uint32_t before = runner->report.draw;

	/* A write that fails may have arrived all the same. */
	if (result == 0)
		set_draw(runner, runner->picture.draw > before ? runner->picture.draw : before);
	return result;
}

/*
 * Were we killed, the chip's next owner would go by this. It is the picture of the last request, or
 * the one at rest since.
 */
static void keep_state(struct device_runner *runner, bool at_rest)
{
	const struct picture *picture = &runner->picture;

	if (runner->health_interval == NEVER ||
	    !(chipctl_has_new_notes(runner->handle) ||
	      picture->layer_changes != runner->saved.layer_changes ||
	      (at_rest && picture->revision != runner->saved.revision)))
		return;
	/* Closing reports a folder that fails. */
	chipctl_save(runner->handle);
	runner->saved.revision = picture->revision;
	runner->saved.layer_changes = picture->layer_changes;
}

static void note_shown(struct device_runner *runner)
{
	set_draw(runner, runner->picture.draw);
	runner->engine_starts = runner->picture.engine_starts;
	keep_state(runner, false);
}

static int show_picture(struct device_runner *runner)
{
	if (runner->picture.only_reads)
		return chipctl_lit_levels(runner->handle, runner->report.found);

	int result = prepare(runner);

	if (result == 0)
		result = runner->offload.wakes ? chipctl_wake(runner->handle)
					       : chipctl_commit(runner->handle);
	if (result == 0)
		note_shown(runner);
	return result;
}

static void run_job(struct device_runner *runner)
{
	const struct job *job = &runner->picture.job;
	struct job_outcome *outcome = &runner->report.job;

	if (job->kind == JOB_NONE || job->serial == outcome->serial)
		return;
	outcome->serial = job->serial;
	/* Nobody is waiting for it when the chip comes back. */
	if (runner->report.failing) {
		outcome->result = fail(&outcome->error, EIO, "%s", runner->report.error.text);
		return;
	}
	outcome->result =
		job->kind == JOB_READ
			? chipctl_read_register(runner->handle, job->name, &outcome->value)
			: chipctl_diagnose(runner->handle, &outcome->open, &outcome->shorted);
	if (outcome->result == 0)
		return;
	error_set(&outcome->error, "%s", chipctl_error(runner->handle));
	/* The picture may not have been restored. */
	if (runner->health_interval != NEVER)
		runner->due = 0;
}

static uint64_t verify_time(const struct device_runner *runner)
{
	return chipctl_verify_time(runner->handle, runner->health_interval > MINUTE
							   ? runner->health_interval
							   : MINUTE);
}

static int read_flags(struct device_runner *runner, unsigned *flags)
{
	const int result = chipctl_status(runner->handle, flags);

	if (result < 0)
		return result;
	runner->found_flags |= *flags;
	if (*flags & CHIPCTL_FLAG_POWER_ON) {
		runner->found_reset |= runner->report.checks > 0;
		chipctl_distrust(runner->handle);
	}
	return 0;
}

static int watch_heat(struct device_runner *runner, unsigned flags, uint64_t now)
{
	struct cooling *cooling = &runner->cooling;

	/* Some switch themselves on again. */
	if (!(flags & CHIPCTL_FLAG_STANDBY) || runner->leaving) {
		cooling->waiting = false;
		return 0;
	}
	if (cooling->waiting && now < cooling->until)
		return 0;

	/* The first reading tells of the past, and clears the flag for the present. */
	const int result = cooling->waiting ? read_flags(runner, &flags) : 0;
	const unsigned heat = cooling->waiting ? flags : runner->found_flags;

	if (result < 0)
		return result;
	if (heat & CHIPCTL_FLAG_OVER_TEMPERATURE) {
		cooling_wait(cooling, runner->health_interval, now);
	} else {
		cooling->waiting = false;
		runner->found_flags &= ~(unsigned)CHIPCTL_FLAG_OVER_TEMPERATURE;
	}
	return 0;
}

static int examine(struct device_runner *runner, uint64_t now)
{
	unsigned flags = 0;
	int result = chipctl_verify(runner->handle, now >= verify_time(runner));

	runner->found_reset |= result > 0;
	if (result >= 0)
		result = chipctl_identity(runner->handle, &runner->report.identity);
	if (result == 0)
		result = read_flags(runner, &flags);
	if (result == 0)
		result = watch_heat(runner, flags, now);
	/* It is about to be woken. */
	if (!runner->cooling.waiting)
		runner->found_flags &= ~(unsigned)CHIPCTL_FLAG_STANDBY;
	return result;
}

static void finish_check(struct device_runner *runner, uint64_t now)
{
	struct report *report = &runner->report;
	const unsigned flags = runner->found_flags |
			       (runner->cooling.waiting ? CHIPCTL_FLAG_OVER_TEMPERATURE : 0U);
	const unsigned stopping = CHIPCTL_FLAG_UNDER_VOLTAGE | CHIPCTL_FLAG_OVER_TEMPERATURE;
	/* A flag that is still up counts again if it has stopped the chip again. */
	const unsigned raised = flags & (~report->flags | (runner->found_reset ? stopping : 0));
	const uint64_t exact =
		runner->cooling.waiting ? runner->cooling.until : verify_time(runner);

	for (unsigned i = 0; i < FAULT_FLAG_COUNT; i++)
		report->counts.flags[i] += (raised & FIRST_FAULT_FLAG << i) != 0;
	report->counts.resets += runner->found_reset && !(flags & stopping);
	if (!runner->cooling.waiting && !runner->picture.only_reads)
		keep_state(runner, runner->checked_revision == report->revision);
	runner->checked_revision = report->revision;
	report->flags = flags;
	report->checks++;
	runner->found_flags = 0;
	runner->found_reset = false;
	runner->due = earlier(now + runner->health_interval, exact ? exact : NEVER);
}

static int attempt(struct device_runner *runner, bool check, uint64_t now)
{
	int result = chipctl_open(runner->handle);

	if (result == 0 && check)
		result = examine(runner, now);
	return result < 0 || runner->cooling.waiting ? result : show_picture(runner);
}

static bool worth_retrying(int result)
{
	return result != -ETIMEDOUT && result != -EINVAL && result != -EBUSY;
}

static void note_failure(struct device_runner *runner, int result, uint64_t now)
{
	struct report *report = &runner->report;
	const enum trouble trouble = trouble_of(result);
	const bool goes_on = report->failing && report->trouble != TROUBLE_HEAT;

	error_set(&report->error, "%s", chipctl_error(runner->handle));
	report->held_by_ledd = strcmp(chipctl_holder(runner->handle), "ledd") == 0;
	report->counts.troubles[trouble] += !goes_on || report->trouble != trouble;
	if (runner->cooling.waiting)
		report->flags &= ~(unsigned)CHIPCTL_FLAG_OVER_TEMPERATURE;
	report->result = result;
	report->trouble = trouble;
	report->failing = true;
	runner->backoff =
		earlier(goes_on ? 2 * runner->backoff : FIRST_BACKOFF, runner->health_interval);
	runner->due = now + runner->backoff;
	/* The adapter may come back under another number. */
	if (runner->health_interval != NEVER)
		chipctl_close(runner->handle);
}

static void keep_up(struct device_runner *runner, uint64_t now)
{
	struct report *report = &runner->report;
	const bool one_shot = runner->health_interval == NEVER;
	const bool check = !one_shot && now >= runner->due;
	const bool answered = !report->failing || report->trouble == TROUBLE_HEAT;

	report->revision = runner->picture.revision;
	if (report->failing && !check && !one_shot)
		return;

	int result = attempt(runner, check, now);

	for (int i = 1; result < 0 && answered && i < ATTEMPTS && worth_retrying(result); i++) {
		result = attempt(runner, check, now);
		report->counts.retries += result == 0;
	}
	if (result < 0) {
		note_failure(runner, result, now);
		return;
	}
	if (check)
		finish_check(runner, now);
	if (one_shot)
		runner->due = NEVER;
	report->failing = runner->cooling.waiting;
	if (report->failing) {
		report->trouble = TROUBLE_HEAT;
		report->result =
			fail(&report->error, EIO,
			     "%s: too hot, so it has switched itself off; its light returns "
			     "when it has cooled",
			     chipctl_label(runner->handle));
	}
}

void runner_darken(struct device_runner *runner)
{
	runner->picture = (struct picture){
		.revision = UINT64_MAX,
		.light = {.channels = UINT64_MAX, .dimming = CHIPCTL_UNDIMMED},
		.engine_starts = runner->engine_starts,
	};
}

void runner_leave(struct device_runner *runner)
{
	runner->leaving = true;
	runner->due = runner->report.failing ? 0 : NEVER;
}

void runner_step(struct device_runner *runner, uint64_t now)
{
	keep_up(runner, now);
	run_job(runner);
}

void runners_step(struct device_runner *const *runners, size_t count, uint64_t now)
{
	bool going[MAX_DEVICES_PER_BUS] = {false};

	for (size_t i = 0; count > 1 && i < count; i++)
		going[i] = !runners[i]->report.failing && !runners[i]->offload.wakes &&
			   !runners[i]->picture.only_reads && chipctl_is_open(runners[i]->handle) &&
			   prepare(runners[i]) == 0;
	for (int part = CHIPCTL_COMMIT_DATA; count > 1 && part <= CHIPCTL_COMMIT_REST; part++)
		for (size_t i = 0; i < count; i++)
			going[i] = going[i] &&
				   chipctl_commit_part(runners[i]->handle,
						       (enum chipctl_commit_part)part) == 0;

	for (size_t i = 0; i < count; i++) {
		struct device_runner *runner = runners[i];

		if (going[i]) {
			runner->report.revision = runner->picture.revision;
			note_shown(runner);
		}
		/* What is left is a retry, a first opening, or a health check. */
		if (!going[i] || runner_has_work(runner, now))
			keep_up(runner, now);
		run_job(runner);
	}
}
