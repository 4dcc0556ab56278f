/* ledd-monitor's event loop: it follows ledd's restarts and reloads, and serves the followers. */
#include <inttypes.h>
#include <malloc.h>
#include <string.h>
#include <sys/eventfd.h>
#include <systemd/sd-daemon.h>

#include "daemon/monitor/follower.h"
#include "daemon/monitor/once.h"
#include "util/log.h"
#include "util/text.h"

static const char help[] =
	"Makes ledd's lights follow this machine, as the [monitor] sections of its files say.\n"
	"Stays in the foreground, and rereads the files when ledd does.\n"
	"Without --config, it uses the files that a running ledd names.\n"
	"\n"
	"Example of a monitor:\n"
	"  [monitor load]\n"
	"  source = cpu\n"
	"  target = ring\n"
	"\n"
	"Options:\n"
	"      --once          print what each monitor reads and would show, and end\n"
	"      --root DIR      put before /proc, /sys and /dev\n"
	"      --sim           use the ledd that was started with --sim\n";

struct service {
	struct follower_host host;
	struct follower *followers[MAX_MONITORS]; /* in the monitors' order, less any that failed */
	size_t count;
	bool has_started;  /* with the files that ledd has, so any others are a reload */
	uint64_t watchdog; /* its period, or 0 */
};

/* Takes a follower out of the service if it can go on as this monitor, or else makes one. */
static struct follower *take_follower(struct service *service, const struct monitor *monitor)
{
	const struct follower *old = NULL;

	for (size_t i = 0; i < service->count; i++) {
		struct follower *follower = service->followers[i];

		if (follower_reload(follower, monitor)) {
			service->followers[i] = service->followers[--service->count];
			return follower;
		}
		if (same_word(follower_name(follower), monitor->section->name))
			old = follower;
	}

	struct follower *follower = follower_new(&service->host, monitor);

	if (!follower) {
		log_line(LOG_ERR, "monitor %s cannot run: memory or threads are short",
			 monitor->section->name);
	} else if (service->has_started) {
		/* A reload sends no request, unless the verdict differs from the old monitor's. */
		follower->announced = old ? old->announced : VERDICT_NONE;
		follower->skips_first_verdict = !old || old->skips_first_verdict;
	}
	return follower;
}

/* Takes the configuration over. A monitor that is still there keeps its layer and its state. */
static void switch_to(struct service *service, struct config *config)
{
	struct follower *followers[MAX_MONITORS] = {NULL};
	size_t count = 0;
	size_t clocks = 0;

	for (size_t i = 0; i < config->monitor_count; i++) {
		followers[count] = take_follower(service, &config->monitors[i]);
		count += followers[count] != NULL;
		clocks += source_is_clock(&config->monitors[i].source);
	}
	for (size_t i = 0; i < service->count; i++)
		follower_free(service->followers[i]);
	memcpy(service->followers, followers, sizeof(followers));
	service->count = count;
	config_free(service->host.config);
	service->host.config = config;
	malloc_trim(0);

	const int watched = clocks ? wall_clock_watch(&service->host.wall) : 0;
	const bool polls = config->monitor_count > clocks;

	/* With nothing to poll, the watchdog would guard nothing and be the only wake-up. */
	if (service->watchdog) {
		sd_notifyf(false, "WATCHDOG_USEC=%" PRIu64, polls ? service->watchdog : 0);
		sd_event_set_watchdog(SD_EVENT_DEFAULT, polls);
	}
	if (watched < 0)
		log_line(LOG_ERR, "cannot watch for a new time or time zone: %s",
			 strerror(-watched));
	/* Even if it is the same request, it brings new followers a list of the layers. */
	link_subscribe(&service->host.updates,
		       count ? "subscribe config layers" : "subscribe config");
}

static void reload(struct service *service, const json_t *update)
{
	const size_t count_before = service->count;
	struct config *config = options_reload_config(service->host.options, update);

	if (!config) {
		log_line(LOG_ERR, "the files have faults, so the monitors stay as they are");
		return;
	}
	switch_to(service, config);
	if (service->count != count_before)
		log_line(LOG_INFO, "running %zu monitor%s", service->count, plural(service->count));
}

static void on_update(void *context, json_t *update, bool has_reloaded)
{
	struct service *service = context;
	const json_t *layers = json_object_get(update, "layers");

	for (size_t i = 0; i < service->count; i++)
		service->followers[i]->is_listed = is_true_at(
			document_find_named(layers, follower_name(service->followers[i])), "whole");
	if (has_reloaded)
		reload(service, update);
}

/* Moves everything on that can move. Every event ends with this. */
static void service_pump(void *context)
{
	struct service *service = context;
	const struct link *updates = &service->host.updates;
	const uint64_t now = clock_now();
	uint64_t due = NEVER;

	service->has_started |= updates->is_up;
	for (size_t i = 0; i < service->count; i++)
		due = earlier(due, follower_serve(service->followers[i], now));
	/* Where one span ends as another starts, the one that starts has the last word. */
	for (enum verdict verdict = VERDICT_NO; verdict <= VERDICT_YES; verdict++)
		for (size_t i = 0; i < service->count && updates->is_up; i++)
			follower_announce(service->followers[i], verdict);
	if (log_is_behind())
		log_catch_up();
	pump_set_due(&service->host.pump, due);
}

static void on_clock_jump(void *context)
{
	struct service *service = context;

	for (size_t i = 0; i < service->count; i++)
		if (source_is_clock(&service->followers[i]->monitor->source))
			service->followers[i]->tracker.next_reading = 0;
	service_pump(service);
}

static int serve(const struct options *options, struct error *error)
{
	static struct service service;
	struct follower_host *host = &service.host;
	struct config *config = options_load_config(options->config);

	if (!config)
		return -EINVAL;
	loop_init(NULL, link_on_hang_up, &host->updates);
	pump_init(&host->pump, service_pump, &service);
	host->options = options;
	host->ready_fd = pump_listen(&host->pump, eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK));
	host->wall = (struct wall_clock){.on_jump = on_clock_jump, .context = &service};
	host->updates = (struct link){.context = &service,
				      .requester = ON_YES " or " ON_NO,
				      .on_update = on_update,
				      .pump = &host->pump};
	client_init(&host->updates.client, options->socket, options->simulated);
	if (sd_watchdog_enabled(false, &service.watchdog) <= 0)
		service.watchdog = 0;
	switch_to(&service, config);
	log_line(LOG_INFO, "ready with %zu monitor%s", service.count, plural(service.count));
	sd_notify(false, "READY=1");
	service_pump(&service);
	return loop_run(error);
}

int main(int argc, char **argv)
{
	static const struct program program = {.name = "ledd-monitor",
					       .help = help,
					       .serve = serve,
					       .trial_option = "once",
					       .trial = once_run};

	return options_run(&program, argc, argv);
}
