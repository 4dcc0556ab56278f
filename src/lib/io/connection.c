#include "lib/io/connection.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "lib/bus/mux.h"
#include "lib/state/cache_file.h"
#include "lib/state/runtime.h"
#include "util/descriptor.h"
#include "util/text.h"

#define PROBE_BITS 11
#define REPEATED_START_BITS 10

int connection_open(struct connection *connection)
{
	struct bus_place bus;

	bus_locate(connection->place->bus_name, &bus);
	if (!place_is_simulated(connection->place))
		return i2cdev_open(&connection->bus, &bus, connection->error);

	CLEANUP(descriptor_close) const int folder_fd = runtime_open(true, connection->error);

	if (folder_fd < 0)
		return folder_fd;
	return simbus_open(&connection->bus, folder_fd, bus.name, connection->error);
}

static bool has_saved_state(unsigned bus, uint8_t address)
{
	char name[32];
	CLEANUP(descriptor_close) const int folder_fd = runtime_open(false, NO_MESSAGE);

	if (folder_fd < 0)
		return false;
	snprintf(name, sizeof(name), "i2c-%u-%02x.state", bus, address);
	return faccessat(folder_fd, name, F_OK, 0) == 0;
}

int connection_lock_front(struct connection *connection, unsigned wait_ms,
			  char front[BUS_NUMBER_SIZE], char holder[BUS_HOLDER_SIZE])
{
	const struct chip *chip = connection->place->chip;
	const struct mux_query query = {
		.may_probe = !place_is_broadcast(connection->place),
		.ignores_reads = chip->shares_address_with && !connection->place->force,
		.register_bytes = chip->readable ? chip->register_bytes : 0,
		.registers = {(uint8_t)chip->id_register, (uint8_t)chip->enable_register},
		.is_known_on = has_saved_state,
		.wait_ms = wait_ms,
	};

	return mux_lock(&connection->bus, &query, front, holder, connection->error);
}

static void empty_cache(struct connection *connection)
{
	connection->has_read_back = false;
	connection->spot = (struct spot_check){0};
	memset(connection->cache.known, 0, sizeof(connection->cache.known));
}

void connection_forget(struct connection *connection)
{
	connection->identified = false;
	empty_cache(connection);
	cache_file_remove(connection->store);
	connection->writes = 0;
	memset(connection->written_in, 0, sizeof(connection->written_in));
}

static void trace(const struct connection *connection, const char *verb, unsigned address,
		  const uint16_t *values, size_t count, int result)
{
	const struct chip *chip = connection->place->chip;
	char line[sizeof(connection->place->label) + 384];

	if (!connection->trace)
		return;
	snprintf(line, sizeof(line), "%s %s", connection->place->label, verb);
	if (count > 0) {
		text_append(line, sizeof(line), " 0x%02x ", address);
		register_append_name(chip, address, line, sizeof(line));
	}
	if (count > 1) {
		text_append(line, sizeof(line), "..");
		register_append_name(chip, address + (unsigned)count - 1, line, sizeof(line));
	}
	for (size_t i = 0; values && i < count; i++)
		text_append(line, sizeof(line), "%s %0*x", i ? "" : ":",
			    2 * (int)chip->register_bytes, values[i]);
	if (result < 0)
		text_append(line, sizeof(line), " (failed: %s)", strerror(-result));
	connection->trace(line);
}

static void advise_detect(const struct connection *connection)
{
	if (connection->place->for_ledctl)
		error_append(connection->error, ", or run 'ledctl detect %s'",
			     connection->place->bus_name);
}

static int explain(struct connection *connection, int result)
{
	connection->silent = bus_no_answer(result);
	if (result >= 0)
		return 0;
	if (connection->silent)
		error_set(connection->error, "no answer; check the wiring, power and EN");
	else if (result == -ETIMEDOUT)
		error_set(connection->error, "the bus is stuck; check SDA, SCL and their pull-ups");
	else if (result == -EAGAIN)
		error_set(connection->error, "the signals on the bus are disturbed; check the "
					     "wiring of SDA, SCL and ground, and the pull-ups");
	else
		error_set(connection->error, "a transfer failed: %s", strerror(-result));
	if (connection->silent)
		advise_detect(connection);
	connection_forget(connection);
	return place_label_error(connection->place, result, connection->error);
}

int connection_write(struct connection *connection, unsigned address, const uint16_t *values,
		     size_t count)
{
	const struct chip *chip = connection->place->chip;
	struct bus *bus = &connection->bus;
	uint8_t bytes[1 + 2 * BUS_MAX_WRITE] = {(uint8_t)address};
	size_t length = 0;

	assert(bus->transport && count <= BUS_MAX_WRITE && address + count <= SHADOW_SIZE);
	for (size_t i = 0; i < count; i++) {
		if (chip->register_bytes == 2)
			bytes[++length] = (uint8_t)(values[i] >> 8);
		bytes[++length] = (uint8_t)values[i];
	}
	cache_file_remove(connection->store);
	if (connection->writes < UINT8_MAX)
		connection->writes++;
	memset(&connection->written_in[address], connection->writes, count);

	const int result = bus->transport->transfer(bus, bytes, 1 + length, NULL, 0);

	connection->bits_sent += bus_write_bits(length);
	connection->wrote_enable |= address == chip->enable_register;
	trace(connection, "write", address, values, count, result);
	/* A write that failed may have arrived, and be one after which a chip needs quiet. */
	if (result < 0)
		bus_wait(bus, MAX_SETTLE_US);
	for (size_t i = 0; i < count; i++)
		shadow_set(&connection->cache, address + (unsigned)i, values[i]);
	return explain(connection, result);
}

/* Reading is the only chance to see a flag that clears. */
static void keep_flags(struct connection *connection, unsigned address, uint16_t value)
{
	for (const struct flag_row *flag = connection->place->chip->flags; flag->flag; flag++)
		if (flag->clears && flag->address == address && (value & flag->mask) == flag->bits)
			store_keep_flags(connection->store, flag->flag);
}

/* Reads up to `most` registers in each transfer. */
static int read_in_parts(struct connection *connection, unsigned address, uint16_t *values,
			 size_t count, size_t most)
{
	struct bus *bus = &connection->bus;
	const size_t width = connection->place->chip->register_bytes;

	for (size_t done = 0; done < count;) {
		const size_t part = count - done < most ? count - done : most;
		const uint8_t first = (uint8_t)(address + done);
		uint8_t bytes[BUS_MAX_WRITE] = {0};
		const int result = bus->transport->transfer(bus, &first, 1, bytes, part * width);

		for (size_t i = 0; result >= 0 && i < part; i++) {
			values[done + i] =
				(uint16_t)(width == 2 ? bytes[2 * i] << 8 | bytes[2 * i + 1]
						      : bytes[i]);
			keep_flags(connection, first + (unsigned)i, values[done + i]);
		}
		connection->bits_sent += bus_write_bits(part * width) + REPEATED_START_BITS;
		trace(connection, "read", first, result < 0 ? NULL : values + done, part, result);
		if (result < 0)
			return explain(connection, result);
		done += part;
	}
	return 0;
}

int connection_read_on(struct connection *connection, unsigned address, uint16_t *values,
		       size_t count)
{
	return read_in_parts(connection, address, values, count,
			     connection->bus.max_read / connection->place->chip->register_bytes);
}

int connection_read(struct connection *connection, unsigned address, uint16_t *values, size_t count)
{
	return connection->place->chip->takes_blocks
		       ? connection_read_on(connection, address, values, count)
		       : read_in_parts(connection, address, values, count, 1);
}

int connection_probe(struct connection *connection)
{
	const int result = connection->bus.transport->transfer(&connection->bus, NULL, 0, NULL, 0);

	/* On such an adapter, the first write has to show whether the chip is there. */
	if (result == -EOPNOTSUPP)
		return 0;
	connection->bits_sent += PROBE_BITS;
	trace(connection, "probe", 0, NULL, 0, result);
	return explain(connection, result);
}

int connection_probe_by_read(struct connection *connection)
{
	uint8_t unused = 0;
	const int result =
		connection->bus.transport->transfer(&connection->bus, NULL, 0, &unused, 1);

	if (result == -EOPNOTSUPP)
		return fail(connection->error, EOPNOTSUPP,
			    "%s: this adapter cannot make the read that tells the chip from "
			    "another device; if you are sure of it, add force=yes",
			    connection->place->label);
	connection->bits_sent += result == 0 ? bus_write_bits(0) : PROBE_BITS;
	trace(connection, "probe by read", 0, NULL, 0, result);
	if (bus_no_answer(result))
		return 0;
	return result < 0 ? explain(connection, result) : 1;
}

static int refuse_what_answers_reads(struct connection *connection)
{
	const struct place *place = connection->place;
	const int answers = connection_probe_by_read(connection);

	if (answers <= 0)
		return answers;
	return fail(connection->error, ENODEV,
		    "%s: something else answers here, such as %s, since an %s ignores reads; if "
		    "you are sure of it, add force=yes",
		    place->label, place->chip->shares_address_with, place->chip->name);
}

/* The second read is for an EEPROM that was busy with a write, and so silent, at the first. */
static int probe_unreadable(struct connection *connection)
{
	if (!connection->place->chip->shares_address_with || connection->place->force)
		return connection_probe(connection);

	int result = refuse_what_answers_reads(connection);

	if (result < 0)
		return result;
	result = connection_probe(connection);
	return result < 0 ? result : refuse_what_answers_reads(connection);
}

static int refuse_id(struct connection *connection, unsigned id)
{
	const struct place *place = connection->place;
	const struct chip *sibling = chip_with_id(place->chip, place->address, id);
	const int digits = 2 * (int)place->chip->register_bytes;

	if (sibling)
		return fail(connection->error, ENODEV,
			    "%s: this is an %s, by its ID 0x%0*x; give that as the chip's name",
			    place->label, sibling->name, digits, id);
	if (chip_is_related(place->chip, id))
		return fail(connection->error, ENODEV,
			    "%s: its ID reads 0x%0*x, which looks like a related part that chipctl "
			    "does not drive",
			    place->label, digits, id);
	error_set(connection->error,
		  "%s: something else answers here: its ID reads 0x%0*x, not 0x%0*x; check the "
		  "chip's name and address",
		  place->label, digits, id, digits, place->chip->id);
	advise_detect(connection);
	return -ENODEV;
}

int connection_check_id(struct connection *connection)
{
	const struct chip *chip = connection->place->chip;
	uint16_t id = chip->id;

	connection->silent = false;

	const int result = chip->readable ? connection_read(connection, chip->id_register, &id, 1)
					  : probe_unreadable(connection);

	if (result < 0)
		return result;
	if (id != chip->id)
		return refuse_id(connection, id);
	connection->identified = true;
	return 0;
}

void connection_recall_notes(struct connection *connection)
{
	for (unsigned i = 0; i < NOTE_COUNT; i++)
		shadow_set(&connection->cache, SHADOW_NOTES + i, connection->store->saved.notes[i]);
}

int connection_read_back(struct connection *connection)
{
	struct shadow *cache = &connection->cache;
	unsigned count = 0;

	if (connection->has_read_back)
		return 0;
	/* What the last program left, and no read can confirm, is not believed either. */
	if (connection->spot.channels)
		empty_cache(connection);
	connection->spot.may_begin = false;
	for (const struct register_row *row = connection->place->chip->registers; row->name;
	     row++) {
		const unsigned end = row->address + row->count;

		if (!(row->access & REG_READ_BACK))
			continue;
		count += row->count;
		/* Rows that adjoin are read together. */
		if ((row[1].access & REG_READ_BACK) && row[1].address == end)
			continue;

		const int result =
			connection_read(connection, end - count, &cache->value[end - count], count);

		if (result < 0)
			return result;
		memset(&cache->known[end - count], true, count);
		count = 0;
	}
	connection_recall_notes(connection);
	connection->has_read_back = true;
	return 0;
}
