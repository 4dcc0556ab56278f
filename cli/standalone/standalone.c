#include "cli/standalone/standalone.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/signals.h"
#include "cli/standalone/overrides.h"
#include "cli/standalone/switching.h"
#include "config/pixel_color.h"
#include "output/health_log.h"
#include "util/channels.h"
#include "util/clock.h"

/* For a chip that only the budget makes us want. */
#define BYSTANDER_LOCK_WAIT_MS 1000
/* How long a foreground command waits for a chip that has stopped answering. */
#define SILENCE_PATIENCE (5 * SECOND)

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
	uint16_t level = 0;

	for (unsigned i = 0; i < chipctl_channel_count(handle); i++) {
		const int result = chipctl_get_level(handle, i + 1, &level);

		if (result < 0)
			return app_blame(self->app, handle, result);
		canvas_set_base(&self->show->stack.canvas, first_channel(index) + i, level,
				chipctl_asked(handle, i + 1));
	}
	return 0;
}

static void print_warning(const char *text)
{
	if (text)
		fprintf(stderr, "ledctl: %s\n", text);
}

/* With one thread and no reload, the configuration's own handles drive the chips. */
static struct chipctl_device *borrow(struct chipctl_device *configured)
{
	return configured;
}

static void give_back(struct chipctl_device *borrowed)
{
	(void)borrowed;
}

static void PRINTF_LIKE(2) print_health(int level, const char *format, ...)
{
	char text[1024];
	va_list arguments;

	(void)level;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	print_warning(text);
}

static int fail_as(struct standalone *self, const struct report *report)
{
	return fail(&self->app->error, -report->result, "%s", report->error.text);
}

/* A chip that has shown a picture of a foreground command gets time to come back. */
static void note_report(void *context, size_t device, const struct report *old,
			const struct report *report)
{
	struct standalone *self = context;
	const bool heals = self->in_foreground && old->revision && report->result != -EINVAL;

	if (report_answers(old))
		self->silent_since[device] = clock_now();
	if (heals)
		health_log(print_health, device_title(&self->show->config->devices[device]), old,
			   report);
	if (self->failure == 0 && !report_answers(report) &&
	    (!heals || clock_now() - self->silent_since[device] >= SILENCE_PATIENCE))
		self->failure = fail_as(self, report);
}

int standalone_init(struct standalone *self, struct app *app, struct config *config)
{
	static const struct server_host host = {
		.buses = {clock_now, print_warning, borrow, give_back},
		.offload = OFFLOAD_NEAREST,
		.overrides = standalone_overrides,
		.on_report = note_report,
	};

	*self = (struct standalone){.app = app};
	if (server_open(&self->server, &host, self, config, clock_now(), &app->error) < 0)
		return -ENOMEM;
	server_join(&self->server, &self->client);
	self->show = self->server.show;
	self->show->always_set = 0;
	self->show->wall_offset = clock_wall_offset();
	for (size_t i = 0; i < device_count(self); i++) {
		outputs_set_idle(&self->show->outputs, i, true);
		if (app->options.trace)
			chipctl_set_trace(handle_of(self, i), app_trace);
		if (chipctl_recall_suffices(handle_of(self, i)))
			load_base(self, i);
	}
	return 0;
}

int standalone_open(struct standalone *self, size_t index)
{
	struct chipctl_device *handle = handle_of(self, index);
	const int result = app_blame(self->app, handle, chipctl_open(handle));

	print_warning(chipctl_take_warning(handle));
	return result;
}

static int read_device(struct standalone *self, size_t index)
{
	const int result = standalone_open(self, index);

	return result < 0 ? result : load_base(self, index);
}

/* Until standalone_keep(), nothing that is shown on the device is remembered. */
static int take_device(struct standalone *self, size_t index, bool even_if_dark)
{
	struct chipctl_device *handle = handle_of(self, index);
	const int result = read_device(self, index);

	if (result < 0)
		return result;
	chipctl_set_transient(handle, true);

	const struct report report = {.draw = chipctl_saved_draw(handle)};

	show_confirm(self->show, index, &report);
	if (!even_if_dark && report.draw == 0 &&
	    chipctl_draw(handle, canvas_base(&self->show->stack.canvas, index), CHIPCTL_UNDIMMED) ==
		    0)
		return 0;
	outputs_set_idle(&self->show->outputs, index, false);
	return dispatcher_attach(&self->server.dispatcher, index, NEVER, &self->app->error);
}

int standalone_take(struct standalone *self, const bool *wanted)
{
	bool any = false;

	for (size_t i = 0; i < device_count(self); i++)
		any |= wanted[i] && outputs_at(&self->show->outputs, i)->idle;
	for (size_t i = 0; any && i < device_count(self); i++) {
		if (!outputs_at(&self->show->outputs, i)->idle)
			continue;
		/* Under a budget, other lit chips may have to give way, or else keep their share.
		 */
		if (!wanted[i] && self->show->config->budget_ua) {
			chipctl_set_lock_wait(handle_of(self, i), BYSTANDER_LOCK_WAIT_MS);
			take_device(self, i, false);
		}

		const int result = wanted[i] ? take_device(self, i, true) : 0;

		if (result < 0)
			return result;
	}
	return any;
}

/* Serves the buses in line, until all pictures have gone. Under a budget, that takes several
 * rounds. */
static int deliver(struct standalone *self)
{
	struct dispatcher *dispatcher = &self->server.dispatcher;
	const uint64_t now = clock_now();
	struct bus_queue *queue = NULL;

	self->failure = 0;
	for (bool served = true; served;) {
		served = false;
		dispatcher_post(dispatcher);
		for (size_t i = 0; (queue = dispatcher_queue(dispatcher, i)); i++)
			for (; bus_queue_due(queue) <= now; served = true)
				bus_queue_serve(queue);
		server_collect(&self->server, clock_now());
	}
	return self->failure;
}

bool standalone_wait(struct standalone *self, uint64_t until, int fd)
{
	struct bus_queue *queue = NULL;

	self->in_foreground = true;
	dispatcher_supervise(&self->server.dispatcher, self->show->config->health_interval);
	for (size_t i = 0; (queue = dispatcher_queue(&self->server.dispatcher, i)); i++)
		until = earlier(until, bus_queue_due(queue));
	return signals_wait(earlier(until, show_next_tick(self->show)), fd);
}

/* A command has failed if a chip is not showing its last picture. */
static int check_chips(struct standalone *self)
{
	for (size_t i = 0; i < device_count(self); i++) {
		const struct output *output = outputs_at(&self->show->outputs, i);

		if (!output->idle && output->report.failing)
			return fail_as(self, &output->report);
	}
	return 0;
}

int standalone_advance(struct standalone *self)
{
	if (show_next_tick(self->show) <= clock_now()) {
		self->show->wall_offset = clock_wall_offset();
		show_tick(self->show, clock_now());

		/* A frame, or a scene that follows another, may reach a chip for the first time. */
		const int taken = standalone_take(self, self->show->stack.touched);

		if (taken < 0)
			return taken;
		if (taken > 0)
			show_render(self->show, clock_now());
	}
	return deliver(self);
}

/* Returns the level that `get` is to print for a channel: of a pattern on the chip, its peak. */
static uint16_t level_to_keep(const struct show *show, size_t channel, const uint16_t *asked)
{
	const struct layer *layer = offload_layer_at(&show->offload, channel);
	const struct output *output = outputs_at(&show->outputs, device_of_channel(channel));
	struct pixel_value peak = {.level = {0}};
	size_t at = 0;

	/* Steps have no one colour, and their channels' peaks may make one that never shows. */
	if (!layer || layer->params.step_count)
		return asked[channel];
	for (const uint16_t *own = NULL; (own = layer_next_channel(layer, &at));)
		if (*own == channel)
			break;

	const size_t part = (at - 1) % 4;

	peak.level[part] = output->wanted.light.level[channel % CHIPCTL_MAX_CHANNELS];
	return pixel_unbalance(&layer->target.pixels[(at - 1) / 4], peak).level[part];
}

int standalone_keep(struct standalone *self)
{
	const struct show *show = self->show;
	const uint16_t *asked = stack_asked(&self->show->stack, clock_now());

	for (size_t i = 0; i < device_count(self); i++) {
		struct chipctl_device *handle = handle_of(self, i);
		/* What is brought back knows what it was asked for as. */
		const uint64_t covered = canvas_covered(&show->stack.canvas, i) &
					 ~outputs_at(&show->outputs, i)->wanted.action.brings_back;

		if (outputs_at(&show->outputs, i)->posted_revision == 0 ||
		    outputs_at(&show->outputs, i)->report.failing)
			continue;
		for (unsigned channel = 0; channel < chipctl_channel_count(handle); channel++)
			if (covered >> channel & 1)
				chipctl_set_asked(
					handle, channel + 1,
					level_to_keep(show, first_channel(i) + channel, asked));
		switching_remember(self->show, i);
		chipctl_set_transient(handle, false);

		/* It has the picture already, so this only remembers it. */
		const int result = app_blame(self->app, handle, chipctl_commit(handle));

		if (result < 0)
			return result;
	}
	return check_chips(self);
}

static void clear_show(struct standalone *self)
{
	for (size_t i = 0; i < device_count(self); i++)
		outputs_set_action(&self->show->outputs, i, &(struct chip_action){0});
	stack_clear(&self->show->stack, NO_DEVICE);
}

int standalone_restore(struct standalone *self, int result)
{
	const struct error first = self->app->error;

	clear_show(self);
	show_render(self->show, clock_now());

	const int restored = deliver(self);

	if (result == 0)
		return restored < 0 ? restored : check_chips(self);
	self->app->error = first;
	return result;
}

static int play_out(struct standalone *self)
{
	/* Even a single write is not cut short between the chip and its saved state. */
	int result = signals_catch(&self->app->error);

	if (result == 0)
		result = deliver(self);
	while (result == 0 && show_next_tick(self->show) != NEVER) {
		standalone_wait(self, NEVER, -1);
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

	const int result = standalone_take(self, wanted);

	if (result < 0)
		return result;
	show_render(self->show, clock_now());
	return play_out(self);
}

static int run(struct standalone *self, const char *line)
{
	const struct answer *answer = &self->client.answer;
	char *copy = strdup(line);

	if (!copy)
		return out_of_memory(&self->app->error);
	server_run(&self->server, &self->client, copy, clock_now());
	free(copy);
	if (answer->result < 0)
		self->app->error = answer->error;
	return answer->result;
}

/* For `get`: a chip of which nothing is remembered is asked for its light. */
static int run_reading(struct standalone *self, const char *line, const bool *touched)
{
	for (size_t i = 0; i < device_count(self); i++) {
		const int result = touched[i] && !chipctl_recall_suffices(handle_of(self, i))
					   ? read_device(self, i)
					   : 0;

		if (result < 0)
			return result;
	}
	return run(self, line);
}

/* Leaves a pattern or a fade to the chips where it should, so that ledctl can return. */
static int hand_over(struct standalone *self)
{
	struct chip_action action;
	char notes[1024] = "";

	if (!offload_make_action(&self->show->stack, &action))
		return 0;
	show_render(self->show, clock_now());

	const int result = offload_give_action(&self->show->outputs, &action, notes, sizeof(notes),
					       &self->app->error);

	if (result == 0)
		fputs(notes, stderr);
	return result;
}

/* What an engine has made of its channels is unknown, so their fades start from dark. */
static void fade_from_what_shows(struct standalone *self)
{
	struct stack *stack = &self->show->stack;
	struct layer *layer = NULL;
	bool fades = false;

	for (size_t i = 0; i < device_count(self); i++) {
		const struct chipctl_channels saved = chipctl_saved_channels(handle_of(self, i));
		uint16_t levels[CHIPCTL_MAX_CHANNELS] = {0};

		for (unsigned pin = 0; pin < CHIPCTL_MAX_CHANNELS; pin++)
			if (saved.lit & ~saved.moving & channel_bit(pin))
				levels[pin] = canvas_base(&stack->canvas, i)[pin];
		for (size_t j = 0; (layer = stack_at(stack, j)); j++) {
			layer_refade_device(layer, i, levels);
			fades |= layer->fade.from != NULL;
		}
	}
	if (fades)
		show_render(self->show, clock_now());
}

/* Asking again for a pattern that a chip is running does not start it again. */
static void let_patterns_go_on(struct show *show)
{
	for (size_t i = 0; i < show->config->device_count; i++) {
		struct chip_action action = outputs_at(&show->outputs, i)->wanted.action;

		action.carries_on |= canvas_covered(&show->stack.canvas, i);
		outputs_set_action(&show->outputs, i, &action);
	}
}

static int run_changing(struct standalone *self, const char *line, const bool *touched)
{
	struct answer *answer = &self->client.answer;
	int result = standalone_take(self, touched);

	if (result < 0 || (result = run(self, line)) < 0)
		return result;
	fade_from_what_shows(self);
	result = hand_over(self);
	if (result < 0)
		return result;
	let_patterns_go_on(self->show);
	result = play_out(self);
	if (result < 0)
		return result;
	/* Every picture that can go has gone, and a chip's failure has been reported. */
	answer->ticket.lenient = true;
	server_settle(&self->server, &self->client, NEVER);
	self->app->error = answer->error;
	return answer->result;
}

int standalone_request(struct standalone *self, const char *line, json_t **data)
{
	const bool *touched = self->client.answer.ticket.touched;
	/* A trial finds bad input, and which chips are needed, before any bus is opened. */
	int result = run(self, line);

	if (result < 0 ||
	    (result = offload_check_unattended(&self->show->stack, &self->app->error)) < 0)
		return result;
	if (memchr(touched, true, device_count(self))) {
		clear_show(self);
		result = (self->client.waiting ? run_changing : run_reading)(self, line, touched);
	}
	if (result == 0 && data)
		*data = json_incref(self->client.answer.data);
	return result;
}

int standalone_hold(struct standalone *self, const char *line)
{
	int result = run(self, line);

	if (result < 0 || self->loan.is_out)
		return result;
	result = standalone_take(self, self->client.answer.ticket.touched);
	if (result < 0)
		return standalone_restore(self, result);
	/* A fade has to start from the light that the chips have turned out to show. */
	if (result > 0) {
		clear_show(self);
		result = run(self, line);
		fade_from_what_shows(self);
	}
	return result < 0 ? result : deliver(self);
}

int standalone_close(struct standalone *self, int result)
{
	for (size_t i = 0; i < device_count(self); i++) {
		chipctl_keep_flags(handle_of(self, i), outputs_take_flags(&self->show->outputs, i));

		const int closed = chipctl_close(handle_of(self, i));

		if (result == 0)
			result = app_blame(self->app, handle_of(self, i), closed);
	}
	session_detach(&self->client.session);
	server_leave(&self->server, &self->client, clock_now());
	server_close(&self->server);
	return result;
}
