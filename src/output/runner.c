#include "output/runner.h"

#include <assert.h>
#include <string.h>

#include "util/clock.h"

/* One bad transfer on a long wire is not yet a failing chip. */
#define ATTEMPTS 3
#define FIRST_BACKOFF (50 * MILLISECOND)
#define FIRST_COOLING SECOND

void runner_init(struct device_runner *runner, struct chipctl_device *handle)
{
	*runner = (struct device_runner){
		.handle = handle,
		/* The chip may be lit, and never answer. */
		.report.draw = chipctl_saved_draw(handle),
	};
	/* A chip that nobody has ever reached may not exist, so its removal is tried only once. */
	runner->may_be_lit = runner->report.draw > 0 && !report_is_unknown(&runner->report);
	/* Waiting for one chip's lock would hold up the whole bus. */
	chipctl_set_lock_wait(handle, 0);
}

uint64_t runner_due(const struct device_runner *runner)
{
	if (runner->picture.revision != runner->report.revision)
		return 0;
	return runner->picture.revision ? runner->due : NEVER;
}

static void set_draw(struct device_runner *runner, uint32_t draw)
{
	runner->report.draw = draw;
	chipctl_note_draw(runner->handle, runner->picture.under_budget ? draw : CHIPCTL_UNCOUNTED);
}

/*
 * Opening a chip may bring settings that another program has named. Until a picture comes that was
 * made with those, the present one is dimmed to the draw that the budget has granted it.
 */
static void dim_to_share(struct device_runner *runner)
{
	struct picture *picture = &runner->picture;
	uint16_t *scale = &picture->light.dimming.budget_scale;

	if (!picture->under_budget || !picture->settings ||
	    picture->settings == chipctl_settings_signature(runner->handle))
		return;

	uint32_t draw = chipctl_picture_draw(runner->handle, &picture->light);

	for (unsigned cut = 0; *scale > 0 && draw > picture->draw; cut = 2 * cut + 1) {
		const uint64_t fitting = (uint64_t)*scale * picture->draw / draw;

		*scale = (uint16_t)(fitting > cut ? fitting - cut : 0);
		draw = chipctl_picture_draw(runner->handle, &picture->light);
	}
	/* Some modes keep pins on whatever their level. */
	if (draw > picture->draw)
		picture->draw = draw;
}

static int prepare(struct device_runner *runner)
{
	dim_to_share(runner);

	const int result = chipctl_stage(runner->handle, &runner->picture.light,
					 runner->picture.engine_starts != runner->engine_starts);
	const uint32_t before = runner->report.draw;

	if (result < 0)
		return result;
	/* A write that fails may have arrived all the same, so it is counted before it is sent. */
	runner->may_be_lit = true;
	if (!report_is_unknown(&runner->report))
		set_draw(runner, runner->picture.draw > before ? runner->picture.draw : before);
	return 0;
}

/*
 * Saves the state that the chip's next owner would go by, were we killed: the picture of the last
 * request, or the one at rest since.
 */
static void keep_state(struct device_runner *runner, bool at_rest)
{
	const struct picture *picture = &runner->picture;

	if (!(chipctl_needs_save(runner->handle) ||
	      picture->layer_changes != runner->saved.layer_changes ||
	      (at_rest && picture->revision != runner->saved.revision)))
		return;
	chipctl_save(runner->handle);
	runner->saved.revision = picture->revision;
	runner->saved.layer_changes = picture->layer_changes;
}

static void note_shown(struct device_runner *runner)
{
	set_draw(runner, runner->picture.draw);
	runner->engine_starts = runner->picture.engine_starts;
}

/*
 * Reading alone cannot tell the draw: it misses a pattern's peak, and some chips have no way to.
 * So the chip is set to the levels that were found, a little lower lest rounding add to them.
 */
static int make_draw_known(struct device_runner *runner)
{
	struct chipctl_device *handle = runner->handle;
	struct chipctl_picture found = {.dimming = CHIPCTL_UNDIMMED};

	/* Another program may have set it since we first looked. */
	if (chipctl_saved_draw(handle) != CHIPCTL_UNKNOWN_DRAW) {
		set_draw(runner, chipctl_saved_draw(handle));
		return 0;
	}
	memcpy(found.level, runner->report.found, sizeof(found.level));
	found.dimming.budget_scale -= CHIPCTL_LEVEL_MAX / 16;

	int result = chipctl_stage(handle, &found, false);

	if (result < 0)
		return result;
	result = chipctl_commit(handle);
	if (result < 0)
		return result;
	set_draw(runner, chipctl_picture_draw(handle, &found));
	return 0;
}

static int read_light(struct device_runner *runner)
{
	int result = chipctl_lit_levels(runner->handle, runner->report.found);

	if (result < 0 || !runner->picture.under_budget || !report_is_unknown(&runner->report))
		return result;
	result = make_draw_known(runner);
	runner->may_be_lit |= result == 0 && runner->report.draw > 0;
	return result;
}

static int show_picture(struct device_runner *runner)
{
	if (runner->picture.only_reads)
		return read_light(runner);

	int result = prepare(runner);

	if (result < 0)
		return result;
	result = runner->picture.wakes ? chipctl_wake(runner->handle)
				       : chipctl_commit(runner->handle);
	if (result < 0)
		return result;
	note_shown(runner);
	return 0;
}

/* Returns a failure of the job itself, after which the picture may not have been restored. */
static int run_job(struct device_runner *runner)
{
	const struct job *job = &runner->picture.job;
	struct job_outcome *outcome = &runner->report.job;

	if (job->kind == JOB_NONE || job->serial == outcome->serial)
		return 0;
	/* A picture that only reads has no share of the budget, so the job waits for the next. */
	if (runner->picture.only_reads && !runner->report.failing)
		return 0;
	outcome->serial = job->serial;
	/* The job fails at once, since nobody would be waiting for it when the chip returns. */
	if (runner->report.failing) {
		outcome->result = fail(&outcome->error, EIO, "%s", runner->report.error.text);
		return 0;
	}
	if (job->kind == JOB_IDENTIFY)
		outcome->result = chipctl_identify_again(runner->handle);
	else if (job->kind == JOB_READ)
		outcome->result = chipctl_read_register(runner->handle, job->name, &outcome->value);
	else
		outcome->result =
			chipctl_diagnose(runner->handle, &outcome->open, &outcome->shorted);
	if (outcome->result < 0)
		error_set(&outcome->error, "%s", chipctl_error(runner->handle));
	return outcome->result;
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
		chipctl_forget(runner->handle);
	}
	return 0;
}

static int watch_heat(struct device_runner *runner, unsigned flags, uint64_t now)
{
	struct cooling *cooling = &runner->cooling;

	/* Some chips switch themselves on again once they have cooled. */
	if (!(flags & CHIPCTL_FLAG_STANDBY) || runner->leaving) {
		cooling->waiting = false;
		return 0;
	}
	if (cooling->waiting && now < cooling->until)
		return 0;

	/* The heat flag stays up until it is read, so only a second reading shows the present. */
	const int result = cooling->waiting ? read_flags(runner, &flags) : 0;
	const unsigned heat = cooling->waiting ? flags : runner->found_flags;

	if (result < 0)
		return result;
	cooling->waiting = heat & CHIPCTL_FLAG_OVER_TEMPERATURE;
	if (!cooling->waiting) {
		runner->found_flags &= ~(unsigned)CHIPCTL_FLAG_OVER_TEMPERATURE;
		return 0;
	}
	/* If the chip is hot again so soon, the last wait was too short. */
	if (cooling->wait && now < cooling->until + MINUTE + runner->health_interval)
		cooling->wait = earlier(2 * cooling->wait, MINUTE);
	else
		cooling->wait = FIRST_COOLING;
	cooling->until = now + cooling->wait;
	return 0;
}

static int examine(struct device_runner *runner, uint64_t now)
{
	unsigned flags = 0;
	int result = chipctl_verify(runner->handle, now >= verify_time(runner));

	if (result < 0)
		return result;
	runner->found_reset |= result > 0;
	result = chipctl_identity(runner->handle, &runner->report.identity);
	if (result < 0)
		return result;
	result = read_flags(runner, &flags);
	return result < 0 ? result : watch_heat(runner, flags, now);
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

	if (result < 0)
		return result;
	result = check ? examine(runner, now) : 0;
	/* Unless the chip is cooling, its picture wakes it, so its standby is not reported. */
	if (check && !runner->cooling.waiting)
		runner->found_flags &= ~(unsigned)CHIPCTL_FLAG_STANDBY;
	return result < 0 || runner->cooling.waiting ? result : show_picture(runner);
}

static bool worth_retrying(int result)
{
	return result != -ETIMEDOUT && result != -EINVAL && result != -EBUSY;
}

static void note_failure(struct device_runner *runner, int result)
{
	struct report *report = &runner->report;
	const enum trouble trouble = trouble_of(result);

	error_set(&report->error, "%s", chipctl_error(runner->handle));
	if (runner->picture.under_budget && report_is_unknown(report))
		error_append(&report->error, "; " UNKNOWN_DRAW_NOTE);
	report->held_by_ledd = strcmp(chipctl_holder(runner->handle), "ledd") == 0;
	report->counts.troubles[trouble] += !report->failing || report->trouble != trouble;
	if (runner->cooling.waiting)
		report->flags &= ~(unsigned)CHIPCTL_FLAG_OVER_TEMPERATURE;
	report->result = result;
	report->trouble = trouble;
}

/* Returns whether the chip answered. One that did so last time gets several attempts. */
static bool deliver(struct device_runner *runner, bool check, uint64_t now)
{
	struct report *report = &runner->report;
	int result = attempt(runner, check, now);

	for (int i = 1;
	     result < 0 && report_answers(report) && i < ATTEMPTS && worth_retrying(result); i++) {
		result = attempt(runner, check, now);
		report->counts.retries += result == 0;
	}
	if (result < 0)
		note_failure(runner, result);
	report->failing = result < 0;
	return result == 0;
}

/* Delivers the picture unless it is `shown`, with the health check or the retry that is due. */
static void supervise(struct device_runner *runner, bool shown, uint64_t now)
{
	struct report *report = &runner->report;
	const bool check = now >= runner->due;
	const uint64_t backoff = report_answers(report) ? FIRST_BACKOFF : 2 * runner->backoff;

	if (shown)
		keep_state(runner, false);
	if (!check && (shown || report->failing))
		return;
	if (!deliver(runner, check, now)) {
		runner->backoff = earlier(backoff, runner->health_interval);
		runner->due = now + runner->backoff;
		/* The adapter may come back under another number. */
		chipctl_close(runner->handle);
		return;
	}
	if (!runner->cooling.waiting && !runner->picture.only_reads)
		keep_state(runner, check && runner->checked_revision == report->revision);
	if (check)
		finish_check(runner, now);
	if (!runner->cooling.waiting)
		return;
	report->failing = true;
	report->trouble = TROUBLE_HEAT;
	report->result = fail(&report->error, EIO,
			      "%s: too hot, so it has switched itself off; its light returns "
			      "when it has cooled",
			      chipctl_label(runner->handle));
}

static void finish_step(struct device_runner *runner, bool shown, uint64_t now)
{
	runner->report.revision = runner->picture.revision;
	runner->report.only_read = runner->picture.only_reads;
	if (shown)
		note_shown(runner);
	if (runner->health_interval != NEVER) {
		supervise(runner, shown, now);
		if (run_job(runner) < 0)
			runner->due = 0;
		return;
	}
	if (!shown)
		deliver(runner, false, now);
	run_job(runner);
	runner->due = NEVER;
}

void runner_leave(struct device_runner *runner, bool darkens)
{
	runner->leaving = true;
	runner->due = runner->report.failing ? 0 : NEVER;
	if (darkens)
		runner->picture = (struct picture){
			.revision = UINT64_MAX,
			.light = {.channels = UINT64_MAX, .dimming = CHIPCTL_UNDIMMED},
			.engine_starts = runner->engine_starts,
			.under_budget = runner->picture.under_budget,
		};
}

void runners_step(struct device_runner *const *runners, size_t count, uint64_t now)
{
	bool shown[MAX_DEVICES_PER_BUS] = {false};

	assert(count <= MAX_DEVICES_PER_BUS);
	for (size_t i = 0; count > 1 && i < count; i++)
		shown[i] = !runners[i]->report.failing && !runners[i]->picture.wakes &&
			   !runners[i]->picture.only_reads && chipctl_is_open(runners[i]->handle) &&
			   prepare(runners[i]) == 0;
	for (int part = CHIPCTL_COMMIT_DATA; count > 1 && part <= CHIPCTL_COMMIT_REST; part++)
		for (size_t i = 0; i < count; i++)
			shown[i] = shown[i] &&
				   chipctl_commit_part(runners[i]->handle,
						       (enum chipctl_commit_part)part) == 0;
	for (size_t i = 0; i < count; i++)
		finish_step(runners[i], shown[i], now);
}
