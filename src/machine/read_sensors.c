/* The sources `temperature`, `battery` and `under-voltage`. They go by name, since numbers move. */
#include <string.h>

#include "machine/readers.h"
#include "util/text.h"

/* A folder of like devices in sysfs. */
struct sensor_class {
	const char *folder;
	const char *devices; /* a pattern for their folders */
	const char *label;   /* the file that names one */
	const char *inputs;  /* a pattern for its files, of which the first is read */
};

static const struct sensor_class zones = {"/sys/class/thermal", "thermal_zone*", "type", "temp"};
static const struct sensor_class thermometers = {"/sys/class/hwmon", "hwmon*", "name",
						 "temp*_input"};
static const struct sensor_class alarms = {"/sys/class/hwmon", "hwmon*", "name", "in0_lcrit_alarm"};

struct search {
	struct probe *probe;
	const struct sensor_class *class;
	const char *wanted; /* or "" for any */
	struct error *error;
	int result;
};

static bool open_input(const char *path, const char *name, void *context)
{
	struct search *search = context;

	(void)name;
	search->result = probe_open(search->probe, path, search->error);
	return true;
}

static bool try_sensor(const char *path, const char *name, void *context)
{
	struct search *search = context;
	char label[SOURCE_NAME_SIZE];

	probe_attribute(path, search->class->label, label);
	if (*search->wanted && !same_word(search->wanted, label) &&
	    !same_word(search->wanted, name))
		return false;
	text_copy(search->probe->found, sizeof(search->probe->found), name);
	return probe_walk(path, search->class->inputs, open_input, search);
}

static int find_sensor(struct probe *probe, const struct sensor_class *class, const char *wanted,
		       struct error *error)
{
	struct search search = {probe, class, wanted, error, -ENOENT};
	char folder[PATH_MAX];

	probe_path(probe, folder, "%s", class->folder);
	probe_walk(folder, class->devices, try_sensor, &search);
	return search.result;
}

int temperature_find(struct probe *probe, struct error *error)
{
	const char *name = probe->source.argument;
	int result = find_sensor(probe, &zones, name, error);

	if (result == -ENOENT && !*name)
		return fail(error, ENOENT, "there is no thermal zone, so a sensor has to be named");
	if (result == -ENOENT)
		result = find_sensor(probe, &thermometers, name, error);
	return result == -ENOENT ? fail(error, ENOENT, "there is no temperature sensor %s", name)
				 : result;
}

int temperature_read(struct probe *probe, struct reading *reading)
{
	int64_t thousandths = 0;
	const int result = probe_integer(probe, 0, &thousandths, &reading->error);

	reading->number = (double)thousandths / 1000;
	return result;
}

static bool is_there(const char *path, const char *name, void *context)
{
	(void)path;
	(void)name;
	(void)context;
	return true;
}

static bool add_sensor(const char *path, const char *name, void *context)
{
	const struct search *search = context;
	char label[SOURCE_NAME_SIZE];

	return probe_walk(path, search->class->inputs, is_there, NULL) &&
	       probe_list_add(path,
			      probe_attribute(path, search->class->label, label) ? label : name,
			      search->error);
}

void temperature_list(const struct probe *probe, struct error *names)
{
	const struct sensor_class *const classes[] = {&zones, &thermometers};
	char folder[PATH_MAX];

	for (size_t i = 0; i < ARRAY_SIZE(classes); i++) {
		probe_path(probe, folder, "%s", classes[i]->folder);
		probe_walk(folder, classes[i]->devices, add_sensor,
			   &(struct search){.class = classes[i], .error = names});
	}
}

int under_voltage_find(struct probe *probe, struct error *error)
{
	const int result = find_sensor(probe, &alarms, "rpi_volt", error);

	return result == -ENOENT ? fail(error, ENOENT,
					"there is no sensor rpi_volt; only a Raspberry Pi has it")
				 : result;
}

int under_voltage_read(struct probe *probe, struct reading *reading)
{
	int64_t alarm = 0;
	const int result = probe_integer(probe, 0, &alarm, &reading->error);

	reading->yes = alarm != 0;
	return result;
}

static bool attribute_is(const char *folder, const char *name, const char *value)
{
	char text[SOURCE_NAME_SIZE];

	return probe_attribute(folder, name, text) && same_word(text, value);
}

/* Opens the percentage, or else a pair of what is left and what fits. */
static int open_charge(struct probe *probe, const char *folder, struct error *error)
{
	static const char *const choices[][2] = {
		{"capacity"}, {"energy_now", "energy_full"}, {"charge_now", "charge_full"}};
	char path[PATH_MAX];
	int result = -ENOENT;

	for (size_t i = 0; result == -ENOENT && i < ARRAY_SIZE(choices); i++) {
		probe_close(probe);
		result = 0;
		for (size_t j = 0; result == 0 && j < 2 && choices[i][j]; j++) {
			text_copy(path, sizeof(path), folder);
			text_append(path, sizeof(path), "/%s", choices[i][j]);
			result = probe_open(probe, path, error);
		}
	}
	return result;
}

static bool try_battery(const char *path, const char *name, void *context)
{
	struct search *search = context;

	/* The scope Device marks the battery of a mouse or the like. */
	if (*search->wanted ? !same_word(search->wanted, name)
			    : attribute_is(path, "scope", "Device"))
		return false;
	if (attribute_is(path, "present", "0"))
		return false;
	text_copy(search->probe->found, sizeof(search->probe->found), name);
	search->result = open_charge(search->probe, path, search->error);
	return search->result != -ENOENT;
}

int battery_find(struct probe *probe, struct error *error)
{
	const char *name = probe->source.argument;
	struct search search = {probe, NULL, name, error, -ENOENT};
	char folder[PATH_MAX];

	probe_path(probe, folder, "/sys/class/power_supply");
	probe_walk(folder, "*", try_battery, &search);
	return search.result == -ENOENT
		       ? fail(error, ENOENT, "there is no battery%s%s", *name ? " " : "", name)
		       : search.result;
}

int battery_read(struct probe *probe, struct reading *reading)
{
	int64_t values[2] = {0, 100};

	for (size_t i = 0; i < probe->file_count && i < ARRAY_SIZE(values); i++) {
		const int result = probe_integer(probe, i, &values[i], &reading->error);

		if (result < 0)
			return result;
	}
	if (values[1] <= 0)
		return fail(&reading->error, EIO, "the battery does not know its full charge");
	reading->number = 100 * (double)values[0] / (double)values[1];
	return 0;
}

static bool add_battery(const char *path, const char *name, void *names)
{
	return (probe_walk(path, "capacity", is_there, NULL) ||
		probe_walk(path, "*_full", is_there, NULL)) &&
	       probe_list_add(path, name, names);
}

void battery_list(const struct probe *probe, struct error *names)
{
	char folder[PATH_MAX];

	probe_path(probe, folder, "/sys/class/power_supply");
	probe_walk(folder, "*", add_battery, names);
}
