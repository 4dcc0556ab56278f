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

/* A name such as x.ini.off or x.bak is one that was set aside on purpose. */
static bool seems_meant(const char *name)
{
	static const char *const endings[] = {".conf",	".cfg",	   ".config", ".txt",
					      ".scene", ".scenes", ".inc"};
	const char *dot = strrchr(name, '.');

	if (strchr(".#", name[0]) || strchr(name, '~') || text_after(name, "readme"))
		return false;
	for (size_t i = 0; dot && i < ARRAY_SIZE(endings); i++)
		if (same_word(dot, endings[i]))
			return true;
	return !dot;
}

static int is_of_interest(const struct dirent *entry)
{
	return is_scene_file(entry) || (entry->d_type != DT_DIR && seems_meant(entry->d_name));
}

static void read_scene_folder(struct sections *sections, const char *main_file)
{
	const char *slash = strrchr(main_file, '/');
	struct dirent **entries = NULL;
	char path[PATH_MAX + NAME_MAX + 16];

	snprintf(path, sizeof(path), "%.*sscenes.d", slash ? (int)(slash + 1 - main_file) : 0,
		 main_file);

	const size_t folder_length = strlen(path);
	const int count = scandir(path, &entries, is_of_interest, alphasort);

	if (count < 0 && errno != ENOENT && errno != ENOTDIR)
		diagnostics_add(&sections->faults, (struct origin){path, 0}, "cannot read it: %s",
				strerror(errno));
	for (int i = 0; i < count; i++) {
		snprintf(path + folder_length, sizeof(path) - folder_length, "/%s",
			 entries[i]->d_name);
		if (is_scene_file(entries[i]))
			sections_read_file(sections, path);
		else
			diagnostics_add(
				&sections->warnings, (struct origin){path, 0},
				"warning: it is not read, since its name does not end in .ini; did "
				"you mean %.*s.ini?",
				(int)strcspn(entries[i]->d_name, "."), entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
}

void config_read_files(struct sections *sections, const char *path)
{
	const char *main_file = path ? path : DEFAULT_CONFIG;

	if (path || access(main_file, F_OK) == 0 || errno != ENOENT)
		sections_read_file(sections, main_file);
	read_scene_folder(sections, main_file);
}

char *config_full_path(const char *path)
{
	char *full = realpath(path, NULL);

	return full ? full : strdup(path);
}
