#include "cli/standalone/backend.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/common/print.h"
#include "cli/common/signals.h"
#include "cli/standalone/diagnosis.h"
#include "cli/standalone/lending.h"
#include "cli/standalone/standalone.h"
#include "config/pixel_color.h"
#include "config/warnings.h"
#include "protocol/describe.h"
#include "util/channels.h"
#include "util/clock.h"
#include "util/key_value.h"
#include "util/text.h"

#define WATCH_INTERVAL (SECOND / 30)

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

static int need_ledd(struct app *app, const char *otherwise)
{
	return fail(&app->error, ENOTCONN, "%s needs ledd, which is not running; without it, %s",
		    app->words[0], otherwise);
}

static int reload(struct app *app)
{
	return need_ledd(app, "each command reads the files anew");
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

static int examine_devices(struct app *app)
{
	struct standalone *self = app->backend_state;
	struct show *show = self->show;

	for (size_t i = 0; i < show->config->device_count; i++) {
		struct chipctl_device *handle = show->config->devices[i].handle;
		struct report report = outputs_at(&show->outputs, i)->report;

		if (self->client.session.selected != NO_DEVICE &&
		    (size_t)self->client.session.selected != i)
			continue;

		int result = standalone_open(self, i);

		if (result == 0)
			result = app_blame(app, handle, chipctl_identity(handle, &report.identity));
		/* For the lights: a chip of which nothing is remembered is asked. */
		if (result == 0 && show->config->light_count)
			result = standalone_examine(self, i);
		/* Last, since a failure after it would lose the flags. */
		if (result >= 0)
			result = app_blame(app, handle, chipctl_status(handle, &report.flags));
		if (result == -EINVAL)
			return result;
		report.failing = result < 0;
		report.error = app->error;
		show_confirm(show, i, &report);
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

/* What was asked of a real chip lacks the balance that the pins of a simulated one have. */
static void balance_asked(const struct config *config, uint16_t *levels)
{
	struct target all = {0};
	struct error unused;

	target_parse(config, NO_DEVICE, "all", &all, &unused);
	for (size_t i = 0; i < all.count; i++) {
		struct pixel *pixel = &all.pixels[i];

		for (unsigned part = 0; part < pixel->width; part++)
			if (pixel->channel[part] != NO_CHANNEL &&
			    chipctl_is_simulated(
				    config->devices[device_of_channel(pixel->channel[part])]
					    .handle))
				pixel->channel[part] = NO_CHANNEL;
		pixel_write(pixel, pixel_balance(pixel, pixel_read(pixel, levels)), levels);
	}
	target_free(&all);
}

static int read_asked(struct chipctl_device *handle, uint16_t *levels)
{
	struct chipctl_lights kept;
	const int result = chipctl_get_lights(handle, &kept);

	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++) {
		const struct chipctl_channel *channel = &kept.channels[i];

		levels[i] = channel->off == CHIPCTL_OFF || channel->all_off == CHIPCTL_OFF
				    ? 0
				    : channel->content.asked;
	}
	return result;
}

/* A simulated chip shows its pins, and a real one what was last set. */
static int read_levels(struct app *app, const struct config *config, uint16_t *levels)
{
	for (size_t i = 0; i < config->device_count; i++) {
		struct chipctl_device *handle = config->devices[i].handle;
		uint16_t *own = &levels[first_channel(i)];
		int result = chipctl_recall(handle);

		if (result == 0 && chipctl_is_simulated(handle))
			result = chipctl_simulated_levels(handle, own);
		else if (result == 0)
			result = read_asked(handle, own);
		if (result < 0)
			return app_blame(app, handle, result);
	}
	balance_asked(config, levels);
	return 0;
}

static int watch(struct app *app, uint64_t until, draw_function *draw, void *screen)
{
	struct standalone *self = app->backend_state;
	const struct config *config = self->show->config;
	uint16_t levels[MAX_DEVICES * CHIPCTL_MAX_CHANNELS] = {0};
	json_t *last = NULL;
	int result = 0;

	do {
		result = read_levels(app, config, levels);

		json_t *showing = describe_lights(config, self->client.session.selected, levels);

		if (result == 0 && !json_equal(showing, last))
			result = draw(app, screen, showing);
		json_decref(last);
		last = showing;
		signals_wait(earlier(until, clock_now() + WATCH_INTERVAL), -1);
	} while (result == 0 && !signals_caught() && clock_now() < until);
	json_decref(last);
	return result;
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

static const struct backend standalone_backend = {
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
	.watch = watch,
	.hold = hold,
	.keep_holding = keep_holding,
	.end_hold = end_hold,
	.close = close_standalone,
};

static int refuse_device_name(struct app *app, const struct config *config)
{
	const char *name = app->options.device;
	struct nearest nearest = {.word = name};

	error_set(&app->error,
		  "-d: '%.60s' is neither CHIP@BUS[:ADDRESS], such as aw21036@1:0x34, nor a "
		  "device in %s",
		  name, config->path);
	for (size_t i = 0; i < config->device_count; i++)
		nearest_consider(&nearest, config->devices[i].name);
	nearest_suggest(&nearest, &app->error);
	return -EINVAL;
}

static bool is_a_plain_set(const struct app *app)
{
	for (size_t i = 1; i < app->count; i++)
		if (is_key_value(app->words[i]))
			return false;
	return app->count > 0 && same_word(app->words[0], "set");
}

static int find_selected(const struct app *app, const struct config *config,
			 const struct chipctl_device *described)
{
	if (!app->options.device)
		return NO_DEVICE;
	return described ? devices_find_place(config, described)
			 : devices_find(config, app->options.device);
}

/* Takes the words of `config`. That command reports the bad ones, when it reads them again. */
static const struct device *change_settings(const struct config *config,
					    const struct config_source *source)
{
	const struct app *app = source->context;
	const int index = !app->options.device && config->device_count == 1
				  ? 0
				  : find_selected(app, config, source->extra);
	char text[CHIPCTL_SETTING_SIZE + 64];

	if (index == NO_DEVICE || config->devices[index].broken)
		return NULL;
	for (size_t i = 1; i < app->count; i++) {
		char *value = text_copy(text, sizeof(text), app->words[i])
				      ? key_value_split(text, NULL)
				      : NULL;

		if (value && !app_is_place_key(text_trim(text)))
			chipctl_set_setting(config->devices[index].handle, text_trim(text),
					    text_trim(value));
	}
	return &config->devices[index];
}

static int load(struct app *app, const struct chipctl_device *described)
{
	const struct options *options = &app->options;
	const bool configures = app->count > 0 && same_word(app->words[0], "config");
	const struct config_source source = {
		.path = options->config,
		.simulate = options->simulate,
		.extra = described,
		.plays_no_scene = is_a_plain_set(app),
		.check_exit_scene = play_check_exit_scene,
		.change_settings = configures ? change_settings : NULL,
		.context = app,
	};
	struct diagnostics diagnostics = {0};
	struct config *config = config_load(&source, &diagnostics);

	if (config)
		warnings_collect(config, &diagnostics);
	print_diagnostics(&diagnostics);
	diagnostics_free(&diagnostics);
	if (!config)
		return refuse(&app->error, "%s", "");

	struct standalone *self = malloc(sizeof(*self));

	if (!self)
		config_free(config);
	if (!self || standalone_init(self, app, config) < 0) {
		free(self);
		return out_of_memory(&app->error);
	}
	app->backend = &standalone_backend;
	app->backend_state = self;
	self->client.session.selected = find_selected(app, config, described);
	if (options->device && self->client.session.selected == NO_DEVICE)
		return refuse_device_name(app, config);
	return 0;
}

int standalone_start(struct app *app)
{
	if (app->backend == &standalone_backend)
		return 0;
	if (!app->options.device || !strchr(app->options.device, '@'))
		return load(app, NULL);

	struct chipctl_device *described = chipctl_new_for_ledctl();
	int result = app_blame(app, described, chipctl_select(described, app->options.device));

	if (result == 0)
		result = load(app, described);
	chipctl_free(described);
	return result;
}
