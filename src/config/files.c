#include "config/files.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/text.h"

/* Editors and package managers leave hidden files and other endings about. */
static int is_scene_file(const struct dirent *entry)
{
	const char *dot = strrchr(entry->d_name, '.');

	return entry->d_name[0] != '.' && dot && same_word(dot, ".ini");
}

static void read_scene_folder(struct sections *sections, const char *main_file,
			      struct diagnostics *diagnostics)
{
	const char *slash = strrchr(main_file, '/');
	struct dirent **entries = NULL;
	char path[PATH_MAX + NAME_MAX + 16];

	snprintf(path, sizeof(path), "%.*sscenes.d", slash ? (int)(slash + 1 - main_file) : 0,
		 main_file);

	const size_t folder_length = strlen(path);
	const int count = scandir(path, &entries, is_scene_file, alphasort);

	if (count < 0 && errno != ENOENT && errno != ENOTDIR)
		diagnostics_add(diagnostics, (struct origin){path, 0}, "cannot read it: %s",
				strerror(errno));
	for (int i = 0; i < count; i++) {
		snprintf(path + folder_length, sizeof(path) - folder_length, "/%s",
			 entries[i]->d_name);
		sections_read_file(sections, path, diagnostics);
		free(entries[i]);
	}
	free(entries);
}

void config_read_files(struct sections *sections, const char *path, struct diagnostics *diagnostics)
{
	const char *main_file = path ? path : DEFAULT_CONFIG;

	if (path || access(main_file, F_OK) == 0 || errno != ENOENT)
		sections_read_file(sections, main_file, diagnostics);
	read_scene_folder(sections, main_file, diagnostics);
}

char *config_full_path(const char *path)
{
	char *full = realpath(path, NULL);

	return full ? full : strdup(path);
}
