#include "machine/probe.h"

#include <assert.h>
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

#include "util/array.h"
#include "util/clock.h"
#include "util/text.h"

/* An open file does not notice that its interface was renamed, or that a link points elsewhere. */
#define KEEP_TIME (4 * SECOND)
/* A FIFO in a file's place must not make open() or read() wait. */
#define OPEN_FLAGS (O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY)

int probe_init(struct probe *probe, const struct source *source, const char *root,
	       struct error *error)
{
	*probe = (struct probe){.source = *source, .root = root, .cpu.percent = -1};
	/* These texts belong to the configuration, which a probe can outlive. */
	probe->source.format.field = probe->source.format.match = NULL;
	return text_reader_new(&source->format, &probe->reader, error);
}

void probe_free(struct probe *probe)
{
	probe_close(probe);
	free(probe->files);
	text_reader_free(probe->reader);
}

bool probe_may_block(const struct probe *probe, uint64_t now)
{
	return probe->source.kind->may_block && now >= probe->link.known_until;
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
	probe->found[0] = '\0';
	probe->interval = 0;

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
	reading->interval = probe->interval;
	memcpy(reading->found, probe->found, sizeof(reading->found));
}

bool path_lies_in(const char *path, const char *folder)
{
	const size_t length = strlen(folder);

	return strncmp(path, folder, length) == 0 && (!path[length] || path[length] == '/');
}

void probe_path(const struct probe *probe, char path[PATH_MAX], const char *format, ...)
{
	va_list arguments;

	text_copy(path, PATH_MAX, probe->root);

	const size_t length = strlen(path);

	va_start(arguments, format);
	vsnprintf(path + length, PATH_MAX - length, format, arguments);
	va_end(arguments);
}

void probe_given_path(const struct probe *probe, char path[PATH_MAX], const char *given)
{
	const bool is_kernels = path_lies_in(given, "/proc") || path_lies_in(given, "/sys") ||
				path_lies_in(given, "/dev");

	snprintf(path, PATH_MAX, "%s%s", is_kernels ? probe->root : "", given);
}

int probe_open(struct probe *probe, const char *path, struct error *error)
{
	const int fd = open(path, OPEN_FLAGS);
	struct statfs system;

	if (fd < 0) {
		const int result = fail_system(error, errno, "cannot open %s", path);

		return result == -ENOTDIR ? -ENOENT : result;
	}

	int *file = array_add(probe->files, probe->file_count);

	if (!file) {
		close(fd);
		return out_of_memory(error);
	}
	*file = fd;
	probe->may_keep = probe->may_keep && fstatfs(fd, &system) == 0 &&
			  (system.f_type == SYSFS_MAGIC || system.f_type == PROC_SUPER_MAGIC);
	return 0;
}

int probe_text(const struct probe *probe, size_t file, char *text, size_t size, struct error *error)
{
	assert(file < probe->file_count);

	const ssize_t length = pread(probe->files[file], text, size - 1, 0);

	if (length == 0)
		return fail(error, ENODATA, "its file is empty");
	if (length < 0)
		return error_set_cause(error, errno, "cannot read it") == ENODEV ? -ENOENT : -EIO;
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

bool probe_attribute_is(const char *folder, const char *name, const char *word)
{
	char text[SOURCE_NAME_SIZE];

	return probe_attribute(folder, name, text) && same_word(text, word);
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

bool probe_walk_system(const struct probe *probe, const char *folder, const char *pattern,
		       probe_visitor *visit, void *context)
{
	char path[PATH_MAX];

	probe_path(probe, path, "%s", folder);
	return probe_walk(path, pattern, visit, context);
}

static bool end_walk(const char *path, const char *name, void *context)
{
	(void)path;
	(void)name;
	(void)context;
	return true;
}

bool probe_has(const char *folder, const char *pattern)
{
	return probe_walk(folder, pattern, end_walk, NULL);
}

bool probe_list_add(const char *path, const char *name, void *names)
{
	struct error *list = names;

	(void)path;
	error_append(list, "%s%s", list->text[0] ? ", " : "", name);
	return false;
}
