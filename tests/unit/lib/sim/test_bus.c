/* The bus itself, and the file that holds one. */
#include "unit/lib/sim/sim_test.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* In the order of the numbers by which a stored bus names them. */
static const char *const parts[] = {
	[11] = "24c02",
#define PART(id, name, bus, address, pins, step_ma, bits, number) [(number)-1] = (name),
#include "rig/parts.def"
#undef PART
};
#define PART_COUNT (sizeof(parts) / sizeof(parts[0]))

struct folder {
	char path[256];
	int fd;
};

static struct folder make_folder(void)
{
	const char *parent = getenv("TMPDIR");
	struct folder folder;

	snprintf(folder.path, sizeof(folder.path), "%s/sim-XXXXXX", parent ? parent : "/tmp");
	assert_non_null(mkdtemp(folder.path));
	folder.fd = open(folder.path, O_RDONLY | O_DIRECTORY);
	assert_true(folder.fd >= 0);
	return folder;
}

static void remove_folder(const struct folder *folder)
{
	unlinkat(folder->fd, "bus", 0);
	unlinkat(folder->fd, "link", 0);
	close(folder->fd);
	assert_int_equal(rmdir(folder->path), 0);
}

TEST(every_address_takes_a_chip)
{
	for (uint8_t address = 0x03; address <= 0x77; address++)
		plug(parts[address % PART_COUNT], address, 0);
	assert_string_equal(sim_part(fixture.bus, 0x77), parts[0x77 % PART_COUNT]);
	assert_null(sim_part(fixture.bus, 0xff));
	assert_int_equal(sim_plug(fixture.bus, "aw9120", 0x02, 0, 0), -EINVAL);
	assert_int_equal(sim_plug(fixture.bus, "aw9120", 0x78, 0, 0), -EINVAL);
	assert_int_equal(sim_plug(fixture.bus, "aw9121", 0x2c, 0, 0), -EINVAL);
}

/* These are the places and sizes of layout version 2. */
TEST(a_stored_bus_keeps_its_size_and_its_numbers_for_the_parts)
{
	const size_t header_size = 160;
	const size_t chip_size = 1984;
	uint8_t *model = (uint8_t *)fixture.bus + header_size + 0x20 * chip_size;

	assert_int_equal(sim_bus_size(), header_size + 0x78 * chip_size);
	for (size_t i = 0; i < PART_COUNT; i++) {
		*model = (uint8_t)(i + 1);
		assert_string_equal(sim_part(fixture.bus, 0x20), parts[i]);
	}
}

TEST(an_empty_place_does_not_answer)
{
	struct sim_pin pins[SIM_MAX_PINS];

	fixture.address = 0x34;
	assert_int_equal(probe(), -ENXIO);
	assert_int_equal(peek(0), -ENXIO);
	assert_int_equal(sim_pins(fixture.bus, 0x34, pins, 0), -ENXIO);
	assert_int_equal(sim_inject(fixture.bus, 0x34, SIM_UNPLUG, 0, 0), -ENXIO);
	assert_string_equal(sim_first_violation(fixture.bus), "");
}

TEST(state_lasts_until_power_or_the_part_changes)
{
	plug("aw21036", 0x34, 0);
	SEND(0x6e, 7);
	plug("aw21036", 0x34, 0);
	assert_int_equal(get(0x6e), 7);
	plug("aw21024", 0x34, 0);
	assert_int_equal(get(0x6e), 0);
	assert_int_equal(sim_inject(fixture.bus, 0x34, SIM_LED_OPEN, 25, fixture.now_us), -EINVAL);

	SEND(0x6e, 7);
	get(0x79);
	inject(SIM_POWER_LOSS, 0);
	assert_int_equal(get(0x6e), 0);
	assert_int_equal(get(0x79), 0x10);
	inject(SIM_UNPLUG, 0);
	assert_int_equal(probe(), -ENXIO);
	inject(SIM_REPLUG, 0);
	assert_int_equal(get(0x79), 0x10);
}

TEST(time_may_slip_back_or_begin_again)
{
	fixture.now_us = HOUR;
	plug("aw21036", 0x34, 0);
	fixture.now_us -= 50;
	SEND(0x7f, 0x00);
	fixture.now_us -= 50;
	assert_int_equal(probe(), -ENXIO);
	fixture.now_us = SECOND;
	SEND(0x7f, 0x00);
	pass_time(2 * MS);
	assert_int_equal(probe(), 0);
}

TEST(handles_share_a_file_and_its_lock)
{
	const struct folder folder = make_folder();
	const mode_t old_mask = umask(077);
	struct sim_file one;
	struct sim_file other;
	struct stat status;
	int fd;

	assert_int_equal(sim_file_open(folder.fd, "bus", &one), 0);
	umask(old_mask);
	assert_int_equal(sim_file_open(folder.fd, "bus", &other), 0);
	fd = openat(folder.fd, "bus", O_RDWR);
	assert_int_equal(fstat(fd, &status), 0);
	assert_int_equal(status.st_mode & 0777, 0664);

	assert_int_equal(sim_plug(sim_file_lock(&one), "aw9120", 0x2c, 0, 0), 0);
	assert_int_equal(flock(fd, LOCK_EX | LOCK_NB), -1);
	sim_file_unlock(&one);
	assert_string_equal(sim_part(sim_file_lock(&other), 0x2c), "aw9120");
	sim_file_unlock(&other);

	assert_int_equal(pwrite(fd, "other", 5, 0), 5);
	assert_null(sim_part(sim_file_lock(&one), 0x2c));
	sim_file_unlock(&one);
	assert_int_equal(ftruncate(fd, 0), 0);
	assert_int_equal(sim_plug(sim_file_lock(&one), "aw9120", 0x77, 0, 0), 0);

	close(fd);
	sim_file_close(&one);
	sim_file_close(&other);
	remove_folder(&folder);
}

TEST(links_are_refused)
{
	const struct folder folder = make_folder();
	struct sim_file file = {0};

	assert_int_equal(symlinkat("bus", folder.fd, "link"), 0);
	assert_int_equal(sim_file_open(folder.fd, "link", &file), -ELOOP);
	assert_int_equal(unlinkat(folder.fd, "link", 0), 0);
	close(openat(folder.fd, "bus", O_CREAT | O_WRONLY, 0600));
	assert_int_equal(linkat(folder.fd, "bus", folder.fd, "link", 0), 0);
	assert_int_equal(sim_file_open(folder.fd, "link", &file), -EINVAL);
	assert_null(file.contents);
	remove_folder(&folder);
}

static uint32_t next_random(uint32_t *seed)
{
	*seed = *seed * 1664525 + 1013904223;
	return *seed >> 8;
}

static void use_at_random(uint8_t address, uint32_t *seed)
{
	struct sim_pin pins[SIM_MAX_PINS];
	uint8_t bytes[40];

	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = (uint8_t)next_random(seed);
	pass_time(next_random(seed) % (20 * MS));
	sim_write(fixture.bus, address, bytes, next_random(seed) % sizeof(bytes), fixture.now_us);
	sim_read(fixture.bus, address, bytes, next_random(seed) % sizeof(bytes), fixture.now_us);
	sim_peek(fixture.bus, address, (uint8_t)next_random(seed), fixture.now_us);
	assert_true(sim_pins(fixture.bus, address, pins, fixture.now_us) <= SIM_MAX_PINS);
	assert_true(strlen(sim_first_violation(fixture.bus)) < 200);
}

/* At its best under the sanitizers. */
TEST(a_damaged_bus_stays_in_bounds)
{
	uint8_t *bytes = (uint8_t *)fixture.bus;
	uint32_t seed = 1;

	for (unsigned round = 0; round < 20; round++) {
		memset(bytes, 0, sim_bus_size());
		for (uint8_t address = 0x03; address <= 0x77; address++)
			plug(parts[address % PART_COUNT], address, 0);
		for (size_t i = 0; i < sim_bus_size(); i++)
			if (next_random(&seed) % (2 + round / 4) == 0)
				bytes[i] = (uint8_t)next_random(&seed);
		for (unsigned call = 0; call < 1000; call++)
			use_at_random((uint8_t)(call % 0x80), &seed);
	}
	clear_records();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_FIXTURE(every_address_takes_a_chip),
		ON_FIXTURE(a_stored_bus_keeps_its_size_and_its_numbers_for_the_parts),
		ON_FIXTURE(an_empty_place_does_not_answer),
		ON_FIXTURE(state_lasts_until_power_or_the_part_changes),
		ON_FIXTURE(time_may_slip_back_or_begin_again),
		ON_FIXTURE(handles_share_a_file_and_its_lock),
		ON_FIXTURE(links_are_refused),
		ON_FIXTURE(a_damaged_bus_stays_in_bounds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
