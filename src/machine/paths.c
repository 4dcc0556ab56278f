#include "machine/paths.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/kernel_file.h"
#include "util/text.h"

struct path path_in(const char *folder, const char *format, ...)
{
	struct path path;
	va_list arguments;

	snprintf(path.text, sizeof(path.text), "%s/", folder);

	const size_t length = strlen(path.text);

	va_start(arguments, format);
	vsnprintf(path.text + length, sizeof(path.text) - length, format, arguments);
	va_end(arguments);
	return path;
}

bool path_lies_in(const char *path, const char *folder)
{
	const size_t length = strlen(folder);

	return strncmp(path, folder, length) == 0 && (!path[length] || path[length] == '/');
}

bool folder_has(const char *folder, const char *name)
{
	return access(path_in(folder, "%s", name).text, F_OK) == 0;
}

static int by_version(const void *a, const void *b)
{
	return strverscmp(*(char *const *)a, *(char *const *)b);
}

void folder_list_more(glob_t *paths, const char *folder, const char *pattern)
{
	const size_t before = paths->gl_pathc;
	char quoted[PATH_MAX] = "";

	/* The folder is no pattern, but its name may look like one: systemd's have backslashes. */
	for (size_t length = 0; *folder && length + 2 < sizeof(quoted); folder++) {
		if (strchr("\\*?[{", *folder))
			quoted[length++] = '\\';
		quoted[length++] = *folder;
	}
	if (glob(path_in(quoted, "%s", pattern).text, GLOB_APPEND | GLOB_BRACE, NULL, paths) == 0)
		qsort(paths->gl_pathv + before, paths->gl_pathc - before, sizeof(char *),
		      by_version);
}

glob_t folder_list(const char *folder, const char *pattern)
{
	glob_t paths = {0};

	folder_list_more(&paths, folder, pattern);
	return paths;
}

struct attribute attribute_of(const char *folder, const char *name)
{
	struct attribute attribute;

	kernel_file_read(attribute.text, sizeof(attribute.text), "%s/%s", folder, name);
	return attribute;
}

bool attribute_is(const char *folder, const char *name, const char *word)
{
	return same_word(attribute_of(folder, name).text, word);
}
