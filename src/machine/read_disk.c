/* The sources `disk`, whose counters rise while it works, and `raid`. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "machine/readers.h"
#include "util/text.h"

#define MAX_LINKS 8
/* Of the fields of a block device's `stat`, from 1. */
#define FIELD_READS 1
#define FIELD_WRITES 5

/* Follows a link in /dev by hand, since an absolute one has to stay within the root. */
static void follow_link(const struct probe *probe, const char *given, char name[SOURCE_NAME_SIZE])
{
	char path[PATH_MAX];
	char link[SOURCE_ARGUMENT_SIZE];

	probe_path(probe, path, "%s", given);
	for (unsigned i = 0; i < MAX_LINKS; i++) {
		const ssize_t length = readlink(path, link, sizeof(link) - 1);

		if (length <= 0)
			break;
		link[length] = '\0';
		if (link[0] == '/') {
			probe_path(probe, path, "%s", link);
		} else {
			*strrchr(path, '/') = '\0';
			text_append(path, sizeof(path), "/%s", link);
		}
	}
	text_copy(name, SOURCE_NAME_SIZE, strrchr(path, '/') + 1);
}

struct volume_search {
	const char *wanted;
	char *name;
};

static bool try_volume(const char *path, const char *name, void *context)
{
	const struct volume_search *search = context;
	char volume[SOURCE_NAME_SIZE];

	return probe_attribute(path, "dm/name", volume) && strcmp(volume, search->wanted) == 0 &&
	       text_copy(search->name, SOURCE_NAME_SIZE, name);
}

void disk_name(const struct probe *probe, const char *given, char name[SOURCE_NAME_SIZE])
{
	char wanted[SOURCE_NAME_SIZE];
	char path[PATH_MAX];

	if (*given == '/')
		follow_link(probe, given, wanted);
	else
		text_copy(wanted, sizeof(wanted), given);
	text_copy(name, SOURCE_NAME_SIZE, wanted);
	probe_path(probe, path, "/sys/class/block/%s", wanted);
	if (access(path, F_OK) == 0)
		return;
	/* To the kernel, a volume of LVM or LUKS is dm-N. */
	probe_walk_system(probe, "/sys/class/block", "dm-*", try_volume,
			  &(struct volume_search){wanted, name});
}

int disk_find(struct probe *probe, struct error *error)
{
	const char *argument = probe->source.argument;
	char path[PATH_MAX];

	disk_name(probe, argument, probe->found);
	probe_path(probe, path, "/sys/class/block/%s/stat", probe->found);

	const int result = probe_open(probe, path, error);

	return result == -ENOENT ? fail(error, ENOENT, "there is no disk %s", argument) : result;
}

int disk_read(struct probe *probe, struct reading *reading)
{
	char text[256];
	char *rest = text;
	const int result = probe_text(probe, 0, text, sizeof(text), &reading->error);

	if (result < 0)
		return result;
	reading->count = 0;
	for (unsigned field = 1; field <= FIELD_WRITES; field++) {
		const char *start = rest;
		const uint64_t value = strtoull(start, &rest, 10);

		if (rest == start)
			return fail(&reading->error, EIO, "its file has no counters");
		if (field == FIELD_READS || field == FIELD_WRITES)
			reading->count += value;
	}
	reading->yes = true;
	return 0;
}

static bool add_disk(const char *path, const char *name, void *names)
{
	char volume[SOURCE_NAME_SIZE];

	/* Unused loop devices would crowd the list. */
	return !probe_attribute_is(path, "size", "0") &&
	       probe_list_add(path, probe_attribute(path, "dm/name", volume) ? volume : name,
			      names);
}

static bool add_link(const char *path, const char *name, void *names)
{
	return !strstr(name, "-part") && probe_list_add(path, path, names);
}

void disk_list(const struct probe *probe, struct error *names)
{
	char folder[PATH_MAX];

	probe_walk_system(probe, "/sys/class/block", "*", add_disk, names);
	if (*probe->source.argument != '/')
		return;
	probe_path(probe, folder, "%s", probe->source.argument);
	*strrchr(folder, '/') = '\0';
	if (strstr(folder, "/dev/disk/"))
		probe_walk(folder, "*", add_link, names);
}

struct member_search {
	struct probe *probe;
	char disk[PATH_MAX]; /* its folder, which has one for each partition */
	bool has_gap;	     /* an array lacks a disk */
	struct error *error;
	int result;
};

static bool try_member(const char *path, const char *name, void *context)
{
	struct member_search *search = context;
	const char *device = name + strlen("dev-");
	char state[PATH_MAX];

	if (strcmp(device, search->probe->found) != 0 && !probe_has(search->disk, device))
		return false;
	text_copy(state, sizeof(state), path);
	text_append(state, sizeof(state), "/state");
	search->result = probe_open(search->probe, state, search->error);
	return search->result < 0;
}

static bool try_array(const char *path, const char *name, void *context)
{
	struct member_search *search = context;
	char members[PATH_MAX];
	char lost[SOURCE_NAME_SIZE];

	(void)name;
	text_copy(members, sizeof(members), path);
	text_append(members, sizeof(members), "/md");
	search->has_gap |= probe_attribute(members, "degraded", lost) && strcmp(lost, "0") != 0;
	return probe_walk(members, "dev-*", try_member, search);
}

/*
 * Goes by the disk, and not by its place in the array, which a replacement need not take over. The
 * kernel forgets a disk that has left, so one that is in no array is suspect while any has a gap.
 */
int raid_find(struct probe *probe, struct error *error)
{
	const char *argument = probe->source.argument;
	struct member_search search = {probe, .error = error};

	disk_name(probe, argument, probe->found);
	probe_path(probe, search.disk, "/sys/class/block/%s", probe->found);
	probe_walk_system(probe, "/sys/block", "md*", try_array, &search);
	if (search.result < 0 || probe->file_count || search.has_gap)
		return search.result;
	if (access(search.disk, F_OK) < 0)
		return fail(error, ENOENT, "there is no disk %s", argument);
	return fail(error, ENXIO, "there is no array with the disk %s", argument);
}

int raid_read(struct probe *probe, struct reading *reading)
{
	reading->yes = probe->file_count > 0;
	for (size_t i = 0; i < probe->file_count; i++) {
		char state[256];
		const int result = probe_text(probe, i, state, sizeof(state), &reading->error);

		if (result < 0)
			return result;
		if (strstr(state, "faulty"))
			reading->yes = false;
	}
	return 0;
}
