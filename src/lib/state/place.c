#include "lib/state/place.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "util/text.h"

#define LOWEST_ADDRESS 0x03
#define HIGHEST_ADDRESS 0x77

static int set_chip(struct place *place, const char *name, struct error *error)
{
	if (chip_find(name, &place->chip, error) < 0)
		return -EINVAL;
	place->bus_name[0] = '\0';
	place->address = place->chip->addresses[0];
	place->force = false;
	return 0;
}

/* The kernel and i2cdetect call bus 1 "i2c-1", and device trees "i2c1". */
static const char *without_i2c(const char *name)
{
	const char *number = text_after(name, "i2c-") ? name + 4 : text_after(name, "i2c");

	return number && *number && !number[strspn(number, "0123456789")] ? number : name;
}

static int set_bus(struct place *place, const char *typed, struct error *error)
{
	const char *name = without_i2c(typed);

	if (bus_check_name(name, error) < 0)
		return -EINVAL;
	if (strlen(name) >= sizeof(place->bus_name))
		return refuse(error, "the bus's path is longer than %zu characters",
			      sizeof(place->bus_name) - 1);
	text_copy(place->bus_name, sizeof(place->bus_name), same_word(name, "sim") ? "sim" : name);
	return 0;
}

const char *place_register_write(const struct place *place)
{
	return place->for_ledctl ? "'reg write'" : "a write to a register";
}

static int refuse_address(const struct place *place, const char *text, unsigned address,
			  unsigned decimal, struct error *error)
{
	const struct chip *chip = place->chip;

	error_set(error, "the %s cannot have the address %.20s, only", chip->name, text);
	for (const uint8_t *own = chip->addresses; *own; own++)
		error_append(error, " 0x%02x%s", *own, own[1] ? "," : "");
	if (address && address == chip->broadcast_address)
		error_append(error,
			     "; that is the broadcast address, where no ID can be checked: "
			     "%s reaches it with force=yes",
			     place_register_write(place));
	else if (chip_has_address(chip, decimal))
		error_append(error, "; addresses are hex, and decimal %u is 0x%02x", decimal,
			     decimal);
	else if (chip_has_address(chip, address >> 1))
		error_append(error, "; 0x%02x is the 8-bit form of 0x%02x, which is the one to use",
			     address, address >> 1);
	else if (address >= LOWEST_ADDRESS && address <= HIGHEST_ADDRESS)
		error_append(error, "; behind an address translator, add force=yes");
	return -EINVAL;
}

static int set_address(struct place *place, const char *text, struct error *error)
{
	const char *digits = text_after(text, "0x");
	uint32_t address = 0;
	uint32_t decimal = 0;

	if (!parse_hex(digits ? digits : text, 0xffff, &address))
		return refuse(error, "address '%.20s' is not hex, such as 0x%02x", text,
			      place->chip->addresses[0]);
	parse_decimal(text, 0xffff, &decimal);
	if (address < LOWEST_ADDRESS || address > HIGHEST_ADDRESS)
		return refuse_address(place, text, address, decimal, error);
	place->address = (uint8_t)address;
	place->address_as_decimal = decimal;
	return 0;
}

bool place_has_key(const char *key)
{
	return same_word(key, "chip") || same_word(key, "bus") || same_word(key, "address") ||
	       same_word(key, "force");
}

int place_require_chip(const struct place *place, struct error *error)
{
	return place->chip ? 0 : refuse(error, "no chip is selected");
}

static int set_key(struct place *place, const char *key, const char *text, struct error *error)
{
	if (same_word(key, "chip"))
		return set_chip(place, text, error);
	if (same_word(key, "bus"))
		return set_bus(place, text, error);
	if (place_require_chip(place, error) < 0)
		return -EINVAL;
	if (same_word(key, "address"))
		return set_address(place, text, error);
	if (!parse_boolean(text, &place->force))
		return refuse(error, "force is yes or no, not '%.20s'", text);
	return 0;
}

int place_set(struct place *place, const char *key, const char *text, struct error *error)
{
	assert(place_has_key(key));
	if (set_key(place, key, text, error) < 0)
		return -EINVAL;
	place->front_bus[0] = '\0';
	if (place->chip)
		snprintf(place->label, sizeof(place->label), "%s@%s:0x%02x", place->chip->name,
			 place->bus_name, place->address);
	text_sanitize(place->label);
	return 0;
}

bool place_format(const struct place *place, const char *key, char text[CHIPCTL_SETTING_SIZE])
{
	if (same_word(key, "chip"))
		text_copy(text, CHIPCTL_SETTING_SIZE, place->chip->name);
	else if (same_word(key, "bus"))
		text_copy(text, CHIPCTL_SETTING_SIZE, place->bus_name);
	else if (same_word(key, "address"))
		snprintf(text, CHIPCTL_SETTING_SIZE, "0x%02x", place->address);
	else if (same_word(key, "force"))
		text_copy(text, CHIPCTL_SETTING_SIZE, place->force ? "yes" : "no");
	else
		return false;
	return true;
}

int place_check(const struct place *place, const char **key, struct error *error)
{
	char text[8];

	*key = "chip";
	if (!place->chip)
		return place_require_chip(place, error);
	*key = "bus";
	if (!place->bus_name[0])
		return refuse(error, "no bus is given, such as 1 for /dev/i2c-1");
	*key = "address";
	if (place->force || chip_has_address(place->chip, place->address))
		return 0;
	snprintf(text, sizeof(text), "0x%02x", place->address);
	return refuse_address(place, text, place->address, place->address_as_decimal, error);
}

bool place_is_broadcast(const struct place *place)
{
	assert(place->chip);
	return place->address == place->chip->broadcast_address;
}

void place_name_file(const struct place *place, const char *ending, char name[PLACE_FILE_SIZE])
{
	struct bus_place bus;

	/* A chip in front of a multiplexer has one set of files, whichever channel names it. */
	bus_locate(place->front_bus[0] ? place->front_bus : place->bus_name, &bus);
	snprintf(name, PLACE_FILE_SIZE, "%s%s-%02x.%s", place_is_simulated(place) ? "sim-" : "",
		 bus.name, place->address, ending);
}

bool place_is_simulated(const struct place *place)
{
	return place->simulate || strcmp(place->bus_name, "sim") == 0;
}

int place_label_error(const struct place *place, int result, struct error *error)
{
	if (result < 0)
		error_set(error, "%s: %s", place->label, error->text);
	return result;
}
