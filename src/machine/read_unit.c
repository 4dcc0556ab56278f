/* The source `service`, from what systemd leaves in the file system, since we use no D-Bus. */
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "machine/readers.h"
#include "util/text.h"

#define UNIT_SIZE (SOURCE_ARGUMENT_SIZE + sizeof(".service"))
#define MAX_ALIASES 8
/* Has a link for each of the system's services, from its start until it has stopped or failed. */
#define INVOCATIONS "/run/systemd/units"

static const struct unit_type {
	const char *ending;
	const char *advice; /* NULL if the unit has processes while it is active */
} types[] = {
	{".service", NULL},
	{".scope", NULL},
	{".slice", NULL},
	{".mount", "use 'space PATH' with a when"},
	{".automount", "use 'space PATH' with a when"},
	{".socket", "name a service"},
	{".timer", "name a service"},
	{".path", "name a service"},
	{".target", "name a service"},
	{".swap", "use 'file /proc/swaps' with a match"},
	{".device", "use 'disk', 'net' or 'file'"},
};

static const struct unit_type *type_of(const char *unit)
{
	const char *dot = strrchr(unit, '.');

	for (size_t i = 0; dot && i < ARRAY_SIZE(types); i++)
		if (strcmp(dot, types[i].ending) == 0)
			return &types[i];
	return NULL;
}

/* Finds a system unit's file, in the order of systemd.unit(5). */
static bool find_file(const struct probe *probe, const char *unit, char path[PATH_MAX])
{
	static const char *const folders[] = {
		"/run/systemd/transient",	 "/run/systemd/generator.early",
		"/etc/systemd/system",		 "/etc/systemd/system.attached",
		"/run/systemd/system",		 "/run/systemd/generator",
		"/usr/local/lib/systemd/system", "/usr/lib/systemd/system",
		"/lib/systemd/system",		 "/run/systemd/generator.late",
	};
	struct stat status;

	for (size_t i = 0; i < ARRAY_SIZE(folders); i++) {
		probe_path(probe, path, "%s/%s", folders[i], unit);
		if (lstat(path, &status) == 0)
			return true;
	}
	return false;
}

/* Finds the file of "getty@tty1.service" also as "getty@.service". */
static bool find_definition(const struct probe *probe, const char *unit, char path[PATH_MAX])
{
	const char *at = strchr(unit, '@');
	char template[UNIT_SIZE];

	if (find_file(probe, unit, path))
		return true;
	if (!at)
		return false;
	snprintf(template, sizeof(template), "%.*s@%s", (int)(at - unit), unit, strrchr(unit, '.'));
	return find_file(probe, template, path);
}

/* Names the unit that the link at `path` is an alias of, for the instance that `unit` has. */
static bool read_alias(const char *path, const char *unit, char other[UNIT_SIZE])
{
	char link[PATH_MAX];
	const ssize_t length = readlink(path, link, sizeof(link) - 1);

	if (length <= 0)
		return false;
	link[length] = '\0';
	text_copy(other, UNIT_SIZE, basename(link));

	char *template = strstr(other, "@.");

	if (template && strchr(unit, '@')) {
		*template = '\0';
		text_append(other, UNIT_SIZE, "%s", strchr(unit, '@'));
	}
	return strcmp(other, unit) != 0 && type_of(other) == type_of(unit);
}

/* Turns an alias, such as sshd, into the unit's own name. Returns false if it is no system unit. */
static bool resolve(const struct probe *probe, char unit[UNIT_SIZE])
{
	char path[PATH_MAX];
	char other[UNIT_SIZE];

	if (!find_definition(probe, unit, path))
		return false;
	/* A link to a file outside systemd's folders is no alias. */
	for (unsigned i = 0; i < MAX_ALIASES && read_alias(path, unit, other) &&
			     find_definition(probe, other, path);
	     i++)
		text_copy(unit, UNIT_SIZE, other);
	return true;
}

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

/* A unit's processes are in a control group of its name, within slices. */
struct group_search {
	const char *unit;
	bool asks_users; /* whose units lie within the group of their own systemd */
};

static bool slice_runs(const char *slice, const char *name, void *context)
{
	/* systemd puts a '_' before a name that could be taken for a controller's file. */
	static const char *const prefixes[] = {"", "_"};
	const struct group_search *search = context;
	char group[PATH_MAX];

	(void)name;
	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		text_copy(group, sizeof(group), slice);
		text_append(group, sizeof(group), "/%s%s", prefixes[i], search->unit);
		if (has_process(group))
			return true;
	}
	return probe_walk(slice, "*.slice", slice_runs, context) ||
	       (search->asks_users && probe_walk(slice, "user@*.service", slice_runs, context));
}

int unit_read(struct probe *probe, struct reading *reading)
{
	char unit[UNIT_SIZE];
	char path[PATH_MAX];
	struct stat status;

	text_copy(unit, sizeof(unit), probe->source.argument);
	if (!type_of(unit))
		text_append(unit, sizeof(unit), ".service");

	const struct unit_type *type = type_of(unit);

	if (type->advice)
		return fail(&reading->error, ENOTSUP, "only D-Bus tells the state of a %s unit; %s",
			    type->ending + 1, type->advice);
	if (strstr(unit, "@."))
		return fail(&reading->error, ENOTSUP,
			    "%s is a template; name an instance after the @", unit);

	const bool is_systems = resolve(probe, unit);

	text_copy(probe->found, sizeof(probe->found), unit);
	/* Processes tell less: a oneshot remains without any, and some outlast their service. */
	probe_path(probe, path, INVOCATIONS);
	if (is_systems && type == &types[0] && access(path, X_OK) == 0) {
		text_append(path, sizeof(path), "/invocation:%s", unit);
		reading->yes = lstat(path, &status) == 0;
		return 0;
	}
	if (!find_tree(probe, path))
		return fail(&reading->error, EIO, "/sys/fs/cgroup has no units of systemd");
	reading->yes = slice_runs(path, "", &(struct group_search){unit, !is_systems});
	if (reading->yes || is_systems)
		return 0;
	return fail(&reading->error, ENOENT, "the system has no unit %s, and no user runs one",
		    unit);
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
