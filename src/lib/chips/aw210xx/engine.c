#include "lib/chips/aw210xx/engine.h"

#include <string.h>

#include "lib/chips/aw210xx/current.h"
#include "util/channels.h"

#define TIME_CODES 16
#define MAX_REPEATS 4095
#define PATCFG_MODE (PATCFG_ENABLE | PATCFG_AUTO)
/* RUN may not read back as written, so the status bit beside it counts too. */
#define PATGO_RUNS 0x03U

/* The engine's registers, as offsets from PATCFG. */
enum {
	ENGINE_PATGO = 1,
	ENGINE_TIMES,
	ENGINE_LOOP = ENGINE_TIMES + 2,
	ENGINE_HIGH = ENGINE_LOOP + 2,
	ENGINE_LOW,
	ENGINE_COLOR,
	ENGINE_GROUPS = ENGINE_COLOR + 3,
};

static const uint32_t ramp_ms[TIME_CODES] = {
	0, 130, 260, 380, 510, 770, 1040, 1600, 2100, 2600, 3100, 4200, 5200, 6200, 7300, 8300,
};

/* The engine's registers as wanted, from PATCFG on. */
struct engine {
	uint8_t value[ENGINE_GROUPS];
	bool matters[ENGINE_GROUPS];
	bool own_colors;
};

static unsigned time_code(const struct chip *chip, unsigned phase, uint32_t *time_ms)
{
	const struct aw210xx *map = chip->variant;
	uint32_t times[TIME_CODES];

	memcpy(times, ramp_ms, sizeof(times));
	if (phase == ON || phase == OFF)
		times[0] = map->shortest_hold_ms;

	const unsigned code = quantize_time(times, TIME_CODES, *time_ms);

	*time_ms = times[code];
	return code;
}

void aw210xx_fit_times(const struct chip *chip, unsigned peak, uint32_t time_ms[PHASES])
{
	const bool asked[] = {time_ms[RISE], time_ms[ON], time_ms[FALL], time_ms[OFF]};

	(void)peak;
	for (unsigned phase = 0; phase < PHASES; phase++) {
		time_code(chip, phase, &time_ms[phase]);
		/* A flash that is too short for the chip is lengthened, not lost. */
		if (asked[phase] && time_ms[phase] == 0)
			time_ms[phase] = ramp_ms[1];
	}
}

const char *aw210xx_exclusive_mode(const struct settings *settings)
{
	static const struct {
		enum setting_id id;
		const char *key;
	} modes[] = {
		{SETTING_RGB_MODE, "rgb-mode"},
		{SETTING_SINGLE_BYTE, "single-byte"},
		{SETTING_MANUAL_PATTERN, "manual-pattern"},
		{SETTING_GROUP, "group"},
		{SETTING_FORCE_DUTY, "force-duty"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(modes); i++)
		if (settings->value[modes[i].id])
			return modes[i].key;
	return NULL;
}

int aw210xx_check_patterns(const struct wanted *wanted, struct error *error)
{
	const char *mode = aw210xx_exclusive_mode(wanted->settings);

	if (mode)
		return refuse(error, "the %s runs no pattern together with %s", wanted->chip->name,
			      mode);
	if (wanted->patterns[0].repeat > MAX_REPEATS)
		return refuse(error, "the %s counts at most %d cycles", wanted->chip->name,
			      MAX_REPEATS);
	return 0;
}

/* A dark group stays out, so that `off` is dark in every mode. */
unsigned aw210xx_joined_groups(const struct wanted *wanted)
{
	const uint64_t grouped = groups_to_channels(wanted->settings->value[SETTING_GROUP], 3);
	uint64_t joined = pattern_channels(wanted->patterns);

	for (unsigned i = 0; grouped && i < wanted->chip->channels; i++)
		if (wanted->duty[i])
			joined |= grouped & channel_bit(i);
	return (unsigned)channels_to_groups(joined, 3);
}

static bool has_dark_member(const struct wanted *wanted)
{
	const uint64_t joined = groups_to_channels(aw210xx_joined_groups(wanted), 3);

	for_each_channel (i, joined, wanted->chip->channels)
		if (!wanted->duty[i])
			return true;
	return false;
}

static unsigned cached_word(const struct aw210xx *map, const struct shadow *cache)
{
	const unsigned first = map->patcfg + (unsigned)ENGINE_GROUPS;

	return cache->value[first] |
	       (map->group_registers > 1 ? (unsigned)cache->value[first + 1] << 8 : 0U);
}

unsigned aw210xx_cached_groups(const struct chip *chip, const struct shadow *cache)
{
	return cached_word(chip->variant, cache) & (unsigned)all_channels(chip->channels / 3);
}

double aw210xx_cached_engine_duty(const struct chip *chip, const struct shadow *cache, bool *moves)
{
	const struct aw210xx *map = chip->variant;
	const uint16_t *engine = &cache->value[map->patcfg];
	const unsigned full =
		aw210xx_resolution_duty(cache->value[map->gcr] & map->resolution_mask);
	const unsigned high = engine[ENGINE_HIGH];
	const unsigned low = engine[ENGINE_LOW];
	unsigned level = (high << 8 | low) & full;

	*moves = (engine[0] & PATCFG_ENABLE) && (engine[0] & (PATCFG_AUTO | PATCFG_RAMP));
	if (*moves)
		level = low < high ? low : high;
	else if (engine[0] & PATCFG_ENABLE)
		level = engine[0] & PATCFG_SWITCH ? high : low;
	return level / (full + 1.0);
}

unsigned aw210xx_cached_scale(const struct chip *chip, const struct shadow *cache, unsigned channel)
{
	const struct aw210xx *map = chip->variant;
	const bool shares_color = (aw210xx_cached_groups(chip, cache) >> (channel / 3) & 1) &&
				  !(cached_word(map, cache) & map->own_colors_bit);

	return cache->value[shares_color ? map->patcfg + (unsigned)ENGINE_COLOR + channel % 3
					 : map->col + channel];
}

void aw210xx_list_engine_roles(const struct chip *chip, const struct shadow *cache,
			       uint64_t channels, uint8_t roles[SHADOW_SIZE])
{
	const struct aw210xx *map = chip->variant;
	const uint64_t groups = channels_to_groups(channels, 3);

	if (groups & aw210xx_cached_groups(chip, cache))
		memset(&roles[map->patcfg], ROLE_SHARED,
		       (size_t)ENGINE_GROUPS + map->group_registers);
	for (unsigned i = 0; i < map->group_registers; i++)
		if (groups >> (8 * i) & 0xff)
			roles[map->patcfg + ENGINE_GROUPS + i] = ROLE_SHARED;
}

static bool put_groups(const struct aw210xx *map, unsigned word, struct steps *steps)
{
	const unsigned first = map->patcfg + (unsigned)ENGINE_GROUPS;
	bool changed = steps_put(steps, first, word & 0xff);

	if (map->group_registers > 1)
		changed |= steps_put(steps, first + 1, word >> 8);
	steps_barrier(steps);
	return changed;
}

bool aw210xx_leave_engine(const struct wanted *wanted, struct steps *steps)
{
	const unsigned groups = aw210xx_cached_groups(wanted->chip, &steps->cache);
	const unsigned leaving = groups ? groups & ~aw210xx_joined_groups(wanted) : 0;

	return leaving &&
	       put_groups(wanted->chip->variant,
			  cached_word(wanted->chip->variant, &steps->cache) & ~leaving, steps);
}

static void want(struct engine *engine, unsigned offset, uint64_t value)
{
	engine->value[offset] = (uint8_t)value;
	engine->matters[offset] = true;
}

static void want_range(struct engine *engine, const struct settings *settings)
{
	want(engine, ENGINE_HIGH, quantize_share(settings->value[SETTING_PATTERN_MAX], 255));
	want(engine, ENGINE_LOW, quantize_share(settings->value[SETTING_PATTERN_MIN], 255));
}

static void want_pattern(const struct wanted *wanted, struct engine *engine)
{
	const struct aw210xx *map = wanted->chip->variant;
	const struct settings *settings = wanted->settings;
	struct pattern pattern = wanted->patterns[0];
	unsigned codes[PHASES];

	aw210xx_fit_times(wanted->chip, 0, pattern.time_ms);
	for (unsigned phase = 0; phase < PHASES; phase++)
		codes[phase] = time_code(wanted->chip, phase, &pattern.time_ms[phase]);
	want(engine, 0, PATCFG_MODE | map->pattern_ramp_bit);
	want(engine, ENGINE_TIMES, codes[RISE] << 4 | codes[ON]);
	want(engine, ENGINE_TIMES + 1, codes[FALL] << 4 | codes[OFF]);
	want(engine, ENGINE_LOOP,
	     settings->value[SETTING_PATTERN_END] | settings->value[SETTING_PATTERN_START] |
		     pattern.repeat >> 8);
	want(engine, ENGINE_LOOP + 1, pattern.repeat & 0xff);
	want_range(engine, settings);
}

static void want_group(const struct wanted *wanted, struct engine *engine)
{
	const struct aw210xx *map = wanted->chip->variant;
	const struct settings *settings = wanted->settings;
	const unsigned level =
		quantize_share(settings->value[SETTING_GROUP_LEVEL], wanted->full_duty);

	/* The shared colour would light a dark channel, so then each gets a copy of it instead. */
	engine->own_colors =
		settings->value[SETTING_GROUP_COLOR] == TRIPLE_OWN || has_dark_member(wanted);
	for (unsigned i = 0; !engine->own_colors && i < 3; i++)
		want(engine, ENGINE_COLOR + i,
		     setting_triple_byte(settings->value[SETTING_GROUP_COLOR], i));
	if (settings->value[SETTING_MANUAL_PATTERN]) {
		want(engine, 0,
		     settings->value[SETTING_MANUAL_PATTERN] |
			     settings->value[SETTING_MANUAL_RAMP]);
		want(engine, ENGINE_TIMES, settings->value[SETTING_MANUAL_RISE] << 4);
		want(engine, ENGINE_TIMES + 1, settings->value[SETTING_MANUAL_FALL] << 4);
		want_range(engine, settings);
		return;
	}
	if (map->two_byte_levels)
		want(engine, ENGINE_HIGH, level >> 8);
	want(engine, ENGINE_LOW, level & 0xff);
}

static bool holds_engine(const struct aw210xx *map, const struct shadow *cache,
			 const struct engine *engine)
{
	for (unsigned offset = 0; offset < ENGINE_GROUPS; offset++)
		if (engine->matters[offset] &&
		    !shadow_is(cache, map->patcfg + offset, engine->value[offset]))
			return false;
	return true;
}

bool aw210xx_put_engine(const struct wanted *wanted, bool resumes, struct steps *steps)
{
	const struct aw210xx *map = wanted->chip->variant;
	const struct shadow *cache = &steps->cache;
	const bool automatic = pattern_channels(wanted->patterns) != 0;
	struct engine engine = {.own_colors = automatic, .matters = {true}};

	if (automatic)
		want_pattern(wanted, &engine);
	else if (wanted->settings->value[SETTING_GROUP])
		want_group(wanted, &engine);

	const unsigned colors = engine.own_colors ? map->own_colors_bit : 0;
	const unsigned word = aw210xx_joined_groups(wanted) | colors;
	const bool was_automatic = shadow_has(cache, map->patcfg, PATCFG_MODE, PATCFG_MODE);
	const bool starts = automatic && !wanted->asleep &&
			    (wanted->restart || resumes ||
			     shadow_has(cache, wanted->chip->run_register, PATGO_RUNS, 0) ||
			     !holds_engine(map, cache, &engine));
	const bool same_mode =
		!starts && (cached_word(map, cache) & map->own_colors_bit) == colors &&
		shadow_has(cache, map->patcfg, PATCFG_MODE, engine.value[0] & PATCFG_MODE);

	/* Nobody follows the engine while its registers change their meaning. */
	bool changed = put_groups(map, same_mode ? cached_word(map, cache) & word : colors, steps);

	if (starts)
		steps_command(steps, map->patcfg + (unsigned)ENGINE_PATGO, 0);
	for (unsigned offset = ENGINE_TIMES; offset < ENGINE_GROUPS; offset++)
		if (engine.matters[offset])
			changed |= steps_put(steps, map->patcfg + offset, engine.value[offset]);
	steps_barrier(steps);
	changed |= steps_put(steps, map->patcfg, engine.value[0]);
	if (was_automatic && !automatic)
		steps_command(steps, map->patcfg + (unsigned)ENGINE_PATGO, 0);
	steps_barrier(steps);
	changed |= put_groups(map, word, steps);
	if (starts)
		steps_command(steps, map->patcfg + (unsigned)ENGINE_PATGO, 1);
	steps->starts_engine = starts;
	return changed;
}
