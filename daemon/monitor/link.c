#include "daemon/monitor/link.h"

#include <string.h>

void link_close(struct link *link)
{
	link->source = sd_event_source_disable_unref(link->source);
	client_close(&link->client);
}

static void choose_events(struct link *link)
{
	sd_event_source_set_io_events(link->source,
				      EPOLLIN | (client_is_sending(&link->client) ? EPOLLOUT : 0U));
}

static int on_ready(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct link *link = context;
	struct error error;

	(void)source;
	(void)fd;
	client_flush(&link->client);
	choose_events(link);
	if ((events & ~(uint32_t)EPOLLOUT) && client_read(&link->client, &error) < 0)
		link_close(link);
	while (client_has_answer(&link->client)) {
		const char *text = NULL;
		const int result = client_receive(&link->client, &text, &error);

		link->on_line(link->context, result, result < 0 ? error.text : text);
	}
	/* Last, since it may free the link. */
	link->on_activity(link->context);
	return 0;
}

static int open_link(struct link *link, struct error *error)
{
	int result = client_connect(&link->client, error);

	if (result < 0)
		return result;
	result = sd_event_add_io(link->loop, &link->source, link->client.fd, EPOLLIN, on_ready,
				 link);
	return result < 0 ? fail(error, EIO, "cannot watch the socket: %s", strerror(-result)) : 0;
}

int link_send(struct link *link, const char *line, struct error *error)
{
	int result = link_is_open(link) ? 0 : open_link(link, error);

	if (result == 0)
		result = client_post(&link->client, line, error);
	if (result < 0)
		link_close(link);
	else
		choose_events(link);
	return result;
}
