/* The source `file`: whether it exists, or what its text says. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "machine/readers.h"

/* A file in /proc gives no more than a page at a time. Returns the length. */
static ssize_t read_start(int fd, char bytes[MAX_TEXT_SIZE])
{
	size_t length = 0;
	ssize_t got = 0;

	while (length < MAX_TEXT_SIZE &&
	       (got = read(fd, bytes + length, MAX_TEXT_SIZE - length)) > 0)
		length += (size_t)got;
	return got < 0 ? -errno : (ssize_t)length;
}

static int read_text(struct probe *probe, const char *path, struct reading *reading)
{
	struct error *error = &reading->error;
	int result = probe_open(probe, path, error);

	if (result < 0)
		return result;

	char *bytes = malloc(MAX_TEXT_SIZE);
	const ssize_t length = bytes ? read_start(probe->files[0], bytes) : -ENOMEM;

	/* The file may be replaced by renaming, so it is opened for each reading. */
	probe_close(probe);
	if (length < 0)
		result = fail(error, EIO, "cannot read it: %s", strerror((int)-length));
	else if (probe->source.wanted == GIVES_YES)
		result =
			text_reader_yes(probe->reader, bytes, (size_t)length, &reading->yes, error);
	else
		result = text_reader_number(probe->reader, bytes, (size_t)length, &reading->number,
					    error);
	free(bytes);
	if (result == 0)
		return 0;
	error_set(error, "%s: %s", path, error->text);
	return result == -ENODATA ? result : -EIO;
}

int file_read(struct probe *probe, struct reading *reading)
{
	char path[PATH_MAX];
	struct stat status;

	probe_given_path(probe, path, probe->source.argument);
	reading->yes = stat(path, &status) == 0;
	if (!reading->yes && errno != ENOENT && errno != ENOTDIR)
		return fail(&reading->error, EIO, "cannot reach %s: %s", path, strerror(errno));
	if (probe->source.wanted == GIVES_YES &&
	    (!reading->yes || !text_reader_selects(probe->reader)))
		return 0;
	if (!reading->yes)
		return fail(&reading->error, ENOENT, "there is no file %s", path);
	/* Opening a FIFO or a device would disturb whoever else uses it. */
	if (!S_ISREG(status.st_mode))
		return fail(&reading->error, EIO, "%s is not a plain file", path);
	return read_text(probe, path, reading);
}
