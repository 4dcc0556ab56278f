#include "output/output.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "util/words.h"

static uint32_t greater(uint32_t a, uint32_t b)
{
	return a > b ? a : b;
}

/* A chip that does not answer cannot be made to draw less. */
static bool is_stuck(const struct output *output)
{
	return output->idle || (output->report.failing && output->report.draw > 0);
}

/*
 * Until it confirms the picture that it was given, a chip may show either that or the last. One of
 * unknown draw holds up every rise until it has been asked, and counts in full if it is silent.
 */
static uint32_t possible_draw(const struct output *output)
{
	if (report_is_unknown(&output->report) && is_stuck(output))
		return output->full_draw;
	return greater(output->report.draw, output->posted_draw);
}

/* Returns the device's index in the new configuration, or NO_DEVICE. */
static int move_output(struct outputs *outputs, size_t device, const struct config *config,
		       struct output *list)
{
	const struct device *before = &outputs->config->devices[device];
	const struct output *old = &outputs->list[device];
	const int index = devices_find_place(config, before->handle);
	/* Without a budget, nobody has kept count. */
	const uint32_t draw = outputs->config->budget_ua
				      ? 0
				      : chipctl_picture_draw(before->handle, &old->wanted.light);

	if (index == NO_DEVICE || !devices_are_same_part(&config->devices[index], before)) {
		const uint32_t left = report_is_unknown(&old->report)
					      ? old->full_draw
					      : greater(possible_draw(old), draw);

		outputs->retiring.any = true;
		outputs->retiring.all += left;
		if (old->slot)
			slot_retire(old->slot, left);
		return NO_DEVICE;
	}

	struct output *output = &list[index];

	*output = *old;
	/* The same levels may be other register values under the new settings. */
	output->must_post = true;
	/* A job that lights the pins may not fit in the new budget. */
	if (output->wanted.job.draw)
		output->wanted.job = (struct job){.serial = output->wanted.job.serial};
	output->report.draw = greater(output->report.draw, draw);
	return index;
}

int outputs_configure(struct outputs *outputs, const struct config *config, int map[MAX_DEVICES])
{
	struct output *list = calloc(config->device_count + 1, sizeof(*list));

	if (!list)
		return -ENOMEM;
	for (size_t i = 0; i < config->device_count; i++)
		list[i].report.draw = chipctl_saved_draw(config->devices[i].handle);
	for (size_t i = 0; outputs->config && i < outputs->config->device_count; i++)
		map[i] = move_output(outputs, i, config, list);
	free(outputs->list);
	outputs->list = list;
	outputs->config = config;
	for (size_t i = 0; i < config->device_count; i++)
		list[i].full_draw = config->devices[i].channels *
				    chipctl_current_in_effect(config->devices[i].handle);
	return 0;
}

void outputs_free(struct outputs *outputs)
{
	free(outputs->list);
}

struct output *outputs_at(const struct outputs *outputs, size_t device)
{
	assert(device < outputs->config->device_count);
	return &outputs->list[device];
}

uint64_t outputs_possible_draw(const struct outputs *outputs)
{
	uint64_t draw = 0;

	for (size_t i = 0; i < outputs->config->device_count; i++)
		draw += possible_draw(&outputs->list[i]);
	return draw;
}

uint64_t outputs_stuck_draw(const struct outputs *outputs, size_t device)
{
	uint64_t draw = outputs->retiring.stuck;

	for (size_t i = 0; i < outputs->config->device_count; i++)
		if (i != device && is_stuck(&outputs->list[i]))
			draw += possible_draw(&outputs->list[i]);
	return draw;
}

static bool has_same_levels(const struct chipctl_picture *a, const struct chipctl_picture *b)
{
	return a->dimming.brightness == b->dimming.brightness &&
	       memcmp(a->level, b->level, sizeof(a->level)) == 0;
}

void outputs_ask(struct outputs *outputs, size_t device, const struct chipctl_picture *light,
		 uint64_t engine_starts)
{
	struct output *output = &outputs->list[device];

	chipctl_copy_picture(&output->asked, light);
	output->asked.is_passing &= !has_same_levels(light, &output->wanted.light);
	output->engine_starts = engine_starts;
}

static uint32_t draw_at(struct outputs *outputs, size_t device, uint16_t scale)
{
	struct output *output = &outputs->list[device];

	output->asked.dimming.budget_scale = scale;
	return greater(
		chipctl_picture_draw(outputs->config->devices[device].handle, &output->asked),
		output->wanted.job.draw);
}

static int64_t draw_of_all(struct outputs *outputs, uint16_t scale)
{
	int64_t draw = (int64_t)outputs->retiring.stuck;

	for (size_t i = 0; i < outputs->config->device_count; i++)
		draw += is_stuck(&outputs->list[i]) ? possible_draw(&outputs->list[i])
						    : draw_at(outputs, i, scale);
	return draw;
}

/* A picture that may lag counts for more, and is not to be dimmed for it. True if there was one. */
static bool forbid_lag(struct outputs *outputs)
{
	bool any = false;

	for (size_t i = 0; i < outputs->config->device_count; i++) {
		any |= outputs->list[i].asked.is_passing;
		outputs->list[i].asked.is_passing = false;
	}
	return any;
}

uint16_t outputs_fit_budget(struct outputs *outputs)
{
	const int64_t budget = outputs->config->budget_ua;
	int64_t full = budget ? draw_of_all(outputs, FULL_LEVEL) : 0;

	if (full > budget && forbid_lag(outputs))
		full = draw_of_all(outputs, FULL_LEVEL);
	if (full <= budget)
		return FULL_LEVEL;

	/* Set aside what no level changes, and each device's rounding. */
	const int64_t fixed = draw_of_all(outputs, 0);
	const int64_t left = budget - fixed - 2 * (int64_t)outputs->config->device_count;
	const int64_t varying = full - fixed;
	int64_t scale = left > 0 && varying > 0 ? left * FULL_LEVEL / varying : 0;

	/* Where two registers make a level, their rounding can leave the scale too high. */
	for (int64_t cut = scale / 256 + 1;
	     scale > 0 && draw_of_all(outputs, (uint16_t)scale) > budget; cut *= 2)
		scale = cut < scale ? scale - cut : 0;
	return (uint16_t)scale;
}

/* Another program may have named a setting while it had the chip. */
static bool has_new_settings(const struct outputs *outputs, size_t device)
{
	const struct picture *wanted = &outputs->list[device].wanted;

	return wanted->revision &&
	       wanted->settings !=
		       chipctl_settings_signature(outputs->config->devices[device].handle);
}

static bool has_changed(const struct output *output)
{
	const struct chipctl_picture *a = &output->asked;
	const struct chipctl_picture *b = &output->wanted.light;

	return output->must_post || output->engine_starts != output->wanted.engine_starts ||
	       memcmp(a, b, chipctl_picture_size(a, b)) != 0;
}

void outputs_update(struct outputs *outputs, uint16_t budget_scale, uint64_t layer_changes)
{
	bool dropped = false;

	outputs->revision++;
	for (size_t i = 0; i < outputs->config->device_count; i++) {
		struct output *output = &outputs->list[i];
		struct picture *wanted = &output->wanted;

		output->asked.dimming.budget_scale = budget_scale;
		if (output->idle ||
		    (wanted->revision && (output->reads_first || !has_changed(output))))
			continue;
		dropped |= wanted->revision > output->posted_revision && !output->report.failing;
		output->must_post = false;
		wanted->revision = outputs->revision;
		chipctl_copy_picture(&wanted->light, &output->asked);
		wanted->engine_starts = output->engine_starts;
		wanted->layer_changes = layer_changes;
		wanted->settings = chipctl_settings_signature(outputs->config->devices[i].handle);
		wanted->under_budget = outputs->config->budget_ua != 0;
		wanted->only_reads = output->reads_first ||
				     (wanted->under_budget && report_is_unknown(&output->report));
		wanted->draw = wanted->under_budget && !wanted->only_reads
				       ? draw_at(outputs, i, budget_scale)
				       : 0;
	}
	outputs->dropped_frames += dropped;
}

void outputs_forget(struct outputs *outputs, size_t device)
{
	struct output *output = &outputs->list[device];
	const uint32_t draw = greater(output->report.draw, output->posted_draw);

	*output =
		(struct output){.idle = true, .full_draw = output->full_draw, .report.draw = draw};
}

void outputs_set_job(struct outputs *outputs, size_t device, const struct job *job)
{
	struct output *output = &outputs->list[device];
	const uint64_t serial = output->wanted.job.serial + 1;

	output->wanted.job = *job;
	output->wanted.job.serial = serial;
	output->must_post = true;
}

const struct picture *outputs_release(struct outputs *outputs, size_t device)
{
	struct output *output = &outputs->list[device];
	const uint32_t budget = outputs->config->budget_ua;
	const uint32_t before = possible_draw(output);
	const uint32_t after = report_is_unknown(&output->report)
				       ? before
				       : greater(output->report.draw, output->wanted.draw);

	/* One picture is under way at a time, so the next one is always the newest. */
	if (output->wanted.revision == output->posted_revision ||
	    output->report.revision != output->posted_revision)
		return NULL;
	/* The others' scale rests on a stuck chip's share, which must not follow that scale. */
	if (is_stuck(output) && budget && after > output->report.draw)
		return NULL;
	/* A rise waits until the others have confirmed their falls. */
	if (after > before &&
	    outputs_possible_draw(outputs) + outputs->retiring.all + after - before > budget)
		return NULL;
	output->posted_revision = output->wanted.revision;
	output->posted_draw = output->wanted.draw;
	return &output->wanted;
}

bool outputs_are_held_up(const struct outputs *outputs)
{
	for (size_t i = 0; i < outputs->config->device_count; i++)
		if (outputs->list[i].wanted.revision != outputs->list[i].posted_revision)
			return true;
	return false;
}

bool outputs_are_confirmed(const struct outputs *outputs)
{
	for (size_t i = 0; i < outputs->config->device_count; i++)
		if (outputs->list[i].wanted.revision != outputs->list[i].report.revision)
			return false;
	return true;
}

bool outputs_confirm(struct outputs *outputs, size_t device, const struct report *report)
{
	struct output *output = &outputs->list[device];
	struct job *job = &output->wanted.job;
	const bool was_stuck = is_stuck(output);
	const bool job_ended = job->draw && report->job.serial == job->serial;
	const bool has_become_known = output->wanted.only_reads &&
				      report_is_unknown(&output->report) &&
				      !report_is_unknown(report);
	const bool is_outdated =
		!output->idle && (has_become_known || has_new_settings(outputs, device));

	if (report->checks != output->report.checks)
		output->unreported_flags |= report->flags;
	report_copy(&output->report, report);
	output->must_post |= output->reads_first || job_ended || is_outdated;
	output->reads_first &= !report->revision;
	if (job_ended)
		job->draw = 0;
	/* What a failing chip may be drawing decides how much is left for the others. */
	return is_outdated || (outputs->config->budget_ua && !output->idle &&
			       (was_stuck || is_stuck(output) || job_ended));
}

unsigned outputs_take_flags(struct outputs *outputs, size_t device)
{
	const unsigned flags = outputs->list[device].unreported_flags;

	outputs->list[device].unreported_flags = 0;
	return flags;
}

int outputs_check_ticket(const struct outputs *outputs, const struct ticket *ticket, bool overdue,
			 struct error *error)
{
	int result = 1;

	for (size_t i = 0; i < outputs->config->device_count; i++) {
		const struct report *report = &outputs->list[i].report;

		if (!ticket->touched[i] || (ticket->lenient && (overdue || report->failing)))
			continue;
		if (report->failing)
			return fail(error, EIO, "%s", report->error.text);
		if (!report->only_read && (report->revision >= ticket->revision ||
					   report->revision == outputs->list[i].wanted.revision))
			continue;
		if (overdue)
			return fail(error, ETIMEDOUT,
				    "%s: the bus has not taken the change in time; it will show "
				    "once it does",
				    chipctl_label(outputs->config->devices[i].handle));
		result = 0;
	}
	return result;
}
