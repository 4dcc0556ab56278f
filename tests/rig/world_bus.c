/* The buses. The linker puts them in the place of /dev/i2c-N. */
#include "lib/bus/bus.h"
#include "util/text.h"
#undef fail

#include <stdlib.h>
#include <string.h>

#include "rig/world.h"

#define BIT_TIME_NS 2500

const struct board boards[BOARDS] = {
#define PART(id, name, bus, address, pins, step_ma, ...) {name, bus, address, pins, step_ma},
#include "rig/parts.def"
#undef PART
};

struct world world;

unsigned world_random(unsigned limit)
{
	world.random = world.random * UINT64_C(6364136223846793005) + 1442695040888963407U;
	return (unsigned)((world.random >> 32) * limit >> 32);
}

static unsigned board_at(const struct bus *bus)
{
	unsigned board = 0;

	while (board + 1 < BOARDS && (boards[board].address != bus->address ||
				      &world.wires[boards[board].bus] != bus->context))
		board++;
	return board;
}

static int transfer(struct bus *bus, const uint8_t *out, size_t out_length, uint8_t *in,
		    size_t in_length)
{
	struct wire *wire = bus->context;
	const unsigned board = board_at(bus);
	const bool fails = !wire->good_transfers && wire->bad_transfers;
	size_t arrives = out_length;

	if (world.is_cut_off)
		return -ENODEV;
	world.transfers[board]++;
	world.writes[board] += out_length > 1;
	world.write_bits[board] += out_length > 1 ? bus_write_bits(out_length - 1) : 0;
	if (wire->stuck || wire->missing) {
		world.now += wire->stuck ? SECOND : 0;
		return wire->stuck ? -ETIMEDOUT : -ENODEV;
	}
	wire->good_transfers -= wire->good_transfers > 0;
	wire->bad_transfers -= fails;
	/* The AW9120 takes only whole words. */
	if (fails)
		arrives = board == AW9120 ? world_random(2) * out_length
					  : world_random((unsigned)out_length + 1);

	int result = out || !in ? sim_write(wire->sim, bus->address, out, arrives, world.now) : 0;

	if (result >= 0 && in_length && !fails)
		result = sim_read(wire->sim, bus->address, in, in_length, world.now);
	world.now += bus_write_bits(out_length + in_length) * BIT_TIME_NS / 1000;
	if (world.after_transfer)
		world.after_transfer(board);
	if (wire->cut_power_in && --wire->cut_power_in == 0)
		world_inject(board, SIM_POWER_LOSS, 0);
	return fails || result < 0 ? -EREMOTEIO : 0;
}

static int wire_select(struct bus *bus, uint8_t address)
{
	bus->address = address;
	return 0;
}

static void wire_wait(struct bus *bus, unsigned microseconds)
{
	(void)bus;
	world.now += microseconds;
}

static uint64_t wire_now(struct bus *bus)
{
	(void)bus;
	return world.now;
}

static void wire_close(struct bus *bus)
{
	(void)bus;
}

int __wrap_i2cdev_open(struct bus *bus, const struct bus_place *place, struct error *error)
{
	static const struct bus_transport transport = {
		transfer, wire_select, wire_wait, wire_now, wire_close,
	};
	struct wire *wire =
		&world.wires[strtoul(strchr(place->name, '-') + 1, NULL, 10) - FIRST_BUS];

	if (wire->missing) {
		error_set(error, "there is no such bus");
		return -ENOENT;
	}
	*bus = (struct bus){
		.transport = &transport, .context = wire, .max_write = 32, .max_read = 32};
	return 0;
}

int __wrap_bus_lock(const struct bus *bus, bool may_share, unsigned wait_ms, const char *holder,
		    struct error *error)
{
	(void)bus;
	(void)may_share;
	(void)wait_ms;
	(void)holder;
	(void)error;
	return 0;
}

int world_set_up(void **state)
{
	(void)state;
	for (unsigned i = 0; i < WORLD_BUSES; i++)
		if (!(world.wires[i].sim = calloc(1, sim_bus_size())))
			return -1;
	return world_create_folder();
}

int world_tear_down(void **state)
{
	(void)state;
	world_kill();
	for (unsigned i = 0; i < WORLD_BUSES; i++)
		free(world.wires[i].sim);
	return world_remove_folder();
}

static unsigned usual_rext(unsigned board)
{
	return board < SN3218 ? USUAL_REXT : SN3218_REXT;
}

void world_new(uint64_t seed)
{
	world_kill();
	world_delete_runtime_folder();
	world_delete_remembered();
	world = (struct world){
		.now = 7 * SECOND + 123,
		.file = "test.ini",
		.random = (seed + 1) * UINT64_C(0x9e3779b97f4a7c15),
		.wires = {{.sim = world.wires[0].sim}, {.sim = world.wires[1].sim}},
	};
	for (unsigned i = 0; i < WORLD_BUSES; i++)
		memset(world.wires[i].sim, 0, sim_bus_size());
	for (unsigned board = 0; board < BOARDS; board++)
		world_fit_rext(board, usual_rext(board));
}

void world_fit_rext(unsigned board, unsigned ohms)
{
	world.rext_ohms[board] = ohms;
	assert_int_equal(sim_plug(world.wires[boards[board].bus].sim, boards[board].part,
				  boards[board].address, ohms, world.now),
			 0);
}

unsigned world_least_rext(unsigned board)
{
	return board < AW21018 ? 1600 : 2000;
}

bool world_names_rext(unsigned board)
{
	return (board < AW9120 || board >= SN3218) && !(world.unnamed_rext >> board & 1);
}

void world_inject(unsigned board, int change, int argument)
{
	assert_int_equal(sim_alter(world.wires[boards[board].bus].sim, boards[board].address,
				   change, argument, world.now),
			 0);
}

unsigned world_pins(unsigned board, struct sim_pin pins[SIM_MAX_PINS])
{
	return (unsigned)sim_pins(world.wires[boards[board].bus].sim, boards[board].address, pins,
				  world.now);
}

struct sim_pin world_pin(unsigned board, unsigned pin)
{
	struct sim_pin pins[SIM_MAX_PINS] = {{0}};

	assert_in_range(pin, 1, world_pins(board, pins));
	return pins[pin - 1];
}

double world_ma(unsigned board, unsigned pin)
{
	const struct sim_pin seen = world_pin(board, pin);

	return seen.on_ma * seen.duty;
}

void world_clear(void)
{
	for (unsigned i = 0; i < WORLD_BUSES; i++) {
		assert_string_equal(sim_first_violation(world.wires[i].sim), "");
		sim_clear_records(world.wires[i].sim, world.now);
	}
	world.ticks = 0;
	memset(world.transfers, 0, sizeof(world.transfers));
	memset(world.writes, 0, sizeof(world.writes));
	memset(world.write_bits, 0, sizeof(world.write_bits));
}

const char *world_device(unsigned board, const char *lines)
{
	const char *part = boards[board].part;
	const char *rext = !world_names_rext(board) || strstr(lines, "rext=")
				   ? ""
				   : scratch_text("rext=%gk\n",
						  (world.rext_ohms[board] ? world.rext_ohms[board]
									  : usual_rext(board)) /
							  1000.0);

	return scratch_text("[device %s]\nchip=%s\nbus=%u\naddress=%x\n%s%s\n"
			    "[light %s-ring]\nchannels=%s:1-6\n",
			    part, part, FIRST_BUS + boards[board].bus, boards[board].address, rext,
			    lines, part, part);
}
