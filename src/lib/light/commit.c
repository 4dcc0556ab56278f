/* From the light that is wanted to the chip: plans the steps, sends them, and notes the outcome. */

#include "lib/device/duty.h"
#include "lib/device/remember.h"
#include "lib/io/planner.h"
#include "lib/io/spot_check.h"
#include "lib/light/fades.h"
#include "lib/light/levels.h"
#include "lib/light/patterns.h"
#include "util/clock.h"
#include "util/hash.h"

#define CHECK_INTERVAL SECOND

/* Somebody may have set the engine up and never started it. A read-back does not tell. */
static int ask_whether_running(struct chipctl_device *device, const struct wanted *wanted)
{
	const unsigned address = device->place.chip->run_register;
	uint16_t value = 0;

	if (!address || device->connection.cache.known[address] || wanted->restart ||
	    !wanted->patterns[0].channels || wanted->patterns[0].repeat)
		return 0;

	const int result = connection_read(&device->connection, address, &value, 1);

	if (result < 0)
		return result;
	shadow_set(&device->connection.cache, address, value);
	return 0;
}

static uint32_t signature_of(const struct chipctl_device *device)
{
	const struct chip *chip = device->place.chip;
	const struct chipctl_dimming dimming = device->light.dimming;
	const uint32_t part = (uint32_t)chip->id << 8 | chip->channels;
	const uint32_t hash = hash_add(hash_add(device->tiers.signature, part),
				       (uint32_t)dimming.brightness << 16 | dimming.budget_scale);

	return hash ? hash : 1;
}

static int plan_from_cache(struct chipctl_device *device, struct wanted *wanted)
{
	struct commit *commit = &device->commit;
	const int result = ask_whether_running(device, wanted);

	if (result < 0)
		return result;
	planner_begin(&device->connection, &commit->plan);
	wanted->restart |= commit->engine.owes_restart;
	device->place.chip->driver->plan(wanted, &commit->plan);
	return 0;
}

/* Returns 1 if its plan holds, 0 if the whole chip has to be read, or a negative errno. */
static int plan_with_spot_check(struct chipctl_device *device, struct wanted *wanted)
{
	struct connection *connection = &device->connection;

	/* A budget depends on every channel. */
	if (connection->has_read_back || device->store.saved.has_draw || wanted->restart ||
	    !spot_check_begin(connection, device->commit.named, signature_of(device)))
		return 0;

	const int result = plan_from_cache(device, wanted);

	return result < 0 ? result : spot_check_confirm(connection, &device->commit.plan);
}

static int plan_steps(struct chipctl_device *device, struct wanted *wanted)
{
	int result = device_identify(device);

	if (result < 0)
		return result;
	result = plan_with_spot_check(device, wanted);
	if (result != 0)
		return result < 0 ? result : 0;
	result = connection_read_back(&device->connection);
	if (result < 0)
		return result;
	result = plan_from_cache(device, wanted);
	if (result < 0)
		return result;
	device->commit.engine.owes_restart |= device->commit.plan.starts_engine;
	return 0;
}

/* A pattern that holds its peak is sent as steady light, so a power cut needs no restart. */
static bool holds_lit_by_now(const struct chipctl_device *device, const struct wanted *wanted)
{
	const struct engine_state *engine = &device->commit.engine;

	return engine->phase == ENGINE_HOLDING && !wanted->restart && !engine->owes_restart &&
	       patterns_hold_lit(device) &&
	       light_has_same_patterns(&device->light, &device->store.saved.light);
}

static void want_shared_fade(struct chipctl_device *device, struct wanted *wanted)
{
	struct commit *commit = &device->commit;

	if (commit->is_passing && driver_can_share_fade(wanted))
		shared_fade_follow(&commit->fade, device->light.level,
				   device->light.dimming.brightness, wanted);
	else
		shared_fade_end(&commit->fade, wanted);
	commit->is_passing = false;
	commit->is_shared = wanted->shared_step != 0;
}

static int make_plan(struct chipctl_device *device)
{
	static const struct pattern no_patterns[MAX_PATTERNS];
	const struct chip *chip = device->place.chip;
	struct commit *commit = &device->commit;
	struct engine_state *engine = &commit->engine;
	struct wanted wanted;
	int result = levels_need_to_commit(device);

	if (result < 0)
		return result;
	patterns_yield_to_levels(device);
	duty_want(device, &device->light, &wanted);
	wanted.runs_already = engine->trust == TRUST_ALL ||
			      (engine->trust == TRUST_UNCHANGED &&
			       light_has_same_patterns(&device->light, &device->store.saved.light));
	engine->trust = TRUST_NONE;
	wanted.stops_dark = engine->phase == ENGINE_STOPPING;
	if (holds_lit_by_now(device, &wanted))
		wanted.patterns = no_patterns;
	fades_want(device, &wanted);
	want_shared_fade(device, &wanted);
	commit->refused = pattern_channels(wanted.patterns) &&
			  chip->driver->check_patterns(&wanted, &device->error) < 0;
	if (commit->refused)
		return refuse(&device->error, "%s: %s; end the pattern first, with set or off",
			      device->place.label, device->error.text);
	remember_before_write(device);
	result = plan_steps(device, &wanted);
	if (result < 0)
		return result;
	if (!commit->plan.starts_engine || chip->readable ||
	    (!device->connection.cache.known[chip->enable_register] && !wanted.stops_dark))
		return 0;
	if (wanted.stops_dark)
		engine->phase = ENGINE_CYCLING;
	wanted.stops_dark = false;
	/* A refresh restarts the patterns of such a chip, so it goes with this start. */
	connection_forget(&device->connection);
	return plan_steps(device, &wanted);
}

static void note_engine_times(struct chipctl_device *device)
{
	struct engine_state *engine = &device->commit.engine;

	if (device->commit.plan.starts_engine) {
		engine->started_at = bus_now(&device->connection.bus);
		if (engine->phase == ENGINE_HOLDING)
			engine->phase = ENGINE_CYCLING;
		if (!device->place.chip->readable)
			device->store.saved.engine_started_at = engine->started_at;
	}
	if (engine->phase != ENGINE_STOPPING)
		engine->dark_at = 0;
	else if (!engine->dark_at)
		engine->dark_at = patterns_cycle_over_at(device, bus_now(&device->connection.bus));
}

static int finish_from(struct chipctl_device *device, size_t first)
{
	struct commit *commit = &device->commit;
	const int result =
		planner_finish(&device->connection, &device->tiers.merged, &commit->plan, first);

	if (result < 0)
		return result;
	commit->named = 0;
	commit->signature = signature_of(device);
	note_engine_times(device);
	fades_note(device);
	device->light.restart = commit->engine.owes_restart = false;
	device->light.fade_ms = 0;
	levels_finish_takeover(device);
	patterns_set_ends(device);
	if (!commit->transient)
		levels_save_shown(device);
	return 0;
}

/* A commit sends only what has changed, which a chip that has lost power would never show. */
static int check_now_and_then(struct chipctl_device *device)
{
	struct commit *commit = &device->commit;

	/* ledd and ledctl have health checks of their own. */
	if (device->place.for_ledctl || !chipctl_is_open(device))
		return 0;

	const uint64_t now = bus_now(&device->connection.bus);

	if (commit->signature && now < commit->checked_at + CHECK_INTERVAL)
		return 0;
	commit->checked_at = now;
	/* The first commit reads the chip anyway. */
	if (!commit->signature)
		return 0;
	/* A chip in standby looks just like one that was reset. */
	if (device->store.saved.light.asleep)
		connection_forget(&device->connection);
	return chipctl_verify(device, device->place.chip->readable);
}

int chipctl_commit(struct chipctl_device *device)
{
	int result = check_now_and_then(device);

	if (result < 0)
		return result;
	result = make_plan(device);
	return result < 0 ? result : finish_from(device, 0);
}

int chipctl_commit_part(struct chipctl_device *device, enum chipctl_commit_part part)
{
	const struct steps *plan = &device->commit.plan;
	size_t *latch = &device->commit.first_latch;
	const size_t after = *latch < plan->count ? *latch + 1 : *latch;

	if (part == CHIPCTL_COMMIT_LATCH)
		return planner_send(&device->connection, &device->tiers.merged, plan, *latch,
				    after);
	if (part == CHIPCTL_COMMIT_REST)
		return finish_from(device, after);

	const int result = make_plan(device);

	if (result < 0)
		return result;
	for (*latch = 0; *latch < plan->count && *latch < MAX_STEPS; ++*latch)
		if (plan->list[*latch].kind == STEP_LATCH && !device->commit.is_shared)
			break;
	return planner_send(&device->connection, &device->tiers.merged, plan, 0, *latch);
}
