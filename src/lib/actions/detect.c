/* Looks for chips without writing any data: an address is called, then at most an ID is read. */
#include <linux/i2c.h>
#include <stdio.h>

#include "lib/device/device.h"
#include "util/text.h"

static const struct chip *first_chip_at(unsigned address)
{
	for (unsigned i = 0; chip_at(i); i++)
		if (chip_has_address(chip_at(i), address))
			return chip_at(i);
	return NULL;
}

/* Whether nothing that can be asked at this address tells `other` from `chip`. */
static bool looks_alike(const struct chip *chip, const struct chip *other, unsigned address)
{
	return other != chip && chip_has_address(other, address) && other->driver == chip->driver &&
	       other->id_register == chip->id_register && other->id == chip->id;
}

static void name_lookalikes(const struct chip *chip, struct chipctl_finding *finding)
{
	const char *before = finding->doubt[0] ? "; nor does anything tell it from"
					       : "nothing readable tells it from";

	for (unsigned i = 0; chip_at(i); i++) {
		if (looks_alike(chip, chip_at(i), finding->address)) {
			text_append(finding->doubt, sizeof(finding->doubt), "%s the %s", before,
				    chip_at(i)->name);
			before = " or";
			finding->lookalikes |= 1U << i;
		}
	}
	if (chip->same_id)
		text_append(finding->doubt, sizeof(finding->doubt), "%s %s", before, chip->same_id);
}

/* All the parts that share an address keep their ID in one register, so one read tries them all. */
static int read_id(struct connection *probe, struct chipctl_finding *finding)
{
	const struct chip *first = probe->place->chip;
	uint16_t id = 0;
	const int result = connection_read(probe, first->id_register, &id, 1);

	if (result < 0)
		return result;

	const struct chip *chip = chip_with_id(first, finding->address, id);

	finding->presence = chip ? CHIPCTL_IDENTIFIED : CHIPCTL_FOREIGN;
	if (chip) {
		finding->chip = chip->name;
		name_lookalikes(chip, finding);
		return 0;
	}
	snprintf(finding->doubt, sizeof(finding->doubt), "its ID reads 0x%02x, ", id);
	if (chip_is_related(first, id))
		text_append(finding->doubt, sizeof(finding->doubt),
			    "which looks like a related part that chipctl does not drive");
	else
		text_append(finding->doubt, sizeof(finding->doubt), "not 0x%02x", first->id);
	return 0;
}

/* Where the adapter cannot send an address alone, a register's number with no data has to do. */
static int call_address(struct bus *bus)
{
	const uint8_t first_register = 0;
	const int result = bus->transport->transfer(bus, NULL, 0, NULL, 0);

	if (result != -EOPNOTSUPP || !(bus->functions & I2C_FUNC_SMBUS_WRITE_BYTE))
		return result;
	return bus->transport->transfer(bus, &first_register, 1, NULL, 0);
}

/*
 * Reads first wherever even an empty write can harm another device. Returns 1 if our chip may be
 * there, 0 if the finding is complete, or a negative errno.
 */
static int knock(struct connection *probe, struct chipctl_finding *finding)
{
	const char *other = probe->place->chip->shares_address_with;
	const bool reads_first = other || bus_is_memory_command(finding->address);
	const int answers = reads_first ? connection_probe_by_read(probe) : 0;

	if (answers == -EOPNOTSUPP)
		return 0;
	if (answers < 0)
		return answers;
	if (answers && other) {
		finding->presence = CHIPCTL_FOREIGN;
		snprintf(finding->doubt, sizeof(finding->doubt), "it can be read, as %s can",
			 other);
		return 0;
	}
	if (reads_first && !other)
		return answers ? 1 : -ENXIO;

	const int result = connection_probe(probe);

	return result < 0 ? result : 1;
}

/* Returns 0 if there is something to report at the address of `probe`. */
static int examine(struct connection *probe, struct chipctl_finding *finding)
{
	const struct chip *chip = probe->place->chip;
	struct bus *bus = &probe->bus;
	const uint8_t address = probe->place->address;

	*finding = (struct chipctl_finding){
		.address = address, .presence = CHIPCTL_UNTESTED, .chip = chip->name};
	if (bus->transport->select(bus, address) < 0) {
		finding->presence = CHIPCTL_CLAIMED;
		return 0;
	}

	const int result = knock(probe, finding);

	if (result <= 0)
		return result;
	if (chip->readable && bus->max_read >= chip->register_bytes)
		return read_id(probe, finding);

	const int called = call_address(bus);

	if (bus_no_answer(called))
		return called;
	if (called < 0 || chip->readable)
		return 0;
	finding->presence = CHIPCTL_ANSWERS;
	snprintf(finding->doubt, sizeof(finding->doubt),
		 "it has no ID, so this may be any other device");
	name_lookalikes(chip, finding);
	return 0;
}

/* On a connection of its own, so that the locks last no longer than the question. */
static void find_front_bus(const struct connection *probe, struct chipctl_finding *finding)
{
	struct connection own = {.place = probe->place, .error = NO_MESSAGE};
	char holder[BUS_HOLDER_SIZE];

	_Static_assert(sizeof(finding->front_bus) >= BUS_NUMBER_SIZE, "front_bus is too short");
	if (probe->bus.route.count < 2 ||
	    (finding->presence != CHIPCTL_IDENTIFIED && finding->presence != CHIPCTL_ANSWERS))
		return;
	if (connection_open(&own) == 0 &&
	    own.bus.transport->select(&own.bus, finding->address) == 0)
		connection_lock_front(&own, 0, finding->front_bus, holder);
	bus_close(&own.bus);
}

static bool is_tried_only_on_request(const struct bus *bus, const struct place *place)
{
	return place->chip->shares_address_with ||
	       (bus->adapter == ADAPTER_PC_SMBUS && bus_is_memory_command(place->address));
}

/* `place` is the one that `probe` points to. Returns the number of findings. */
static int scan(struct connection *probe, struct place *place, bool all,
		struct chipctl_finding *findings)
{
	int count = 0;

	for (place->address = 0; place->address < 128; place->address++) {
		place->chip = first_chip_at(place->address);
		if (!place->chip || (!all && is_tried_only_on_request(&probe->bus, place)))
			continue;
		snprintf(place->label, sizeof(place->label), "%s:0x%02x", place->bus_name,
			 place->address);

		const int result = examine(probe, &findings[count]);

		if (bus_no_answer(result))
			continue;
		if (result < 0)
			return result;
		find_front_bus(probe, &findings[count++]);
	}
	return count;
}

int chipctl_detect(struct chipctl_device *device, bool all, struct chipctl_finding findings[128])
{
	struct place place = device->place;
	struct store unsaved = {0};
	struct connection probe = {.place = &place,
				   .store = &unsaved,
				   .error = &device->error,
				   .trace = device->connection.trace};
	const int opened = connection_open(&probe);
	const int result = opened < 0 ? opened : scan(&probe, &place, all, findings);

	bus_close(&probe.bus);
	return result;
}
