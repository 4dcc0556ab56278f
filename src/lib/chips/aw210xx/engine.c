/*
 * An AW210xx's one engine gives a level to every group of three channels that joins it: a fixed
 * level in group mode, or a pattern's. Each channel keeps its own colour in its current register.
 */
#include "lib/chips/aw210xx/aw210xx.h"

#define TIME_CODES 16
#define MAX_REPEATS 4095
#define PATCFG_MODE (PATCFG_ENABLE | PATCFG_AUTO)
/* RUN may not read back as written, so the status bit beside it counts too. */
#define PATGO_RUNS 0x03U

/* The engine's registers as wanted, from PATCFG on. */
struct engine {
	uint8_t value[ENGINE_GROUPS];
	bool matters[ENGINE_GROUPS];
	bool own_colors;
};

/* Returns the code of the nearest time, which replaces `time_ms`. */
static unsigned time_code(const struct aw210xx *map, unsigned phase, uint32_t *time_ms)
{
	const uint32_t shortest = phase == ON || phase == OFF ? map->shortest_hold_ms : 0;
	const uint32_t times[TIME_CODES] = {
		shortest, 130,	260,  380,  510,  770,	1040, 1600,
		2100,	  2600, 3100, 4200, 5200, 6200, 7300, 8300,
	};
	unsigned code = quantize_time(times, TIME_CODES, *time_ms);

	/* A flash that is too short for the chip is lengthened, not lost. */
	if (*time_ms && !times[code])
		code = 1;
	*time_ms = times[code];
	return code;
}

void aw210xx_fit_times(const struct chip *chip, unsigned peak, uint32_t time_ms[PHASES])
{
	(void)peak;
	for (unsigned phase = 0; phase < PHASES; phase++)
		time_code(chip->variant, phase, &time_ms[phase]);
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
static unsigned joined_groups(const struct wanted *wanted)
{
	const uint64_t grouped = wanted->settings->value[SETTING_GROUP];
	const uint64_t lit =
		grouped ? channels_to_groups(chipctl_lit_channels(wanted->duty), 3) : 0;

	return (unsigned)(channels_to_groups(pattern_channels(wanted->patterns), 3) |
			  (grouped & lit));
}

uint64_t aw210xx_members(const struct wanted *wanted)
{
	return groups_to_channels(joined_groups(wanted), 3);
}

unsigned aw210xx_cached_groups(const struct aw210xx *map, const struct shadow *cache)
{
	const uint16_t *bytes = &cache->value[map->patcfg + ENGINE_GROUPS];

	return bytes[0] | (map->group_registers > 1 ? (unsigned)bytes[1] << 8 : 0U);
}

uint64_t aw210xx_cached_members(const struct chip *chip, const struct shadow *cache)
{
	return groups_to_channels(aw210xx_cached_groups(chip->variant, cache), 3) &
	       all_channels(chip->channels);
}

static bool put_groups(const struct aw210xx *map, unsigned word, struct steps *steps)
{
	const unsigned first = map->patcfg + ENGINE_GROUPS;
	bool changed = steps_put(steps, first, word & 0xff);

	if (map->group_registers > 1)
		changed |= steps_put(steps, first + 1, word >> 8);
	steps_barrier(steps);
	return changed;
}

bool aw210xx_leave_engine(const struct wanted *wanted, struct steps *steps)
{
	const struct aw210xx *map = wanted->chip->variant;
	const unsigned groups = aw210xx_cached_groups(map, &steps->cache);
	const unsigned leaving = groups & ~joined_groups(wanted) &
				 (unsigned)all_channels(wanted->chip->channels / 3);

	return leaving && put_groups(map, groups & ~leaving, steps);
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

	for (unsigned phase = 0; phase < PHASES; phase++)
		codes[phase] = time_code(map, phase, &pattern.time_ms[phase]);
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
	engine->own_colors = settings->value[SETTING_GROUP_COLOR] == TRIPLE_OWN ||
			     (aw210xx_members(wanted) & ~chipctl_lit_channels(wanted->duty));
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
	const unsigned word = joined_groups(wanted) | colors;
	const unsigned old_word = aw210xx_cached_groups(map, cache);
	const bool was_automatic = shadow_has(cache, map->patcfg, PATCFG_MODE, PATCFG_MODE);
	const bool starts = automatic && !wanted->asleep &&
			    (wanted->restart || resumes ||
			     shadow_has(cache, wanted->chip->run_register, PATGO_RUNS, 0) ||
			     !holds_engine(map, cache, &engine));
	const bool same_mode =
		!starts && (old_word & map->own_colors_bit) == colors &&
		shadow_has(cache, map->patcfg, PATCFG_MODE, engine.value[0] & PATCFG_MODE);

	/* Nobody follows the engine while its registers change their meaning. */
	bool changed = put_groups(map, same_mode ? old_word & word : colors, steps);

	if (starts)
		steps_command(steps, map->patcfg + ENGINE_PATGO, 0);
	for (unsigned offset = ENGINE_TIMES; offset < ENGINE_GROUPS; offset++)
		if (engine.matters[offset])
			changed |= steps_put(steps, map->patcfg + offset, engine.value[offset]);
	steps_barrier(steps);
	changed |= steps_put(steps, map->patcfg, engine.value[0]);
	if (was_automatic && !automatic)
		steps_command(steps, map->patcfg + ENGINE_PATGO, 0);
	steps_barrier(steps);
	changed |= put_groups(map, word, steps);
	if (starts)
		steps_command(steps, map->patcfg + ENGINE_PATGO, 1);
	steps->starts_engine = starts;
	return changed;
}
