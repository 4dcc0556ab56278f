/* `status` and `diagnose` without ledd, which go on past a chip that fails. */
#include "cli/common/signals.h"
#include "cli/standalone/kept.h"
#include "cli/standalone/standalone.h"
#include "protocol/jobs.h"

static int examine_device(struct app *app, size_t index, struct report *report)
{
	struct show *show = app->standalone->show;
	struct chipctl_device *handle = handle_of(show, index);
	int result = standalone_open(app, handle);

	if (result < 0)
		return result;
	result = app_blame(app, handle, chipctl_identity(handle, &report->identity));
	if (result < 0)
		return result;
	/* The status of a light needs its levels, which are read if none are remembered. */
	result = show->config->light_count ? kept_examine(show, index) : 0;
	/* The flags come last, since a failure after their reading would lose them. */
	return app_blame(app, handle, result < 0 ? result : chipctl_status(handle, &report->flags));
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
	struct standalone *self = app->standalone;

	for (size_t i = 0; i < self->show->config->device_count; i++) {
		if (!device_is_selected(self->session.selected, i))
			continue;

		struct report report = outputs_at(&self->show->outputs, i)->report;
		const int result = examine_device(app, i, &report);

		if (result == -EINVAL)
			return result;
		note_outcome(self, i, report, result);
	}
	return 0;
}

int standalone_diagnose(struct app *app, struct request *request)
{
	struct standalone *self = app->standalone;
	struct answer *answer = request->answer;
	uint64_t deadline = 0;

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
	request_carry_out(self->show, &self->session, request, clock_now(), answer);
	/* One step does all that can be done, so a test that has not ended by then is overdue. */
	do {
		standalone_advance(self);
		deadline = clock_now();
	} while (job_advance(self->show, answer, &deadline, clock_now()));
	/* The other chips get back what the budget took from them for the last test. */
	standalone_advance(self);
	standalone_keep(app);
	app->error = answer->error;
	return answer->result;
}
