/* Random commands, frames, reloads, restarts and faults on all five chips. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rig/world_seeds.h"
#include "util/text.h"

#define EVENTS 24
#define QUICK_SEEDS 400

/* The limits in force. A higher one from before holds until the chips have taken the lower. */
static struct {
	double current_ma[BOARDS];
	double budget_ma;
	bool plugged[BOARDS];
	/* A reset between two of its writes cannot help breaking its sequence, so a seed has
	 * either. */
	bool diagnoses;
	bool may_be_lit[BOARDS]; /* though it is not configured */
} limits;

static unsigned configured;

static double total_of(unsigned board)
{
	struct sim_pin pins[SIM_MAX_PINS];
	double total = 0;

	for (unsigned i = world_pins(board, pins); i-- > 0;) {
		total += pins[i].on_ma * pins[i].duty;
		seed_expect(pins[i].peak_on_ma <= limits.current_ma[board] + 1e-6,
			    "%s: pin %u carried %g mA, not %g", boards[board].part, i + 1,
			    pins[i].peak_on_ma, limits.current_ma[board]);
	}
	return total;
}

static void check_limits(unsigned board)
{
	const struct sim_bus *sim = world.wires[boards[board].bus].sim;
	double total = 0;

	seed_expect(!sim_violation_count(sim), "%s", sim_first_violation(sim));
	for (unsigned i = 0; i < BOARDS; i++)
		if (i == board || (isfinite(limits.budget_ma) && (configured >> i & 1)))
			total += total_of(i) * (configured >> i & 1);
	seed_expect(total <= limits.budget_ma + 1e-6, "the pins drew %g mA, not %g, after %s",
		    total, limits.budget_ma, boards[board].part);
}

/* After an "ok", no chip that the request touched may still have a picture from before it. */
static void check_reply(const struct answer *answer)
{
	if (answer->result < 0 || answer->followup != FOLLOWUP_WAIT)
		return;
	for (size_t i = 0; i < world.show->config->device_count; i++) {
		const struct output *output = outputs_at(&world.show->outputs, i);
		const uint64_t needed = earlier(answer->ticket.revision, output->wanted.revision);

		seed_expect(!answer->ticket.touched[i] ||
				    (!output->report.failing && output->report.revision >= needed),
			    "a request was answered before device %zu showed it", i);
	}
}

static void lower_current_limit(unsigned board)
{
	if (limits.current_ma[board] > world_current_ma(board)) {
		world_clear();
		limits.current_ma[board] = world_current_ma(board);
	}
}

static double configured_budget(void)
{
	return world.show->config->budget_ua ? world.show->config->budget_ua / 1000.0 : INFINITY;
}

static double budget_in(const char *ini)
{
	const double budget = strtod(strstr(ini, "budget=") + strlen("budget="), NULL);

	return budget > 0 ? budget : INFINITY;
}

static unsigned any_board(void)
{
	unsigned board = world_random(BOARDS);

	while (!(configured >> board & 1))
		board = (board + 1) % BOARDS;
	return board;
}

static const char *any_settings(unsigned board)
{
	static const char *const common[] = {"", "", "gamma=1", "dimming=fine"};
	static const char *const own[BOARDS][3] = {
		{"", "pwm-frequency=122Hz", "power-save=on"},
		{"", "over-temperature=detect", "burst=5"},
		{"", "pwm-bits=9", "pwm-bits=12"},
		{"", "", "write-protect=on"},
		{"", "", ""},
	};
	const char *special = world_pick(own[board]);
	const unsigned choices = board == IS31 ? 3 : 4;
	const unsigned current = 5 + world_random(16);

	limits.current_ma[board] = fmax(limits.current_ma[board], current);
	return scratch_text("current=%umA\n%s\n%s", current, common[world_random(choices)],
			    special);
}

static const char *any_files(void)
{
	static const char *const budgets[] = {"none", "25mA", "60mA", "150mA"};
	static const char *const exits[] = {"off", "hold", "hold", "mute"};
	static const char *const startups[] = {"none", "idle", "alert"};
	static const char *const intervals[] = {"300ms", "2s", "2s"};
	static char ini[4096];
	char span[256] = "";

	ini[0] = '\0';
	text_append(ini, sizeof(ini), "[ledd]\nfps=%u\n", 4 + world_random(8));
	text_append(ini, sizeof(ini), "budget=%s\n", world_pick(budgets));
	text_append(ini, sizeof(ini), "on-exit=%s\n", world_pick(exits));
	text_append(ini, sizeof(ini), "startup=%s\n", world_pick(startups));
	text_append(ini, sizeof(ini), "health-interval=%s\n", world_pick(intervals));
	for (unsigned i = 0; i < BOARDS; i++) {
		if (!(configured >> i & 1))
			continue;
		text_append(ini, sizeof(ini), "%s", world_device(i, any_settings(i)));
		text_append(span, sizeof(span), " %s:4-6", boards[i].part);
	}
	if (world_random(2))
		text_append(ini, sizeof(ini), "[light span]\nchannels=%s\n", span);
	seed_tell("%s", ini);
	return ini;
}

static const char *any_target(void)
{
	static const char *const forms[] = {"%s-ring", "%s-ring", "%s-ring:1", "%s-ring:2",
					    "%s:rgb",  "all",	  "span"};
	const char *part = boards[any_board()].part;

	return scratch_text(world_pick(forms), part);
}

static void request(const char *line)
{
	const char *refusal = world_try(line);

	seed_tell("%s%s%s", line, *refusal ? " -> " : "", refusal);
}

static void any_command(void)
{
	static const char *const keys[] = {
		"",
		"",
		"",
		"fade=300ms",
		"duration=700ms",
		"priority=70",
		"priority=20",
		"engine=chip",
		"repeat=3",
		"brightness=40",
		"layer=spare",
		"engine=host",
	};
	static const char *const scenes[] = {"alert", "thinking", "mute",    "error", "speaking",
					     "idle",  "volume",	  "rainbow", "spin",  "breathe"};
	static const char *const others[] = {"off", "stop all", "stop manual", "stop spare",
					     "release"};
	const char *target = any_target();
	const char *key = world_pick(keys);
	const char *color = seed_color();

	switch (world_random(8)) {
	case 0:
	case 1:
		request(scratch_text("set %s %s %s", target, color, key));
		break;
	case 2:
		request(scratch_text("breathe %s %s period=%ums %s", target, color,
				     520 << world_random(3), key));
		break;
	case 3:
		request(scratch_text("blink %s %s %s", target, color, key));
		break;
	case 4:
		request(scratch_text("play %s target=%s %s", world_pick(scenes), target, key));
		break;
	case 5:
		request(scratch_text("frame %s-ring %s%s", boards[any_board()].part, color, color));
		break;
	case 6:
		request(scratch_text("brightness %u", world_random(3) ? 100 : world_random(101)));
		break;
	default:
		request(limits.diagnoses && world_random(2) ? "diagnose" : world_pick(others));
	}
}

static void any_chip_fault(void)
{
	static const struct {
		const char *name;
		enum sim_fault fault;
		int argument;
	} faults[] = {
		{"power loss", SIM_POWER_LOSS, 0}, {"dip", SIM_VOLTAGE_DIP, 0},
		{"heat", SIM_TEMPERATURE, 170},	   {"cold", SIM_TEMPERATURE, 25},
		{"unplug", SIM_UNPLUG, 0},	   {"replug", SIM_REPLUG, 0},
	};
	const unsigned board = any_board();
	const unsigned kind = world_random(ARRAY_SIZE(faults));

	seed_tell("%s: %s", boards[board].part, faults[kind].name);
	world_inject(board, faults[kind].fault, faults[kind].argument);
	if (faults[kind].fault == SIM_UNPLUG || faults[kind].fault == SIM_REPLUG)
		limits.plugged[board] = faults[kind].fault == SIM_REPLUG;
}

static void any_bus_fault(void)
{
	const unsigned bus = boards[any_board()].bus;
	struct wire *wire = &world.wires[bus];
	const unsigned kind = world_random(10);

	wire->stuck = kind == 0;
	wire->missing = kind == 1;
	if (kind == 2)
		wire->idle_until = world.now + world_random(600) * MILLISECOND;
	if (kind >= 3 && kind < 6 && !limits.diagnoses)
		wire->cut_power_in = 1 + world_random(40);
	if (kind >= 5) {
		wire->good_transfers = world_random(30);
		wire->bad_transfers = 1 + world_random(5);
	}
	seed_tell("bus %u: stuck %d, missing %d, power cut in %u, %u fail after %u", bus,
		  wire->stuck, wire->missing, wire->cut_power_in, wire->bad_transfers,
		  wire->good_transfers);
}

static void reload(void)
{
	const unsigned before = configured;
	const unsigned toggled = configured ^ 1U << world_random(BOARDS);
	const double budget = limits.budget_ma;

	if (toggled && world_random(3) == 0)
		configured = toggled;
	seed_tell("reload");
	limits.budget_ma = INFINITY;
	world_reload(any_files());
	/* One that did not answer when it was removed may still be lit. */
	if (configured <= before || !limits.may_be_lit[__builtin_ctz(configured ^ before)])
		limits.budget_ma = fmax(budget, configured_budget());
	for (unsigned i = 0; i < BOARDS; i++)
		if (before & ~configured & 1U << i)
			limits.may_be_lit[i] = true;
}

static void restart(void)
{
	const bool killed = world_random(2);

	seed_tell(killed ? "kill" : "stop");
	if (killed)
		world_kill_within(1 + world_random(40), world_random(300) * MILLISECOND);
	else
		world_stop();
	world_pass(world_random(500) * MILLISECOND);

	const char *ini = any_files();

	limits.budget_ma = fmax(limits.budget_ma, budget_in(ini));
	world_start(ini);
}

static void end_faults(void)
{
	seed_tell("the faults end");
	for (unsigned i = 0; i < WORLD_BUSES; i++)
		world.wires[i] = (struct wire){.sim = world.wires[i].sim};
	for (unsigned i = 0; i < BOARDS; i++) {
		world_inject(i, SIM_TEMPERATURE, 25);
		if (!limits.plugged[i])
			world_inject(i, SIM_REPLUG, 0);
	}
	/* Past the longest cooling and refresh, without drawing all that lies between. */
	for (unsigned round = 0; round < 4; round++) {
		world.now += 25 * SECOND;
		world_pass(0);
	}
	for (unsigned round = 0; round < 8 && !world_is_settled(); round++)
		world_pass(0);
	seed_expect(world_is_settled(), "the chips have not confirmed the picture");
	seed_expect(!world_waiting_clients(), "a client has had no reply");
}

static void check_light(unsigned board)
{
	const size_t device = world_index(board);
	const uint16_t *levels = canvas_levels(&world.show->stack.canvas, device);
	const uint16_t *peaks = world_output(board)->wanted.light.level;
	struct sim_pin pins[SIM_MAX_PINS];

	for (unsigned i = world_pins(board, pins); i-- > 0;) {
		const bool on_chip =
			offload_layer_at(&world.show->offload, first_channel(device) + i);
		const struct world_range range =
			world_expected(board, on_chip ? peaks[i] : levels[i]);

		seed_expect(pins[i].peak_ma >= range.least_ma && pins[i].peak_ma <= range.most_ma &&
				    (on_chip ? pins[i].trough_ma <= 0.5 * pins[i].peak_ma + 0.1
					     : pins[i].trough_ma == pins[i].peak_ma),
			    "%s: pin %u has %g to %g mA from the %s, not %g to %g",
			    boards[board].part, i + 1, pins[i].trough_ma, pins[i].peak_ma,
			    on_chip ? "chip" : "host", range.least_ma, range.most_ma);
	}
}

static void run_seed(void)
{
	static void (*const events[])(void) = {
		any_command,	any_command,	any_command,   any_command,   any_command,
		any_command,	any_command,	any_command,   any_command,   any_chip_fault,
		any_chip_fault, any_chip_fault, any_bus_fault, any_bus_fault, any_bus_fault,
		reload,		restart,
	};

	memset(&limits, 0, sizeof(limits));
	limits.diagnoses = world_random(3) == 0;
	configured = 0;
	for (unsigned count = 1 + world_random(3); count > 0; count--)
		configured |= 1U << world_random(BOARDS);
	for (unsigned i = 0; i < BOARDS; i++)
		limits.plugged[i] = true;
	world_inject(AW21018, SIM_RESUME_AFTER_HEAT, (int)world_random(2));
	world.after_transfer = check_limits;
	world.after_reply = check_reply;
	world.after_settings = lower_current_limit;

	const char *ini = any_files();

	limits.budget_ma = budget_in(ini);
	world_start(ini);
	for (unsigned i = 0; i < EVENTS; i++) {
		world_pick(events)();
		if (world_random(4))
			world_pass(world_random(world_random(4) ? 200 : 1500) * MILLISECOND);
		if (world_is_settled())
			limits.budget_ma = configured_budget();
	}
	end_faults();

	/* The host stands still, so what moves now is the engines. */
	world_clear();
	world.now += 10 * SECOND;
	for (unsigned i = 0; i < BOARDS; i++)
		if (configured >> i & 1)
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
