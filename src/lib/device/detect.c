/* Looks for chips without writing any data: an address alone, then at most an ID is read. */
#include <stdio.h>
#include <string.h>

#include "lib/device/device.h"
#include "util/text.h"

static const struct chip *first_chip_at(unsigned address)
{
	for (unsigned i = 0; chip_at(i); i++)
		if (chip_has_address(chip_at(i), address))
			return chip_at(i);
	return NULL;
}

static int read_id(struct chipctl_device *probe, struct chipctl_finding *finding)
{
	const struct chip *chip = probe->chip;
	uint16_t id = 0;
	const int result = device_read(probe, chip->id_register, &id, 1);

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

/* 0 if there is something to report. */
static int examine(struct chipctl_device *probe, struct chipctl_finding *finding)
{
	const struct chip *chip = probe->chip;
	struct bus *bus = &probe->bus;
	int result = bus->transport->select(bus, probe->address);

	*finding = (struct chipctl_finding){.address = probe->address, .chip = chip->name};
	if (result < 0) {
		finding->presence = CHIPCTL_CLAIMED;
		return 0;
	}
	result = device_probe(probe);
	if (result < 0)
		return result;
	if (chip->readable && bus->max_read >= chip->register_bytes)
		return read_id(probe, finding);

	const bool probed = bus->transport->probe(bus) != -EOPNOTSUPP;

	finding->presence = probed && !chip->readable ? CHIPCTL_ANSWERS : CHIPCTL_UNTESTED;
	if (finding->presence == CHIPCTL_ANSWERS)
		text_copy(finding->doubt, sizeof(finding->doubt),
			  "it has no ID, so this may be any other device");
	return 0;
}

int chipctl_detect(struct chipctl_device *device, struct chipctl_finding findings[128])
{
	struct chipctl_device probe;

	device_copy_closed(&probe, device);

	int result = device_connect(&probe);
	int count = 0;

	for (uint8_t address = 0; result == 0 && address < 128; address++) {
		probe.chip = first_chip_at(address);
		probe.address = address;
		if (!probe.chip)
			continue;
		snprintf(probe.label, sizeof(probe.label), "%s:0x%02x", probe.bus_name, address);
		result = examine(&probe, &findings[count]);
		if (result == 0)
			count++;
		else if (bus_no_answer(result))
			result = 0;
	}
	device_disconnect(&probe);
	device->error = probe.error;
	return result < 0 ? result : count;
}
