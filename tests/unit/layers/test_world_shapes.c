/* Random scenes that a chip has taken: its light against what the host would have drawn. */
#include <math.h>
#include <string.h>

#include "rig/world_seeds.h"
#include "util/text.h"

#define QUICK_SEEDS 500
#define SAMPLE (4 * MILLISECOND)
#define MAX_PIXELS 6
#define MAX_SAMPLES 16384
#define MAX_STRETCHES 8
#define CYCLES 3

/* A ramp or a hold. */
struct stretch {
	double ms;
	uint16_t level; /* at its end */
};

struct cycle {
	size_t count;
	struct stretch stretches[MAX_STRETCHES];
	double start_ms;
	double delay_ms; /* for which it is dark at first */
	uint16_t first_level;
};

static float trace[3 * MAX_PIXELS][MAX_SAMPLES];
static size_t sample_count;
static unsigned board;
static unsigned taken[BOARDS];
static unsigned offered[BOARDS];
static unsigned taken_with[BOARDS][KEY_COUNT];

static unsigned any_time_ms(void)
{
	static const unsigned common[] = {0, 0, 260, 500, 520, 1000, 1040, 2000};

	return world_random(5) ? world_pick(common) : 20 * world_random(100);
}

static const char *any_scene(void)
{
	static const char *const effects[] = {"breathe", "blink", "spin", "steps"};
	static char line[512];
	const unsigned kind = world_random(board == AW9120 ? 4 : 2);
	const unsigned pixels =
		1 + world_random(boards[board].pins < 3 * MAX_PIXELS ? boards[board].pins / 3
								     : MAX_PIXELS);

	line[0] = '\0';
	text_append(line, sizeof(line), "play %s layer=it target=rgb:1-%u color=%s", effects[kind],
		    pixels, seed_color());
	if (world_random(3) == 0)
		text_append(line, sizeof(line), "+%s", seed_color());
	if (world_random(3) == 0)
		text_append(line, sizeof(line), " brightness=%u", 50 + world_random(50));
	if (kind == 2 || (kind < 2 && world_random(2)))
		text_append(line, sizeof(line), " period=%ums", 2 * any_time_ms() + 80);
	else
		for (unsigned phase = 0; kind < 2 && phase < PHASE_COUNT; phase++)
			text_append(line, sizeof(line), " %s=%ums",
				    scene_keys[KEY_RISE + phase].name,
				    any_time_ms() + (phase == PHASE_OFF ? 20 : 0));
	if (kind == 2 && world_random(2))
		text_append(line, sizeof(line), " tail=%u%%", world_random(101));
	if (kind == 2 && world_random(2))
		text_append(line, sizeof(line), " bounce=yes");
	if (kind != 2 && world_random(3) == 0)
		text_append(line, sizeof(line), " stagger=%ums", any_time_ms());
	for (unsigned steps = kind == 3 ? 2 + world_random(3) : 0; steps > 0; steps--) {
		const unsigned fade = any_time_ms();

		text_append(line, sizeof(line), " step=%s+fade=%ums", seed_color(), fade);
		text_append(line, sizeof(line), "+hold=%ums", any_time_ms() + (fade ? 0 : 20));
	}
	return line;
}

static uint16_t host_level(const struct layer *layer, unsigned pin, double ms)
{
	const struct scene_params *params = &layer->params;
	const struct pixel_value value =
		motion_pixel(params, pin / 3, layer->target.count, 3, (uint64_t)(ms * 1000));

	return pixel_value_scale(value, params->brightness / 65535.0).level[pin % 3];
}

/* A rise, a fall and a rest for each time that the head comes by. */
static struct cycle spin_cycle(const struct layer *layer, unsigned pin)
{
	const struct scene_params *params = &layer->params;
	const double period = (double)params->period / 1000;
	const double pixels = (double)layer->target.count;
	const bool bounces = params->bounces && pixels > 1;
	const double pace = bounces ? period / 2 / (pixels - 1) : period / pixels;
	const double rise = pixels > 1 ? pace : period / 2;
	const double fall = fmax(rise, pace * pixels * params->tail / 65535);
	const double peak = pace * floor(pin / 3.0);
	const bool comes_twice = bounces && pin >= 3 && pin / 3 + 1 < layer->target.count;
	const double gaps[] = {comes_twice ? period - 2 * peak : period,
			       comes_twice ? 2 * peak : period};
	struct cycle cycle = {0};

	for (unsigned pass = 0; pass < (comes_twice ? 2 : 1); pass++) {
		cycle.stretches[cycle.count++].ms = fmin(rise, gaps[!pass] * rise / (rise + fall));
		cycle.stretches[cycle.count++].ms = fmin(fall, gaps[pass] * fall / (rise + fall));
		cycle.stretches[cycle.count++].ms = fmax(0, gaps[pass] - rise - fall);
	}
	cycle.start_ms = fmod(peak + period - cycle.stretches[0].ms, period);
	cycle.first_level = host_level(layer, pin, cycle.start_ms);

	double at = cycle.start_ms;

	for (size_t i = 0; i < cycle.count; i++) {
		at += cycle.stretches[i].ms;
		cycle.stretches[i].level = host_level(layer, pin, at);
	}
	return cycle;
}

/* The times come from the manual's words, and the levels from the host's drawing. */
static struct cycle host_cycle(const struct layer *layer, unsigned pin)
{
	const struct scene_params *params = &layer->params;
	const double delay = (double)params->stagger / 1000 * floor(pin / 3.0);
	struct cycle cycle = {.start_ms = delay, .delay_ms = delay};

	if (strcmp(params->effect->name, "spin") == 0)
		return spin_cycle(layer, pin);
	for (size_t i = 0; params->effect->phases[0] != PHASE_COUNT && i < PHASE_COUNT; i++)
		cycle.stretches[cycle.count++].ms = (double)params->phase[i] / 1000;
	for (size_t i = 0; i < params->step_count; i++) {
		cycle.stretches[cycle.count++].ms = (double)params->steps[i].fade / 1000;
		cycle.stretches[cycle.count++].ms = (double)params->steps[i].hold / 1000;
	}

	double at = cycle.start_ms;

	for (size_t i = 0; i < cycle.count; i++) {
		const bool is_jump = cycle.stretches[i].ms == 0 && i % 2 == 0;

		at += cycle.stretches[i].ms;
		cycle.stretches[i].level =
			i % 2 ? cycle.stretches[i - 1].level
			: !params->step_count && i >= 2
				? 0
				: host_level(layer, pin, is_jump ? at + 0.002 : at - 0.002);
	}
	return cycle;
}

static double middle_ma(uint16_t level)
{
	return world_current_ma(board) * pow(level / 65535.0, 2.2);
}

/* When the pin next passes this share of the way, in ms. */
static double crossing(unsigned pin, size_t *sample, double from, double to, double share)
{
	const double threshold = from + (to - from) * share;

	while (*sample < sample_count && (trace[pin][*sample] - threshold) * (to - from) < 0)
		++*sample;
	seed_expect(*sample < sample_count, "pin %u never goes from %g to %g mA", pin + 1, from,
		    to);
	return (double)*sample * SAMPLE / 1000;
}

/* When the pin has last passed this share of the way, in ms. */
static double last_crossing(unsigned pin, size_t sample, double from, double to, double share)
{
	const double threshold = from + (to - from) * share;

	while (sample > 0 && (trace[pin][sample - 1] - threshold) * (to - from) >= 0)
		sample--;
	return (double)sample * SAMPLE / 1000;
}

/* Moves on to where the pin comes nearest to this current. */
static void finish_ramp(unsigned pin, size_t *sample, double to)
{
	const double near = 0.04 * world_current_ma(board);
	double nearest = fabs(to - trace[pin][*sample]);

	for (size_t i = *sample; i < sample_count && nearest > near; i++) {
		const double distance = fabs(to - trace[pin][i]);

		if (distance > nearest + 2 * near)
			return;
		if (distance < nearest) {
			nearest = distance;
			*sample = i;
		}
	}
}

static void check_times(unsigned pin, const struct cycle *cycle)
{
	const double blur = 2.0 * SAMPLE / 1000;
	const double delay_slack_ms = cycle->delay_ms > 0 ? fmax(50, cycle->delay_ms / 10) : 0;
	size_t sample = (size_t)(fmax(0, cycle->start_ms - delay_slack_ms) * 1000 / SAMPLE);
	double from = middle_ma(cycle->first_level);
	/* Since the middle of the last ramp that was large enough to measure. */
	double last_ms = 0;
	double due_ms = cycle->start_ms;
	double slack_ms = blur + delay_slack_ms;

	for (size_t i = 0; cycle->delay_ms > 0 && i < sample; i++)
		seed_expect(trace[pin][i] == 0, "pin %u is lit before its turn", pin + 1);
	for (size_t i = 0; i < (CYCLES - 1) * cycle->count; i++) {
		const struct stretch *stretch = &cycle->stretches[i % cycle->count];
		const double to = middle_ma(stretch->level);
		const double tolerance = fmax(50, stretch->ms / 10);
		const double share = fabs(to - from) / world_current_ma(board);

		due_ms += stretch->ms;
		slack_ms += tolerance;
		if (share > 0.25) {
			const double steps_ms = 3 * stretch->ms / (255 * share) + blur;
			const double middle = crossing(pin, &sample, from, to, 0.5);
			const double length =
				4 * (middle - last_crossing(pin, sample, from, to, 0.25));

			seed_expect(fabs(length - stretch->ms) <= tolerance + 2 * steps_ms,
				    "pin %u ramps in %g ms, not %g", pin + 1, length, stretch->ms);
			seed_expect(fabs(middle - last_ms - (due_ms - stretch->ms / 2)) <=
					    slack_ms - tolerance / 2 + steps_ms,
				    "pin %u is half way after %g ms, not %g", pin + 1,
				    middle - last_ms, due_ms - stretch->ms / 2);
			last_ms = middle;
			due_ms = stretch->ms / 2;
			slack_ms = tolerance / 2 + steps_ms;
		}
		finish_ramp(pin, &sample, to);
		from = to;
	}
}

static void check_peak_and_floor(unsigned pin, const struct cycle *cycle)
{
	const struct sim_pin seen = world_pin(board, pin + 1);
	uint16_t peak = 0;
	uint16_t least = UINT16_MAX;

	for (size_t i = 0; i < cycle->count; i++) {
		peak = cycle->stretches[i].level > peak ? cycle->stretches[i].level : peak;
		least = cycle->stretches[i].level < least ? cycle->stretches[i].level : least;
	}
	/* The host is asked a moment before each end, when it has all but arrived. */
	least = least < 64 ? 0 : least;
	peak = peak < 64 ? 0 : peak;

	const struct world_range top = world_expected(board, pin, peak);
	const struct world_range bottom = world_expected(board, pin, least);
	/* An AW9120's ramp that is a little slow is cut short by a jump. */
	const double cut = board == AW9120 ? 0.1 * (top.most_ma - bottom.least_ma) + 14.0 / 255 : 0;

	seed_expect(seen.peak_ma >= top.least_ma - cut && seen.peak_ma <= top.most_ma,
		    "pin %u peaks at %g mA, not %g to %g", pin + 1, seen.peak_ma, top.least_ma,
		    top.most_ma);
	seed_expect(seen.trough_ma >= bottom.least_ma && seen.trough_ma <= bottom.most_ma + cut,
		    "pin %u falls to %g mA, not %g to %g", pin + 1, seen.trough_ma, bottom.least_ma,
		    bottom.most_ma);
}

static void record(uint64_t period, uint64_t lag)
{
	const uint64_t cycle = period + period / 10 + 200 * MILLISECOND;
	struct sim_pin pins[SIM_MAX_PINS];

	for (sample_count = 0; sample_count * SAMPLE < CYCLES * cycle + lag + lag / 10;
	     sample_count++) {
		const unsigned count = world_pins(board, pins);

		for (unsigned pin = 0; pin < count && pin < 3 * MAX_PIXELS; pin++)
			trace[pin][sample_count] = (float)(pins[pin].on_ma * pins[pin].duty);
		/* The first cycle of steps starts from the dark. */
		if (sample_count == (cycle + lag) / SAMPLE)
			world_clear();
		world.now += SAMPLE;
	}
}

static void run_seed(void)
{
	board = world_random(2) ? AW9120 : world_random(ENGINE_BOARDS);
	world_start(world_device(board, "current=15mA"));

	const char *scene = any_scene();

	seed_tell("%s: %s", boards[board].part, scene);
	world_ask(scene);

	const struct layer *layer = world_layer("it");

	offered[board]++;
	if (!layer_is_on_chip(layer))
		return;
	taken[board]++;
	for (size_t key = 0; key < KEY_COUNT; key++)
		taken_with[board][key] += layer->params.given[key];
	seed_expect(show_next_tick(world.show) == NEVER, "the host still ticks");
	record(layer->params.period, motion_lag(&layer->params, layer->target.count));
	for (unsigned pin = 0; pin < 3 * layer->target.count; pin++) {
		const struct cycle cycle = host_cycle(layer, pin);

		check_peak_and_floor(pin, &cycle);
		check_times(pin, &cycle);
	}
}

static void the_chip_keeps_times_peaks_and_floors(void **state)
{
	(void)state;
	seeds_run(run_seed, QUICK_SEEDS);
	/* Refusing everything would pass the rest. */
	for (unsigned i = 0; i < BOARDS; i++)
		assert_true(offered[i] < 30 || taken[i] > offered[i] / 5);
	assert_true(offered[AW9120] < 200 ||
		    (taken_with[AW9120][KEY_STAGGER] > 20 && taken_with[AW9120][KEY_TAIL] > 10 &&
		     taken_with[AW9120][KEY_BOUNCE] > 10 && taken_with[IS31][KEY_STAGGER] > 0));
}

int main(void)
{
	const struct CMUnitTest tests[] = {cmocka_unit_test(the_chip_keeps_times_peaks_and_floors)};

	return run_in_world(tests);
}
