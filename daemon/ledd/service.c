#include "daemon/ledd/service.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "daemon/ledd/clients.h"
#include "daemon/ledd/health_log.h"
#include "daemon/ledd/log.h"
#include "util/clock.h"

/* 0 would mean sd-event's default of 250 ms. */
#define TIMER_ACCURACY_US 1
#define ACCEPT_PAUSE (100 * MILLISECOND)

static bool all_confirmed(const struct show *show)
{
	for (size_t i = 0; i < show->config->device_count; i++)
		if (show->ports[i].report.revision != show->ports[i].wanted.revision)
			return false;
	return true;
}

static void begin_stopping(struct service *service)
{
	if (service->stage == STAGE_STOPPING)
		return;
	sd_notify(false, "STOPPING=1");
	if (service->stage == STAGE_RUNNING)
		layer_store_save(&service->store, service->show,
				 service->show->config->on_exit == EXIT_HOLD);
	service->stage = STAGE_STOPPING;
	service->stage_deadline = clock_now() + BUS_PATIENCE;
	sd_event_source_set_enabled(service->accepting, SD_EVENT_OFF);
	show_exit(service->show, clock_now());
	clients_close(service);
}

static void finish_starting(struct service *service)
{
	const struct show *show = service->show;

	for (size_t i = 0; i < show->config->device_count; i++) {
		if (show->ports[i].report.failing && show->ports[i].report.held_by_ledd) {
			log_line(LOG_ERR, "another ledd drives these chips; stop it first");
			service->status = STATUS_FAILED;
			begin_stopping(service);
			return;
		}
	}
	service->stage = STAGE_RUNNING;
	service->stage_deadline = NEVER;
	log_line(LOG_INFO, "ready with %zu %sdevice%s on %s", show->config->device_count,
		 service->source.simulate ? "simulated " : "",
		 show->config->device_count == 1 ? "" : "s", service->listener.path);
	sd_notify(false, "READY=1");
}

static void post_pictures(struct service *service)
{
	struct show *show = service->show;
	size_t members[MAX_DEVICES];
	struct slot *slots[MAX_DEVICES];
	const struct picture *pictures[MAX_DEVICES];

	for (size_t first = 0; first < show->config->device_count; first++) {
		const size_t released = output_release_group(show, first, members);
		size_t count = 0;

		for (size_t i = 0; i < released; i++) {
			slots[count] = show->ports[members[i]].slot;
			pictures[count] = &show->ports[members[i]].wanted;
			count += slots[count] != NULL;
		}
		if (count > 0)
			slots_post(slots, pictures, count);
	}
	workers_wake(service->workers);
}

static void set_timer(struct service *service, uint64_t due)
{
	if (due == service->timer_due)
		return;
	service->timer_due = due;
	sd_event_source_set_time(service->timer, due);
	sd_event_source_set_enabled(service->timer, due == NEVER ? SD_EVENT_OFF : SD_EVENT_ONESHOT);
}

static bool stage_is_over(const struct service *service, uint64_t now)
{
	return now >= service->stage_deadline || all_confirmed(service->show);
}

static void collect_reports(struct service *service, uint64_t now)
{
	struct show *show = service->show;
	struct report report;
	uint64_t busy = 0;

	if (show->leaving_draw && !workers_are_retiring(service->workers))
		show->leaving_draw = 0;
	for (size_t i = 0; i < show->config->device_count; i++) {
		struct port *port = &show->ports[i];

		if (!port->slot || !slot_collect(port->slot, &report, &busy))
			continue;
		health_log(device_title(&show->config->devices[i]), &port->report, &report);
		rate_add(&port->busy, (double)busy, now);
		output_confirm(show, i, &report);
	}
}

void service_remember(struct service *service)
{
	/* Not while starting, when the file may yet turn out to be another ledd's. */
	if (service->stage == STAGE_RUNNING)
		layer_store_follow(&service->store, service->show);
}

void service_pump(struct service *service)
{
	const uint64_t now = clock_now();

	service->show->wall_offset = clock_wall_offset();
	collect_reports(service, now);
	if (service->stage == STAGE_STARTING && stage_is_over(service, now))
		finish_starting(service);
	if (service->stage != STAGE_STOPPING && show_next_tick(service->show) <= now) {
		show_tick(service->show, now);
		/* The chips come first: serving the clients may take a while. */
		post_pictures(service);
	}

	uint64_t due = earlier(clients_serve(service, now), service->stage_deadline);

	post_pictures(service);
	service_remember(service);
	/* So far, only waiting for the chips sets a time. */
	workers_expect(service->workers, due != NEVER || output_is_held_up(service->show));
	if (service->stage != STAGE_STOPPING)
		due = earlier(due, show_next_tick(service->show));
	else if (stage_is_over(service, now))
		sd_event_exit(service->loop, 0);
	set_timer(service, due);
}

static int on_reports(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct service *service = context;

	(void)source;
	(void)fd;
	(void)events;
	workers_acknowledge(service->workers);
	service_pump(service);
	return 0;
}

static int on_timer(sd_event_source *source, uint64_t time, void *context)
{
	struct service *service = context;

	(void)source;
	(void)time;
	service->timer_due = NEVER;
	service_pump(service);
	return 0;
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *context)
{
	struct service *service = context;
	struct diagnostics diagnostics = {0};
	struct error unused;

	(void)source;
	if (info->ssi_signo != SIGHUP)
		begin_stopping(service);
	else if (service->stage != STAGE_STOPPING)
		service_reload(service, &diagnostics, &unused);
	diagnostics_free(&diagnostics);
	service_pump(service);
	return 0;
}

static int on_connection(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct service *service = context;
	const int result = client_accept(service, fd);

	(void)source;
	(void)events;
	if (result < 0 && result != service->accept_result)
		log_line(LOG_ERR, "cannot accept a client: %s", strerror(-result));
	/* The connection is still waiting, so the loop would spin on it. */
	if (result != service->accept_result)
		sd_event_source_set_ratelimit(service->accepting, result < 0 ? ACCEPT_PAUSE : 0,
					      result < 0);
	service->accept_result = result;
	return 0;
}

static struct config *load_config(const struct service *service, struct diagnostics *diagnostics)
{
	struct config *config = config_load(&service->source, diagnostics);
	struct error line;

	for (size_t i = 0; i < diagnostics->listed; i++) {
		diagnostic_format(&diagnostics->list[i], &line);
		log_line(LOG_ERR, "%s", line.text);
	}
	return config;
}

/* Gives each device a worker, and those that have one their new settings. */
static int hand_out_devices(struct service *service, struct error *error)
{
	const struct config *config = service->show->config;
	int result = 0;

	for (size_t i = 0; i < config->device_count; i++) {
		const struct chipctl_device *handle = config->devices[i].handle;
		struct port *port = &service->show->ports[i];

		if (port->slot)
			slot_reconfigure(port->slot, handle, config->health_interval);
		else if (!(port->slot =
				   slot_new(service->workers, handle, config->health_interval)))
			result = fail(error, ENOMEM, "%s: cannot start its worker",
				      chipctl_label(handle));
	}
	return result;
}

static int switch_to(struct service *service, struct config *config, struct error *error)
{
	struct show *show = service->show;
	const size_t old_count = show->config->device_count;
	struct slot *old_slots[MAX_DEVICES];
	int map[MAX_DEVICES];

	for (size_t i = 0; i < old_count; i++)
		old_slots[i] = show->ports[i].slot;
	if (show_reconfigure(show, config, map, clock_now()) < 0)
		return out_of_memory(error);
	for (size_t i = 0; i < old_count; i++)
		if (map[i] == NO_DEVICE && old_slots[i])
			slot_retire(old_slots[i]);
	clients_remap(service, map, old_count);

	const int result = hand_out_devices(service, error);

	show_render(show, clock_now());
	return result;
}

int service_reload(struct service *service, struct diagnostics *diagnostics, struct error *error)
{
	/* Systemd would take the end of an earlier reload for the end of the start. */
	const bool announce = service->stage == STAGE_RUNNING;

	if (announce)
		sd_notify(false, "RELOADING=1");

	struct config *config = load_config(service, diagnostics);
	const int result =
		config ? switch_to(service, config, error)
		       : refuse(error, "the files have %zu fault%s, so nothing was changed",
				diagnostics->count, diagnostics->count == 1 ? "" : "s");

	if (result == 0)
		log_line(LOG_INFO, "reloaded the configuration");
	else
		log_line(LOG_ERR, "%s", error->text);
	if (announce)
		sd_notify(false, "READY=1");
	return result;
}

static int build_loop(struct service *service)
{
	static const int signals[] = {SIGTERM, SIGINT, SIGHUP};
	int result = sd_event_new(&service->loop);

	for (size_t i = 0; result >= 0 && i < ARRAY_SIZE(signals); i++)
		result = sd_event_add_signal(service->loop, NULL, signals[i], on_signal, service);
	if (result >= 0)
		result = sd_event_add_time(service->loop, &service->timer, CLOCK_MONOTONIC, NEVER,
					   TIMER_ACCURACY_US, on_timer, service);
	if (result >= 0)
		result = sd_event_add_io(service->loop, NULL, workers_fd(service->workers), EPOLLIN,
					 on_reports, service);
	if (result >= 0)
		result = sd_event_add_io(service->loop, &service->accepting, service->listener.fd,
					 EPOLLIN, on_connection, service);
	return result < 0 ? result : sd_event_set_watchdog(service->loop, true);
}

static void keep_unreported_flags(const struct show *show)
{
	for (size_t i = 0; show && i < show->config->device_count; i++)
		if (show->ports[i].slot)
			slot_keep_flags(show->ports[i].slot, show->ports[i].unreported_flags);
}

static int start(struct service *service, struct config *config, const char *socket_path,
		 struct error *error)
{
	service->show = show_new(config, clock_now());
	service->workers = workers_new();
	if (!service->show || !service->workers)
		return out_of_memory(error);
	service->show->uses_engines = true;
	service->show->wall_offset = clock_wall_offset();

	int result =
		listener_open(&service->listener, socket_path, service->source.simulate, error);

	if (result < 0)
		return result;
	result = build_loop(service);
	if (result < 0)
		return fail(error, EIO, "cannot set up the event loop: %s", strerror(-result));
	result = hand_out_devices(service, error);
	if (result < 0)
		return result;

	const uint64_t now = clock_now();

	layer_store_restore(&service->store, service->show, service->source.simulate, now);
	service->stage_deadline = now + BUS_PATIENCE;
	service_pump(service);
	return 0;
}

/* Before any thread starts, so that all inherit it. */
static void block_signals(void)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGPIPE);
	sigprocmask(SIG_BLOCK, &signals, NULL);
}

enum exit_status service_run(const struct config_source *source, const char *socket_path)
{
	struct service service = {
		.source = *source,
		.listener = {.fd = -1, .lock_fd = -1},
		.store = {.folder_fd = -1},
		.timer_due = NEVER,
	};
	struct error error;

	block_signals();

	struct diagnostics diagnostics = {0};
	struct config *config = load_config(&service, &diagnostics);

	diagnostics_free(&diagnostics);
	if (!config)
		return STATUS_BAD_INPUT;

	int result = start(&service, config, socket_path, &error);

	if (result == 0 && sd_event_loop(service.loop) < 0)
		result = fail(&error, EIO, "the event loop failed");
	if (result < 0) {
		log_line(LOG_ERR, "%s", error.text);
		service.status = status_of(result);
	}

	clients_close(&service);
	sd_event_source_unref(service.timer);
	sd_event_source_unref(service.accepting);
	sd_event_unref(service.loop);
	keep_unreported_flags(service.show);
	/* The chips are unlocked first, so that whoever finds the socket gone can have them. */
	const bool stopped = workers_stop(service.workers);

	listener_close(&service.listener);
	layer_store_close(&service.store);
	show_free(service.show);
	if (stopped)
		return service.status;
	log_line(LOG_ERR, "a bus is stuck, so its chips are left as they are");
	_exit(STATUS_FAILED);
}
