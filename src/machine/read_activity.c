/* The sources `disk` and `net`, whose counters rise while they work. */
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
static void name_device(const struct probe *probe, char name[SOURCE_NAME_SIZE])
{
	char path[PATH_MAX];
	char link[SOURCE_ARGUMENT_SIZE];

	probe_path(probe, path, "%s", probe->source.argument);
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

int disk_find(struct probe *probe, struct error *error)
{
	const char *argument = probe->source.argument;
	char path[PATH_MAX];

	if (*argument == '/')
		name_device(probe, probe->found);
	else
		text_copy(probe->found, sizeof(probe->found), argument);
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
	char size[SOURCE_NAME_SIZE];

	/* Unused loop devices would crowd the list. */
	probe_attribute(path, "size", size);
	return strcmp(size, "0") != 0 && probe_list_add(path, name, names);
}

static bool add_link(const char *path, const char *name, void *names)
{
	return !strstr(name, "-part") && probe_list_add(path, path, names);
}

void disk_list(const struct probe *probe, struct error *names)
{
	char folder[PATH_MAX];

	probe_path(probe, folder, "/sys/class/block");
	probe_walk(folder, "*", add_disk, names);
	if (*probe->source.argument != '/')
		return;
	probe_path(probe, folder, "%s", probe->source.argument);
	*strrchr(folder, '/') = '\0';
	if (strstr(folder, "/dev/disk/"))
		probe_walk(folder, "*", add_link, names);
}

int net_find(struct probe *probe, struct error *error)
{
	const struct source *source = &probe->source;
	const bool counts = source->wanted == GIVES_ACTIVITY;
	const char *const files[] = {
		"carrier",
		counts && !source->skips_received ? "statistics/rx_packets" : NULL,
		counts && !source->skips_sent ? "statistics/tx_packets" : NULL,
	};
	char path[PATH_MAX];

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		if (!files[i])
			continue;
		probe_path(probe, path, "/sys/class/net/%s/%s", source->argument, files[i]);

		const int result = probe_open(probe, path, error);

		if (result == -ENOENT)
			error_set(error, "there is no interface %s", source->argument);
		if (result < 0)
			return result;
	}
	return 0;
}

int net_read(struct probe *probe, struct reading *reading)
{
	char carrier = '0';
	const ssize_t length = pread(probe->files[0], &carrier, 1, 0);

	if (length == 0)
		return fail(&reading->error, ENODATA, "its file is empty");
	/* EINVAL means that the interface is down. */
	if (length < 0 && errno != EINVAL)
		return fail(&reading->error, EIO, "cannot read its link: %s", strerror(errno));
	reading->yes = carrier == '1';
	reading->count = 0;
	for (size_t file = 1; reading->yes && file < probe->file_count; file++) {
		int64_t packets = 0;
		const int result = probe_integer(probe, file, &packets, &reading->error);

		if (result < 0)
			return result;
		reading->count += (uint64_t)packets;
	}
	return 0;
}

void net_list(const struct probe *probe, struct error *names)
{
	char folder[PATH_MAX];

	probe_path(probe, folder, "/sys/class/net");
	probe_walk(folder, "*", probe_list_add, names);
}
