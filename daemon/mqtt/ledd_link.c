#include "daemon/mqtt/ledd_link.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/mqtt/retry.h"
#include "lib/client/client.h"
#include "util/log.h"

/* ledd itself gives up on a bus after 2 s. */
#define ANSWER_PATIENCE (5 * SECOND)

struct ledd_link {
	struct ledd_link_setup setup;
	sd_event *loop;
	struct client client;
	sd_event_source *socket; /* NULL between attempts */
	sd_event_source *timer;	 /* for the next attempt, or for an answer that does not come */
	struct retry retry;
	size_t unanswered;
	json_t *update; /* the newest line of `subscribe` */
	json_t *list;	/* the answer to `list`; NULL from a reload until the new one has come */
	struct lights lights;
	bool has_lights;
	bool is_up;
};

static void disconnect(struct ledd_link *link)
{
	link->socket = sd_event_source_disable_unref(link->socket);
	client_close(&link->client);
	json_decref(link->update);
	json_decref(link->list);
	link->update = link->list = NULL;
	link->unanswered = 0;
	link->is_up = false;
}

static void try_again_later(struct ledd_link *link, const struct error *why)
{
	disconnect(link);
	timer_start(link->timer, retry_fail(&link->retry, why->text));
	link->setup.on_change(link->setup.context);
}

static void watch_socket(struct ledd_link *link)
{
	sd_event_source_set_io_events(link->socket,
				      EPOLLIN | (client_is_sending(&link->client) ? EPOLLOUT : 0U));
}

int ledd_link_request(struct ledd_link *link, const char *line, struct error *error)
{
	const int result = client_post(&link->client, line, error);

	if (result < 0)
		return result;
	if (link->unanswered++ == 0)
		timer_start(link->timer, ANSWER_PATIENCE);
	watch_socket(link);
	return 0;
}

static void count_answer(struct ledd_link *link)
{
	link->unanswered -= link->unanswered > 0;
	if (link->unanswered)
		timer_start(link->timer, ANSWER_PATIENCE);
	else
		sd_event_source_set_enabled(link->timer, SD_EVENT_OFF);
}

static int read_lights(struct ledd_link *link, struct error *error)
{
	if (!link->list || !link->update)
		return 0;

	const int result = lights_read(&link->lights, link->list, link->update, error);

	if (result < 0)
		return result;
	if (!link->is_up)
		log_line(LOG_INFO, "connected to ledd, which has %zu light%s", link->lights.count,
			 link->lights.count == 1 ? "" : "s");
	if (!link->is_up && !link->lights.count)
		log_line(LOG_NOTICE, "only a [light] section appears in Home Assistant");
	link->is_up = link->has_lights = true;
	link->retry = (struct retry){0};
	link->setup.on_change(link->setup.context);
	return 0;
}

static int take_update(struct ledd_link *link, json_t *update, struct error *error)
{
	const bool has_same_files = json_equal(json_object_get(update, "reloads"),
					       json_object_get(link->update, "reloads"));

	/* The first line is the answer to `subscribe`. */
	if (!link->update)
		count_answer(link);
	json_decref(link->update);
	link->update = update;
	if (has_same_files)
		return read_lights(link, error);
	json_decref(link->list);
	link->list = NULL;
	return ledd_link_request(link, "list", error);
}

static int take_line(struct ledd_link *link, struct error *error)
{
	const char *text = NULL;
	const int result = client_receive(&link->client, &text, error);

	/* Before the link is up, an error means a ledd that is full or too old. */
	if (result == -EPROTO || (result < 0 && !link->is_up))
		return fail(error, EPROTO, "cannot follow ledd's lights: %s", error->text);
	if (result < 0)
		link->setup.on_refusal(link->setup.context, error->text);
	if (result < 0 || !text) {
		count_answer(link);
		return 0;
	}

	json_t *document = json_loads(text, 0, NULL);

	if (!document)
		return fail(error, EPROTO, CLIENT_FOREIGN_ANSWER);
	if (json_object_get(document, "reloads"))
		return take_update(link, document, error);
	/* Of the bridge's other requests, only `list` is answered with JSON. */
	count_answer(link);
	json_decref(link->list);
	link->list = document;
	return read_lights(link, error);
}

static int on_socket(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct ledd_link *link = context;
	struct error error;

	(void)source;
	(void)fd;
	client_flush(&link->client);

	int result = events == EPOLLOUT ? 0 : client_read(&link->client, &error);

	while (result == 0 && client_has_answer(&link->client))
		result = take_line(link, &error);
	if (result < 0)
		try_again_later(link, &error);
	else
		watch_socket(link);
	return 0;
}

static int connect_and_subscribe(struct ledd_link *link, struct error *error)
{
	int result = client_connect(&link->client, error);

	if (result < 0)
		return result;
	result = sd_event_add_io(link->loop, &link->socket, link->client.fd, EPOLLIN, on_socket,
				 link);
	if (result < 0)
		return fail(error, EIO, "cannot wait for ledd: %s", strerror(-result));
	/* An answer that came while connecting to the broker held up the loop is not overdue. */
	sd_event_source_set_priority(link->socket, SD_EVENT_PRIORITY_IMPORTANT);
	return ledd_link_request(link, "subscribe lights devices", error);
}

static int on_timer(sd_event_source *source, uint64_t time, void *context)
{
	struct ledd_link *link = context;
	struct error error = {"ledd does not answer; look at its log, or restart it"};

	(void)source;
	(void)time;
	if (link->socket || connect_and_subscribe(link, &error) < 0)
		try_again_later(link, &error);
	return 0;
}

struct ledd_link *ledd_link_new(sd_event *loop, const struct ledd_link_setup *setup)
{
	struct ledd_link *link = calloc(1, sizeof(*link));

	if (!link)
		return NULL;
	link->setup = *setup;
	link->loop = loop;
	client_init(&link->client, setup->socket_path, false);
	if (timer_add(loop, &link->timer, on_timer, link) < 0) {
		free(link);
		return NULL;
	}
	return link;
}

void ledd_link_free(struct ledd_link *link)
{
	if (!link)
		return;
	disconnect(link);
	sd_event_source_disable_unref(link->timer);
	lights_free(&link->lights);
	free(link);
}

bool ledd_link_is_up(const struct ledd_link *link)
{
	return link->is_up;
}

const struct lights *ledd_link_lights(const struct ledd_link *link)
{
	return link->has_lights ? &link->lights : NULL;
}

bool ledd_link_is_busy(const struct ledd_link *link)
{
	return link->is_up && link->unanswered > 0;
}
