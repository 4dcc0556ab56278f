#include "cli/standalone/backend.h"

#include <stdlib.h>
#include <unistd.h>

#include "cli/common/signals.h"
#include "cli/standalone/diagnosis.h"
#include "cli/standalone/lending.h"
#include "cli/standalone/standalone.h"
#include "cli/standalone/watch.h"
#include "util/channels.h"
#include "util/clock.h"

static size_t selected_index(const struct standalone *self)
{
	return self->client.session.selected == NO_DEVICE ? 0
							  : (size_t)self->client.session.selected;
}

static struct chipctl_device *selected_handle(const struct standalone *self)
{
	return self->show->config->devices[selected_index(self)].handle;
}

static int request(struct app *app, const char *line, json_t **data)
{
	return standalone_request(app->backend_state, line, data);
}

static int reload(struct app *app)
{
	return fail(&app->error, ENOTCONN,
		    "reload needs ledd, which is not running; without it, each command reads the "
		    "files anew");
}

static int need_devices(struct app *app)
{
	const struct standalone *self = app->backend_state;

	if (self->show->config->device_count > 0)
		return 0;
	return refuse(&app->error,
		      "no device: name one, as in -d aw21036@1:0x34, describe it in %s, or "
		      "try --sim",
		      self->show->config->path);
}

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
	result = self->show->config->light_count ? standalone_examine(self, index) : 0;
	if (result < 0)
		return result;
	/* Last, since a failure after it would lose the flags. */
	return app_blame(self->app, handle, chipctl_status(handle, &report->flags));
}

static int examine_devices(struct app *app)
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
		report.error = app->error;
		show_confirm(self->show, i, &report);
	}
	return 0;
}

static int diagnose(struct app *app, json_t **report)
{
	return diagnosis_run(app->backend_state, report);
}

static int find_device(struct app *app, struct chipctl_device **handle)
{
	const struct standalone *self = app->backend_state;

	if (self->client.session.selected == NO_DEVICE && self->show->config->device_count != 1)
		return app_refuse_several(app);
	*handle = selected_handle(self);
	return 0;
}

static int claim(struct app *app)
{
	(void)app;
	return 0;
}

static int open_device(struct app *app)
{
	return standalone_open(app->backend_state, selected_index(app->backend_state));
}

static int read_register(struct app *app, const char *name, uint16_t *value)
{
	struct chipctl_device *handle = selected_handle(app->backend_state);
	const int result = open_device(app);

	return result < 0 ? result
			  : app_blame(app, handle, chipctl_read_register(handle, name, value));
}

static int refresh(struct app *app)
{
	return standalone_refresh(app->backend_state, selected_index(app->backend_state));
}

static int refuse_setting(struct app *app, const char *key)
{
	const struct standalone *self = app->backend_state;

	return refuse(&app->error, "%s is set in the configuration, %s; change it there", key,
		      self->show->config->path);
}

static int wake(struct app *app)
{
	struct standalone *self = app->backend_state;

	outputs_wake(&self->show->outputs, selected_index(self));
	return refresh(app);
}

static bool has_unknown_draw(const struct show *show)
{
	for (size_t i = 0; i < show->config->device_count; i++)
		if (report_is_unknown(&outputs_at(&show->outputs, i)->report))
			return true;
	return false;
}

/* Nobody knows what a program will light, so each of its pins counts as fully on. */
static int check_budget(struct app *app, uint64_t pins)
{
	struct standalone *self = app->backend_state;
	const struct show *show = self->show;
	const size_t index = selected_index(self);
	uint16_t levels[CHIPCTL_MAX_CHANNELS];

	if (!show->config->budget_ua)
		return 0;

	const int result = has_unknown_draw(show) ? refresh(app) : 0;

	if (result < 0)
		return result;
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		if (pins & channel_bit(i))
			levels[i] = CHIPCTL_LEVEL_MAX;
		else if (chipctl_get_level(selected_handle(self), i + 1, &levels[i]) < 0)
			levels[i] = 0;

	const uint64_t draw = show->outputs.possible_draw -
			      outputs_at(&show->outputs, index)->report.draw +
			      chipctl_draw(selected_handle(self), levels, CHIPCTL_UNDIMMED);

	if (draw <= show->config->budget_ua)
		return 0;
	return refuse(&app->error,
		      "with the program's pins fully on, the lights would draw %.0f mA, over "
		      "the budget; give it fewer with pins=LIST, or lower the current",
		      (double)draw / 1000);
}

static int take_frames(struct standalone *self, const char *target, struct frame_input *input)
{
	struct error *error = &self->app->error;
	const char *hex = NULL;

	while (!self->client.session.queued || !frame_is_waiting(&self->client.session)) {
		int result = frame_input_next(input, &hex, error);

		if (result <= 0)
			return result;
		result = frames_accept(&self->show->stack, &self->client.session, target, hex,
				       clock_now(), error);
		if (result < 0)
			return result;
	}
	return 0;
}

static int stream(struct app *app, const char *setup, const char *target, struct frame_input *input)
{
	struct standalone *self = app->backend_state;
	int result = signals_catch(&app->error);

	(void)setup;
	/* With no layer beneath to return, the last frame stays for good. */
	self->client.session.timeout = 0;
	while (result == 0 && !signals_caught() &&
	       (result = take_frames(self, target, input)) == 0) {
		const bool waiting = frame_is_waiting(&self->client.session);
		const bool reading = !input->at_end && !(waiting && self->client.session.queued);

		if (!waiting && !reading)
			break;
		if (standalone_wait(self, NEVER, reading ? STDIN_FILENO : -1))
			result = frame_input_read(input, &app->error);
		if (result == 0)
			result = standalone_advance(self);
	}

	const struct error first = app->error;
	const int kept = standalone_keep(self);

	if (result == 0)
		return kept;
	app->error = first;
	return result;
}

static int show_frame(struct app *app, const char *target, const char *hex)
{
	struct standalone *self = app->backend_state;
	int result = frames_accept(&self->show->stack, &self->client.session, target, hex,
				   clock_now(), &app->error);

	while (result >= 0 && frame_is_waiting(&self->client.session)) {
		standalone_wait(self, NEVER, -1);
		result = standalone_advance(self);
	}
	return result;
}

static int keep_frame(struct app *app, uint64_t until, int fd, bool *is_readable)
{
	*is_readable = standalone_wait(app->backend_state, until, fd);
	return standalone_advance(app->backend_state);
}

static int end_frames(struct app *app, int result)
{
	return standalone_restore(app->backend_state, result);
}

static int hold(struct app *app, const char *line)
{
	return standalone_hold(app->backend_state, line);
}

static int keep_holding(struct app *app, uint64_t until, int fd, bool *is_readable)
{
	return lending_keep_holding(app->backend_state, until, fd, is_readable);
}

static int end_hold(struct app *app, const char *layer)
{
	(void)layer;
	return lending_end_hold(app->backend_state);
}

/* Otherwise the command would succeed, and nothing would say why its light is dim or dark. */
static void warn_of_unknown_chips(const struct show *show)
{
	const struct config *config = show->config;
	bool has_shown = false;

	for (size_t i = 0; i < config->device_count; i++)
		has_shown |= outputs_at(&show->outputs, i)->posted_revision > 0;
	for (size_t i = 0; has_shown && config->budget_ua && i < config->device_count; i++)
		if (report_is_unknown(&outputs_at(&show->outputs, i)->report))
			fprintf(stderr, "ledctl: warning: %s; " UNKNOWN_DRAW_NOTE "\n",
				chipctl_error(config->devices[i].handle));
}

static int close_standalone(struct app *app, int result)
{
	const struct standalone *self = app->backend_state;

	if (result == 0)
		warn_of_unknown_chips(self->show);
	result = standalone_close(app->backend_state, result);
	free(app->backend_state);
	return result;
}

const struct backend standalone_backend = {
	.request = request,
	.reload = reload,
	.need_devices = need_devices,
	.examine = examine_devices,
	.diagnose = diagnose,
	.unreachable_result = -EIO,
	.device = find_device,
	.read_register = read_register,
	.apply_settings = refresh,
	.refuse_setting = refuse_setting,
	.claim = claim,
	.open = open_device,
	.wake = wake,
	.check_budget = check_budget,
	.stream = stream,
	.show_frame = show_frame,
	.keep_frame = keep_frame,
	.end_frames = end_frames,
	.watch = standalone_watch,
	.hold = hold,
	.keep_holding = keep_holding,
	.end_hold = end_hold,
	.close = close_standalone,
};
