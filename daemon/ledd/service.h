/* The running daemon: one event loop that joins the show, the clients and the workers. */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/ledd/layer_store.h"
#include "daemon/ledd/listener.h"
#include "daemon/ledd/workers.h"
#include "protocol/request.h"

/* So that a client has its answer within 2 s. */
#define BUS_PATIENCE (1900 * MILLISECOND)

enum stage {
	STAGE_STARTING, /* until every chip has had its first picture, or failed */
	STAGE_RUNNING,
	STAGE_STOPPING, /* until every chip has had its last */
};

struct service {
	struct config_source source;
	struct show *show;
	struct workers *workers;
	struct listener listener;
	struct layer_store store;

	sd_event *loop;
	sd_event_source *timer;
	sd_event_source *accepting;
	int accept_result; /* the last one */
	uint64_t timer_due;

	enum stage stage;
	uint64_t stage_deadline;
	enum exit_status status;

	struct client *clients;
	size_t client_count;
	bool job_ended;
};

/* Runs until SIGTERM or SIGINT. */
enum exit_status service_run(const struct config_source *source, const char *socket_path);
/* Moves everything on that can move. Every event ends with this. */
void service_pump(struct service *service);
/* Saves the layers if they have changed. */
void service_remember(struct service *service);
/* All or nothing. The caller frees the faults, which have been logged. */
int service_reload(struct service *service, struct diagnostics *diagnostics, struct error *error);
