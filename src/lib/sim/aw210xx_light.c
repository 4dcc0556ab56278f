/* From an AW210xx's registers to the current in each pin. */
#include "lib/sim/model.h"

#include <math.h>

#define USUAL_REXT_OHMS 4000

bool sim_aw210xx_awake(const struct sim_target *target)
{
	return (target->registers[target->family->gcr] & SIM_GCR_CHIPEN) &&
	       !target->chip->enable_low && target->chip->aw210xx.idle_us < SIM_POWER_SAVE_AFTER_US;
}

bool sim_aw210xx_grouped(const struct sim_target *target, unsigned pin)
{
	const uint8_t *mask = &target->registers[target->family->patcfg + SIM_GROUP_MASK];
	const unsigned group = pin / 3;

	return mask[group / 8] >> group % 8 & 1;
}

bool sim_aw210xx_forced(const struct sim_target *target, unsigned pin)
{
	const unsigned bits = target->registers[target->family->sscr] >> 5;

	return bits >> pin / target->family->pins_per_forced_bit & 1;
}

double sim_aw210xx_full_scale_ma(const struct sim_target *target)
{
	const uint32_t ohms = target->chip->rext_ohms ? target->chip->rext_ohms : USUAL_REXT_OHMS;

	return 1000 * target->family->full_scale_volts / ohms;
}

static double on_ma(const struct sim_target *target, unsigned pin)
{
	const struct sim_aw210xx_family *family = target->family;
	const uint8_t *registers = target->registers;
	const unsigned white =
		family->white_balance ? registers[family->white_balance + pin % 3] : 255;
	unsigned colour = target->chip->aw210xx.latched_colour[pin];
	double ma;

	if (sim_aw210xx_grouped(target, pin) &&
	    !(registers[family->own_colour_register] & family->own_colour_bit))
		colour = registers[family->patcfg + SIM_GROUP_COLOUR + pin % 3];

	ma = sim_aw210xx_full_scale_ma(target) * (registers[family->gccr] * white * colour) /
	     (255 * 255 * 255);
	if (registers[family->otcr] & SIM_OTCR_TRST)
		ma *= family->roll_off[registers[family->otcr] >> 6];
	return ma;
}

/* Guess: RGB and single-byte mode act at once, on the bytes that were latched. */
static unsigned own_level(const struct sim_aw210xx_family *family, const struct sim_aw210xx *state,
			  unsigned pin)
{
	const uint8_t modes = state->registers[family->gcr2];
	const size_t source = modes & SIM_GCR2_RGBMD ? pin / 3 : pin;

	if (!family->twelve_bit || (modes & SIM_GCR2_SBMD))
		return state->latched_br[source];
	return (unsigned)state->latched_br[2 * source + 1] << 8 | state->latched_br[2 * source];
}

/* Guess: bits beyond the resolution are dropped, and 8-bit levels are not scaled up to it. */
static double duty(const struct sim_target *target, unsigned pin)
{
	/* On the 8-bit chips these bits of GCR are reserved, and so always 0. */
	static const unsigned steps_by_resolution[4] = {256, 512, 4096, 4096};
	const struct sim_aw210xx *state = &target->chip->aw210xx;
	const uint8_t *pattern = &target->registers[target->family->patcfg];
	const unsigned steps = steps_by_resolution[target->registers[target->family->gcr] >> 1 & 3];
	const unsigned high = pattern[SIM_PATTERN_HIGH];
	const unsigned low = pattern[SIM_PATTERN_LOW];

	if (sim_aw210xx_forced(target, pin))
		return 1;
	if (!sim_aw210xx_grouped(target, pin))
		return (double)(own_level(target->family, state, pin) & (steps - 1)) / steps;
	if (pattern[SIM_PATCFG] & SIM_PATCFG_ENABLE)
		return round(low + ((double)high - low) * state->pattern.height) / steps;
	return (double)((high << 8 | low) & (steps - 1)) / steps;
}

struct sim_light sim_aw210xx_light(const struct sim_target *target, unsigned pin)
{
	if (!sim_aw210xx_awake(target))
		return (struct sim_light){0};
	return (struct sim_light){on_ma(target, pin), duty(target, pin)};
}
