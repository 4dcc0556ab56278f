/* The source `temperature`: the hottest input of the sensors with a name, since numbers move. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "machine/readers.h"
#include "util/clock.h"
#include "util/text.h"

/* Each reading of a SATA disk's sensor can restart the time after which the disk spins down. */
#define DRIVETEMP_INTERVAL (10 * MINUTE)

/* A folder of like sensors in sysfs. */
struct sensor_class {
	const char *folder;
	const char *sensors;   /* a pattern for their folders */
	const char *name_file; /* the file that names one */
	const char *inputs;    /* a pattern for its temperatures */
};

static const struct sensor_class zones = {"/sys/class/thermal", "thermal_zone*", "type", "temp"};
static const struct sensor_class chips = {"/sys/class/hwmon", "hwmon?*", "name", "temp*_input"};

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

struct search {
	struct probe *probe;
	const struct choice *choices; /* the best first */
	size_t count;		      /* of those that are as good as what has been found */
	const struct sensor_class *class;
	const char *sensor; /* the folder that is being looked into */
	char name[SOURCE_NAME_SIZE];
	size_t rank; /* the choice that it is tried for */
	struct error *error;
	int result;
};

/* An input without a label goes by its file, as temp1 does. Returns false for a faulty one. */
static bool label_input(const char *sensor, const char *input, char label[SOURCE_NAME_SIZE])
{
	const int length = (int)strcspn(input, "_");
	char file[SOURCE_NAME_SIZE];

	snprintf(file, sizeof(file), "%.*s_label", length, input);
	if (!probe_attribute(sensor, file, label))
		snprintf(label, SOURCE_NAME_SIZE, "%.*s", length, input);
	snprintf(file, sizeof(file), "%.*s_fault", length, input);
	return !probe_attribute_is(sensor, file, "1");
}

static bool try_input(const char *path, const char *input, void *context)
{
	struct search *search = context;
	struct probe *probe = search->probe;
	const char *wanted = search->choices[search->rank].label;
	char label[SOURCE_NAME_SIZE] = "";

	if ((search->class == &chips && !label_input(search->sensor, input, label)) ||
	    (*wanted && !same_word(wanted, label)))
		return false;
	if (search->rank + 1 < search->count)
		probe_close(probe);
	search->count = search->rank + 1;
	search->result = probe_open(probe, path, search->error);
	text_copy(probe->found, sizeof(probe->found), search->name);
	if (*wanted)
		text_append(probe->found, sizeof(probe->found), " %s", label);
	if (probe->file_count > 1)
		text_append(probe->found, sizeof(probe->found), ", the hottest of %zu",
			    probe->file_count);
	if (same_word(search->name, "drivetemp"))
		probe->interval = DRIVETEMP_INTERVAL;
	return search->result < 0;
}

static void name_sensor(struct search *search, const char *path, const char *folder)
{
	search->sensor = path;
	if (!probe_attribute(path, search->class->name_file, search->name))
		text_copy(search->name, sizeof(search->name), folder);
}

static bool try_sensor(const char *path, const char *folder, void *context)
{
	struct search *search = context;

	name_sensor(search, path, folder);
	for (search->rank = 0; search->rank < search->count; search->rank++) {
		const char *wanted = search->choices[search->rank].name;

		if ((!*wanted || same_word(wanted, search->name) || same_word(wanted, folder)) &&
		    probe_walk(path, search->class->inputs, try_input, search))
			return true;
	}
	return false;
}

static bool try_first(const char *path, const char *folder, void *context)
{
	const struct search *search = context;

	return try_sensor(path, folder, context) || search->probe->file_count;
}

static bool walk_class(const struct probe *probe, const struct sensor_class *class,
		       probe_visitor *visit, struct search *search)
{
	search->class = class;
	return probe_walk_system(probe, class->folder, class->sensors, visit, search);
}

/* Opens the inputs of the best choice that this machine has. Returns whether the search is over. */
static bool find_best(struct search *search, const struct choice *choices, size_t count)
{
	search->choices = choices;
	search->count = count;
	/* A zone can show up among the chips too, and is then read twice to no harm. */
	return walk_class(search->probe, &zones, try_sensor, search) ||
	       walk_class(search->probe, &chips, try_sensor, search) || search->probe->file_count;
}

/* A SATA disk has its sensor in a folder hwmon, and an NVMe disk in that of its controller. */
static bool try_device(const char *path, const char *name, void *search)
{
	(void)name;
	return probe_walk(path, chips.sensors, try_sensor, search) ||
	       probe_walk(path, "hwmon", try_device, search) ||
	       probe_walk(path, "nvme*", try_device, search);
}

static bool find_on_disk(struct search *search, const struct choice *wanted)
{
	const struct choice any = {"", wanted->label};
	char disk[SOURCE_NAME_SIZE];
	char path[PATH_MAX];

	search->choices = &any;
	search->count = 1;
	search->class = &chips;
	disk_name(search->probe, wanted->name, disk);
	probe_path(search->probe, path, "/sys/class/block/%s", disk);
	text_append(path, sizeof(path), probe_has(path, "partition") ? "/../device" : "/device");

	const bool has_failed = try_device(path, disk, search);

	search->choices = NULL;
	return has_failed || search->probe->file_count;
}

static int find_default(struct search *search)
{
	static const struct choice any = {"", ""};

	if (find_best(search, cpu_sensors, ARRAY_SIZE(cpu_sensors)))
		return search->result;
	search->choices = &any;
	search->count = 1;
	if (walk_class(search->probe, &zones, try_first, search))
		return search->result;
	return fail(search->error, ENOENT, "there is no thermal zone, so a sensor has to be named");
}

int temperature_find(struct probe *probe, struct error *error)
{
	const char *argument = probe->source.argument;
	struct search search = {probe, .error = error};
	char name[SOURCE_ARGUMENT_SIZE];
	char *label = name;

	if (!*argument)
		return find_default(&search);
	text_copy(name, sizeof(name), argument);
	for (char *quote = name; (quote = strpbrk(quote, "\"'"));)
		*quote = ' ';
	label += strcspn(label, " \t");
	if (*label)
		*label++ = '\0';

	/* A zone's name may have spaces, and a label may stand alone. */
	const struct choice named[] = {{argument, ""}, {name, text_trim(label)}};
	const struct choice labelled = {"", argument};

	if (find_best(&search, named, *label ? 2 : 1) || find_on_disk(&search, &named[1]) ||
	    find_best(&search, &labelled, 1))
		return search.result;
	return fail(error, ENOENT, "there is no temperature sensor %s", argument);
}

/* An input that fails, as that of a sleeping card does, must not hide the others. */
int temperature_read(struct probe *probe, struct reading *reading)
{
	double hottest = -INFINITY;
	int result = 0;

	for (size_t i = 0; i < probe->file_count; i++) {
		int64_t thousandths = 0;

		result = probe_integer(probe, i, &thousandths, &reading->error);
		if (result == 0)
			hottest = fmax(hottest, (double)thousandths / 1000);
	}
	if (isinf(hottest))
		return result;
	reading->number = hottest;
	return 0;
}

static bool add_label(const char *path, const char *input, void *context)
{
	const struct search *search = context;
	char label[SOURCE_NAME_SIZE];

	if (label_input(search->sensor, input, label)) {
		probe_list_add(path, search->name, search->error);
		error_append(search->error, " %s", label);
	}
	return false;
}

/* A sensor that was asked for with a wrong label is listed with each that it has. */
static bool add_sensor(const char *path, const char *folder, void *context)
{
	struct search *search = context;

	name_sensor(search, path, folder);

	const char *label = text_after(search->choices->name, search->name);

	if (label && *label == ' ' && search->class == &chips)
		return probe_walk(path, search->class->inputs, add_label, search);
	return probe_has(path, search->class->inputs) &&
	       probe_list_add(path, search->name, search->error);
}

void temperature_list(const struct probe *probe, struct error *names)
{
	const struct choice wanted = {probe->source.argument, ""};
	struct search search = {.choices = &wanted, .error = names};

	walk_class(probe, &zones, add_sensor, &search);
	walk_class(probe, &chips, add_sensor, &search);
}
