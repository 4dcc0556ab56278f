/* The library's `fail` must be gone before cmocka's comes. */
#include "lib/device/device.h"
#include "util/text.h"
#undef fail

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rig/fixture.h"

#define BIT_TIME_NS 2500

const char *const bench_chips[5] = {"aw21036", "aw21024", "aw21018", "aw9120", "is31fl3196a"};

static int finish_transfer(struct bench *bench, size_t length, int result)
{
	bench->now += bus_write_bits(length) * BIT_TIME_NS / 1000;
	if (++bench->transfers == bench->lose_power_after)
		bench_inject(bench, SIM_POWER_LOSS, 0);
	return bench->transfers == bench->fail_at ? -EREMOTEIO : result < 0 ? result : 0;
}

static int bench_write(struct bus *bus, uint8_t reg, const uint8_t *data, size_t length)
{
	struct bench *bench = bus->context;
	uint8_t bytes[1 + BUS_LONGEST_WRITE] = {reg};

	assert_in_range(length, 1, bench->longest);
	memcpy(bytes + 1, data, length);
	text_append(bench->writes, sizeof(bench->writes), "%s%02x", bench->writes[0] ? " " : "",
		    reg);
	for (size_t i = 0; i < length; i++)
		text_append(bench->writes, sizeof(bench->writes), "%c%02x", i ? ',' : ':', data[i]);
	bench->write_bits += 11 + 9 * (1 + (unsigned)length);
	return finish_transfer(bench, length,
			       sim_write(bench->sim, bus->address, bytes, 1 + length, bench->now));
}

static int bench_read(struct bus *bus, uint8_t reg, uint8_t *data, size_t length)
{
	struct bench *bench = bus->context;
	int result = sim_write(bench->sim, bus->address, &reg, 1, bench->now);

	if (result >= 0)
		result = sim_read(bench->sim, bus->address, data, length, bench->now);
	bench->reads++;
	return finish_transfer(bench, length, result);
}

static int bench_probe(struct bus *bus)
{
	struct bench *bench = bus->context;

	return finish_transfer(bench, 0, sim_write(bench->sim, bus->address, NULL, 0, bench->now));
}

static void bench_wait(struct bus *bus, unsigned microseconds)
{
	((struct bench *)bus->context)->now += microseconds;
}

static uint64_t bench_now(struct bus *bus)
{
	return ((struct bench *)bus->context)->now;
}

static void bench_close(struct bus *bus)
{
	(void)bus;
}

static const struct bus_transport transport = {
	.write = bench_write,
	.read = bench_read,
	.probe = bench_probe,
	.wait = bench_wait,
	.now = bench_now,
	.close = bench_close,
};

static void empty_folder(const char *path)
{
	DIR *folder = opendir(path);

	assert_non_null(folder);
	for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));)
		unlinkat(dirfd(folder), entry->d_name, 0);
	if (folder)
		closedir(folder);
}

int bench_setup(void **state)
{
	struct bench *bench = calloc(1, sizeof(*bench));

	*state = bench;
	if (!bench)
		return -1;
	bench->sim = calloc(1, sim_bus_size());
	bench->now = 1000000;
	bench->longest = BUS_LONGEST_WRITE;
	text_copy(bench->folder, sizeof(bench->folder), "/tmp/chipctl-test-XXXXXX");
	return bench->sim && mkdtemp(bench->folder)
		       ? setenv("CHIPCTL_RUNTIME_DIR", bench->folder, 1)
		       : -1;
}

int bench_teardown(void **state)
{
	struct bench *bench = *state;
	const unsigned violations = sim_violation_count(bench->sim);

	if (violations)
		print_error("forbidden: %s\n", sim_first_violation(bench->sim));
	chipctl_free(bench->device);
	empty_folder(bench->folder);
	rmdir(bench->folder);
	free(bench->sim);
	free(bench);
	return violations ? -1 : 0;
}

static void select_chip(struct bench *bench, const char *chip, const char *settings)
{
	char description[1024];

	snprintf(description, sizeof(description), "%s@999%s%s", chip, *settings ? "," : "",
		 settings);
	bench->device = chipctl_new();
	assert_done(bench, chipctl_select(bench->device, description));
	bench->address = bench->device->address;
}

static int attach(struct bench *bench)
{
	bench->device->bus = (struct bus){
		.transport = &transport,
		.context = bench,
		.address = bench->address,
		.longest_write = bench->longest,
		.longest_read = bench->longest < 32 ? bench->longest : 32,
	};

	const int result = device_start(bench->device);

	if (result < 0)
		device_disconnect(bench->device);
	return result;
}

struct chipctl_device *bench_start(struct bench *bench, const char *chip, const char *settings)
{
	bench_clear(bench);
	chipctl_free(bench->device);
	empty_folder(bench->folder);
	memset(bench->sim, 0, sim_bus_size());
	select_chip(bench, chip, settings);
	assert_true(sim_plug(bench->sim, chip, bench->address,
			     (uint32_t)bench->device->settings.value[SETTING_REXT],
			     bench->now) >= 0);
	assert_done(bench, attach(bench));
	bench_clear(bench);
	return bench->device;
}

int bench_try_reopen(struct bench *bench, const char *settings)
{
	const char *chip = bench->device->chip->name;

	assert_done(bench, chipctl_close(bench->device));
	chipctl_free(bench->device);
	select_chip(bench, chip, settings);
	return attach(bench);
}

struct chipctl_device *bench_reopen(struct bench *bench, const char *settings)
{
	assert_done(bench, bench_try_reopen(bench, settings));
	return bench->device;
}

void bench_clear(struct bench *bench)
{
	assert_string_equal(sim_first_violation(bench->sim), "");
	sim_clear_records(bench->sim, bench->now);
	bench->writes[0] = '\0';
	bench->write_bits = bench->transfers = bench->reads = 0;
	bench->fail_at = bench->lose_power_after = 0;
}

void bench_poke(struct bench *bench, const char *writes)
{
	while (*writes) {
		uint8_t bytes[1 + BUS_LONGEST_WRITE];
		size_t length = 0;
		char *end = NULL;

		do {
			bytes[length++] = (uint8_t)strtoul(writes, &end, 16);
			writes = *end ? end + 1 : end;
		} while (*end == ':' || *end == ',');
		assert_true(sim_write(bench->sim, bench->address, bytes, length, bench->now) >= 0);
		bench->now += 5000;
	}
}

int bench_peek(struct bench *bench, uint8_t address)
{
	return sim_peek(bench->sim, bench->address, address, bench->now);
}

void bench_inject(struct bench *bench, enum sim_fault fault, int argument)
{
	assert_true(sim_inject(bench->sim, bench->address, fault, argument, bench->now) >= 0);
}

struct sim_pin bench_pin(struct bench *bench, unsigned pin)
{
	struct sim_pin pins[SIM_MAX_PINS] = {{0}};

	assert_in_range(pin, 1, sim_pins(bench->sim, bench->address, pins, bench->now));
	return pins[pin - 1];
}

double bench_average_ma(struct bench *bench, unsigned pin)
{
	const struct sim_pin seen = bench_pin(bench, pin);

	return seen.on_ma * seen.duty;
}

double bench_peak_ma(struct bench *bench)
{
	struct sim_pin pins[SIM_MAX_PINS];
	const int count = sim_pins(bench->sim, bench->address, pins, bench->now);
	double peak = 0;

	for (int i = 0; i < count; i++)
		peak = pins[i].peak_on_ma > peak ? pins[i].peak_on_ma : peak;
	return peak;
}

void bench_show(struct bench *bench, unsigned channel, uint16_t level)
{
	assert_done(bench, chipctl_set_level(bench->device, channel, level));
	assert_done(bench, chipctl_commit(bench->device));
}

void bench_assert_refused(const struct bench *bench, int result, const char *cause,
			  const char *file, int line)
{
	if (result == -EINVAL && strstr(chipctl_error(bench->device), cause))
		return;
	print_error("gave %d and \"%s\", not a refusal with \"%s\"\n", result,
		    chipctl_error(bench->device), cause);
	_fail(file, line);
}
