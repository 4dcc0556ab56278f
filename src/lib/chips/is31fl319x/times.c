/* The breathing times, which are all multiples of 260 ms. */
#include "lib/chips/is31fl319x/is31fl319x.h"
#include "util/channels.h"

#define TAU_MS 260U
#define RISE_AT_ONCE 7U
#define DOUBLE_FALL 0x80U

/* The code of T0 and T4: a count from 0 to 15, doubled up to three times. */
static unsigned delay_code(uint32_t *time_ms)
{
	uint32_t times[64];

	for (unsigned code = 0; code < ARRAY_SIZE(times); code++)
		times[code] = TAU_MS * (code & 0xf) << (code >> 4);

	const unsigned code = quantize_time(times, ARRAY_SIZE(times), *time_ms);

	*time_ms = times[code];
	return code;
}

/* The fall takes as long as the rise, or twice that. */
static unsigned ramp_code(uint32_t time_ms[PHASES])
{
	unsigned best = RISE_AT_ONCE;
	uint32_t rise = 0;
	uint32_t fall = 0;
	uint64_t least = (uint64_t)time_ms[RISE] + time_ms[FALL];

	/* A ramp that is too short for the chip is lengthened, not lost. */
	if (least)
		least = UINT64_MAX;
	for (unsigned code = 0; code < 10; code++) {
		const uint32_t up = TAU_MS << (code / 2);
		const uint32_t down = up << (code % 2);
		const uint64_t off = (uint64_t)quantize_distance(up, time_ms[RISE]) +
				     quantize_distance(down, time_ms[FALL]);

		if (off < least) {
			least = off;
			best = code / 2 | (code % 2 ? DOUBLE_FALL : 0);
			rise = up;
			fall = down;
		}
	}
	time_ms[RISE] = rise;
	time_ms[FALL] = fall;
	return best;
}

/* The register T1-T3 for the nearest times, which replace these. */
static unsigned cycle_code(uint32_t time_ms[PHASES])
{
	static const uint32_t holds[] = {0, 260, 520, 1040, 2080, 4160, 8320, 16640};
	const unsigned ramps = ramp_code(time_ms);

	/* Without ramps, a hold that came to nothing would leave no blink. */
	for (unsigned phase = ON; ramps == RISE_AT_ONCE && phase < PHASES; phase += 2)
		if (time_ms[phase] > 0 && time_ms[phase] < TAU_MS)
			time_ms[phase] = TAU_MS;

	const unsigned hold = quantize_time(holds, ARRAY_SIZE(holds), time_ms[ON]);

	time_ms[ON] = holds[hold];
	delay_code(&time_ms[OFF]);
	return ramps | hold << 4;
}

void is31fl319x_fit_times(const struct chip *chip, unsigned peak, uint32_t time_ms[PHASES])
{
	(void)chip;
	(void)peak;
	cycle_code(time_ms);
}

uint16_t is31fl319x_fit_delay(uint32_t time_ms)
{
	delay_code(&time_ms);
	return (uint16_t)time_ms;
}

static uint32_t setting_ms(const struct settings *settings, enum setting_id id, unsigned channel,
			   uint32_t otherwise_ms)
{
	const uint32_t set = settings->per_channel[id][channel];

	return set == TIME_UNSET ? otherwise_ms : set / 1000;
}

bool is31fl319x_put_times(const struct wanted *wanted, struct steps *steps)
{
	const struct settings *settings = wanted->settings;
	bool changed = false;

	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++) {
		struct pattern pattern = wanted->patterns[slot];
		const unsigned cycle = cycle_code(pattern.time_ms);
		const uint64_t channels =
			groups_to_channels(channels_to_groups(pattern.channels, 3), 3);

		for_each_channel (i, channels, wanted->chip->channels) {
			uint32_t delay_ms = setting_ms(settings, SETTING_PATTERN_DELAY, i, 0) +
					    wanted->delay_ms[i];
			uint32_t rest_ms =
				setting_ms(settings, SETTING_PATTERN_REST, i, pattern.time_ms[OFF]);

			changed |= steps_put(steps, T123 + i / 3, cycle);
			changed |= steps_put(steps, T0 + i, delay_code(&delay_ms));
			changed |= steps_put(steps, T4 + i, delay_code(&rest_ms));
		}
	}
	steps_barrier(steps);
	return changed;
}
