/* The source `service`, from what systemd leaves in the file system, since we use no D-Bus. */
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "machine/readers.h"
#include "util/kernel_file.h"
#include "util/text.h"

#define UNIT_SIZE (SOURCE_ARGUMENT_SIZE + sizeof(".service"))
#define MAX_ALIASES 8
/* Has a link for each of the system's services, from its start until it has stopped or failed. */
#define INVOCATIONS "run/systemd/units"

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
static bool find_file(const struct probe *probe, const char *unit, struct path *path)
{
	static const char *const folders[] = {
		"run/systemd/transient",	"run/systemd/generator.early",
		"etc/systemd/system",		"etc/systemd/system.attached",
		"run/systemd/system",		"run/systemd/generator",
		"usr/local/lib/systemd/system", "usr/lib/systemd/system",
		"lib/systemd/system",		"run/systemd/generator.late",
	};
	struct stat status;

	for (size_t i = 0; i < ARRAY_SIZE(folders); i++) {
		*path = path_in(probe->root, "%s/%s", folders[i], unit);
		if (lstat(path->text, &status) == 0)
			return true;
	}
	return false;
}

/* Finds the file of "getty@tty1.service" also as "getty@.service". */
static bool find_definition(const struct probe *probe, const char *unit, struct path *path)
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

	if (!kernel_link_read(path, link))
		return false;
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
	struct path path;
	char other[UNIT_SIZE];

	if (!find_definition(probe, unit, &path))
		return false;
	/* A link to a file outside systemd's folders is no alias. */
	for (unsigned i = 0; i < MAX_ALIASES && read_alias(path.text, unit, other) &&
			     find_definition(probe, other, &path);
	     i++)
		text_copy(unit, UNIT_SIZE, other);
	return true;
}

/* Finds the tree that systemd manages, which lies deeper where version 1 is mounted. */
static bool find_tree(const struct probe *probe, struct path *tree)
{
	static const char *const trees[] = {"", "/unified", "/systemd"};

	for (size_t i = 0; i < ARRAY_SIZE(trees); i++) {
		*tree = path_in(probe->root, "sys/fs/cgroup%s", trees[i]);
		if (folder_has(tree->text, "system.slice"))
			return true;
	}
	return false;
}

/* A group can outlast its processes. Version 1 has no file that says so. */
static bool has_process(const char *group)
{
	return access(group, F_OK) == 0 &&
	       !text_after(attribute_of(group, "cgroup.events").text, "populated 0");
}

/* A unit's processes are in a control group of its name, within those that `parents` matches. */
/* NOLINTNEXTLINE(misc-no-recursion): only as deep as the slices lie */
static bool runs_within(const char *group, const char *unit, const char *parents)
{
	/* systemd puts a '_' before a name that could be taken for a controller's file. */
	if (has_process(path_in(group, "%s", unit).text) ||
	    has_process(path_in(group, "_%s", unit).text))
		return true;

	glob_auto_t inner = folder_list(group, parents);

	for (size_t i = 0; i < inner.gl_pathc; i++)
		if (runs_within(inner.gl_pathv[i], unit, parents))
			return true;
	return false;
}

int unit_read(struct probe *probe, struct reading *reading)
{
	char unit[UNIT_SIZE];
	struct path tree;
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
	const struct path invocations = path_in(probe->root, INVOCATIONS);

	text_copy(reading->found, sizeof(reading->found), unit);
	/* Processes tell less: a oneshot remains without any, and some outlast their service. */
	if (is_systems && type == &types[0] && access(invocations.text, X_OK) == 0) {
		reading->yes =
			lstat(path_in(invocations.text, "invocation:%s", unit).text, &status) == 0;
		return 0;
	}
	if (!find_tree(probe, &tree))
		return fail(&reading->error, EIO, "/sys/fs/cgroup has no units of systemd");
	/* A user's units lie within the group of that user's own systemd. */
	reading->yes =
		runs_within(tree.text, unit, is_systems ? "*.slice" : "{*.slice,user@*.service}");
	if (reading->yes || is_systems)
		return 0;
	return fail(&reading->error, ENOENT, "the system has no unit %s, and no user runs one",
		    unit);
}

void unit_list(const struct probe *probe, struct error *names)
{
	struct path tree;

	if (!find_tree(probe, &tree))
		return;

	/* The list is only a hint, so it can do without the rare service in a fourth slice. */
	glob_auto_t groups = folder_list(tree.text, "{,*.slice/{,*.slice/{,*.slice/}}}*.service");

	for (size_t i = 0; i < groups.gl_pathc; i++) {
		char *group = groups.gl_pathv[i];

		if (has_process(group)) {
			*strrchr(group, '.') = '\0';
			names_add(names, basename(group));
		}
	}
}
