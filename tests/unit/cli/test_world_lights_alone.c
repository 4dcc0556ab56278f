/* The same commands give the same lights with ledd, without it, and across restarts and edits. */
#include <stdlib.h>
#include <string.h>

#include "rig/world_lights.h"
#include "util/text.h"

#define COMMANDS 24
#define REMEMBER "remember=yes"

struct outcome {
	struct home_pins pins;
	json_t *pixels;
	json_t *lights; /* by name */
};

static char commands[COMMANDS][128];
static struct outcome outcomes[COMMANDS];
static json_t *last_answer;

static void keep_answer(const struct answer *answer)
{
	json_decref(last_answer);
	last_answer = json_incref(answer->data);
}

static json_t *ask_ledd(const char *line)
{
	world.after_reply = keep_answer;
	assert_string_equal(world_try(line), "");
	world.after_reply = NULL;
	return json_incref(last_answer);
}

static json_t *run_alone(const char *line)
{
	char *output = NULL;
	const struct world_command command = {"home.ini", NULL, line, MINUTE, .json = &output};

	seed_expect(world_ledctl(&command) == 0, "%s: %s", line, world.reply.text);

	json_t *answer = json_loads(output, 0, NULL);

	free(output);
	return answer;
}

static struct outcome look(json_t *(*ask)(const char *line))
{
	struct outcome outcome = {
		home_pins(), ask("get ring+inner+spark+span+lamp+desk+dot+led+pair+aw21036:30"),
		json_object()};
	json_t *status = ask("status");
	const json_t *lights = json_object_get(status, "lights");

	for (size_t i = 0; i < json_array_size(lights); i++) {
		json_t *light = json_array_get(lights, i);
		const char *name = json_string_value(json_object_get(light, "name"));

		if (strcmp(name, "core") != 0)
			document_set(&outcome.lights, name, json_incref(light));
	}
	json_decref(status);
	assert_int_equal(json_object_size(outcome.lights), HOME_LIGHTS);
	return outcome;
}

static void expect_same(const json_t *found, const json_t *expected)
{
	seed_expect(json_equal(found, expected), "\n# %s, not\n# %s",
		    document_format(found, JSON_SORT_KEYS),
		    document_format(expected, JSON_SORT_KEYS));
}

static void release(struct outcome *outcome)
{
	json_decref(outcome->pixels);
	json_decref(outcome->lights);
}

static void compare(json_t *(*ask)(const char *line), const struct outcome *expected)
{
	struct outcome found = look(ask);

	home_expect(&expected->pins, UINT64_MAX, 0);
	expect_same(found.pixels, expected->pixels);
	expect_same(found.lights, expected->lights);
	release(&found);
}

static void run_with_ledd(void)
{
	world_start(home_ini(false, ""));
	for (unsigned i = 0; i < COMMANDS; i++) {
		text_copy(commands[i], sizeof(commands[i]), home_command());
		text_trim(commands[i]);
		home_ask("%s", commands[i]);
		world_pass(SECOND);
		outcomes[i] = look(ask_ledd);
	}
	world_kill();
}

static void run_without_ledd(void)
{
	for (unsigned i = 0; i < COMMANDS; i++) {
		world_write_file("home.ini", home_ini(world_random(2), ""));
		seed_tell("ledctl %s", commands[i]);
		json_decref(run_alone(commands[i]));
		compare(run_alone, &outcomes[i]);
	}
}

static void interrupt(void)
{
	const bool is_edited = world_random(2);
	const unsigned kind = world_random(5);

	seed_tell("interruption %u, %s", kind, is_edited ? "edited" : "as it was");
	if (kind == 0)
		return;
	if (kind == 1) {
		world_reload(home_ini(is_edited, REMEMBER));
	} else {
		(kind == 2 ? world_kill : world_stop)();
		if (kind == 4)
			world_delete_runtime_folder();
		world_start(home_ini(is_edited, REMEMBER));
	}
	world_pass(SECOND);
}

static void run_with_interruptions(void)
{
	world_start(home_ini(false, REMEMBER));
	for (unsigned i = 0; i < COMMANDS; i++) {
		home_ask("%s", commands[i]);
		world_pass(SECOND);
		interrupt();
		compare(ask_ledd, &outcomes[i]);
	}
	world_kill();
}

static void run_three_ways(void)
{
	run_with_ledd();
	world_new(world_random(1000));
	run_without_ledd();
	world_new(world_random(1000));
	run_with_interruptions();
	for (unsigned i = 0; i < COMMANDS; i++)
		release(&outcomes[i]);
}

static void every_way_of_running_gives_the_same_lights(void **state)
{
	(void)state;
	seeds_run(run_three_ways, 25);
}

static void alone(const char *line)
{
	json_decref(run_alone(line));
}

static bool cycles(unsigned board, unsigned pin, double least_peak_ma, double most_peak_ma)
{
	world_clear();
	world_pass(10 * SECOND);

	const struct sim_pin seen = world_pin(board, pin);

	return world.ticks == 0 && seen.trough_ma == 0 && seen.peak_ma > least_peak_ma &&
	       seen.peak_ma < most_peak_ma;
}

static void a_hidden_pattern_holds_no_engine_and_returns_to_it(void **state)
{
	static const struct {
		const char *line;
		const char *light;
		unsigned board;
	} patterns[] = {
		{"breathe ring red period=2080ms", "ring", AW21036},
		{"on ring scene=blink color=red", "ring", AW21036},
		{"blink dot red", "dot", AW9120},
		{"play steps target=dot step=red step=off period=1s", "dot", AW9120},
		{"breathe pair red period=2080ms", "pair", IS31},
	};

	(void)state;
	for (size_t i = 0; i < 2 * ARRAY_SIZE(patterns); i++) {
		void (*const run)(const char *) = i % 2 ? alone : world_ask;
		const char *light = patterns[i / 2].light;
		const unsigned board = patterns[i / 2].board;

		world_new(0);
		world_write_file("home.ini", home_ini(false, ""));
		if (run == world_ask)
			world_start(home_ini(false, ""));
		run(patterns[i / 2].line);
		run(scratch_text("off %s", light));
		world_clear();
		world_pass(10 * SECOND);
		assert_true(world.ticks == 0 && world_pin(board, 1).peak_ma == 0);
		if (board == AW21036) {
			run("blink lamp white on=260ms off=760ms");
			assert_true(cycles(board, 20, 5, 16));
			run("off lamp");
		}
		run(scratch_text("on %s", light));
		world_pass(5 * SECOND);
		assert_true(cycles(board, 1, 12, 16));
		run(scratch_text("brightness %s 50%%", light));
		world_pass(5 * SECOND);
		assert_true(cycles(board, 1, 2.5, 4));
		world_kill();
	}
}

static bool is_on_alone(const char *light)
{
	struct outcome outcome = look(run_alone);
	const bool is_on =
		json_is_true(json_object_get(json_object_get(outcome.lights, light), "on"));

	release(&outcome);
	return is_on;
}

static void without_ledd_toggle_goes_by_what_the_chip_shows(void **state)
{
	(void)state;
	world_new(0);
	world_write_file("home.ini", home_ini(false, ""));
	alone("set ring red dot red");
	world_inject(AW21036, SIM_POWER_LOSS, 0);
	world_inject(AW9120, SIM_POWER_LOSS, 0);
	world.now += SECOND;
	assert_false(is_on_alone("ring") || is_on_alone("dot"));
	alone("toggle ring");
	alone("toggle dot");
	assert_true(world_ma(AW21036, 1) > 14 && world_ma(AW21036, 2) == 0 &&
		    world_ma(AW9120, 1) > 13);

	const struct world_command killed = {"home.ini", NULL, "set pair blue duration=1h",
					     SECOND,	 1000, NULL};

	assert_int_equal(world_ledctl(&killed), -EINTR);
	assert_true(world_ma(IS31, 3) > 0 && is_on_alone("pair"));
	alone("toggle pair");
	assert_true(world_ma(IS31, 3) == 0 && !is_on_alone("pair"));
}

static void a_killed_command_has_woken_a_new_or_sleeping_chip(void **state)
{
	const struct world_command killed = {"home.ini", NULL, "set ring blue duration=1h",
					     SECOND,	 1000, NULL};
	const struct world_command sleep = {"home.ini", "aw21036", "sleep", SECOND, 0, NULL};

	(void)state;
	for (int was_used = 0; was_used < 2; was_used++) {
		world_new(0);
		world_write_file("home.ini", home_ini(false, ""));
		if (was_used) {
			alone("set ring red");
			assert_int_equal(world_ledctl(&sleep), 0);
		}
		assert_int_equal(world_ledctl(&killed), -EINTR);
		assert_true(world_ma(AW21036, 3) > 0 && is_on_alone("ring"));
		alone("toggle ring");
		assert_true(world_ma(AW21036, 3) == 0 && !is_on_alone("ring"));
	}
}

static void without_ledd_on_follows_an_edited_brightness(void **state)
{
	(void)state;
	world_new(0);
	world_write_file("home.ini", world_device(AW21036, "current=15mA\nrext=4k\ngamma=1"));
	alone("set aw21036-ring red");
	alone("off aw21036-ring");
	world_write_file("home.ini",
			 scratch_text("%sbrightness=20%%\n",
				      world_device(AW21036, "current=15mA\nrext=4k\ngamma=1")));
	alone("on aw21036-ring");
	assert_float_equal(world_ma(AW21036, 1), 3, 0.1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_way_of_running_gives_the_same_lights),
		cmocka_unit_test(a_hidden_pattern_holds_no_engine_and_returns_to_it),
		cmocka_unit_test(without_ledd_toggle_goes_by_what_the_chip_shows),
		cmocka_unit_test(a_killed_command_has_woken_a_new_or_sleeping_chip),
		cmocka_unit_test(without_ledd_on_follows_an_edited_brightness),
	};

	return run_in_world(tests);
}
