/* Runs ledd's server, with a random order of turns in the place of its threads. */
#include <stdlib.h>
#include <string.h>

#include "daemon/ledd/disk_store.h"
#include "daemon/ledd/layer_store.h"
#include "layers/play.h"
#include "lib/device/device.h"
#undef fail

#include "rig/world.h"

#define CLIENTS 4

static struct {
	struct server server;
	struct server_client clients[CLIENTS];
	unsigned tags[CLIENTS];
	struct layer_store store;
	struct disk_store disk;
	uint64_t disk_due;
	bool is_running; /* neither starting nor stopping */
	const char *next_files;
	bool is_killed;
	/* The first picture with each board's present settings, until the chip has shown it; or 0.
	 */
	uint64_t settings_revision[BOARDS];
} ledd;

static size_t device_count(void)
{
	return world.show ? world.show->config->device_count : 0;
}

static unsigned board_of(size_t device)
{
	unsigned board = 0;

	while (strcmp(boards[board].part, world.show->config->devices[device].name) != 0)
		board++;
	return board;
}

size_t world_index(unsigned board)
{
	const int index = devices_find(world.show->config, boards[board].part);

	assert_true(index != NO_DEVICE);
	return (size_t)index;
}

const struct output *world_output(unsigned board)
{
	return outputs_at(&world.show->outputs, world_index(board));
}

const struct layer *world_layer(const char *name)
{
	for (size_t i = world.show->stack.count; i-- > 0;) {
		const struct layer *layer = stack_at(&world.show->stack, i);

		if (layer && strcmp(layer->name, name) == 0 && !layer->fade.ending)
			return layer;
	}
	return NULL;
}

static struct config *parse(const char *ini)
{
	world_write_file(world.file, ini);

	const struct config_source source = {world_path(world.file),
					     .check_exit_scene = play_check_exit_scene};
	struct diagnostics diagnostics = {0};
	struct config *config = config_load(&source, &diagnostics);

	if (diagnostics.listed)
		assert_string_equal(diagnostics.list[0].text, "");
	return config;
}

static void expect_new_settings(void)
{
	for (size_t i = 0; i < device_count(); i++) {
		const struct picture *wanted = &outputs_at(&world.show->outputs, i)->wanted;

		ledd.settings_revision[board_of(i)] = wanted->revision;
	}
}

/* Takes the place of ledd's log, which only the stores write to here. */
void __wrap_log_line(int level, const char *format, ...)
{
	(void)level;
	assert_null(strstr(format, "damaged"));
}

static uint64_t host_now(void)
{
	return world.now;
}

static void host_warn(const char *text)
{
	(void)text;
}

static void host_release(struct chipctl_device *handle)
{
	/* So that it saves nothing. */
	if (ledd.is_killed)
		device_disconnect(handle);
	chipctl_free(handle);
}

static void host_on_report(void *context, size_t device, const struct report *old,
			   const struct report *report)
{
	uint64_t *revision = &ledd.settings_revision[board_of(device)];

	(void)context;
	(void)old;
	if (!*revision || report->revision < *revision || report->failing || report->only_read)
		return;
	*revision = 0;
	if (world.after_settings)
		world.after_settings(board_of(device));
}

static int host_reload(void *context, struct diagnostics *diagnostics, struct error *error)
{
	(void)context;
	(void)diagnostics;
	assert_int_equal(server_reload(&ledd.server, parse(ledd.next_files), world.now, error), 0);
	expect_new_settings();
	return 0;
}

static const struct server_host host = {
	.buses = {host_now, host_warn, chipctl_clone, host_release},
	.offload = OFFLOAD_FAITHFUL,
	.on_report = host_on_report,
	.reload = host_reload,
};

static void note_reply(const struct server_client *client)
{
	world.reply = client->answer.result < 0 ? client->answer.error : (struct error){"ok"};
	world.reply_tag = ledd.tags[client - ledd.clients];
	world.replies++;
	if (world.after_reply)
		world.after_reply(&client->answer);
}

static void remember(void)
{
	ledd.disk_due = NEVER;
	if (!ledd.is_running)
		return;
	layer_store_follow(&ledd.store, world.show);
	ledd.disk_due = disk_store_follow(&ledd.disk, world.show, world.now);
	if (world.after_change)
		world.after_change();
}

/* What ledd's event loop does whenever it wakes, less the tick. */
static void pump(void)
{
	server_collect(&ledd.server, world.now);
	for (struct server_client *client = ledd.server.clients; client; client = client->next)
		if (client->waiting && server_settle(&ledd.server, client, world.now))
			note_reply(client);
	dispatcher_post(&ledd.server.dispatcher);
	remember();
}

static uint64_t turn_of(struct bus_queue *queue)
{
	const struct wire *wire =
		&world.wires[strtoul(bus_queue_name(queue), NULL, 10) - FIRST_BUS];
	const uint64_t due = bus_queue_due(queue);

	return due > wire->idle_until ? due : wire->idle_until;
}

/* As many turns as there are boards, each for any bus that has work. */
static void serve(void)
{
	const unsigned count = (unsigned)ledd.server.dispatcher.queue_count;

	pump();
	for (unsigned turn = 0; turn < BOARDS; turn++) {
		const unsigned first = world_random(count);

		for (unsigned i = 0; i < count; i++) {
			struct bus_queue *queue =
				ledd.server.dispatcher.queues[(first + i) % count];

			if (turn_of(queue) <= world.now) {
				bus_queue_serve(queue);
				pump();
				break;
			}
		}
	}
}

static uint64_t next_work(void)
{
	uint64_t due = ledd.disk_due;

	for (size_t i = 0; i < ledd.server.dispatcher.queue_count; i++)
		due = earlier(due, turn_of(ledd.server.dispatcher.queues[i]));
	for (const struct server_client *client = ledd.server.clients; client;
	     client = client->next)
		due = earlier(due, client->waiting ? client->deadline : NEVER);
	return due;
}

void world_pass(uint64_t duration)
{
	const uint64_t until = world.now + duration;

	if (world.show)
		pump();
	while (world.show) {
		const uint64_t tick = show_next_tick(world.show);
		const uint64_t due = earlier(tick, next_work());

		if (due > until)
			break;
		world.now = due > world.now ? due : world.now;
		/* Stuck buses take time, and later ticks would give them work without end. */
		if (tick <= earlier(world.now, until)) {
			autosave_tick(&ledd.disk.autosave, world.show, world.now);
			world.ticks++;
		}
		serve();
	}
	world.now = until > world.now ? until : world.now;
}

bool world_is_settled(void)
{
	for (size_t i = 0; i < device_count(); i++)
		if (outputs_at(&world.show->outputs, i)->report.failing)
			return false;
	return !world.show || outputs_are_confirmed(&world.show->outputs);
}

unsigned world_waiting_clients(void)
{
	unsigned count = 0;

	for (unsigned i = 0; i < CLIENTS; i++)
		count += ledd.clients[i].waiting;
	return count;
}

static void settle(void)
{
	pump();
	for (unsigned round = 0; round < 4 && !world_is_settled(); round++)
		serve();
}

void world_start(const char *ini)
{
	struct error error;

	memset(&ledd, 0, sizeof(ledd));
	assert_int_equal(server_open(&ledd.server, &host, NULL, parse(ini), world.now, &error), 0);
	assert_int_equal(server_attach_all(&ledd.server, &error), 0);
	world.show = ledd.server.show;
	for (unsigned i = 0; i < CLIENTS; i++)
		server_join(&ledd.server, &ledd.clients[i]);
	disk_store_restore(&ledd.disk, world.show, false,
			   layer_store_restore(&ledd.store, world.show, false, world.now),
			   world.now);
	if (world.after_restore)
		world.after_restore();
	expect_new_settings();
	settle();
	ledd.is_running = true;
	remember();
}

static void hang_up(void)
{
	while (ledd.server.clients) {
		session_detach(&ledd.server.clients->session);
		server_leave(&ledd.server, ledd.server.clients, world.now);
	}
}

void world_stop(void)
{
	layer_store_save(&ledd.store, world.show, world.show->config->on_exit == EXIT_HOLD);
	disk_store_stop(&ledd.disk, world.show, world.now);
	ledd.is_running = false;
	show_exit(world.show, world.now);
	hang_up();
	settle();
	dispatcher_stop(&ledd.server.dispatcher);
	for (size_t i = 0; i < ledd.server.dispatcher.queue_count; i++)
		while (!bus_queue_has_stopped(ledd.server.dispatcher.queues[i]))
			bus_queue_serve(ledd.server.dispatcher.queues[i]);
	disk_store_close(&ledd.disk);
	layer_store_close(&ledd.store);
	server_close(&ledd.server);
	world.show = NULL;
}

void world_kill(void)
{
	if (!world.show)
		return;
	hang_up();
	ledd.is_killed = true;
	autosave_free(&ledd.disk.autosave);
	free(ledd.disk.writing);
	layer_store_close(&ledd.store);
	server_close(&ledd.server);
	world.show = NULL;
}

static struct {
	jmp_buf moment;
	unsigned transfers_left;
	void (*after_transfer)(unsigned board);
} killing;

static void count_down(unsigned board)
{
	if (killing.after_transfer)
		killing.after_transfer(board);
	if (--killing.transfers_left == 0)
		longjmp(killing.moment, 1);
}

void world_kill_within(unsigned transfers, uint64_t duration)
{
	killing.transfers_left = transfers;
	killing.after_transfer = world.after_transfer;
	world.after_transfer = count_down;
	if (setjmp(killing.moment) == 0)
		world_pass(duration);
	world.after_transfer = killing.after_transfer;
	world_kill();
}

/* The first client that is free. If none is, the last one gives up and connects again. */
static struct server_client *client_for(const char *line)
{
	struct server_client *client = ledd.clients;

	while (client < &ledd.clients[CLIENTS - 1] &&
	       (client->waiting || request_must_wait(&client->session, line)))
		client++;
	if (client->waiting || request_must_wait(&client->session, line)) {
		server_leave(&ledd.server, client, world.now);
		server_join(&ledd.server, client);
	}
	return client;
}

void world_reconnect(void)
{
	server_leave(&ledd.server, ledd.clients, world.now);
	server_join(&ledd.server, ledd.clients);
	remember();
}

const char *world_try(const char *line)
{
	struct server_client *client = client_for(line);

	if (server_holds_back(&ledd.server, client, line))
		return "another client's job is under way";

	char *copy = strdup(line);

	ledd.tags[client - ledd.clients] = world.request_tag;
	server_run(&ledd.server, client, copy, world.now);
	free(copy);
	remember();
	if (!client->waiting)
		note_reply(client);
	return client->answer.result == 0 ? "" : client->answer.error.text;
}

void world_ask(const char *line)
{
	assert_string_equal(world_try(line), "");
	settle();
}

void world_reload(const char *ini)
{
	ledd.next_files = ini;
	assert_string_equal(world_try("reload"), "");
}
