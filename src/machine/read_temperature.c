/* The source `temperature`: the hottest input of the sensors with a name, since numbers move. */
#include <math.h>
#include <string.h>

#include "machine/readers.h"
#include "util/clock.h"
#include "util/kernel_file.h"
#include "util/text.h"

/* Each reading of a SATA disk's sensor can restart the time after which the disk spins down. */
#define DRIVETEMP_INTERVAL (10 * MINUTE)
/* A thermal zone has one input, and an hwmon sensor may have many. */
#define INPUTS "temp{,*_input}"

/* The inputs that are looked for. An empty name or label stands for any. */
struct choice {
	const char *name;
	const char *label;
};

/* The best first. Where an AMD CPU has a Tdie, its Tctl is too high by up to 27 degrees. */
static const struct choice cpu_sensors[] = {
	{"x86_pkg_temp", ""}, {"coretemp", ""},	   {"k10temp", "Tdie"}, {"k10temp", ""},
	{"zenpower", "Tdie"}, {"k8temp", ""},	   {"via_cputemp", ""}, {"cpu-thermal", ""},
	{"cpu0-thermal", ""}, {"soc-thermal", ""},
};

/* The zones come first. One can show up among the others too, and is then read twice to no harm. */
static glob_t list_sensors(const struct probe *probe)
{
	glob_t sensors = folder_list(probe->root, "sys/class/thermal/thermal_zone*");

	folder_list_more(&sensors, probe->root, "sys/class/hwmon/hwmon?*");
	return sensors;
}

static bool is_zone(const char *sensor)
{
	return text_after(basename(sensor), "thermal_zone") != NULL;
}

static struct attribute name_of(const char *sensor)
{
	struct attribute name = attribute_of(sensor, is_zone(sensor) ? "type" : "name");

	if (!*name.text)
		text_copy(name.text, sizeof(name.text), basename(sensor));
	return name;
}

/* An input without a label goes by its file, as temp1 does. Returns false for a faulty one. */
static bool label_input(const char *sensor, const char *input, char label[SOURCE_NAME_SIZE])
{
	const char *file = basename(input);
	const int stem = (int)strcspn(file, "_");
	char fault[4];

	if (kernel_file_read(label, SOURCE_NAME_SIZE, "%s/%.*s_label", sensor, stem, file) <= 0)
		snprintf(label, SOURCE_NAME_SIZE, "%.*s", stem, file);
	kernel_file_read(fault, sizeof(fault), "%s/%.*s_fault", sensor, stem, file);
	return *fault != '1';
}

/* An input that fails, as that of a sleeping card does, must not hide the others. */
static void read_input(struct probe *probe, const char *input, struct reading *reading)
{
	int64_t thousandths = 0;
	const int result = probe_integer(probe, input, &thousandths, &reading->error);

	if (result == 0)
		reading->number = fmax(reading->number, (double)thousandths / 1000);
	reading->result = isfinite(reading->number) ? 0 : result;
}

/* Raises the reading to the sensor's hottest input with the label. Returns how many have that. */
static size_t read_sensor(struct probe *probe, const char *sensor, const char *wanted,
			  struct reading *reading)
{
	glob_auto_t inputs = folder_list(sensor, INPUTS);
	const struct attribute name = name_of(sensor);
	size_t count = 0;

	for (size_t i = 0; i < inputs.gl_pathc; i++) {
		char label[SOURCE_NAME_SIZE];

		if (!label_input(sensor, inputs.gl_pathv[i], label) ||
		    (*wanted && !same_word(wanted, label)))
			continue;
		count++;
		text_copy(reading->found, sizeof(reading->found), name.text);
		if (*wanted)
			text_append(reading->found, sizeof(reading->found), " %s", label);
		if (same_word(name.text, "drivetemp"))
			reading->interval = DRIVETEMP_INTERVAL;
		read_input(probe, inputs.gl_pathv[i], reading);
	}
	return count;
}

/* Takes the reading, or returns false if none of the sensors has such an input. */
static bool read_hottest(struct probe *probe, const glob_t *sensors, struct choice choice,
			 struct reading *reading)
{
	size_t count = 0;

	for (size_t i = 0; i < sensors->gl_pathc; i++) {
		const char *sensor = sensors->gl_pathv[i];

		if (!*choice.name || same_word(choice.name, basename(sensor)) ||
		    same_word(choice.name, name_of(sensor).text))
			count += read_sensor(probe, sensor, choice.label, reading);
	}
	if (count > 1)
		text_append(reading->found, sizeof(reading->found), ", the hottest of %zu", count);
	return count > 0;
}

/* A SATA disk has its sensor in a folder hwmon, and an NVMe disk in that of its controller. */
static bool read_on_disk(struct probe *probe, struct choice choice, struct reading *reading)
{
	char name[SOURCE_NAME_SIZE];

	disk_name(probe, choice.name, name);

	const struct path disk = path_in(probe->root, "sys/class/block/%s", name);
	const struct path device =
		path_in(disk.text, folder_has(disk.text, "partition") ? "../device" : "device");
	glob_auto_t sensors = folder_list(device.text, "{,nvme*/}{,hwmon/}hwmon?*");

	return read_hottest(probe, &sensors, (struct choice){"", choice.label}, reading);
}

static int read_default(struct probe *probe, const glob_t *sensors, struct reading *reading)
{
	bool is_present[ARRAY_SIZE(cpu_sensors)] = {false};

	/* Each name is read once here, and not again for every kind of CPU that is absent. */
	for (size_t sensor = 0; sensor < sensors->gl_pathc; sensor++) {
		const struct attribute name = name_of(sensors->gl_pathv[sensor]);

		for (size_t i = 0; i < ARRAY_SIZE(cpu_sensors); i++)
			is_present[i] |= same_word(cpu_sensors[i].name, name.text);
	}
	for (size_t i = 0; i < ARRAY_SIZE(cpu_sensors); i++)
		if (is_present[i] && read_hottest(probe, sensors, cpu_sensors[i], reading))
			return reading->result;
	for (size_t i = 0; i < sensors->gl_pathc && is_zone(sensors->gl_pathv[i]); i++)
		if (read_sensor(probe, sensors->gl_pathv[i], "", reading))
			return reading->result;
	return fail(&reading->error, ENOENT,
		    "there is no thermal zone, so a sensor has to be named");
}

static int search_and_read(struct probe *probe, struct reading *reading)
{
	const char *argument = probe->source.argument;
	glob_auto_t sensors = list_sensors(probe);
	char words[SOURCE_ARGUMENT_SIZE];

	if (!*argument)
		return read_default(probe, &sensors, reading);
	text_copy(words, sizeof(words), argument);
	for (char *quote = words; (quote = strpbrk(quote, "\"'"));)
		*quote = ' ';

	const struct choice name_and_label = {words, source_split_word(words)};

	/* A zone's name may have spaces, and a label may stand alone. */
	if (read_hottest(probe, &sensors, (struct choice){argument, ""}, reading) ||
	    read_hottest(probe, &sensors, name_and_label, reading) ||
	    read_on_disk(probe, name_and_label, reading) ||
	    read_hottest(probe, &sensors, (struct choice){"", argument}, reading))
		return reading->result;
	return fail(&reading->error, ENOENT, "there is no temperature sensor %s", argument);
}

int temperature_read(struct probe *probe, struct reading *reading)
{
	reading->number = -INFINITY;
	if (probe->file_count == 0)
		return search_and_read(probe, reading);
	for (size_t i = 0; i < probe->file_count; i++)
		read_input(probe, probe->files[i].path, reading);
	return reading->result;
}

/* A sensor that was asked for with a wrong label is listed with each that it has. */
void temperature_list(const struct probe *probe, struct error *names)
{
	glob_auto_t sensors = list_sensors(probe);

	for (size_t i = 0; i < sensors.gl_pathc; i++) {
		const char *sensor = sensors.gl_pathv[i];
		const struct attribute name = name_of(sensor);
		const char *rest = text_after(probe->source.argument, name.text);
		const bool lists_labels = rest && *rest == ' ' && !is_zone(sensor);
		glob_auto_t inputs = folder_list(sensor, INPUTS);
		char label[SOURCE_NAME_SIZE];

		if (inputs.gl_pathc && !lists_labels)
			names_add(names, name.text);
		for (size_t input = 0; lists_labels && input < inputs.gl_pathc; input++) {
			if (label_input(sensor, inputs.gl_pathv[input], label)) {
				names_add(names, name.text);
				error_append(names, " %s", label);
			}
		}
	}
}
