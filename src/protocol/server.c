#include "protocol/server.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/advice.h"
#include "protocol/jobs.h"

int server_open(struct server *server, const struct server_host *host, void *context,
		struct config *config, uint64_t now, struct error *error)
{
	*server = (struct server){host, context, .show = show_new(config, host->offload, now)};
	if (!server->show)
		return out_of_memory(error);
	server->dispatcher.host = &host->buses;
	server->dispatcher.outputs = &server->show->outputs;
	return 0;
}

void server_close(struct server *server)
{
	free(server->updates.text);
	dispatcher_detach_all(&server->dispatcher);
	show_free(server->show);
}

int server_attach_all(struct server *server, struct error *error)
{
	const struct config *config = server->show->config;
	int result = 0;

	for (size_t i = 0; i < config->device_count; i++)
		if (dispatcher_attach(&server->dispatcher, i, config->health_interval, error) < 0)
			result = -ENOMEM;
	return result;
}

static void remap_client(struct server_client *client, const int *map, size_t old_count)
{
	struct session *session = &client->session;
	bool touched[MAX_DEVICES] = {false};

	for (size_t i = 0; i < old_count; i++)
		if (map[i] != NO_DEVICE)
			touched[map[i]] = client->answer.ticket.touched[i];
	memcpy(client->answer.ticket.touched, touched, sizeof(touched));
	if (client->waiting && client->answer.followup == FOLLOWUP_JOB)
		client->answer.result = fail(&client->answer.error, ECANCELED,
					     "a reload came in between; try again");
	if (session->selected == NO_DEVICE)
		return;
	session->selected = map[session->selected];
	/* Its bare targets must not land on some other device. */
	session->lost_device = session->selected == NO_DEVICE;
}

int server_reload(struct server *server, struct config *config, uint64_t now, struct error *error)
{
	const size_t old_count = server->show->config->device_count;
	int map[MAX_DEVICES];

	if (show_reconfigure(server->show, config, map, now) < 0)
		return out_of_memory(error);
	server->reloads++;
	for (struct server_client *client = server->clients; client; client = client->next)
		remap_client(client, map, old_count);

	const int result = server_attach_all(server, error);

	dispatcher_collect_retired(&server->dispatcher);
	show_render(server->show, now);
	return result;
}

void server_collect(struct server *server, uint64_t now)
{
	struct show *show = server->show;
	struct report report;

	if (dispatcher_collect_retired(&server->dispatcher))
		show_render(show, show->rendered_at);
	for (size_t i = 0; i < show->config->device_count; i++) {
		if (!dispatcher_collect(&server->dispatcher, i, &report, now))
			continue;

		const struct report *old = &outputs_at(&show->outputs, i)->report;

		server->health_changes += report.failing != old->failing ||
					  report.trouble != old->trouble ||
					  report.flags != old->flags;
		server->host->on_report(server->context, i, old, &report);
		show_confirm(show, i, &report);
	}
}

void server_join(struct server *server, struct server_client *client)
{
	*client = (struct server_client){.next = server->clients};
	session_init(&client->session);
	server->clients = client;
}

void server_leave(struct server *server, struct server_client *client, uint64_t now)
{
	struct server_client **link = &server->clients;

	while (*link != client)
		link = &(*link)->next;
	*link = client->next;
	session_close(server->show, &client->session, now);
	server->show->watchers -= client->watching;
	subscription_set(&client->subscription, 0);
	json_decref(client->answer.data);
	diagnostics_free(&client->diagnostics);
}

bool server_holds_back(const struct server *server, const struct server_client *client,
		       const char *line)
{
	const bool is_job = request_followup(line) == FOLLOWUP_JOB;

	for (const struct server_client *other = server->clients; is_job && other;
	     other = other->next)
		if (other->waiting && other->answer.followup == FOLLOWUP_JOB)
			return true;
	return request_must_wait(&client->session, line);
}

static void reload_for(struct server *server, struct server_client *client)
{
	struct answer *answer = &client->answer;

	answer->result =
		server->host->reload(server->context, &client->diagnostics, &answer->error);
	if (answer->result == 0)
		advice_on_files(server->show->config, answer);
	answer->ticket.revision = server->show->outputs.revision;
	/* A chip that is missing does not make the files bad. */
	answer->ticket.lenient = true;
	for (size_t i = 0; i < server->show->config->device_count; i++)
		answer->ticket.touched[i] = true;
}

void server_run(struct server *server, struct server_client *client, char *line, uint64_t now)
{
	struct answer *answer = &client->answer;

	json_decref(answer->data);
	request_run(server->show, &client->session, line, now, answer);
	client->waiting = false;
	if (answer->result < 0)
		return;
	if (answer->followup == FOLLOWUP_RELOAD)
		reload_for(server, client);
	if (answer->followup == FOLLOWUP_WATCH) {
		server->show->watchers += !client->watching;
		client->watching = true;
		client->watched = UINT64_MAX;
		show_render(server->show, now);
	}
	if (answer->followup == FOLLOWUP_SUBSCRIBE)
		subscription_set(&client->subscription, answer->topics);
	client->deadline = now + BUS_PATIENCE;
	client->waiting = answer->followup == FOLLOWUP_WAIT || answer->followup == FOLLOWUP_JOB ||
			  (answer->followup == FOLLOWUP_RELOAD && answer->result == 0);
}

bool server_settle(struct server *server, struct server_client *client, uint64_t now)
{
	struct answer *answer = &client->answer;

	if (answer->followup == FOLLOWUP_JOB) {
		client->waiting = job_advance(server->show, answer, &client->deadline, now);
		server->jobs_ended += !client->waiting;
		return !client->waiting;
	}

	const int result = outputs_check_ticket(&server->show->outputs, &answer->ticket,
						now >= client->deadline, &answer->error);

	if (result == 0)
		return false;
	client->waiting = false;
	answer->result = result < 0 ? result : 0;
	return true;
}

uint64_t server_changes(const struct server *server)
{
	const struct stack *stack = &server->show->stack;

	return stack->changes + stack->lasting_changes + server->health_changes;
}
