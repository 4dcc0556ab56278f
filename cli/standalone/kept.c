#include "cli/standalone/kept.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/standalone/standalone.h"
#include "layers/content.h"
#include "layers/reload.h"
#include "layers/switch.h"
#include "util/clock.h"
#include "util/text.h"

/* The serials that stand for a switch's positions, among the requests of the base. */
static const uint64_t serial_of[] = {
	[CHIPCTL_OFF_BEFORE] = BASE_REQUEST - 1,
	[CHIPCTL_OFF_BENEATH] = VEIL_REQUEST - 1,
	[CHIPCTL_OFF] = VEIL_REQUEST + 1,
};

static void load_channel(struct stack *stack, size_t index, struct chipctl_channel *kept)
{
	struct control *control = &stack->controls.channels[index];
	struct control old = control_at(control->configured);
	uint16_t *level = &kept->content.level;

	*control = old;
	if (kept->last_lit)
		old = (struct control){.dimmer = kept->dimmer,
				       .last_lit = kept->last_lit,
				       .configured = kept->configured,
				       .dimming = kept->dimmer};
	old.off = serial_of[kept->off];
	old.all_off = serial_of[kept->all_off];
	controls_restore(&stack->controls, index, &old);
	if (kept->is_dimmed && control->dimmer)
		*level = (uint16_t)earlier((uint64_t)*level * FULL_LEVEL / control->dimmer,
					   FULL_LEVEL);
	/* Without the files that have dimmed it, it must not come back brighter. */
	else if (!stack->config->devices[device_of_channel(index)].in_light &&
		 old.configured != control->configured)
		*level = control_dim(&old, *level);
}

static bool begins_on(const struct light *light, size_t device)
{
	return device_of_channel(light->channels[0]) == device;
}

int kept_load(struct show *show, size_t device)
{
	const struct config *config = show->config;
	struct stack *stack = &show->stack;
	struct chipctl_lights *kept = &stack->bases[device].kept;
	const int result = chipctl_get_lights(handle_of(show, device), kept);

	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		load_channel(stack, first_channel(device) + i, &kept->channels[i]);
	for (size_t i = 0; i < config->light_count; i++) {
		const uint32_t name = (uint32_t)word_hash(config->lights[i].name);

		if (!begins_on(&config->lights[i], device))
			continue;
		stack->controls.colors[i][0] = '\0';
		for (size_t j = 0; j < ARRAY_SIZE(kept->colors) && kept->colors[j].text[0]; j++)
			if (kept->colors[j].light == name)
				memcpy(stack->controls.colors[i], kept->colors[j].text,
				       CHIPCTL_COLOR_SIZE);
	}
	stack->bases[device].touched = 0;
	stack->changes++;
	if (stack->last_serial < serial_of[CHIPCTL_OFF])
		stack->last_serial = serial_of[CHIPCTL_OFF];
	return result;
}

int kept_examine(struct show *show, size_t device)
{
	struct base *base = &show->stack.bases[device];
	const int loaded = kept_load(show, device);
	const int is_dark = loaded < 0 ? loaded : chipctl_is_dark(handle_of(show, device));

	base->found_dark = is_dark > 0 ? UINT64_MAX : 0;
	base->found_lit = is_dark == 0 ? base->kept.borrowed : 0;
	return is_dark;
}

void kept_forget(struct show *show, int selected)
{
	switch_forget(&show->stack, selected);
	for (size_t i = 0; i < show->config->device_count; i++)
		if (device_is_selected(selected, i))
			show->stack.bases[i].kept = (struct chipctl_lights){0};
}

static void warn_of_steady_light(const char *why)
{
	fprintf(stderr, "ledctl: %s, so the light has come back steady\n", why);
}

/* Takes the layer over, and puts it on these of the device's channels, beneath all newer ones. */
static void add_resumed(struct stack *stack, struct layer *layer, size_t device, uint64_t channels)
{
	struct mask mask = {0};

	mask.of[device] = channels;
	if (!layer_narrow(layer, &mask) || stack_make_room(stack, &layer, 1, NO_MESSAGE) < 0) {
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

	if (!layer || !peaks ||
	    target_add(stack->config, PIXEL_CHANNEL, device, &layer->target, NO_MESSAGE) < 0) {
		free(peaks);
		layer_free(layer);
		return NULL;
	}
	for (size_t i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		peaks[i].part[0] = stack->bases[device].kept.channels[i].content.level;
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
	const char *scene = same_word(verb, "play") ? strsep(&request, " ") : NULL;
	const struct play play = {scene ? NULL : verb, scene, request, (int)device, .start = now};
	struct layer *layer = NULL;

	if (request)
		reload_build(config, play, NO_DEVICE, &layer, NO_MESSAGE);
	return layer;
}

/* Returns the device's channels whose kept content shows and moves. */
static uint64_t find_moving(struct stack *stack, size_t device)
{
	struct base *base = &stack->bases[device];
	uint64_t moving = 0;

	for (unsigned i = 0; i < stack->config->devices[device].channels; i++) {
		const struct control *control =
			&stack->controls.channels[first_channel(device) + i];
		struct chipctl_channel *kept = &base->kept.channels[i];

		/* The files give its light another brightness than they did at the last command. */
		if (stack->config->devices[device].in_light && kept->last_lit &&
		    kept->configured != control->configured)
			base->touched |= channel_bit(i);
		/* How many of its cycles are left is not known. */
		if ((base->touched & channel_bit(i)) && kept->content.motion == CHIPCTL_COUNTED)
			kept->content = (struct chipctl_content){0};
		if (kept->content.motion != CHIPCTL_STEADY &&
		    control_passes(control, BASE_REQUEST) && control->dimmer &&
		    (kept->content.level || kept->content.programmed))
			moving |= channel_bit(i);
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

/* Plays each scene again that has a touched channel, on all of its channels that are `moving`. */
static void resume_scenes(struct stack *stack, size_t device, uint64_t moving, uint64_t now)
{
	struct base *base = &stack->bases[device];

	for (size_t i = 0; i < ARRAY_SIZE(base->kept.scenes); i++) {
		const uint64_t channels = moving & channels_of_scene(&base->kept, i);

		if (!(channels & base->touched))
			continue;

		struct layer *scene = build_scene(stack->config, device, base->kept.scenes[i], now);

		/* Without its words, the chip can still go back to the program that it last ran. */
		if (scene)
			add_resumed(stack, scene, device, channels);
		else
			base->leaving.resumed |= channels & base->touched;
	}
}

/* Starts a pattern for each set of times among the channels that no scene is kept for. */
static void resume_patterns(struct stack *stack, size_t device, uint64_t channels, uint64_t now)
{
	const struct chipctl_channel *kept = stack->bases[device].kept.channels;

	for_each_channel (first, channels, CHIPCTL_MAX_CHANNELS) {
		const uint32_t *times = kept[first].content.times_ms;
		uint64_t alike = 0;

		for_each_channel (i, channels, CHIPCTL_MAX_CHANNELS)
			if (!kept[i].content.programmed &&
			    memcmp(kept[i].content.times_ms, times,
				   sizeof(kept[i].content.times_ms)) == 0)
				alike |= channel_bit(i);
		channels &= ~alike;
		if (!alike || !(times[0] | times[1] | times[2] | times[3]))
			continue;

		struct layer *pattern = build_pattern(stack, device, times, now);

		if (pattern)
			add_resumed(stack, pattern, device, alike);
	}
}

static void resume_device(struct stack *stack, size_t device, uint64_t now)
{
	const struct base *base = &stack->bases[device];
	const uint64_t moving = find_moving(stack, device);
	const uint64_t resumed = moving & base->touched;

	if (!resumed)
		return;

	const struct contents *contents = contents_find(stack, now);
	struct mask at_once = {0};

	/* No chip can fade into a pattern, and an AW9120 would start again at every step. */
	at_once.of[device] = resumed;
	for_each_channel (i, resumed, CHIPCTL_MAX_CHANNELS)
		stack->controls.channels[first_channel(device) + i].ramp.duration = 0;
	/* An engine that takes channels in threes would count a fade from dark to dark as light. */
	for_each_channel (i, ~contents->on.of[device], CHIPCTL_MAX_CHANNELS) {
		const struct chipctl_channel *kept = &base->kept.channels[i];

		if (kept->off == CHIPCTL_OFF || kept->all_off == CHIPCTL_OFF ||
		    !kept->content.level)
			at_once.of[device] |= channel_bit(i);
	}
	resume_scenes(stack, device, moving, now);
	resume_patterns(stack, device, resumed, now);
	stack_settle(stack, &at_once);
}

/* A chip cannot blend, so the host has to draw the patterns that a moving clear scene is over. */
static void touch_veiled_patterns(struct stack *stack, const struct layer *layer)
{
	if (!layer->params.is_clear || !layer_moves(layer))
		return;
	for (struct cursor at = {0}; target_next(&layer->target, &at);) {
		struct base *base = &stack->bases[device_of_channel(at.channel)];
		const unsigned pin = pin_of_channel(at.channel);

		if (base->kept.channels[pin].content.motion != CHIPCTL_STEADY)
			base->touched |= channel_bit(pin);
	}
}

/* Leaves steady the resumed layers that no engine is free for. Returns whether there are any. */
static bool give_up(struct stack *stack, uint64_t now)
{
	bool any = false;

	for (size_t i = stack->count; i-- > 0;) {
		struct layer *layer = stack->layers[i];

		if (layer->serial != BASE_REQUEST || layer->offload.offer == OFFER_BARRED ||
		    layer_is_on_chip(layer))
			continue;

		const struct mask channels = mask_of_target(&layer->target);

		warn_of_steady_light(layer->offload.why);
		stack_touch(stack, &channels);
		stack_end(stack, layer, now);
		any = true;
	}
	return any;
}

void kept_resume(struct show *show, uint64_t now)
{
	struct stack *stack = &show->stack;

	for_each_layer (layer, stack)
		touch_veiled_patterns(stack, layer);
	for (size_t i = 0; i < show->config->device_count; i++)
		if (!outputs_at(&show->outputs, i)->idle)
			resume_device(stack, i, now);
	show_render(show, now);
	if (give_up(stack, now))
		show_render(show, now);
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

/* `top` and `bottom` are the newest and the oldest request that a channel's content comes from. */
static uint16_t position_of(uint64_t serial, uint64_t top, uint64_t bottom)
{
	if (serial > top)
		return CHIPCTL_OFF;
	if (serial > bottom)
		return CHIPCTL_OFF_BENEATH;
	return serial ? CHIPCTL_OFF_BEFORE : CHIPCTL_ON;
}

static uint16_t share_of(uint32_t part, uint32_t whole)
{
	return (uint16_t)(whole ? (part * FULL_LEVEL + whole / 2) / whole : 0);
}

/* Adds what a switch hides of the `old` content beneath a partly clear layer, for a later `on`. */
static void add_hidden(struct chipctl_channel *kept, uint16_t clear, struct chipctl_content old,
		       struct chipctl_content visible)
{
	const struct chipctl_content shown = kept->content;

	kept->content.asked = level_over(shown.asked, clear, (uint16_t)(old.asked - visible.asked));
	kept->content.color = level_over(shown.color, clear, (uint16_t)(old.color - visible.color));
	kept->content.level = level_over(shown.level, clear, (uint16_t)(old.level - visible.level));
	kept->asked_share = share_of(shown.asked, kept->content.asked);
	kept->level_share = share_of(shown.level, kept->content.level);
}

static struct chipctl_channel channel_to_keep(const struct stack *stack,
					      const struct content *content, size_t index)
{
	const size_t device = device_of_channel(index);
	const struct control *control = &stack->controls.channels[index];
	struct chipctl_channel kept = stack->bases[device].kept.channels[pin_of_channel(index)];
	uint64_t top = VEIL_REQUEST;
	uint64_t bottom = BASE_REQUEST;

	if (content->clear < FULL_LEVEL) {
		const struct chipctl_content old = kept.content;

		kept = (struct chipctl_channel){.content = content->light};
		top = content->owner->request;
		bottom = content->clear ? BASE_REQUEST : top;
		if (content->clear)
			add_hidden(&kept, content->clear, old, canvas_base_content(stack, index));
		/* The last frame of a stream stays as a steady light. */
		if (content->owner->kind == LAYER_FRAMES)
			kept.content.motion = CHIPCTL_STEADY;
	}
	kept.off = position_of(control->off, top, bottom);
	kept.all_off = position_of(control->all_off, top, bottom);
	kept.dimmer = control->dimmer;
	kept.last_lit = control->last_lit;
	kept.configured = control->configured;
	kept.is_dimmed = !stack->config->devices[device].in_light && control->dimmer == FULL_LEVEL;
	return kept;
}

void kept_save(struct show *show, size_t device, uint64_t now)
{
	struct stack *stack = &show->stack;
	const uint64_t programmed =
		outputs_at(&show->outputs, device)->wanted.light.engines.programmed;
	const uint64_t channels = stack->bases[device].covered | stack->bases[device].touched;
	const size_t first = first_channel(device);
	struct contents *contents = contents_of_base(stack);
	struct chipctl_lights kept;

	for_each_layer (layer, stack)
		if (layer->serial != BASE_REQUEST)
			contents_add(contents, layer, NULL, now);
	chipctl_get_lights(handle_of(show, device), &kept);
	for_each_channel (i, channels, CHIPCTL_MAX_CHANNELS)
		kept.channels[i] = channel_to_keep(stack, &contents->of[first + i], first + i);
	for_each_channel (i, channels, CHIPCTL_MAX_CHANNELS) {
		const struct layer *owner = contents->of[first + i].owner;

		/* A pattern's times leave out its stagger, so that needs the words too. */
		if (owner && ((programmed & channel_bit(i)) ||
			      (owner->params.stagger && layer_is_on_chip(owner))))
			save_scene(owner, i, &kept);
	}
	save_colors(show, device, &kept);
	chipctl_set_lights(handle_of(show, device), &kept, channels);
}
