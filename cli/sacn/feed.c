#include "cli/sacn/feed.h"

#include <string.h>

#include "cli/backend/connect.h"
#include "cli/backend/remote.h"
#include "util/log.h"

/* For the words around the targets and the digits. */
#define REQUEST_MARGIN 32

/* A lasting fault gets one line in the log. */
static void log_once(struct sacn_feed *feed, const struct error *error)
{
	if (strcmp(feed->last_logged.text, error->text) != 0)
		log_line(LOG_WARNING, "%s", error->text);
	feed->last_logged = *error;
}

/* `room` is what is left of a request for this target and its digits. */
static int measure(struct client *ledd, struct sacn_route *route, size_t *room, struct error *error)
{
	const size_t free_slots = SACN_SLOTS + 1U - route->first_slot;
	char line[MAX_REQUEST_LENGTH];
	json_auto_t *data = NULL;

	route->width = 0;
	snprintf(line, sizeof(line), "stream target=%s", route->target);

	const int result = remote_ask(ledd, line, &data, error);
	const size_t width = (size_t)number_at(data, "digits") / 2;
	const size_t length = strlen(route->target) + 1 + 2 * width;

	if (result < 0)
		return result;
	if (width == 0)
		return refuse(error, "%.60s has no channels", route->target);
	if (width > free_slots)
		return refuse(
			error,
			"%.60s takes %zu slots, and universe %u has only %zu from slot %zu on; "
			"give a part of it to another universe",
			route->target, width, (unsigned)route->universe->number, free_slots,
			route->first_slot);
	if (length > *room)
		return refuse(error, "with %.60s, a frame would be longer than 64 KiB",
			      route->target);
	*room -= length;
	route->width = width;
	return 0;
}

/* Goes on past a target that is refused, and gives the first refusal at the end. */
static int measure_all(struct sacn_feed *feed, struct client *ledd, struct error *error)
{
	size_t room = MAX_REQUEST_LENGTH - REQUEST_MARGIN;
	struct error refusal = {0};

	for (size_t i = 0; i < feed->route_count; i++) {
		const int result = measure(ledd, &feed->routes[i], &room, error);

		if (result < 0 && result != -EINVAL)
			return result;
		if (result < 0 && !refusal.text[0])
			refusal = *error;
	}
	return refusal.text[0] ? refuse(error, "%s", refusal.text) : 0;
}

/*
 * Measures the targets on a new connection, where no frame's error can pass for an answer. That
 * becomes the connection for frames if there is none.
 */
int sacn_feed_connect(struct sacn_feed *feed)
{
	struct app *app = feed->app;
	CLEANUP(client_close) struct client ledd;
	char line[64];
	int result = app_reach_ledd(app, &ledd);

	if (result < 0)
		return result;
	snprintf(line, sizeof(line), "stream timeout=0 priority=%u", (unsigned)feed->priority);
	result = client_request(&ledd, line, NULL, &app->error);
	if (result < 0)
		return result;
	result = measure_all(feed, &ledd, &app->error);
	if ((result == 0 || result == -EINVAL) && feed->frames.fd < 0)
		client_move(&feed->frames, &ledd);
	return result;
}

static bool is_showing(const struct sacn_route *route)
{
	return sacn_receiver_slots(route->universe) && route->width;
}

static void write_frame(const struct sacn_feed *feed, char line[MAX_REQUEST_LENGTH])
{
	static const char digits[] = "0123456789abcdef";
	char *end = stpcpy(line, "frame ");

	for (size_t i = 0; i < feed->route_count; i++)
		if (is_showing(&feed->routes[i]))
			end = stpcpy(stpcpy(end, feed->routes[i].target), "+");
	end[-1] = ' ';
	for (size_t i = 0; i < feed->route_count; i++) {
		const struct sacn_route *route = &feed->routes[i];
		const uint8_t *slots = sacn_receiver_slots(route->universe);

		for (size_t slot = 0; slots && slot < route->width; slot++) {
			const uint8_t level = slots[route->first_slot - 1 + slot];

			*end++ = digits[level >> 4];
			*end++ = digits[level & 0xf];
		}
	}
	*end = '\0';
}

/* Never waits: while ledd does not read, newer pictures replace the one that is due. */
static void send_frame(struct sacn_feed *feed)
{
	char line[MAX_REQUEST_LENGTH];
	struct error error;

	client_flush(&feed->frames);
	if (!feed->receiver->has_changes || client_is_sending(&feed->frames))
		return;
	write_frame(feed, line);
	if (client_post(&feed->frames, line, &error) < 0)
		log_once(feed, &error);
	else
		feed->receiver->has_changes = false;
}

static bool needs_query(const struct sacn_feed *feed)
{
	return feed->frames.fd < 0 || feed->widths_stale;
}

static void reconnect(struct sacn_feed *feed, uint64_t now)
{
	const int result = sacn_feed_connect(feed);

	feed->next_query = now + CLIENT_RETRY_INTERVAL;
	if (result < 0) {
		log_once(feed, &feed->app->error);
	} else if (feed->failing) {
		log_line(LOG_INFO, "ledd takes all frames again");
		feed->last_logged.text[0] = '\0';
	}
	feed->failing = feed->widths_stale = result < 0;
	feed->receiver->has_changes = true;
}

uint64_t sacn_feed_advance(struct sacn_feed *feed, uint64_t now)
{
	bool has_slots = false;
	bool has_picture = false;

	for (size_t i = 0; i < feed->route_count; i++)
		has_slots |= sacn_receiver_slots(feed->routes[i].universe) != NULL;
	if (has_slots && needs_query(feed) && now >= feed->next_query)
		reconnect(feed, now);
	for (size_t i = 0; i < feed->route_count; i++)
		has_picture |= is_showing(&feed->routes[i]);
	if (!has_picture)
		client_close(&feed->frames);
	if (feed->frames.fd >= 0)
		send_frame(feed);
	return has_slots && needs_query(feed) ? feed->next_query : NEVER;
}

void sacn_feed_receive(struct sacn_feed *feed)
{
	struct error error;
	int result = 0;

	/* A frame is refused when a reload has changed its target. */
	do {
		result = client_receive(&feed->frames, NULL, &error);
		if (result < 0)
			log_once(feed, &error);
	} while (client_has_answer(&feed->frames));
	feed->widths_stale = true;
	if (result == -EINVAL)
		return;
	feed->failing = true;
	client_close(&feed->frames);
}
