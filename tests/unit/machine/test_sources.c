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
static char root[128];

static int new_machine(void **state)
{
	static unsigned count;

	(void)state;
	snprintf(root, sizeof(root), "%s/%u", stage.folder, ++count);
	return 0;
}

/* Returns the place of a path in the root, and makes the folders that lead to it. */
static const char *place(const char *path)
{
	static char full[PATH_MAX];

	snprintf(full, sizeof(full), "%s%s", root, path);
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

static void link_to(const char *path, const char *target)
{
	assert_int_equal(symlink(target, place(path)), 0);
}

/* Adds an input to a chip in /sys/class/hwmon. Its label may be NULL. */
static void put_input(unsigned chip, const char *name, unsigned input, const char *label,
		      int degrees)
{
	put(scratch_text("/sys/class/hwmon/hwmon%u/name", chip), name);
	put(scratch_text("/sys/class/hwmon/hwmon%u/temp%u_input", chip, input),
	    scratch_text("%d000\n", degrees));
	if (label)
		put(scratch_text("/sys/class/hwmon/hwmon%u/temp%u_label", chip, input), label);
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

static int read_matching(const char *text, enum gives wanted, const char *match)
{
	struct source source;
	struct error error;

	assert_int_equal(source_parse(text, &source, &error), 0);
	source.wanted = wanted;
	source.format.match = match;
	probe_free(&probe);
	assert_int_equal(probe_init(&probe, &source, root, &error), 0);
	return read_again();
}

static int read_first(const char *text, enum gives wanted)
{
	return read_matching(text, wanted, NULL);
}

/* Gives "yes", "no", or why there is no reading. */
static const char *answer_of(const char *text)
{
	return read_first(text, GIVES_YES) < 0 ? reading.error.text : reading.yes ? "yes" : "no";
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

static void test_a_volume_goes_by_the_name_that_lsblk_shows(void **state)
{
	(void)state;
	put("/sys/class/block/dm-3/stat", "1 0 0 0 2\n");
	put("/sys/class/block/dm-3/dm/name", "vg-root\n");
	assert_string_equal(answer_of("disk vg-root"), "yes");
	assert_string_equal(reading.found, "dm-3");
	assert_string_equal(answer_of("disk /dev/mapper/vg-root"), "yes");
	assert_string_equal(answer_of("disk vg-home"), "there is no disk vg-home");
	assert_string_equal(listed(), "vg-root");
}

static void test_a_disk_has_dropped_out_if_any_part_of_it_has(void **state)
{
	(void)state;
	put("/sys/class/block/sda/sda1/partition", "1\n");
	put("/sys/class/block/sda/sda2/partition", "2\n");
	put("/sys/class/block/sdaa/size", "9\n");
	put("/sys/class/block/sdb/size", "9\n");
	put("/sys/block/md0/md/dev-sda1/state", "in_sync\n");
	put("/sys/block/md0/md/dev-sdaa/state", "spare\n");
	put("/sys/block/md1/md/dev-sda2/state", "in_sync,write_mostly\n");
	put("/sys/block/md1/md/degraded", "0\n");
	assert_string_equal(answer_of("raid sda"), "yes");
	assert_string_equal(answer_of("raid sdb"), "there is no array with the disk sdb");
	assert_string_equal(answer_of("raid sdc"), "there is no disk sdc");

	put("/sys/block/md1/md/dev-sda2/state", "faulty,write_error\n");
	put("/sys/block/md1/md/degraded", "1\n");
	assert_string_equal(answer_of("raid sda"), "no");
	assert_string_equal(answer_of("raid sdaa"), "yes");
	assert_string_equal(answer_of("raid sdb"), "no");
	assert_string_equal(answer_of("raid sdc"), "no");
}

static void test_a_speed_needs_a_link(void **state)
{
	(void)state;
	put("/sys/class/net/eth0/carrier", "1\n");
	put("/sys/class/net/eth0/speed", "100\n");
	assert_float_equal(number_of("speed eth0"), 100, 0);
	put("/sys/class/net/eth0/speed", "-1\n");
	assert_int_equal(read_again(), -EIO);
	put("/sys/class/net/eth0/speed", "10\n");
	put("/sys/class/net/eth0/carrier", "0\n");
	assert_int_equal(read_again(), -ENOLINK);
}

static void test_a_link_is_asked_for_only_where_that_may_block(void **state)
{
	(void)state;
	put("/sys/class/net/eth0/carrier", "1\n");
	put("/sys/class/net/eth0/statistics/rx_packets", "30\n");
	stage.now = 0;
	read_first("net eth0 rx", GIVES_ACTIVITY);
	put("/sys/class/net/eth0/carrier", "0\n");
	put("/sys/class/net/eth0/statistics/rx_packets", "31\n");
	assert_false(probe_may_block(&probe, stage.now + SECOND - 1));
	read_after(SECOND - 1);
	assert_int_equal(reading.count, 31);
	assert_true(probe_may_block(&probe, stage.now + 1));
	read_after(1);
	assert_false(reading.yes);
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

static void test_a_file_system_that_is_not_mounted_gives_no_reading(void **state)
{
	(void)state;
	put("/my data/films/a", "");
	put("/my database/a", "");
	link_to("/films", "my data/films");
	put("/etc/fstab", scratch_text("# disks\n/dev/a / ext4\nproc /proc proc\n/dev/b none "
				       "swap\n/dev/c %s/my\\040data/ ext4 nofail\n",
				       root));
	assert_int_equal(read_first(scratch_text("space %s/my data", root), GIVES_NUMBER), -ENOENT);
	assert_has(reading.error.text, "/my data is not mounted");
	assert_int_equal(read_first(scratch_text("space %s/films", root), GIVES_NUMBER), -ENOENT);
	assert_int_equal(read_first(scratch_text("space %s/my database", root), GIVES_NUMBER), 0);

	assert_string_equal(answer_of(scratch_text("space %s/my data", root)), "no");
	assert_string_equal(answer_of(scratch_text("space %s/nothing", root)), "no");
	assert_string_equal(answer_of("space /"), "yes");
	link_to("/processes", "/proc");
	assert_string_equal(answer_of(scratch_text("space %s/processes", root)), "yes");
}

static void test_the_default_sensor_is_the_cpus(void **state)
{
	(void)state;
	put("/sys/class/thermal/thermal_zone0/type", "acpitz\n");
	put("/sys/class/thermal/thermal_zone0/temp", "28000\n");
	put("/sys/class/thermal/thermal_zone1/type", "iwlwifi_1\n");
	put("/sys/class/thermal/thermal_zone1/temp", "40000\n");
	assert_float_equal(number_of("temperature"), 28, 0);
	assert_string_equal(reading.found, "acpitz");
	put_input(1, "k10temp", 1, "Tctl", 90);
	assert_float_equal(number_of("temperature"), 90, 0);
	put_input(1, "k10temp", 2, "Tdie", 70);
	assert_float_equal(number_of("temperature"), 70, 0);
	assert_string_equal(reading.found, "k10temp Tdie");
	put("/sys/class/thermal/thermal_zone2/type", "x86_pkg_temp\n");
	put("/sys/class/thermal/thermal_zone2/temp", "99000\n");
	assert_float_equal(number_of("temperature"), 99, 0);
	assert_string_equal(reading.found, "x86_pkg_temp");
	assert_int_equal(reading.interval, 0);
}

static void test_a_name_gives_its_hottest_input(void **state)
{
	(void)state;
	put_input(0, "coretemp", 1, "Package id 0", 60);
	put_input(0, "coretemp", 2, "Core 0", 48);
	put_input(0, "coretemp", 3, NULL, 127);
	put("/sys/class/hwmon/hwmon0/temp3_fault", "1\n");
	put_input(1, "drivetemp", 1, NULL, 35);
	put_input(2, "drivetemp", 1, NULL, 65);
	put_input(3, "drivetemp", 1, NULL, 50);
	put("/sys/class/thermal/thermal_zone0/type", "INT3400 Thermal\n");
	put("/sys/class/thermal/thermal_zone0/temp", "20000\n");
	assert_float_equal(number_of("temperature drivetemp"), 65, 0);
	assert_string_equal(reading.found, "drivetemp, the hottest of 3");
	assert_int_equal(reading.interval, 10 * MINUTE);
	put("/sys/class/hwmon/hwmon3/temp1_input", "");
	assert_float_equal(number_of("temperature drivetemp"), 65, 0);

	assert_float_equal(number_of("temperature coretemp"), 60, 0);
	assert_float_equal(number_of("temperature coretemp core 0"), 48, 0);
	assert_float_equal(number_of("temperature coretemp \"Core 0\""), 48, 0);
	assert_float_equal(number_of("temperature Core 0"), 48, 0);
	assert_float_equal(number_of("temperature INT3400 Thermal"), 20, 0);
	assert_int_equal(read_first("temperature coretemp Core 9", GIVES_NUMBER), -ENOENT);
	assert_has(listed(), "coretemp Package id 0, coretemp Core 0, drivetemp");
}

static void test_a_disk_has_a_sensor_of_its_own(void **state)
{
	(void)state;
	put_input(0, "drivetemp", 1, NULL, 35);
	put_input(1, "drivetemp", 1, NULL, 65);
	put_input(2, "nvme", 1, "Composite", 40);
	put_input(2, "nvme", 2, "Sensor 1", 55);
	link_to("/sys/class/block/sda/device/hwmon/hwmon0", "../../../../hwmon/hwmon0");
	link_to("/sys/class/block/nvme0n1/device/hwmon2", "../../../hwmon/hwmon2");
	link_to("/sys/class/block/nvme1n1/device/nvme1/hwmon2", "../../../../hwmon/hwmon2");
	put("/sys/class/block/sda/sda1/partition", "1\n");
	link_to("/sys/class/block/sda1", "sda/sda1");
	link_to("/dev/disk/by-path/bay-1", "../../sda");
	assert_float_equal(number_of("temperature /dev/disk/by-path/bay-1"), 35, 0);
	assert_int_equal(reading.interval, 10 * MINUTE);
	assert_float_equal(number_of("temperature sda1"), 35, 0);
	assert_float_equal(number_of("temperature nvme0n1"), 55, 0);
	assert_float_equal(number_of("temperature nvme1n1 Composite"), 40, 0);
	assert_int_equal(read_first("temperature sdb", GIVES_NUMBER), -ENOENT);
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
	assert_string_equal(reading.found, "nvme");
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
	(void)state;
	put("/dev/value", "Battery 0: Discharging, 85%");
	assert_float_equal(number_of("file /dev/value"), 85, 0);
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

static void test_a_file_that_is_missing_does_not_match(void **state)
{
	(void)state;
	put("/dev/state", "in_sync\n");
	assert_int_equal(read_matching("file /dev/state", GIVES_YES, "^in_sync$"), 0);
	assert_true(reading.yes);
	put("/dev/state", "faulty\n");
	assert_int_equal(read_again(), 0);
	assert_false(reading.yes);
	unlink(place("/dev/state"));
	assert_int_equal(read_again(), 0);
	assert_false(reading.yes);
}

static void test_a_service_is_known_by_any_of_its_names(void **state)
{
	(void)state;
	put("/usr/lib/systemd/system/ssh.service", "");
	put("/usr/lib/systemd/system/getty@.service", "");
	link_to("/etc/systemd/system/sshd.service", "/lib/systemd/system/ssh.service");
	link_to("/usr/lib/systemd/system/autovt@.service", "getty@.service");
	link_to("/etc/systemd/system/app.service", "/opt/app/unit.service");
	link_to("/run/systemd/units/invocation:ssh.service", "1");
	link_to("/run/systemd/units/invocation:app.service", "2");
	link_to("/run/systemd/units/invocation:getty@tty1.service", "3");
	assert_string_equal(answer_of("service sshd"), "yes");
	assert_string_equal(reading.found, "ssh.service");
	assert_string_equal(answer_of("service app"), "yes");
	assert_string_equal(answer_of("service autovt@tty1"), "yes");
	assert_string_equal(answer_of("service autovt@tty2"), "no");
	assert_has(answer_of("service getty@"), "is a template");
	assert_has(answer_of("service data.mount"), "use 'space PATH'");
	assert_has(answer_of("service backup.timer"), "only D-Bus tells the state of a timer");
	assert_has(answer_of("service ssh.socket"), "only D-Bus tells the state of a socket");
}

static void test_a_users_unit_counts_unless_the_system_has_its_name(void **state)
{
	(void)state;
	put("/sys/fs/cgroup/system.slice/cgroup.events", "populated 1\n");
	put("/sys/fs/cgroup/user.slice/user-1000.slice/user@1000.service/app.slice/mpd.service/"
	    "cgroup.events",
	    "populated 1\n");
	assert_string_equal(answer_of("service mpd"), "yes");
	put("/usr/lib/systemd/system/mpd.service", "");
	assert_string_equal(answer_of("service mpd"), "no");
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

static void test_a_folder_whose_name_looks_like_a_pattern_is_none(void **state)
{
	(void)state;
	snprintf(root, sizeof(root), "%s/[a] {b,c}?*", stage.folder);
	put("/sys/fs/cgroup/system.slice/system-a\\x2db.slice/in.slice/job.service/cgroup.events",
	    "populated 1\n");
	assert_string_equal(answer_of("service job"), "yes");
	assert_string_equal(listed(), "job");
}

static void test_a_file_of_the_kernels_stays_open_for_a_while(void **state)
{
	(void)state;
	link_to("/proc/meminfo", "/proc/meminfo");
	assert_int_equal(read_first("memory", GIVES_NUMBER), 0);
	unlink(place("/proc/meminfo"));
	assert_int_equal(read_again(), 0);
	assert_int_equal(read_after(4 * SECOND), -ENOENT);
}

static void test_a_disk_is_not_searched_for_at_each_reading(void **state)
{
	(void)state;
	link_to("/sys/class/block/sda/stat", "/proc/self/statm");
	link_to("/dev/bay", "sda");
	assert_int_equal(read_first("disk /dev/bay", GIVES_ACTIVITY), 0);
	unlink(place("/dev/bay"));
	assert_int_equal(read_again(), 0);
	assert_string_equal(reading.found, "sda");
	assert_int_equal(read_after(4 * SECOND), -ENOENT);
}

/* The sensors lose their names, which only a search would notice. */
static void test_sensors_are_not_searched_for_at_each_reading(void **state)
{
	static const char *const sources[] = {"temperature", "under-voltage", "battery"};

	(void)state;
	for (unsigned i = 1; i <= 5; i++)
		link_to(scratch_text("/sys/class/hwmon/hwmon0/temp%u_input", i),
			i < 5 ? "/proc/sys/vm/overcommit_memory" : "/proc/sys/kernel/pid_max");
	link_to("/sys/class/hwmon/hwmon1/in0_lcrit_alarm", "/proc/sys/kernel/pid_max");
	link_to("/sys/class/power_supply/bat/charge_now", "/proc/sys/kernel/pid_max");
	link_to("/sys/class/power_supply/bat/charge_full", "/proc/sys/kernel/pid_max");
	for (size_t i = 0; i < ARRAY_SIZE(sources); i++) {
		put("/sys/class/hwmon/hwmon0/name", "coretemp\n");
		put("/sys/class/hwmon/hwmon1/name", "rpi_volt\n");
		put("/sys/class/power_supply/bat/scope", "System\n");
		assert_int_equal(read_first(sources[i], GIVES_NUMBER), 0);

		const struct reading first = reading;

		assert_true(first.yes || first.number > 0.1);
		put("/sys/class/hwmon/hwmon0/name", "other\n");
		put("/sys/class/hwmon/hwmon1/name", "other\n");
		put("/sys/class/power_supply/bat/scope", "Device\n");
		assert_int_equal(read_again(), 0);
		assert_true(reading.number == first.number && reading.yes == first.yes);
		assert_string_equal(reading.found, first.found);
		assert_int_equal(read_after(4 * SECOND), -ENOENT);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(test_a_disk_counts_reads_and_writes_and_follows_its_link,
				       new_machine),
		cmocka_unit_test_setup(test_a_volume_goes_by_the_name_that_lsblk_shows,
				       new_machine),
		cmocka_unit_test_setup(test_a_disk_has_dropped_out_if_any_part_of_it_has,
				       new_machine),
		cmocka_unit_test_setup(test_a_speed_needs_a_link, new_machine),
		cmocka_unit_test_setup(test_a_link_is_asked_for_only_where_that_may_block,
				       new_machine),
		cmocka_unit_test_setup(test_an_interface_counts_the_chosen_packets, new_machine),
		cmocka_unit_test_setup(test_the_cpu_is_a_share_of_the_time_between_readings,
				       new_machine),
		cmocka_unit_test_setup(test_memory_and_space_are_what_is_not_available,
				       new_machine),
		cmocka_unit_test_setup(test_a_file_system_that_is_not_mounted_gives_no_reading,
				       new_machine),
		cmocka_unit_test_setup(test_the_default_sensor_is_the_cpus, new_machine),
		cmocka_unit_test_setup(test_a_name_gives_its_hottest_input, new_machine),
		cmocka_unit_test_setup(test_a_disk_has_a_sensor_of_its_own, new_machine),
		cmocka_unit_test_setup(test_a_sensor_is_found_by_its_name_whatever_its_number,
				       new_machine),
		cmocka_unit_test_setup(test_the_battery_is_not_the_mains_or_a_mouse, new_machine),
		cmocka_unit_test_setup(test_a_file_gives_its_first_number, new_machine),
		cmocka_unit_test_setup(test_a_file_that_is_missing_does_not_match, new_machine),
		cmocka_unit_test_setup(test_a_service_is_known_by_any_of_its_names, new_machine),
		cmocka_unit_test_setup(test_a_users_unit_counts_unless_the_system_has_its_name,
				       new_machine),
		cmocka_unit_test_setup(test_a_unit_runs_while_its_group_has_a_process, new_machine),
		cmocka_unit_test_setup(test_sensors_are_not_searched_for_at_each_reading,
				       new_machine),
		cmocka_unit_test_setup(test_a_disk_is_not_searched_for_at_each_reading,
				       new_machine),
		cmocka_unit_test(test_a_folder_whose_name_looks_like_a_pattern_is_none),
		cmocka_unit_test_setup(test_a_file_of_the_kernels_stays_open_for_a_while,
				       new_machine),
	};

	return run_on_stage(tests);
}
