/* `sacn`: passes E1.31 from the network to ledd, which thus stays off the network itself. */
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/commands/commands.h"
#include "cli/common/signals.h"
#include "cli/sacn/feed.h"
#include "cli/sacn/report.h"
#include "cli/sacn/sockets.h"
#include "util/log.h"

/* A limit, so that a flood starves neither the frames nor the signals. */
#define MAX_PACKETS_A_TURN 512
#define LAST_REPORT_WAIT SECOND

struct bridge {
	struct sacn_sockets sockets;
	struct sacn_receiver receiver;
	struct sacn_universe room[SACN_MAX_ROUTES]; /* for the receiver's universes */
	struct sacn_feed feed;
	struct sacn_report report;
	bool is_frozen[SACN_MAX_ROUTES]; /* for each universe, as the log has last said */
};

/* Synchronisation packets go to the group of the address that the data names. */
static int join_groups(struct bridge *bridge, struct error *error)
{
	uint16_t numbers[2 * SACN_MAX_ROUTES];
	size_t count = 0;

	for (size_t i = 0; i < bridge->receiver.universe_count; i++) {
		const struct sacn_universe *universe = &bridge->receiver.universes[i];

		numbers[count++] = universe->number;
		if (universe->winner && universe->winner->latest.sync_address)
			numbers[count++] = universe->winner->latest.sync_address;
	}
	return sacn_sockets_join(&bridge->sockets, numbers, count, error);
}

/* Returns whether more may be waiting. */
static bool take_packets(struct bridge *bridge, uint64_t now)
{
	for (unsigned i = 0; i < MAX_PACKETS_A_TURN; i++) {
		const struct sacn_datagram *datagram = sacn_sockets_next(&bridge->sockets);

		if (!datagram)
			return false;

		const enum sacn_verdict verdict = sacn_receiver_take(
			&bridge->receiver, datagram->bytes, datagram->length, now);

		if (verdict >= SACN_OUT_OF_ORDER && bridge->receiver.counts[verdict] == 1)
			log_line(LOG_WARNING,
				 "dropped a packet from %s as %s; the next are only counted",
				 sacn_address_name(&datagram->from).text,
				 sacn_verdict_names[verdict]);
	}
	return true;
}

static void log_universes(struct bridge *bridge)
{
	for (size_t i = 0; i < bridge->receiver.universe_count; i++) {
		struct sacn_universe *universe = &bridge->receiver.universes[i];
		const bool is_frozen = universe->winner && universe->winner->sync.overdue;

		if (universe->winner_changed)
			log_line(LOG_INFO, "%s", sacn_report_universe(universe).text);
		universe->winner_changed = false;
		if (is_frozen && !bridge->is_frozen[i])
			log_line(LOG_WARNING,
				 "universe %u is frozen: its data arrives, but the "
				 "synchronisation packets for address %u have stopped; "
				 "add sync=ignore to show data without them",
				 (unsigned)universe->number,
				 (unsigned)universe->winner->latest.sync_address);
		else if (!is_frozen && bridge->is_frozen[i] && universe->winner)
			log_line(LOG_INFO, "universe %u moves again", (unsigned)universe->number);
		bridge->is_frozen[i] = is_frozen;
	}
}

static void wait_until(struct bridge *bridge, uint64_t due)
{
	const struct client *ledd = &bridge->feed.frames;
	struct pollfd waited[] = {
		{ledd->fd, client_is_sending(ledd) ? POLLIN | POLLOUT : POLLIN, 0},
		{bridge->sockets.ready_fd, POLLIN, 0},
		{sacn_report_is_pending(&bridge->report) ? STDOUT_FILENO : -1, POLLOUT, 0},
	};

	if (signals_poll(due, waited, ARRAY_SIZE(waited))) {
		bridge->report.is_due = true;
		bridge->sockets.next_check = 0;
	}
	if (waited[0].revents & ~POLLOUT)
		sacn_feed_receive(&bridge->feed);
}

static void serve(struct bridge *bridge)
{
	struct error error;

	log_line(LOG_INFO, "listening on %s", sacn_address_name(&bridge->sockets.address).text);
	while (!signals_caught()) {
		const uint64_t now = clock_now();
		const bool more = take_packets(bridge, now);
		uint64_t due = sacn_receiver_expire(&bridge->receiver, now);

		due = earlier(due, sacn_feed_advance(&bridge->feed, now));
		log_universes(bridge);
		due = earlier(due, sacn_sockets_check_port(&bridge->sockets, now));
		sacn_report_advance(&bridge->report, &bridge->receiver);
		if (join_groups(bridge, &error) < 0)
			log_line(LOG_WARNING, "%s", error.text);
		log_catch_up();
		wait_until(bridge, more ? now : due);
	}
}

static int run(struct bridge *bridge, struct app *app)
{
	struct error *error = &app->error;
	struct sockaddr_in address;

	if (sacn_arguments_read(app, &address, &bridge->feed) < 0)
		return -EINVAL;
	app->options.insist_on_ledd = true;

	const int result = sacn_feed_connect(&bridge->feed);

	if (result < 0)
		return result;
	if (sacn_sockets_bind(&bridge->sockets, &address, error) < 0 ||
	    join_groups(bridge, error) < 0)
		return -EIO;
	/* The show goes on if the reader of the log ends. */
	signal(SIGPIPE, SIG_IGN);
	if (signals_catch_list((const int[]){SIGINT, SIGTERM, SIGUSR1, 0}, error) < 0)
		return -EIO;
	serve(bridge);
	return 0;
}

/* Gives stdout a moment to take the last report. Returns the errno that has cost a report, or 0. */
static int finish_report(struct bridge *bridge)
{
	const uint64_t deadline = clock_now() + LAST_REPORT_WAIT;
	struct sacn_report *report = &bridge->report;

	while (sacn_report_is_pending(report) && clock_now() < deadline) {
		wait_until(bridge, deadline);
		sacn_report_advance(report, &bridge->receiver);
	}
	return report->failure;
}

int command_sacn(struct app *app)
{
	struct bridge *bridge = calloc(1, sizeof(*bridge));

	if (!bridge)
		return out_of_memory(&app->error);
	bridge->receiver.universes = bridge->room;
	bridge->feed =
		(struct sacn_feed){.app = app, .receiver = &bridge->receiver, .frames.fd = -1};
	bridge->report.as_json = app->options.json;
	bridge->sockets.ready_fd = -1;

	const int result = run(bridge, app);

	client_close(&bridge->feed.frames);
	sacn_sockets_close(&bridge->sockets);

	const int failure = finish_report(bridge);

	free(bridge);
	return failure ? fail_system(&app->error, failure, "cannot write the output") : result;
}
