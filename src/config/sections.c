/*
 * inih finds the sections and keys. It is fed one cleaned line at a time, because by itself it
 * cuts long lines and names, joins indented lines, and reports only its first error.
 */
#include "config/sections.h"

#include <ini.h>
#include <stdlib.h>
#include <string.h>

#include "util/text.h"
#include "util/textfile.h"

#define MAX_LINE_LENGTH 4096
#define MAX_ENTRIES 1024
/* inih shows a section only with a key, so each heading is followed by this one. */
#define HEADING_KEY "heading="

struct reader {
	struct sections *sections;
	struct diagnostics *diagnostics;
	bool shipped;
	char *rest;
	struct origin origin;
	char *line;	/* whole, whatever part of it inih was given */
	bool unclaimed; /* inih has not called back for it */
	bool after_heading;
	struct section *section;
	bool skipping; /* the heading was at fault, so its keys are passed over */
};

const struct entry *section_entry(const struct section *section, const char *key)
{
	for (size_t i = 0; i < section->entry_count; i++)
		if (same_word(section->entries[i].key, key))
			return &section->entries[i];
	return NULL;
}

static char *next_line(struct reader *reader)
{
	for (char *line = NULL; (line = strsep(&reader->rest, "\n"));) {
		reader->origin.line++;
		if (count_characters(line) > MAX_LINE_LENGTH) {
			diagnostics_add(reader->diagnostics, reader->origin,
					"the line is longer than %d characters", MAX_LINE_LENGTH);
			continue;
		}
		line = text_trim(line);
		if (*line && *line != ';' && *line != '#')
			return line;
	}
	return NULL;
}

static char *feed_inih(char *buffer, int size, void *context)
{
	struct reader *reader = context;

	if (reader->line && reader->line[0] == '[' && !reader->after_heading) {
		reader->after_heading = true;
		text_copy(buffer, (size_t)size, HEADING_KEY);
		return buffer;
	}
	if (reader->unclaimed)
		diagnostics_add(reader->diagnostics, reader->origin,
				"'%.40s' is not KEY = VALUE or a [section]", reader->line);
	reader->after_heading = false;
	reader->line = next_line(reader);
	reader->unclaimed = reader->line != NULL;
	if (!reader->line)
		return NULL;
	text_copy(buffer, (size_t)size / 2, reader->line);
	return buffer;
}

static char *unquote(char *text)
{
	const size_t length = strlen(text);

	if (length < 2 || !strchr("\"'", text[0]) || strchr(text + 1, text[0]) != text + length - 1)
		return text;
	text[length - 1] = '\0';
	return text_trim(text + 1);
}

static int parse_heading(char *line, struct section *section, struct error *error)
{
	static const char *const kinds[] = {"ledd", "device", "light", "scene", NULL};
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
	if (section->kind == SECTION_LEDD)
		return name ? refuse(error, "[ledd] takes no name") : 0;
	return parse_name(kinds[index], name ? unquote(text_trim(name)) : "", section->name, error);
}

static void start_section(struct reader *reader)
{
	struct sections *sections = reader->sections;
	struct section section = {.origin = reader->origin, .shipped = reader->shipped};
	struct error error;

	reader->section = NULL;
	reader->skipping = true;
	if (parse_heading(reader->line, &section, &error) < 0) {
		diagnostics_add(reader->diagnostics, reader->origin, "%s", error.text);
		return;
	}
	/* [ledd] may be spread over the files. */
	for (size_t i = 0; section.kind == SECTION_LEDD && i < sections->count; i++)
		if (sections->list[i].kind == SECTION_LEDD)
			reader->section = &sections->list[i];
	if (reader->section)
		return;

	struct section *list = reallocarray(sections->list, sections->count + 1, sizeof(*list));

	if (!list) {
		diagnostics_add(reader->diagnostics, reader->origin, "out of memory");
		return;
	}
	sections->list = list;
	reader->section = &list[sections->count++];
	*reader->section = section;
}

/* Five digits are a mistyped colour rather than a remark. */
static bool begins_colour(const char *hash)
{
	size_t digits = 0;

	while (hex_digit(hash[1 + digits]) >= 0)
		digits++;
	return (digits == 3 || digits >= 5) && strchr(" \t,+;#\"'", hash[1 + digits]);
}

static char *clean_value(char *value, bool has_colours)
{
	value = text_trim(value);
	for (char *c = value; *c; c++) {
		const bool first = c == value || (c == value + 1 && strchr("\"'", *value));
		/* A misspelt `color` is to be told as that, and not as a key without a value. */
		const bool is_colour = *c == '#' && (begins_colour(c) ? first || has_colours
								      : first && has_colours);

		if (*c == ';' || (*c == '#' && !is_colour)) {
			*c = '\0';
			break;
		}
	}
	value = unquote(text_trim(value));
	/* Each of several colours may be quoted by itself. */
	for (char *c = value; has_colours && (c = strpbrk(c, "\"'"));)
		*c = ' ';
	return text_trim(value);
}

static void add_entry(struct reader *reader, const char *key)
{
	struct section *section = reader->section;

	key = same_word(key, "colour") ? "color" : key;

	const bool is_step = same_word(key, "step");
	const struct entry *first = is_step ? NULL : section_entry(section, key);
	const char *value = clean_value(reader->line + strcspn(reader->line, "=:") + 1,
					is_step || same_word(key, "color"));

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

	struct entry *list =
		reallocarray(section->entries, section->entry_count + 1, sizeof(*list));
	const struct entry entry = {strdup(key), strdup(value), reader->origin};

	if (list)
		section->entries = list;
	if (list && entry.key && entry.value) {
		list[section->entry_count++] = entry;
		return;
	}
	free(entry.key);
	free(entry.value);
	diagnostics_add(reader->diagnostics, reader->origin, "out of memory");
}

static int on_key(void *context, const char *section, const char *key, const char *value)
{
	struct reader *reader = context;

	/* The section and the value may be cut short, so they are taken from the whole line. */
	(void)section;
	/* inih can be built to pass on a line without '='. */
	if (!value)
		return 1;
	reader->unclaimed = false;
	if (reader->after_heading)
		start_section(reader);
	else if (reader->section)
		add_entry(reader, key);
	else if (!reader->skipping)
		diagnostics_add(reader->diagnostics, reader->origin,
				"%.40s stands before the first [section]", key);
	return 1;
}

static const char *keep_file_name(struct sections *sections, const char *file)
{
	char **files = reallocarray(sections->files, sections->file_count + 1, sizeof(*files));

	if (!files)
		return NULL;
	sections->files = files;
	files[sections->file_count] = strdup(file);
	return files[sections->file_count++];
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

	if (file_read(path, &bytes, &length, &error) < 0 ||
	    text_decode(bytes, length, &text, &error) < 0)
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
		}
		free(sections->list[i].entries);
	}
	for (size_t i = 0; i < sections->file_count; i++)
		free(sections->files[i]);
	free(sections->list);
	free(sections->files);
	*sections = (struct sections){0};
}
