#include "daemon/ledd/clients.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/ledd/connection.h"
#include "protocol/describe.h"
#include "util/clock.h"
#include "util/text.h"

/* With this much unread, a client's requests wait, and its frames' errors are dropped. */
#define MAX_BACKLOG 65536
/* With this much unread by all clients together, long answers are refused. */
#define MAX_UNREAD_MIB 16

struct client {
	struct service *service;
	struct client *next;
	sd_event_source *source;
	struct connection connection;
	struct session session;

	struct answer answer;
	struct diagnostics diagnostics; /* that go with the answer */
	bool waiting;			/* for the chips to confirm the answer */
	uint64_t deadline;
	bool awaits_turn; /* its next request waits for a tick, or for another client's job */

	bool resting; /* there is nothing to do for it until it sends more */
	bool watching;
	bool hung_up;
	uint64_t watched; /* the change that it was last sent */
};

static int put_bytes(const char *bytes, size_t length, void *connection)
{
	connection_put(connection, bytes, length);
	return 0;
}

static void put_text(struct connection *connection, const char *text)
{
	connection_put(connection, text, strlen(text));
}

static void put_error(struct client *client, const char *code, const char *message)
{
	const char *const parts[] = {"error ", code, " ", message};
	struct error line;

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		put_text(&client->connection, parts[i]);
	for (size_t i = 0; i < client->diagnostics.listed; i++) {
		diagnostic_format(&client->diagnostics.list[i], &line);
		put_text(&client->connection, DIAGNOSTIC_SEPARATOR);
		put_text(&client->connection, line.text);
	}
	put_text(&client->connection, "\n");
	diagnostics_free(&client->diagnostics);
}

static size_t all_unread(const struct service *service)
{
	size_t unread = 0;

	for (const struct client *client = service->clients; client; client = client->next)
		unread += connection_backlog(&client->connection);
	return unread;
}

static void put_ok(struct client *client, json_t *data)
{
	struct connection *connection = &client->connection;
	const size_t before = connection_backlog(connection);

	connection_put(connection, "ok ", data ? 3 : 2);
	if (data)
		json_dump_callback(data, put_bytes, connection,
				   JSON_COMPACT | JSON_REAL_PRECISION(9));
	connection_put(connection, "\n", 1);
	json_decref(data);
	if (connection_backlog(connection) > before + MAX_BACKLOG &&
	    all_unread(client->service) > (size_t)MAX_UNREAD_MIB << 20) {
		connection_cut(connection, before);
		put_error(client, "1",
			  "clients have left 16 MiB unread, so this long answer is refused");
	}
}

static void send_answer(struct client *client)
{
	struct answer *answer = &client->answer;
	const char *code = status_of(answer->result) == STATUS_BAD_INPUT ? "2" : "1";

	if (answer->followup == FOLLOWUP_FRAME) {
		if (answer->result < 0 && connection_backlog(&client->connection) < MAX_BACKLOG)
			put_error(client, "frame", answer->error.text);
	} else if (answer->result < 0) {
		put_error(client, code, answer->error.text);
	} else {
		put_ok(client, json_incref(answer->data));
	}
	json_decref(answer->data);
	answer->data = NULL;
	client->waiting = false;
}

static void reload_for(struct client *client)
{
	struct answer *answer = &client->answer;
	const struct show *show = client->service->show;

	answer->result = service_reload(client->service, &client->diagnostics, &answer->error);
	answer->ticket.revision = show->revision;
	/* A chip that is missing does not make the files bad. */
	answer->ticket.lenient = true;
	for (size_t i = 0; i < show->config->device_count; i++)
		answer->ticket.touched[i] = true;
}

static void run_line(struct client *client, char *line, uint64_t now)
{
	struct answer *answer = &client->answer;

	request_run(client->service->show, &client->session, line, now, answer);
	if (answer->result == 0 && answer->followup == FOLLOWUP_RELOAD)
		reload_for(client);
	if (answer->result == 0 && answer->followup == FOLLOWUP_WATCH) {
		client->service->show->watchers += !client->watching;
		show_render(client->service->show, now);
		client->watching = true;
		client->watched = UINT64_MAX;
	} else if (answer->result == 0 && answer->followup != FOLLOWUP_ANSWER &&
		   answer->followup != FOLLOWUP_FRAME) {
		client->waiting = true;
		client->deadline = now + BUS_PATIENCE;
	} else {
		send_answer(client);
	}
}

static bool settle(struct client *client, uint64_t now)
{
	struct answer *answer = &client->answer;
	const int result = ticket_check(client->service->show, &answer->ticket,
					now >= client->deadline, &answer->error);

	if (result == 0)
		return false;
	answer->result = result < 0 ? result : 0;
	if (answer->result == 0 && answer->followup == FOLLOWUP_JOB)
		request_finish_job(client->service->show, answer);
	client->service->job_ended |= answer->followup == FOLLOWUP_JOB;
	send_answer(client);
	return true;
}

static bool a_job_is_running(const struct service *service)
{
	for (const struct client *client = service->clients; client; client = client->next)
		if (client->waiting && client->answer.followup == FOLLOWUP_JOB)
			return true;
	return false;
}

static bool is_held_back(struct client *client, const char *line)
{
	client->awaits_turn = request_must_wait(&client->session, line) ||
			      (request_is_job(line) && a_job_is_running(client->service));
	if (client->awaits_turn)
		return true;
	if (connection_backlog(&client->connection) >= MAX_BACKLOG)
		connection_flush(&client->connection);
	return connection_backlog(&client->connection) >= MAX_BACKLOG && !request_is_frame(line);
}

/* Returns whether it has run out of input. */
static bool run_lines(struct client *client)
{
	static const char *const refusals[] = {
		[LINE_TOO_LONG] = "the request is longer than 64 KiB",
		[LINE_NOT_TEXT] = "the request has a NUL byte in it",
		[LINE_UNFINISHED] = "the last request has no newline, and was not run",
	};
	char *line = NULL;

	while (!client->waiting || settle(client, clock_now())) {
		const enum line_kind kind = connection_peek(&client->connection, &line);

		if (kind == LINE_NONE)
			return true;
		if (kind != LINE_WHOLE) {
			if (connection_backlog(&client->connection) < MAX_BACKLOG)
				put_error(client, "2", refusals[kind]);
			continue;
		}
		if (is_held_back(client, line))
			return false;
		connection_consume(&client->connection);
		if (*text_trim(line))
			run_line(client, line, clock_now());
	}
	return false;
}

static uint64_t latest_change(const struct show *show)
{
	uint64_t revision = 0;

	for (size_t i = 0; i < show->config->device_count; i++)
		if (show->ports[i].wanted.revision > revision)
			revision = show->ports[i].wanted.revision;
	/* What a chip runs changes without a new picture. */
	return (show->has_runs ? show->revision : revision) + show->layer_changes;
}

/* A watcher that falls behind skips to the newest picture. */
static void update_watcher(struct client *client, uint64_t now)
{
	const struct show *show = client->service->show;

	if (connection_backlog(&client->connection) > 0 || client->watched == latest_change(show))
		return;
	client->watched = latest_change(show);
	put_ok(client, describe_showing(show, client->session.selected, show->levels, now));
}

/* Returns false once there is nothing left to do for it. */
static bool serve(struct client *client, uint64_t now)
{
	struct connection *connection = &client->connection;
	const bool hungry = run_lines(client);

	/* Whoever has an answer may rely on it, also if we are killed next. */
	if (connection_backlog(connection))
		service_remember(client->service);
	connection_flush(connection);
	if (client->watching) {
		update_watcher(client, now);
		connection_flush(connection);
	}

	/* `socat` ends its input at once, and goes on watching. */
	const bool stays = client->watching && !connection->deaf && !client->hung_up;
	const bool finished = hungry && connection->at_end;
	/* The backlog that held its requests back may have gone with that last flush. */
	const bool congested = !hungry && !client->waiting && !client->awaits_turn;
	const uint32_t events = (hungry && !connection->at_end ? EPOLLIN : 0U) |
				(congested || connection_backlog(connection) ? EPOLLOUT : 0U);

	if (finished && !stays && !connection_backlog(connection) &&
	    !frame_is_waiting(&client->session))
		return false;
	client->resting = events == EPOLLIN && !client->watching;
	/* A hang-up is reported whether asked for or not, so waiting needs the source off. */
	if (events || (finished && stays))
		sd_event_source_set_io_events(client->source, events);
	sd_event_source_set_enabled(client->source,
				    events || (finished && stays) ? SD_EVENT_ON : SD_EVENT_OFF);
	return true;
}

static void client_free(struct client *client)
{
	client->service->client_count--;
	client->service->show->watchers -= client->watching;
	json_decref(client->answer.data);
	sd_event_source_disable_unref(client->source);
	connection_close(&client->connection);
	free(client);
}

static uint64_t serve_all(struct service *service, uint64_t now)
{
	uint64_t due = NEVER;

	for (struct client **link = &service->clients; *link;) {
		struct client *client = *link;

		if (client->resting || serve(client, now)) {
			due = earlier(due, client->waiting ? client->deadline : NEVER);
			link = &client->next;
			continue;
		}
		*link = client->next;
		session_close(service->show, &client->session, now);
		client_free(client);
	}
	return due;
}

uint64_t clients_serve(struct service *service, uint64_t now)
{
	const uint64_t changes = service->show->layer_changes;

	service->job_ended = false;

	const uint64_t due = serve_all(service, now);
	const bool changed = changes != service->show->layer_changes || service->job_ended;

	/* One client's request may be what an earlier one was waiting for, or watching. */
	return changed && service->client_count > 1 ? now : due;
}

static int on_ready(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct client *client = context;
	uint32_t wanted = 0;

	(void)fd;
	sd_event_source_get_io_events(source, &wanted);
	client->resting = false;
	client->hung_up |= (events & (EPOLLHUP | EPOLLERR)) != 0;
	if ((wanted & EPOLLIN) && (events & ~(uint32_t)EPOLLOUT))
		connection_receive(&client->connection);
	service_pump(client->service);
	return 0;
}

int client_accept(struct service *service, int listening_fd)
{
	static const char refusal[] = "error 1 ledd has 256 clients already; try again later\n";
	const int fd = accept4(listening_fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);

	if (fd < 0)
		return errno == EAGAIN || errno == ECONNABORTED ? 0 : -errno;

	struct client *client =
		service->client_count < MAX_CLIENTS ? calloc(1, sizeof(*client)) : NULL;

	if (!client ||
	    sd_event_add_io(service->loop, &client->source, fd, EPOLLIN, on_ready, client) < 0) {
		send(fd, refusal, sizeof(refusal) - 1, MSG_NOSIGNAL | MSG_DONTWAIT);
		close(fd);
		free(client);
		return 0;
	}
	client->service = service;
	client->connection.fd = fd;
	session_init(&client->session);
	client->next = service->clients;
	service->clients = client;
	service->client_count++;
	return 0;
}

void clients_remap(struct service *service, const int *map, size_t old_count)
{
	for (struct client *client = service->clients; client; client = client->next) {
		struct ticket *ticket = &client->answer.ticket;
		const struct ticket old = *ticket;

		memset(ticket->touched, 0, sizeof(ticket->touched));
		for (size_t i = 0; i < old_count; i++)
			if (map[i] != NO_DEVICE)
				ticket->touched[map[i]] = old.touched[i];
		if (client->session.selected == NO_DEVICE)
			continue;
		client->session.selected = map[client->session.selected];
		/* Its bare targets must not land on some other device. */
		client->session.lost_device = client->session.selected == NO_DEVICE;
	}
}

void clients_close(struct service *service)
{
	for (struct client *client = NULL; (client = service->clients);) {
		service->clients = client->next;
		if (client->waiting)
			put_error(client, "1", "ledd is stopping");
		connection_flush(&client->connection);
		session_detach(&client->session);
		client_free(client);
	}
}
