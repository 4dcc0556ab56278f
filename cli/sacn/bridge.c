#include "cli/sacn/bridge.h"

#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/print.h"
#include "cli/common/signals.h"
#include "cli/sacn/feed.h"
#include "cli/sacn/sockets.h"
#include "util/document.h"
#include "util/log_stream.h"

/* So that a flood starves neither the frames nor the signals. */
#define MAX_PACKETS_A_TURN 512

struct bridge {
	struct app *app;
	int signal_fd;
	struct sacn_arguments arguments;
	struct sacn_sockets sockets;
	struct sacn_receiver receiver;
	struct sacn_feed feed;
};

static int add_universes(struct bridge *bridge)
{
	const struct sacn_arguments *arguments = &bridge->arguments;
	struct sacn_receiver *receiver = &bridge->receiver;

	receiver->universes = calloc(arguments->mapping_count, sizeof(*receiver->universes));
	if (!receiver->universes)
		return out_of_memory(&bridge->app->error);
	for (size_t i = 0; i < arguments->mapping_count; i++)
		if (!sacn_receiver_find(receiver, arguments->mappings[i].universe))
			receiver->universes[receiver->universe_count++].number =
				arguments->mappings[i].universe;
	return 0;
}

/* Synchronisation packets go to the group of the address that the data names. */
static int join_groups(struct bridge *bridge, struct error *error)
{
	uint16_t numbers[2 * SACN_MAX_MAPPINGS];
	size_t count = 0;

	for (size_t i = 0; i < bridge->receiver.universe_count; i++) {
		const struct sacn_universe *universe = &bridge->receiver.universes[i];

		numbers[count++] = universe->number;
		if (universe->winner && universe->winner->sync.address)
			numbers[count++] = universe->winner->sync.address;
	}
	return sacn_sockets_join(&bridge->sockets, numbers, count, error);
}

static json_t *describe_universe(const struct sacn_universe *universe)
{
	const struct sacn_source *winner = universe->winner;
	int sources = 0;

	for (size_t i = 0; i < SACN_MAX_SOURCES; i++)
		sources += universe->sources[i].sending;
	return json_pack("{sisiss?so}", "universe", (int)universe->number, "sources", sources,
			 "source", winner ? winner->name : NULL, "priority",
			 winner ? json_integer(winner->priority) : json_null());
}

static void report_as_json(const struct sacn_receiver *receiver)
{
	json_t *packets = json_object();
	json_t *universes = json_array();

	for (enum sacn_verdict verdict = 0; verdict < SACN_VERDICTS; verdict++)
		document_set(&packets, sacn_verdict_name(verdict),
			     json_integer((json_int_t)receiver->counts[verdict]));
	for (size_t i = 0; i < receiver->universe_count; i++)
		document_append(&universes, describe_universe(&receiver->universes[i]));
	print_json(json_pack("{soso}", "packets", packets, "universes", universes));
}

/* Returns the text of `line`. */
static const char *format_universe(const struct sacn_universe *universe, struct error *line)
{
	if (universe->winner)
		error_set(line, "universe %u follows '%s', priority %u", (unsigned)universe->number,
			  universe->winner->name, (unsigned)universe->winner->priority);
	else
		error_set(line, "universe %u has no source", (unsigned)universe->number);
	return line->text;
}

static void report_as_text(const struct sacn_receiver *receiver)
{
	struct error line;

	for (enum sacn_verdict verdict = 0; verdict < SACN_VERDICTS; verdict++)
		printf("%s %" PRIu64 " %s", verdict ? "," : "packets:", receiver->counts[verdict],
		       sacn_verdict_name(verdict));
	putchar('\n');
	for (size_t i = 0; i < receiver->universe_count; i++)
		puts(format_universe(&receiver->universes[i], &line));
}

static void take_signal(struct bridge *bridge)
{
	if (!signals_take())
		return;
	if (bridge->app->options.json)
		report_as_json(&bridge->receiver);
	else
		report_as_text(&bridge->receiver);
	fflush(stdout);
}

/* Returns whether more may be waiting. */
static bool take_packets(struct bridge *bridge, uint64_t now)
{
	char from[SACN_ADDRESS_SIZE];

	for (unsigned i = 0; i < MAX_PACKETS_A_TURN; i++) {
		const struct sacn_datagram *datagram = sacn_sockets_next(&bridge->sockets);

		if (!datagram)
			return false;

		const enum sacn_verdict verdict = sacn_receiver_take(
			&bridge->receiver, datagram->bytes, datagram->length, now);

		if (verdict < SACN_OUT_OF_ORDER || bridge->receiver.counts[verdict] > 1)
			continue;
		sacn_format_address(&datagram->from, from);
		log_stream_line(SACN_LOG_PREFIX,
				"dropped a packet from %s as %s; the next are only counted", from,
				sacn_verdict_name(verdict));
	}
	return true;
}

static void log_sources(struct sacn_receiver *receiver)
{
	struct error line;

	for (size_t i = 0; i < receiver->universe_count; i++) {
		if (receiver->universes[i].winner_changed)
			log_stream_line(SACN_LOG_PREFIX, "%s",
					format_universe(&receiver->universes[i], &line));
		receiver->universes[i].winner_changed = false;
	}
}

static void wait_until(struct bridge *bridge, uint64_t due)
{
	struct pollfd waited[] = {
		{bridge->signal_fd, POLLIN, 0},
		sacn_feed_pollfd(&bridge->feed),
		{bridge->sockets.ready_fd, POLLIN, 0},
	};
	const struct timespec left = clock_timespec(due - earlier(due, clock_now()));

	ppoll(waited, ARRAY_SIZE(waited), due == NEVER ? NULL : &left, NULL);
	if (waited[0].revents)
		take_signal(bridge);
	if (waited[1].revents & ~POLLOUT)
		sacn_feed_receive(&bridge->feed);
}

static void serve(struct bridge *bridge)
{
	char address[SACN_ADDRESS_SIZE];
	struct error error;

	sacn_format_address(&bridge->sockets.address, address);
	log_stream_line(SACN_LOG_PREFIX, "listening on %s", address);
	while (!signals_caught()) {
		const uint64_t now = clock_now();
		const bool more = take_packets(bridge, now);
		uint64_t due = sacn_receiver_expire(&bridge->receiver, now);

		bridge->feed.frame_is_due |= bridge->receiver.has_changes;
		bridge->receiver.has_changes = false;
		due = earlier(due, sacn_feed_advance(&bridge->feed, now));
		log_sources(&bridge->receiver);
		if (join_groups(bridge, &error) < 0)
			log_stream_line(SACN_LOG_PREFIX, "%s", error.text);
		log_stream_catch_up(SACN_LOG_PREFIX);
		if (log_stream_is_behind())
			due = earlier(due, now + SECOND);
		wait_until(bridge, more ? now : due);
	}
}

static int start(struct bridge *bridge)
{
	struct app *app = bridge->app;
	struct error *error = &app->error;
	int result = sacn_arguments_read(app->options.listen, app->words + 1, app->count - 1,
					 &bridge->arguments, error);

	if (result < 0)
		return result;
	if (add_universes(bridge) < 0)
		return -ENOMEM;
	result = sacn_feed_open(&bridge->feed, app, &bridge->arguments, &bridge->receiver);
	if (result < 0)
		return result;
	result = sacn_sockets_bind(&bridge->sockets, &bridge->arguments.listen, error);
	if (result < 0)
		return result;
	result = join_groups(bridge, error);
	if (result < 0)
		return result;
	/* The show goes on if the reader of the log ends. */
	signal(SIGPIPE, SIG_IGN);
	bridge->signal_fd = signals_catch_list((const int[]){SIGINT, SIGTERM, SIGUSR1, 0});
	if (bridge->signal_fd < 0)
		return fail(error, EIO, "cannot catch signals: %s", strerror(errno));
	return 0;
}

int command_sacn(struct app *app)
{
	struct bridge *bridge = calloc(1, sizeof(*bridge));

	if (!bridge)
		return out_of_memory(&app->error);
	bridge->app = app;
	bridge->sockets.ready_fd = bridge->feed.frames.fd = -1;

	const int result = start(bridge);

	if (result == 0)
		serve(bridge);
	sacn_feed_close(&bridge->feed);
	sacn_sockets_close(&bridge->sockets);
	free(bridge->receiver.universes);
	free(bridge);
	return result;
}
