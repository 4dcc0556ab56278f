/* Looks for chips without writing any data: an address alone, then at most an ID is read. */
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

static int read_id(struct connection *probe, struct chipctl_finding *finding)
{
	const struct chip *chip = probe->place->chip;
	uint16_t id = 0;
	const int result = connection_read(probe, chip->id_register, &id, 1);

	if (result < 0)
		return result;
	finding->presence = id == chip->id ? CHIPCTL_IDENTIFIED : CHIPCTL_FOREIGN;
	if (id != chip->id)
		snprintf(finding->doubt, sizeof(finding->doubt), "its ID reads 0x%02x, not 0x%02x",
			 id, chip->id);
	else if (chip->same_id)
		snprintf(finding->doubt, sizeof(finding->doubt),
			 "nothing readable tells it from %s", chip->same_id);
	return 0;
}

/* Where the adapter cannot send an address alone, a register's number with no data has to do. */
static int call_address(struct bus *bus)
{
	const uint8_t no_data = 0;
	const int result = bus->transport->probe(bus);

	if (result != -EOPNOTSUPP || !(bus->functions & I2C_FUNC_SMBUS_WRITE_BYTE))
		return result;
	return bus->transport->write(bus, 0, &no_data, 0);
}

/* Returns 0 if there is something to report at the address of `probe`. */
static int examine(struct connection *probe, struct chipctl_finding *finding)
{
	const struct chip *chip = probe->place->chip;
	struct bus *bus = &probe->bus;
	const uint8_t address = probe->place->address;

	*finding = (struct chipctl_finding){.address = address, .chip = chip->name};
	if (bus->transport->select(bus, address) < 0) {
		finding->presence = CHIPCTL_CLAIMED;
		return 0;
	}

	const int result = connection_probe(probe);

	if (result < 0)
		return result;
	if (chip->readable && bus->max_read >= chip->register_bytes)
		return read_id(probe, finding);

	const int called = call_address(bus);
	const bool probed = called == 0;

	if (bus_no_answer(called))
		return called;
	finding->presence = probed && !chip->readable ? CHIPCTL_ANSWERS : CHIPCTL_UNTESTED;
	if (finding->presence == CHIPCTL_ANSWERS)
		text_copy(finding->doubt, sizeof(finding->doubt),
			  "it has no ID, so this may be any other device");
	return 0;
}

/* On a connection of its own, so that the locks last no longer than the question. */
static void find_front_bus(const struct connection *probe, struct chipctl_finding *finding)
{
	struct error unused;
	struct connection own = {.place = probe->place, .error = &unused};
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

int chipctl_detect(struct chipctl_device *device, struct chipctl_finding findings[128])
{
	struct place place = device->place;
	struct store unsaved = {0};
	struct connection probe = {.place = &place,
				   .store = &unsaved,
				   .error = &device->error,
				   .trace = device->connection.trace};
	int result = connection_open(&probe);
	int count = 0;

	for (place.address = 0; result == 0 && place.address < 128; place.address++) {
		place.chip = first_chip_at(place.address);
		if (!place.chip)
			continue;
		snprintf(place.label, sizeof(place.label), "%s:0x%02x", place.bus_name,
			 place.address);
		result = examine(&probe, &findings[count]);
		if (result == 0)
			find_front_bus(&probe, &findings[count++]);
		else if (bus_no_answer(result))
			result = 0;
	}
	bus_close(&probe.bus);
	return result < 0 ? result : count;
}
