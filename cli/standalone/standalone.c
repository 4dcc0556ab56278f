#include "cli/standalone/standalone.h"

#include <stdlib.h>
#include <string.h>

#include "cli/common/signals.h"
#include "cli/standalone/offload.h"
#include "util/clock.h"

/* For a chip that only the budget makes us want. */
#define BYSTANDER_LOCK_WAIT_MS 1000

static struct chipctl_device *handle_of(const struct standalone *self, size_t index)
{
	return self->show->config->devices[index].handle;
}

static size_t device_count(const struct standalone *self)
{
	return self->show->config->device_count;
}

static int load_base(struct standalone *self, size_t index)
{
	struct chipctl_device *handle = handle_of(self, index);
	const size_t first = first_channel(index);

	for (unsigned i = 0; i < chipctl_channel_count(handle); i++) {
		const int result = chipctl_get_level(handle, i + 1, &self->show->base[first + i]);

		if (result < 0)
			return app_blame(self->app, handle, result);
		self->show->base_asked[first + i] = chipctl_asked(handle, i + 1);
	}
	return 0;
}

int standalone_prepare(struct standalone *self)
{
	self->show->one_shot = self->show->uses_engines = true;
	self->show->wall_offset = clock_wall_offset();
	self->runners = calloc(device_count(self) + 1, sizeof(*self->runners));
	if (!self->runners)
		return out_of_memory(&self->app->error);
	for (size_t i = 0; i < device_count(self); i++) {
		self->runners[i] = (struct device_runner){
			.handle = handle_of(self, i), .health_interval = NEVER, .due = NEVER};
		self->show->ports[i].idle = true;
		if (self->app->options.trace)
			chipctl_set_trace(handle_of(self, i), app_trace);
		if (chipctl_recall_suffices(handle_of(self, i)))
			load_base(self, i);
	}
	return 0;
}

static void pass_on_warning(struct chipctl_device *handle)
{
	const char *warning = chipctl_take_warning(handle);

	if (warning)
		fprintf(stderr, "ledctl: %s\n", warning);
}

int standalone_open(struct standalone *self, size_t index)
{
	struct chipctl_device *handle = handle_of(self, index);
	const int result = app_blame(self->app, handle, chipctl_open(handle));

	pass_on_warning(handle);
	return result;
}

/* Until standalone_keep(), nothing that is shown on it is remembered. */
static int take_device(struct standalone *self, size_t index)
{
	struct report *report = &self->runners[index].report;
	int result = standalone_open(self, index);

	if (result == 0)
		result = load_base(self, index);
	if (result < 0)
		return result;
	chipctl_set_transient(handle_of(self, index), true);
	report->draw = chipctl_remembered_draw(handle_of(self, index));
	output_confirm(self->show, index, report);
	self->show->ports[index].idle = false;
	return 0;
}

/* Under a budget, the other lit chips may have to give way. One that cannot be had keeps its share.
 */
static void take_bystander(struct standalone *self, size_t index)
{
	chipctl_set_lock_wait(handle_of(self, index), BYSTANDER_LOCK_WAIT_MS);
	if (take_device(self, index) == 0 && self->runners[index].report.draw == 0 &&
	    chipctl_draw(handle_of(self, index), &self->show->base[first_channel(index)],
			 CHIPCTL_UNDIMMED) == 0)
		self->show->ports[index].idle = true;
}

/* All are opened and identified before any is written to. */
static int take_devices(struct standalone *self, const bool *wanted)
{
	bool any = false;

	for (size_t i = 0; i < device_count(self); i++)
		any |= wanted[i] && self->show->ports[i].idle;
	for (size_t i = 0; any && i < device_count(self); i++) {
		if (!self->show->ports[i].idle)
			continue;
		if (!wanted[i] && self->show->config->budget_ua)
			take_bystander(self, i);

		const int result = wanted[i] ? take_device(self, i) : 0;

		if (result < 0)
			return result;
	}
	return any;
}

static int deliver_to_group(struct standalone *self, const size_t *members, size_t count,
			    int result)
{
	struct device_runner *runners[MAX_DEVICES_PER_BUS] = {NULL};

	for (size_t i = 0; i < count; i++) {
		runners[i] = &self->runners[members[i]];
		runners[i]->picture = self->show->ports[members[i]].wanted;
	}
	runners_step(runners, count, clock_now());
	for (size_t i = 0; i < count; i++) {
		const struct report *report = &runners[i]->report;

		output_confirm(self->show, members[i], report);
		if (report->failing && result == 0)
			result = fail(&self->app->error, -report->result, "%s", report->error.text);
		pass_on_warning(runners[i]->handle);
	}
	return result;
}

static int deliver(struct standalone *self)
{
	size_t members[MAX_DEVICES];
	int result = 0;

	/* Under a budget, a rise is released only after the falls. */
	for (bool sent = true; sent;) {
		sent = false;
		for (size_t i = 0; i < device_count(self); i++) {
			const size_t count = output_release_group(self->show, i, members);

			result = deliver_to_group(self, members, count, result);
			sent |= count > 0;
		}
	}
	return result;
}

int standalone_advance(struct standalone *self)
{
	if (show_next_tick(self->show) <= clock_now()) {
		self->show->wall_offset = clock_wall_offset();
		show_tick(self->show, clock_now());

		/* A frame, or a scene that follows another, may reach a chip for the first time. */
		const int taken = take_devices(self, self->show->touched);

		if (taken < 0)
			return taken;
		if (taken > 0)
			show_render(self->show, clock_now());
	}
	return deliver(self);
}

/* Steps have no one colour, and the peaks of their channels may make one that never shows. */
static bool peak_was_asked_for(const struct show *show, size_t device, unsigned channel)
{
	return (show->ports[device].assignment.channels >> channel & 1) &&
	       !show->owners[first_channel(device) + channel]->params.step_count;
}

int standalone_keep(struct standalone *self)
{
	const struct show *show = self->show;
	const uint16_t *asked = show_asked(self->show, clock_now());

	for (size_t i = 0; i < device_count(self); i++) {
		struct chipctl_device *handle = handle_of(self, i);

		if (self->runners[i].picture.revision == 0)
			continue;
		for (unsigned channel = 0; channel < chipctl_channel_count(handle); channel++)
			if (show->covered[first_channel(i) + channel] &&
			    !peak_was_asked_for(show, i, channel))
				chipctl_set_asked(handle, channel + 1,
						  asked[first_channel(i) + channel]);
		chipctl_set_transient(handle, false);

		/* It has the picture already, so this only remembers it. */
		const int result = app_blame(self->app, handle, chipctl_commit(handle));

		if (result < 0)
			return result;
	}
	return 0;
}

int standalone_restore(struct standalone *self, int result)
{
	const struct error first = self->app->error;

	for (size_t i = 0; i < device_count(self); i++)
		self->runners[i].offload = (struct offload){0};
	stack_clear(self->show, NO_DEVICE);
	show_render(self->show, clock_now());

	const int restored = deliver(self);

	if (result == 0)
		return restored;
	self->app->error = first;
	return result;
}

static int play_out(struct standalone *self)
{
	/* Even a single write is not cut short between the chip and its saved state. */
	int result = signals_catch(&self->app->error);

	if (result == 0)
		result = deliver(self);
	for (uint64_t due = 0; result == 0 && (due = show_next_tick(self->show)) != NEVER;) {
		signals_wait(due, -1);
		if (signals_caught())
			return standalone_restore(self, 0);
		result = standalone_advance(self);
	}
	return result < 0 ? standalone_restore(self, result) : standalone_keep(self);
}

int standalone_refresh(struct standalone *self, size_t index)
{
	bool wanted[MAX_DEVICES] = {false};

	wanted[index] = true;

	const int result = take_devices(self, wanted);

	if (result < 0)
		return result;
	show_render(self->show, clock_now());
	return play_out(self);
}

static int run(struct standalone *self, const char *line, struct answer *answer)
{
	char *copy = strdup(line);

	json_decref(answer->data);
	answer->data = NULL;
	if (!copy)
		return out_of_memory(&self->app->error);
	request_run(self->show, &self->session, copy, clock_now(), answer);
	free(copy);
	if (answer->result < 0)
		self->app->error = answer->error;
	return answer->result;
}

/* For `get`: a chip of which nothing is remembered is asked for its light. */
static int read_devices(struct standalone *self, const bool *wanted)
{
	int result = 0;

	for (size_t i = 0; result == 0 && i < device_count(self); i++) {
		if (!wanted[i] || chipctl_recall_suffices(handle_of(self, i)))
			continue;
		result = standalone_open(self, i);
		if (result == 0)
			result = load_base(self, i);
	}
	return result;
}

int standalone_request(struct standalone *self, const char *line, json_t **data)
{
	struct answer answer = {0};
	/* A trial finds bad input, and which chips are needed, before any bus is opened. */
	int result = run(self, line, &answer);
	const bool changes = answer.followup == FOLLOWUP_WAIT || answer.followup == FOLLOWUP_JOB;
	bool any = false;

	for (size_t i = 0; i < device_count(self); i++)
		any |= answer.ticket.touched[i];
	if (result == 0)
		result = offload_check(self);
	if (result == 0 && any) {
		stack_clear(self->show, NO_DEVICE);
		result = changes ? take_devices(self, answer.ticket.touched)
				 : read_devices(self, answer.ticket.touched);
		if (result >= 0)
			result = run(self, line, &answer);
		if (result == 0 && changes)
			result = offload_arrange(self);
		if (result == 0 && changes)
			result = play_out(self);
	}
	if (result == 0 && answer.followup == FOLLOWUP_JOB) {
		request_finish_job(self->show, &answer);
		self->app->error = answer.error;
		result = answer.result;
	}
	if (result == 0 && data)
		*data = json_incref(answer.data);
	json_decref(answer.data);
	return result;
}

int standalone_close(struct standalone *self, int result)
{
	for (size_t i = 0; i < device_count(self); i++) {
		const int closed = chipctl_close(handle_of(self, i));

		if (result == 0)
			result = app_blame(self->app, handle_of(self, i), closed);
	}
	free(self->runners);
	session_detach(&self->session);
	show_free(self->show);
	return result;
}
