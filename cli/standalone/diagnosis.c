/* `status` and `diagnose` without ledd, which go on past a chip that fails. */
#include "cli/common/signals.h"
#include "cli/standalone/kept.h"
#include "cli/standalone/standalone.h"
#include "protocol/jobs.h"

static int examine_device(struct standalone *self, size_t index, struct report *report)
{
	struct chipctl_device *handle = self->show->config->devices[index].handle;
	int result = standalone_open(self, index);

	if (result < 0)
		return result;
	result = app_blame(self->app, handle, chipctl_identity(handle, &report->identity));
	if (result < 0)
		return result;
	/* For the lights: a chip of which nothing is remembered is asked. */
	result = self->show->config->light_count
			 ? app_blame(self->app, handle, kept_examine(self->show, index))
			 : 0;
	if (result < 0)
		return result;
	/* Last, since a failure after it would lose the flags. */
	return app_blame(self->app, handle, chipctl_status(handle, &report->flags));
}

/* A chip that cannot be reached becomes a failing one, as it would be under ledd. */
static void note_outcome(struct standalone *self, size_t index, struct report report, int result)
{
	report.failing = result < 0;
	report.result = result;
	report.error = self->app->error;
	show_confirm(self->show, index, &report);
}

int standalone_check_health(struct app *app)
{
	struct standalone *self = app->backend_state;

	for (size_t i = 0; i < self->show->config->device_count; i++) {
		if (!device_is_selected(self->session.selected, i))
			continue;

		struct report report = outputs_at(&self->show->outputs, i)->report;
		const int result = examine_device(self, i, &report);

		if (result == -EINVAL)
			return result;
		note_outcome(self, i, report, result);
	}
	return 0;
}

int standalone_diagnose(struct standalone *self, struct request *request)
{
	struct answer *answer = &self->answer;
	struct app *app = self->app;

	for (size_t i = 0; i < self->show->config->device_count; i++) {
		const int result =
			device_is_selected(request->selected, i) ? standalone_take_one(self, i) : 0;

		if (result == -EINVAL)
			return result;
		if (result < 0)
			note_outcome(self, i, outputs_at(&self->show->outputs, i)->report, result);
	}
	/* A signal must not leave the test's light on. */
	if (signals_catch(&app->error) < 0)
		return -EIO;
	json_decref(answer->data);
	request_carry_out(self->show, &self->session, request, clock_now(), answer);
	/* All that can reach the chips does so in one step, so there is no deadline to wait for. */
	do
		standalone_advance(self);
	while (job_advance(self->show, answer, &(uint64_t){0}, clock_now()));
	/* The other chips get back what the budget took from them for the last test. */
	standalone_advance(self);
	standalone_keep(self);
	app->error = answer->error;
	return answer->result;
}
