#include "machine/probe.h"

#include <linux/magic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "util/array.h"
#include "util/clock.h"
#include "util/kernel_file.h"

/* An open file does not notice that its interface was renamed, or that a link points elsewhere. */
#define KEEP_TIME (4 * SECOND)

int probe_init(struct probe *probe, const struct source *source, const char *root,
	       struct error *error)
{
	struct text_format format = source->format;

	*probe = (struct probe){.source = *source, .root = root, .cpu.percent = -1};
	/* These texts belong to the configuration, which a probe can outlive. */
	probe->source.format.field = probe->source.format.match = NULL;
	format.wants_yes = source->wanted == GIVES_YES;
	return text_reader_new(&format, &probe->reader, error);
}

static void close_files(struct probe *probe)
{
	for (size_t i = 0; i < probe->file_count; i++) {
		close(probe->files[i].fd);
		free(probe->files[i].path);
	}
	probe->file_count = 0;
	probe->open_until = probe->now + KEEP_TIME;
}

void probe_free(struct probe *probe)
{
	close_files(probe);
	free(probe->files);
	text_reader_free(probe->reader);
}

bool probe_may_block(const struct probe *probe, uint64_t now)
{
	return probe->source.kind->may_block && now >= probe->link.known_until;
}

static int try_reading(struct probe *probe, struct reading *reading)
{
	*reading = (struct reading){0};
	if (probe->file_count) {
		memcpy(reading->found, probe->found, sizeof(probe->found));
		reading->interval = probe->interval;
	}
	reading->result = probe->source.kind->read(probe, reading);
	memcpy(probe->found, reading->found, sizeof(probe->found));
	probe->interval = reading->interval;
	if (reading->result < 0)
		close_files(probe);
	return reading->result;
}

void probe_read(struct probe *probe, uint64_t now, struct reading *reading)
{
	probe->now = now;
	if (now >= probe->open_until)
		close_files(probe);

	const bool had_open_files = probe->file_count > 0;

	/* Their device may have gone, and another have taken its place. */
	if (try_reading(probe, reading) < 0 && had_open_files)
		try_reading(probe, reading);
}

struct path probe_given_path(const struct probe *probe)
{
	const char *given = probe->source.argument;
	const bool is_kernels = path_lies_in(given, "/proc") || path_lies_in(given, "/sys") ||
				path_lies_in(given, "/dev");

	return path_in(is_kernels ? probe->root : "", "%s", given + 1);
}

static int read_start(int fd, char *text, size_t size, struct error *error)
{
	const ssize_t length = pread(fd, text, size - 1, 0);

	if (length == 0)
		return fail(error, ENODATA, "its file is empty");
	if (length > 0) {
		text[length] = '\0';
		return 0;
	}

	const int code = error_set_cause(error, errno, "cannot read it");

	if (code == ENODEV)
		return -ENOENT;
	return code == EINVAL ? -EINVAL : -EIO;
}

/* Only the kernel's own files fail once their device has gone. Others would go on as they were. */
static void keep_or_close(struct probe *probe, const char *path, int fd)
{
	struct statfs system;
	const bool may_keep = fstatfs(fd, &system) == 0 &&
			      (system.f_type == SYSFS_MAGIC || system.f_type == PROC_SUPER_MAGIC);
	char *copy = may_keep ? strdup(path) : NULL;
	struct open_file *file = copy ? array_add(probe->files, probe->file_count) : NULL;

	if (file) {
		*file = (struct open_file){copy, fd};
		return;
	}
	free(copy);
	close(fd);
}

int probe_text(struct probe *probe, const char *path, char *text, size_t size, struct error *error)
{
	for (size_t i = 0; i < probe->file_count; i++)
		if (strcmp(probe->files[i].path, path) == 0)
			return read_start(probe->files[i].fd, text, size, error);

	const int fd = open(path, OPEN_WITHOUT_WAITING);

	if (fd < 0)
		return fail_system(error, errno == ENOTDIR ? ENOENT : errno, "cannot open %s",
				   path);

	const int result = read_start(fd, text, size, error);

	keep_or_close(probe, path, fd);
	return result;
}

int probe_integer(struct probe *probe, const char *path, int64_t *value, struct error *error)
{
	char text[32];
	char *end = NULL;
	const int result = probe_text(probe, path, text, sizeof(text), error);

	if (result < 0)
		return result;
	*value = strtoll(text, &end, 10);
	return end == text ? fail(error, EIO, "its file holds no number") : 0;
}
