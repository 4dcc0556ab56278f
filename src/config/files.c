#include "config/files.h"

#include <dirent.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool matches(const char *name, const char *pattern)
{
	return fnmatch(pattern, name, FNM_CASEFOLD | FNM_EXTMATCH) == 0;
}

/* A name such as x.ini.off or x.bak is one that was set aside on purpose. */
static bool seems_meant(const char *name)
{
	if (matches(name, "@([.#]*|*~*|readme*)"))
		return false;
	return !strchr(name, '.') || matches(name, "*.@(conf|cfg|config|txt|scene|scenes|inc)");
}

static void read_scene_folder(struct sections *sections, const char *main_file)
{
	const char *slash = strrchr(main_file, '/');
	struct dirent **entries = NULL;
	char path[PATH_MAX + NAME_MAX + 16];

	snprintf(path, sizeof(path), "%.*sscenes.d", slash ? (int)(slash + 1 - main_file) : 0,
		 main_file);

	const size_t folder_length = strlen(path);
	const int count = scandir(path, &entries, NULL, alphasort);

	if (count < 0 && errno != ENOENT && errno != ENOTDIR)
		diagnostics_add(&sections->faults, (struct origin){path, 0}, "cannot read it: %s",
				strerror(errno));
	for (int i = 0; i < count; i++) {
		snprintf(path + folder_length, sizeof(path) - folder_length, "/%s",
			 entries[i]->d_name);
		/* Editors and package managers leave hidden files and other endings about. */
		if (matches(entries[i]->d_name, "[!.]*.ini"))
			sections_read_file(sections, path);
		else if (entries[i]->d_type != DT_DIR && seems_meant(entries[i]->d_name))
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
