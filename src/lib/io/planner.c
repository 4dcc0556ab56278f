/* The one write planner: a driver's steps become the transfers with the fewest bit-times. */
#include <string.h>

#include "lib/device/device.h"

#define ADDRESSES 256

/* Registers that a step changes. Their order among themselves is free. */
struct batch {
	bool changes[ADDRESSES];
	uint16_t value[ADDRESSES];
	unsigned first;
	unsigned end;
};

static unsigned longest_run(const struct chipctl_device *device)
{
	const uint64_t burst = device->settings.value[SETTING_BURST];

	if (!device->chip->takes_blocks)
		return 1;
	return (unsigned)(burst < device->bus.max_write ? burst : device->bus.max_write);
}

/* Whether a write can run across this register by sending what it holds. */
static bool can_bridge(const struct chipctl_device *device, unsigned address)
{
	const struct register_row *row =
		device->cache.known[address] ? chip_register(device->chip, address) : NULL;

	return row && (row->access & REG_READ_BACK);
}

/* Sets run[a] to the length of the cheapest way's write that starts at a changed address a. */
static void choose_runs(const struct chipctl_device *device, const struct batch *batch,
			uint8_t run[ADDRESSES])
{
	const unsigned longest = longest_run(device);
	unsigned cost[ADDRESSES + 1];
	unsigned reach = batch->end; /* no write from the present address gets beyond this */
	unsigned best = UINT_MAX;    /* where the cheapest write from there ends */

	cost[batch->end] = 0;
	for (unsigned start = batch->end; start-- > batch->first;) {
		cost[start] = cost[start + 1];
		if (!batch->changes[start]) {
			if (!can_bridge(device, start))
				reach = start;
			continue;
		}

		const unsigned limit = start + longest < reach ? start + longest : reach;
		/* Each byte costs the same, so while the best end is in reach, only the new one
		 * rivals it. */
		const unsigned last = best <= limit ? start + 1 : limit;

		best = best <= limit ? best : start + 1;
		cost[start] = bus_write_bits(best - start) + cost[best];
		for (unsigned end = start + 1; end <= last; end++) {
			const unsigned bits = bus_write_bits(end - start) + cost[end];

			if (batch->changes[end - 1] &&
			    (bits < cost[start] || (bits == cost[start] && end > best))) {
				cost[start] = bits;
				best = end;
			}
		}
		run[start] = (uint8_t)(best - start);
	}
}

static void empty(struct batch *batch)
{
	memset(batch->changes, 0, sizeof(batch->changes));
	batch->first = ADDRESSES;
	batch->end = 0;
}

static int flush(struct chipctl_device *device, struct batch *batch)
{
	uint8_t run[ADDRESSES] = {0};

	if (batch->first >= batch->end)
		return 0;
	choose_runs(device, batch, run);
	for (unsigned address = batch->first; address < batch->end; address++)
		if (!batch->changes[address])
			batch->value[address] = device->cache.value[address];

	for (unsigned address = batch->first; address < batch->end;) {
		const unsigned length = run[address];
		const int result =
			length ? device_write(device, address, &batch->value[address], length) : 0;

		if (result < 0)
			return result;
		address += length ? length : 1;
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

static void take_note(struct chipctl_device *device, unsigned address, uint16_t value)
{
	device->cache.value[address] = value;
	draw_file_note_sent(device);
	if (address < SHADOW_NOTES || device->saved.notes[address - SHADOW_NOTES] == value)
		return;
	device->saved.notes[address - SHADOW_NOTES] = value;
	device->saved_changed = device->notes_changed = true;
}

static bool is_latch(const struct steps *steps, size_t index, size_t end)
{
	return index < end && steps->list[index].kind == STEP_LATCH;
}

int device_run_part(struct chipctl_device *device, const struct steps *steps, size_t first,
		    size_t end)
{
	struct batch batch;
	int result = 0;

	if (steps->count > MAX_STEPS)
		return fail(&device->error, E2BIG, "%s: the change takes too many steps",
			    device->label);
	empty(&batch);
	for (size_t i = first; result == 0 && i < end; i++) {
		const struct step *step = &steps->list[i];
		/* Addresses go out in rising order, so a latch above the data comes last anyway. */
		const bool joins = step->kind == STEP_LATCH && step->address >= batch.end;

		if (step->kind == STEP_REGISTER || joins)
			gather(&batch, step);
		if (step->kind == STEP_REGISTER ||
		    (step->kind == STEP_BARRIER && is_latch(steps, i + 1, end)))
			continue;
		result = flush(device, &batch);
		if (result == 0 && !joins &&
		    (step->kind == STEP_COMMAND || step->kind == STEP_LATCH))
			result = device_write(device, step->address, &step->value, 1);
		if (result == 0 && step->kind == STEP_NOTE)
			take_note(device, step->address, step->value);
		if (result == 0 && step->kind == STEP_WAIT)
			device->bus.transport->wait(&device->bus, step->value);
	}
	return result < 0 ? result : flush(device, &batch);
}

void device_steps_done(struct chipctl_device *device, const struct steps *steps)
{
	device->cache = steps->cache;
	for (unsigned address = SHADOW_NOTES; address < SHADOW_NOTES + NOTE_COUNT; address++)
		take_note(device, address, device->cache.value[address]);
}

int device_run_steps(struct chipctl_device *device, const struct steps *steps)
{
	const int result = device_run_part(device, steps, 0, steps->count);

	if (result == 0)
		device_steps_done(device, steps);
	return result;
}
