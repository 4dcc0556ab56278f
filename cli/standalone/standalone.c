#include "cli/standalone/standalone.h"

#include <stdlib.h>
#include <string.h>

#include "cli/common/print.h"
#include "cli/common/signals.h"
#include "cli/standalone/kept.h"
#include "output/health.h"
#include "protocol/verbs.h"
#include "util/text.h"

/* For a chip that the command does not touch, but that the budget may have to dim. */
#define BYSTANDER_LOCK_WAIT_MS 1000
/* How long a foreground command waits for a chip that has stopped answering. */
#define SILENCE_PATIENCE (5 * SECOND)

static size_t device_count(const struct standalone *self)
{
	return self->show->config->device_count;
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
		health_log(device_title(&self->show->config->devices[device]), old, report);
	if (self->failure == 0 && !report_answers(report) &&
	    (!heals || clock_now() - self->silent_since[device] >= SILENCE_PATIENCE))
		self->failure = fail_as(self, report);
}

struct standalone *standalone_new(struct app *app, struct config *config)
{
	static const struct server_host host = {
		/* With one thread and no reload, the handles need no copies. */
		.buses = {.now = clock_now, .warn = print_warning},
		.offload = OFFLOAD_NEAREST,
		.on_report = note_report,
	};
	struct standalone *self = calloc(1, sizeof(*self));

	if (!self)
		config_free(config);
	if (!self ||
	    server_open(&self->server, &host, self, config, clock_now(), &app->error) < 0) {
		free(self);
		return NULL;
	}

	struct stack *stack = &self->server.show->stack;

	stack->bases = calloc(config->device_count + 1, sizeof(*stack->bases));
	if (!stack->bases || controls_prepare(&stack->controls) < 0) {
		server_close(&self->server);
		free(self);
		return NULL;
	}
	stack->wall_offset = clock_wall_offset();
	session_init(&self->session);
	self->session.selected = config->selected;
	self->app = app;
	self->show = self->server.show;
	for (size_t i = 0; i < device_count(self); i++) {
		outputs_at(&self->show->outputs, i)->idle = true;
		if (app->options.trace)
			chipctl_set_trace(handle_of(self->show, i), app_trace);
		kept_load(self->show, i);
	}
	return self;
}

int standalone_open(struct app *app, struct chipctl_device *handle)
{
	const int result = app_blame(app, handle, chipctl_open(handle));

	print_warning(chipctl_take_warning(handle));
	return result;
}

static int read_device(struct standalone *self, size_t index)
{
	struct chipctl_device *handle = handle_of(self->show, index);
	const int result = standalone_open(self->app, handle);

	return result < 0 ? result : app_blame(self->app, handle, kept_load(self->show, index));
}

/* Until standalone_keep(), nothing that is shown on the device is remembered. */
static int take_device(struct standalone *self, size_t index, bool even_if_dark)
{
	static const struct chipctl_picture unchanged = {.dimming = {FULL_LEVEL, FULL_LEVEL}};
	struct chipctl_device *handle = handle_of(self->show, index);
	const int result = read_device(self, index);

	if (result < 0)
		return result;
	chipctl_set_transient(handle, true);

	const struct report report = {.draw = chipctl_saved_draw(handle)};

	show_confirm(self->show, index, &report);
	/* A chip that the budget has darkened may get its light back. */
	if (!even_if_dark && report.draw == 0 && chipctl_picture_draw(handle, &unchanged) == 0)
		return 0;
	outputs_at(&self->show->outputs, index)->idle = false;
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
		/* Under a budget, other lit chips may have to be dimmed, or keep their share. */
		if (!wanted[i] && self->show->config->budget_ua) {
			chipctl_set_lock_wait(handle_of(self->show, i), BYSTANDER_LOCK_WAIT_MS);
			take_device(self, i, false);
		}

		const int result = wanted[i] ? take_device(self, i, true) : 0;

		if (result < 0)
			return result;
	}
	return any;
}

int standalone_take_one(struct standalone *self, size_t index)
{
	bool wanted[MAX_DEVICES] = {false};

	wanted[index] = true;
	return standalone_take(self, wanted);
}

/* Serves the buses until all pictures have gone, which under a budget takes several rounds. */
static int deliver(struct standalone *self)
{
	struct dispatcher *dispatcher = &self->server.dispatcher;
	const uint64_t now = clock_now();

	self->failure = 0;
	for (bool served = true; served;) {
		served = false;
		dispatcher_post(dispatcher);
		for (size_t i = 0; i < dispatcher->queue_count; i++)
			for (; bus_queue_due(dispatcher->queues[i]) <= now; served = true)
				bus_queue_serve(dispatcher->queues[i]);
		server_collect(&self->server, clock_now());
	}
	return self->failure;
}

/* Were ledctl killed, the next command would know that these channels may be lit. */
static void note_borrowed(struct standalone *self)
{
	struct chipctl_lights kept;

	for (size_t i = 0; i < device_count(self); i++) {
		const struct output *output = outputs_at(&self->show->outputs, i);

		if (output->idle || output->report.failing ||
		    output->wanted.light.channels == self->borrowed[i])
			continue;
		chipctl_get_lights(handle_of(self->show, i), &kept);
		kept.borrowed = self->borrowed[i] = output->wanted.light.channels;
		chipctl_set_lights(handle_of(self->show, i), &kept, 0);
		chipctl_save(handle_of(self->show, i));
	}
}

bool standalone_wait(struct standalone *self, uint64_t until, int fd)
{
	const struct dispatcher *dispatcher = &self->server.dispatcher;

	self->in_foreground = true;
	note_borrowed(self);
	for (size_t i = 0; i < dispatcher->queue_count; i++) {
		bus_queue_supervise(dispatcher->queues[i], self->show->config->health_interval);
		until = earlier(until, bus_queue_due(dispatcher->queues[i]));
	}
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
		self->show->stack.wall_offset = clock_wall_offset();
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

int standalone_keep(struct app *app)
{
	struct show *show = app->standalone->show;

	for (size_t i = 0; i < show->config->device_count; i++) {
		struct chipctl_device *handle = handle_of(show, i);

		if (outputs_at(&show->outputs, i)->posted_revision == 0 ||
		    outputs_at(&show->outputs, i)->report.failing)
			continue;
		kept_save(show, i, clock_now());
		chipctl_set_transient(handle, false);

		/* It has the picture already, so this only remembers it. */
		const int result = app_blame(app, handle, chipctl_commit(handle));

		if (result < 0)
			return result;
	}
	return check_chips(app->standalone);
}

/* Drops every layer, which leaves the remembered light. */
static void clear_show(struct standalone *self)
{
	stack_clear(&self->show->stack);
	for (size_t i = 0; i < device_count(self); i++) {
		self->show->stack.bases[i].leaving = (struct chipctl_leaving){0};
		kept_load(self->show, i);
	}
}

int standalone_restore(struct app *app)
{
	struct standalone *self = app->standalone;

	clear_show(self);
	show_render(self->show, clock_now());

	const int result = deliver(self);

	note_borrowed(self);
	return result < 0 ? result : check_chips(self);
}

static int play_out(struct standalone *self)
{
	/* Even a single write is not cut short between the chip and its saved state. */
	if (signals_catch(&self->app->error) < 0)
		return -EIO;

	int result = deliver(self);

	while (result >= 0) {
		if (show_next_tick(self->show) == NEVER)
			return standalone_keep(self->app);
		standalone_wait(self, NEVER, -1);
		if (signals_caught())
			break;
		result = standalone_advance(self);
	}
	return app_finish(self->app, result, standalone_restore);
}

int standalone_refresh(struct app *app)
{
	struct standalone *self = app->standalone;
	const int result = standalone_take_one(self, standalone_selected(self));

	if (result < 0)
		return result;
	show_render(self->show, clock_now());
	return play_out(self);
}

/* Marks the devices that the request needs, and refuses all that it can before a bus is opened. */
static int prepare(struct standalone *self, struct request *request, bool *devices)
{
	const struct verb *verb = request->verb;
	const struct arguments *arguments = &request->arguments;
	const enum operands operands = verb->syntax.operands;

	if (standalone_override(request) < 0)
		return -ENOTCONN;
	if (request->mode == MODE_CHECK)
		return 0;
	if (request->layer)
		return play_find_devices(self->show->config, request->layer, devices,
					 request->error);
	if (operands == OPERANDS_LAYER && same_word(arguments->names[0].text, "all"))
		for (size_t i = 0; i < device_count(self); i++)
			devices[i] = device_is_selected(request->selected, i);
	if ((verb->traits & VERB_READS_TARGET) ||
	    (verb->followup == FOLLOWUP_WAIT &&
	     (operands == OPERANDS_TARGETS || operands == OPERANDS_LEVEL)))
		target_mark_devices(&arguments->target, devices);
	return 0;
}

static int run(struct standalone *self, struct request *request)
{
	struct answer *answer = request->answer;

	request_carry_out(self->show, &self->session, request, clock_now(), answer);
	if (answer->result < 0)
		self->app->error = answer->error;
	/* Now, since a scene may keep ledctl in the foreground. */
	else if (request->mode == MODE_VERBOSE)
		print_advice(answer->data, "ledctl: warning: ");
	return answer->result;
}

/* A chip of which nothing is remembered is asked for its light. */
static int run_reading(struct standalone *self, struct request *request, const bool *devices)
{
	for (size_t i = 0; i < device_count(self); i++) {
		const int result = devices[i] && !chipctl_recall_suffices(handle_of(self->show, i))
					   ? read_device(self, i)
					   : 0;

		if (result < 0)
			return result;
	}
	return run(self, request);
}

/* What an engine has made of its channels is unknown, so their fades start from dark. */
static void fade_from_what_shows(struct standalone *self)
{
	struct stack *stack = &self->show->stack;
	bool fades = false;

	for_each_layer (layer, stack)
		fades |= layer->fade.from != NULL;
	for (size_t i = 0; fades && i < device_count(self); i++) {
		const struct base *base = &stack->bases[i];
		uint16_t levels[CHIPCTL_MAX_CHANNELS] = {0};

		if (outputs_at(&self->show->outputs, i)->idle ||
		    chipctl_lit_levels(handle_of(self->show, i), levels) < 0)
			continue;
		for (unsigned pin = 0; pin < CHIPCTL_MAX_CHANNELS; pin++)
			if (base->kept.channels[pin].content.motion != CHIPCTL_STEADY ||
			    base->found_dark)
				levels[pin] = 0;
		for_each_layer (layer, stack)
			layer_refade_device(layer, i, levels);
	}
	if (fades)
		show_render(self->show, clock_now());
}

/* Opens the chips that the request needs. For an `on`, it also wakes those that are dark. */
static int take_for(struct standalone *self, struct request *request, const bool *devices)
{
	if (request->layer && handover_check(request->layer, request->error) < 0)
		return -EINVAL;

	const int result = standalone_take(self, devices);

	if (result < 0 || !(request->verb->traits & VERB_SWITCHES_ON))
		return result;
	for (size_t i = 0; i < device_count(self); i++) {
		const int is_dark = devices[i] ? kept_examine(self->show, i) : 0;

		if (is_dark < 0)
			return app_blame(self->app, handle_of(self->show, i), is_dark);
		if (is_dark)
			outputs_at(&self->show->outputs, i)->wanted.wakes = true;
	}
	return 0;
}

static int run_to_end(struct standalone *self, struct request *request, const bool *devices)
{
	if (request->verb->followup == FOLLOWUP_JOB)
		return standalone_diagnose(self->app, request);
	if (!memchr(devices, true, device_count(self)))
		return run(self, request);
	clear_show(self);
	if (request->verb->followup != FOLLOWUP_WAIT)
		return run_reading(self, request, devices);

	int result = take_for(self, request, devices);

	if (result < 0)
		return result;
	result = run(self, request);
	if (result < 0)
		return result;
	/* The scene of an `on` may have companions on other chips. */
	result = standalone_take(self, request->answer->ticket.touched);
	if (result < 0)
		return result;
	fade_from_what_shows(self);
	result = handover_make(self->show, &self->app->error);
	return result < 0 ? result : play_out(self);
}

static int run_held(struct standalone *self, struct request *request, const bool *devices)
{
	if (self->loan.is_out)
		return run(self, request);

	const int taken = standalone_take(self, devices);

	if (taken < 0)
		return app_finish(self->app, taken, standalone_restore);
	if (taken > 0)
		clear_show(self);

	const int result = run(self, request);

	if (result < 0)
		return result;
	/* A fade has to start from the light that the chips have turned out to show. */
	if (taken > 0)
		fade_from_what_shows(self);
	return deliver(self);
}

/* Hands the answer's data to the caller, unless `data` is NULL. */
static int read_and_run(struct standalone *self, const char *line, json_t **data,
			int (*carry_out)(struct standalone *self, struct request *request,
					 const bool *devices))
{
	bool devices[MAX_DEVICES] = {false};
	struct answer answer = {0};
	CLEANUP(text_free) char *copy = strdup(line);

	if (!copy)
		return out_of_memory(&self->app->error);

	CLEANUP(request_free) struct request request;
	int result = request_read(self->show->config, self->session.selected, copy, &request,
				  &self->app->error);

	if (result < 0)
		return result;
	result = prepare(self, &request, devices);
	if (result < 0)
		return result;
	request.answer = &answer;
	result = carry_out(self, &request, devices);
	if (result == 0 && data)
		*data = json_incref(answer.data);
	json_decref(answer.data);
	return result;
}

int standalone_request(struct app *app, const char *line, json_t **data)
{
	return read_and_run(app->standalone, line, data, run_to_end);
}

int standalone_hold(struct app *app, const char *line)
{
	return read_and_run(app->standalone, line, NULL, run_held);
}
