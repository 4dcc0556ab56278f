#include "layers/animation.h"

#include <string.h>

#include "config/pixel_color.h"
#include "util/channels.h"
#include "util/clock.h"

/* Longer than any chip can wait. */
#define MAX_TIME (SECOND * 3600 * 24 * 7)

struct score {
	struct chipctl_animation *animation;
	size_t turns[CHIPCTL_MAX_KEYFRAMES]; /* keep a channel's keyframes of one moment in their
						order */
};

static uint32_t in_ms(uint64_t time)
{
	return (uint32_t)((earlier(time, MAX_TIME) + MILLISECOND / 2) / MILLISECOND);
}

static void add_keyframe(struct score *score, struct chipctl_keyframe keyframe, size_t turn)
{
	struct chipctl_animation *animation = score->animation;
	struct chipctl_keyframe *keyframes = animation->keyframes;
	size_t place = 0;

	for (; place < animation->keyframe_count; place++) {
		const struct chipctl_keyframe *other = &keyframes[place];

		if (other->at_ms != keyframe.at_ms ? other->at_ms > keyframe.at_ms
						   : score->turns[place] > turn)
			break;
		if (other->at_ms == keyframe.at_ms && score->turns[place] == turn &&
		    other->ramp_ms == keyframe.ramp_ms && other->level == keyframe.level) {
			keyframes[place].channels |= keyframe.channels;
			return;
		}
	}

	const size_t later = animation->keyframe_count++ - place;

	if (animation->keyframe_count > CHIPCTL_MAX_KEYFRAMES)
		return;
	memmove(&keyframes[place + 1], &keyframes[place], later * sizeof(*keyframes));
	memmove(&score->turns[place + 1], &score->turns[place], later * sizeof(*score->turns));
	keyframes[place] = keyframe;
	score->turns[place] = turn;
}

/* Returns its peak. */
static uint16_t add_channel(struct score *score, const struct layer *layer,
			    const struct control *controls, size_t pixel, unsigned part)
{
	const struct scene_params *params = &layer->params;
	const struct pixel *wiring = &layer->target.pixels[pixel];
	const uint64_t bit = channel_bit(wiring->channel[part] % CHIPCTL_MAX_CHANNELS);
	uint16_t peak = 0;
	int last = -1;
	struct keyframe keyframe;

	for (size_t turn = 0; params->effect->keyframe(params, pixel, layer->target.count,
						       pixel_effect_width(wiring), turn, &keyframe);
	     turn++) {
		const uint16_t level =
			layer_levels(layer, wiring, pixel_levels(wiring, keyframe.value), controls)
				.level[part];

		if (level != last && score->animation->keyframe_count <= CHIPCTL_MAX_KEYFRAMES)
			add_keyframe(score,
				     (struct chipctl_keyframe){bit, in_ms(keyframe.at),
							       in_ms(keyframe.ramp), level},
				     turn);
		last = level;
		peak = level > peak ? level : peak;
	}
	return peak;
}

void animation_describe(const struct layer *layer, const struct control *controls, size_t device,
			struct chipctl_animation *animation, uint16_t levels[CHIPCTL_MAX_CHANNELS])
{
	const struct scene_params *params = &layer->params;
	struct score score = {.animation = animation};
	uint64_t done = 0;

	animation->cycle_ms = in_ms(params->period);
	animation->keyframe_count = 0;
	animation->is_envelope = layer_is_pattern(layer);
	animation->repeat = layer->offload.repeat;
	animation->tolerant = params->engine == ENGINE_CHIP;
	for (unsigned phase = 0; phase < PHASE_COUNT; phase++)
		animation->times_ms[phase] = in_ms(params->phase[phase]);

	/* Of two pixels with the same channel, the later one shows. */
	for (size_t at = 4 * layer->target.count; at-- > 0;) {
		const uint16_t channel = layer->target.pixels[at / 4].channel[at % 4];
		const unsigned pin = channel % CHIPCTL_MAX_CHANNELS;

		if (channel == NO_CHANNEL || device_of_channel(channel) != device ||
		    (done & channel_bit(pin)))
			continue;
		done |= channel_bit(pin);

		const uint16_t peak = add_channel(&score, layer, controls, at / 4, at % 4);

		if (animation->channels & channel_bit(pin))
			levels[pin] = peak;
	}
}
