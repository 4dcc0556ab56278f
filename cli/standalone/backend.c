#include "cli/standalone/backend.h"

#include <stdlib.h>
#include <unistd.h>

#include "cli/common/signals.h"
#include "cli/standalone/standalone.h"

int standalone_need_devices(struct app *app)
{
	const struct config *config = app->standalone->show->config;

	if (config->device_count > 0)
		return 0;
	return refuse(&app->error,
		      "no device: name one, as in -d aw21036@1:0x34, describe it in %s, or "
		      "try --sim",
		      config->path);
}

int standalone_wake(struct app *app)
{
	struct standalone *self = app->standalone;

	outputs_at(&self->show->outputs, standalone_selected(self))->wanted.wakes = true;
	return standalone_refresh(app);
}

static bool has_unknown_draw(const struct show *show)
{
	for (size_t i = 0; i < show->config->device_count; i++)
		if (report_is_unknown(&outputs_at(&show->outputs, i)->report))
			return true;
	return false;
}

/* Nobody knows what a program will light, so each of its pins counts as fully on. */
int standalone_check_budget(struct app *app, uint64_t pins)
{
	struct standalone *self = app->standalone;
	const struct show *show = self->show;
	const size_t index = standalone_selected(self);
	struct chipctl_picture full = {.channels = pins, .dimming = CHIPCTL_UNDIMMED};

	if (!show->config->budget_ua)
		return 0;

	const int result = has_unknown_draw(show) ? standalone_refresh(app) : 0;

	if (result < 0)
		return result;
	for_each_channel (i, pins, CHIPCTL_MAX_CHANNELS)
		full.level[i] = CHIPCTL_LEVEL_MAX;
	/* The chip has one processor, so the pins that it drives now go dark. */
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		if (show->stack.bases[index].kept.channels[i].content.motion != CHIPCTL_STEADY)
			full.channels |= channel_bit(i);

	const uint64_t draw = outputs_possible_draw(&show->outputs) -
			      outputs_at(&show->outputs, index)->report.draw +
			      chipctl_picture_draw(app->device, &full);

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

	while (!self->session.queued || !frame_is_waiting(&self->session)) {
		int result = frame_input_next(input, &hex, error);

		if (result <= 0)
			return result;
		result = frames_accept(&self->show->stack, &self->session, target, hex, clock_now(),
				       error);
		if (result < 0)
			return result;
	}
	return 0;
}

static int play_frames(struct standalone *self, const char *target, struct frame_input *input)
{
	while (!signals_caught()) {
		int result = take_frames(self, target, input);
		const bool waiting = frame_is_waiting(&self->session);
		const bool reading = !input->at_end && !(waiting && self->session.queued);

		if (result < 0 || (!waiting && !reading))
			return result;

		const bool is_readable = standalone_wait(self, NEVER, reading ? STDIN_FILENO : -1);

		result = is_readable ? frame_input_read(input, &self->app->error) : 0;
		if (result < 0)
			return result;
		result = standalone_advance(self);
		if (result < 0)
			return result;
	}
	return 0;
}

static int stream(struct app *app, const char *setup, const char *target, struct frame_input *input)
{
	(void)setup;
	if (signals_catch(&app->error) < 0)
		return -EIO;
	/* With no layer beneath to return, the last frame stays for good. */
	app->standalone->session.timeout = 0;
	return app_finish(app, play_frames(app->standalone, target, input), standalone_keep);
}

static int hold_frame(struct app *app, const char *target, const char *hex)
{
	struct standalone *self = app->standalone;
	int result = frames_accept(&self->show->stack, &self->session, target, hex, clock_now(),
				   &app->error);

	while (result >= 0 && frame_is_waiting(&self->session)) {
		standalone_wait(self, NEVER, -1);
		result = standalone_advance(self);
	}
	return result;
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
	struct show *show = app->standalone->show;

	if (result == 0)
		warn_of_unknown_chips(show);
	for (size_t i = 0; i < show->config->device_count; i++) {
		chipctl_keep_flags(handle_of(show, i), outputs_take_flags(&show->outputs, i));

		const int closed = chipctl_close(handle_of(show, i));

		if (result == 0)
			result = app_blame(app, handle_of(show, i), closed);
	}
	server_close(&app->standalone->server);
	free(app->standalone);
	return result;
}

const struct backend standalone_backend = {
	.request = standalone_request,
	.stream = stream,
	.watch = standalone_watch,
	.hold = standalone_hold,
	.hold_frame = hold_frame,
	.keep_holding = standalone_keep_holding,
	.end_hold = standalone_end_hold,
	.close = close_standalone,
};
