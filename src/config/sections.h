/* INI files as sections of keys and values, each with the place that it came from. */
#pragma once

#include <stdbool.h>

#include "config/diagnostics.h"
#include "util/words.h"

enum section_kind {
	SECTION_LEDD,
	SECTION_DEVICE,
	SECTION_LIGHT,
	SECTION_SCENE,
};

struct entry {
	char *key;
	char *value;
	struct origin origin;
};

struct section {
	enum section_kind kind;
	char name[NAME_SIZE];
	struct origin origin;
	bool shipped;
	struct entry *entries;
	size_t entry_count;
};

struct sections {
	struct section *list;
	size_t count;
	char **files;
	size_t file_count;
};

void sections_read_file(struct sections *sections, const char *path,
			struct diagnostics *diagnostics);
/* `text` is as text_decode() leaves it, and is changed. */
void sections_read_text(struct sections *sections, const char *file, char *text, bool shipped,
			struct diagnostics *diagnostics);
void sections_free(struct sections *sections);

const struct entry *section_entry(const struct section *section, const char *key);
