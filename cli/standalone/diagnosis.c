/* `status` and `diagnose` without ledd, which go on past a chip that fails. */
#include "cli/common/signals.h"
#include "cli/standalone/kept.h"
#include "cli/standalone/standalone.h"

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

int standalone_check_health(struct app *app)
{
	struct standalone *self = app->backend_state;

	for (size_t i = 0; i < self->show->config->device_count; i++) {
		if (!device_is_selected(self->client.session.selected, i))
			continue;

		struct report report = outputs_at(&self->show->outputs, i)->report;
		const int result = examine_device(self, i, &report);

		if (result == -EINVAL)
			return result;
		report.failing = result < 0;
		report.result = result;
		report.error = app->error;
		show_confirm(self->show, i, &report);
	}
	return 0;
}

/* A chip that cannot be taken becomes a failing one, as it would be under ledd. */
static int take_or_mark_failing(struct standalone *self, size_t index)
{
	const int result = standalone_take_one(self, index);

	if (result >= 0 || result == -EINVAL)
		return result;

	struct report report = outputs_at(&self->show->outputs, index)->report;

	report.failing = true;
	report.error = self->app->error;
	show_confirm(self->show, index, &report);
	return 0;
}

int standalone_diagnose(struct app *app, json_t **report)
{
	struct standalone *self = app->backend_state;
	struct server_client *client = &self->client;
	char line[] = "diagnose";

	for (size_t i = 0; i < self->show->config->device_count; i++)
		if (device_is_selected(client->session.selected, i) &&
		    take_or_mark_failing(self, i) < 0)
			return -EINVAL;

	/* A signal must not leave the test's light on. */
	if (signals_catch(&app->error) < 0)
		return -EIO;
	server_run(&self->server, client, line, clock_now());
	while (client->waiting) {
		standalone_advance(self);
		/* All that can reach the chips has, so there is nothing to wait for. */
		client->deadline = 0;
		server_settle(&self->server, client, clock_now());
	}
	/* The other chips get back what the budget took from them for the last test. */
	standalone_advance(self);
	standalone_keep(self);
	app->error = client->answer.error;
	*report = client->answer.result == 0 ? json_incref(client->answer.data) : NULL;
	return client->answer.result;
}
