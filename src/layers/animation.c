#include "layers/animation.h"

#include <string.h>

#include "config/pixel_color.h"
#include "util/clock.h"

/* Longer than any chip can wait. */
#define MAX_TIME (SECOND * 3600 * 24 * 7)

struct score {
	struct chipctl_animation *animation;
	/* These keep a channel's keyframes of one moment in their order. */
	size_t turns[CHIPCTL_MAX_KEYFRAMES];
};

static uint32_t in_ms(uint64_t time)
{
	return (uint32_t)((earlier(time, MAX_TIME) + MILLISECOND / 2) / MILLISECOND);
}

/* A delay can put a cycle's end at the moment of the next one's start. The end comes first. */
static bool comes_after(const struct chipctl_keyframe *a, size_t a_turn,
			const struct chipctl_keyframe *b, size_t b_turn)
{
	if (a->at_ms != b->at_ms)
		return a->at_ms > b->at_ms;
	return a->first_cycle != b->first_cycle ? a->first_cycle < b->first_cycle : a_turn > b_turn;
}

static struct chipctl_keyframe delayed(const struct keyframe *keyframe, uint64_t delay,
				       uint64_t period)
{
	const uint64_t cycle = delay ? (keyframe->at + delay) / period : 0;

	return (struct chipctl_keyframe){.at_ms = in_ms(keyframe->at + delay - cycle * period),
					 .ramp_ms = in_ms(keyframe->ramp),
					 .first_cycle = (uint16_t)earlier(cycle, UINT16_MAX)};
}

static void add_keyframe(struct score *score, struct chipctl_keyframe keyframe, size_t turn)
{
	struct chipctl_animation *animation = score->animation;
	struct chipctl_keyframe *keyframes = animation->keyframes;
	size_t place = 0;

	for (; place < animation->keyframe_count; place++) {
		const struct chipctl_keyframe *other = &keyframes[place];

		if (comes_after(other, score->turns[place], &keyframe, turn))
			break;
		if (other->at_ms == keyframe.at_ms && score->turns[place] == turn &&
		    other->ramp_ms == keyframe.ramp_ms && other->level == keyframe.level &&
		    other->first_cycle == keyframe.first_cycle) {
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
	const unsigned pin = pin_of_channel(wiring->channel[part]);
	const uint64_t delay = params->stagger * pixel;
	const struct sample at = {params, layer->target.count, 0, pixel,
				  pixel_effect_width(wiring)};
	uint16_t peak = 0;
	int last = -1;
	struct keyframe keyframe;

	score->animation->delay_ms[pin] = in_ms(delay);
	for (size_t turn = 0; params->effect->keyframe(&at, turn, &keyframe); turn++) {
		const uint16_t level =
			layer_levels(layer, wiring, pixel_levels(wiring, keyframe.value), controls)
				.level[part];
		struct chipctl_keyframe own = delayed(&keyframe, delay, params->period);

		own.channels = channel_bit(pin);
		own.level = level;
		if (level != last && score->animation->keyframe_count <= CHIPCTL_MAX_KEYFRAMES)
			add_keyframe(score, own, turn);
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
	animation->is_envelope = params->effect->phases[0] != PHASE_COUNT;
	animation->repeat = layer->offload.repeat;
	animation->tolerant = params->engine == ENGINE_CHIP;
	for (unsigned phase = 0; phase < PHASE_COUNT; phase++)
		animation->times_ms[phase] = in_ms(params->phase[phase]);

	/* Of two pixels with the same channel, the later one shows. */
	for (size_t at = 4 * layer->target.count; at-- > 0;) {
		const uint16_t channel = layer->target.pixels[at / 4].channel[at % 4];
		const unsigned pin = pin_of_channel(channel);

		if (channel == NO_CHANNEL || device_of_channel(channel) != device ||
		    (done & channel_bit(pin)))
			continue;
		done |= channel_bit(pin);

		const uint16_t peak = add_channel(&score, layer, controls, at / 4, at % 4);

		if (animation->channels & channel_bit(pin))
			levels[pin] = peak;
	}
}
