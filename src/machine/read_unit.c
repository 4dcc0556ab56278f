/* The source `service`. systemd keeps a unit's processes in a control group of the unit's name. */
#include <string.h>
#include <unistd.h>

#include "machine/readers.h"
#include "util/text.h"

/* Finds the tree that systemd manages, which lies deeper where version 1 is mounted. */
static bool find_tree(const struct probe *probe, char path[PATH_MAX])
{
	static const char *const trees[] = {"", "/unified", "/systemd"};

	for (size_t i = 0; i < ARRAY_SIZE(trees); i++) {
		probe_path(probe, path, "/sys/fs/cgroup%s/system.slice", trees[i]);
		if (access(path, F_OK) == 0) {
			*strrchr(path, '/') = '\0';
			return true;
		}
	}
	return false;
}

/* A group can outlast its processes. Version 1 has no file that says so. */
static bool has_process(const char *group)
{
	char events[SOURCE_NAME_SIZE];

	if (probe_attribute(group, "cgroup.events", events))
		return strcmp(events, "populated 0") != 0;
	return access(group, F_OK) == 0;
}

static bool slice_runs(const char *slice, const char *name, void *unit)
{
	/* systemd puts a '_' before a name that could be taken for a controller's file. */
	static const char *const prefixes[] = {"", "_"};
	char group[PATH_MAX];

	(void)name;
	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		text_copy(group, sizeof(group), slice);
		text_append(group, sizeof(group), "/%s%s", prefixes[i], (const char *)unit);
		if (has_process(group))
			return true;
	}
	return probe_walk(slice, "*.slice", slice_runs, unit);
}

static bool has_type(const char *unit)
{
	static const char *const types[] = {".service", ".scope", ".slice", ".socket", ".mount"};
	const char *dot = strrchr(unit, '.');

	for (size_t i = 0; dot && i < ARRAY_SIZE(types); i++)
		if (strcmp(dot, types[i]) == 0)
			return true;
	return false;
}

int unit_read(struct probe *probe, struct reading *reading)
{
	char unit[SOURCE_ARGUMENT_SIZE + sizeof(".service")];
	char tree[PATH_MAX];

	text_copy(unit, sizeof(unit), probe->source.argument);
	if (!has_type(unit))
		text_append(unit, sizeof(unit), ".service");
	if (!find_tree(probe, tree))
		return fail(&reading->error, EIO, "/sys/fs/cgroup has no units of systemd");
	reading->yes = slice_runs(tree, "", unit);
	return reading->yes ? 0 : fail(&reading->error, ENOENT, "no unit %s is running", unit);
}

static bool add_service(const char *path, const char *name, void *names)
{
	char bare[NAME_MAX + 1];

	text_copy(bare, sizeof(bare), name);
	*strrchr(bare, '.') = '\0';
	return has_process(path) && probe_list_add(path, bare, names);
}

static bool add_slice(const char *path, const char *name, void *names)
{
	(void)name;
	probe_walk(path, "*.service", add_service, names);
	return probe_walk(path, "*.slice", add_slice, names);
}

void unit_list(const struct probe *probe, struct error *names)
{
	char tree[PATH_MAX];

	if (find_tree(probe, tree))
		add_slice(tree, "", names);
}
