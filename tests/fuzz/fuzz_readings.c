/*
 * What a monitor's source holds. Each reader gets the input as its file, and must stay finite. Its
 * first line also serves as a `field`, a `match` and a limit.
 */
#include <math.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz/check.h"
#include "machine/probe.h"
#include "util/array.h"
#include "util/clock.h"

static void read_as(const char *text, struct text_format format, enum gives wanted, int fd)
{
	struct source source;
	struct error error;
	struct probe probe;

	require(source_parse(text, &source, &error) == 0);
	source.wanted = source.kind->gives & wanted ? wanted : GIVES_ACTIVITY;
	source.format = format;
	if (probe_init(&probe, &source, "", &error) < 0) {
		require_message(error.text);
		return;
	}
	/* These stand for the files that find() would open. */
	while (source.kind->find && probe.file_count < 2) {
		int *file = array_add(probe.files, probe.file_count);

		require(file);
		*file = dup(fd);
	}
	for (unsigned turn = 1; turn <= 2; turn++) {
		struct reading reading = {0};

		probe.now = turn * SECOND;
		if (source.kind->read(&probe, &reading) < 0)
			require_message(reading.error.text);
		else
			require(isfinite(reading.number));
	}
	probe_free(&probe);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const int fd = memfd_create("input", MFD_CLOEXEC);
	char file[48];
	char key[64] = "";
	const char *const sources[] = {"disk a", "raid a",  "net a",	   "speed a",	    "cpu",
				       "memory", "battery", "temperature", "under-voltage", file};
	const struct text_format formats[] = {{.field = key},
					      {.match = key, .scale = SCALE_PREFIXED},
					      {.field = key, .match = "[0-9]+"}};
	struct amount amount;
	struct error error;

	require(fd >= 0 && write(fd, data, size) == (ssize_t)size);
	snprintf(file, sizeof(file), "file /proc/self/fd/%d", fd);
	for (size_t i = 0; i < ARRAY_SIZE(sources); i++)
		read_as(sources[i], (struct text_format){0}, GIVES_NUMBER, fd);
	memcpy(key, data, size < sizeof(key) ? size : sizeof(key) - 1);
	key[strcspn(key, "\n")] = '\0';
	if (amount_parse("max", key, &amount, &error) == 0)
		require(isfinite(amount.number * amount.factor));
	/* So that the rest can be JSON. */
	for (off_t at = 0; key[at]; at++)
		require(pwrite(fd, " ", 1, at) == 1);
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		read_as(file, formats[i], GIVES_NUMBER, fd);
		read_as(file, formats[i], GIVES_YES, fd);
	}
	close(fd);
	return 0;
}
