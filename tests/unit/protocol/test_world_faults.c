/* Random commands, settings, restarts and faults on all the chips, with and without ledd. */
#include "rig/world_faults.h"
#include "rig/world_memory.h"
#include "rig/world_user.h"

#define EVENTS 32
#define QUICK_SEEDS 400

static void strike_chip(void)
{
	faults_strike_chip(user_any_board());
}

static void strike_bus(void)
{
	faults_strike_bus(boards[user_any_board()].bus);
}

static void delete_state(void)
{
	seed_tell("the runtime folder is deleted");
	world_delete_runtime_folder();
	oracle_state_is_deleted();
}

static void delete_state_under_ledd(void)
{
	delete_state();
	if (world_random(2))
		world_pass(6 * SECOND);
}

/* Saved levels would rightly replace the other driver's, so there are none. */
static void run_other_driver(void)
{
	const unsigned board = user_any_board();

	faults_end();
	delete_state();
	seed_tell("%s: another driver runs", boards[board].part);
	oracle_run_other_driver(board);
}

static void end_ledd(void)
{
	const bool is_killed = world_random(2);

	seed_tell(is_killed ? "kill" : "stop");
	oracle_ledd_ends(is_killed);
	if (is_killed)
		world_kill_within(1 + world_random(40), world_random(300) * MILLISECOND);
	else
		world_stop();
}

static void reconnect(void)
{
	seed_tell("a client reconnects");
	world_reconnect();
}

static void reboot(void)
{
	const bool is_orderly = world_random(3) == 0;

	world_pass(world_random(8) * SECOND);
	seed_tell(is_orderly ? "reboot" : "the power is cut, and returns");
	memory_power_goes(is_orderly);
	oracle_ledd_ends(!is_orderly);
	if (is_orderly)
		world_stop();
	else
		world_kill();
	faults_end();
	for (unsigned i = 0; i < BOARDS; i++) {
		/* A chip with a supply of its own stays lit. */
		if (world_random(2))
			continue;
		seed_tell("%s: power loss", boards[i].part);
		world_inject(i, SIM_POWER_LOSS, 0);
	}
	delete_state();
	user_boots();
}

struct event {
	void (*run)(void);
	unsigned weight;
};

static const struct event with_ledd[] = {
	{user_sends_request, 24},
	{strike_chip, 6},
	{strike_bus, 6},
	{user_reloads, 3},
	{end_ledd, 4},
	{reboot, 2},
	{reconnect, 1},
	{delete_state_under_ledd, 1},
	{0},
};

static const struct event without_ledd[] = {
	{user_runs_ledctl, 18}, {user_starts_ledd, 8}, {strike_chip, 1},      {strike_bus, 1},
	{faults_end, 2},	{delete_state, 3},     {run_other_driver, 1}, {0},
};

static void run_any(const struct event *events)
{
	unsigned total = 0;

	for (const struct event *event = events; event->run; event++)
		total += event->weight;
	for (unsigned pick = world_random(total); pick >= events->weight; events++)
		pick -= events->weight;
	events->run();
}

static void recover(void)
{
	/* The last two finish a refresh of an IS31FL3196A's pattern, which first stops it. */
	static const unsigned pauses[] = {25, 25, 61, 15};

	faults_end();
	if (!world.show)
		user_starts_ledd();
	/* Past the longest cooling and refresh, without drawing all that lies between. */
	for (size_t i = 0; i < ARRAY_SIZE(pauses); i++) {
		world.now += pauses[i] * SECOND;
		world_pass(0);
	}
	for (unsigned round = 0; round < 8 && !world_is_settled(); round++)
		world_pass(0);
	seed_expect(world_is_settled(), "the chips have not confirmed the picture");
	seed_expect(!world_waiting_clients(), "a client has had no reply");
}

static bool is_on_chip(size_t channel)
{
	const struct chipctl_engines *engines =
		&outputs_at(&world.show->outputs, device_of_channel(channel))->wanted.light.engines;
	uint64_t driven = engines->programmed;

	for (size_t i = 0; i < ARRAY_SIZE(engines->cycles); i++)
		driven |= engines->cycles[i].channels;
	return driven >> channel % CHIPCTL_MAX_CHANNELS & 1;
}

static void check_light(unsigned board)
{
	const size_t device = world_index(board);
	const uint16_t *levels = canvas_levels(&world.show->stack.canvas, device);
	const uint16_t *peaks = world_output(board)->wanted.light.level;
	struct sim_pin pins[SIM_MAX_PINS];

	for (unsigned i = world_pins(board, pins); i-- > 0;) {
		const bool on_chip = is_on_chip(first_channel(device) + i);
		const struct world_range range =
			world_expected(board, i, on_chip ? peaks[i] : levels[i]);

		seed_expect(pins[i].peak_ma >= range.least_ma && pins[i].peak_ma <= range.most_ma &&
				    (on_chip ? pins[i].trough_ma <= 0.5 * pins[i].peak_ma + 0.1
					     : pins[i].trough_ma == pins[i].peak_ma),
			    "%s: pin %u has %g to %g mA from the %s, not %g to %g",
			    boards[board].part, i + 1, pins[i].trough_ma, pins[i].peak_ma,
			    on_chip ? "chip" : "host", range.least_ma, range.most_ma);
	}
}

static void choose_resistor(unsigned board)
{
	const unsigned resistors[] = {world_least_rext(board), 2000, 3300, USUAL_REXT, 8000};

	world_fit_rext(board, world_pick(resistors));
	if (world_random(3) == 0)
		world.unnamed_rext |= 1U << board;
	seed_tell("%s: rext is %u%s", boards[board].part, world.rext_ohms[board],
		  world_names_rext(board) ? "" : ", and never named");
}

static void choose_boards(void)
{
	for (unsigned i = AW21036; i < AW9120; i++) {
		choose_resistor(i);
		world_inject(i, SIM_HARSH_READS, (int)world_random(2));
	}
	for (unsigned i = SN3218; i < BOARDS; i++)
		choose_resistor(i);
	for (unsigned i = AW21018; i < AW9120; i++)
		world_inject(i, SIM_RESUME_AFTER_HEAT, (int)world_random(2));
	world_inject(AW9120, SIM_READINGS, (int)world_random(SIM_ALL_READINGS + 1));
	for (unsigned i = 0; i < ENGINE_BOARDS; i++)
		world_inject(i, SIM_CLOCK_ERROR, (int)world_random(21) - 10);
}

static void run_seed(void)
{
	const bool diagnoses = world_random(3) == 0;

	choose_boards();
	oracle_begin();
	faults_begin(!diagnoses);
	user_begin(diagnoses);
	if (world_random(3) == 0)
		run_other_driver();
	for (unsigned i = 0; i < EVENTS; i++) {
		run_any(world.show ? with_ledd : without_ledd);
		if (world_random(4))
			world_pass(world_random(world_random(4) ? 200 : 1500) * MILLISECOND);
		if (world.show)
			oracle_follow_ledd();
	}
	recover();

	/* The host stands still, so what moves now is the engines. */
	world_clear();
	world.now += 10 * SECOND;
	oracle_expect_removed_dark();
	for (unsigned i = 0; i < BOARDS; i++)
		if (user_boards() >> i & 1)
			check_light(i);
}

static void limits_hold_and_the_picture_returns(void **state)
{
	(void)state;
	seeds_run(run_seed, QUICK_SEEDS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {cmocka_unit_test(limits_hold_and_the_picture_returns)};

	return run_in_world(tests);
}
