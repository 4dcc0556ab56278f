#include "machine/probe.h"

#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <linux/magic.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "util/clock.h"
#include "util/text.h"

/* An open file does not notice that its interface was renamed, or that a link points elsewhere. */
#define KEEP_TIME (4 * SECOND)
/* A FIFO in a file's place must not make open() or read() wait. */
#define OPEN_FLAGS (O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY)

void probe_init(struct probe *probe, const struct source *source, const char *root)
{
	*probe = (struct probe){.source = *source, .root = root, .cpu.percent = -1};
}

void probe_close(struct probe *probe)
{
	while (probe->file_count)
		close(probe->files[--probe->file_count]);
}

static int find_and_read(struct probe *probe, struct reading *reading)
{
	const struct source_kind *kind = probe->source.kind;

	probe_close(probe);
	probe->may_keep = true;
	probe->found_at = probe->now;

	const int result = kind->find ? kind->find(probe, &reading->error) : 0;

	return result < 0 ? result : kind->read(probe, reading);
}

void probe_read(struct probe *probe, uint64_t now, struct reading *reading)
{
	const bool is_open = probe->file_count && now - probe->found_at < KEEP_TIME;

	*reading = (struct reading){0};
	probe->now = now;
	if (!is_open || probe->source.kind->read(probe, reading) < 0)
		reading->result = find_and_read(probe, reading);
	if (reading->result < 0 || !probe->may_keep)
		probe_close(probe);
	memcpy(reading->found, probe->found, sizeof(reading->found));
}

static bool lies_in(const char *path, const char *folder)
{
	const size_t length = strlen(folder);

	return strncmp(path, folder, length) == 0 && (!path[length] || path[length] == '/');
}

void probe_path(const struct probe *probe, char path[PATH_MAX], const char *format, ...)
{
	char own[4 * SOURCE_ARGUMENT_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(own, sizeof(own), format, arguments);
	va_end(arguments);

	const bool is_kernels =
		lies_in(own, "/proc") || lies_in(own, "/sys") || lies_in(own, "/dev");

	snprintf(path, PATH_MAX, "%s%s", is_kernels ? probe->root : "", own);
}

int probe_open(struct probe *probe, const char *path, struct error *error)
{
	const int fd = open(path, OPEN_FLAGS);
	struct statfs system;

	if (fd < 0) {
		const int code = errno;

		error_set(error, "cannot open %s: %s", path, strerror(code));
		return code == ENOTDIR ? -ENOENT : system_failure(code);
	}
	probe->files[probe->file_count++] = fd;
	probe->may_keep = probe->may_keep && fstatfs(fd, &system) == 0 &&
			  (system.f_type == SYSFS_MAGIC || system.f_type == PROC_SUPER_MAGIC);
	return 0;
}

int probe_text(const struct probe *probe, size_t file, char *text, size_t size, struct error *error)
{
	const ssize_t length = pread(probe->files[file], text, size - 1, 0);
	const int code = errno;

	if (length == 0)
		return fail(error, ENODATA, "its file is empty");
	if (length < 0) {
		error_set(error, "cannot read it: %s", strerror(code));
		return code == ENODEV ? -ENOENT : -EIO;
	}
	text[length] = '\0';
	return (int)length;
}

int probe_integer(const struct probe *probe, size_t file, int64_t *value, struct error *error)
{
	char text[32];
	char *end = NULL;
	const int result = probe_text(probe, file, text, sizeof(text), error);

	if (result < 0)
		return result;
	*value = strtoll(text, &end, 10);
	return end == text ? fail(error, EIO, "its file holds no number") : 0;
}

bool probe_attribute(const char *folder, const char *name, char text[SOURCE_NAME_SIZE])
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", folder, name);

	const int fd = open(path, OPEN_FLAGS);
	const ssize_t length = fd < 0 ? 0 : read(fd, text, SOURCE_NAME_SIZE - 1);

	if (fd >= 0)
		close(fd);
	text[length > 0 ? length : 0] = '\0';
	text[strcspn(text, "\n")] = '\0';
	return length > 0;
}

bool probe_walk(const char *folder, const char *pattern, probe_visitor *visit, void *context)
{
	struct dirent **entries = NULL;
	const int count = scandir(folder, &entries, NULL, versionsort);
	char path[PATH_MAX];
	bool ended = false;

	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;

		if (!ended && fnmatch(pattern, name, FNM_PERIOD) == 0 &&
		    snprintf(path, sizeof(path), "%s/%s", folder, name) < PATH_MAX)
			ended = visit(path, name, context);
		free(entries[i]);
	}
	free(entries);
	return ended;
}

bool probe_list_add(const char *path, const char *name, void *names)
{
	struct error *list = names;

	(void)path;
	error_append(list, "%s%s", list->text[0] ? ", " : "", name);
	return false;
}
