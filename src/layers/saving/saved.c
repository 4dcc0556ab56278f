/* A layer is saved as the words that made it, so it returns with the files as they are by then. */
#include "layers/saving/saved.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "layers/reload.h"
#include "layers/saving/saved_controls.h"
#include "layers/saving/version1.h"
#include "util/clock.h"
#include "util/document.h"
#include "util/text.h"

#define FORMAT_VERSION 2

/* The members of a record that depend on which file it is for. */
struct timing {
	uint64_t serial;
	uint64_t parent;
	uint64_t start;
	uint64_t time;
	uint64_t asked_at;
};

enum occasion {
	AFTER_RESTART,
	AFTER_REBOOT, /* the clock has started anew */
};

static const char *or_empty(const char *text)
{
	return text ? text : "";
}

static const char *label_of(const struct config *config, int device)
{
	return device == NO_DEVICE ? "" : chipctl_label(config->devices[device].handle);
}

static json_t *pack_lost(const struct config *config, const struct layer *layer)
{
	bool marks[MAX_DEVICES * CHIPCTL_MAX_CHANNELS];

	if (!layer->trimmed)
		return json_object();
	layer_mark_lost(layer, config, marks);
	return saved_channels_pack(config, marks);
}

static json_t *pack_layer(const struct config *config, const struct layer *layer,
			  const struct switch_order *order, struct timing timing)
{
	const struct scene_params *params = &layer->params;
	const bool inherits = !params->given[KEY_PRIORITY] || layer->priority == STARTUP_PRIORITY;
	json_t *entry = json_object();

	document_set(&entry, "verb", json_string(layer->source.verb));
	document_set(&entry, "scene", json_string(layer->source.scene));
	document_set(&entry, "words", json_string(or_empty(layer->source.words)));
	document_set(&entry, "device", json_string(label_of(config, layer->source.selected)));
	document_set(&entry, "sole_device",
		     json_string(label_of(config, layer_sole_device(layer))));
	document_set(&entry, "name", json_string(layer->name));
	document_set(&entry, "target",
		     json_string(params->given[KEY_TARGET] ? "" : or_empty(params->target)));
	document_set(&entry, "with", json_string(or_empty(params->with)));
	document_set(&entry, "priority",
		     json_integer(inherits ? layer->priority : DEFAULT_PRIORITY));
	document_set(&entry, "unnamed", json_boolean(layer->unnamed));
	document_set(&entry, "age", json_integer((json_int_t)timing.serial));
	document_set(&entry, "parent", json_integer((json_int_t)timing.parent));
	document_set(&entry, "request", json_integer(switch_order_rank(order, layer->request)));
	document_set(&entry, "start", json_integer((json_int_t)timing.start));
	document_set(&entry, "time", json_integer((json_int_t)timing.time));
	document_set(&entry, "asked_at", json_integer((json_int_t)timing.asked_at));
	document_set(&entry, "lost", pack_lost(config, layer));
	return entry;
}

/* Returns the start-up scene that the saved layers stand for, or "" if it has to play anew. */
static const char *saved_startup(const struct show *show, enum occasion occasion)
{
	const struct layer *layer = NULL;

	for (size_t i = 0; occasion == AFTER_REBOOT && (layer = stack_at(&show->stack, i)); i++)
		if (layer->priority == STARTUP_PRIORITY && !layer->parent && !layer->fade.ending &&
		    layer->params.duration)
			return "";
	return show->config->device_count ? show->config->startup : "";
}

/* Takes `layers` over, and frees the order. */
static char *format(const struct show *show, enum occasion occasion, bool stays_lit, json_t *layers,
		    struct switch_order *order)
{
	json_t *saved = order->serials ? json_object() : NULL;

	document_set(&saved, "version", json_integer(FORMAT_VERSION));
	document_set(&saved, "lit", json_boolean(stays_lit));
	document_set(&saved, "startup", json_string(saved_startup(show, occasion)));
	document_set(&saved, "brightness", json_integer(show->brightness));
	document_set(&saved, "configured_brightness", json_integer(show->config->brightness));
	document_set(&saved, "layers", layers);
	saved_controls_pack(&saved, &show->stack, order);
	free(order->serials);

	char *text = document_format(saved, JSON_COMPACT);

	json_decref(saved);
	return text;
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
	const struct layer *layer = NULL;
	json_t *layers = json_array();
	struct switch_order order = switch_order_find(&show->stack);

	for (size_t i = 0; (layer = stack_at(&show->stack, i)); i++) {
		const struct timing timing = {layer->serial, layer->parent, layer->start,
					      head_start(layer), layer->asked_at};

		if (outlasts_restart(layer))
			document_append(&layers, pack_layer(show->config, layer, &order, timing));
	}
	return format(show, AFTER_RESTART, stays_lit, layers, &order);
}

static const struct layer *find_parent(const struct stack *stack, const struct layer *layer)
{
	const struct layer *other = NULL;

	for (size_t i = 0; (other = stack_at(stack, i)); i++)
		if (other->serial == layer->parent && !other->fade.ending)
			break;
	return other;
}

/* What `with` has started is remembered only with all the layers that it comes from. */
static bool is_remembered(const struct stack *stack, const struct layer *layer)
{
	for (size_t depth = 0; layer && outlasts_reboot(layer) && depth < MAX_LAYERS; depth++) {
		if (!layer->parent)
			return true;
		layer = find_parent(stack, layer);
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
	const struct layer *layer = NULL;
	json_t *layers = json_array();
	struct switch_order order = switch_order_find(stack);
	uint64_t place = 0;

	for (size_t i = 0; (layer = stack_at(stack, i)); i++) {
		if (!is_remembered(stack, layer))
			continue;

		/* Places stand for serials, so that asking for the same again is no change. */
		struct timing timing = {.serial = ++place};

		if (layer->parent)
			timing.parent = place_of(stack, find_parent(stack, layer));
		if (has_progress(layer) && now == NEVER)
			timing.start = layer->start + 1;
		else if (has_progress(layer))
			timing.time = layer_time(layer, now);
		document_append(&layers, pack_layer(show->config, layer, &order, timing));
	}
	return format(show, AFTER_REBOOT, false, layers, &order);
}

static bool unpack_text(const json_t *entry, const char *key, const char **text)
{
	*text = json_string_value(json_object_get(entry, key));
	return *text != NULL;
}

/* A member that is missing counts as 0. */
static bool unpack_number(const json_t *entry, const char *key, json_int_t *number)
{
	*number = json_integer_value(json_object_get(entry, key));
	return *number >= 0 && *number < INT64_MAX / 2;
}

static bool unpack_layer(const json_t *entry, struct record *record)
{
	const json_t *priority = json_object_get(entry, "priority");

	*record = (struct record){
		.sole_device = or_empty(json_string_value(json_object_get(entry, "sole_device"))),
		.priority = (int)json_integer_value(priority),
		.unnamed = json_is_true(json_object_get(entry, "unnamed")),
		.lost = json_object_get(entry, "lost"),
		.gaps = json_object_get(entry, "gaps"),
	};
	return unpack_text(entry, "verb", &record->verb) &&
	       unpack_text(entry, "scene", &record->scene) &&
	       unpack_text(entry, "words", &record->words) &&
	       unpack_text(entry, "device", &record->device) &&
	       unpack_text(entry, "name", &record->name) &&
	       unpack_text(entry, "target", &record->target) &&
	       unpack_text(entry, "with", &record->with) &&
	       unpack_number(entry, "age", &record->serial) &&
	       unpack_number(entry, "parent", &record->parent) &&
	       unpack_number(entry, "request", &record->request) &&
	       unpack_number(entry, "start", &record->start) &&
	       unpack_number(entry, "time", &record->time) &&
	       unpack_number(entry, "asked_at", &record->asked_at) &&
	       unpack_number(entry, "pixels", &record->pixels) && json_is_integer(priority) &&
	       record->priority >= STARTUP_PRIORITY && record->priority <= UINT8_MAX &&
	       record->serial > 0 && strlen(record->name) < NAME_SIZE &&
	       (json_is_object(record->lost) || json_is_array(record->gaps));
}

static int find_selected(const struct config *config, const char *label, int *selected,
			 struct error *error)
{
	*selected = NO_DEVICE;
	for (size_t i = 0; i < config->device_count; i++)
		if (strcmp(chipctl_label(config->devices[i].handle), label) == 0)
			*selected = (int)i;
	if (*label && *selected == NO_DEVICE)
		return refuse(error, "%s is not configured", label);
	return 0;
}

static int build_layer(const struct config *config, const struct record *record, uint64_t now,
		       struct layer **layer, struct error *error)
{
	const struct heritage heritage = {
		.name = record->name,
		.priority = record->priority,
		.unnamed = record->unnamed,
		.target = *record->target ? record->target : NULL,
	};
	struct play play = {
		.scene = *record->verb ? record->verb : record->scene,
		.words = record->words,
		.start = earlier((uint64_t)record->start, now),
		.is_startup = record->priority == STARTUP_PRIORITY,
		.heritage = &heritage,
	};
	int sole = NO_DEVICE;

	find_selected(config, record->sole_device, &sole, error);

	const int result = find_selected(config, record->device, &play.selected, error);

	if (result < 0)
		return result;
	if (!version1_wrote(record))
		return reload_build(config, play, *record->verb, sole, layer, error);

	char *words = version1_words(record, &play.scene);

	if (!words)
		return out_of_memory(error);
	play.words = words;

	const int built = reload_build(config, play, *record->verb, sole, layer, error);

	free(words);
	return built;
}

static int admit(struct stack *stack, struct layer *layer, enum occasion occasion,
		 struct error *error)
{
	/* The files may have made a notice of its scene since, or given it a duration. */
	if (occasion == AFTER_REBOOT && !outlasts_reboot(layer))
		return refuse(error, "it has a duration, or a priority above %d",
			      MAX_ORDINARY_PRIORITY);
	return stack_make_room(stack, &layer, 1, error);
}

static void restore_timing(struct layer *layer, const struct record *record, uint64_t now)
{
	if (record->asked_at > record->start) {
		layer->asked_at = earlier((uint64_t)record->asked_at, now);
		layer_set_end(layer);
	}
	if (has_progress(layer))
		layer_set_tempo(layer, layer->start, (uint64_t)record->time, 0);
	/* It must not show up just to fade out. */
	if (layer->end <= now)
		layer->params.fade = 0;
}

static int restore_layer(struct show *show, const struct record *record, enum occasion occasion,
			 uint64_t now, struct error *error)
{
	struct stack *stack = &show->stack;
	struct layer *layer = NULL;
	int result = build_layer(show->config, record, now, &layer, error);

	if (result < 0 || (result = admit(stack, layer, occasion, error)) < 0) {
		layer_free(layer);
		return result;
	}
	layer->serial = (uint64_t)record->serial;
	layer->parent = (uint64_t)record->parent;
	layer->request = (uint64_t)record->request;
	layer->source.with_changed = layer->kind == LAYER_SCENE &&
				     !same_word(or_empty(layer->params.with), record->with);
	if (layer->serial > stack->last_serial)
		stack->last_serial = layer->serial;
	if (layer->request > stack->last_serial)
		stack->last_serial = layer->request;
	restore_timing(layer, record, now);
	if (version1_wrote(record)) {
		version1_insert(stack, layer, record, now);
		return 0;
	}
	saved_channels_mark(show->config, record->lost, stack->canvas.marks);
	layer_yield(layer, stack->canvas.marks);
	stack_insert(stack, layer);
	return 0;
}

static int restore_layers(struct show *show, const json_t *layers, bool with_startup,
			  enum occasion occasion, uint64_t now, struct error *error)
{
	struct record record;
	struct error reason;
	int dropped = 0;

	for (size_t i = 0; i < json_array_size(layers); i++)
		if (!unpack_layer(json_array_get(layers, i), &record))
			return refuse(error, "its layer %zu cannot be read", i + 1);
	for (size_t i = 0; i < json_array_size(layers); i++) {
		if (!unpack_layer(json_array_get(layers, i), &record) ||
		    (record.priority == STARTUP_PRIORITY && !with_startup))
			continue;
		if (occasion == AFTER_REBOOT)
			record.start = (json_int_t)now;
		if (restore_layer(show, &record, occasion, now, &reason) < 0 && dropped++ == 0)
			error_set(error, "%s: %s", record.name, reason.text);
	}
	stack_end_orphans(&show->stack, false, now);
	play_renew_companions(&show->stack, now);
	return dropped;
}

static int restore(struct show *show, json_t *saved, enum occasion occasion, uint64_t now,
		   struct error *error)
{
	const char *startup = NULL;
	json_t *layers = NULL;
	int version = 0;
	int lit = false;
	int brightness = 0;
	int configured = 0;

	if (json_unpack(saved, "{sisbsssisiso}", "version", &version, "lit", &lit, "startup",
			&startup, "brightness", &brightness, "configured_brightness", &configured,
			"layers", &layers) < 0 ||
	    version < 1 || version > FORMAT_VERSION || !json_is_array(layers) || brightness < 0 ||
	    brightness > FULL_LEVEL)
		return refuse(error, "it is not a list of layers in version %d", FORMAT_VERSION);

	const bool is_lit = lit && occasion == AFTER_RESTART;
	/* With `remember`, a start-up scene that had ended stays away, also from dark chips. */
	const bool startup_goes_on =
		(is_lit || show->config->remember) && same_word(startup, show->config->startup);
	const int dropped = restore_layers(show, layers, startup_goes_on, occasion, now, error);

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

static int restore_text(struct show *show, const char *text, enum occasion occasion, uint64_t now,
			struct error *error)
{
	json_t *saved = json_loads(text, 0, NULL);
	const int result = saved ? restore(show, saved, occasion, now, error)
				 : refuse(error, "it is cut short, or is not JSON");

	json_decref(saved);
	return result;
}

int saved_restore(struct show *show, const char *text, uint64_t now, struct error *error)
{
	return restore_text(show, text, AFTER_RESTART, now, error);
}

int saved_restore_remembered(struct show *show, const char *text, uint64_t now, struct error *error)
{
	return restore_text(show, text, AFTER_REBOOT, now, error);
}
