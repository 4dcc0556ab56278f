#include "layers/animation.h"

#include <string.h>

#include "util/channels.h"
#include "util/clock.h"

/* Longer than any chip can wait. */
#define LONGEST_TIME (SECOND * 3600 * 24 * 7)

struct score {
	struct chipctl_motion *motion;
	size_t turns[CHIPCTL_MOST_CUES]; /* keep a channel's cues of one moment in their order */
};

static uint32_t in_ms(uint64_t time)
{
	return (uint32_t)((earlier(time, LONGEST_TIME) + MILLISECOND / 2) / MILLISECOND);
}

static void add_cue(struct score *score, struct chipctl_cue cue, size_t turn)
{
	struct chipctl_motion *motion = score->motion;
	struct chipctl_cue *cues = motion->cues;
	size_t place = 0;

	for (; place < motion->cue_count; place++) {
		const struct chipctl_cue *other = &cues[place];

		if (other->at_ms != cue.at_ms ? other->at_ms > cue.at_ms
					      : score->turns[place] > turn)
			break;
		if (other->at_ms == cue.at_ms && score->turns[place] == turn &&
		    other->ramp_ms == cue.ramp_ms && other->level == cue.level) {
			cues[place].channels |= cue.channels;
			return;
		}
	}

	const size_t later = motion->cue_count++ - place;

	if (motion->cue_count > CHIPCTL_MOST_CUES)
		return;
	memmove(&cues[place + 1], &cues[place], later * sizeof(*cues));
	memmove(&score->turns[place + 1], &score->turns[place], later * sizeof(*score->turns));
	cues[place] = cue;
	score->turns[place] = turn;
}

/* Returns its peak. */
static uint16_t add_channel(struct score *score, const struct layer *layer, size_t pixel,
			    unsigned part)
{
	const struct look *look = &layer->look;
	const struct pixel *wiring = &layer->target.pixels[pixel];
	const uint64_t bit = channel_bit(wiring->channel[part] % CHIPCTL_MAX_CHANNELS);
	uint16_t peak = 0;
	int last = -1;
	struct cue cue;

	for (size_t turn = 0;
	     look->effect->cue(look, pixel, layer->target.count, wiring->width, turn, &cue);
	     turn++) {
		const uint16_t level =
			shade_scale(cue.shade, look->brightness / (double)FULL_LEVEL).level[part];

		if (level != last && score->motion->cue_count <= CHIPCTL_MOST_CUES)
			add_cue(score,
				(struct chipctl_cue){bit, in_ms(cue.at), in_ms(cue.ramp), level},
				turn);
		last = level;
		peak = level > peak ? level : peak;
	}
	return peak;
}

void motion_describe(const struct layer *layer, size_t device, struct chipctl_motion *motion,
		     uint16_t levels[CHIPCTL_MAX_CHANNELS])
{
	const struct look *look = &layer->look;
	struct score score = {.motion = motion};
	uint64_t done = 0;

	motion->cycle_ms = in_ms(look->period);
	motion->cue_count = 0;
	motion->is_envelope = look->effect->phases[0] != PHASE_COUNT;
	motion->tolerant = look->engine == ENGINE_CHIP;
	for (unsigned phase = 0; phase < PHASE_COUNT; phase++)
		motion->times_ms[phase] = in_ms(look->phase[phase]);

	/* Of two pixels with the same channel, the later one shows. */
	for (size_t at = 4 * layer->target.count; at-- > 0;) {
		const uint16_t channel = layer->target.pixels[at / 4].channel[at % 4];
		const unsigned pin = channel % CHIPCTL_MAX_CHANNELS;

		if (channel == NO_CHANNEL || device_of_channel(channel) != device ||
		    (done & channel_bit(pin)))
			continue;
		done |= channel_bit(pin);

		const uint16_t peak = add_channel(&score, layer, at / 4, at % 4);

		if (motion->channels & channel_bit(pin))
			levels[pin] = peak;
	}
}
