#include "cli/standalone/diagnosis.h"

#include "cli/common/signals.h"
#include "util/clock.h"

/* A chip that cannot be taken becomes a failing one, as it would be under ledd. */
static int take_or_mark_failing(struct standalone *self, size_t index)
{
	bool wanted[MAX_DEVICES] = {false};

	wanted[index] = true;

	const int result = standalone_take(self, wanted);

	if (result >= 0 || result == -EINVAL)
		return result;

	struct report report = outputs_at(&self->show->outputs, index)->report;

	report.failing = true;
	report.error = self->app->error;
	show_confirm(self->show, index, &report);
	return 0;
}

int diagnosis_run(struct standalone *self, json_t **report)
{
	struct server_client *client = &self->client;
	char line[] = "diagnose";

	for (size_t i = 0; i < self->show->config->device_count; i++)
		if (device_is_selected(client->session.selected, i) &&
		    take_or_mark_failing(self, i) < 0)
			return -EINVAL;

	/* A signal must not leave the test's light on. */
	const int result = signals_catch(&self->app->error);

	if (result < 0)
		return result;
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
	self->app->error = client->answer.error;
	*report = client->answer.result == 0 ? json_incref(client->answer.data) : NULL;
	return client->answer.result;
}
