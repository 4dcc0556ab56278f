/* Which chip a device is, and where: the keys chip, bus, address and force. */
#pragma once

#include "lib/bus/bus.h"
#include "lib/chips/chip.h"

#define BUS_NAME_SIZE 256
#define PLACE_FILE_SIZE 96

struct place {
	const struct chip *chip; /* NULL until one is selected */
	char bus_name[BUS_NAME_SIZE];
	char front_bus[BUS_NUMBER_SIZE]; /* where a chip in front of a multiplexer is, or "" */
	uint8_t address;
	uint32_t address_as_decimal; /* what its text would mean in decimal, or 0 */
	bool force;
	bool simulate;
	bool for_ledctl; /* whoever reads the messages can follow advice to run ledctl */
	char label[BUS_NAME_SIZE + 32]; /* CHIP@BUS:ADDRESS */
};

bool place_has_key(const char *key);
/* Sets one key. Setting the chip resets the other three. */
int place_set(struct place *place, const char *key, const char *text, struct error *error);
/* Gives the value of one key as text. Returns false if a place has no such key. */
bool place_format(const struct place *place, const char *key, char text[CHIPCTL_SETTING_SIZE]);
/* Fails if the chip or the bus is missing, or the address is wrong. `key` is set to which. */
int place_check(const struct place *place, const char **key, struct error *error);
int place_require_chip(const struct place *place, struct error *error);
bool place_is_broadcast(const struct place *place);
/* Returns the name by which the reader of a message knows a write to a register. */
const char *place_register_write(const struct place *place);
/* Names one of the chip's files in the runtime folder, such as "i2c-1-34.state". */
void place_name_file(const struct place *place, const char *ending, char name[PLACE_FILE_SIZE]);
bool place_is_simulated(const struct place *place);
/* Returns `result`. If that is a failure, puts the label before the error's message. */
int place_label_error(const struct place *place, int result, struct error *error);
