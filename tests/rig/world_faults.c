#include "rig/world_faults.h"

#include <string.h>

#include "rig/world_seeds.h"

static bool unplugged[BOARDS];
static bool cuts_power;

void faults_begin(bool cuts_power_between_writes)
{
	cuts_power = cuts_power_between_writes;
	memset(unplugged, 0, sizeof(unplugged));
}

void faults_strike_chip(unsigned board)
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
	const unsigned kind = world_random(ARRAY_SIZE(faults));

	seed_tell("%s: %s", boards[board].part, faults[kind].name);
	world_inject(board, faults[kind].fault, faults[kind].argument);
	if (faults[kind].fault == SIM_UNPLUG || faults[kind].fault == SIM_REPLUG)
		unplugged[board] = faults[kind].fault == SIM_UNPLUG;
}

void faults_strike_bus(unsigned bus)
{
	struct wire *wire = &world.wires[bus];
	const unsigned kind = world_random(10);

	wire->stuck = kind == 0;
	wire->missing = kind == 1;
	if (kind == 2)
		wire->idle_until = world.now + world_random(600) * MILLISECOND;
	if (kind >= 3 && kind < 6 && cuts_power)
		wire->cut_power_in = 1 + world_random(40);
	if (kind >= 5) {
		wire->good_transfers = world_random(30);
		wire->bad_transfers = 1 + world_random(5);
	}
	seed_tell("bus %u: stuck %d, missing %d, power cut in %u, %u fail after %u", bus,
		  wire->stuck, wire->missing, wire->cut_power_in, wire->bad_transfers,
		  wire->good_transfers);
}

void faults_end(void)
{
	seed_tell("the faults end");
	for (unsigned i = 0; i < WORLD_BUSES; i++)
		world.wires[i] = (struct wire){.sim = world.wires[i].sim};
	for (unsigned i = 0; i < BOARDS; i++) {
		world_inject(i, SIM_TEMPERATURE, 25);
		if (unplugged[i])
			world_inject(i, SIM_REPLUG, 0);
		unplugged[i] = false;
	}
}
