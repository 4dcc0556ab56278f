/* The sources `disk`, whose counters rise while it works, and `raid`. */
#include <stdlib.h>
#include <string.h>

#include "machine/readers.h"
#include "util/kernel_file.h"
#include "util/text.h"

#define DISKS "sys/class/block"
/* Of the fields of a block device's `stat`, from 1. */
#define FIELD_READS 1
#define FIELD_WRITES 5

void disk_name(const struct probe *probe, const char *given, char name[SOURCE_NAME_SIZE])
{
	struct path node = path_in(probe->root, "%s", given);

	if (*given == '/')
		kernel_link_follow(node.text, probe->root);
	text_copy(name, SOURCE_NAME_SIZE, basename(node.text));
	if (folder_has(path_in(probe->root, DISKS).text, name))
		return;

	/* To the kernel, a volume of LVM or LUKS is dm-N. */
	glob_auto_t volumes = folder_list(probe->root, DISKS "/dm-*");

	for (size_t i = 0; i < volumes.gl_pathc; i++)
		if (strcmp(attribute_of(volumes.gl_pathv[i], "dm/name").text,
			   basename(node.text)) == 0)
			text_copy(name, SOURCE_NAME_SIZE, basename(volumes.gl_pathv[i]));
}

int disk_read(struct probe *probe, struct reading *reading)
{
	/* While its file is open, the reading still has the name. */
	if (probe->file_count == 0)
		disk_name(probe, probe->source.argument, reading->found);

	const struct path path = path_in(probe->root, DISKS "/%s/stat", reading->found);
	char text[256];
	char *rest = text;
	const int result = probe_text(probe, path.text, text, sizeof(text), &reading->error);

	if (result == -ENOENT)
		return fail(&reading->error, ENOENT, "there is no disk %s", probe->source.argument);
	if (result < 0)
		return result;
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

void disk_list(const struct probe *probe, struct error *names)
{
	const char *given = probe->source.argument;
	glob_auto_t disks = folder_list(probe->root, DISKS "/*");

	for (size_t i = 0; i < disks.gl_pathc; i++) {
		const struct attribute volume = attribute_of(disks.gl_pathv[i], "dm/name");

		/* Unused loop devices would crowd the list. */
		if (!attribute_is(disks.gl_pathv[i], "size", "0"))
			names_add(names, *volume.text ? volume.text : basename(disks.gl_pathv[i]));
	}
	if (!text_after(given, "/dev/disk/"))
		return;

	const struct path folder =
		path_in(probe->root, "%.*s", (int)(strrchr(given, '/') - given - 1), given + 1);
	glob_auto_t links = folder_list(folder.text, "*");

	for (size_t i = 0; i < links.gl_pathc; i++)
		if (!strstr(basename(links.gl_pathv[i]), "-part"))
			names_add(names, links.gl_pathv[i]);
}

static bool any_array_lacks_disk(const struct probe *probe)
{
	glob_auto_t arrays = folder_list(probe->root, "sys/block/md*/md");

	for (size_t i = 0; i < arrays.gl_pathc; i++)
		if (strtoul(attribute_of(arrays.gl_pathv[i], "degraded").text, NULL, 10) > 0)
			return true;
	return false;
}

/*
 * Goes by the disk, and not by its place in the array, which a replacement need not take over. The
 * kernel forgets a disk that has left, so one that is in no array is suspect while any has a gap.
 */
int raid_read(struct probe *probe, struct reading *reading)
{
	const char *given = probe->source.argument;

	disk_name(probe, given, reading->found);

	/* A disk's folder has one for each of its partitions. */
	const struct path disk = path_in(probe->root, DISKS "/%s", reading->found);
	glob_auto_t members = folder_list(probe->root, "sys/block/md*/md/dev-*");

	for (size_t i = 0; i < members.gl_pathc; i++) {
		const char *device = basename(members.gl_pathv[i]) + strlen("dev-");
		char state[256];

		if (strcmp(device, reading->found) != 0 && !folder_has(disk.text, device))
			continue;

		const int result = probe_text(probe, path_in(members.gl_pathv[i], "state").text,
					      state, sizeof(state), &reading->error);

		reading->yes = result == 0 && !strstr(state, "faulty");
		if (!reading->yes)
			return result;
	}
	if (reading->yes || any_array_lacks_disk(probe))
		return 0;
	if (!folder_has(disk.text, "."))
		return fail(&reading->error, ENOENT, "there is no disk %s", given);
	return fail(&reading->error, ENXIO, "there is no array with the disk %s", given);
}
