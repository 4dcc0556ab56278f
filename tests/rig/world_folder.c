/* The files of a world: its runtime folder, and beside that its configurations and what ledd
 * remembers. */
#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "rig/world.h"

#define RUNTIME "run"
#define SNAPSHOT "snapshot"

static char top[64];

const char *world_path(const char *name)
{
	return scratch_text("%s/%s", top, name);
}

static void remove_files(const char *path, const char *part_of_name)
{
	DIR *list = opendir(path);

	for (const struct dirent *entry = NULL; list && (entry = readdir(list));)
		if (strstr(entry->d_name, part_of_name))
			unlinkat(dirfd(list), entry->d_name, 0);
	if (list)
		closedir(list);
}

static int remove_folder(const char *path)
{
	remove_files(path, "");
	return rmdir(path);
}

int world_create_folder(void)
{
	/* In memory if possible, since saving the chips' states is much of the work. */
	snprintf(top, sizeof(top), "%s/test-world-XXXXXX",
		 access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp");
	if (!mkdtemp(top) || setenv("STATE_DIRECTORY", top, 1) < 0)
		return -1;
	return setenv("CHIPCTL_RUNTIME_DIR", world_path(RUNTIME), 1);
}

int world_remove_folder(void)
{
	world_delete_runtime_folder();
	remove_folder(world_path(SNAPSHOT));
	return remove_folder(top);
}

void world_write_file(const char *name, const char *text)
{
	FILE *file = fopen(world_path(name), "we");

	assert_non_null(file);
	fputs(text, file);
	assert_int_equal(fclose(file), 0);
}

void world_delete_runtime_folder(void)
{
	remove_folder(world_path(RUNTIME));
}

void world_delete_layers(void)
{
	remove_files(world_path(RUNTIME), ".layers");
}

void world_delete_remembered(void)
{
	remove_files(top, ".remembered");
}

static void copy_file(int from_folder, int to_folder, const char *name)
{
	const int from = openat(from_folder, name, O_RDONLY | O_CLOEXEC);
	const int to = openat(to_folder, name, O_WRONLY | O_CREAT | O_CLOEXEC, 0644);

	assert_true(from >= 0 && to >= 0 && sendfile(to, from, NULL, 1 << 20) >= 0);
	close(from);
	close(to);
}

void world_take_snapshot(void)
{
	DIR *list = opendir(world_path(RUNTIME));

	if (!list)
		return;
	assert_int_equal(mkdir(world_path(SNAPSHOT), 0755), 0);

	const int copy = open(world_path(SNAPSHOT), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	for (const struct dirent *entry = NULL; (entry = readdir(list));)
		if (entry->d_type == DT_REG)
			copy_file(dirfd(list), copy, entry->d_name);
	close(copy);
	closedir(list);
}

void world_restore_snapshot(void)
{
	world_delete_runtime_folder();
	rename(world_path(SNAPSHOT), world_path(RUNTIME));
}
