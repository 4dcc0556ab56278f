#include "lib/io/planner.h"

#include <assert.h>
#include <string.h>

#define ADDRESSES 256
/* Three bytes take longer on the wire than the start of another write. */
#define LONGEST_BRIDGE 2

/* Registers that a step changes. Their order among themselves is free. */
struct batch {
	bool changes[ADDRESSES];
	uint16_t value[ADDRESSES];
	unsigned first;
	unsigned end;
	unsigned longest; /* the most registers in one write */
};

/*
 * Whether a write can run across this register by sending what it holds. Any other would be a
 * write to a reserved address, to a command, or to status bits that the cache does not follow.
 */
static bool can_bridge(const struct connection *connection, unsigned address)
{
	const struct register_row *row = connection->cache.known[address]
						 ? chip_register(connection->place->chip, address)
						 : NULL;

	return row && (row->access & REG_REPEATABLE);
}

/* The places where a write may end, the furthest and cheapest first. */
struct ends {
	struct {
		unsigned address;
		unsigned bits; /* to there from address 0 in one write, and for all that follows */
	} list[ADDRESSES];
	unsigned first;
	unsigned count;
};

/* A further end that costs more than a nearer one is never the best again. */
static void add_end(struct ends *ends, unsigned address, unsigned bits_after)
{
	const unsigned bits = bus_write_bits(address) + bits_after;

	while (ends->count > ends->first && ends->list[ends->count - 1].bits > bits)
		ends->count--;
	ends->list[ends->count].address = address;
	ends->list[ends->count++].bits = bits;
}

/* Sets run[a] to the length of the cheapest way's write that starts at a changed address a. */
static void choose_runs(const struct connection *connection, const struct batch *batch,
			uint8_t run[ADDRESSES])
{
	struct ends ends;
	unsigned cost = 0; /* of all changes above the present address */
	unsigned gap = 0;

	ends.first = ends.count = 0;
	for (unsigned start = batch->end; start-- > batch->first;) {
		if (!batch->changes[start]) {
			if (ends.first < ends.count &&
			    (++gap > LONGEST_BRIDGE || !can_bridge(connection, start)))
				ends.first = ends.count;
			continue;
		}
		gap = 0;
		add_end(&ends, start + 1, cost);
		while (ends.first + 1 < ends.count &&
		       ends.list[ends.first].address > start + batch->longest)
			ends.first++;
		run[start] = (uint8_t)(ends.list[ends.first].address - start);
		cost = ends.list[ends.first].bits - (bus_write_bits(start) - bus_write_bits(0));
	}
}

static void empty(struct batch *batch)
{
	memset(batch->changes, 0, sizeof(batch->changes));
	batch->first = ADDRESSES;
	batch->end = 0;
}

static int flush(struct connection *connection, struct batch *batch)
{
	uint8_t run[ADDRESSES];

	if (batch->first >= batch->end)
		return 0;
	choose_runs(connection, batch, run);
	for (unsigned address = batch->first; address < batch->end; address++) {
		if (!batch->changes[address])
			continue;

		const unsigned length = run[address];

		for (unsigned i = address; i < address + length; i++)
			if (!batch->changes[i])
				batch->value[i] = connection->cache.value[i];

		const int result =
			connection_write(connection, address, &batch->value[address], length);

		if (result < 0)
			return result;
		address += length - 1;
	}
	empty(batch);
	return 0;
}

static void gather(struct batch *batch, const struct step *step)
{
	batch->changes[step->address] = true;
	batch->value[step->address] = step->value;
	if (step->address < batch->first)
		batch->first = step->address;
	if (step->address >= batch->end)
		batch->end = step->address + 1U;
}

static bool is_latch(const struct steps *steps, size_t index, size_t end)
{
	return index < end && steps->list[index].kind == STEP_LATCH;
}

void planner_begin(const struct connection *connection, struct steps *steps)
{
	steps->cache = connection->cache;
	steps->count = 0;
	steps->starts_engine = false;
}

/* Carries out a step that is not part of a batch. */
static int run_alone(struct connection *connection, const struct step *step)
{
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
	empty(&batch);
	batch.longest = (unsigned)(burst < max_write ? burst : max_write);
	for (size_t i = first; i < end; i++) {
		const struct step *step = &steps->list[i];
		/* Addresses go out in rising order, so a latch above the data comes last anyway. */
		const bool joins = step->kind == STEP_LATCH && step->address >= batch.end;

		if (step->kind == STEP_REGISTER || joins)
			gather(&batch, step);
		if (step->kind == STEP_REGISTER ||
		    (step->kind == STEP_BARRIER && is_latch(steps, i + 1, end)))
			continue;

		int result = flush(connection, &batch);

		if (result < 0)
			return result;
		result = joins ? 0 : run_alone(connection, step);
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
