/* The scene of `during` or `feed` without ledd, lent at random to other commands. */
#include <stdlib.h>
#include <string.h>

#include "cli/common/backend.h"
#include "cli/standalone/backend.h"
#include "cli/standalone/standalone.h"
#undef fail

#include "rig/world_seeds.h"

#define BUDGET_MA 40
#define EVENTS 12
#define QUICK_SEEDS 60

static struct {
	struct app app;
	unsigned boards[2]; /* the scene is on the first pixel of the first */
	bool is_wanted;
	bool is_red[2][2]; /* each board's two pixels, as other commands have left them */
} held;

bool __wrap_chipctl_is_wanted(const struct chipctl_device *device);

bool __wrap_chipctl_is_wanted(const struct chipctl_device *device)
{
	return held.is_wanted && chipctl_is_open(device);
}

static void check_budget(unsigned board)
{
	struct sim_pin pins[SIM_MAX_PINS];
	double total = 0;

	for (board = 0; board < ARRAY_SIZE(held.boards); board++)
		for (unsigned i = world_pins(held.boards[board], pins); i-- > 0;)
			total += pins[i].on_ma * pins[i].duty;
	seed_expect(total <= BUDGET_MA, "the lights draw %g mA", total);
}

static void expect_done(int result)
{
	seed_expect(result >= 0, "%s", held.app.error.text);
}

static void keep_holding(unsigned turns)
{
	bool unused = false;

	while (turns-- > 0) {
		world.now += 60 * MILLISECOND;
		expect_done(held.app.backend->keep_holding(&held.app, world.now, -1, &unused));
	}
}

static void show_scene(void)
{
	static const char *const scenes[] = {"solid", "progress value=60", "progress value=100",
					     "breathe period=520ms", "blink period=240ms"};
	const char *line = scratch_text("play %s color=cyan target=%s-ring:1 layer=held "
					"until=disconnect",
					world_pick(scenes), boards[held.boards[0]].part);

	seed_tell("%s", line);
	expect_done(held.app.backend->hold(&held.app, line));
}

static bool is_lent(void)
{
	return held.app.standalone->loan.is_out;
}

static void lend(void)
{
	const unsigned board = world_random(2);
	const unsigned pixel = world_random(2);
	bool *is_red = &held.is_red[board][pixel];
	const char *line = scratch_text("set %s-ring:%u %s", boards[held.boards[board]].part,
					pixel + 1, *is_red ? "off" : "red");

	held.is_wanted = true;
	/* The world has no locks, and a scene that is still lent from before has to return first.
	 */
	keep_holding(is_lent() ? 2 : 1);
	seed_expect(is_lent(), "the chips are not lent");
	held.is_wanted = false;
	seed_tell("ledctl %s", line);
	seed_expect(world_ledctl(&(struct world_command){"held.ini", NULL, line,
							 .patience = SECOND}) == 0,
		    "%s", world.reply.text);
	*is_red = !*is_red;
}

static void check_pins(bool is_held)
{
	world_clear();
	keep_holding(is_held ? 12 : 0);
	for (unsigned at = 0; at < 12; at++) {
		const unsigned board = held.boards[at / 6];
		const bool is_lit =
			is_held && at < 3 ? at > 0 : at % 3 == 0 && held.is_red[at / 6][at / 3 % 2];
		const double peak = world_pin(board, at % 6 + 1).peak_ma;

		seed_expect((peak > 0) == is_lit, "%s: pin %u peaks at %g mA", boards[board].part,
			    at % 6 + 1, peak);
	}
}

static void write_configuration(void)
{
	held.boards[0] = world_random(BOARDS);
	held.boards[1] = (held.boards[0] + 1 + world_random(BOARDS - 1)) % BOARDS;

	const char *ini = scratch_text("[ledd]\nbudget=%dmA\nhealth-interval=300ms\n%s%s",
				       BUDGET_MA, world_device(held.boards[0], "current=15mA"),
				       world_device(held.boards[1], "current=15mA"));

	seed_tell("%s", ini);
	world_write_file("held.ini", ini);
}

static void run_seed(void)
{
	char *path = strdup(world_path("held.ini"));

	memset(&held, 0, sizeof(held));
	held.app.options.config = path;
	write_configuration();
	world.after_transfer = check_budget;
	expect_done(standalone_start(&held.app));
	show_scene();
	for (unsigned i = 0; i < EVENTS; i++) {
		if (world_random(3))
			lend();
		else
			show_scene();
		if (world_random(2))
			continue;
		keep_holding(1);
		check_pins(true);
	}
	expect_done(held.app.backend->close(&held.app, held.app.backend->end_hold(&held.app)));
	check_pins(false);
	free(path);
}

static void the_scene_returns_within_the_budget_and_leaves_what_others_set(void **state)
{
	(void)state;
	seeds_run(run_seed, QUICK_SEEDS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_scene_returns_within_the_budget_and_leaves_what_others_set)};

	return run_in_world(tests);
}
