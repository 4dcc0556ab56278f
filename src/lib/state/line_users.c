#include "lib/state/line_users.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/bus/bus.h"
#include "lib/bus/gpio.h"

#define SUFFIX ".enable"

static void name_link(const struct place *place, char name[NAME_MAX])
{
	struct bus_place bus;

	bus_locate(place_wired_bus(place), &bus);
	snprintf(name, NAME_MAX, "%s-%02x" SUFFIX, bus.name, place->address);
}

static bool leads_to(int folder_fd, const char *name, const char *line)
{
	char target[GPIO_ID_SIZE] = "";

	return readlinkat(folder_fd, name, target, sizeof(target) - 1) > 0 &&
	       strcmp(target, line) == 0;
}

void line_users_add(int folder_fd, const struct place *place, const char *line)
{
	char name[NAME_MAX];

	name_link(place, name);
	if (leads_to(folder_fd, name, line))
		return;
	unlinkat(folder_fd, name, 0);
	/* Saving the chip's state reports a folder that fails. */
	if (symlinkat(line, folder_fd, name) < 0)
		return;
}

void line_users_remove(int folder_fd, const struct place *place)
{
	char name[NAME_MAX];

	name_link(place, name);
	unlinkat(folder_fd, name, 0);
}

bool line_users_find_other(int folder_fd, const struct place *place, const char *line,
			   char other[BUS_NAME_SIZE])
{
	struct dirent **entries = NULL;
	const int count = scandirat(folder_fd, ".", &entries, NULL, NULL);
	char own[NAME_MAX];

	name_link(place, own);
	other[0] = '\0';
	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;
		const char *suffix = strstr(name, SUFFIX);

		if (suffix && strcmp(name, own) != 0 && leads_to(folder_fd, name, line))
			snprintf(other, BUS_NAME_SIZE, "%.*s", (int)(suffix - name), name);
		free(entries[i]);
	}
	free(entries);
	return other[0] != '\0';
}
