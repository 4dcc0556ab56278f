#include "protocol/describe.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>

#include "config/pixel_color.h"
#include "layers/content.h"
#include "util/clock.h"
#include "util/text.h"

json_t *describe_text(const char *text)
{
	char clean[PATH_MAX];

	text_copy(clean, sizeof(clean), text);
	text_sanitize(clean);
	return json_string(clean);
}

json_t *describe_optional(const char *text)
{
	return text && *text ? json_string(text) : json_null();
}

static json_t *number(double value)
{
	return value == floor(value) ? json_integer((json_int_t)value) : json_real(value);
}

json_t *describe_percent(uint16_t share)
{
	return number(percent_of(share));
}

static json_t *tenths(double value)
{
	return number(round(value * 10) / 10);
}

/* Returns the key that a request has to add for the scene to show something, or NULL. */
static const char *need_of(const struct scene_params *params)
{
	if (scene_key_is_used(KEY_STEP, params->effect) && !params->step_count)
		return scene_keys[KEY_STEP].name;
	if (scene_key_is_used(KEY_VALUE, params->effect) && !params->given[KEY_VALUE])
		return scene_keys[KEY_VALUE].name;
	return NULL;
}

static json_t *describe_scene(const struct config *config, const char *name, const char *source)
{
	CLEANUP(params_free) struct scene_params params = params_default();
	json_t *scene = json_object();

	scenes_read(&params, config, name);
	document_set(&scene, "name", json_string(name));
	document_set(&scene, "effect", json_string(params.effect->name));
	document_set(&scene, "target", describe_text(params.target ? params.target : "all"));
	document_set(&scene, "layer", json_string(params.layer[0] ? params.layer : name));
	document_set(&scene, "priority", json_integer(params.priority));
	document_set(&scene, "source", describe_text(source));
	document_set(&scene, "needs", describe_optional(need_of(&params)));
	return scene;
}

static json_t *describe_devices_of(const struct config *config, const struct light *light)
{
	json_t *names = json_array();
	bool is_listed[MAX_DEVICES] = {0};

	for (size_t wire = 0; wire < light_width(light); wire++) {
		const size_t device = device_of_channel(light->channels[wire]);

		if (!is_listed[device])
			document_append(&names,
					json_string(device_title(&config->devices[device])));
		is_listed[device] = true;
	}
	return names;
}

static json_t *describe_wiring(const struct config *config, const struct light *light)
{
	json_t *entry = json_object();

	document_set(&entry, "name", json_string(light->name));
	document_set(&entry, "pixels", json_integer((json_int_t)light->pixel_count));
	document_set(&entry, "order", json_string(light->order.name));
	document_set(&entry, "white",
		     light->order.kind[0] == LED_WARM
			     ? json_pack("[ii]", light->kelvin[0], light->kelvin[1])
			     : json_null());
	document_set(&entry, "devices", describe_devices_of(config, light));
	return entry;
}

static json_t *describe_setting(struct chipctl_device *handle, const char *key)
{
	return describe_text(setting_value(handle, key).text);
}

static json_t *describe_assumed_rext(struct chipctl_device *handle)
{
	return chipctl_rext_is_assumed(handle) ? describe_setting(handle, "rext") : json_null();
}

json_t *describe_scenes(const struct config *config)
{
	json_t *scenes = json_array();
	json_t *lights = json_array();
	json_t *devices = json_array();

	for (size_t i = 0; i < config->scene_count; i++) {
		const struct section *scene = config->scenes[i];

		document_append(&scenes,
				describe_scene(config, scene->name,
					       scene->shipped ? "shipped" : scene->origin.file));
	}
	for (const struct effect *effect = scene_effects; effect->name; effect++)
		if (!scenes_find(config, effect->name))
			document_append(&scenes, describe_scene(config, effect->name, "effect"));
	for (size_t i = 0; i < config->light_count; i++)
		document_append(&lights, describe_wiring(config, &config->lights[i]));
	for (const struct device *device = config->devices;
	     device < config->devices + config->device_count; device++)
		document_append(&devices,
				json_pack("{sssiso}", "name", device_title(device), "channels",
					  (int)device->channels, "assumed_rext",
					  describe_assumed_rext(device->handle)));
	return json_pack("{sososo}", "scenes", scenes, "lights", lights, "devices", devices);
}

json_t *describe_engine(bool moves, const char *why_not)
{
	if (moves && why_not)
		return json_pack("{ssso}", "engine", "host", "reason", describe_text(why_not));
	return json_pack("{sssn}", "engine", moves ? "chip" : "none", "reason");
}

json_t *describe_request(const struct layer *layer)
{
	json_t *entry = json_object();

	document_set(&entry, "name", json_string(layer->name));
	document_set(&entry, "scene", describe_optional(layer->source.scene));
	document_set(&entry, "target", describe_text(layer_target_text(layer)));
	document_set(&entry, "priority", json_integer(layer->priority));
	return entry;
}

static json_t *describe_layer(const struct layer *layer, uint64_t now)
{
	const uint64_t left_ms = layer->end > now ? (layer->end - now) / MILLISECOND : 0;
	const char *why_not = layer_is_on_chip(layer) ? NULL : layer->offload.why;
	json_t *entry = describe_request(layer);

	document_set(
		&entry, "effect",
		json_string(layer->kind == LAYER_FRAMES ? "frames" : layer->params.effect->name));
	document_set(&entry, "visible", json_boolean(!layer->hidden));
	document_set(&entry, "remaining_ms",
		     layer->end == NEVER ? json_null() : json_integer((json_int_t)left_ms));
	document_merge(&entry, describe_engine(layer_moves(layer), why_not));
	return entry;
}

json_t *describe_layers(const struct show *show, uint64_t now)
{
	json_t *layers = json_array();

	for (size_t i = show->stack.count; i-- > 0;)
		if (!stack_at(&show->stack, i)->fade.ending)
			document_append(&layers, describe_layer(stack_at(&show->stack, i), now));
	return layers;
}

json_t *describe_settings(struct chipctl_device *handle)
{
	static const char *const place[] = {"chip", "bus", "address", "force"};
	json_t *settings = json_object();

	for (size_t i = 0; i < ARRAY_SIZE(place); i++)
		document_set(&settings, place[i], describe_setting(handle, place[i]));
	for (unsigned i = 0; chipctl_setting_key(handle, i); i++)
		document_set(&settings, chipctl_setting_key(handle, i),
			     describe_setting(handle, chipctl_setting_key(handle, i)));
	return json_pack("{sbsoso}", "simulated", chipctl_is_simulated(handle), "settings",
			 settings, "current_in_effect",
			 json_string(current_in_effect(handle).text));
}

static json_t *describe_buses(const struct show *show, uint64_t now)
{
	const struct config *config = show->config;
	json_t *buses = json_array();
	double busy[MAX_DEVICES] = {0};

	for (size_t i = 0; i < config->device_count; i++)
		busy[config->devices[i].bus] +=
			rate_per_second(&outputs_at(&show->outputs, i)->busy, now);
	for (size_t i = 0; i < config->device_count; i++)
		if (config->devices[i].bus == i)
			document_append(
				&buses,
				json_pack("{soso}", "bus",
					  describe_setting(config->devices[i].handle, "bus"),
					  "load",
					  tenths(fmin(100, busy[i] * 100 / (double)SECOND))));
	return buses;
}

static json_t *describe_flags(unsigned flags)
{
	json_t *names = json_array();

	for (unsigned flag = 1; chipctl_flag_name(flag); flag <<= 1)
		if (flags & flag)
			document_append(&names, json_string(chipctl_flag_name(flag)));
	return names;
}

static json_t *describe_faults(const struct fault_counts *counts)
{
	json_t *faults = json_pack("{sIsI}", "reset", (json_int_t)counts->resets, "retry",
				   (json_int_t)counts->retries);

	for (unsigned i = 0; i < TROUBLE_HEAT; i++)
		document_set(&faults, trouble_name((enum trouble)i),
			     json_integer(counts->troubles[i]));
	for (unsigned i = 0; i < FAULT_FLAG_COUNT; i++)
		document_set(&faults, chipctl_flag_name(FIRST_FAULT_FLAG << i),
			     json_integer(counts->flags[i]));
	return faults;
}

json_t *describe_health(const struct show *show, size_t device, unsigned flags)
{
	const struct report *report = &outputs_at(&show->outputs, device)->report;
	json_t *entry = json_object();

	document_set(&entry, "name", json_string(device_title(&show->config->devices[device])));
	document_set(&entry, "ok", json_boolean(!report->failing && !(flags & CHIPCTL_FAULTS)));
	document_set(&entry, "error",
		     report->failing ? json_string(report->error.text) : json_null());
	return entry;
}

static json_t *describe_device(struct show *show, size_t index)
{
	const struct report *report = &outputs_at(&show->outputs, index)->report;
	/* A flag that the chip still shows comes back with the next check. */
	const unsigned flags = outputs_take_flags(&show->outputs, index) |
			       (report_answers(report) ? report->flags : 0);
	struct chipctl_device *handle = show->config->devices[index].handle;
	json_t *entry = describe_health(show, index, flags);

	document_set(&entry, "id", describe_optional(report->identity.id));
	document_set(&entry, "version", describe_optional(report->identity.version));
	document_set(&entry, "chip", describe_setting(handle, "chip"));
	document_set(&entry, "bus", describe_setting(handle, "bus"));
	document_set(&entry, "address", describe_setting(handle, "address"));
	document_set(&entry, "simulated", json_boolean(chipctl_is_simulated(handle)));
	document_set(&entry, "current", describe_setting(handle, "current"));
	document_set(&entry, "current_in_effect", json_string(current_in_effect(handle).text));
	document_set(&entry, "flags", describe_flags(flags));
	document_set(&entry, "faults", describe_faults(&report->counts));
	document_set(&entry, "assumed_rext", describe_assumed_rext(handle));
	return entry;
}

/* Adds the members that `status` and `watch` share. */
static json_t *with_pace(json_t *object, const struct show *show, uint64_t now)
{
	const uint64_t dropped = show->dropped_frames + show->outputs.dropped_frames;

	document_set(&object, "brightness", describe_percent(show->brightness));
	document_set(&object, "fps", json_integer(show->config->fps));
	document_set(&object, "frame_rate", tenths(rate_per_second(&show->ticks.rate, now)));
	document_set(&object, "dropped_frames", json_integer((json_int_t)dropped));
	document_set(&object, "layers", describe_layers(show, now));
	document_set(&object, "buses", describe_buses(show, now));
	return object;
}

static json_t *describe_light_state(const struct stack *stack, const struct contents *contents,
				    size_t index, bool with_values)
{
	const struct light *light = &stack->config->lights[index];
	CLEANUP(target_free) struct target target = {0};

	if (target_add(stack->config, PIXEL_OF_LIGHT, index, &target, NO_MESSAGE) < 0)
		return NULL;

	const struct light_state state = content_describe(stack, contents, &target);
	const bool has_color = state.color[0] && (with_values || !state.follows_value);
	json_t *entry = json_object();

	document_set(&entry, "name", json_string(light->name));
	document_set(&entry, "on", json_boolean(state.is_on));
	document_set(&entry, "brightness",
		     describe_percent(controls_brightness(&stack->controls, light)));
	document_set(&entry, "scene", describe_optional(state.scene));
	document_set(&entry, "color", has_color ? json_string(state.color) : json_null());
	document_set(&entry, "kelvin", state.kelvin ? json_integer(state.kelvin) : json_null());
	if (!has_color)
		return entry;

	/* The rest follows from the colour, but only for one who knows the LEDs and their gamma. */
	const uint32_t mix = pixel_mix_kelvin(target.pixels, state.levels);

	if (mix || light->order.width == 1)
		document_set(&entry, "color_level", describe_percent(state.color_level));
	if (mix)
		document_set(&entry, "mix_kelvin", json_integer(mix));
	if (light->order.width == 4)
		document_set(&entry, "rgbw",
			     json_sprintf("%06x%02x", (unsigned)pixel_value_rgb(state.levels),
					  level_to_byte(state.levels.level[3])));
	return entry;
}

json_t *describe_light_states(struct show *show, bool with_values, uint64_t now)
{
	const struct contents *contents = contents_find(&show->stack, now);
	json_t *lights = json_array();

	for (size_t i = 0; lights && i < show->config->light_count; i++)
		document_append(&lights,
				describe_light_state(&show->stack, contents, i, with_values));
	return lights;
}

json_t *describe_status(struct show *show, int selected, uint64_t now)
{
	const bool is_ledd = !show->stack.bases;
	json_t *devices = json_array();

	for (size_t i = 0; i < show->config->device_count; i++)
		if (device_is_selected(selected, i))
			document_append(&devices, describe_device(show, i));

	json_t *status = json_pack("{sbsoso}", "ledd", is_ledd, "devices", devices, "lights",
				   describe_light_states(show, true, now));

	return is_ledd ? with_pace(status, show, now) : status;
}

/* Gives the colours of the light, or else the device, that has this index. */
static json_t *describe_strip(const struct config *config, enum pixel_source source, size_t index,
			      const uint16_t *levels)
{
	const char *name = source == PIXEL_OF_LIGHT ? config->lights[index].name
						    : device_title(&config->devices[index]);
	CLEANUP(target_free) struct target target = {0};
	const int result = target_add(config, source, index, &target, NO_MESSAGE);
	json_t *pixels = result < 0 ? NULL : json_array();
	char rgb[12];

	for (const struct pixel *pixel = target.pixels; pixel < target.pixels + target.count;
	     pixel++) {
		/* The balance only corrects the LEDs, so the eye sees the levels before it. */
		const struct pixel_value value = pixel_unbalance(pixel, pixel_read(pixel, levels));

		snprintf(rgb, sizeof(rgb), "%06x", (unsigned)pixel_rgb(pixel, value));
		document_append(&pixels, json_string(rgb));
	}
	return json_pack("{ssso}", "name", name, "pixels", pixels);
}

json_t *describe_lights(const struct config *config, int selected, const uint16_t *levels)
{
	json_t *lights = json_array();

	for (size_t i = 0; i < config->light_count; i++)
		document_append(&lights, describe_strip(config, PIXEL_OF_LIGHT, i, levels));
	for (size_t i = 0; i < config->device_count; i++)
		if (!config->devices[i].in_light && device_is_selected(selected, i))
			document_append(&lights,
					describe_strip(config, PIXEL_OF_DEVICE, i, levels));
	return json_pack("{so}", "lights", lights);
}

json_t *describe_showing(const struct show *show, int selected, uint64_t now)
{
	return with_pace(describe_lights(show->config, selected, show->stack.canvas.levels), show,
			 now);
}
