/* The source `file`: whether it exists, or what its text says. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "machine/readers.h"
#include "util/kernel_file.h"

/* Returns the length, or a negative errno. A file in /proc gives no more than a page at a time. */
static ssize_t read_start(const char *path, char bytes[MAX_TEXT_SIZE], struct error *error)
{
	const int fd = open(path, OPEN_WITHOUT_WAITING);
	size_t length = 0;
	ssize_t got = 0;

	if (fd < 0)
		return fail_system(error, errno, "cannot open %s", path);
	while (length < MAX_TEXT_SIZE &&
	       (got = read(fd, bytes + length, MAX_TEXT_SIZE - length)) > 0)
		length += (size_t)got;
	if (got < 0)
		error_set_cause(error, errno, "cannot read %s", path);
	close(fd);
	return got < 0 ? -EIO : (ssize_t)length;
}

static int read_text(const struct probe *probe, const char *path, struct reading *reading)
{
	struct error *error = &reading->error;
	char *bytes = malloc(MAX_TEXT_SIZE);
	const ssize_t length = bytes ? read_start(path, bytes, error) : out_of_memory(error);

	if (length < 0) {
		free(bytes);
		return (int)length;
	}

	const int result =
		text_reader_number(probe->reader, bytes, (size_t)length, &reading->number, error);

	free(bytes);
	if (result < 0)
		return fail(error, result == -ENODATA ? ENODATA : EIO, "%s: %s", path, error->text);
	reading->yes = reading->number != 0;
	return 0;
}

int file_read(struct probe *probe, struct reading *reading)
{
	const struct path given = probe_given_path(probe);
	const char *path = given.text;
	struct stat status;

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
