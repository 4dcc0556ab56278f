/* Each source, read from a made-up /proc, /sys and /dev. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "machine/probe.h"
#include "rig/fixture_show.h"

static struct probe probe;
static struct reading reading;

/* Returns the place of a path in the root, and makes the folders that lead to it. */
static const char *place(const char *path)
{
	static char full[PATH_MAX];

	snprintf(full, sizeof(full), "%s%s", stage.folder, path);
	for (char *slash = full; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(full, 0700);
		*slash = '/';
	}
	return full;
}

static void put(const char *path, const char *text)
{
	FILE *file = fopen(place(path), "we");

	assert_non_null(file);
	fputs(text, file);
	assert_int_equal(fclose(file), 0);
}

static int read_after(uint64_t pause)
{
	probe_read(&probe, stage.now += pause, &reading);
	return reading.result;
}

static int read_again(void)
{
	return read_after(SECOND);
}

static int read_first(const char *text, enum gives wanted)
{
	struct source source;
	struct error error;

	assert_int_equal(source_parse(text, &source, &error), 0);
	source.wanted = wanted;
	probe_close(&probe);
	probe_init(&probe, &source, stage.folder);
	return read_again();
}

static double number_of(const char *text)
{
	read_first(text, GIVES_NUMBER);
	assert_string_equal(reading.result < 0 ? reading.error.text : "", "");
	return reading.number;
}

static const char *listed(void)
{
	struct error names = {""};

	probe.source.kind->list(&probe, &names);
	return scratch_text("%s", names.text);
}

static void test_a_disk_counts_reads_and_writes_and_follows_its_link(void **state)
{
	(void)state;
	put("/sys/class/block/sda/stat", "   100 1 2 3   20 5 6 7 0 9 9\n");
	put("/sys/class/block/sdb/stat", "5000000000 0 0 0 1 0 0 0 0 0 0\n");
	put("/sys/class/block/loop0/size", "0\n");
	assert_int_equal(symlink("../../sda", place("/dev/disk/by-path/bay-1")), 0);
	assert_int_equal(read_first("disk /dev/disk/by-path/bay-1", GIVES_ACTIVITY), 0);
	assert_int_equal(reading.count, 120);
	assert_true(reading.yes);

	unlink(place("/dev/disk/by-path/bay-1"));
	assert_int_equal(read_again(), -ENOENT);
	assert_string_equal(listed(), "sda, sdb");
	assert_int_equal(symlink("/dev/sdb", place("/dev/disk/by-path/bay-1")), 0);
	assert_int_equal(read_again(), 0);
	assert_int_equal(reading.count, 5000000001);
	assert_string_equal(reading.found, "sdb");
}

static void test_an_interface_counts_the_chosen_packets(void **state)
{
	(void)state;
	put("/sys/class/net/eth0/carrier", "1\n");
	put("/sys/class/net/eth0/statistics/rx_packets", "30\n");
	put("/sys/class/net/eth0/statistics/tx_packets", "4\n");
	read_first("net eth0 rx", GIVES_ACTIVITY);
	assert_int_equal(reading.count, 30);
	read_first("net eth0 tx", GIVES_ACTIVITY);
	assert_int_equal(reading.count, 4);
	read_first("net eth0", GIVES_ACTIVITY);
	assert_int_equal(reading.count, 34);
	assert_true(reading.yes);
	put("/sys/class/net/eth0/carrier", "0\n");
	assert_int_equal(read_again(), 0);
	assert_false(reading.yes);
	assert_int_equal(read_first("net eth1", GIVES_YES), -ENOENT);
	assert_string_equal(listed(), "eth0");
}

static void test_the_cpu_is_a_share_of_the_time_between_readings(void **state)
{
	(void)state;
	put("/proc/stat", "cpu  100 0 100 1000 50 0 0 0 0 0\ncpu0 1 1 1 1\n");
	assert_int_equal(read_first("cpu", GIVES_NUMBER), -EAGAIN);
	/* A guest's time is in the first field too. */
	put("/proc/stat", "cpu  120 0 105 1050 75 0 0 0 20 0\n");
	assert_int_equal(read_again(), 0);
	assert_float_equal(reading.number, 25, 1e-6);
	put("/proc/stat", "cpu  121 0 105 1050 75 0 0 0 20 0\n");
	read_after(MILLISECOND);
	assert_float_equal(reading.number, 25, 1e-6);
	put("/proc/stat", "cpu  1 0 1 10 0 0 0 0 0 0\n");
	assert_int_equal(read_again(), -EAGAIN);
}

static void test_memory_and_space_are_what_is_not_available(void **state)
{
	struct statvfs system;

	(void)state;
	put("/proc/meminfo", "MemTotal:  8000 kB\nMemFree:  100 kB\nMemAvailable:  6000 kB\n");
	assert_float_equal(number_of("memory"), 25, 1e-6);
	put("/proc/meminfo", "MemTotal:  8000 kB\n");
	assert_int_equal(read_again(), -EIO);

	assert_int_equal(statvfs("/", &system), 0);

	const double used = (double)(system.f_blocks - system.f_bfree);

	assert_float_equal(number_of("space /"), (100 * used / (used + (double)system.f_bavail)),
			   5);
	assert_int_equal(read_first("space /sys/none", GIVES_NUMBER), -ENOENT);
}

static void test_a_sensor_is_found_by_its_name_whatever_its_number(void **state)
{
	char old[PATH_MAX];

	(void)state;
	put("/sys/class/thermal/thermal_zone10/type", "gpu\n");
	put("/sys/class/thermal/thermal_zone10/temp", "-1500\n");
	put("/sys/class/thermal/thermal_zone2/type", "cpu-thermal\n");
	put("/sys/class/thermal/thermal_zone2/temp", "48312\n");
	put("/sys/class/hwmon/hwmon0/name", "rpi_volt\n");
	put("/sys/class/hwmon/hwmon0/in0_lcrit_alarm", "1\n");
	put("/sys/class/hwmon/hwmon1/name", "nvme\n");
	put("/sys/class/hwmon/hwmon1/temp1_input", "39000\n");
	assert_float_equal(number_of("temperature"), 48.312, 1e-4);
	assert_float_equal(number_of("temperature GPU"), -1.5, 1e-4);
	assert_float_equal(number_of("temperature nvme"), 39, 1e-4);
	snprintf(old, sizeof(old), "%s", place("/sys/class/hwmon/hwmon1"));
	assert_int_equal(rename(old, place("/sys/class/hwmon/hwmon5")), 0);
	assert_int_equal(read_again(), 0);
	assert_string_equal(reading.found, "hwmon5");
	assert_int_equal(read_first("temperature disk", GIVES_NUMBER), -ENOENT);
	assert_string_equal(listed(), "cpu-thermal, gpu, nvme");
	assert_int_equal(read_first("under-voltage", GIVES_YES), 0);
	assert_true(reading.yes);
}

static void test_the_battery_is_not_the_mains_or_a_mouse(void **state)
{
	(void)state;
	put("/sys/class/power_supply/AC/online", "1\n");
	put("/sys/class/power_supply/hid/scope", "Device\n");
	put("/sys/class/power_supply/hid/capacity", "5\n");
	put("/sys/class/power_supply/ups/charge_now", "300\n");
	put("/sys/class/power_supply/ups/charge_full", "400\n");
	assert_float_equal(number_of("battery"), 75, 1e-6);
	assert_float_equal(number_of("battery hid"), 5, 1e-6);
	assert_int_equal(read_first("battery BAT0", GIVES_NUMBER), -ENOENT);
	assert_string_equal(listed(), "hid, ups");
}

static void test_a_file_gives_its_first_number(void **state)
{
	static const struct {
		const char *text;
		double number;
	} cases[] = {
		{"42", 42},	      {"temp=48.3'C\n", 48.3},	  {"\xef\xbb\xbf 7 %\r\n", 7},
		{"at -3.5 °C", -3.5}, {"sda1: 80% of 2", 80},	  {"21,5 Grad", 21.5},
		{"1,2,3", 1},	      {"load .5", 0.5},		  {"fan-2", 2},
		{"1e3 rpm", 1000},    {"{\"used\": 12.5}", 12.5}, {"0.52 0.40 1/99", 0.52},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		put("/dev/value", cases[i].text);
		assert_float_equal(number_of("file /dev/value"), cases[i].number, 1e-4);
	}
	put("/dev/value", "nan or inf");
	assert_int_equal(read_again(), -EIO);
	put("/dev/value", "");
	assert_int_equal(read_again(), -ENODATA);
	unlink(place("/dev/value"));
	assert_int_equal(read_again(), -ENOENT);
	assert_int_equal(mkfifo(place("/dev/value"), 0600), 0);
	assert_int_equal(read_again(), -EIO);
	assert_has(reading.error.text, "is not a plain file");
	assert_int_equal(read_first("file /dev/value", GIVES_YES), 0);
	assert_true(reading.yes);
	assert_int_equal(read_first("file /dev/other", GIVES_YES), 0);
	assert_false(reading.yes);
}

static void test_a_unit_runs_while_its_group_has_a_process(void **state)
{
	(void)state;
	assert_int_equal(read_first("service ssh", GIVES_YES), -EIO);
	put("/sys/fs/cgroup/system.slice/ssh.service/cgroup.events", "populated 1\nfrozen 0\n");
	put("/sys/fs/cgroup/system.slice/system-getty.slice/getty@tty1.service/cgroup.events",
	    "populated 1\n");
	assert_int_equal(read_again(), 0);
	assert_true(reading.yes);
	put("/sys/fs/cgroup/system.slice/ssh.service/cgroup.events", "populated 0\nfrozen 0\n");
	assert_int_equal(read_again(), -ENOENT);
	assert_string_equal(listed(), "getty@tty1");
	assert_int_equal(read_first("service getty@tty1.service", GIVES_YES), 0);
	assert_true(reading.yes);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_disk_counts_reads_and_writes_and_follows_its_link),
		cmocka_unit_test(test_an_interface_counts_the_chosen_packets),
		cmocka_unit_test(test_the_cpu_is_a_share_of_the_time_between_readings),
		cmocka_unit_test(test_memory_and_space_are_what_is_not_available),
		cmocka_unit_test(test_a_sensor_is_found_by_its_name_whatever_its_number),
		cmocka_unit_test(test_the_battery_is_not_the_mains_or_a_mouse),
		cmocka_unit_test(test_a_file_gives_its_first_number),
		cmocka_unit_test(test_a_unit_runs_while_its_group_has_a_process),
	};

	return run_on_stage(tests);
}
