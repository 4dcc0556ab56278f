/*
 * inih skips comment lines, and splits the others into keys and values. It is fed trimmed lines,
 * because it would join an indented one to the value before, and no headings, because it cuts long
 * ones and shows none that has no key.
 */
#include "config/sections.h"

#include <ini.h>
#include <stdio.h>

#include "util/array.h"
#include "util/text.h"
#include "util/textfile.h"

#define MAX_LINE_LENGTH 4096
/* For a line of the longest UTF-8 characters, and the line end that inih leaves room for. */
#define LINE_SIZE (4 * MAX_LINE_LENGTH + 3)
/* A line with a longer key is taken for prose. */
#define MAX_KEY_LENGTH 98
/* Room for the most steps that a scene may have, and its other keys. */
#define MAX_ENTRIES 2048

struct reader {
	struct sections *sections;
	struct diagnostics *diagnostics;
	bool shipped;
	char *rest;
	struct origin origin;
	char *line; /* as inih was given it */
	struct section *section;
	bool skipping; /* the heading was refused, so its keys are passed over */
};

static const char *const kinds[] = {"ledd", "device", "light", "scene", "monitor",
				    "mqtt", "button", "knob",  NULL};

const char *section_kind_name(const struct section *section)
{
	return kinds[section->kind];
}

static int compare_names(const void *first, const void *second)
{
	const struct section *a = *(const struct section *const *)first;
	const struct section *b = *(const struct section *const *)second;
	const int by_kind = (a->kind == SECTION_LIGHT ? SECTION_DEVICE : (int)a->kind) -
			    (b->kind == SECTION_LIGHT ? SECTION_DEVICE : (int)b->kind);

	return by_kind ? by_kind : word_compare(a->name, b->name);
}

static int compare_names_and_places(const void *first, const void *second)
{
	const int by_name = compare_names(first, second);

	if (by_name)
		return by_name;
	return *(const struct section *const *)first < *(const struct section *const *)second ? -1
											      : 1;
}

void sections_index(struct sections *sections, struct diagnostics *diagnostics)
{
	const struct section **sorted = calloc(sections->count + 1, sizeof(const struct section *));

	if (!sorted) {
		diagnostics_add(diagnostics, (struct origin){"sections", 0}, "out of memory");
		return;
	}
	sections->by_name = sorted;
	for (size_t i = 0; i < sections->count; i++)
		sorted[i] = &sections->list[i];
	qsort(sorted, sections->count, sizeof(const struct section *), compare_names_and_places);
	for (size_t i = 0; i < sections->count; i++) {
		const struct section *first = i ? sorted[sections->name_count - 1] : NULL;

		if (!first || compare_names(&first, &sorted[i]) != 0)
			sorted[sections->name_count++] = sorted[i];
		else if (!sorted[i]->shipped)
			diagnostics_add(diagnostics, sorted[i]->origin,
					"there is a %s '%s' already, at %s:%u",
					section_kind_name(first), sorted[i]->name,
					first->origin.file, first->origin.line);
	}
}

const struct section *sections_find_named(const struct sections *sections, enum section_kind kind,
					  const char *name)
{
	struct section wanted = {.kind = kind};
	const struct section *key = &wanted;

	if (!sections->by_name || !text_copy(wanted.name, sizeof(wanted.name), name))
		return NULL;

	const struct section *const *found = bsearch(&key, sections->by_name, sections->name_count,
						     sizeof(const struct section *), compare_names);

	return found && (*found)->kind == kind ? *found : NULL;
}

bool section_is_first(const struct sections *sections, const struct section *section,
		      enum section_kind kind)
{
	return section->kind == kind &&
	       sections_find_named(sections, kind, section->name) == section;
}

struct section *sections_find(const struct sections *sections, enum section_kind kind)
{
	for (size_t i = 0; i < sections->count; i++)
		if (sections->list[i].kind == kind)
			return &sections->list[i];
	return NULL;
}

const struct entry *section_entry(const struct section *section, const char *key)
{
	for (size_t i = 0; i < section->entry_count; i++)
		if (same_word(section->entries[i].key, key))
			return &section->entries[i];
	return NULL;
}

struct origin section_origin(const struct section *section, const char *key)
{
	const struct entry *entry = section_entry(section, key);

	return entry ? entry->origin : section->origin;
}

static char *unquote(char *text)
{
	const size_t length = strlen(text);

	if (length < 2 || !strchr("\"'", text[0]) || strchr(text + 1, text[0]) != text + length - 1)
		return text;
	text[length - 1] = '\0';
	return text_trim(text + 1);
}

static bool has_name(enum section_kind kind)
{
	return kind != SECTION_LEDD && kind != SECTION_MQTT;
}

static int parse_heading(char *line, struct section *section, struct error *error)
{
	char *end = strchr(line, ']');

	if (!end)
		return refuse(error, "the heading has no closing ]");

	const char *after = text_trim(end + 1);

	if (*after && *after != ';' && *after != '#')
		return refuse(error, "'%.40s' after the heading belongs on a line of its own",
			      after);
	*end = '\0';

	char *name = text_trim(line + 1);
	const char *kind = strsep(&name, " \t");
	const int index = parse_choice("section", kind, kinds, error);

	if (index < 0)
		return index;
	section->kind = (enum section_kind)index;
	if (!has_name(section->kind))
		return name ? refuse(error, "[%s] takes no name", kinds[index]) : 0;
	return parse_name(kinds[index], name ? unquote(text_trim(name)) : "", section->name, error);
}

static void start_section(struct reader *reader)
{
	struct sections *sections = reader->sections;
	struct section section = {
		.origin = reader->origin, .shipped = reader->shipped, .index = -1};
	struct error error;

	reader->section = NULL;
	reader->skipping = true;
	if (parse_heading(reader->line, &section, &error) < 0) {
		diagnostics_add(reader->diagnostics, reader->origin, "%s", error.text);
		return;
	}
	/* A section without a name may be spread over the files. */
	if (!has_name(section.kind))
		reader->section = sections_find(sections, section.kind);
	if (reader->section)
		return;
	reader->section = array_add(sections->list, sections->count);
	if (reader->section)
		*reader->section = section;
	else
		diagnostics_add(reader->diagnostics, reader->origin, "out of memory");
}

static char *feed_inih(char *buffer, int size, void *context)
{
	struct reader *reader = context;

	for (char *line = NULL; (line = strsep(&reader->rest, "\n"));) {
		reader->origin.line++;
		if (count_characters(line) > MAX_LINE_LENGTH) {
			diagnostics_add(reader->diagnostics, reader->origin,
					"the line is longer than %d characters", MAX_LINE_LENGTH);
			continue;
		}
		reader->line = text_trim(line);
		if (reader->line[0] != '[') {
			text_copy(buffer, (size_t)size, reader->line);
			return buffer;
		}
		start_section(reader);
	}
	return NULL;
}

/* Five digits are a mistyped colour rather than a remark. */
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
		/* A misspelt `color` is to be told as that, and not as a key without a value. */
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

static char *drop_quotes(char *value, bool has_colours)
{
	value = unquote(text_trim(value));
	/* Each of several colours may be quoted by itself. */
	for (char *c = value; has_colours && (c = strpbrk(c, "\"'"));)
		*c = ' ';
	return text_trim(value);
}

static bool takes_request(enum section_kind kind, const char *key)
{
	static const struct {
		enum section_kind kind;
		const char *key;
	} keys[] = {
		{SECTION_MONITOR, "on-yes"}, {SECTION_MONITOR, "on-no"},
		{SECTION_BUTTON, "press"},   {SECTION_BUTTON, "hold"},
		{SECTION_BUTTON, "double"},  {SECTION_BUTTON, "release"},
		{SECTION_KNOB, "up"},	     {SECTION_KNOB, "down"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (keys[i].kind == kind && same_word(keys[i].key, key))
			return true;
	return false;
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

/* People try a request as a command, and then paste it. Its words keep their own quotes. */
static const char *bare_request(char *value)
{
	const char *request = drop_quotes(value, false);
	const char *rest = text_after(request, "ledctl");

	return rest && is_space(*rest) ? rest + strspn(rest, " \t") : request;
}

static void add_entry(struct reader *reader, const char *key, const char *raw_value)
{
	struct section *section = reader->section;
	char text[LINE_SIZE];

	key = same_word(key, "colour") ? "color" : key;

	const bool is_step = same_word(key, "step");
	const bool is_request = takes_request(section->kind, key);
	const struct entry *first = is_step || is_request ? NULL : section_entry(section, key);
	const bool has_colours = is_step || same_word(key, "color") || same_word(key, "background");
	const size_t length = is_request ? length_of_request(raw_value)
			      : same_word(key, "match")
				      ? length_of_expression(raw_value)
				      : length_before_remark(raw_value, has_colours);

	snprintf(text, sizeof(text), "%.*s", (int)length, raw_value);

	const char *value = is_request ? bare_request(text) : drop_quotes(text, has_colours);

	if (first) {
		diagnostics_add(reader->diagnostics, reader->origin,
				"%s is given twice, first at %s:%u", key, first->origin.file,
				first->origin.line);
		return;
	}
	if (!*value || section->entry_count == MAX_ENTRIES) {
		diagnostics_add(reader->diagnostics, reader->origin,
				*value ? "%s: the section has too many keys" : "%s has no value",
				key);
		return;
	}

	const struct entry entry = {strdup(key),       strdup(value), reader->origin,
				    strdup(raw_value), length,	      is_request};
	struct entry *added = entry.key && entry.value && entry.typed
				      ? array_add(section->entries, section->entry_count)
				      : NULL;

	if (added) {
		*added = entry;
		return;
	}
	free(entry.key);
	free(entry.value);
	free(entry.typed);
	diagnostics_add(reader->diagnostics, reader->origin, "out of memory");
}

static int on_key(void *context, const char *section, const char *key, const char *value)
{
	struct reader *reader = context;

	(void)section;
	if (!value || strlen(key) > MAX_KEY_LENGTH)
		diagnostics_add(reader->diagnostics, reader->origin,
				"'%.40s' is not KEY = VALUE or a [section]", reader->line);
	else if (reader->section)
		add_entry(reader, key, value);
	else if (!reader->skipping)
		diagnostics_add(reader->diagnostics, reader->origin,
				"%.40s stands before the first [section]", key);
	return 1;
}

static const char *keep_file_name(struct sections *sections, const char *file)
{
	char **name = array_add(sections->files, sections->file_count);

	if (!name)
		return NULL;
	*name = strdup(file);
	return *name;
}

void sections_read_text(struct sections *sections, const char *file, char *text, bool shipped,
			struct diagnostics *diagnostics)
{
	struct reader reader = {
		.sections = sections,
		.diagnostics = diagnostics,
		.shipped = shipped,
		.origin.file = keep_file_name(sections, file),
	};

	reader.rest = text;
	ini_max_line = LINE_SIZE;
	/* Otherwise inih tells only of the first line that has no value. */
	ini_allow_no_value = true;
	if (!reader.origin.file || ini_parse_stream(feed_inih, &reader, on_key, &reader) < 0)
		diagnostics_add(diagnostics, (struct origin){file, 0}, "out of memory");
}

void sections_read_file(struct sections *sections, const char *path,
			struct diagnostics *diagnostics)
{
	struct error error;
	char *bytes = NULL;
	char *text = NULL;
	size_t length = 0;

	if (textfile_read(path, &bytes, &length, &error) < 0 ||
	    textfile_decode(bytes, length, &text, &error) < 0)
		diagnostics_add(diagnostics, (struct origin){path, 0}, "%s", error.text);
	else
		sections_read_text(sections, path, text, false, diagnostics);
	free(bytes);
	free(text);
}

void sections_free(struct sections *sections)
{
	for (size_t i = 0; i < sections->count; i++) {
		for (size_t j = 0; j < sections->list[i].entry_count; j++) {
			free(sections->list[i].entries[j].key);
			free(sections->list[i].entries[j].value);
			free(sections->list[i].entries[j].typed);
		}
		free(sections->list[i].entries);
	}
	for (size_t i = 0; i < sections->file_count; i++)
		free(sections->files[i]);
	diagnostics_free(&sections->warnings);
	free(sections->by_name);
	free(sections->list);
	free(sections->files);
	*sections = (struct sections){0};
}
