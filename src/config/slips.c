#include "config/slips.h"

#include <string.h>

#include "util/key_value.h"
#include "util/number.h"
#include "util/text.h"
#include "util/units.h"

#define ONE 1000000 /* in MEASURE_MILLIONTHS */

#define found(slip, spaced, ...)                                                                   \
	((slip)->needs_space = (spaced), error_set(&(slip)->message, __VA_ARGS__), true)

/* Writes numbers from 0 to 1 as percentages. Returns false if there is anything else. */
static bool as_percentages(const char *text, const char *separators, char *meant, size_t size)
{
	char copy[ITEM_SIZE];
	char *rest = copy;
	uint64_t largest = 0;

	meant[0] = '\0';
	if (!text_copy(copy, sizeof(copy), text))
		return false;
	for (char *part = NULL; (part = strsep(&rest, separators));) {
		uint64_t value = 0;

		if (!units_parse(text_trim(part), MEASURE_MILLIONTHS, &value) || value > ONE)
			return false;
		text_append(meant, size, "%.*s%g%%", meant[0] != '\0', separators,
			    (double)value * 100 / ONE);
		largest = value > largest ? value : largest;
	}
	return largest > 0;
}

bool slip_in_percent(const char *key, const char *text, struct slip *slip)
{
	char meant[2 * ITEM_SIZE];

	return strpbrk(text, ".,") && as_percentages(text, "/", meant, sizeof(meant)) &&
	       found(slip, false,
		     "%s: '%.40s' counts in percent, so it is almost nothing; did you mean %s?",
		     key, text, meant);
}

static bool slip_in_hue_form(const char *item, struct slip *slip)
{
	const char *shares = text_after(item, "hs") ? strpbrk(item, ",+") : NULL;
	char inside[ITEM_SIZE];
	char meant[2 * ITEM_SIZE];

	if (!shares)
		return false;
	text_copy(inside, strcspn(shares + 1, ")") + 1, shares + 1);
	return as_percentages(inside, ",+", meant, sizeof(meant)) &&
	       found(slip, false,
		     "'%s' counts in percent, so it is almost dark; did you mean %.*s,%s)?", item,
		     (int)(shares - item), item, meant);
}

static unsigned widest_pixel(const struct target *target)
{
	unsigned width = target->count ? 1 : 3;

	for (size_t i = 0; i < target->count; i++)
		if (target->pixels[i].width > width)
			width = target->pixels[i].width;
	return width;
}

/* Finds "255 0 0", and names such as "navy blue", which are several values. */
static bool slip_in_spaces(const struct target *target, const char *list, size_t count,
			   struct slip *slip)
{
	char items[4][ITEM_SIZE];
	char spaced[sizeof(items)] = "";
	char meant[sizeof(items)] = "";
	bool are_numbers = count >= 3 && count <= (widest_pixel(target) == 4 ? 4 : 3);
	bool differ = false;
	uint32_t unused = 0;

	if (count < 2 || count > 4 || widest_pixel(target) == 1)
		return false;
	for (size_t i = 0; i < count && list_next(&list, items[i], sizeof(items[i]));) {
		if (is_key_value(items[i]))
			continue;
		text_append(spaced, sizeof(spaced), "%s%s", i ? "+" : "", items[i]);
		text_append(meant, sizeof(meant), "%s%s", i ? "," : "", items[i]);
		are_numbers &= strlen(items[i]) <= 3 && parse_decimal(items[i], 255, &unused);
		differ |= strcmp(items[i], items[0]) != 0;
		i++;
	}
	if (are_numbers && differ)
		return found(slip, true,
			     "'%s' is %zu levels, for one pixel after another; did you mean the "
			     "colour %s? Levels joined with + give no warning",
			     spaced, count, meant);

	const struct color_name *name = color_find_name(spaced);

	if (!name && count == 2 && same_word(spaced, "navy+blue"))
		name = color_find_name("navy");
	return name && found(slip, true,
			     "'%s' is %zu colours, for one pixel after another; did you mean %s? "
			     "Colours joined with + give no warning",
			     spaced, count, name->name);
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
	char item[ITEM_SIZE];
	size_t count = 0;

	params_init(&alone);
	if (scene_key_set(key, text, &alone, &unused) == 0)
		count = alone.step_count ? alone.steps[0].palette.count : alone.palette.count;
	params_free(&alone);
	for (const char *list = text; list_next(&list, item, sizeof(item));)
		if (slip_in_hue_form(item, slip))
			return true;
	/* The colours of a blend are often neighbours, as in "green yellow". */
	if (context->params->effect->spreads_colors && count < 3)
		return false;
	return slip_in_spaces(context->target, text, count, slip) ||
	       slip_in_count(context, key, count, slip);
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
	case KEY_BRIGHTNESS:
	case KEY_VALUE:
		return slip_in_percent(scene_keys[key], text, slip);
	case KEY_COLOR:
	case KEY_BACKGROUND:
	case KEY_STEP:
		return slip_in_colors(context, key, text, slip);
	case KEY_TARGET:
		slip->needs_space = true;
		return target_lacks_colon(context->config, text, &slip->message);
	default:
		return false;
	}
}

bool slip_applies(struct slip *slip, const char *typed)
{
	return words_requote(&slip->message, typed) || !slip->needs_space;
}
