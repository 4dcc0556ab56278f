/*
 * inih skips comment lines, and splits the others into keys and values. It is fed trimmed lines,
 * because it would join an indented one to the value before, and no headings, because it cuts long
 * ones and shows none that has no key.
 */
#include "config/sections.h"

#include <ini.h>
#include <sys/param.h>

#include "config/spelling.h"
#include "util/array.h"
#include "util/text.h"
#include "util/textfile.h"

/* A line with a longer key is taken for prose. */
#define MAX_KEY_LENGTH 98
/* Room for the most steps that a scene may have, and its other keys. */
#define MAX_ENTRIES 2048
#define MAX_SCENES 4096

struct reader {
	struct sections *sections;
	bool shipped;
	const char *rest;
	struct origin origin;
	const char *line; /* as inih was given it, within `copy` */
	char copy[LINE_SIZE];
	bool has_heading;
	struct section *section; /* NULL after a heading that was refused */
};

static const struct kind {
	const char *name;
	size_t most; /* 0 for any number */
	const char *request_keys[5];
} kinds[SECTION_KINDS] = {
	[SECTION_LEDD] = {.name = "ledd"},
	[SECTION_DEVICE] = {"device", .most = MAX_DEVICES},
	[SECTION_LIGHT] = {.name = "light"},
	[SECTION_SCENE] = {"scene", .most = MAX_SCENES},
	[SECTION_MONITOR] = {"monitor", MAX_MONITORS, {"on-yes", "on-no"}},
	[SECTION_MQTT] = {.name = "mqtt"},
	[SECTION_BUTTON] = {"button", .request_keys = {"press", "hold", "double", "release"}},
	[SECTION_KNOB] = {"knob", .request_keys = {"up", "down"}},
};

const char *section_kind_name(const struct section *section)
{
	return kinds[section->kind].name;
}

static bool is_target(enum section_kind kind)
{
	return kind == SECTION_DEVICE || kind == SECTION_LIGHT;
}

/* Devices and lights share their names, and each other kind has its own. */
static struct section *find_namesake(const struct sections *sections, enum section_kind kind,
				     const char *name)
{
	struct section *found = sections->by_name[word_hash(name) % NAME_BUCKETS];

	for (; found; found = found->next_in_bucket)
		if ((found->kind == kind || (is_target(found->kind) && is_target(kind))) &&
		    same_word(found->name, name))
			break;
	return found;
}

const struct section *sections_find_named(const struct sections *sections, enum section_kind kind,
					  const char *name)
{
	const struct section *found = find_namesake(sections, kind, name);

	return found && found->kind == kind ? found : NULL;
}

struct section *sections_find(const struct sections *sections, enum section_kind kind)
{
	return sections->of[kind].count ? sections->of[kind].list[0] : NULL;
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
	const struct entry *entry = key ? section_entry(section, key) : NULL;

	return entry ? entry->origin : section->origin;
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
	const int kind =
		parse_row_name("section", strsep(&name, " \t"), kinds, sizeof(*kinds), error);

	if (kind < 0)
		return kind;
	section->kind = (enum section_kind)kind;
	if (kind == SECTION_LEDD || kind == SECTION_MQTT)
		return name ? refuse(error, "[%s] takes no name", kinds[kind].name) : 0;
	return parse_name(kinds[kind].name, name ? spelling_unquote(name) : "", section->name,
			  error);
}

/* Refuses a section whose name has another meaning or is taken, or that is one too many. */
static int check_new(const struct sections *sections, const struct section *section,
		     struct error *error)
{
	const struct section *first = find_namesake(sections, section->kind, section->name);
	const struct kind *kind = &kinds[section->kind];
	const char *name = section->name;

	if (first)
		return refuse(error, "there is a %s '%s' already, at %s:%u",
			      section_kind_name(first), name, first->origin.file,
			      first->origin.line);
	if (is_target(section->kind) &&
	    (same_word(name, "all") || same_word(name, "rgb") || is_digit(*name)))
		return refuse(error,
			      "'%s' cannot name a light or device: all, rgb and numbers are "
			      "targets already",
			      name);
	if ((section->kind == SECTION_MONITOR && same_word(name, "all")) ||
	    (section->kind == SECTION_SCENE && (same_word(name, "all") || same_word(name, "none"))))
		return refuse(error, "'%s' cannot name a %s", name, kind->name);
	if (kind->most && sections->of[section->kind].count == kind->most)
		return refuse(error, "there are more than %zu %ss", kind->most, kind->name);
	return 0;
}

static struct section *add_section(struct sections *sections, const struct section *heading)
{
	struct section **bucket = &sections->by_name[word_hash(heading->name) % NAME_BUCKETS];
	struct section_list *same = &sections->of[heading->kind];
	struct section *section = malloc(sizeof(*section));

	if (!section || !array_add(same->list, same->count)) {
		free(section);
		return NULL;
	}
	*section = *heading;
	section->index = same->count - 1;
	section->next_in_bucket = *bucket;
	*bucket = same->list[section->index] = section;
	return section;
}

static int start_section(struct reader *reader, char *line, struct error *error)
{
	struct section heading = {reader->sections, .origin = reader->origin,
				  .shipped = reader->shipped};

	reader->has_heading = true;
	reader->section = NULL;
	if (parse_heading(line, &heading, error) < 0)
		return -EINVAL;

	struct section *first = find_namesake(reader->sections, heading.kind, heading.name);

	/* A section without a name may be spread over the files. */
	if (first && !heading.name[0]) {
		reader->section = first;
		return 0;
	}
	if (first && heading.shipped)
		heading.kind = SECTION_REPLACED;
	if (!heading.shipped && check_new(reader->sections, &heading, error) < 0)
		return -EINVAL;
	reader->section = add_section(reader->sections, &heading);
	return reader->section ? 0 : out_of_memory(error);
}

static char *feed_inih(char *buffer, int size, void *context)
{
	struct reader *reader = context;
	struct error error;

	while (*reader->rest) {
		const size_t length = strcspn(reader->rest, "\n");

		text_copy(reader->copy, MIN(length + 1, sizeof(reader->copy)), reader->rest);
		reader->rest += length + (reader->rest[length] == '\n');
		reader->origin.line++;
		if (count_characters(reader->copy) > MAX_LINE_LENGTH) {
			diagnostics_add(&reader->sections->faults, reader->origin,
					"the line is longer than %d characters", MAX_LINE_LENGTH);
			continue;
		}
		reader->line = text_trim(reader->copy);
		text_copy(buffer, (size_t)size, reader->line);
		if (buffer[0] != '[')
			return buffer;
		if (start_section(reader, buffer, &error) < 0)
			diagnostics_add(&reader->sections->faults, reader->origin, "%s",
					error.text);
	}
	return NULL;
}

static bool takes_request(const struct section *section, const char *key)
{
	for (const char *const *known = kinds[section->kind].request_keys; *known; known++)
		if (same_word(key, *known))
			return true;
	return false;
}

static int add_entry(struct reader *reader, const char *key, const char *typed, struct error *error)
{
	struct section *section = reader->section;

	if (!typed || strlen(key) > MAX_KEY_LENGTH)
		return refuse(error, "'%.40s' is not KEY = VALUE or a [section]", reader->line);
	if (!reader->has_heading)
		return refuse(error, "%.40s stands before the first [section]", key);
	if (!section)
		return 0;
	key = same_word(key, "colour") ? "color" : key;

	const struct entry *first = section_entry(section, key);
	struct entry entry = {.origin = reader->origin, .is_request = takes_request(section, key)};

	if (first && !entry.is_request && !same_word(key, "step"))
		return refuse(error, "%s is given twice, first at %s:%u", key, first->origin.file,
			      first->origin.line);
	if (section->entry_count == MAX_ENTRIES)
		return refuse(error, "%s: the section has too many keys", key);
	if (section->kind == SECTION_MQTT && same_word(key, "password"))
		return refuse(error, "everybody can read this file, so put the password in one of "
				     "its own; see password-file in ledd.ini(5)");
	entry.key = strdup(key);
	entry.value = entry.key ? spelling_read(section, &entry, typed) : NULL;
	if (entry.value && *entry.value && array_add(section->entries, section->entry_count)) {
		section->entries[section->entry_count - 1] = entry;
		return 0;
	}

	const bool is_empty = entry.value && !*entry.value;

	free(entry.key);
	free(entry.value);
	return is_empty ? refuse(error, "%s has no value", key) : out_of_memory(error);
}

static int on_key(void *context, const char *section, const char *key, const char *value)
{
	struct reader *reader = context;
	struct error error;

	(void)section;
	if (add_entry(reader, key, value, &error) < 0)
		diagnostics_add(&reader->sections->faults, reader->origin, "%s", error.text);
	return 1;
}

void sections_read_text(struct sections *sections, const char *file, const char *text, bool shipped)
{
	struct reader reader = {sections, shipped, .rest = text};
	char **name = array_add(sections->files, sections->file_count);

	if (name)
		reader.origin.file = *name = strdup(file);
	ini_max_line = LINE_SIZE;
	/* Otherwise inih tells only of the first line that has no value. */
	ini_allow_no_value = true;
	if (!reader.origin.file || ini_parse_stream(feed_inih, &reader, on_key, &reader) < 0)
		diagnostics_add(&sections->faults, (struct origin){file, 0}, "out of memory");
}

void sections_read_file(struct sections *sections, const char *path)
{
	struct error error;
	CLEANUP(text_free) char *bytes = NULL;
	CLEANUP(text_free) char *text = NULL;
	size_t length = 0;

	if (textfile_read(path, &bytes, &length, &error) < 0 ||
	    textfile_decode(bytes, length, &text, &error) < 0)
		diagnostics_add(&sections->faults, (struct origin){path, 0}, "%s", error.text);
	else
		sections_read_text(sections, path, text, false);
}

static void free_section(struct section *section)
{
	for (size_t i = 0; i < section->entry_count; i++) {
		free(section->entries[i].key);
		free(section->entries[i].value);
	}
	free(section->entries);
	free(section);
}

void sections_free(struct sections *sections)
{
	for (int kind = 0; kind < SECTION_KINDS; kind++) {
		for (size_t i = 0; i < sections->of[kind].count; i++)
			free_section(sections->of[kind].list[i]);
		free(sections->of[kind].list);
	}
	for (size_t i = 0; i < sections->file_count; i++)
		free(sections->files[i]);
	free(sections->files);
	diagnostics_free(&sections->faults);
	diagnostics_free(&sections->warnings);
	*sections = (struct sections){0};
}
