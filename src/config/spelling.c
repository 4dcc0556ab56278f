#include "config/spelling.h"

#include <string.h>

#include "scene/params.h"
#include "util/fractions.h"
#include "util/text.h"

/* Whether hex digits follow. Five or seven are a mistyped colour rather than a remark. */
static bool begins_colour(const char *hash)
{
	size_t digits = 0;

	while (hex_digit(hash[1 + digits]) >= 0)
		digits++;
	return (digits == 3 || digits >= 5) && strchr(" \t,+;#\"'", hash[1 + digits]);
}

/* Finds the remark that inih leaves: after a ';' with no space before it, or a '#'. */
static size_t length_before_remark(const char *value, bool has_colours)
{
	for (const char *c = value; *c; c++) {
		const bool first = c == value || (c == value + 1 && strchr("\"'", *value));
		/* "colr = #f80" keeps its value, so that the message is about the key. */
		const bool is_colour = *c == '#' && (begins_colour(c) ? first || has_colours
								      : first && has_colours);

		if (*c == ';' || (*c == '#' && !is_colour))
			return (size_t)(c - value);
	}
	return strlen(value);
}

/* An expression may hold either sign, so a remark after it needs a space, outside any quotes. */
static size_t length_of_expression(const char *value)
{
	const char *closing = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;

	for (const char *c = closing ? closing : value; *c; c++)
		if (is_space(*c) && c[1] == '#')
			return (size_t)(c + 1 - value);
	return strlen(value);
}

/* A ';' between digits is part of a colour such as 255;136;0. */
static size_t length_of_request(const char *value)
{
	size_t length = length_before_remark(value, true);

	while (length > 0 && value[length] == ';' && is_digit(value[length - 1]) &&
	       is_digit(value[length + 1]))
		length += 1 + length_before_remark(value + length + 1, true);
	return length;
}

/* A ';' starts a remark, but not between the numbers of one colour, such as 255;136;0. */
static size_t length_of_colors(const char *key, const char *value)
{
	const size_t length = length_before_remark(value, true);
	const size_t longer = length + strcspn(value + length, "#");
	CLEANUP(params_free) struct scene_params params = params_default();
	char text[LINE_SIZE];

	if (value[length] != ';')
		return length;
	text_copy(text, longer + 1, value);
	words_tidy(text);
	if (scene_key_set(KEY_STEP, text, &params, NO_MESSAGE) < 0 ||
	    (params.steps[0].timed && !same_word(key, "step")))
		return length;

	const struct palette *palette = &params.steps[0].palette;
	const struct color_run *run = palette->run_count == 1 ? palette->runs : NULL;

	return run && !run->is_name && run->count == palette->count ? longer : length;
}

static size_t length_of_value(const struct entry *entry, const char *typed)
{
	if (entry->is_request)
		return length_of_request(typed);
	if (key_has_colors(entry->key))
		return length_of_colors(entry->key, typed);
	return same_word(entry->key, "match") ? length_of_expression(typed)
					      : length_before_remark(typed, false);
}

/* Whether the text after a ';' or '#' looks like more of the value, rather than like a remark. */
static bool goes_on(const struct entry *entry, const char *rest)
{
	const char *word = rest + strspn(rest, " \t");
	const bool is_alone = !strpbrk(word, " \t");
	const bool has_colors = same_word(entry->key, "color") || same_word(entry->key, "step");
	const bool has_names = same_word(entry->key, "target") || same_word(entry->key, "with");
	char first[ITEM_SIZE];
	struct color color;

	snprintf(first, sizeof(first), "%.*s", (int)strcspn(word, " \t;,"), word);
	if (!*first)
		return false;
	if (entry->is_request || (is_alone && (word == rest || has_names)))
		return true;
	return strchr(word, '=') || (has_colors && color_parse(first, &color, NO_MESSAGE) == 0) ||
	       (same_word(entry->key, "channels") && (strchr(first, ':') || is_digit(*first)));
}

char *spelling_unquote(char *text)
{
	text = text_trim(text);

	const size_t length = strlen(text);

	if (length < 2 || !strchr("\"'", text[0]) || strchr(text + 1, text[0]) != text + length - 1)
		return text;
	text[length - 1] = '\0';
	return text_trim(text + 1);
}

/* Whether the value is a list of words, as opposed to text such as a path or an expression. */
static bool is_words(enum section_kind kind, const char *key)
{
	return kind == SECTION_LIGHT || fractions_key_has_shares(key) ||
	       (kind != SECTION_DEVICE && scene_key_find(key) >= 0);
}

char *spelling_read(const struct section *section, const struct entry *entry, const char *typed)
{
	const char *sign = typed + length_of_value(entry, typed);
	char text[LINE_SIZE];

	if (*sign && sign > typed && !is_space(sign[-1]) && goes_on(entry, sign + 1))
		diagnostics_add(
			&section->owner->warnings, entry->origin,
			"warning: %s: the %c starts a remark, so '%.40s' is left out; put spaces "
			"between values, each key on its own line, and a space before a remark",
			entry->key, *sign, sign + 1 + strspn(sign + 1, " \t"));
	text_copy(text, (size_t)(sign - typed) + 1, typed);

	char *value = spelling_unquote(text);
	const char *command = entry->is_request ? text_after(value, "ledctl") : NULL;

	/* People try a request as a command, and then paste it. Its words keep their own quotes. */
	if (command && is_space(*command))
		return strdup(command + strspn(command, " \t"));
	/* Each of several colours may be quoted by itself. */
	for (char *c = value; key_has_colors(entry->key) && (c = strpbrk(c, "\"'"));)
		*c = ' ';
	if (is_words(section->kind, entry->key))
		words_tidy(value);
	return fractions_spell_out(entry->key, value, AS_FRACTION);
}
