/* What ledd's event loop and workers do, one step at a time. */
#include <stdlib.h>
#include <string.h>

#include "layers/saved.h"
#include "lib/device/device.h"
#undef fail

#include "rig/world.h"

struct slot {
	unsigned board;
	struct device_runner runner;
	struct chipctl_device *new_settings; /* wait for the next picture */
	bool settings_unconfirmed;
};

static struct slot *slot_at(size_t device)
{
	return world.show->ports[device].slot;
}

static size_t device_count(void)
{
	return world.show ? world.show->config->device_count : 0;
}

const struct port *world_port(unsigned board)
{
	for (size_t i = 0; i < device_count(); i++)
		if (slot_at(i)->board == board)
			return &world.show->ports[i];
	return NULL;
}

const struct layer *world_layer(const char *name)
{
	for (size_t i = world.show->layer_count; i-- > 0;)
		if (strcmp(world.show->layers[i]->name, name) == 0 &&
		    !world.show->layers[i]->ending)
			return world.show->layers[i];
	return NULL;
}

static struct config *parse(const char *ini)
{
	struct diagnostics diagnostics = {0};
	struct config *config =
		config_parse(&(struct config_source){.path = "test.ini",
						     .check_exit_scene = play_check_exit_scene},
			     ini, &diagnostics);

	if (diagnostics.listed)
		assert_string_equal(diagnostics.list[0].text, "");
	return config;
}

static void hand_out_devices(void)
{
	const struct config *config = world.show->config;

	for (size_t i = 0; i < config->device_count; i++) {
		struct slot *slot = slot_at(i);

		if (slot) {
			chipctl_free(slot->new_settings);
			slot->new_settings = chipctl_clone(config->devices[i].handle);
		} else {
			slot = world.show->ports[i].slot = calloc(1, sizeof(*slot));
			runner_init(&slot->runner, chipctl_clone(config->devices[i].handle));
			slot->settings_unconfirmed = true;
			while (strcmp(boards[slot->board].part, config->devices[i].name) != 0)
				slot->board++;
		}
		slot->runner.health_interval = config->health_interval;
	}
}

static void post_pictures(void)
{
	size_t members[MAX_DEVICES];

	for (size_t first = 0; first < device_count(); first++) {
		for (size_t i = output_release_group(world.show, first, members); i-- > 0;) {
			struct slot *slot = slot_at(members[i]);

			slot->runner.picture = world.show->ports[members[i]].wanted;
			if (!slot->new_settings)
				continue;
			chipctl_reconfigure(slot->runner.handle, slot->new_settings);
			chipctl_free(slot->new_settings);
			slot->new_settings = NULL;
			slot->settings_unconfirmed = true;
			slot->runner.due = 0;
		}
	}
}

static bool has_turn(size_t device)
{
	return world.now >= world.wires[boards[slot_at(device)->board].bus].idle_until &&
	       runner_has_work(&slot_at(device)->runner, world.now);
}

static void serve_group(size_t first)
{
	struct device_runner *runners[BOARDS];
	size_t members[BOARDS];
	size_t count = 0;

	for (size_t i = 0; i < device_count(); i++) {
		if (world.show->config->devices[i].latch_group == first && has_turn(i)) {
			runners[count] = &slot_at(i)->runner;
			members[count++] = i;
		}
	}
	runners_step(runners, count, world.now);
	for (size_t i = 0; i < count; i++) {
		struct slot *slot = slot_at(members[i]);

		output_confirm(world.show, members[i], &runners[i]->report);
		if (!slot->settings_unconfirmed || slot->new_settings ||
		    runners[i]->report.failing || runners[i]->picture.only_reads)
			continue;
		slot->settings_unconfirmed = false;
		if (world.after_settings)
			world.after_settings(slot->board);
	}
}

/* Each latch group gets a turn, starting with any. */
static void serve(void)
{
	const size_t count = device_count();
	const size_t start = world_random((unsigned)count);

	for (size_t i = 0; i < count; i++) {
		post_pictures();
		serve_group((start + i) % count);
	}
	post_pictures();
}

static uint64_t next_work(void)
{
	uint64_t due = NEVER;

	for (size_t i = 0; i < device_count(); i++) {
		const struct device_runner *runner = &slot_at(i)->runner;
		const uint64_t idle_until = world.wires[boards[slot_at(i)->board].bus].idle_until;
		const uint64_t wanted = runner_has_work(runner, world.now) ? world.now
					: runner->picture.revision	   ? runner->due
									   : NEVER;

		due = earlier(due, wanted > idle_until ? wanted : idle_until);
	}
	return due;
}

void world_pass(uint64_t duration)
{
	const uint64_t until = world.now + duration;

	if (world.show)
		post_pictures();
	while (world.show) {
		const uint64_t tick = show_next_tick(world.show);
		const uint64_t due = earlier(tick, next_work());

		if (due > until)
			break;
		world.now = due > world.now ? due : world.now;
		if (tick <= world.now) {
			show_tick(world.show, world.now);
			world.ticks++;
		}
		serve();
	}
	world.now = until > world.now ? until : world.now;
}

bool world_is_settled(void)
{
	for (size_t i = 0; i < device_count(); i++) {
		const struct port *port = &world.show->ports[i];

		if (port->report.failing || port->report.revision != port->wanted.revision)
			return false;
	}
	return true;
}

static void settle(void)
{
	for (unsigned round = 0; round < 4 && !world_is_settled(); round++)
		serve();
}

void world_start(const char *ini)
{
	struct error error;

	world.show = show_new(parse(ini), world.now);
	world.show->uses_engines = true;
	session_init(&world.session);
	hand_out_devices();
	if (world.saved) {
		assert_true(saved_restore(world.show, world.saved, world.now, &error) >= 0);
	} else {
		show_start_startup(world.show, world.now);
		show_begin(world.show, false, world.now);
	}
	settle();
}

static void free_slot(struct slot *slot)
{
	chipctl_free(slot->runner.handle);
	chipctl_free(slot->new_settings);
	free(slot);
}

static void dismiss(struct slot *slot)
{
	runner_leave(&slot->runner);
	if (runner_has_work(&slot->runner, 0))
		runner_step(&slot->runner, world.now);
	free_slot(slot);
}

void world_reload(const char *ini)
{
	const size_t old_count = device_count();
	struct slot *old_slots[BOARDS] = {NULL};
	int map[MAX_DEVICES];

	for (size_t i = 0; i < old_count; i++)
		old_slots[i] = slot_at(i);
	assert_int_equal(show_reconfigure(world.show, parse(ini), map, world.now), 0);
	hand_out_devices();
	show_render(world.show, world.now);
	for (size_t i = 0; i < old_count; i++) {
		if (map[i] == NO_DEVICE) {
			runner_darken(&old_slots[i]->runner);
			dismiss(old_slots[i]);
		}
	}
	world.show->leaving_draw = 0;
}

static void save(bool stays_lit)
{
	free(world.saved);
	world.saved = saved_format(world.show, stays_lit);
}

static void end(void)
{
	session_detach(&world.session);
	show_free(world.show);
	world.show = NULL;
}

void world_stop(void)
{
	save(world.show->config->on_exit == EXIT_HOLD);
	show_exit(world.show, world.now);
	settle();
	for (size_t i = 0; i < device_count(); i++)
		dismiss(slot_at(i));
	end();
}

void world_kill(void)
{
	if (!world.show)
		return;
	save(true);
	for (size_t i = 0; i < device_count(); i++) {
		/* So that it saves nothing. */
		device_disconnect(slot_at(i)->runner.handle);
		free_slot(slot_at(i));
	}
	end();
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

const char *world_try(const char *line)
{
	static struct answer answer;
	char *copy = strdup(line);

	request_run(world.show, &world.session, copy, world.now, &answer);
	free(copy);
	json_decref(answer.data);
	return answer.result == 0 ? "" : answer.error.text;
}

void world_ask(const char *line)
{
	assert_string_equal(world_try(line), "");
	settle();
}
