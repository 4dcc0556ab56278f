#include "cli/sacn/bridge.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/signals.h"
#include "cli/sacn/feed.h"
#include "cli/sacn/report.h"
#include "cli/sacn/sockets.h"
#include "util/log.h"

/* A limit, so that a flood starves neither the frames nor the signals. */
#define MAX_PACKETS_A_TURN 512
#define PORT_CHECK_INTERVAL (2 * SECOND)

struct bridge {
	struct app *app;
	int signal_fd;
	struct sacn_arguments arguments;
	struct sacn_sockets sockets;
	struct sacn_receiver receiver;
	struct sacn_feed feed;
	struct sacn_report report;
	uint64_t next_port_check;

	/* What the log has last said. */
	bool is_displaced;
	bool is_frozen[SACN_MAX_MAPPINGS]; /* for each universe */
};

static int add_universes(struct bridge *bridge)
{
	const struct sacn_arguments *arguments = &bridge->arguments;
	struct sacn_receiver *receiver = &bridge->receiver;

	receiver->timeout = arguments->timeout;
	receiver->ignores_sync = arguments->ignores_sync;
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
		log_line(LOG_WARNING, "dropped a packet from %s as %s; the next are only counted",
			 from, sacn_verdict_name(verdict));
	}
	return true;
}

static void log_sources(struct sacn_receiver *receiver)
{
	struct error line;

	for (size_t i = 0; i < receiver->universe_count; i++) {
		if (receiver->universes[i].winner_changed)
			log_line(LOG_INFO, "%s",
				 sacn_report_universe(&receiver->universes[i], &line));
		receiver->universes[i].winner_changed = false;
	}
}

static void log_freezes(struct bridge *bridge)
{
	for (size_t i = 0; i < bridge->receiver.universe_count; i++) {
		const struct sacn_universe *universe = &bridge->receiver.universes[i];
		const bool is_frozen = universe->winner && universe->winner->sync.overdue;

		if (is_frozen && !bridge->is_frozen[i])
			log_line(LOG_WARNING,
				 "universe %u is frozen: its data arrives, but the "
				 "synchronisation packets for address %u have stopped; "
				 "add sync=ignore to show data without them",
				 (unsigned)universe->number,
				 (unsigned)universe->winner->sync.address);
		else if (!is_frozen && bridge->is_frozen[i] && universe->winner)
			log_line(LOG_INFO, "universe %u moves again", (unsigned)universe->number);
		bridge->is_frozen[i] = is_frozen;
	}
}

static bool lacks_a_source(const struct sacn_receiver *receiver)
{
	for (size_t i = 0; i < receiver->universe_count; i++)
		if (!receiver->universes[i].winner)
			return true;
	return false;
}

/*
 * Linux tells nobody when a later socket takes the port's packets, so this looks while some are
 * missing. Returns when to look again.
 */
static uint64_t check_port(struct bridge *bridge, uint64_t now)
{
	const struct sockaddr_in *address = &bridge->sockets.address;

	if (!lacks_a_source(&bridge->receiver))
		return NEVER;
	if (now >= bridge->next_port_check) {
		const bool is_displaced = sacn_sockets_are_displaced(&bridge->sockets);

		if (is_displaced && !bridge->is_displaced)
			log_line(
				LOG_WARNING,
				"another program has bound port %u, and gets the unicast packets%s",
				(unsigned)ntohs(address->sin_port), sacn_sockets_advice(address));
		bridge->is_displaced = is_displaced;
		bridge->next_port_check = now + PORT_CHECK_INTERVAL;
	}
	return bridge->next_port_check;
}

static void wait_until(struct bridge *bridge, uint64_t due)
{
	struct pollfd waited[] = {
		{bridge->signal_fd, POLLIN, 0},
		sacn_feed_pollfd(&bridge->feed),
		{bridge->sockets.ready_fd, POLLIN, 0},
		sacn_report_pollfd(&bridge->report),
	};
	const struct timespec left = clock_timespec(due - earlier(due, clock_now()));

	ppoll(waited, ARRAY_SIZE(waited), due == NEVER ? NULL : &left, NULL);
	if (waited[0].revents && signals_take()) {
		bridge->report.is_due = true;
		bridge->next_port_check = 0;
	}
	if (waited[1].revents & ~POLLOUT)
		sacn_feed_receive(&bridge->feed);
}

static void serve(struct bridge *bridge)
{
	char address[SACN_ADDRESS_SIZE];
	struct error error;

	sacn_format_address(&bridge->sockets.address, address);
	log_line(LOG_INFO, "listening on %s", address);
	while (!signals_caught()) {
		const uint64_t now = clock_now();
		const bool more = take_packets(bridge, now);
		uint64_t due = sacn_receiver_expire(&bridge->receiver, now);

		bridge->feed.frame_is_due |= bridge->receiver.has_changes;
		bridge->receiver.has_changes = false;
		due = earlier(due, sacn_feed_advance(&bridge->feed, now));
		log_sources(&bridge->receiver);
		log_freezes(bridge);
		due = earlier(due, check_port(bridge, now));
		sacn_report_advance(&bridge->report, &bridge->receiver);
		if (join_groups(bridge, &error) < 0)
			log_line(LOG_WARNING, "%s", error.text);
		log_catch_up();
		if (log_is_behind())
			due = earlier(due, now + SECOND);
		wait_until(bridge, more ? now : due);
	}
}

static int start(struct bridge *bridge)
{
	struct app *app = bridge->app;
	struct error *error = &app->error;
	int result = sacn_arguments_read(app, &bridge->arguments);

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
	bridge->report.as_json = app->options.json;
	bridge->sockets.ready_fd = bridge->feed.frames.fd = -1;

	int result = start(bridge);

	if (result == 0)
		serve(bridge);
	sacn_feed_close(&bridge->feed);
	sacn_sockets_close(&bridge->sockets);
	if (result == 0)
		result = sacn_report_finish(&bridge->report, &bridge->receiver, &app->error);
	free(bridge->receiver.universes);
	free(bridge);
	return result;
}
