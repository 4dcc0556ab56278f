#include "layers/offload.h"

#include <stdlib.h>
#include <string.h>

#include "layers/animation.h"
#include "layers/canvas.h"
#include "util/clock.h"
#include "util/text.h"

#define MAX_RUNS_PER_CHIP 12
#define IN_ITS_FADE "it is in its fade"
/* A chip can only begin at a cycle's start, so a later hand-over would be seen as a jump. */
#define LATEST_HAND_OVER (100 * MILLISECOND)

/* A layer that a chip is running. */
struct engine_run {
	uint64_t serial; /* this and `start` tell the layer, also after a reload */
	uint64_t start;
	struct chipctl_grant grant;
	bool from_dark;
};

/* What one device's engines have been given. */
struct assignment {
	struct chipctl_engines engines;
	uint64_t channels; /* that need no frames */
	uint16_t peak[CHIPCTL_MAX_CHANNELS];
	uint64_t starts; /* how often the engines were to begin anew */
	size_t run_count;
	struct engine_run runs[MAX_RUNS_PER_CHIP];
	struct layer *owners[CHIPCTL_MAX_CHANNELS]; /* the topmost layers, during a review */
};

int offload_prepare(struct offload *offload, size_t device_count)
{
	if (!offload->assignments)
		offload->assignments = calloc(device_count + 1, sizeof(*offload->assignments));
	return offload->assignments ? 0 : -ENOMEM;
}

void offload_carry(struct offload *offload, const struct offload *old, const int *map,
		   size_t old_count)
{
	offload->has_runs = old->has_runs;
	for (size_t i = 0; old->assignments && i < old_count; i++)
		if (map[i] != NO_DEVICE)
			offload->assignments[map[i]] = old->assignments[i];
}

uint64_t offload_compose(const struct offload *offload, size_t device,
			 struct chipctl_picture *picture)
{
	if (!offload->assignments)
		return 0;

	const struct assignment *assignment = &offload->assignments[device];

	for (unsigned i = 0; assignment->channels >> i; i++)
		if (assignment->channels & channel_bit(i))
			picture->level[i] = assignment->peak[i];
	picture->engines = assignment->engines;
	return assignment->starts;
}

/* What keeps a layer on the host whatever the chip, or NULL. */
static const char *obstacle(const struct layer *layer)
{
	const struct scene_params *params = &layer->params;

	if (layer->kind == LAYER_FRAMES)
		return "its frames come from a client";
	if (params->engine == ENGINE_HOST)
		return "it has engine=host";
	if (params->follows_clock)
		return "it has sync=clock, and a chip's oscillator drifts";
	if (!params->effect->keyframe)
		return "no chip can run this effect";
	if (params->effect->next_change(
		    &(struct sample){params, layer->target.count, .time = params->period}) == NEVER)
		return "it comes to rest";
	if (params_have_background(params))
		return "a chip's patterns have no background";
	if (params->engine == ENGINE_CHIP)
		return NULL;
	if (params->repeat)
		return "only the host keeps a count of cycles exactly";
	return layer_sole_device(layer) == NO_DEVICE ? "it spans chips, whose oscillators differ"
						     : NULL;
}

static const char *present_obstacle(const struct offload *offload, const struct layer *layer,
				    uint16_t brightness, uint64_t now)
{
	const struct scene_params *params = &layer->params;
	const char *lasting = obstacle(layer);

	if (lasting)
		return lasting;
	if (offload->policy == OFFLOAD_NEAREST && layer->end != NEVER)
		return "ledctl has to stay for its end";
	if (layer->fade.ending || layer->hidden || !brightness)
		return "it cannot be seen";
	if (layer->veiled)
		return "it shows through a clear layer";
	if (layer_is_fading(layer, now))
		return IN_ITS_FADE;
	/* The chip would begin one more before it could be stopped. */
	if (params->repeat && layer_time(layer, now) / params->period + 1 >= params->repeat)
		return "the host draws the last cycle";
	return NULL;
}

bool offload_note_cycles(const struct stack *stack, uint64_t now)
{
	const uint64_t latest = LATEST_HAND_OVER + SECOND / stack->config->fps;
	bool any = false;

	for_each_layer (layer, stack) {
		struct offload_state *offload = &layer->offload;

		offload->may_start = false;
		if (!layer->params.effect->keyframe || layer->hidden) {
			offload->seen = true;
			continue;
		}

		const uint64_t time = layer_time(layer, now);
		const uint64_t cycle = time / layer->params.period;
		const bool begins = !offload->seen || cycle != offload->cycle;

		offload->may_start =
			begins && (!offload->seen || time % layer->params.period <= latest);
		offload->seen = true;
		offload->cycle = cycle;
		any |= begins;
		/* The end of a fade changes nothing in the stack, but outdates that reason. */
		any |= !layer_is_fading(layer, now) && strcmp(offload->why, IN_ITS_FADE) == 0;
	}
	return any;
}

static void keep_on_host(struct layer *layer, const char *why)
{
	text_copy(layer->offload.why, sizeof(layer->offload.why), why);
	layer->offload.offer = OFFER_REFUSED;
}

/* One device's review. */
struct arranging {
	const struct chipctl_device *handle;
	size_t device;
	const struct control *controls;
	uint64_t now;
	const struct assignment *before;
	struct assignment after;
	struct chipctl_picture picture;
	bool any_goes_on;
	bool any_mid_cycle; /* of those, one that would be seen to restart */
};

static uint64_t run_serial(const struct layer *layer)
{
	return layer->offload.run_serial ? layer->offload.run_serial : layer->serial;
}

static const struct engine_run *find_run(const struct assignment *assignment,
					 const struct layer *layer)
{
	for (size_t i = 0; i < assignment->run_count; i++)
		if (assignment->runs[i].serial == run_serial(layer) &&
		    assignment->runs[i].start == layer->start)
			return &assignment->runs[i];
	return NULL;
}

const struct chipctl_grant *offload_grant(const struct offload *offload, size_t device,
					  const struct layer *layer)
{
	const struct engine_run *run =
		offload->assignments ? find_run(&offload->assignments[device], layer) : NULL;

	return run ? &run->grant : NULL;
}

static bool goes_on(const struct engine_run *run, const struct chipctl_grant *grant)
{
	return run && (!grant->channels ||
		       (run->grant.signature == grant->signature &&
			(grant->takes_latecomers || !(grant->channels & ~run->grant.channels))));
}

/* A chip's engines start together. A pattern that one is running already needs no start. */
static bool restarts_others(const struct arranging *work, const struct chipctl_grant *grant)
{
	for (size_t i = 0; i < work->before->run_count; i++)
		if (goes_on(&work->before->runs[i], grant))
			return false;
	return work->any_mid_cycle && !grant->takes_latecomers;
}

/* Whether the first cycles differ from the later ones, since the pixels start from the dark. */
static bool has_lead_in(const struct layer *layer)
{
	return layer->params.step_count || layer->params.stagger;
}

/* A chip begins either with the layer, or once every pixel is past its first cycle. */
static bool may_begin(const struct layer *layer, bool from_dark, uint64_t time)
{
	const struct scene_params *params = &layer->params;

	if (time < params->period)
		return layer->offload.may_start;
	return layer->offload.may_start && !from_dark &&
	       (params->engine == ENGINE_CHIP ||
		time - params->period >= motion_lag(params, layer->target.count));
}

static void offer(struct arranging *work, struct layer *layer, uint64_t channels)
{
	const struct engine_run *run = find_run(work->before, layer);
	struct assignment *after = &work->after;
	const uint64_t time = layer_time(layer, work->now);
	struct chipctl_picture picture = work->picture;
	struct chipctl_animation animation = {
		.channels = channels,
		.from_dark =
			run ? run->from_dark : has_lead_in(layer) && time < layer->params.period,
		.in_step = after->run_count && after->runs[0].start == layer->start,
	};
	struct chipctl_grant grant;
	struct error why;

	animation_describe(layer, work->controls, work->device, &animation, picture.level);
	error_set(&why, "the chip runs %d layers already", MAX_RUNS_PER_CHIP);
	if (after->run_count == MAX_RUNS_PER_CHIP ||
	    chipctl_fit(work->handle, &picture, &animation, &grant, &why) < 0) {
		/* So that sharing out the budget comes to an end. */
		layer->offload.may_start = false;
		keep_on_host(layer, why.text);
		return;
	}
	if (goes_on(run, &grant)) {
		work->any_goes_on |= grant.channels != 0;
		work->any_mid_cycle |= grant.channels && time > LATEST_HAND_OVER;
	} else if (layer->params.engine != ENGINE_CHIP && restarts_others(work, &grant)) {
		keep_on_host(layer, "starting it would restart the chip's other pattern");
		return;
	} else if (may_begin(layer, animation.from_dark, time)) {
		layer_set_tempo(layer, work->now, time - time % layer->params.period,
				grant.cycle_ms * MILLISECOND);
		after->starts = work->before->starts + 1;
	} else {
		keep_on_host(layer, "the chip takes it at the start of a cycle");
		return;
	}
	work->picture = picture;
	after->runs[after->run_count++] =
		(struct engine_run){run_serial(layer), layer->start, grant, animation.from_dark};
	after->channels |= channels;
	layer->offload.has_run = true;
}

static void offer_each(struct arranging *work, bool running)
{
	uint64_t done = 0;

	for (unsigned pin = 0; pin < CHIPCTL_MAX_CHANNELS; pin++) {
		struct layer *layer = work->before->owners[pin];
		uint64_t channels = 0;

		if (!layer || layer->offload.offer == OFFER_BARRED || (done & channel_bit(pin)))
			continue;
		for (unsigned i = pin; i < CHIPCTL_MAX_CHANNELS; i++)
			channels |= work->before->owners[i] == layer ? channel_bit(i) : 0;
		done |= channels;
		if (running == (find_run(work->before, layer) != NULL))
			offer(work, layer, channels);
	}
}

static void arrange(struct offload *offload, const struct stack *stack, const struct output *output,
		    size_t device, struct chipctl_dimming dimming, uint64_t now)
{
	struct assignment *assignment = &offload->assignments[device];
	struct arranging work = {
		.handle = stack->config->devices[device].handle,
		.device = device,
		.controls = stack->controls.channels,
		.now = now,
		.before = assignment,
		.after = {.starts = assignment->starts},
		.picture = {.channels = output->asked.channels,
			    .dimming = dimming,
			    .leaving = output->asked.leaving},
	};

	for (unsigned pin = 0; pin < CHIPCTL_MAX_CHANNELS; pin++) {
		const struct layer *layer = assignment->owners[pin];

		/* What the host draws may be dark now, and lit in the next frame. */
		work.picture.level[pin] = layer && (layer_moves(layer) || layer->params.is_clear ||
						    layer_is_fading(layer, now))
						  ? FULL_LEVEL
						  : canvas_levels(&stack->canvas, device)[pin];
	}
	/* Layers that have an engine keep it. */
	offer_each(&work, true);
	offer_each(&work, false);
	/* In its first picture, a chip may be running the same for our predecessor. */
	if (work.any_goes_on || !output->posted_revision)
		work.after.starts = assignment->starts;
	work.after.engines = work.picture.engines;
	memcpy(work.after.peak, work.picture.level, sizeof(work.after.peak));
	*assignment = work.after;
}

static void find_owners(struct assignment *assignments, const struct stack *stack)
{
	for (size_t i = 0; i < stack->config->device_count; i++)
		memset((void *)assignments[i].owners, 0, sizeof(assignments[i].owners));
	for_each_layer (layer, stack)
		for (struct cursor at = {0};
		     layer_shows(layer) && target_next(&layer->target, &at);)
			if (layer_passes(layer, stack->controls.channels, at.channel))
				assignments[device_of_channel(at.channel)]
					.owners[pin_of_channel(at.channel)] = layer;
}

void offload_review(struct offload *offload, const struct stack *stack,
		    const struct outputs *outputs, struct chipctl_dimming dimming, uint64_t now)
{
	bool any_offered = false;

	for_each_layer (layer, stack) {
		struct offload_state *state = &layer->offload;
		const char *why = layer_moves(layer) ? present_obstacle(offload, layer,
									dimming.brightness, now)
						     : "";

		text_copy(state->why, sizeof(state->why), why ? why : "it cannot be seen");
		state->offer = why ? OFFER_BARRED : OFFER_OPEN;
		state->has_run = false;
		any_offered |= !why;
	}
	if ((!any_offered && !offload->has_runs) ||
	    offload_prepare(offload, stack->config->device_count) < 0)
		return;
	find_owners(offload->assignments, stack);
	offload->has_runs = false;
	for (size_t i = 0; i < stack->config->device_count; i++) {
		if (!outputs_at(outputs, i)->idle)
			arrange(offload, stack, outputs_at(outputs, i), i, dimming, now);
		offload->has_runs |= offload->assignments[i].run_count > 0;
	}
	/* The host goes on from where the chip should be by now. */
	for_each_layer (layer, stack)
		if (!layer->offload.has_run && layer->tempo.cycle)
			layer_set_tempo(layer, now, layer_time(layer, now), 0);
}

int offload_judge(const struct config *config, const struct layer *layer, struct error *why)
{
	const struct mask channels = mask_of_target(&layer->target);

	if (obstacle(layer))
		return refuse(why, "%s", obstacle(layer));
	for (size_t i = 0; i < config->device_count; i++) {
		struct chipctl_picture picture = {.channels = UINT64_MAX,
						  .dimming = {config->brightness, FULL_LEVEL}};
		struct chipctl_animation animation = {.channels = channels.of[i],
						      .from_dark = has_lead_in(layer)};
		struct chipctl_grant unused;

		if (!channels.of[i])
			continue;
		animation_describe(layer, NULL, i, &animation, picture.level);
		if (chipctl_fit(config->devices[i].handle, &picture, &animation, &unused, why) < 0)
			return -EINVAL;
	}
	return 0;
}
