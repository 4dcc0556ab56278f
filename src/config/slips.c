#include "config/slips.h"

#include "util/fractions.h"
#include "util/text.h"

#define found(slip, spaced, ...)                                                                   \
	((slip)->needs_space = (spaced), error_set(&(slip)->message, __VA_ARGS__), true)

bool slip_in_percent(const char *key, const char *text, struct slip *slip)
{
	slip->needs_space = false;
	return fractions_refuse(key, text, &slip->message) < 0;
}

static bool has_whole_step(const struct slip_context *context)
{
	for (size_t i = 0; i < context->params->step_count; i++)
		if (context->params->steps[i].palette.count == context->target->count)
			return true;
	return false;
}

static bool slip_in_count(const struct slip_context *context, enum scene_key key, size_t count,
			  struct slip *slip)
{
	const size_t pixels = context->target->count;
	const bool is_step = key == KEY_STEP;

	if (count < 2 || pixels == 0 || context->params->effect->spreads_colors)
		return false;
	/* A scene without a target is made for lights of any length. */
	if (count > pixels && context->params->target)
		return found(slip, false,
			     "%s has %zu values for %zu pixel%s, so the last never shows%s",
			     scene_keys[key], count, pixels, pixels == 1 ? "" : "s",
			     pixels == 1 ? "; for one after another, give each a step" : "");

	const bool is_short =
		(count + 1 == pixels && (is_step || count > 2)) ||
		(is_step && count < pixels && pixels % count && has_whole_step(context));

	return is_short && found(slip, false,
				 "%s has %zu values for %zu pixels, so pixel %zu takes the first "
				 "again; give one for each, with off for a dark one",
				 scene_keys[key], count, pixels, count + 1);
}

static bool slip_in_colors(const struct slip_context *context, enum scene_key key, const char *text,
			   struct slip *slip)
{
	struct scene_params alone;
	struct error unused;
	size_t count = 0;

	params_init(&alone);
	if (scene_key_set(key, text, &alone, &unused) == 0) {
		struct palette *palette =
			alone.step_count ? &alone.steps[0].palette : &alone.palette;

		palette_settle(palette,
			       target_color_width(context->target->pixels, context->target->count),
			       false);
		count = palette->count;
	}
	params_free(&alone);
	return slip_in_count(context, key, count, slip);
}

static bool slip_in_use(const struct scene_params *params, enum scene_key key, struct slip *slip)
{
	/* With `repeat`, the times of a cycle say when even a still scene ends. */
	if (scene_key_is_used(key, params->effect) ||
	    (params->repeat && key >= KEY_PERIOD && key <= KEY_OFF && !params->step_count))
		return false;
	slip->needs_space = false;
	error_set(&slip->message, "the effect %s does not use %s, which is for",
		  params->effect->name, scene_keys[key]);

	const char *gap = " ";

	for (size_t i = 0; effect_at(i); i++) {
		if (!scene_key_is_used(key, effect_at(i)))
			continue;
		error_append(&slip->message, "%s%s", gap, effect_at(i)->name);
		gap = ", ";
	}
	return true;
}

bool slip_in_key(const struct slip_context *context, enum scene_key key, const char *text,
		 struct slip *slip)
{
	if (slip_in_use(context->params, key, slip))
		return true;
	switch (key) {
	case KEY_COLOR:
	case KEY_BACKGROUND:
	case KEY_STEP:
		return slip_in_colors(context, key, text, slip);
	default:
		return false;
	}
}

bool slip_applies(struct slip *slip, const char *typed)
{
	return words_requote(&slip->message, typed) || !slip->needs_space;
}
