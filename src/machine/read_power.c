/* The sources `battery` and `under-voltage`. They go by name, since numbers move. */
#include "machine/readers.h"
#include "util/text.h"

struct search {
	struct probe *probe;
	struct error *error;
	int result;
};

static int open_in(struct probe *probe, const char *folder, const char *name, struct error *error)
{
	char path[PATH_MAX];

	text_copy(path, sizeof(path), folder);
	text_append(path, sizeof(path), "/%s", name);
	return probe_open(probe, path, error);
}

static bool try_alarm(const char *path, const char *name, void *context)
{
	struct search *search = context;

	(void)name;
	if (!probe_attribute_is(path, "name", "rpi_volt"))
		return false;
	search->result = open_in(search->probe, path, "in0_lcrit_alarm", search->error);
	return true;
}

int under_voltage_find(struct probe *probe, struct error *error)
{
	struct search search = {probe, error, -ENOENT};

	probe_walk_system(probe, "/sys/class/hwmon", "*", try_alarm, &search);
	if (search.result != -ENOENT)
		return search.result;
	return fail(error, ENOENT, "there is no sensor rpi_volt; only a Raspberry Pi has it");
}

int under_voltage_read(struct probe *probe, struct reading *reading)
{
	int64_t alarm = 0;
	const int result = probe_integer(probe, 0, &alarm, &reading->error);

	reading->yes = alarm != 0;
	return result;
}

/* Opens the percentage, or else a pair of what is left and what fits. */
static int open_charge(struct probe *probe, const char *folder, struct error *error)
{
	static const char *const choices[][2] = {
		{"capacity"}, {"energy_now", "energy_full"}, {"charge_now", "charge_full"}};
	int result = -ENOENT;

	for (size_t i = 0; result == -ENOENT && i < ARRAY_SIZE(choices); i++) {
		probe_close(probe);
		result = open_in(probe, folder, choices[i][0], error);
		if (result == 0 && choices[i][1])
			result = open_in(probe, folder, choices[i][1], error);
	}
	return result;
}

static bool try_battery(const char *path, const char *name, void *context)
{
	struct search *search = context;
	const char *wanted = search->probe->source.argument;

	/* The scope Device marks the battery of a mouse or the like. */
	if (*wanted ? !same_word(wanted, name) : probe_attribute_is(path, "scope", "Device"))
		return false;
	if (probe_attribute_is(path, "present", "0"))
		return false;
	text_copy(search->probe->found, sizeof(search->probe->found), name);
	search->result = open_charge(search->probe, path, search->error);
	return search->result != -ENOENT;
}

int battery_find(struct probe *probe, struct error *error)
{
	const char *name = probe->source.argument;
	struct search search = {probe, error, -ENOENT};

	probe_walk_system(probe, "/sys/class/power_supply", "*", try_battery, &search);
	if (search.result != -ENOENT)
		return search.result;
	return fail(error, ENOENT, "there is no battery%s%s", *name ? " " : "", name);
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
	return (probe_has(path, "capacity") || probe_has(path, "*_full")) &&
	       probe_list_add(path, name, names);
}

void battery_list(const struct probe *probe, struct error *names)
{
	probe_walk_system(probe, "/sys/class/power_supply", "*", add_battery, names);
}
