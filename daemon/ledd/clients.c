#include "daemon/ledd/clients.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <systemd/sd-event.h>
#include <unistd.h>

#include "daemon/ledd/connection.h"
#include "util/clock.h"
#include "util/document.h"
#include "util/text.h"

/* With this much unread, a client's requests wait, and its frames' errors are dropped. */
#define MAX_BACKLOG 65536
/* With this much unread by all clients together, long answers are refused. */
#define MAX_UNREAD ((size_t)16 << 20)

/* What a client's next request waits for. */
enum need {
	NEED_INPUT,
	NEED_SERVER, /* the chips, a tick, or another client's job */
	NEED_ROOM,   /* for its answer */
};

struct client {
	struct clients *all;
	struct client *next;
	sd_event_source *source;
	struct connection connection;
	struct server_client state;
	char *line;   /* a request that is held back, or NULL; nothing is received meanwhile */
	bool resting; /* there is nothing to do for it until it sends more */
};

static bool is_congested(const struct client *client)
{
	return connection_backlog(&client->connection) >= MAX_BACKLOG;
}

static void put_error(struct client *client, const char *code, const char *message)
{
	const char *const parts[] = {"error ", code, " ", message};

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		connection_put(&client->connection, parts[i]);
	for (size_t i = 0; i < client->state.diagnostics.listed; i++) {
		connection_put(&client->connection, DIAGNOSTIC_SEPARATOR);
		connection_put(&client->connection,
			       diagnostic_line(&client->state.diagnostics.list[i]).text);
	}
	connection_put(&client->connection, "\n");
	diagnostics_free(&client->state.diagnostics);
}

static size_t all_unread(const struct clients *clients)
{
	size_t unread = 0;

	for (const struct client *client = clients->list; client; client = client->next)
		unread += connection_backlog(&client->connection);
	return unread;
}

/* `json` is NULL if it could not be built. */
static void put_json(struct client *client, const char *json)
{
	const size_t length = json ? strlen(json) : 0;

	if (!json) {
		put_error(client, "1", DOCUMENT_FAILURE);
	} else if (length > MAX_BACKLOG && all_unread(client->all) + length > MAX_UNREAD) {
		put_error(client, "1",
			  "clients have left 16 MiB unread, so this long answer is refused");
	} else {
		connection_put(&client->connection, "ok ");
		connection_put(&client->connection, json);
		connection_put(&client->connection, "\n");
	}
}

static void put_document(struct client *client, const json_t *document)
{
	char *json = document_format(document, JSON_COMPACT | JSON_REAL_PRECISION(9));

	put_json(client, json);
	free(json);
}

static void tell_subscriber(struct client *client, uint64_t now)
{
	const struct server *server = client->all->server;

	if (!subscription_next(&client->state.subscription, server->show, server_changes(server),
			       server->reloads, now))
		return;
	put_document(client, client->state.subscription.last);
	connection_flush(&client->connection);
}

static void send_answer(struct client *client)
{
	struct answer *answer = &client->state.answer;
	const char *code = status_of(answer->result) == STATUS_BAD_INPUT ? "2" : "1";

	if (answer->followup == FOLLOWUP_FRAME) {
		if (answer->result < 0 && !is_congested(client))
			put_error(client, "frame", answer->error.text);
	} else if (answer->result < 0) {
		put_error(client, code, answer->error.text);
	} else if (answer->followup == FOLLOWUP_SUBSCRIBE) {
		tell_subscriber(client, clock_now());
	} else if (answer->data && answer->followup != FOLLOWUP_WATCH) {
		put_document(client, answer->data);
	} else if (answer->followup != FOLLOWUP_WATCH) {
		connection_put(&client->connection, "ok\n");
	}
	json_decref(answer->data);
	answer->data = NULL;
}

static void flush_answers(struct client *client)
{
	if (!connection_backlog(&client->connection))
		return;
	client->all->before_answer(client->all->context);
	connection_flush(&client->connection);
}

/* Refuses faulty lines, and passes over empty ones. Returns NULL once the input has run out. */
static char *next_request(struct client *client)
{
	const char *fault = NULL;

	for (char *line = NULL; (line = connection_take(&client->connection, &fault));) {
		if (!fault && *text_trim(line))
			return line;
		if (fault && !is_congested(client))
			put_error(client, "2", fault);
	}
	return NULL;
}

static enum need run_requests(struct client *client)
{
	struct server *server = client->all->server;

	for (;;) {
		if (client->state.waiting && server_settle(server, &client->state, clock_now()))
			send_answer(client);
		if (client->state.waiting)
			return NEED_SERVER;
		if (!client->line)
			client->line = next_request(client);
		if (!client->line)
			return NEED_INPUT;
		if (server_holds_back(server, &client->state, client->line))
			return NEED_SERVER;
		if (is_congested(client))
			flush_answers(client);
		if (is_congested(client) && request_followup(client->line) != FOLLOWUP_FRAME)
			return NEED_ROOM;
		server_run(server, &client->state, client->line, clock_now());
		client->line = NULL;
		if (!client->state.waiting)
			send_answer(client);
	}
}

/* Returns false once there is nothing left to do for it. */
static bool serve(struct client *client, uint64_t now)
{
	struct server *server = client->all->server;
	struct connection *connection = &client->connection;
	const enum need need = run_requests(client);

	flush_answers(client);
	/* A watcher or subscriber that falls behind skips to the newest update. */
	if (client->state.watching && !connection_backlog(connection) &&
	    watch_next(&server->updates, &client->state.watched, server->show,
		       client->state.session.selected, now)) {
		put_json(client, server->updates.text);
		connection_flush(connection);
	}
	if (!connection_backlog(connection))
		tell_subscriber(client, now);

	const bool listens = client->state.watching || client->state.subscription.topics;
	const bool finished = need == NEED_INPUT && connection->at_end;
	/* `socat` ends its input at once, and goes on watching. */
	const bool stays = finished && listens && !connection->deaf;
	/*
	 * With NEED_ROOM, the last flush may have emptied the backlog, and EPOLLOUT comes at once.
	 */
	const uint32_t events =
		(need == NEED_INPUT && !finished ? EPOLLIN : 0U) |
		(need == NEED_ROOM || connection_backlog(connection) ? EPOLLOUT : 0U);

	if (finished && !stays && !events && !frame_is_waiting(&client->state.session))
		return false;
	client->resting = events == EPOLLIN && !listens;
	/* A hang-up is reported whether asked for or not, so waiting needs the source off. */
	if (events || stays)
		sd_event_source_set_io_events(client->source, events);
	sd_event_source_set_enabled(client->source, events || stays ? SD_EVENT_ON : SD_EVENT_OFF);
	return true;
}

static void client_free(struct client *client, uint64_t now)
{
	server_leave(client->all->server, &client->state, now);
	client->all->count--;
	sd_event_source_disable_unref(client->source);
	connection_close(&client->connection);
	free(client);
}

/* Counts what one client's request may do that an earlier one was waiting for, or watching. */
static uint64_t count_changes(const struct server *server)
{
	return server_changes(server) + server->jobs_ended;
}

uint64_t clients_serve(struct clients *clients, uint64_t now)
{
	const uint64_t changes = count_changes(clients->server);
	const bool has_several = clients->count > 1;
	uint64_t due = NEVER;

	for (struct client **link = &clients->list; *link;) {
		struct client *client = *link;

		if (client->resting || serve(client, now)) {
			due = earlier(due, client->state.waiting ? client->state.deadline : NEVER);
			link = &client->next;
		} else {
			*link = client->next;
			client_free(client, now);
		}
	}
	return changes != count_changes(clients->server) && has_several ? now : due;
}

static int on_ready(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct client *client = context;
	uint32_t wanted = 0;

	(void)fd;
	sd_event_source_get_io_events(source, &wanted);
	client->resting = false;
	client->connection.deaf |= (events & (EPOLLHUP | EPOLLERR)) != 0;
	if ((wanted & EPOLLIN) && (events & ~(uint32_t)EPOLLOUT))
		connection_receive(&client->connection);
	client->all->on_activity(client->all->context);
	return 0;
}

int clients_accept(struct clients *clients, int listening_fd)
{
	static const char refusal[] = "error 1 ledd has 256 clients already; try again later\n";
	const int fd = accept4(listening_fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);

	if (fd < 0)
		return errno == EAGAIN || errno == ECONNABORTED ? 0 : -errno;

	struct client *client = clients->count < MAX_CLIENTS ? calloc(1, sizeof(*client)) : NULL;

	if (!client ||
	    sd_event_add_io(SD_EVENT_DEFAULT, &client->source, fd, EPOLLIN, on_ready, client) < 0) {
		send(fd, refusal, sizeof(refusal) - 1, MSG_NOSIGNAL | MSG_DONTWAIT);
		close(fd);
		free(client);
		return 0;
	}
	client->all = clients;
	client->connection.fd = fd;
	server_join(clients->server, &client->state);
	client->next = clients->list;
	clients->list = client;
	clients->count++;
	return 0;
}

void clients_close(struct clients *clients)
{
	for (struct client *client = NULL; (client = clients->list);) {
		clients->list = client->next;
		if (client->state.waiting)
			put_error(client, "1", "ledd is stopping");
		connection_flush(&client->connection);
		session_detach(&client->state.session);
		client_free(client, clock_now());
	}
}
