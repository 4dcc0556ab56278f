#include "lib/actions/registers.h"

#include <string.h>

#include "lib/device/duty.h"
#include "lib/light/levels.h"
#include "util/text.h"

struct register_ref {
	unsigned address;
	const struct register_row *row; /* NULL for an address that the datasheet lacks */
	uint16_t mask;
	unsigned shift; /* of the mask's lowest bit */
	bool whole;
};

bool chipctl_register_at(const struct chipctl_device *device, unsigned index,
			 struct chipctl_register_info *info)
{
	const struct register_row *row = device->place.chip->registers;

	for (; row->name && index >= row->count; row++)
		index -= row->count;
	if (!row->name)
		return false;
	*info = (struct chipctl_register_info){
		.address = (uint8_t)(row->address + index),
		.bytes = device->place.chip->register_bytes,
		.readable = row->access & REG_READ,
		.clears_on_read = row->access & REG_CLEARS,
		.fields = row->fields,
	};
	register_append_name(device->place.chip, info->address, info->name, sizeof(info->name));
	return true;
}

static int find_register(struct chipctl_device *device, const char *name, unsigned *address)
{
	struct nearest nearest = {.word = name};
	struct chipctl_register_info info;
	uint32_t number = 0;

	if (parse_integer(name, 0xff, &number)) {
		*address = number;
		return 0;
	}
	for (unsigned i = 0; chipctl_register_at(device, i, &info); i++) {
		if (same_word(name, info.name)) {
			*address = info.address;
			return 0;
		}
		nearest_consider(&nearest, info.name);
	}
	error_set(&device->error, "the %s has no register '%.40s'", device->place.chip->name, name);
	if (parse_hex(name, 0xff, &number))
		error_append(&device->error, "; did you mean 0x%02x?", (unsigned)number);
	else if (!nearest_suggest(&nearest, &device->error) && device->place.for_ledctl)
		error_append(&device->error, "; 'ledctl reg list' names them");
	return -EINVAL;
}

static int find_field(struct chipctl_device *device, const char *reg, const char *name,
		      struct register_ref *ref)
{
	const struct chipctl_field *fields = ref->row ? ref->row->fields : NULL;

	for (size_t i = 0; fields && fields[i].name; i++) {
		if (same_word(name, fields[i].name)) {
			ref->mask = fields[i].mask;
			ref->shift = (unsigned)__builtin_ctz(ref->mask);
			ref->whole = false;
			return 0;
		}
	}
	error_set(&device->error, "%s has no field '%.40s'", reg, name);
	for (size_t i = 0; fields && fields[i].name; i++)
		error_append(&device->error, "%s %s", i ? "," : "; it has", fields[i].name);
	return -EINVAL;
}

static int resolve(struct chipctl_device *device, const char *name, struct register_ref *ref)
{
	char reg[48];
	char *field = reg;

	if (place_require_chip(&device->place, &device->error) < 0)
		return -EINVAL;
	text_copy(reg, sizeof(reg), name);
	strsep(&field, ".");
	*ref = (struct register_ref){
		.mask = device->place.chip->register_bytes == 2 ? 0xffff : 0xff,
		.whole = true,
	};
	if (find_register(device, reg, &ref->address) < 0)
		return -EINVAL;
	ref->row = chip_register(device->place.chip, ref->address);
	if (!ref->row && !device->place.force)
		return refuse(
			&device->error,
			"the %s's datasheet has no register 0x%02x; force=yes reaches it anyway",
			device->place.chip->name, ref->address);
	return field ? find_field(device, reg, field, ref) : 0;
}

static int prepare(struct chipctl_device *device, const char *name, const uint16_t *value,
		   struct register_ref *ref)
{
	if (resolve(device, name, ref) < 0)
		return -EINVAL;

	const unsigned access = ref->row ? ref->row->access : REG_RW;

	if (!device->place.chip->readable && (!value || !ref->whole))
		return refuse(&device->error, "the %s cannot be read%s", device->place.chip->name,
			      value ? ", so write the whole register" : "");
	if (place_is_broadcast(&device->place) && (!value || !ref->whole))
		return refuse(&device->error,
			      "the broadcast address takes only writes of whole registers");
	if (value && device->tiers.merged.value[SETTING_WRITE_PROTECT] &&
	    !(ref->row && same_word(ref->row->name, "WPR")))
		return refuse(&device->error,
			      "the chip would ignore it; set write-protect=off first");
	if (!(access & (value ? REG_WRITE : REG_READ)))
		return refuse(&device->error, "%.40s can only be %s", name,
			      value ? "read" : "written");
	if (value && *value > ref->mask >> ref->shift)
		return refuse(&device->error, "%.40s takes 0 to 0x%x, not 0x%x", name,
			      (unsigned)ref->mask >> ref->shift, *value);
	return 0;
}

int chipctl_check_register(struct chipctl_device *device, const char *name, const uint16_t *value)
{
	struct register_ref ref = {0};

	if (prepare(device, name, value, &ref) < 0)
		return -EINVAL;
	return ref.mask >> ref.shift > 0xff ? 2 : 1;
}

static int begin(struct chipctl_device *device, const char *name, const uint16_t *value,
		 struct register_ref *ref)
{
	if (prepare(device, name, value, ref) < 0)
		return -EINVAL;
	return chipctl_is_open(device) ? device_identify(device) : device_require_open(device);
}

int registers_read(struct chipctl_device *device, unsigned address, uint16_t *value)
{
	struct connection *connection = &device->connection;
	const struct chip *chip = device->place.chip;
	const int index = noted_index(chip, address);
	const int result = connection_read(connection, address, value, 1);

	if (result < 0 || index < 0)
		return result;

	const uint16_t settings =
		*value & (uint16_t)driver_fields(chip, &device->tiers.merged, address).mask;
	const int written = settings ? connection_write(connection, address, &settings, 1) : 0;

	if (connection->store->saved.notes[index] != (NOTE_VALID | settings)) {
		connection->cache.known[address] = false;
		shadow_set(&connection->cache, SHADOW_NOTES + (unsigned)index, 0);
		store_follow_cache(connection->store, chip, &connection->cache,
				   SHADOW_NOTES + (unsigned)index);
	}
	return written;
}

int chipctl_read_register(struct chipctl_device *device, const char *name, uint16_t *value)
{
	struct register_ref ref;
	uint16_t whole = 0;
	int result = begin(device, name, NULL, &ref);

	if (result < 0)
		return result;
	result = registers_read(device, ref.address, &whole);
	if (result < 0)
		return result;
	*value = (uint16_t)((whole & ref.mask) >> ref.shift);
	return 0;
}

/* A level written by hand becomes that channel's level, so that `set` on another keeps it. */
static void follow_level(struct chipctl_device *device, unsigned address, uint16_t value)
{
	const struct chip *chip = device->place.chip;
	struct wanted before;

	/* Without levels, a chip that can be read has its light adopted when they are needed. */
	if ((!device->light.known && chip->driver->adopt) || levels_need(device) < 0)
		return;

	struct light_state undimmed = device->light;

	undimmed.dimming = CHIPCTL_UNDIMMED;
	duty_want(device, &undimmed, &before);

	struct wanted after = before;

	chip->driver->follow_write(&after, (uint8_t)address, value);
	for (unsigned i = 0; i < chip->channels; i++) {
		if (after.duty[i] != before.duty[i]) {
			const double share = after.duty[i] / (double)after.full_duty;

			chipctl_set_level(device, i + 1,
					  duty_to_level(&device->tiers.merged, share));
			levels_save(device);
			device->store.saved.has_draw = false;
		}
	}
}

int chipctl_write_register(struct chipctl_device *device, const char *name, uint16_t value)
{
	struct register_ref ref;
	uint16_t whole = 0;
	int result = begin(device, name, &value, &ref);

	if (result < 0)
		return result;
	result = ref.whole ? 0 : registers_read(device, ref.address, &whole);
	if (result < 0)
		return result;

	/* What a status bit reads is not written back. */
	for (const struct flag_row *flag = device->place.chip->flags; flag->flag; flag++)
		if (flag->address == ref.address && ref.row && (ref.row->access & REG_CLEARS))
			whole &= (uint16_t)~flag->mask;
	whole = (uint16_t)((whole & ~ref.mask) | value << ref.shift);
	result = connection_write(&device->connection, ref.address, &whole, 1);
	if (result < 0)
		return result;
	bus_wait(&device->connection.bus, MAX_SETTLE_US);
	follow_level(device, ref.address, whole);
	device->store.saved.written_by_hand[ref.address] = device->store.changed = true;
	connection_forget(&device->connection);
	return 0;
}
