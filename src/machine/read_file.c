/* The source `file`: whether it exists, or what its text says. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "machine/readers.h"
#include "util/descriptor.h"
#include "util/kernel_file.h"

static int read_text(const struct probe *probe, const char *path, char text[MAX_TEXT_SIZE + 1],
		     struct reading *reading)
{
	CLEANUP(descriptor_close) const int fd = open(path, OPEN_WITHOUT_WAITING);
	struct error *error = &reading->error;
	size_t length = 0;
	ssize_t got = 0;

	if (fd < 0)
		return fail_system(error, errno, "cannot open %s", path);
	/* A file in /proc gives no more than a page at a time. */
	while (length < MAX_TEXT_SIZE &&
	       (got = read(fd, text + length, MAX_TEXT_SIZE - length)) > 0)
		length += (size_t)got;
	if (got < 0)
		return fail(error, EIO, "cannot read %s: %s", path, strerror(errno));

	const int result = text_reader_number(probe->reader, text, length, &reading->number, error);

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

	char *text = malloc(MAX_TEXT_SIZE + 1);
	const int result =
		text ? read_text(probe, path, text, reading) : out_of_memory(&reading->error);

	free(text);
	return result;
}
