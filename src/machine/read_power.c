/* The sources `battery` and `under-voltage`. They go by name, since numbers move. */
#include <string.h>

#include "machine/readers.h"
#include "util/text.h"

#define SUPPLIES "sys/class/power_supply/*"

static int read_alarm(struct probe *probe, const char *path, struct reading *reading)
{
	int64_t alarm = 0;
	const int result = probe_integer(probe, path, &alarm, &reading->error);

	reading->yes = alarm != 0;
	return result;
}

int under_voltage_read(struct probe *probe, struct reading *reading)
{
	if (probe->file_count)
		return read_alarm(probe, probe->files[0].path, reading);

	glob_auto_t sensors = folder_list(probe->root, "sys/class/hwmon/*");

	for (size_t i = 0; i < sensors.gl_pathc; i++)
		if (attribute_is(sensors.gl_pathv[i], "name", "rpi_volt"))
			return read_alarm(probe,
					  path_in(sensors.gl_pathv[i], "in0_lcrit_alarm").text,
					  reading);
	return fail(&reading->error, ENOENT,
		    "there is no sensor rpi_volt; only a Raspberry Pi has it");
}

/* The files that tell a battery's charge. Without `full`, what is left is a percentage. */
static const struct gauge {
	const char *left;
	const char *full;
} gauges[] = {{"capacity", NULL}, {"energy_now", "energy_full"}, {"charge_now", "charge_full"}};

/* Returns NULL for a supply that is no battery. */
static const struct gauge *gauge_of(const char *supply)
{
	for (const struct gauge *gauge = gauges; gauge < gauges + ARRAY_SIZE(gauges); gauge++)
		if (folder_has(supply, gauge->left) &&
		    (!gauge->full || folder_has(supply, gauge->full)))
			return gauge;
	return NULL;
}

static int read_charge(struct probe *probe, const char *left_path, const char *full_path,
		       struct reading *reading)
{
	struct error *error = &reading->error;
	int64_t left = 0;
	int64_t full = 100;
	const int result = probe_integer(probe, left_path, &left, error);

	if (result < 0)
		return result;
	if (full_path && (probe_integer(probe, full_path, &full, error) < 0 || full <= 0))
		return fail(error, EIO, "the battery does not know its full charge");
	reading->number = 100 * (double)left / (double)full;
	return 0;
}

int battery_read(struct probe *probe, struct reading *reading)
{
	if (probe->file_count)
		return read_charge(probe, probe->files[0].path,
				   probe->file_count > 1 ? probe->files[1].path : NULL, reading);

	const char *name = probe->source.argument;
	glob_auto_t supplies = folder_list(probe->root, SUPPLIES);

	for (size_t i = 0; i < supplies.gl_pathc; i++) {
		const char *supply = supplies.gl_pathv[i];
		/* The scope Device marks the battery of a mouse or the like. */
		const bool is_meant = *name ? same_word(name, basename(supply))
					    : !attribute_is(supply, "scope", "Device");
		const struct gauge *gauge = is_meant ? gauge_of(supply) : NULL;

		if (!gauge || attribute_is(supply, "present", "0"))
			continue;
		text_copy(reading->found, sizeof(reading->found), basename(supply));
		return read_charge(probe, path_in(supply, "%s", gauge->left).text,
				   gauge->full ? path_in(supply, "%s", gauge->full).text : NULL,
				   reading);
	}
	return fail(&reading->error, ENOENT, "there is no battery%s%s", *name ? " " : "", name);
}

void battery_list(const struct probe *probe, struct error *names)
{
	glob_auto_t supplies = folder_list(probe->root, SUPPLIES);

	for (size_t i = 0; i < supplies.gl_pathc; i++)
		if (gauge_of(supplies.gl_pathv[i]))
			names_add(names, basename(supplies.gl_pathv[i]));
}
