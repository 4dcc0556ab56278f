#include "layers/offload.h"

#include <string.h>

#include "layers/animation.h"
#include "layers/show.h"
#include "util/channels.h"
#include "util/clock.h"
#include "util/text.h"

/* A chip can only begin at a cycle's start, so a later hand-over would be seen as a jump. */
#define LATEST_HAND_OVER (100 * MILLISECOND)

static bool spans_devices(const struct layer *layer)
{
	size_t device = SIZE_MAX;

	for (size_t at = 0; at < 4 * layer->target.count; at++) {
		const uint16_t channel = layer->target.pixels[at / 4].channel[at % 4];

		if (channel == NO_CHANNEL)
			continue;
		if (device != SIZE_MAX && device != device_of_channel(channel))
			return true;
		device = device_of_channel(channel);
	}
	return false;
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
	if (params->effect->next_change(params, params->period) == NEVER)
		return "it comes to rest";
	if (params->engine == ENGINE_CHIP)
		return NULL;
	if (params->repeat)
		return "only the host keeps a count of cycles exactly";
	return spans_devices(layer) ? "it spans chips, whose oscillators differ" : NULL;
}

static const char *present_obstacle(const struct show *show, const struct layer *layer)
{
	const struct scene_params *params = &layer->params;
	const char *lasting = obstacle(layer);

	if (lasting)
		return lasting;
	if (show->one_shot && layer->end != NEVER)
		return "ledctl has to stay for its end";
	if (layer->ending || layer->hidden || !layer_moves(layer) || !show->brightness)
		return "it cannot be seen";
	if (layer_is_fading(layer, show->rendered_at))
		return "it is in its fade";
	/* The chip would begin one more before it could be stopped. */
	if (params->repeat &&
	    layer_time(layer, show->rendered_at) / params->period + 1 >= params->repeat)
		return "the host draws the last cycle";
	return NULL;
}

bool offload_note_cycles(struct show *show)
{
	const uint64_t latest = LATEST_HAND_OVER + SECOND / show->config->fps;
	bool any = false;

	for (size_t i = 0; i < show->layer_count; i++) {
		struct layer *layer = show->layers[i];
		struct offload_state *offload = &layer->offload;

		offload->may_start = false;
		if (!layer->params.effect->keyframe || layer->hidden) {
			offload->seen = true;
			continue;
		}

		const uint64_t time = layer_time(layer, show->rendered_at);
		const uint64_t cycle = time / layer->params.period;
		const bool begins = !offload->seen || cycle != offload->cycle;

		offload->may_start =
			begins && (!offload->seen || time % layer->params.period <= latest);
		offload->seen = true;
		offload->cycle = cycle;
		any |= begins;
	}
	return any;
}

static void keep_on_host(struct layer *layer, const char *why)
{
	text_copy(layer->offload.why, sizeof(layer->offload.why), why);
	layer->offload.needs_host = true;
}

/* One device's review. */
struct arranging {
	struct show *show;
	size_t device;
	struct layer *const *owners; /* of its channels */
	const struct assignment *before;
	struct assignment after;
	struct chipctl_picture picture;
	bool any_goes_on;
};

static const struct engine_run *find_run(const struct assignment *assignment,
					 const struct layer *layer)
{
	for (size_t i = 0; i < assignment->run_count; i++)
		if (assignment->runs[i].serial == layer->serial &&
		    assignment->runs[i].start == layer->start)
			return &assignment->runs[i];
	return NULL;
}

static bool goes_on(const struct engine_run *run, const struct chipctl_grant *grant)
{
	return run && (!grant->channels ||
		       (run->grant.signature == grant->signature &&
			(grant->takes_latecomers || !(grant->channels & ~run->grant.channels))));
}

static void take_run(struct arranging *work, struct layer *layer,
		     const struct chipctl_animation *animation, const struct chipctl_grant *grant)
{
	struct assignment *after = &work->after;

	after->runs[after->run_count++] =
		(struct engine_run){layer->serial, layer->start, *grant, animation->from_dark};
	after->channels |= animation->channels;
	layer->offload.has_run = true;
}

static void offer(struct arranging *work, struct layer *layer, uint64_t channels)
{
	const struct show *show = work->show;
	const struct engine_run *run = find_run(work->before, layer);
	const struct assignment *after = &work->after;
	const uint64_t time = layer_time(layer, show->rendered_at);
	struct chipctl_picture picture = work->picture;
	struct chipctl_animation animation = {
		.channels = channels,
		.from_dark = run ? run->from_dark
				 : layer->params.step_count && time < layer->params.period,
		.in_step = after->run_count && after->runs[0].start == layer->start,
	};
	struct chipctl_grant grant;
	struct error why;

	animation_describe(layer, work->device, &animation, picture.level);
	error_set(&why, "the chip runs %d layers already", MAX_RUNS);
	if (after->run_count == MAX_RUNS || chipctl_fit(show->config->devices[work->device].handle,
							&picture, &animation, &grant, &why) < 0) {
		/* So that sharing out the budget comes to an end. */
		layer->offload.may_start = false;
		keep_on_host(layer, why.text);
		return;
	}
	if (goes_on(run, &grant)) {
		work->any_goes_on |= grant.channels != 0;
	} else if (layer->offload.may_start &&
		   (!animation.from_dark || time < layer->params.period)) {
		layer_set_tempo(layer, show->rendered_at, time - time % layer->params.period,
				grant.cycle_ms * MILLISECOND);
		work->after.starts = work->before->starts + 1;
	} else {
		keep_on_host(layer, "the chip takes it at the start of a cycle");
		return;
	}
	work->picture = picture;
	take_run(work, layer, &animation, &grant);
}

static void offer_each(struct arranging *work, bool running)
{
	uint64_t done = 0;

	for (unsigned pin = 0; pin < CHIPCTL_MAX_CHANNELS; pin++) {
		struct layer *layer = work->owners[pin];
		uint64_t channels = 0;

		if (!layer || layer->offload.barred || (done & channel_bit(pin)))
			continue;
		for (unsigned i = pin; i < CHIPCTL_MAX_CHANNELS; i++)
			channels |= work->owners[i] == layer ? channel_bit(i) : 0;
		done |= channels;
		if (running == (find_run(work->before, layer) != NULL))
			offer(work, layer, channels);
	}
}

static void arrange(struct show *show, size_t device, struct chipctl_dimming dimming)
{
	struct port *port = &show->ports[device];
	struct arranging work = {
		.show = show,
		.device = device,
		.owners = &show->owners[first_channel(device)],
		.before = &port->assignment,
		.after.starts = port->assignment.starts,
		.picture = {.channels = output_channels(show, device), .dimming = dimming},
	};

	for (unsigned pin = 0; pin < CHIPCTL_MAX_CHANNELS; pin++) {
		const struct layer *layer = work.owners[pin];

		/* What the host draws may be dark now, and lit in the next frame. */
		work.picture.level[pin] =
			layer && (layer_moves(layer) || layer_is_fading(layer, show->rendered_at))
				? FULL_LEVEL
				: show->levels[first_channel(device) + pin];
	}
	/* Those that have an engine keep it. */
	offer_each(&work, true);
	offer_each(&work, false);
	/* In its first picture, a chip may be running the same for our predecessor. */
	if (work.any_goes_on || !port->wanted.revision)
		work.after.starts = port->assignment.starts;
	work.after.engines = work.picture.engines;
	memcpy(work.after.peak, work.picture.level, sizeof(work.after.peak));
	port->must_post |= work.after.starts != port->assignment.starts ||
			   memcmp(&work.after.engines, &port->assignment.engines,
				  sizeof(work.after.engines)) != 0;
	port->assignment = work.after;
}

static void find_owners(struct show *show)
{
	memset((void *)show->owners, 0, show_channels(show) * sizeof(struct layer *));
	for (size_t i = 0; i < show->layer_count; i++) {
		struct layer *layer = show->layers[i];

		if (layer->hidden || (layer->kind == LAYER_FRAMES && !layer->has_frame))
			continue;
		for (size_t at = 0; at < 4 * layer->target.count; at++)
			if (layer->target.pixels[at / 4].channel[at % 4] != NO_CHANNEL)
				show->owners[layer->target.pixels[at / 4].channel[at % 4]] = layer;
	}
}

/* Returns whether any layer is worth offering to a chip. */
static bool bar_layers(struct show *show)
{
	bool any = false;

	for (size_t i = 0; i < show->layer_count; i++) {
		struct layer *layer = show->layers[i];
		struct offload_state *offload = &layer->offload;
		const char *why = layer_moves(layer) ? present_obstacle(show, layer) : "";

		text_copy(offload->why, sizeof(offload->why), why ? why : "it cannot be seen");
		offload->barred = offload->needs_host = why != NULL;
		offload->has_run = false;
		any |= !why;
	}
	return any;
}

void offload_review(struct show *show, struct chipctl_dimming dimming)
{
	const uint64_t now = show->rendered_at;

	if (!bar_layers(show) && !show->has_runs)
		return;
	find_owners(show);
	show->has_runs = false;
	for (size_t i = 0; i < show->config->device_count; i++) {
		if (!show->ports[i].idle)
			arrange(show, i, dimming);
		show->has_runs |= show->ports[i].assignment.run_count > 0;
	}
	/* The host goes on from where the chip should be by now. */
	for (size_t i = 0; i < show->layer_count; i++)
		if (!show->layers[i]->offload.has_run && show->layers[i]->tempo.cycle)
			layer_set_tempo(show->layers[i], now, layer_time(show->layers[i], now), 0);
}

int offload_judge(const struct config *config, const struct layer *layer, struct error *why)
{
	uint64_t channels[MAX_DEVICES] = {0};

	if (obstacle(layer))
		return refuse(why, "%s", obstacle(layer));
	for (size_t at = 0; at < 4 * layer->target.count; at++) {
		const uint16_t channel = layer->target.pixels[at / 4].channel[at % 4];

		if (channel != NO_CHANNEL)
			channels[device_of_channel(channel)] |=
				channel_bit(channel % CHIPCTL_MAX_CHANNELS);
	}
	for (size_t i = 0; i < config->device_count; i++) {
		struct chipctl_picture picture = {.channels = UINT64_MAX,
						  .dimming = {config->brightness, FULL_LEVEL}};
		struct chipctl_animation animation = {.channels = channels[i],
						      .from_dark = layer->params.step_count > 0};
		struct chipctl_grant unused;

		if (!channels[i])
			continue;
		animation_describe(layer, i, &animation, picture.level);
		if (chipctl_fit(config->devices[i].handle, &picture, &animation, &unused, why) < 0)
			return -EINVAL;
	}
	return 0;
}
