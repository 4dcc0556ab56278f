/* A layer is saved as the words that made it, so it returns with the files as they are by then. */
#include "layers/saved.h"

#include <string.h>

#include "layers/reload.h"
#include "util/clock.h"
#include "util/document.h"
#include "util/text.h"

#define FORMAT_VERSION 1

/* One layer's entry. The texts belong to the JSON, and may be empty. */
struct record {
	const char *verb;
	const char *scene;
	const char *words;
	const char *device;
	const char *sole_device; /* that has all its channels; a file may leave it out */
	const char *name;
	const char *target; /* this and the priority are what it has inherited */
	const char *with;
	int priority;
	int unnamed;
	json_int_t serial;
	json_int_t parent;
	json_int_t start;
	json_int_t time; /* that its effect had reached at `start`; a file may leave it out */
	json_int_t pixels;
	json_t *gaps; /* four numbers to a pixel */
};

/* The members of a record that depend on which file it is for. */
struct timing {
	uint64_t serial;
	uint64_t parent;
	uint64_t start;
	uint64_t time;
};

enum occasion {
	AFTER_RESTART,
	AFTER_REBOOT, /* the clock has started anew */
};

static const char *or_empty(const char *text)
{
	return text ? text : "";
}

static json_t *list_gaps(const struct layer *layer)
{
	json_t *gaps = json_array();

	for (size_t i = 0; layer->trimmed && i < layer->target.count; i++)
		for (unsigned part = 0; part < layer->target.pixels[i].width; part++)
			if (layer->target.pixels[i].channel[part] == NO_CHANNEL)
				document_append(&gaps, json_integer((json_int_t)i * 4 + part));
	return gaps;
}

static const char *label_of(const struct config *config, int device)
{
	return device == NO_DEVICE ? "" : chipctl_label(config->devices[device].handle);
}

static json_t *pack_layer(const struct config *config, const struct layer *layer,
			  struct timing timing)
{
	const struct scene_params *params = &layer->params;
	const bool inherits = !params->given[KEY_PRIORITY] || layer->priority == STARTUP_PRIORITY;

	return json_pack("{sssssssssssssssisbsIsIsIsIsIsoss}", "verb", layer->source.verb, "scene",
			 layer->source.scene, "words", or_empty(layer->source.words), "device",
			 label_of(config, layer->source.selected), "name", layer->name, "target",
			 params->given[KEY_TARGET] ? "" : or_empty(params->target), "with",
			 or_empty(params->with), "priority",
			 inherits ? layer->priority : DEFAULT_PRIORITY, "unnamed", layer->unnamed,
			 "age", (json_int_t)timing.serial, "parent", (json_int_t)timing.parent,
			 "start", (json_int_t)timing.start, "time", (json_int_t)timing.time,
			 "pixels", (json_int_t)layer->target.count, "gaps", list_gaps(layer),
			 "sole_device", label_of(config, layer_sole_device(layer)));
}

/* Lists the lights whose brightness is not that of the files. */
static json_t *pack_lights(const struct show *show)
{
	json_t *lights = json_array();

	for (size_t i = 0; i < show->config->light_count; i++) {
		const struct light *light = &show->config->lights[i];
		const uint16_t level = dimmers_level(&show->dimmers, i);

		if (level != light->brightness)
			document_append(&lights,
					json_pack("{sssisi}", "name", light->name, "brightness",
						  level, "configured_brightness",
						  light->brightness));
	}
	return lights;
}

/* Returns the start-up scene that the saved layers stand for, or "" if it has to play anew. */
static const char *saved_startup(const struct show *show)
{
	const struct layer *layer = NULL;

	for (size_t i = 0; (layer = stack_at(&show->stack, i)); i++)
		if (layer->priority == STARTUP_PRIORITY && !layer->parent && !layer->fade.ending &&
		    layer->params.duration)
			return "";
	return show->config->device_count ? show->config->startup : "";
}

/* Takes `layers` over. */
static char *format(const struct show *show, bool stays_lit, json_t *layers)
{
	json_t *saved = json_pack("{sisbsssisisoso}", "version", FORMAT_VERSION, "lit", stays_lit,
				  "startup", saved_startup(show), "brightness", show->brightness,
				  "configured_brightness", show->config->brightness, "layers",
				  layers, "lights", pack_lights(show));
	char *text = document_format(saved, JSON_COMPACT);

	json_decref(saved);
	return text;
}

static bool outlasts_restart(const struct layer *layer)
{
	return !layer->fade.ending && layer->kind != LAYER_FRAMES && !layer->client &&
	       !layer->params.duration;
}

static bool outlasts_reboot(const struct layer *layer)
{
	return outlasts_restart(layer) && layer_is_ordinary(layer);
}

/* Whether it matters how far the layer's effect has got. */
static bool has_progress(const struct layer *layer)
{
	return layer->params.repeat && !layer->params.follows_clock;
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

	for (size_t i = 0; (layer = stack_at(&show->stack, i)); i++) {
		const struct timing timing = {layer->serial, layer->parent, layer->start,
					      head_start(layer)};

		if (outlasts_restart(layer))
			document_append(&layers, pack_layer(show->config, layer, timing));
	}
	return format(show, stays_lit, layers);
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
		document_append(&layers, pack_layer(show->config, layer, timing));
	}
	return format(show, false, layers);
}

static bool unpack_layer(json_t *entry, struct record *record)
{
	record->sole_device = "";
	record->time = 0;
	return json_unpack(entry, "{sssssssssssssssisbsIsIsIsIsos?ss?I}", "verb", &record->verb,
			   "scene", &record->scene, "words", &record->words, "device",
			   &record->device, "name", &record->name, "target", &record->target,
			   "with", &record->with, "priority", &record->priority, "unnamed",
			   &record->unnamed, "age", &record->serial, "parent", &record->parent,
			   "start", &record->start, "pixels", &record->pixels, "gaps",
			   &record->gaps, "sole_device", &record->sole_device, "time",
			   &record->time) == 0 &&
	       record->priority >= STARTUP_PRIORITY && record->priority <= UINT8_MAX &&
	       record->serial > 0 && record->serial < INT64_MAX / 2 && record->parent >= 0 &&
	       record->start >= 0 && record->time >= 0 && record->time < INT64_MAX / 2 &&
	       strlen(record->name) < NAME_SIZE && json_is_array(record->gaps);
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

static void cut_gaps(struct layer *layer, const struct record *record)
{
	for (size_t i = 0; i < json_array_size(record->gaps); i++) {
		const json_int_t gap = json_integer_value(json_array_get(record->gaps, i));

		if (gap >= 0 && gap / 4 < (json_int_t)layer->target.count) {
			layer->target.pixels[gap / 4].channel[gap % 4] = NO_CHANNEL;
			layer->trimmed = true;
		}
	}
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

	return result < 0 ? result : reload_build(config, play, *record->verb, sole, layer, error);
}

static int restore_layer(struct show *show, const struct record *record, enum occasion occasion,
			 uint64_t now, struct error *error)
{
	struct layer *layer = NULL;
	int result = build_layer(show->config, record, now, &layer, error);

	/* The files may have made a notice of its scene since, or given it a duration. */
	if (result == 0 && occasion == AFTER_REBOOT && !outlasts_reboot(layer))
		result = refuse(error, "it has a duration, or a priority above %d",
				MAX_ORDINARY_PRIORITY);
	if (result == 0)
		result = stack_make_room(&show->stack, &layer, 1, error);
	if (result != 0) {
		layer_free(layer);
		return result;
	}
	layer->serial = (uint64_t)record->serial;
	layer->parent = (uint64_t)record->parent;
	layer->source.with_changed = layer->kind == LAYER_SCENE &&
				     !same_word(or_empty(layer->params.with), record->with);
	if (layer->serial > show->stack.last_serial)
		show->stack.last_serial = layer->serial;
	if (has_progress(layer))
		layer_set_tempo(layer, layer->start, (uint64_t)record->time, 0);
	/* It must not show up just to fade out. */
	if (layer->end <= now)
		layer->params.fade = 0;
	if (record->pixels == (json_int_t)layer->target.count)
		cut_gaps(layer, record);
	stack_insert(&show->stack, layer);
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

/* A level stays unless the files have changed the light's own since. */
static void restore_lights(struct show *show, const json_t *lights, uint64_t now)
{
	for (size_t i = 0; i < json_array_size(lights); i++) {
		const char *name = "";
		int level = -1;
		int configured = -1;

		json_unpack(json_array_get(lights, i), "{sssisi}", "name", &name, "brightness",
			    &level, "configured_brightness", &configured);

		const int light = devices_find_light(show->config, name);

		if (light >= 0 && level >= 0 && level <= FULL_LEVEL &&
		    configured == show->config->lights[light].brightness)
			dimmers_set(&show->dimmers, (size_t)light, (uint16_t)level, 0, now);
	}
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
	    version != FORMAT_VERSION || !json_is_array(layers) || brightness < 0 ||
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
	restore_lights(show, json_object_get(saved, "lights"), now);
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

static bool layer_fits(const struct config *config, json_t *entry)
{
	struct record record;
	struct layer *layer = NULL;
	struct error unused;
	const bool fits = unpack_layer(entry, &record) &&
			  build_layer(config, &record, 0, &layer, &unused) == 0 &&
			  record.pixels == (json_int_t)layer->target.count;

	layer_free(layer);
	return fits;
}

bool saved_fits(const struct config *config, const char *text)
{
	json_t *saved = json_loads(text, 0, NULL);
	json_t *layers = NULL;
	const char *startup = NULL;
	int brightness = 0;
	bool fits = json_unpack(saved, "{sssiso}", "startup", &startup, "configured_brightness",
				&brightness, "layers", &layers) == 0 &&
		    (!*startup || same_word(startup, config->startup)) &&
		    brightness == config->brightness;

	for (size_t i = 0; fits && i < json_array_size(layers); i++)
		fits = layer_fits(config, json_array_get(layers, i));
	json_decref(saved);
	return fits;
}
