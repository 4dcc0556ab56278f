#include "daemon/common/link.h"

#include <assert.h>
#include <string.h>

#include "util/log.h"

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

/* Returns `result`. */
static int drop_connection(struct link *link, int result, const struct error *why)
{
	link_close(link);
	/* Where nothing listens, an attempt starts nothing, so the pause need not grow. */
	if (result == -ENOTCONN)
		link->retry.pause = 0;
	if (link->subscription)
		pump_retry(&link->timer, &link->retry, why->text, FIRST_PAUSE, LONGEST_PAUSE);
	return result;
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

	link->owed_since = clock_now();
	if (link->subscription)
		pump_set_due(&link->timer, is_owed ? link->owed_since + ANSWER_PATIENCE : NEVER);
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
	link->on_update(link->context, update, has_reloaded);
}

static void take_answer(struct link *link, int result, json_t *data, const char *message)
{
	link->unanswered -= link_is_busy(link);
	await_ledd(link);
	if (link->on_answer)
		link->on_answer(link->context, result, data, message);
	else if (result < 0)
		log_line(LOG_ERR, "a request of %s failed: %s", link->requester, message);
}

static int take_lines(struct link *link, struct error *error)
{
	if (client_read(&link->client, error) < 0)
		return -EIO;
	while (client_has_answer(&link->client)) {
		const char *text = NULL;
		const int result = client_receive(&link->client, &text, error);
		json_auto_t *data = result == 0 && text ? json_loads(text, 0, NULL) : NULL;

		if (link->subscription && json_object_get(data, "reloads"))
			take_update(link, data);
		else if (!link->subscription || (link->is_up && result != -EPROTO))
			take_answer(link, result, data, result < 0 ? error->text : NULL);
		else /* The server has too many clients, or is too old, or is no ledd at all. */
			return fail(error, EPROTO, "cannot follow ledd: %s",
				    result < 0 ? error->text : CLIENT_FOREIGN_ANSWER);
	}
	return 0;
}

static void end_event(struct link *link, int result, const struct error *error)
{
	if (result < 0)
		drop_connection(link, result, error);
	if (link->pump)
		link->pump->run(link->pump->context);
}

static int on_socket(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct link *link = context;
	struct error error;

	(void)source;
	(void)fd;
	client_flush(&link->client);
	choose_events(link);
	end_event(link, events == EPOLLOUT ? 0 : take_lines(link, &error), &error);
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

int link_on_hang_up(sd_event_source *source, const struct signalfd_siginfo *info, void *context)
{
	struct link *link = context;

	(void)source;
	(void)info;
	link->on_update(link->context, link->update, true);
	end_event(link, 0, NO_MESSAGE);
	return 0;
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
	const int result = link_is_open(link) ? 0 : open_link(link, error);

	if (result < 0)
		return drop_connection(link, result, error);
	if (post(link, line, error) < 0)
		return drop_connection(link, -ENOMEM, error);
	if (link->unanswered++ == 0)
		await_ledd(link);
	return 0;
}
