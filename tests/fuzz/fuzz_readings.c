/* What a monitor's source holds. Each reader gets the input as its file, and must stay finite. */
#include <math.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz/check.h"
#include "machine/probe.h"
#include "util/clock.h"

static void read_as(const char *text, int fd)
{
	struct source source;
	struct error error;
	struct probe probe;

	require(source_parse(text, &source, &error) == 0);
	source.wanted = source.kind->gives & GIVES_NUMBER ? GIVES_NUMBER : GIVES_ACTIVITY;
	probe_init(&probe, &source, "");
	/* These stand for the files that find() would open. */
	while (source.kind->find && probe.file_count < 2)
		probe.files[probe.file_count++] = dup(fd);
	for (unsigned turn = 1; turn <= 2; turn++) {
		struct reading reading = {0};

		probe.now = turn * SECOND;
		if (source.kind->read(&probe, &reading) < 0)
			require_message(reading.error.text);
		else
			require(isfinite(reading.number));
	}
	probe_close(&probe);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const int fd = memfd_create("input", MFD_CLOEXEC);
	char file[48];
	const char *const sources[] = {"disk a",  "net a",	 "cpu",		  "memory",
				       "battery", "temperature", "under-voltage", file};

	require(fd >= 0 && write(fd, data, size) == (ssize_t)size);
	snprintf(file, sizeof(file), "file /proc/self/fd/%d", fd);
	for (size_t i = 0; i < ARRAY_SIZE(sources); i++)
		read_as(sources[i], fd);
	close(fd);
	return 0;
}
