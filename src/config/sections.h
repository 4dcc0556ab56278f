/* INI files as sections of keys and values, each with the place that it came from. */
#pragma once

#include "config/diagnostics.h"
#include "util/words.h"

enum section_kind {
	SECTION_LEDD,
	SECTION_DEVICE,
	SECTION_LIGHT,
	SECTION_SCENE,
	SECTION_MONITOR,
	SECTION_MQTT,
	SECTION_BUTTON,
	SECTION_KNOB,
};

struct entry {
	char *key;
	char *value; /* which spelling.c and its reader may rewrite */
	struct origin origin;
	char *typed;	 /* the value as it was written, with its quotes */
	size_t used;	 /* the length of `typed` without a remark */
	bool is_request; /* the value is one for ledd, and the key may be repeated */
};

struct section {
	enum section_kind kind;
	char name[NAME_SIZE];
	struct origin origin;
	bool shipped; /* built in, so it gives way to the user's of the same name */
	int index;    /* among the loaded lights or scenes, or -1 */
	struct entry *entries;
	size_t entry_count;
};

struct sections {
	struct section *list;
	size_t count;
	const struct section **by_name; /* the first of each name, sorted */
	size_t name_count;
	char **files;
	size_t file_count;
	struct diagnostics warnings; /* that came up while the files were read */
};

/* Adds a file's sections. Each line that cannot be read adds a diagnostic, and is left out. */
void sections_read_file(struct sections *sections, const char *path,
			struct diagnostics *diagnostics);
/* Adds the sections of `text`, which is as textfile_decode() leaves it, and is cut up in place. */
void sections_read_text(struct sections *sections, const char *file, char *text, bool shipped,
			struct diagnostics *diagnostics);
/* Once all are read: refuses each name that is taken. Devices and lights share their names. */
void sections_index(struct sections *sections, struct diagnostics *diagnostics);
/* Returns the first section of this kind and name, or NULL. */
const struct section *sections_find_named(const struct sections *sections, enum section_kind kind,
					  const char *name);
/* Whether the section is of this kind, and no earlier one has its name. */
bool section_is_first(const struct sections *sections, const struct section *section,
		      enum section_kind kind);
/* Returns the word for its kind, such as "light". */
const char *section_kind_name(const struct section *section);
void sections_free(struct sections *sections);
/* Returns the first section of a kind, or NULL. Like headings with no name make one section. */
struct section *sections_find(const struct sections *sections, enum section_kind kind);

/* Returns the section's first entry for a key, or NULL. */
const struct entry *section_entry(const struct section *section, const char *key);
/* Returns where a key stands, or where the heading does if the section lacks the key. */
struct origin section_origin(const struct section *section, const char *key);
