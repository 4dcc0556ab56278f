/* INI files as sections of keys and values, each with the place that it came from. */
#pragma once

#include "util/diagnostics.h"
#include "util/words.h"

#define MAX_DEVICES 256
/* Each may take one of ledd's clients and one of its layers, and leaves half of both to others. */
#define MAX_MONITORS 128
/* Enough that 20,000 lights still load in a time that is in proportion to their number. */
#define NAME_BUCKETS 2039

enum section_kind {
	SECTION_LEDD,
	SECTION_DEVICE,
	SECTION_LIGHT,
	SECTION_SCENE,
	SECTION_MONITOR,
	SECTION_MQTT,
	SECTION_BUTTON,
	SECTION_KNOB,
	SECTION_REPLACED, /* a shipped one whose name the files have taken */
	SECTION_KINDS
};

struct entry {
	char *key;
	char *value; /* as spelling_read() leaves it */
	struct origin origin;
	bool is_request; /* the value is one for ledd, and the key may be repeated */
};

struct section {
	struct sections *owner;
	enum section_kind kind;
	char name[NAME_SIZE];
	struct origin origin;
	bool shipped; /* built into the program */
	size_t index; /* among those of its kind */
	struct entry *entries;
	size_t entry_count;
	struct section *next_in_bucket;
};

struct section_list {
	struct section **list;
	size_t count;
};

struct sections {
	struct section_list of[SECTION_KINDS];
	struct section *by_name[NAME_BUCKETS]; /* a hash table */
	char **files;
	size_t file_count;
	struct diagnostics faults;
	struct diagnostics warnings; /* of lines that load, but may well be meant otherwise */
};

/*
 * Adds a file's sections. A line that cannot be read adds a fault and is left out, and so is a
 * whole section whose heading is bad, or whose name is taken.
 */
void sections_read_file(struct sections *sections, const char *path);
/* Does the same with text as textfile_decode() leaves it. Shipped text comes after the files. */
void sections_read_text(struct sections *sections, const char *file, const char *text,
			bool shipped);
void sections_free(struct sections *sections);

/* Returns the first section of a kind, or NULL. All [ledd] headings make one, as do all [mqtt]. */
struct section *sections_find(const struct sections *sections, enum section_kind kind);
/* Returns the section of this kind and name, or NULL. */
const struct section *sections_find_named(const struct sections *sections, enum section_kind kind,
					  const char *name);
/* Returns the word for its kind, such as "light". */
const char *section_kind_name(const struct section *section);
/* Returns the section's first entry for a key, or NULL. */
const struct entry *section_entry(const struct section *section, const char *key);
/* Returns where a key first stands, or the heading if the key is NULL or the section lacks it. */
struct origin section_origin(const struct section *section, const char *key);

/* Each adds a formatted message at the section_origin() of the key. */
#define section_fault(section, key, ...)                                                           \
	diagnostics_add(&(section)->owner->faults, section_origin(section, key), __VA_ARGS__)
#define section_warning(section, key, ...)                                                         \
	diagnostics_add(&(section)->owner->warnings, section_origin(section, key),                 \
			"warning: " __VA_ARGS__)
