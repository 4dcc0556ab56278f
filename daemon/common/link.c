#include "daemon/common/link.h"

#include <assert.h>
#include <string.h>

/* ledd itself gives up on a bus after 2 s. */
#define ANSWER_PATIENCE (5 * SECOND)
/* An attempt on ledd's socket makes systemd start ledd, which it does only five times in 10 s. */
#define FIRST_PAUSE (500 * MILLISECOND)
#define LONGEST_PAUSE (4 * SECOND)

void link_close(struct link *link)
{
	link->socket = sd_event_source_disable_unref(link->socket);
	client_close(&link->client);
	link->unanswered = 0;
	link->is_up = false;
	if (link->subscription)
		pump_set_due(&link->timer, clock_now() + FIRST_PAUSE);
}

static void drop_connection(struct link *link, int result, const struct error *why)
{
	link_close(link);
	if (!link->subscription)
		return;
	/* Where nothing listens, an attempt starts nothing, so the pause need not grow. */
	if (result == -ENOTCONN)
		link->retry.pause = 0;
	pump_retry(&link->timer, &link->retry, why->text, FIRST_PAUSE, LONGEST_PAUSE);
}

static void choose_events(struct link *link)
{
	sd_event_source_set_io_events(link->socket,
				      EPOLLIN | (client_is_sending(&link->client) ? EPOLLOUT : 0U));
}

/* Gives ledd its time anew, if it still owes a line. */
static void await_ledd(struct link *link)
{
	const bool is_owed = link_is_busy(link) || !link->is_up;

	if (link->subscription)
		pump_set_due(&link->timer, is_owed ? clock_now() + ANSWER_PATIENCE : NEVER);
}

static void take_update(struct link *link, json_t *update)
{
	const bool is_first = !link->is_up;
	const bool has_reloaded = is_first || !json_equal(json_object_get(update, "reloads"),
							  json_object_get(link->update, "reloads"));

	json_decref(link->update);
	link->update = json_incref(update);
	link->is_up = true;
	link->retry = (struct retry){0};
	if (is_first)
		await_ledd(link);
	if (link->setup.on_update)
		link->setup.on_update(link->setup.context, update, has_reloaded);
}

static void take_answer(struct link *link, int result, json_t *data, const char *message)
{
	link->unanswered -= link_is_busy(link);
	await_ledd(link);
	link->setup.on_answer(link->setup.context, result, data, message);
}

static int take_line(struct link *link, struct error *error)
{
	const char *text = NULL;
	const int result = client_receive(&link->client, &text, error);
	json_auto_t *data = result == 0 && text ? json_loads(text, 0, NULL) : NULL;

	if (json_object_get(data, "reloads"))
		take_update(link, data);
	else if (!link->subscription || (link->is_up && result != -EPROTO))
		take_answer(link, result, data, result < 0 ? error->text : NULL);
	else /* The server has too many clients, or is too old, or is no ledd at all. */
		return fail(error, EPROTO, "cannot follow ledd: %s",
			    result < 0 ? error->text : CLIENT_FOREIGN_ANSWER);
	return 0;
}

static void end_event(struct link *link, int result, const struct error *error)
{
	if (result < 0)
		drop_connection(link, result, error);
	if (link->setup.on_activity)
		link->setup.on_activity(link->setup.context);
}

static int on_socket(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct link *link = context;
	struct error error;

	(void)source;
	(void)fd;
	client_flush(&link->client);
	choose_events(link);

	int result = events == EPOLLOUT ? 0 : client_read(&link->client, &error);

	while (result == 0 && client_has_answer(&link->client))
		result = take_line(link, &error);
	end_event(link, result, &error);
	return 0;
}

static int post(struct link *link, const char *line, struct error *error)
{
	const int result = client_post(&link->client, line, error);

	choose_events(link);
	return result;
}

static int open_link(struct link *link, struct error *error)
{
	int result = client_connect(&link->client, error);

	if (result < 0)
		return result;
	result = sd_event_add_io(SD_EVENT_DEFAULT, &link->socket, link->client.fd, EPOLLIN,
				 on_socket, link);
	if (result < 0)
		return fail(error, EIO, "cannot wait for ledd: %s", strerror(-result));
	/* Before the timer: an answer that came while the loop was held up is not overdue. */
	sd_event_source_set_priority(link->socket, SD_EVENT_PRIORITY_IMPORTANT);
	await_ledd(link);
	return link->subscription ? post(link, link->subscription, error) : 0;
}

static void on_timer(void *context)
{
	struct link *link = context;
	struct error error = {CLIENT_NO_ANSWER};

	end_event(link, link_is_open(link) ? -ETIMEDOUT : open_link(link, &error), &error);
}

void link_init(struct link *link, const struct link_setup *setup)
{
	*link = (struct link){.setup = *setup};
	client_init(&link->client, setup->socket_path, setup->simulated);
}

void link_subscribe(struct link *link, const char *request)
{
	struct error error;

	if (!link->subscription) {
		assert(!link_is_open(link));
		pump_init(&link->timer, on_timer, link);
		pump_set_due(&link->timer, clock_now());
	}
	link->subscription = request;
	if (link_is_open(link) && post(link, request, &error) < 0)
		drop_connection(link, -ENOMEM, &error);
}

int link_request(struct link *link, const char *line, struct error *error)
{
	int result = link_is_open(link) ? 0 : open_link(link, error);

	if (result == 0)
		result = post(link, line, error);
	if (result < 0)
		drop_connection(link, result, error);
	else if (link->unanswered++ == 0)
		await_ledd(link);
	return result;
}
