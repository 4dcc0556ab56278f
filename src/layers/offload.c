#include "layers/offload.h"

#include <stdlib.h>
#include <string.h>

#include "layers/animation.h"
#include "util/channels.h"
#include "util/clock.h"
#include "util/number.h"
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
	uint64_t resumed; /* see offload_resume_program() */
	uint64_t starts;  /* how often the engines were to begin anew */
	size_t run_count;
	struct engine_run runs[MAX_RUNS_PER_CHIP];
};

int offload_init(struct offload *offload, enum offload_policy policy, size_t device_count)
{
	*offload = (struct offload){
		.policy = policy,
		.assignments = calloc(device_count + 1, sizeof(*offload->assignments)),
		.owners = calloc(first_channel(device_count) + 1, sizeof(struct layer *)),
	};
	return offload->assignments && offload->owners ? 0 : -ENOMEM;
}

void offload_free(struct offload *offload)
{
	free(offload->assignments);
	free(offload->owners);
}

void offload_carry(struct offload *offload, const struct offload *old, const int *map,
		   size_t old_count)
{
	offload->has_runs = old->has_runs;
	for (size_t i = 0; i < old_count; i++)
		if (map[i] != NO_DEVICE)
			offload->assignments[map[i]] = old->assignments[i];
}

static struct chipctl_leaving leaving_of(const struct offload *offload, size_t device)
{
	return (struct chipctl_leaving){offload->is_leaving, offload->fade_ms,
					offload->assignments[device].resumed};
}

uint64_t offload_compose(const struct offload *offload, size_t device,
			 struct chipctl_picture *picture)
{
	const struct assignment *assignment = &offload->assignments[device];

	for (unsigned i = 0; assignment->channels >> i; i++)
		if (assignment->channels & channel_bit(i))
			picture->level[i] = assignment->peak[i];
	picture->engines = assignment->engines;
	picture->leaving = leaving_of(offload, device);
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
	if (layer->fade.ending || layer->hidden || !layer_moves(layer) || !brightness)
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
	struct layer *layer = NULL;
	bool any = false;

	for (size_t i = 0; (layer = stack_at(stack, i)); i++) {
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
	layer->offload.needs_host = true;
}

/* One device's review. */
struct arranging {
	const struct chipctl_device *handle;
	size_t device;
	const struct control *controls;
	uint64_t now;
	struct layer *const *owners; /* of its channels */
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

static void take_run(struct arranging *work, struct layer *layer,
		     const struct chipctl_animation *animation, const struct chipctl_grant *grant)
{
	struct assignment *after = &work->after;

	after->runs[after->run_count++] =
		(struct engine_run){run_serial(layer), layer->start, *grant, animation->from_dark};
	after->channels |= animation->channels;
	layer->offload.has_run = true;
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
	const struct assignment *after = &work->after;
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

static void arrange(struct offload *offload, const struct stack *stack, const struct output *output,
		    size_t device, struct chipctl_dimming dimming, uint64_t now)
{
	struct assignment *assignment = &offload->assignments[device];
	struct arranging work = {
		.handle = stack->config->devices[device].handle,
		.device = device,
		.controls = stack->controls.channels,
		.now = now,
		.owners = &offload->owners[first_channel(device)],
		.before = assignment,
		.after = {.starts = assignment->starts, .resumed = assignment->resumed},
		.picture = {.channels = output->asked.channels,
			    .dimming = dimming,
			    .leaving = leaving_of(offload, device)},
	};

	for (unsigned pin = 0; pin < CHIPCTL_MAX_CHANNELS; pin++) {
		const struct layer *layer = work.owners[pin];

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

static void find_owners(struct offload *offload, const struct stack *stack)
{
	struct layer *layer = NULL;

	memset((void *)offload->owners, 0, stack->canvas.channels * sizeof(struct layer *));
	for (size_t i = 0; (layer = stack_at(stack, i)); i++) {
		size_t at = 0;

		for (const uint16_t *channel = NULL;
		     layer_shows(layer) && (channel = layer_next_channel(layer, &at));)
			if (layer_passes(layer, &stack->controls.channels[*channel]))
				offload->owners[*channel] = layer;
	}
}

void offload_review(struct offload *offload, const struct stack *stack,
		    const struct outputs *outputs, struct chipctl_dimming dimming, uint64_t now)
{
	struct layer *layer = NULL;
	bool any_offered = false;

	for (size_t i = 0; (layer = stack_at(stack, i)); i++) {
		struct offload_state *state = &layer->offload;
		const char *why = layer_moves(layer) ? present_obstacle(offload, layer,
									dimming.brightness, now)
						     : "";

		text_copy(state->why, sizeof(state->why), why ? why : "it cannot be seen");
		state->barred = state->needs_host = why != NULL;
		state->has_run = false;
		any_offered |= !why;
	}
	if (!any_offered && !offload->has_runs)
		return;
	find_owners(offload, stack);
	offload->has_runs = false;
	for (size_t i = 0; i < stack->config->device_count; i++) {
		if (!outputs_at(outputs, i)->idle)
			arrange(offload, stack, outputs_at(outputs, i), i, dimming, now);
		offload->has_runs |= offload->assignments[i].run_count > 0;
	}
	/* The host goes on from where the chip should be by now. */
	for (size_t i = 0; (layer = stack_at(stack, i)); i++)
		if (!layer->offload.has_run && layer->tempo.cycle)
			layer_set_tempo(layer, now, layer_time(layer, now), 0);
}

int offload_judge(const struct config *config, const struct layer *layer, struct error *why)
{
	uint64_t channels[MAX_DEVICES] = {0};
	size_t at = 0;

	if (obstacle(layer))
		return refuse(why, "%s", obstacle(layer));
	for (const uint16_t *channel = NULL; (channel = layer_next_channel(layer, &at));)
		channels[device_of_channel(*channel)] |=
			channel_bit(*channel % CHIPCTL_MAX_CHANNELS);
	for (size_t i = 0; i < config->device_count; i++) {
		struct chipctl_picture picture = {.channels = UINT64_MAX,
						  .dimming = {config->brightness, FULL_LEVEL}};
		struct chipctl_animation animation = {.channels = channels[i],
						      .from_dark = has_lead_in(layer)};
		struct chipctl_grant unused;

		if (!channels[i])
			continue;
		animation_describe(layer, NULL, i, &animation, picture.level);
		if (chipctl_fit(config->devices[i].handle, &picture, &animation, &unused, why) < 0)
			return -EINVAL;
	}
	return 0;
}

/* Why the host could not leave the layer to the chips and exit, or NULL. */
static const char *unattended_obstacle(bool has_company, const struct layer *layer)
{
	if (has_company || layer->params.then[0])
		return "a chip cannot run 'then' or 'with' by itself";
	if (layer->params.fade && layer_moves(layer))
		return "a chip cannot fade into a pattern by itself";
	if (params_have_background(&layer->params) &&
	    (layer_moves(layer) || layer_is_pattern(layer)))
		return "a chip's patterns have no background";
	if (layer_is_pattern(layer) || layer->end == NEVER)
		return NULL;
	return layer_moves(layer)
		       ? "a chip can count only the cycles of breathe and blink, without stagger"
		       : "a chip cannot end a steady light by itself";
}

int offload_check_unattended(const struct layer *layer, struct error *error)
{
	const char *obstacle = unattended_obstacle(layer->params.with != NULL, layer);

	if (layer->params.engine == ENGINE_CHIP && obstacle)
		return refuse(error, "%s" HOST_REMEDY, obstacle);
	return 0;
}

static bool has_engine(const struct device *device)
{
	struct chipctl_chip_info info;
	char chip[CHIPCTL_SETTING_SIZE] = "";

	chipctl_get_setting(device->handle, "chip", chip, sizeof(chip));
	for (unsigned i = 0; chipctl_chip_info(i, &info); i++)
		if (same_word(info.name, chip))
			return info.has_engine;
	return false;
}

static bool all_have_engines(const struct config *config, const struct target *target)
{
	for (const struct pixel *pixel = target->pixels; pixel < target->pixels + target->count;
	     pixel++)
		for (unsigned i = 0; i < pixel->width; i++)
			if (pixel->channel[i] != NO_CHANNEL &&
			    !has_engine(&config->devices[device_of_channel(pixel->channel[i])]))
				return false;
	return true;
}

const struct layer *offload_leave(struct offload *offload, struct stack *stack)
{
	struct layer *layer = stack_at(stack, 0);
	struct scene_params *params = layer ? &layer->params : NULL;

	offload->is_leaving = true;
	stack->changes++;
	if (!layer || !layer_has_light(layer) || params->engine == ENGINE_HOST ||
	    params->follows_clock || unattended_obstacle(stack->count > 1, layer))
		return NULL;
	/* Restoring what was there, and an even fade, need the host unless the chip is asked for.
	 */
	if (params->engine != ENGINE_CHIP &&
	    (layer->kind != LAYER_DIRECT || !layer_is_pattern(layer) || layer->end != NEVER ||
	     !all_have_engines(stack->config, &layer->target)))
		return NULL;
	/* Rounded up, so that a short fade does not become none. */
	offload->fade_ms =
		(uint32_t)earlier((params->fade + MILLISECOND - 1) / MILLISECOND, UINT32_MAX / 4);
	params->fade = 0;
	if (!layer_is_pattern(layer))
		return NULL;
	if (layer->end != NEVER) {
		const uint64_t cycles =
			(params_lifetime(params) + params->period / 2) / params->period;

		layer->offload.repeat = cycles ? (uint32_t)earlier(cycles, UINT32_MAX) : 1;
	}
	params->engine = ENGINE_CHIP;
	params->repeat = 0;
	params->duration = 0;
	layer->end = NEVER;
	layer->offload.seen = false;
	return layer;
}

void offload_stay(struct offload *offload, size_t device_count)
{
	offload->is_leaving = false;
	offload->fade_ms = 0;
	for (size_t i = 0; i < device_count; i++)
		offload->assignments[i].resumed = 0;
}

static void note_times(const struct device *device, const uint64_t *asked, const uint32_t *granted,
		       char *notes, size_t size)
{
	static const char *const names[PHASE_COUNT] = {"rise", "on", "fall", "off"};
	bool is_near = true;
	char time[24];

	for (unsigned phase = 0; phase < PHASE_COUNT; phase++)
		is_near &= chipctl_time_is_near(
			(uint32_t)earlier(asked[phase] / MILLISECOND, UINT32_MAX), granted[phase]);
	if (is_near)
		return;
	text_append(notes, size, "ledctl: %s takes its nearest times:", device_title(device));
	for (unsigned phase = 0; phase < PHASE_COUNT; phase++) {
		const bool in_seconds = granted[phase] >= 1000;

		format_quantity(time, sizeof(time), granted[phase], in_seconds ? 1000 : 1,
				in_seconds ? "s" : "ms");
		text_append(notes, size, " %s=%s", names[phase], time);
	}
	text_append(notes, size, "; engine=host keeps yours\n");
}

int offload_confirm(const struct offload *offload, const struct config *config,
		    const struct layer *layer, char *notes, size_t size, struct error *error)
{
	if (layer->offload.needs_host && !layer->offload.barred)
		return refuse(error, "%s" HOST_REMEDY, layer->offload.why);
	for (size_t i = 0; i < config->device_count; i++) {
		const struct engine_run *run = find_run(&offload->assignments[i], layer);

		if (run && run->grant.channels)
			note_times(&config->devices[i], layer->params.phase, run->grant.times_ms,
				   notes, size);
	}
	return 0;
}

void offload_resume_program(struct offload *offload, size_t device, uint64_t channels)
{
	offload->assignments[device].resumed = channels;
}
