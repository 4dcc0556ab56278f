#include "lib/io/planner.h"

#include <assert.h>
#include <limits.h>
#include <string.h>

/* Three bytes take longer on the wire than the start of another write. */
#define LONGEST_BRIDGE 2

/* Registers that a step changes. Their order among themselves is free, so they are sorted. */
struct batch {
	struct step changes[SHADOW_SIZE];
	unsigned count;
	unsigned longest; /* the most registers in one write */
};

/*
 * Whether a write can run on from one change to the next, by sending what the registers between
 * them hold. Any other would be a write to a reserved address, to a command, or to status bits
 * that the cache does not follow.
 */
static bool can_bridge(const struct connection *connection, unsigned from, unsigned to)
{
	if (to - from - 1 > LONGEST_BRIDGE)
		return false;
	for (unsigned address = from + 1; address < to; address++) {
		const struct register_row *row = chip_register(connection->place->chip, address);

		if (!connection->cache.known[address] || !row || !(row->access & REG_REPEATABLE))
			return false;
	}
	return true;
}

/* For each change that could begin a write, finds the one with which that had best end. */
static void choose_writes(const struct connection *connection, const struct batch *batch,
			  uint8_t last[SHADOW_SIZE])
{
	const struct step *changes = batch->changes;
	unsigned cost[SHADOW_SIZE + 1] = {0}; /* in bit-times, of a change and all after it */
	unsigned reach = batch->count - 1;

	for (unsigned first = batch->count; first-- > 0;) {
		if (first < reach &&
		    !can_bridge(connection, changes[first].address, changes[first + 1].address))
			reach = first;
		while (changes[reach].address >= changes[first].address + batch->longest)
			reach--;
		cost[first] = UINT_MAX;
		for (unsigned i = first; i <= reach; i++) {
			const unsigned length = changes[i].address - changes[first].address + 1U;
			const unsigned bits = bus_write_bits(length) + cost[i + 1];

			if (bits <= cost[first]) {
				cost[first] = bits;
				last[first] = (uint8_t)i;
			}
		}
	}
}

static int flush(struct connection *connection, struct batch *batch)
{
	uint8_t last[SHADOW_SIZE];

	if (batch->count == 0)
		return 0;
	choose_writes(connection, batch, last);
	for (unsigned first = 0; first < batch->count; first = last[first] + 1U) {
		const unsigned address = batch->changes[first].address;
		const unsigned length = batch->changes[last[first]].address - address + 1;
		uint16_t values[BUS_MAX_WRITE];

		memcpy(values, &connection->cache.value[address], length * sizeof(*values));
		for (unsigned i = first; i <= last[first]; i++)
			values[batch->changes[i].address - address] = batch->changes[i].value;

		const int result = connection_write(connection, address, values, length);

		if (result < 0)
			return result;
	}
	batch->count = 0;
	return 0;
}

static void gather(struct batch *batch, const struct step *step)
{
	struct step *changes = batch->changes;
	unsigned place = batch->count;

	while (place > 0 && changes[place - 1].address >= step->address)
		place--;
	if (place == batch->count) {
		batch->count++;
	} else if (changes[place].address != step->address) {
		memmove(&changes[place + 1], &changes[place],
			(batch->count - place) * sizeof(*changes));
		batch->count++;
	}
	changes[place] = *step;
}

void planner_begin(const struct connection *connection, struct steps *steps)
{
	steps->cache = connection->cache;
	steps->count = 0;
	steps->starts_engine = false;
}

/* Adds a step to the batch, or else sends the batch and then carries the step out. */
static int take_step(struct connection *connection, struct batch *batch, const struct step *step)
{
	/* Addresses go out in rising order, so a latch above the data comes last anyway. */
	const bool joins =
		step->kind == STEP_LATCH &&
		(batch->count == 0 || step->address > batch->changes[batch->count - 1].address);

	if (step->kind == STEP_REGISTER || joins) {
		gather(batch, step);
		return joins ? flush(connection, batch) : 0;
	}

	const int result = flush(connection, batch);

	if (result < 0)
		return result;
	if (step->kind == STEP_COMMAND || step->kind == STEP_LATCH)
		return connection_write(connection, step->address, &step->value, 1);
	if (step->kind == STEP_WAIT)
		bus_wait(&connection->bus, step->value);
	if (step->kind == STEP_NOTE) {
		connection->cache.value[step->address] = step->value;
		store_follow_cache(connection->store, connection->place->chip, &connection->cache,
				   step->address);
	}
	return 0;
}

int planner_send(struct connection *connection, const struct settings *settings,
		 const struct steps *steps, size_t first, size_t end)
{
	const uint64_t burst =
		connection->place->chip->takes_blocks ? settings->value[SETTING_BURST] : 1;
	const size_t max_write = connection->bus.max_write;
	struct batch batch;

	assert(first <= end && end <= steps->count);
	if (steps->count > MAX_STEPS)
		return fail(connection->error, E2BIG, "%s: the change takes too many steps",
			    connection->place->label);
	batch.count = 0;
	batch.longest = (unsigned)(burst < max_write ? burst : max_write);
	for (size_t i = first; i < end; i++) {
		const struct step *step = &steps->list[i];

		/* A latch ends the batch by itself, and may share its last write. */
		if (step->kind == STEP_BARRIER && i + 1 < end && step[1].kind == STEP_LATCH)
			continue;

		const int result = take_step(connection, &batch, step);

		if (result < 0)
			return result;
	}
	return flush(connection, &batch);
}

int planner_finish(struct connection *connection, const struct settings *settings,
		   const struct steps *steps, size_t first)
{
	const int result = planner_send(connection, settings, steps, first, steps->count);

	if (result < 0)
		return result;
	connection->cache = steps->cache;
	for (unsigned address = SHADOW_NOTES; address < SHADOW_NOTES + NOTE_COUNT; address++)
		store_follow_cache(connection->store, connection->place->chip, &connection->cache,
				   address);
	return 0;
}
