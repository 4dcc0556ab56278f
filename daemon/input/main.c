/* ledd-input's event loop: it turns gestures into requests, and follows ledd's reloads. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "daemon/common/link.h"
#include "daemon/common/options.h"
#include "daemon/input/devices.h"
#include "daemon/input/gesture.h"
#include "daemon/input/show.h"
#include "util/log.h"
#include "util/text.h"

/* ledd answers at once, so after this long it counts as away, and nothing piles up for it. */
#define LONGEST_SILENCE SECOND
/* No hand turns a knob so far between two events. */
#define MAX_STEPS 1000

static const char help[] =
	"Lets buttons and knobs work ledd's lights, as the [button] and [knob] sections of\n"
	"its files say. Stays in the foreground, and rereads the files when ledd does.\n"
	"Without --config, it uses the files that a running ledd names.\n"
	"\n"
	"Example of a button:\n"
	"  [button lamp]\n"
	"  key = KEY_PROG1\n"
	"  press = toggle lamp\n"
	"\n"
	"Options:\n"
	"      --show          print the lines that name each key pressed or knob turned\n"
	"      --root DIR      put before /dev\n"
	"      --sim           use the ledd that was started with --sim\n";

/* A button or knob at work. */
struct binding {
	const struct input *input;
	const struct input_device *device; /* that its `input` names, while that is open */
	struct gesture gesture;
	bool is_missing; /* which has been logged */
};

struct service {
	const struct options *options;
	struct config *config;
	struct binding *bindings; /* one for each of the configuration's inputs */
	size_t count;
	struct devices devices;
	struct pump pump; /* for the gesture that is due next */
	struct link ledd;
};

static void send_request(struct link *ledd, const char *request)
{
	struct error logged;
	char *line = NULL;

	if (!ledd->is_up ||
	    (link_is_busy(ledd) && clock_now() - ledd->owed_since > LONGEST_SILENCE))
		return;
	/* Waiting for the bus after each step would let a fast knob run ahead of the light. */
	if (asprintf(&line, "nowait %s", request) < 0)
		return;
	link_request(ledd, line, &logged);
	free(line);
}

static void send_requests(struct service *service, const struct binding *binding, const char *key)
{
	const struct section *section = binding->input->section;

	for (size_t i = 0; i < section->entry_count; i++)
		if (same_word(section->entries[i].key, key))
			send_request(&service->ledd, section->entries[i].value);
}

static void act(struct service *service, const struct binding *binding, unsigned actions)
{
	if (actions & ACTION_PRESS)
		send_requests(service, binding, "press");
	if (actions & ACTION_HOLD)
		send_requests(service, binding, "hold");
	if (actions & ACTION_DOUBLE)
		send_requests(service, binding, "double");
	if (actions & ACTION_RELEASE)
		send_requests(service, binding, "release");
}

static void set_timer(struct service *service)
{
	uint64_t due = NEVER;

	for (size_t i = 0; i < service->count; i++)
		due = earlier(due, gesture_due(&service->bindings[i].gesture,
					       service->bindings[i].input));
	pump_set_due(&service->pump, due);
}

static void advance(struct service *service, uint64_t now)
{
	for (size_t i = 0; i < service->count; i++) {
		struct binding *binding = &service->bindings[i];

		act(service, binding, gesture_advance(&binding->gesture, binding->input, now));
	}
}

static void on_timer(void *context)
{
	advance(context, clock_now());
	set_timer(context);
}

static bool listens_to(const struct binding *binding, const struct input_device *device,
		       unsigned key)
{
	return binding->input->key == key && (!binding->input->path || binding->device == device);
}

static void on_key(void *context, const struct input_device *device, unsigned key, bool is_down,
		   uint64_t time)
{
	struct service *service = context;

	advance(service, time);
	for (size_t i = 0; i < service->count; i++) {
		struct binding *binding = &service->bindings[i];

		if (listens_to(binding, device, key))
			act(service, binding,
			    gesture_key(&binding->gesture, binding->input, is_down, time));
	}
	set_timer(service);
}

static void on_turn(void *context, const struct input_device *device, int64_t steps)
{
	struct service *service = context;

	for (int64_t step = 0; step < llabs(steps) && step < MAX_STEPS; step++)
		for (size_t i = 0; i < service->count; i++)
			if (listens_to(&service->bindings[i], device, USE_AXIS))
				send_requests(service, &service->bindings[i],
					      steps > 0 ? "up" : "down");
}

static void on_close(void *context, const struct input_device *device)
{
	struct service *service = context;

	for (size_t i = 0; i < service->count; i++) {
		struct binding *binding = &service->bindings[i];
		const unsigned key = binding->input->key;

		if (listens_to(binding, device, key) && device_key_is_down(device, key))
			act(service, binding, gesture_cancel(&binding->gesture));
	}
	set_timer(service);
}

static const char *describe_failure(const struct input *input, int result)
{
	if (result == -ENOKEY && !input->path)
		return "no device has its key";
	if (result == -ENOKEY)
		return input->key ? "the device lacks its key"
				  : "the device has no axis; if it sends keys, use two buttons";
	if (result == -ENOTTY)
		return "this is no input device";
	if (result == -EACCES)
		return "only root and the group input may read the device";
	return result == -ENOENT || result == -ENODEV ? "there is no such device"
						      : strerror(-result);
}

static void find_devices(struct service *service, struct binding *binding)
{
	const struct input *input = binding->input;
	const struct input_device *device = NULL;
	const int result =
		input->path ? devices_use(&service->devices, input->path, input->key, &device)
			    : devices_use_all(&service->devices, input->key);

	/* The key's release may no longer be seen. */
	if (result < 0 || (binding->device && binding->device != device))
		act(service, binding, gesture_cancel(&binding->gesture));
	binding->device = result < 0 ? NULL : device;
	if (result < 0 && !binding->is_missing)
		log_line(LOG_WARNING, "%s %s: %s%s%s (waiting for it)",
			 section_kind_name(input->section), input->section->name,
			 input->path ? input->path : "", input->path ? ": " : "",
			 describe_failure(input, result));
	if (result == 0 && binding->is_missing)
		log_line(LOG_INFO, "%s %s is there", section_kind_name(input->section),
			 input->section->name);
	binding->is_missing = result < 0;
}

static void on_scan(void *context)
{
	struct service *service = context;

	for (size_t i = 0; i < service->count; i++)
		find_devices(service, &service->bindings[i]);
}

static bool is_same_input(const struct input *a, const struct input *b)
{
	return same_word(a->section->name, b->section->name) && a->key == b->key &&
	       strcmp(a->path ? a->path : "", b->path ? b->path : "") == 0;
}

/* Takes the configuration over. A gesture under way goes on if its button is still there. */
static int switch_to(struct service *service, struct config *config)
{
	struct binding *bindings = calloc(config->input_count + 1, sizeof(*bindings));

	if (!bindings) {
		config_free(config);
		return -ENOMEM;
	}
	for (size_t i = 0; i < config->input_count; i++) {
		for (size_t old = 0; old < service->count; old++)
			if (is_same_input(service->bindings[old].input, &config->inputs[i]))
				bindings[i] = service->bindings[old];
		bindings[i].input = &config->inputs[i];
	}
	free(service->bindings);
	config_free(service->config);
	service->bindings = bindings;
	service->count = config->input_count;
	service->config = config;
	devices_scan(&service->devices);
	set_timer(service);
	malloc_trim(0);
	return 0;
}

static void on_update(void *context, json_t *update, bool has_reloaded)
{
	struct service *service = context;

	if (!has_reloaded)
		return;

	struct config *config = options_reload_config(service->options, update);

	if (!config || switch_to(service, config) < 0)
		log_line(LOG_ERR, "the buttons and knobs stay as they are");
	else
		log_line(LOG_INFO, "running %zu section%s", service->count, plural(service->count));
}

static int service_run(const struct options *options, struct error *error)
{
	static struct service service = {
		.devices = {.context = &service,
			    .on_scan = on_scan,
			    .on_key = on_key,
			    .on_turn = on_turn,
			    .on_close = on_close},
		.ledd = {.context = &service,
			 .requester = "a button or knob",
			 .on_update = on_update},
	};

	loop_init(NULL, link_on_hang_up, &service.ledd);
	pump_init(&service.pump, on_timer, &service);
	service.options = options;
	service.devices.root = options->root;
	devices_init(&service.devices);
	client_init(&service.ledd.client, options->socket, options->simulated);
	link_subscribe(&service.ledd, "subscribe config");

	struct config *config = options_load_config(options->config);

	if (!config)
		return -EINVAL;
	if (switch_to(&service, config) < 0)
		return out_of_memory(error);
	sd_notify(false, "READY=1");
	return loop_run(error);
}

int main(int argc, char **argv)
{
	static const struct program program = {.name = "ledd-input",
					       .help = help,
					       .serve = service_run,
					       .trial_option = "show",
					       .trial = show_run};

	return options_run(&program, argc, argv);
}
