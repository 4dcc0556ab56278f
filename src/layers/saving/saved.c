/* A layer is saved as the words that made it, so it returns with the files as they are by then. */
#include "layers/saving/saved.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "layers/reload.h"
#include "layers/saving/saved_controls.h"
#include "layers/saving/version1.h"
#include "util/clock.h"
#include "util/document.h"
#include "util/text.h"

#define FORMAT_VERSION 2

static const char *label_of(const struct config *config, int device)
{
	return device == NO_DEVICE ? "" : chipctl_label(config->devices[device].handle);
}

/* Gives a set of bits for each device that has any of the channels. */
static json_t *pack_mask(const struct config *config, const struct mask *mask)
{
	json_t *channels = json_object();

	for (size_t i = 0; i < config->device_count; i++)
		if (mask->of[i])
			document_set(&channels, label_of(config, (int)i),
				     json_integer((json_int_t)mask->of[i]));
	return channels;
}

/* Leaves out the layer's times. `age` and `parent` stand for its serial and its parent's. */
static json_t *pack_layer(const struct stack *stack, const struct layer *layer, uint64_t age,
			  uint64_t parent)
{
	const struct config *config = stack->config;
	const struct heritage heritage = play_again(config, layer).heritage;
	json_t *entry = json_object();

	document_set(&entry, "verb", json_string(layer->source.verb));
	document_set(&entry, "scene", json_string(layer->source.scene));
	document_set(&entry, "words", json_string(or_empty(layer->source.words)));
	document_set(&entry, "device", json_string(label_of(config, layer->source.selected)));
	document_set(&entry, "sole_device",
		     json_string(label_of(config, layer_sole_device(layer))));
	document_set(&entry, "name", json_string(layer->name));
	document_set(&entry, "target", json_string(or_empty(heritage.target)));
	document_set(&entry, "with", json_string(or_empty(layer->params.with)));
	document_set(&entry, "priority", json_integer(heritage.priority));
	document_set(&entry, "unnamed", json_boolean(layer->unnamed));
	document_set(&entry, "age", json_integer((json_int_t)age));
	document_set(&entry, "parent", json_integer((json_int_t)parent));
	document_set(&entry, "request", saved_rank(stack, layer->request));
	document_set(&entry, "lost", pack_mask(config, &heritage.lost));
	return entry;
}

/* Returns the start-up scene that the saved layers stand for, or "" if it has to play anew. */
static const char *saved_startup(const struct show *show, enum occasion occasion)
{
	for_each_layer (layer, &show->stack)
		if (occasion == AFTER_REBOOT && layer->priority == STARTUP_PRIORITY &&
		    !layer->parent && !layer->fade.ending && layer->params.duration)
			return "";
	return show->config->device_count ? show->config->startup : "";
}

/* Takes `layers` over. */
static char *format(const struct show *show, enum occasion occasion, bool stays_lit, json_t *layers)
{
	json_auto_t *saved = json_object();

	document_set(&saved, "version", json_integer(FORMAT_VERSION));
	document_set(&saved, "lit", json_boolean(stays_lit));
	document_set(&saved, "startup", json_string(saved_startup(show, occasion)));
	document_set(&saved, "brightness", json_integer(show->brightness));
	document_set(&saved, "configured_brightness", json_integer(show->config->brightness));
	document_set(&saved, "layers", layers);
	saved_controls_pack(&saved, &show->stack);
	return document_format(saved, JSON_COMPACT);
}

static bool outlasts_restart(const struct layer *layer)
{
	return !layer->fade.ending && layer->kind != LAYER_FRAMES && !layer->client;
}

/* Nothing tells how much of a duration has passed while the machine was down. */
static bool outlasts_reboot(const struct layer *layer)
{
	return outlasts_restart(layer) && layer_is_ordinary(layer) && !layer->params.duration;
}

/* Whether it matters how far the layer's effect has got. */
static bool has_progress(const struct layer *layer)
{
	return (layer->params.repeat || layer->params.has_from) && !layer->params.follows_clock;
}

/* Returns the time that the effect had reached at the layer's start, in an earlier boot. */
static uint64_t head_start(const struct layer *layer)
{
	const uint64_t reached = layer->start + layer->tempo.time;

	return has_progress(layer) && reached > layer->tempo.at ? reached - layer->tempo.at : 0;
}

char *saved_format(const struct show *show, bool stays_lit)
{
	json_t *layers = json_array();

	for_each_layer (layer, &show->stack) {
		if (!outlasts_restart(layer))
			continue;

		json_t *entry = pack_layer(&show->stack, layer, layer->serial, layer->parent);

		document_set(&entry, "start", json_integer((json_int_t)layer->start));
		document_set(&entry, "time", json_integer((json_int_t)head_start(layer)));
		document_set(&entry, "asked_at", json_integer((json_int_t)layer->asked_at));
		document_append(&layers, entry);
	}
	return format(show, AFTER_RESTART, stays_lit, layers);
}

/* What `with` has started is remembered only with all the layers that it comes from. */
static bool is_remembered(const struct stack *stack, const struct layer *layer)
{
	for (size_t depth = 0; layer && outlasts_reboot(layer) && depth < MAX_LAYERS; depth++) {
		if (!layer->parent)
			return true;
		layer = stack_parent(stack, layer);
	}
	return false;
}

/* Returns the layer's place among the remembered ones, from 1 at the bottom. */
static uint64_t place_of(const struct stack *stack, const struct layer *layer)
{
	uint64_t place = 1;

	for (size_t i = 0; stack_at(stack, i) != layer; i++)
		place += is_remembered(stack, stack_at(stack, i));
	return place;
}

char *saved_format_remembered(const struct show *show, uint64_t now)
{
	const struct stack *stack = &show->stack;
	json_t *layers = json_array();

	for_each_layer (layer, stack) {
		if (!is_remembered(stack, layer))
			continue;

		/* Places stand for serials, so that asking for the same again is no change. */
		json_t *entry =
			pack_layer(stack, layer, json_array_size(layers) + 1,
				   layer->parent ? place_of(stack, stack_parent(stack, layer)) : 0);

		if (has_progress(layer) && now == NEVER)
			document_set(&entry, "start", json_integer((json_int_t)layer->start));
		else if (has_progress(layer))
			document_set(&entry, "time",
				     json_integer((json_int_t)layer_time(layer, now)));
		document_append(&layers, entry);
	}
	return format(show, AFTER_REBOOT, false, layers);
}

/* A member that is missing counts as 0. */
static uint64_t number_in(const json_t *entry, const char *key)
{
	return (uint64_t)json_integer_value(json_object_get(entry, key));
}

static int priority_in(const json_t *entry)
{
	return (int)json_integer_value(json_object_get(entry, "priority"));
}

static bool is_readable(const json_t *entry)
{
	static const char *const texts[] = {"verb", "scene",  "words", "device",
					    "name", "target", "with"};
	static const char *const numbers[] = {"age",   "parent", "request",
					      "start", "time",	 "asked_at"};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		if (!json_is_string(json_object_get(entry, texts[i])))
			return false;
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		if (number_in(entry, numbers[i]) >= INT64_MAX / 2)
			return false;
	return json_is_integer(json_object_get(entry, "priority")) &&
	       priority_in(entry) >= STARTUP_PRIORITY && priority_in(entry) <= UINT8_MAX &&
	       number_in(entry, "age") > 0 && strlen(text_at(entry, "name")) < NAME_SIZE;
}

static int build_layer(const struct config *config, const json_t *entry, int version,
		       uint64_t start, struct layer **layer, struct error *error)
{
	struct layer old = {.serial = number_in(entry, "age"),
			    .parent = number_in(entry, "parent"),
			    .request = number_in(entry, "request"),
			    .unnamed = is_true_at(entry, "unnamed")};
	struct play play = {
		.verb = text_at(entry, "verb"),
		.scene = text_at(entry, "scene"),
		.words = text_at(entry, "words"),
		.selected = saved_find_device(config, json_object_get(entry, "device")),
		.start = start,
		.heritage.from = &old,
		.heritage.priority = priority_in(entry),
		.heritage.target = *text_at(entry, "target") ? text_at(entry, "target") : NULL,
	};
	const int sole = saved_find_device(config, json_object_get(entry, "sole_device"));

	text_copy(old.name, sizeof(old.name), text_at(entry, "name"));
	if (*text_at(entry, "device") && play.selected == NO_DEVICE)
		return refuse(error, "%s is not configured", text_at(entry, "device"));
	for (size_t i = 0; i < config->device_count; i++)
		play.heritage.lost.of[i] =
			number_in(json_object_get(entry, "lost"), label_of(config, (int)i));
	if (version > 1)
		return reload_build(config, play, sole, layer, error);

	CLEANUP(text_free) char *words = version1_update(&play);

	play.words = words;
	return words ? reload_build(config, play, sole, layer, error) : out_of_memory(error);
}

/* One file that is being restored. */
struct restoring {
	struct stack *stack;
	enum occasion occasion;
	int version;
	uint64_t now;
};

static int restore_layer(const struct restoring *file, const json_t *entry, struct error *error)
{
	struct stack *stack = file->stack;
	const uint64_t now = file->now;
	const uint64_t start =
		file->occasion == AFTER_REBOOT ? now : earlier(number_in(entry, "start"), now);
	struct layer *layer = NULL;
	int result = build_layer(stack->config, entry, file->version, start, &layer, error);

	if (result < 0)
		return result;
	/* The files may have made a notice of its scene since, or given it a duration. */
	if (file->occasion == AFTER_REBOOT && !outlasts_reboot(layer))
		result = refuse(error, "it has a duration, or a priority above %d",
				MAX_ORDINARY_PRIORITY);
	else
		result = stack_make_room(stack, &layer, 1, error);
	if (result < 0) {
		layer_free(layer);
		return result;
	}
	layer->source.with_changed =
		layer->kind == LAYER_SCENE &&
		!same_word(or_empty(layer->params.with), text_at(entry, "with"));
	stack->last_serial = MAX(stack->last_serial, layer->serial);
	stack->last_serial = MAX(stack->last_serial, layer->request);
	if (number_in(entry, "asked_at") > start)
		layer->asked_at = earlier(number_in(entry, "asked_at"), now);
	layer_set_end(layer);
	if (has_progress(layer))
		layer_set_tempo(layer, start, number_in(entry, "time"), 0);
	/* It must not show up just to fade out. */
	if (layer->end <= now)
		layer->params.fade = 0;
	if (file->version == 1)
		version1_insert(stack, layer, entry, now);
	else
		stack_insert(stack, layer);
	return 0;
}

static int restore_layers(const struct restoring *file, const json_t *saved, bool with_startup,
			  struct error *error)
{
	struct error reason;
	int dropped = 0;

	for_each_at (entry, saved, "layers")
		if (!is_readable(entry))
			return refuse(error, "its layer %zu cannot be read", entry_index + 1);
	for_each_at (entry, saved, "layers") {
		if (priority_in(entry) == STARTUP_PRIORITY && !with_startup)
			continue;
		if (restore_layer(file, entry, &reason) < 0 && dropped++ == 0)
			error_set(error, "%s: %s", text_at(entry, "name"), reason.text);
	}
	stack_end_orphans(file->stack, false, file->now);
	play_renew_companions(file->stack, file->now);
	return dropped;
}

int saved_restore(struct show *show, const char *text, enum occasion occasion, uint64_t now,
		  struct error *error)
{
	json_auto_t *saved = json_loads(text, 0, NULL);
	const char *startup = NULL;
	json_t *layers = NULL;
	int version = 0;
	int lit = false;
	int brightness = 0;
	int configured = 0;

	if (!saved)
		return refuse(error, "it is cut short, or is not JSON");
	if (json_unpack(saved, "{sisbsssisiso}", "version", &version, "lit", &lit, "startup",
			&startup, "brightness", &brightness, "configured_brightness", &configured,
			"layers", &layers) < 0 ||
	    version < 1 || version > FORMAT_VERSION || !json_is_array(layers) || brightness < 0 ||
	    brightness > FULL_LEVEL)
		return refuse(error, "it is not a list of layers in version %d", FORMAT_VERSION);
	if (version == 1 && controls_prepare(&show->stack.controls) < 0)
		return out_of_memory(error);

	const struct restoring file = {&show->stack, occasion, version, now};
	const bool is_lit = lit && occasion == AFTER_RESTART;
	/* With `remember`, a start-up scene that had ended stays away, also from dark chips. */
	const bool startup_goes_on =
		(is_lit || show->config->remember) && same_word(startup, show->config->startup);
	const int dropped = restore_layers(&file, saved, startup_goes_on, error);

	if (dropped < 0)
		return dropped;
	if (configured == show->config->brightness)
		show->brightness = (uint16_t)brightness;
	if (version == 1)
		version1_restore_dimmers(&show->stack, json_object_get(saved, "lights"));
	else
		saved_controls_restore(&show->stack, saved);
	if (!startup_goes_on)
		play_replace_startup(&show->stack, now);
	show_begin(show, is_lit, now);
	return dropped;
}
