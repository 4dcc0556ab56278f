/*
 * One engine gives a level to every three channels that join it: a fixed one in group mode, or
 * that of a pattern. Each channel keeps its own colour in its current register.
 */
#include <string.h>

#include "lib/chips/aw210xx/aw210xx.h"
#include "util/channels.h"

#define TIME_CODES 16
#define SHORTEST_HOLD_MS 40
#define MAX_REPEATS 4095
#define PATCFG_MODE (PATCFG_ENABLE | PATCFG_AUTO)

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
	if (!map->wide && (phase == ON || phase == OFF))
		times[0] = SHORTEST_HOLD_MS;

	const unsigned code = nearest_time(times, TIME_CODES, *time_ms);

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

int aw210xx_check_patterns(const struct chip *chip, const struct wanted *wanted,
			   struct error *error)
{
	const char *mode = aw210xx_exclusive_mode(wanted->settings);

	if (mode)
		return refuse(error, "the %s runs no pattern together with %s", chip->name, mode);
	if (wanted->patterns[0].repeat > MAX_REPEATS)
		return refuse(error, "the %s counts at most %d cycles", chip->name, MAX_REPEATS);
	return 0;
}

/* A dark three stays out, so that `off` is dark in every mode. */
unsigned aw210xx_joined_groups(const struct chip *chip, const struct wanted *wanted)
{
	const uint64_t grouped = groups_to_channels(wanted->settings->value[SETTING_GROUP], 3);
	uint64_t joined = pattern_channels(wanted->patterns);

	for (unsigned i = 0; grouped && i < chip->channels; i++)
		if (wanted->duty[i])
			joined |= grouped & channel_bit(i);
	return (unsigned)channels_to_groups(joined, 3);
}

unsigned aw210xx_group_color(const struct settings *settings, unsigned channel)
{
	return settings->value[SETTING_GROUP_COLOR] >> (8 * (channel % 3)) & 0xff;
}

static bool has_dark_member(const struct chip *chip, const struct wanted *wanted)
{
	const uint64_t joined = groups_to_channels(aw210xx_joined_groups(chip, wanted), 3);

	for (unsigned i = 0; i < chip->channels; i++)
		if ((joined & channel_bit(i)) && !wanted->duty[i])
			return true;
	return false;
}

/* The groups' bits run on into a second register on the larger map, and end with this one. */
static unsigned own_colors_bit(const struct aw210xx *map)
{
	return map->wide ? 0x40 : 0x1000;
}

static unsigned held_word(const struct aw210xx *map, const struct shadow *cache)
{
	const unsigned first = map->patcfg + (unsigned)ENGINE_GROUPS;

	return cache->value[first] | (map->wide ? 0U : (unsigned)cache->value[first + 1] << 8);
}

unsigned aw210xx_held_groups(const struct chip *chip, const struct shadow *cache)
{
	return held_word(chip->variant, cache) & (unsigned)all_channels(chip->channels / 3);
}

static bool put_groups(const struct aw210xx *map, unsigned word, struct steps *steps)
{
	const unsigned first = map->patcfg + (unsigned)ENGINE_GROUPS;
	bool changed = steps_put(steps, first, word & 0xff);

	if (!map->wide)
		changed |= steps_put(steps, first + 1, word >> 8);
	steps_barrier(steps);
	return changed;
}

bool aw210xx_leave_engine(const struct chip *chip, const struct wanted *wanted, struct steps *steps)
{
	const unsigned cache = aw210xx_held_groups(chip, &steps->cache);
	const unsigned leaving = cache ? cache & ~aw210xx_joined_groups(chip, wanted) : 0;

	return leaving &&
	       put_groups(chip->variant, held_word(chip->variant, &steps->cache) & ~leaving, steps);
}

static void want(struct engine *engine, unsigned offset, uint64_t value)
{
	engine->value[offset] = (uint8_t)value;
	engine->matters[offset] = true;
}

static void want_range(struct engine *engine, const struct settings *settings)
{
	want(engine, ENGINE_HIGH, scale_share(settings->value[SETTING_PATTERN_MAX], 255));
	want(engine, ENGINE_LOW, scale_share(settings->value[SETTING_PATTERN_MIN], 255));
}

static void want_pattern(const struct chip *chip, const struct wanted *wanted,
			 struct engine *engine)
{
	const struct aw210xx *map = chip->variant;
	const struct settings *settings = wanted->settings;
	struct pattern pattern = wanted->patterns[0];
	unsigned codes[PHASES];

	aw210xx_fit_times(chip, 0, pattern.time_ms);
	for (unsigned phase = 0; phase < PHASES; phase++)
		codes[phase] = time_code(chip, phase, &pattern.time_ms[phase]);
	/* The AW21018's ramp bit is for manual mode only. */
	want(engine, 0, PATCFG_MODE | (map->wide ? 0 : PATCFG_RAMP));
	want(engine, ENGINE_TIMES, codes[RISE] << 4 | codes[ON]);
	want(engine, ENGINE_TIMES + 1, codes[FALL] << 4 | codes[OFF]);
	want(engine, ENGINE_LOOP,
	     settings->value[SETTING_PATTERN_END] | settings->value[SETTING_PATTERN_START] |
		     pattern.repeat >> 8);
	want(engine, ENGINE_LOOP + 1, pattern.repeat & 0xff);
	want_range(engine, settings);
}

static void want_group(const struct chip *chip, const struct wanted *wanted, struct engine *engine)
{
	const struct aw210xx *map = chip->variant;
	const struct settings *settings = wanted->settings;
	const unsigned level = scale_share(settings->value[SETTING_GROUP_LEVEL], wanted->full_duty);

	/* The shared colour would light a dark channel, so then each gets a copy of it instead. */
	engine->own_colors =
		settings->value[SETTING_GROUP_COLOR] == TRIPLE_OWN || has_dark_member(chip, wanted);
	for (unsigned i = 0; !engine->own_colors && i < 3; i++)
		want(engine, ENGINE_COLOR + i, aw210xx_group_color(settings, i));
	if (settings->value[SETTING_MANUAL_PATTERN]) {
		want(engine, 0,
		     settings->value[SETTING_MANUAL_PATTERN] |
			     settings->value[SETTING_MANUAL_RAMP]);
		want(engine, ENGINE_TIMES, settings->value[SETTING_MANUAL_RISE] << 4);
		want(engine, ENGINE_TIMES + 1, settings->value[SETTING_MANUAL_FALL] << 4);
		want_range(engine, settings);
		return;
	}
	if (map->wide)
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

bool aw210xx_put_engine(const struct chip *chip, const struct wanted *wanted, bool resumes,
			struct steps *steps)
{
	const struct aw210xx *map = chip->variant;
	const struct shadow *cache = &steps->cache;
	const bool automatic = pattern_channels(wanted->patterns) != 0;
	struct engine engine = {.own_colors = automatic, .matters = {true}};

	if (automatic)
		want_pattern(chip, wanted, &engine);
	else if (wanted->settings->value[SETTING_GROUP])
		want_group(chip, wanted, &engine);

	const unsigned colors = engine.own_colors ? own_colors_bit(map) : 0;
	const unsigned word = aw210xx_joined_groups(chip, wanted) | colors;
	const bool was_automatic = shadow_has(cache, map->patcfg, PATCFG_MODE, PATCFG_MODE);
	const bool starts =
		automatic && !wanted->asleep &&
		(wanted->restart || resumes || shadow_has(cache, chip->run_register, 1, 0) ||
		 !holds_engine(map, cache, &engine));
	const bool same_mode =
		!starts && (held_word(map, cache) & own_colors_bit(map)) == colors &&
		shadow_has(cache, map->patcfg, PATCFG_MODE, engine.value[0] & PATCFG_MODE);

	/* Nobody follows the engine while its registers change their meaning. */
	bool changed = put_groups(map, same_mode ? held_word(map, cache) & word : colors, steps);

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
