#include "daemon/monitor/service.h"

#include <inttypes.h>
#include <malloc.h>
#include <string.h>
#include <sys/eventfd.h>
#include <systemd/sd-daemon.h>

#include "daemon/common/loop.h"
#include "daemon/monitor/follower.h"
#include "util/document.h"
#include "util/log.h"
#include "util/text.h"

struct service {
	const struct options *options;
	struct follower_host host;
	struct config *config;
	struct follower *followers[MAX_MONITORS]; /* by the monitors' index; NULL if one failed */
	size_t count;

	struct link updates; /* the subscription, and the requests of on-yes and on-no */
	bool has_started;    /* with the files that ledd has, so any others are a reload */
	bool wants_reload;

	struct pump pump;
	uint64_t watchdog; /* its period, or 0 */
};

static struct follower *take_follower(struct service *service, const struct monitor *monitor)
{
	const struct follower *old = NULL;

	for (size_t i = 0; i < service->count; i++) {
		struct follower *follower = service->followers[i];

		if (follower && follower_suits(follower, monitor)) {
			service->followers[i] = NULL;
			follower_move(follower, monitor);
			return follower;
		}
		if (follower && same_word(follower_name(follower), monitor->section->name))
			old = follower;
	}

	struct follower *follower = follower_new(&service->host, monitor);

	if (!follower)
		log_line(LOG_ERR, "monitor %s cannot run: memory or threads are short",
			 monitor->section->name);
	else if (service->has_started)
		follower_succeed(follower, old);
	return follower;
}

static void drop_config(struct service *service)
{
	for (size_t i = 0; i < service->count; i++)
		follower_free(service->followers[i]);
	config_free(service->config);
}

/* With nothing to poll there is nothing to guard, and the watchdog would be the only wake-up. */
static void set_watchdog(const struct service *service, bool is_on)
{
	if (!service->watchdog)
		return;
	sd_notifyf(false, "WATCHDOG_USEC=%" PRIu64, is_on ? service->watchdog : 0);
	sd_event_set_watchdog(SD_EVENT_DEFAULT, is_on);
}

static void watch_clock(struct service *service, bool is_on)
{
	if (!is_on) {
		wall_clock_stop(&service->host.wall);
		return;
	}

	const int result = wall_clock_watch(&service->host.wall);

	if (result < 0)
		log_line(LOG_ERR, "cannot watch for a new time or time zone: %s",
			 strerror(-result));
}

/* Takes the configuration over. A monitor that is still there keeps its layer and its state. */
static void switch_to(struct service *service, struct config *config)
{
	struct follower *followers[MAX_MONITORS] = {NULL};
	size_t clocks = 0;

	for (size_t i = 0; i < config->monitor_count; i++) {
		followers[i] = take_follower(service, &config->monitors[i]);
		clocks += source_is_clock(&config->monitors[i].source);
	}
	drop_config(service);
	memcpy(service->followers, followers, sizeof(followers));
	service->count = config->monitor_count;
	service->config = config;
	service->host.fps = config->fps;
	set_watchdog(service, service->count > clocks);
	watch_clock(service, clocks > 0);
	malloc_trim(0);
}

static void subscribe(struct service *service)
{
	link_subscribe(&service->updates,
		       service->count ? "subscribe config layers" : "subscribe config");
}

static void reload(struct service *service)
{
	const size_t count_before = service->count;
	struct config *config =
		options_reload_config(service->options, link_config(&service->updates));

	service->wants_reload = false;
	if (!config) {
		log_line(LOG_ERR, "the files have faults, so the monitors stay as they are");
		return;
	}
	switch_to(service, config);
	if (service->count != count_before)
		log_line(LOG_INFO, "running %zu monitor%s", service->count, plural(service->count));
	/* Also for a list of the layers that new followers have not seen. */
	subscribe(service);
}

static bool has_whole_layer(const json_t *layers, const char *name)
{
	for (size_t i = 0; i < json_array_size(layers); i++) {
		const json_t *layer = json_array_get(layers, i);
		const char *its_name = json_string_value(json_object_get(layer, "name"));

		if (its_name && same_word(its_name, name))
			return json_is_true(json_object_get(layer, "whole"));
	}
	return false;
}

static void on_update(void *context, json_t *update, bool has_reloaded)
{
	struct service *service = context;

	service->wants_reload |= has_reloaded;
	for (size_t i = 0; i < service->count; i++)
		if (service->followers[i])
			follower_set_listed(service->followers[i],
					    has_whole_layer(json_object_get(update, "layers"),
							    follower_name(service->followers[i])));
}

static void on_answer(void *context, int result, json_t *data, const char *message)
{
	(void)context;
	(void)data;
	if (result < 0)
		log_line(LOG_ERR, "a request of " ON_YES " or " ON_NO " failed: %s", message);
}

/* Where one span ends as another starts, the one that starts has the last word. */
static void announce(struct service *service)
{
	for (enum verdict verdict = VERDICT_NO; verdict <= VERDICT_YES; verdict++)
		for (size_t i = 0; i < service->count && service->updates.is_up; i++)
			if (service->followers[i])
				follower_announce(service->followers[i], verdict,
						  &service->updates);
}

/* Moves everything on that can move. Every event ends with this. */
static void service_pump(void *context)
{
	struct service *service = context;

	if (service->wants_reload)
		reload(service);
	service->has_started |= service->updates.is_up;

	const uint64_t now = clock_now();
	uint64_t due = NEVER;

	service->host.ledd_answers = service->updates.is_up;
	for (size_t i = 0; i < service->count; i++)
		if (service->followers[i])
			due = earlier(due, follower_serve(service->followers[i], now));
	announce(service);
	if (log_is_behind())
		log_catch_up();
	pump_set_due(&service->pump, due);
}

static void on_clock_jump(void *context)
{
	struct service *service = context;

	for (size_t i = 0; i < service->count; i++)
		if (service->followers[i])
			follower_reread_clock(service->followers[i]);
	service_pump(service);
}

static int on_hang_up(sd_event_source *source, const struct signalfd_siginfo *info, void *context)
{
	struct service *service = context;

	(void)source;
	(void)info;
	service->wants_reload = true;
	service_pump(service);
	return 0;
}

static int run(struct service *service, struct config *config)
{
	const struct options *options = service->options;

	loop_init(NULL, on_hang_up, service);
	pump_init(&service->pump, service_pump, service);
	service->host.ready_fd =
		pump_listen(&service->pump, eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK));
	link_init(&service->updates, &(struct link_setup){.socket_path = options->socket,
							  .simulated = options->simulated,
							  .context = service,
							  .on_answer = on_answer,
							  .on_update = on_update,
							  .on_activity = service_pump});
	service->host.wall = (struct wall_clock){.on_jump = on_clock_jump, .context = service};
	if (sd_watchdog_enabled(false, &service->watchdog) <= 0)
		service->watchdog = 0;
	switch_to(service, config);
	subscribe(service);
	log_line(LOG_INFO, "ready with %zu monitor%s", service->count, plural(service->count));
	sd_notify(false, "READY=1");
	service_pump(service);
	return loop_run();
}

int service_run(const struct options *options)
{
	static struct service service;
	struct config *config = options_load_config(options->config);

	if (!config)
		return -EINVAL;
	service = (struct service){
		.options = options,
		.host = {.socket_path = options->socket,
			 .simulated = options->simulated,
			 .root = options->root,
			 .on_activity = service_pump,
			 .context = &service},
	};
	return run(&service, config);
}
