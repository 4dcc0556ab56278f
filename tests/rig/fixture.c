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

const char *const fixture_chips[ALL_CHIPS] = {
#define PART(id, name, ...) name,
#include "rig/parts.def"
#undef PART
};

static int finish_transfer(struct fixture *fixture, size_t length, int result)
{
	fixture->now += bus_write_bits(length) * BIT_TIME_NS / 1000;
	if (++fixture->transfers == fixture->lose_power_after)
		fixture_inject(fixture, SIM_POWER_LOSS, 0);
	return fixture->transfers == fixture->fail_at ? -EREMOTEIO : result < 0 ? result : 0;
}

static void note_write(struct fixture *fixture, const uint8_t *bytes, size_t length)
{
	assert_in_range(length - 1, 1, fixture->longest);
	text_append(fixture->writes, sizeof(fixture->writes), "%s%02x",
		    fixture->writes[0] ? " " : "", bytes[0]);
	for (size_t i = 1; i < length; i++)
		text_append(fixture->writes, sizeof(fixture->writes), "%c%02x", i > 1 ? ',' : ':',
			    bytes[i]);
	fixture->write_bits += 11 + 9 * (unsigned)length;
}

static int fixture_transfer(struct bus *bus, const uint8_t *out, size_t out_length, uint8_t *in,
			    size_t in_length)
{
	struct fixture *fixture = bus->context;
	int result = 0;

	if (out_length && !in_length)
		note_write(fixture, out, out_length);
	if (out_length || !in_length)
		result = sim_write(fixture->sim, bus->address, out, out_length, fixture->now);
	if (result >= 0 && in_length)
		result = sim_read(fixture->sim, bus->address, in, in_length, fixture->now);
	fixture->reads += out_length && in_length;
	return finish_transfer(fixture, out_length ? out_length - 1 + in_length : 0, result);
}

static void fixture_wait(struct bus *bus, unsigned microseconds)
{
	((struct fixture *)bus->context)->now += microseconds;
}

static uint64_t fixture_now(struct bus *bus)
{
	return ((struct fixture *)bus->context)->now;
}

static void fixture_close(struct bus *bus)
{
	(void)bus;
}

static const struct bus_transport transport = {
	.transfer = fixture_transfer,
	.wait = fixture_wait,
	.now = fixture_now,
	.close = fixture_close,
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

int fixture_setup(void **state)
{
	struct fixture *fixture = calloc(1, sizeof(*fixture));

	*state = fixture;
	if (!fixture)
		return -1;
	fixture->sim = calloc(1, sim_bus_size());
	fixture->now = 1000000;
	fixture->longest = BUS_MAX_WRITE;
	/* In memory if possible, since replacing a file on a disk waits for it. */
	snprintf(fixture->folder, sizeof(fixture->folder), "%s/chipctl-test-XXXXXX",
		 access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp");
	return fixture->sim && mkdtemp(fixture->folder)
		       ? setenv("CHIPCTL_RUNTIME_DIR", fixture->folder, 1)
		       : -1;
}

int fixture_teardown(void **state)
{
	struct fixture *fixture = *state;
	const unsigned violations = sim_violation_count(fixture->sim);

	if (violations)
		print_error("forbidden: %s\n", sim_first_violation(fixture->sim));
	chipctl_free(fixture->device);
	empty_folder(fixture->folder);
	rmdir(fixture->folder);
	free(fixture->sim);
	free(fixture);
	return violations ? -1 : 0;
}

static void select_chip(struct fixture *fixture, const char *chip, const char *settings)
{
	char description[1024];

	snprintf(description, sizeof(description), "%s@999%s%s", chip, *settings ? "," : "",
		 settings);
	fixture->device = chipctl_new();
	assert_done(fixture, chipctl_select(fixture->device, description));
	fixture->address = fixture->device->place.address;
}

static int attach(struct fixture *fixture)
{
	fixture->device->connection.bus = (struct bus){
		.transport = &transport,
		.context = fixture,
		.address = fixture->address,
		.max_write = fixture->longest,
		.max_read = fixture->longest < 32 ? fixture->longest : 32,
	};

	const int result = device_finish_open(fixture->device);

	if (result < 0)
		device_disconnect(fixture->device);
	return result;
}

struct chipctl_device *fixture_start(struct fixture *fixture, const char *chip,
				     const char *settings)
{
	fixture_clear(fixture);
	chipctl_free(fixture->device);
	empty_folder(fixture->folder);
	memset(fixture->sim, 0, sim_bus_size());
	select_chip(fixture, chip, settings);
	if (chipctl_rext_is_assumed(fixture->device))
		assert_done(fixture, chipctl_set_setting(fixture->device, "rext",
							 strstr(chip, "3218") ? "3.3k" : "4k"));
	assert_true(sim_plug(fixture->sim, chip, fixture->address,
			     (uint32_t)fixture->device->tiers.merged.value[SETTING_REXT],
			     fixture->now) >= 0);
	assert_done(fixture, attach(fixture));
	fixture_clear(fixture);
	return fixture->device;
}

struct chipctl_device *fixture_start_at(struct fixture *fixture, size_t chip, unsigned current_ma)
{
	char settings[48] = "";

	text_append(settings, sizeof(settings), "current=%umA", current_ma);
	if (chip >= CHIP_SN3218)
		text_append(settings, sizeof(settings), ",rext=%.3fk", 76.0 / current_ma + 0.001);
	return fixture_start(fixture, fixture_chips[chip], settings);
}

int fixture_try_reopen(struct fixture *fixture, const char *settings)
{
	const char *chip = fixture->device->place.chip->name;

	assert_done(fixture, chipctl_close(fixture->device));
	chipctl_free(fixture->device);
	select_chip(fixture, chip, settings);
	return attach(fixture);
}

struct chipctl_device *fixture_reopen(struct fixture *fixture, const char *settings)
{
	assert_done(fixture, fixture_try_reopen(fixture, settings));
	return fixture->device;
}

void fixture_clear(struct fixture *fixture)
{
	assert_string_equal(sim_first_violation(fixture->sim), "");
	sim_clear_records(fixture->sim, fixture->now);
	fixture->writes[0] = '\0';
	fixture->write_bits = fixture->transfers = fixture->reads = 0;
	fixture->fail_at = fixture->lose_power_after = 0;
}

void fixture_poke(struct fixture *fixture, const char *writes)
{
	while (*writes) {
		uint8_t bytes[1 + BUS_MAX_WRITE];
		size_t length = 0;
		char *end = NULL;

		do {
			bytes[length++] = (uint8_t)strtoul(writes, &end, 16);
			writes = *end ? end + 1 : end;
		} while (*end == ':' || *end == ',');
		assert_true(sim_write(fixture->sim, fixture->address, bytes, length,
				      fixture->now) >= 0);
		fixture->now += 5000;
	}
}

int fixture_peek(struct fixture *fixture, uint8_t address)
{
	return sim_peek(fixture->sim, fixture->address, address, fixture->now);
}

void fixture_inject(struct fixture *fixture, int change, int argument)
{
	assert_true(sim_alter(fixture->sim, fixture->address, change, argument, fixture->now) >= 0);
}

struct sim_pin fixture_pin(struct fixture *fixture, unsigned pin)
{
	struct sim_pin pins[SIM_MAX_PINS] = {{0}};

	assert_in_range(pin, 1, sim_pins(fixture->sim, fixture->address, pins, fixture->now));
	return pins[pin - 1];
}

double fixture_average_ma(struct fixture *fixture, unsigned pin)
{
	const struct sim_pin seen = fixture_pin(fixture, pin);

	return seen.on_ma * seen.duty;
}

double fixture_peak_ma(struct fixture *fixture)
{
	struct sim_pin pins[SIM_MAX_PINS];
	const int count = sim_pins(fixture->sim, fixture->address, pins, fixture->now);
	double peak = 0;

	for (int i = 0; i < count; i++)
		peak = pins[i].peak_on_ma > peak ? pins[i].peak_on_ma : peak;
	return peak;
}

void fixture_show(struct fixture *fixture, unsigned channel, uint16_t level)
{
	assert_done(fixture, chipctl_set_level(fixture->device, channel, level));
	assert_done(fixture, chipctl_commit(fixture->device));
}

void fixture_assert_refused(const struct fixture *fixture, int result, const char *cause,
			    const char *file, int line)
{
	if (result == -EINVAL && strstr(chipctl_error(fixture->device), cause))
		return;
	print_error("gave %d and \"%s\", not a refusal with \"%s\"\n", result,
		    chipctl_error(fixture->device), cause);
	_fail(file, line);
}
