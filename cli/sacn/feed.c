#include "cli/sacn/feed.h"

#include <string.h>
#include <sys/socket.h>

#include "cli/common/print.h"
#include "lib/client/client.h"
#include "util/text.h"

#define RETRY_INTERVAL (250 * MILLISECOND)
/* For the words around the targets and the digits. */
#define REQUEST_MARGIN 32

/* A lasting fault gets one line in the log. */
static void complain(struct sacn_feed *feed, const struct error *error)
{
	if (strcmp(feed->complaint.text, error->text) != 0)
		fprintf(stderr, "ledctl: %s\n", error->text);
	feed->complaint = *error;
}

/* `room` is what is left of a request for this target and its digits. */
static int measure(struct app *app, struct sacn_route *route, size_t *room)
{
	const struct sacn_mapping *mapping = route->mapping;
	const size_t free_slots = SACN_SLOTS + 1U - mapping->first_slot;
	char line[MAX_REQUEST_LENGTH];
	json_t *data = NULL;

	route->width = 0;
	snprintf(line, sizeof(line), "stream target=%s", mapping->target);

	const int result = link_request(&app->link, line, &data, &app->error);
	const size_t width = (size_t)number_at(data, "digits") / 2;
	const size_t length = strlen(mapping->target) + 1 + 2 * width;

	json_decref(data);
	if (result < 0)
		return result;
	if (width == 0)
		return refuse(&app->error, "%.60s has no channels", mapping->target);
	if (width > free_slots)
		return refuse(
			&app->error,
			"%.60s takes %zu slots, and universe %u has only %zu from slot %u on; "
			"give a part of it to another universe",
			mapping->target, width, (unsigned)mapping->universe, free_slots,
			(unsigned)mapping->first_slot);
	if (length > *room)
		return refuse(&app->error, "with %.60s, a frame would be longer than 64 KiB",
			      mapping->target);
	*room -= length;
	route->width = width;
	return 0;
}

/* Goes on past a target that is refused, and gives the first refusal at the end. */
static int measure_all(struct sacn_feed *feed)
{
	struct app *app = feed->app;
	size_t room = sizeof(feed->line) - REQUEST_MARGIN;
	struct error refusal = {0};

	for (size_t i = 0; i < feed->route_count; i++) {
		const int result = measure(app, &feed->routes[i], &room);

		if (result < 0 && result != -EINVAL)
			return result;
		if (result < 0 && !refusal.text[0])
			refusal = app->error;
	}
	return refusal.text[0] ? refuse(&app->error, "%s", refusal.text) : 0;
}

/*
 * Asks on a new connection, where no frame's error can pass for an answer. That becomes the one
 * for frames if there is none.
 */
static int consult_ledd(struct sacn_feed *feed)
{
	struct app *app = feed->app;
	int result = app_connect(app);

	if (result == 0 && !app_has_ledd(app))
		result = fail(&app->error, ENOTCONN, "this needs ledd, which is not running");
	if (result == 0)
		result = link_request(&app->link, "stream timeout=0", NULL, &app->error);

	const bool connected = result == 0;

	if (connected)
		result = measure_all(feed);
	if (connected && (result == 0 || result == -EINVAL) && feed->link.fd < 0) {
		feed->link = app->link;
		app->link = (struct link){.fd = -1};
	}
	link_close(&app->link);
	feed->widths_in_doubt = result < 0;
	return result;
}

int sacn_feed_open(struct sacn_feed *feed, struct app *app, const struct sacn_arguments *arguments,
		   const struct sacn_receiver *receiver)
{
	feed->app = app;
	feed->link.fd = -1;
	feed->route_count = arguments->mapping_count;
	for (size_t i = 0; i < feed->route_count; i++) {
		const struct sacn_mapping *mapping = &arguments->mappings[i];

		feed->routes[i] = (struct sacn_route){
			mapping, sacn_find_universe(receiver, mapping->universe), 0};
	}
	app->options.insist_on_ledd = true;

	const int result = consult_ledd(feed);

	/* That there is nothing to trace has been said once. */
	app->options.trace = false;
	return result;
}

void sacn_feed_close(struct sacn_feed *feed)
{
	link_close(&feed->link);
	feed->sent = feed->length = 0;
}

static bool is_showing(const struct sacn_route *route)
{
	return route->universe->winner && route->width;
}

static void write_frame(struct sacn_feed *feed)
{
	static const char digits[] = "0123456789abcdef";
	char *end = stpcpy(feed->line, "frame ");

	for (size_t i = 0; i < feed->route_count; i++)
		if (is_showing(&feed->routes[i]))
			end = stpcpy(stpcpy(end, feed->routes[i].mapping->target), "+");
	end[-1] = ' ';
	for (size_t i = 0; i < feed->route_count; i++) {
		const struct sacn_route *route = &feed->routes[i];

		for (size_t slot = 0; is_showing(route) && slot < route->width; slot++) {
			const uint8_t level =
				route->universe->winner
					->slots[route->mapping->first_slot - 1 + slot];

			*end++ = digits[level >> 4];
			*end++ = digits[level & 0xf];
		}
	}
	*end++ = '\n';
	feed->length = (size_t)(end - feed->line);
	feed->sent = 0;
	feed->frame_is_due = false;
}

/* Never waits: while ledd does not read, newer pictures replace the one that is due. */
static void send_frames(struct sacn_feed *feed)
{
	while (feed->sent < feed->length || feed->frame_is_due) {
		if (feed->sent == feed->length)
			write_frame(feed);

		const ssize_t sent = send(feed->link.fd, feed->line + feed->sent,
					  feed->length - feed->sent, MSG_NOSIGNAL | MSG_DONTWAIT);

		/* A broken connection is readable, and is dealt with there. */
		if (sent < 0)
			return;
		feed->sent += (size_t)sent;
	}
}

static void reconnect(struct sacn_feed *feed)
{
	const int result = consult_ledd(feed);

	if (result < 0) {
		complain(feed, &feed->app->error);
	} else if (feed->in_trouble) {
		fputs("ledctl: ledd takes all frames again\n", stderr);
		feed->complaint.text[0] = '\0';
	}
	feed->in_trouble = result < 0;
	feed->frame_is_due = true;
}

uint64_t sacn_feed_advance(struct sacn_feed *feed, uint64_t now)
{
	bool has_source = false;
	bool has_picture = false;

	for (size_t i = 0; i < feed->route_count; i++)
		has_source |= feed->routes[i].universe->winner != NULL;
	if (has_source && (feed->link.fd < 0 || feed->widths_in_doubt) &&
	    now >= feed->next_attempt) {
		feed->next_attempt = now + RETRY_INTERVAL;
		reconnect(feed);
	}
	for (size_t i = 0; i < feed->route_count; i++)
		has_picture |= is_showing(&feed->routes[i]);
	if (!has_picture)
		sacn_feed_close(feed);
	if (feed->link.fd >= 0)
		send_frames(feed);
	return has_source && (feed->link.fd < 0 || feed->widths_in_doubt) ? feed->next_attempt
									  : NEVER;
}

struct pollfd sacn_feed_pollfd(const struct sacn_feed *feed)
{
	return (struct pollfd){feed->link.fd, feed->sent < feed->length ? POLLIN | POLLOUT : POLLIN,
			       0};
}

void sacn_feed_listen(struct sacn_feed *feed)
{
	struct error error;
	int result = 0;

	/* A frame is refused when a reload has changed its target. */
	do {
		result = link_receive(&feed->link, NULL, &error);
		if (result < 0)
			complain(feed, &error);
	} while (link_has_answer(&feed->link));
	feed->widths_in_doubt = true;
	if (result == -EINVAL)
		return;
	feed->in_trouble = true;
	sacn_feed_close(feed);
}
