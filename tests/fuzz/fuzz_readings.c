/*
 * What a monitor's source holds. Each reader gets the input as its file, and must stay finite. Its
 * first line also serves as a `field`, a `match` and a limit.
 */
#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fuzz/check.h"
#include "machine/probe.h"
#include "util/clock.h"

static struct path root;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
	(void)status;
	(void)type;
	(void)place;
	return remove(path);
}

static void remove_machine(void)
{
	nftw(root.text, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

/* Makes a machine whose files all lead to one, and returns a descriptor of that. */
static int make_machine(void)
{
	static const char *const files[] = {
		"sys/class/block/a/stat",
		"sys/block/md0/md/dev-a/state",
		"sys/class/net/a/carrier",
		"sys/class/net/a/speed",
		"sys/class/net/a/statistics/rx_packets",
		"sys/class/net/a/statistics/tx_packets",
		"sys/class/power_supply/a/charge_now",
		"sys/class/power_supply/a/charge_full",
		"sys/class/thermal/thermal_zone0/temp",
		"sys/class/hwmon/hwmon0/name",
		"sys/class/hwmon/hwmon0/in0_lcrit_alarm",
		"proc/stat",
		"proc/meminfo",
		"dev/a",
	};
	const int fd = memfd_create("input", MFD_CLOEXEC);

	root = path_in(getenv("CHIPCTL_RUNTIME_DIR"), "machine");
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		struct path path = path_in(root.text, "%s", files[i]);

		for (char *slash = path.text; (slash = strchr(slash + 1, '/')); *slash = '/') {
			*slash = '\0';
			mkdir(path.text, 0700);
		}
		require(symlink(path_in("/proc/self/fd", "%d", fd).text, path.text) == 0);
	}
	require(atexit(remove_machine) == 0);
	return fd;
}

static void read_as(const char *text, struct text_format format, enum gives wanted)
{
	struct source source;
	struct error error;
	struct probe probe;

	require(source_parse(text, &source, &error) == 0);
	source.wanted = source.kind->gives & wanted ? wanted : GIVES_ACTIVITY;
	source.format = format;
	if (probe_init(&probe, &source, root.text, &error) < 0) {
		require_message(error.text);
		return;
	}
	for (unsigned turn = 1; turn <= 2; turn++) {
		struct reading reading;

		probe_read(&probe, turn * SECOND, &reading);
		if (reading.result < 0)
			require_message(reading.error.text);
		else
			require(isfinite(reading.number));
	}
	probe_free(&probe);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static int fd = -1;
	const char *const file = "file /dev/a";
	char key[64] = "";
	const char *const sources[] = {"disk a", "raid a",  "net a",	   "speed a",	    "cpu",
				       "memory", "battery", "temperature", "under-voltage", file};
	const struct text_format formats[] = {{.field = key},
					      {.match = key, .scale = SCALE_PREFIXED},
					      {.field = key, .match = "[0-9]+"}};
	struct amount amount;
	struct error error;

	if (fd < 0)
		fd = make_machine();
	require(ftruncate(fd, 0) == 0 && pwrite(fd, data, size, 0) == (ssize_t)size);
	for (size_t i = 0; i < ARRAY_SIZE(sources); i++)
		read_as(sources[i], (struct text_format){0}, GIVES_NUMBER);
	memcpy(key, data, size < sizeof(key) ? size : sizeof(key) - 1);
	key[strcspn(key, "\n")] = '\0';
	if (amount_parse("max", key, &amount, &error) == 0)
		require(isfinite(amount.number * amount.factor));
	/* So that the rest can be JSON. */
	for (off_t at = 0; key[at]; at++)
		require(pwrite(fd, " ", 1, at) == 1);
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		read_as(file, formats[i], GIVES_NUMBER);
		read_as(file, formats[i], GIVES_YES);
	}
	return 0;
}
