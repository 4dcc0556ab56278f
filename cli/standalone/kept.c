#include "cli/standalone/kept.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "layers/content.h"
#include "layers/reload.h"
#include "util/channels.h"
#include "util/clock.h"
#include "util/text.h"

static struct chipctl_device *handle_of(const struct show *show, size_t device)
{
	return show->config->devices[device].handle;
}

static uint64_t serial_of(enum chipctl_switch position)
{
	return position == CHIPCTL_ON	 ? 0
	       : position == CHIPCTL_OFF ? BASE_REQUEST + 1
					 : BASE_REQUEST - 1;
}

static uint16_t position_of(uint64_t serial, uint64_t request)
{
	return !serial ? CHIPCTL_ON : request >= serial ? CHIPCTL_OFF_BEFORE : CHIPCTL_OFF;
}

static void load_channel(struct stack *stack, size_t index, const struct chipctl_channel *kept)
{
	struct control *control = &stack->controls.channels[index];
	struct base *base = &stack->canvas.base[index];
	struct control old = control_at(control->configured);

	*control = old;
	if (kept->last_lit)
		old = (struct control){.dimmer = kept->dimmer,
				       .last_lit = kept->last_lit,
				       .configured = kept->configured,
				       .dimming = kept->dimmer};
	old.off = serial_of(kept->off);
	old.all_off = serial_of(kept->all_off);
	controls_restore(&stack->controls, index, &old);
	base->content = kept->content;
	base->is_touched = false;
	if (kept->is_dimmed && control->dimmer)
		base->content.level = (uint16_t)earlier(
			(uint64_t)kept->content.level * FULL_LEVEL / control->dimmer, FULL_LEVEL);
	/* Without the files that have dimmed it, it must not come back brighter. */
	else if (!stack->config->devices[device_of_channel(index)].in_light &&
		 old.configured != control->configured)
		base->content.level = control_dim(&old, kept->content.level);
}

static bool begins_on(const struct light *light, size_t device)
{
	return device_of_channel(light->channels[0]) == device;
}

int kept_load(struct show *show, size_t device)
{
	const struct config *config = show->config;
	struct stack *stack = &show->stack;
	struct chipctl_lights kept;
	const int result = chipctl_get_lights(handle_of(show, device), &kept);

	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		load_channel(stack, first_channel(device) + i, &kept.channels[i]);
	for (size_t i = 0; i < config->light_count; i++) {
		const uint32_t name = (uint32_t)word_hash(config->lights[i].name);

		if (!begins_on(&config->lights[i], device))
			continue;
		stack->controls.colors[i][0] = '\0';
		for (size_t j = 0; j < ARRAY_SIZE(kept.colors) && kept.colors[j].text[0]; j++)
			if (kept.colors[j].light == name)
				memcpy(stack->controls.colors[i], kept.colors[j].text,
				       CHIPCTL_COLOR_SIZE);
	}
	stack->canvas.has_base = true;
	stack->changes++;
	if (stack->last_serial <= BASE_REQUEST)
		stack->last_serial = serial_of(CHIPCTL_OFF);
	return result;
}

int kept_examine(struct show *show, size_t device)
{
	const int is_dark = chipctl_is_dark(handle_of(show, device));
	struct chipctl_lights kept;

	chipctl_get_lights(handle_of(show, device), &kept);
	for (unsigned i = 0; is_dark >= 0 && i < CHIPCTL_MAX_CHANNELS; i++)
		show->stack.canvas.base[first_channel(device) + i].finding =
			is_dark				 ? FOUND_DARK
			: kept.borrowed & channel_bit(i) ? FOUND_LIT
							 : FOUND_AS_KEPT;
	return is_dark;
}

static void warn_of_steady_light(const char *why)
{
	fprintf(stderr, "ledctl: %s, so the light has come back steady\n", why);
}

/* Takes the layer over, and puts it on these of the device's channels, beneath all newer ones. */
static void add_resumed(struct stack *stack, struct layer *layer, size_t device, uint64_t channels)
{
	bool *others = canvas_clear_marks(&stack->canvas);
	struct error unused;

	for (size_t i = 0; i < stack->canvas.channels; i++)
		others[i] = device_of_channel(i) != device ||
			    !(channels & channel_bit((unsigned)(i % CHIPCTL_MAX_CHANNELS)));
	if (!layer_yield(layer, others) || stack_make_room(stack, &layer, 1, &unused) < 0) {
		warn_of_steady_light("its scene is no longer known");
		layer_free(layer);
		return;
	}
	layer->priority = DEFAULT_PRIORITY;
	layer->serial = layer->request = BASE_REQUEST;
	layer->params.engine = ENGINE_CHIP;
	layer->params.fade = 0;
	stack_insert(stack, layer);
}

/* Builds a breathe with these times, whose peaks are the device's kept levels. */
static struct layer *build_pattern(const struct stack *stack, size_t device,
				   const uint32_t *times_ms, uint64_t now)
{
	struct layer *layer = layer_new(LAYER_DIRECT, now);
	struct color *peaks = calloc(CHIPCTL_MAX_CHANNELS, sizeof(*peaks));
	struct error unused;

	if (!layer || !peaks ||
	    target_add_device(stack->config, device, &layer->target, &unused) < 0) {
		free(peaks);
		layer_free(layer);
		return NULL;
	}
	for (size_t i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		peaks[i].part[0] = stack->canvas.base[first_channel(device) + i].content.level;
	layer->params.palette = (struct palette){.colors = peaks, .count = CHIPCTL_MAX_CHANNELS};
	layer->params.effect = scene_key_effect(KEY_RISE);
	for (unsigned phase = 0; phase < PHASE_COUNT; phase++) {
		layer->params.phase[phase] = times_ms[phase] * MILLISECOND;
		layer->params.period += layer->params.phase[phase];
	}
	return layer;
}

/* Builds the layer that a program or a stagger was made from, if the files still allow that. */
static struct layer *build_scene(const struct config *config, size_t device, char *request,
				 uint64_t now)
{
	const char *verb = strsep(&request, " ");
	const bool is_scene = same_word(verb, "play");
	const char *name = is_scene ? strsep(&request, " ") : verb;
	const struct play play = {name, request, (int)device, .start = now};
	struct layer *layer = NULL;
	struct error unused;

	if (!request || reload_build(config, play, !is_scene, NO_DEVICE, &layer, &unused) < 0)
		return NULL;
	return layer;
}

static bool has_times(const struct chipctl_content *content)
{
	return content->times_ms[0] | content->times_ms[1] | content->times_ms[2] |
	       content->times_ms[3];
}

/* Returns the device's channels whose kept content shows and moves, and were touched. */
static uint64_t find_moving(struct show *show, size_t device, const struct chipctl_lights *kept,
			    uint64_t *programmed)
{
	struct canvas *canvas = &show->stack.canvas;
	uint64_t moving = 0;

	for (unsigned i = 0; i < show->config->devices[device].channels; i++) {
		const size_t channel = first_channel(device) + i;
		struct base *base = &canvas->base[channel];

		/* The files give its light another brightness than they did at the last command. */
		base->is_touched |=
			show->config->devices[device].in_light && kept->channels[i].last_lit &&
			kept->channels[i].configured != canvas->controls[channel].configured;
		/* How many of its cycles are left is not known. */
		if (base->is_touched && base->content.motion == CHIPCTL_COUNTED)
			base->content = (struct chipctl_content){0};
		if (base->content.motion == CHIPCTL_STEADY ||
		    !canvas_base_passes(canvas, channel) || !canvas->controls[channel].dimmer)
			continue;
		*programmed |= base->content.programmed ? channel_bit(i) : 0;
		moving |= base->is_touched && (base->content.level || base->content.programmed)
				  ? channel_bit(i)
				  : 0;
	}
	return moving;
}

/* Returns the channels whose content is from the scene in this place of the list. */
static uint64_t channels_of_scene(const struct chipctl_lights *kept, size_t place)
{
	uint64_t channels = 0;

	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		channels |= kept->channels[i].content.programmed == place + 1 ? channel_bit(i) : 0;
	return channels;
}

/* Plays each scene again that has any of the `moving` channels, on all that it has of `shown`. */
static void resume_scenes(struct show *show, size_t device, struct chipctl_lights *kept,
			  uint64_t moving, uint64_t shown, uint64_t now)
{
	uint64_t without_words = 0;

	for (size_t i = 0; i < ARRAY_SIZE(kept->scenes); i++) {
		const uint64_t channels = shown & channels_of_scene(kept, i);
		struct layer *scene =
			moving & channels ? build_scene(show->config, device, kept->scenes[i], now)
					  : NULL;

		if (scene)
			add_resumed(&show->stack, scene, device, channels);
		else
			without_words |= moving & channels;
	}
	offload_resume_program(&show->offload, device, without_words);
}

static void resume_device(struct show *show, size_t device, uint64_t now)
{
	struct stack *stack = &show->stack;
	const struct base *base = &stack->canvas.base[first_channel(device)];
	struct chipctl_lights kept;
	uint64_t programmed = 0;

	chipctl_get_lights(handle_of(show, device), &kept);

	const uint64_t moving = find_moving(show, device, &kept, &programmed);

	if (!moving)
		return;
	content_find(stack, now);

	bool *marks = canvas_clear_marks(&stack->canvas);

	/* No chip can fade into a pattern, and an AW9120 would start again at every step. */
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++) {
		const size_t channel = first_channel(device) + i;
		const struct chipctl_channel *before = &kept.channels[i];
		const bool was_dark = before->off == CHIPCTL_OFF ||
				      before->all_off == CHIPCTL_OFF || !before->content.level;

		/* An engine that takes channels in threes would count a fade from dark to dark as
		 * a neighbour's light. */
		marks[channel] =
			(moving & channel_bit(i)) || (was_dark && !content_is_on(stack, channel));
		if (moving & channel_bit(i))
			stack->controls.channels[channel].ramp.duration = 0;
	}
	stack_settle(stack, marks);
	resume_scenes(show, device, &kept, moving, programmed, now);
	for (uint64_t left = moving & ~programmed; left;) {
		const struct chipctl_content *first = &base[__builtin_ctzll(left)].content;
		struct layer *pattern = has_times(first)
						? build_pattern(stack, device, first->times_ms, now)
						: NULL;
		uint64_t alike = 0;

		for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
			if (memcmp(base[i].content.times_ms, first->times_ms,
				   sizeof(first->times_ms)) == 0)
				alike |= left & channel_bit(i);
		if (pattern)
			add_resumed(stack, pattern, device, alike);
		left &= ~alike;
	}
}

/* A chip cannot blend, so the host has to draw the patterns that a moving clear scene is over. */
static void touch_veiled_patterns(struct stack *stack, const struct layer *layer)
{
	size_t at = 0;

	if (!layer->params.is_clear || !layer_moves(layer))
		return;
	for (const uint16_t *channel = NULL; (channel = layer_next_channel(layer, &at));) {
		struct base *base = &stack->canvas.base[*channel];

		base->is_touched |= base->content.motion != CHIPCTL_STEADY;
	}
}

void kept_resume(struct show *show, uint64_t now)
{
	for (size_t i = 0; i < show->stack.count; i++)
		touch_veiled_patterns(&show->stack, stack_at(&show->stack, i));
	for (size_t i = 0; i < show->config->device_count; i++)
		if (!outputs_at(&show->outputs, i)->idle)
			resume_device(show, i, now);
}

bool kept_give_up(struct show *show, uint64_t now)
{
	struct stack *stack = &show->stack;
	bool any = false;

	for (size_t i = stack->count; i-- > 0;) {
		struct layer *layer = stack_at(stack, i);

		if (layer->serial != BASE_REQUEST || layer->offload.barred ||
		    layer_is_on_chip(layer))
			continue;
		warn_of_steady_light(layer->offload.why);
		stack_touch_channels(stack, canvas_mark_target(&stack->canvas, &layer->target));
		stack_end(stack, layer, now);
		any = true;
	}
	return any;
}

static void save_colors(const struct show *show, size_t device, struct chipctl_lights *kept)
{
	size_t count = 0;

	if (!show->config->devices[device].in_light)
		return;
	memset(kept->colors, 0, sizeof(kept->colors));
	for (size_t i = 0; i < show->config->light_count && count < ARRAY_SIZE(kept->colors); i++) {
		if (!begins_on(&show->config->lights[i], device) ||
		    !show->stack.controls.colors[i][0])
			continue;
		kept->colors[count].light = (uint32_t)word_hash(show->config->lights[i].name);
		memcpy(kept->colors[count++].text, show->stack.controls.colors[i],
		       CHIPCTL_COLOR_SIZE);
	}
}

/* Returns the place that has these words, else one that is not needed, else the last. */
static size_t find_place(const struct chipctl_lights *kept, const char *words)
{
	size_t place = 0;

	for (size_t i = 0; i < ARRAY_SIZE(kept->scenes); i++)
		if (strcmp(kept->scenes[i], words) == 0)
			return i;
	while (place + 1 < ARRAY_SIZE(kept->scenes) && kept->scenes[place][0] &&
	       channels_of_scene(kept, place))
		place++;
	return place;
}

static void save_scene(const struct layer *layer, unsigned channel, struct chipctl_lights *kept)
{
	const bool is_scene = layer->kind == LAYER_SCENE;
	char words[CHIPCTL_SCENE_SIZE];
	const int length =
		snprintf(words, sizeof(words), "%s%s %s", is_scene ? "play " : "",
			 is_scene ? layer->source.scene : layer->source.verb, layer->source.words);

	/* Some of the words would make another scene, whereas the verb alone makes none. */
	if (length >= (int)sizeof(words))
		words[strcspn(words, " ")] = '\0';

	const size_t place = find_place(kept, words);

	text_copy(kept->scenes[place], sizeof(kept->scenes[place]), words);
	kept->channels[channel].content.programmed = (uint16_t)(place + 1);
}

void kept_save(struct show *show, size_t device, uint64_t now)
{
	struct canvas *canvas = &show->stack.canvas;
	const uint64_t programmed =
		outputs_at(&show->outputs, device)->wanted.light.engines.programmed;
	const uint64_t channels = canvas_covered(canvas, device);
	const struct layer *tops[CHIPCTL_MAX_CHANNELS] = {NULL};
	const struct layer *layer = NULL;
	struct chipctl_lights kept;

	content_of_base(canvas);
	for (size_t i = 0; (layer = stack_at(&show->stack, i)); i++) {
		size_t at = 0;

		if (layer->serial == BASE_REQUEST || !layer_has_light(layer))
			continue;
		content_of_layer(layer, now, canvas->contents);
		for (const uint16_t *channel = NULL; (channel = layer_next_channel(layer, &at));)
			if (device_of_channel(*channel) == device)
				tops[*channel % CHIPCTL_MAX_CHANNELS] = layer;
	}
	chipctl_get_lights(handle_of(show, device), &kept);
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++) {
		const size_t index = first_channel(device) + i;
		const struct control *control = &canvas->controls[index];
		const uint64_t request = tops[i] ? tops[i]->request : BASE_REQUEST;

		if (!(channels & channel_bit(i)))
			continue;
		kept.channels[i] = (struct chipctl_channel){
			.content = tops[i] ? canvas->contents[index] : canvas->base[index].content,
			.off = position_of(control->off, request),
			.all_off = position_of(control->all_off, request),
			.dimmer = control->dimmer,
			.last_lit = control->last_lit,
			.configured = control->configured,
			.is_dimmed = !show->config->devices[device].in_light &&
				     control->dimmer == FULL_LEVEL,
		};
		/* The last frame of a stream stays as a steady light. */
		if (tops[i] && tops[i]->kind == LAYER_FRAMES)
			kept.channels[i].content.motion = CHIPCTL_STEADY;
	}
	/* A pattern's times do not tell a stagger, so that needs its words as a program does. */
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		if (tops[i] && (channels & channel_bit(i)) &&
		    ((programmed & channel_bit(i)) ||
		     (tops[i]->params.stagger && layer_is_on_chip(tops[i]))))
			save_scene(tops[i], i, &kept);
	save_colors(show, device, &kept);
	chipctl_set_lights(handle_of(show, device), &kept, channels);
}

void kept_note_borrowed(struct chipctl_device *handle, uint64_t channels)
{
	struct chipctl_lights kept;

	chipctl_get_lights(handle, &kept);
	kept.borrowed = channels;
	chipctl_set_lights(handle, &kept, 0);
}
