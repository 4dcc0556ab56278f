#include "lib/chips/common/hue.h"

#include <math.h>

#include "util/channels.h"

/* How far a part's share of the strongest may be off. */
#define HUE_TOLERANCE 0.25
/* A part below this share of the strongest may be dark. */
#define FAINT_SHARE 0.1
/* With so many steps for the strongest, every part that is not faint can have one. */
#define LEAST_STEPS_FOR_HUE 8
/* Below this share of full light, a few steps more are harder to see than another hue. */
#define BARELY_LIT (1 / 4000.0)

static const struct pixel_part *strongest_of(const struct pixel_part *parts, uint64_t pixel)
{
	const struct pixel_part *strongest = &parts[__builtin_ctzll(pixel)];

	for_each_channel (i, pixel, CHIPCTL_MAX_CHANNELS)
		if (parts[i].exact * strongest->full > strongest->exact * parts[i].full)
			strongest = &parts[i];
	return strongest;
}

static bool keeps_hue(const struct pixel_part *parts, uint64_t pixel,
		      const struct pixel_part *strongest, unsigned steps)
{
	for_each_channel (i, pixel, CHIPCTL_MAX_CHANNELS) {
		const double share = parts[i].exact / strongest->exact;
		const double exact = steps * share;

		if (fabs(round(exact) - exact) > exact * HUE_TOLERANCE &&
		    (share >= FAINT_SHARE || round(exact) > 0))
			return false;
	}
	return true;
}

/* The fewest steps that keep the hue, so that no part falls while the pixel gets brighter. */
static unsigned steps_of_strongest(const struct pixel_part *parts, uint64_t pixel,
				   const struct pixel_part *strongest)
{
	const double most = fmin(strongest->full * BARELY_LIT,
				 fmax(LEAST_STEPS_FOR_HUE, strongest->exact * (1 + HUE_TOLERANCE)));

	for (unsigned steps = strongest->rounded; steps && steps <= most; steps++)
		if (keeps_hue(parts, pixel, strongest, steps))
			return steps;
	return strongest->rounded;
}

unsigned hue_round(const struct pixels *pixels, const struct pixel_part *parts, unsigned channel)
{
	const struct pixel_part *part = &parts[channel];
	const uint64_t pixel = pixels->channels[channel];

	if (!pixel || !(part->exact > 0) || part->exact >= HUE_MANY_STEPS)
		return part->rounded;

	const struct pixel_part *strongest = strongest_of(parts, pixel);
	const bool is_single = pixels->singles & channel_bit(channel);

	if (strongest->exact >= HUE_MANY_STEPS)
		return part->exact < 0.5 && !pixels->are_guessed && !is_single ? 0 : part->rounded;

	const unsigned most = steps_of_strongest(parts, pixel, strongest);
	const unsigned steps = (unsigned)lround(most * part->exact / strongest->exact);

	/* What may be a single LED goes dark only if it would be as bright as the strongest. */
	return !steps && (is_single || (pixels->are_guessed && most > 1)) ? part->rounded : steps;
}
