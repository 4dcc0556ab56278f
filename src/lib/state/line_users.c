#include "lib/state/line_users.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/bus/gpio.h"

#define ENDING "enable"

static bool leads_to(int folder_fd, const char *name, const char *line)
{
	char target[GPIO_ID_SIZE] = "";

	return readlinkat(folder_fd, name, target, sizeof(target) - 1) > 0 &&
	       strcmp(target, line) == 0;
}

void line_users_set(int folder_fd, const struct place *place, const char *line)
{
	char name[PLACE_FILE_SIZE];

	place_name_file(place, ENDING, name);
	if (line && leads_to(folder_fd, name, line))
		return;
	unlinkat(folder_fd, name, 0);
	/* Saving the chip's state reports a folder that fails. */
	if (line && symlinkat(line, folder_fd, name) < 0)
		return;
}

bool line_users_find_other(int folder_fd, const struct place *place, const char *line,
			   char other[BUS_NAME_SIZE])
{
	struct dirent **entries = NULL;
	const int count = scandirat(folder_fd, ".", &entries, NULL, NULL);
	char own[PLACE_FILE_SIZE];

	place_name_file(place, ENDING, own);
	other[0] = '\0';
	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;
		const char *suffix = strstr(name, "." ENDING);

		if (suffix && strcmp(name, own) != 0 && leads_to(folder_fd, name, line))
			snprintf(other, BUS_NAME_SIZE, "%.*s", (int)(suffix - name), name);
		free(entries[i]);
	}
	free(entries);
	return other[0] != '\0';
}
