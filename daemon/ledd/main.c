/* The running daemon: one event loop that joins the server, the socket and the workers. */
#include <signal.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "daemon/common/loop.h"
#include "daemon/common/options.h"
#include "daemon/ledd/clients.h"
#include "daemon/ledd/disk_store.h"
#include "daemon/ledd/layer_store.h"
#include "daemon/ledd/listener.h"
#include "daemon/ledd/workers.h"
#include "output/health.h"
#include "util/log.h"
#include "util/text.h"

#define ACCEPT_PAUSE (100 * MILLISECOND)
/* Long enough for `rm -r` to finish before its folder is filled again. */
#define REPAIR_PAUSE SECOND

static const char help[] =
	"Shows scenes and animation frames on I2C LED driver chips, for ledctl and other\n"
	"clients of its socket. Stays in the foreground; SIGHUP rereads the files.\n"
	"\n"
	"Example:\n"
	"  ledd --sim &\n"
	"  ledctl --sim play spin color=blue\n"
	"\n"
	"Options:\n"
	"      --sim           simulated chips in place of every device, or a 12-pixel ring\n";

enum stage {
	STAGE_STARTING, /* until every chip has had its first picture, or failed */
	STAGE_RUNNING,
	STAGE_STOPPING, /* until every chip has had its last */
};

struct service {
	struct config_source source;
	struct server server;
	struct workers workers;
	struct clients clients;
	struct listener listener;
	struct layer_store store;
	struct disk_store disk;

	struct pump pump;
	sd_event_source *accepting;
	int accept_result;    /* the last one */
	struct pump repair;   /* of the saved layers, the socket and the log */
	struct pump deletion; /* of anything in the folders of those files */
	int watch_fd;	      /* or -1 */
	bool has_told_of_no_watch;

	enum stage stage;
	uint64_t stage_deadline;
	bool has_yielded; /* to another ledd */
};

/* If another ledd holds a chip, the files of the layers are its own too, and are left alone. */
static bool has_met_another_ledd(const struct show *show)
{
	for (size_t i = 0; i < show->config->device_count; i++) {
		const struct report *report = &outputs_at(&show->outputs, i)->report;

		if (report->failing && report->held_by_ledd)
			return true;
	}
	return false;
}

static void begin_stopping(struct service *service)
{
	if (service->stage == STAGE_STOPPING)
		return;
	sd_notify(false, "STOPPING=1");
	if (service->stage == STAGE_RUNNING || !has_met_another_ledd(service->server.show)) {
		layer_store_save(&service->store, service->server.show,
				 service->server.show->config->on_exit == EXIT_HOLD);
		disk_store_stop(&service->disk, service->server.show, clock_now());
	}
	service->stage = STAGE_STOPPING;
	service->stage_deadline = clock_now() + BUS_PATIENCE;
	sd_event_source_set_enabled(service->accepting, SD_EVENT_OFF);
	show_exit(service->server.show, clock_now());
	clients_close(&service->clients);
}

static void finish_starting(struct service *service)
{
	const struct show *show = service->server.show;

	if (has_met_another_ledd(show)) {
		log_line(LOG_ERR, "another ledd drives these chips; stop it first");
		service->has_yielded = true;
		begin_stopping(service);
		return;
	}
	service->stage = STAGE_RUNNING;
	service->stage_deadline = NEVER;
	log_line(LOG_INFO, "ready with %zu %sdevice%s on %s", show->config->device_count,
		 service->source.simulate ? "simulated " : "", plural(show->config->device_count),
		 service->listener.path);
	sd_notify(false, "READY=1");
}

static void post_pictures(struct service *service)
{
	dispatcher_post(&service->server.dispatcher);
	workers_wake(&service->workers);
}

static bool stage_is_over(const struct service *service, uint64_t now)
{
	return now >= service->stage_deadline ||
	       outputs_are_confirmed(&service->server.show->outputs);
}

/* Whoever has an answer may rely on the layers being saved, also if we are killed next. */
static void service_remember(void *context)
{
	struct service *service = context;

	/* While ledd starts, the file may yet turn out to be another ledd's. */
	if (service->stage == STAGE_RUNNING)
		layer_store_follow(&service->store, service->server.show);
}

static void plan_repair(void *context)
{
	struct service *service = context;

	pump_set_due(&service->repair, earlier(service->repair.due, clock_now() + REPAIR_PAUSE));
}

static void watch_folder(void *context, const char *path)
{
	/* IN_DELETE_SELF alone is held back while anything in the folder is open. */
	const uint32_t events = IN_DELETE | IN_DELETE_SELF | IN_MOVE_SELF;
	struct service *service = context;

	if (service->watch_fd < 0) {
		const int fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);

		service->watch_fd = fd < 0 ? fd : pump_listen(&service->deletion, fd);
	}

	const bool fails =
		service->watch_fd < 0 || inotify_add_watch(service->watch_fd, path, events) < 0;

	if (fails && !service->has_told_of_no_watch)
		log_line(LOG_WARNING, "cannot watch %s for deleted files: %s", path,
			 strerror(errno));
	service->has_told_of_no_watch = fails;
}

static void renew_socket(struct service *service)
{
	if (!listener_renew(&service->listener))
		return;
	watch_folder(service, service->listener.folder);

	const int result = sd_event_source_set_io_fd(service->accepting, service->listener.fd);

	if (result < 0)
		log_line(LOG_ERR, "cannot accept clients: %s", strerror(-result));
	else
		log_line(LOG_NOTICE, "listening on %s again", service->listener.path);
}

static void repair(void *context)
{
	struct service *service = context;

	if (service->stage == STAGE_RUNNING) {
		/* The layers come first: saving them creates the folder for the socket. */
		layer_store_repair(&service->store, service->server.show);
		renew_socket(service);
		log_catch_up();
	}
	if (service->stage == STAGE_STARTING || service->store.failing || log_is_behind() ||
	    listener_is_missing(&service->listener))
		plan_repair(service);
}

/* Moves everything on that can move. Every event ends with this. */
static void service_pump(void *context)
{
	struct service *service = context;
	struct show *show = service->server.show;
	const uint64_t now = clock_now();

	show->stack.wall_offset = clock_wall_offset();
	server_collect(&service->server, now);
	if (service->stage == STAGE_STARTING && stage_is_over(service, now))
		finish_starting(service);
	if (service->stage != STAGE_STOPPING && show_next_tick(show) <= now) {
		autosave_tick(&service->disk.autosave, show, now);
		/* The chips come first: serving the clients may take a while. */
		post_pictures(service);
	}

	uint64_t due = earlier(clients_serve(&service->clients, now), service->stage_deadline);

	post_pictures(service);
	service_remember(service);
	/* Up to here, `due` is set only if a client or a stage is waiting for the chips. */
	workers_expect(&service->workers, due != NEVER || outputs_are_held_up(&show->outputs));
	if (service->stage == STAGE_RUNNING)
		due = earlier(due, disk_store_follow(&service->disk, show, now));
	if (service->stage != STAGE_STOPPING)
		due = earlier(due, show_next_tick(show));
	else if (stage_is_over(service, now))
		sd_event_exit(SD_EVENT_DEFAULT, 0);
	pump_set_due(&service->pump, due);
	if (service->store.failing || log_is_behind())
		plan_repair(service);
}

static struct config *load_config(const struct service *service, struct diagnostics *diagnostics)
{
	struct config *config = config_load(&service->source, diagnostics);

	options_log_diagnostics(LOG_ERR, diagnostics);
	if (config)
		options_log_diagnostics(LOG_WARNING, &config->sections.warnings);
	return config;
}

static int reload_files(struct service *service, struct diagnostics *diagnostics,
			struct error *error)
{
	struct config *config = load_config(service, diagnostics);

	if (!config)
		return refuse(error, "the files have %zu fault%s, so nothing was changed",
			      diagnostics->count, plural(diagnostics->count));

	const int result = server_reload(&service->server, config, clock_now(), error);

	/* Even after a failure, some devices may be on a new bus. */
	if (workers_start(&service->workers, &service->server.dispatcher, error) < 0)
		return -ENOMEM;
	return result;
}

/* Files with a fault change nothing. The caller frees the diagnostics, which have been logged. */
static int service_reload(void *context, struct diagnostics *diagnostics, struct error *error)
{
	struct service *service = context;
	/* Systemd would take the end of an earlier reload for the end of the start. */
	const bool announce = service->stage == STAGE_RUNNING;

	if (announce)
		sd_notify(false, "RELOADING=1");

	const int result = reload_files(service, diagnostics, error);

	if (result == 0)
		log_line(LOG_INFO, "reloaded the configuration");
	else
		log_line(LOG_ERR, "%s", error->text);
	if (announce)
		sd_notify(false, "READY=1");
	return result;
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *context)
{
	struct service *service = context;
	CLEANUP(diagnostics_free) struct diagnostics diagnostics = {0};
	struct error logged;

	(void)source;
	if (info->ssi_signo != SIGHUP)
		begin_stopping(service);
	else if (service->stage != STAGE_STOPPING)
		service_reload(service, &diagnostics, &logged);
	service_pump(service);
	return 0;
}

static int on_connection(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct service *service = context;
	const int result = clients_accept(&service->clients, fd);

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

static void log_report(void *context, size_t device, const struct report *old,
		       const struct report *report)
{
	const struct service *service = context;

	health_log(device_title(&service->server.show->config->devices[device]), old, report);
}

static void log_warning(const char *text)
{
	log_line(LOG_WARNING, "%s", text);
}

static const struct server_host host = {
	/* The configuration's handles stay with the main thread, and go at a reload. */
	.buses = {clock_now, log_warning, chipctl_clone, chipctl_free},
	.offload = OFFLOAD_FAITHFUL,
	.on_report = log_report,
	.reload = service_reload,
};

static int serve(struct service *service, const char *socket_path, struct error *error)
{
	struct server *server = &service->server;
	const bool simulated = service->source.simulate;
	const int result = listener_open(&service->listener, socket_path, simulated, error);

	if (result < 0)
		return result;
	loop_require(sd_event_add_io(SD_EVENT_DEFAULT, &service->accepting, service->listener.fd,
				     EPOLLIN, on_connection, service));
	if (service->listener.lock_fd >= 0)
		watch_folder(service, service->listener.folder);
	if (server_attach_all(server, error) < 0 ||
	    workers_start(&service->workers, &server->dispatcher, error) < 0)
		return -ENOMEM;
	server->show->stack.wall_offset = clock_wall_offset();

	const uint64_t now = clock_now();
	const bool has_begun = layer_store_restore(&service->store, server->show, simulated, now);

	disk_store_restore(&service->disk, server->show, simulated, has_begun, now);
	service->stage_deadline = now + BUS_PATIENCE;
	service_pump(service);
	return loop_run(error);
}

static void shut_down(struct service *service)
{
	clients_close(&service->clients);
	/* The chips are unlocked first, so that whoever finds the socket gone can have them. */
	dispatcher_stop(&service->server.dispatcher);

	const bool stopped = workers_join(&service->workers);

	/* While the socket's lock still keeps the next ledd from reading the file. */
	disk_store_close(&service->disk);
	listener_close(&service->listener);
	layer_store_close(&service->store);
	log_catch_up();
	if (!stopped) {
		log_line(LOG_ERR, "a bus is stuck, so its chips are left as they are");
		_exit(STATUS_FAILED);
	}
	server_close(&service->server);
}

static int service_run(const struct options *options, struct error *error)
{
	static struct service service;
	struct diagnostics diagnostics = {0};

	service = (struct service){
		.source = {.path = options->config,
			   .simulate = options->simulated,
			   .check_exit_scene = play_check_exit_scene,
			   .check_request = request_check_action},
		.clients = {&service.server, service_pump, service_remember, .context = &service},
		.listener = {.fd = -1, .lock_fd = -1},
		.store = {.on_folder = watch_folder, .context = &service},
		.watch_fd = -1,
	};
	/* The signals are caught first, so that a reload during the start does not kill ledd. */
	loop_init(on_signal, on_signal, &service);
	loop_require(sd_event_set_watchdog(SD_EVENT_DEFAULT, true));
	pump_init(&service.pump, service_pump, &service);
	pump_init(&service.repair, repair, &service);
	pump_init(&service.deletion, plan_repair, &service);
	service.workers.reports_fd =
		pump_listen(&service.pump, eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK));

	struct config *config = load_config(&service, &diagnostics);

	diagnostics_free(&diagnostics);
	if (!config)
		return -EINVAL;
	if (server_open(&service.server, &host, &service, config, clock_now(), error) < 0)
		return -ENOMEM;

	const int result = serve(&service, options->socket, error);

	shut_down(&service);
	return service.has_yielded ? -EBUSY : result;
}

int main(int argc, char **argv)
{
	static const struct program program = {
		.name = "ledd", .help = help, .serve = service_run, .takes_sim = true};

	return options_run(&program, argc, argv);
}
