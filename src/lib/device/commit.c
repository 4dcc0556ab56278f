/* From what is asked for to the chip. */
#include <string.h>

#include "lib/device/device.h"
#include "util/channels.h"

int device_begin_steps(struct chipctl_device *device, struct steps *steps)
{
	int result = device_require_chip(device);

	if (result == 0)
		result = device_read_back(device);
	steps->cache = device->cache;
	steps->count = 0;
	steps->starts_engine = false;
	return result;
}

/* A fade starts from the remembered light, which on a sleeping chip is not showing. */
static void add_fade(const struct chipctl_device *device, struct wanted *wanted)
{
	const struct light_state *before = &device->saved.light;
	struct wanted from;

	wanted->fade_ms = device->light.fade_ms;
	if (!wanted->fade_ms || !before->known || before->asleep)
		return;
	device_want(device, before, &from);

	/* What the chip had made of these is unknown, and their remembered peak would flash. */
	const uint64_t unknown = before->program.channels | pattern_channels(before->patterns);

	for (unsigned i = 0; i < device->chip->channels; i++)
		wanted->fade_from[i] = unknown & channel_bit(i) ? 0 : from.duty[i];
}

static int check_light(struct chipctl_device *device, const struct wanted *wanted)
{
	const struct chip *chip = device->chip;

	if (!pattern_channels(wanted->patterns) ||
	    chip->driver->check_patterns(chip, wanted, &device->error) == 0)
		return 0;
	return refuse(&device->error, "%s: %s; end the pattern first, with set or off",
		      device->label, device->error.text);
}

/* Somebody may have set the engine up and never started it. A read-back leaves this register out.
 */
static int ask_whether_running(struct chipctl_device *device, const struct wanted *wanted)
{
	const unsigned address = device->chip->run_register;
	uint16_t value = 0;

	if (!address || device->cache.known[address] || wanted->restart ||
	    !wanted->patterns[0].channels || wanted->patterns[0].repeat)
		return 0;

	const int result = device_read(device, address, &value, 1);

	if (result == 0)
		shadow_set(&device->cache, address, value);
	return result;
}

static int plan_steps(struct chipctl_device *device, struct wanted *wanted)
{
	int result = device_read_back(device);

	if (result == 0)
		result = ask_whether_running(device, wanted);
	if (result == 0)
		result = device_begin_steps(device, &device->plan);
	if (result < 0)
		return result;
	wanted->restart |= device->owes_restart;
	device->chip->driver->plan(device->chip, wanted, &device->plan);
	device->owes_restart |= device->plan.starts_engine;
	return 0;
}

static bool has_same_patterns(const struct light_state *a, const struct light_state *b)
{
	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++)
		if (a->patterns[slot].channels != b->patterns[slot].channels ||
		    memcmp(a->patterns[slot].time_ms, b->patterns[slot].time_ms,
			   sizeof(a->patterns[slot].time_ms)) != 0)
			return false;
	return true;
}

static int make_plan(struct chipctl_device *device)
{
	struct wanted wanted;
	int result = device_require_chip(device);

	if (result == 0)
		result = device_blame(device, chipctl_validate(device, NULL));
	if (result == 0)
		result = device_need_levels(device);
	if (result < 0)
		return result;
	device_yield_to_levels(device);
	device_want(device, &device->light, &wanted);
	wanted.runs_already =
		device->spares_engine && has_same_patterns(&device->light, &device->saved.light);
	device->spares_engine = false;
	add_fade(device, &wanted);
	result = check_light(device, &wanted);
	device->refused = result < 0;
	if (result == 0)
		result = plan_steps(device, &wanted);
	/* Such a chip cannot be refreshed without restarting its pattern, so now is the time. */
	if (result == 0 && device->plan.starts_engine && !device->chip->readable &&
	    device->cache.known[device->chip->enable_register]) {
		device_forget(device);
		result = plan_steps(device, &wanted);
	}
	return result;
}

static int finish_from(struct chipctl_device *device, size_t first)
{
	const int result = device_run_part(device, &device->plan, first, device->plan.count);

	if (result < 0)
		return result;
	device_steps_done(device, &device->plan);
	if (device->plan.starts_engine)
		device->engine_started_at = device_now(device);
	device->light.restart = device->owes_restart = false;
	device->light.fade_ms = 0;
	device_time_patterns(device);
	if (!device->transient) {
		device_remember_levels(device);
		device->saved.has_draw = false;
	}
	return 0;
}

int chipctl_commit(struct chipctl_device *device)
{
	const int result = make_plan(device);

	return result < 0 ? result : finish_from(device, 0);
}

int chipctl_commit_part(struct chipctl_device *device, enum chipctl_commit_part part)
{
	const struct steps *plan = &device->plan;
	size_t *latch = &device->first_latch;

	if (part != CHIPCTL_COMMIT_DATA) {
		const size_t after = *latch < plan->count ? *latch + 1 : *latch;

		return part == CHIPCTL_COMMIT_LATCH ? device_run_part(device, plan, *latch, after)
						    : finish_from(device, after);
	}

	const int result = make_plan(device);

	if (result < 0)
		return result;
	for (*latch = 0; *latch < plan->count && *latch < MAX_STEPS; ++*latch)
		if (plan->list[*latch].kind == STEP_LATCH)
			break;
	return device_run_part(device, plan, 0, *latch);
}
