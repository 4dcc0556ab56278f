/*
 * An EEPROM like the 24C02, which can share the SN3218's address. It belongs to someone else, so
 * every write is a violation: even one without data is known to damage some EEPROMs.
 * Its bytes are kept inverted, so that a new one reads as erased, 0xff.
 */
#include "lib/sim/model.h"

#define PAGE_BYTES 8

static void keep_contents(const struct sim_target *target, bool power_on)
{
	(void)target;
	(void)power_on;
}

static void notice_write(const struct sim_target *target, size_t length)
{
	if (length > 1)
		sim_violation(target, "a write that overwrites an EEPROM's contents");
	else
		sim_violation(target, "a write of %s to an EEPROM",
			      length == 1 ? "an offset" : "no bytes");
}

/* A write that passes the end of a page goes on at the start of the same page. */
static void write_page(const struct sim_target *target, const uint8_t *data, size_t length)
{
	struct sim_chip *chip = target->chip;
	const int page = chip->pointer - chip->pointer % PAGE_BYTES;

	for (size_t i = 0; i < length; i++) {
		chip->registers[chip->pointer] = (uint8_t)~data[i];
		chip->pointer = (uint8_t)(page + (chip->pointer + 1) % PAGE_BYTES);
	}
}

static int peek(const struct sim_target *target, uint8_t offset)
{
	return (uint8_t)~target->chip->registers[offset];
}

static void read_block(const struct sim_target *target, uint8_t *bytes, size_t length)
{
	for (size_t i = 0; i < length; i++)
		bytes[i] &= (uint8_t)peek(target, target->chip->pointer++);
}

static const struct sim_model model = {
	.reset = keep_contents,
	.write = write_page,
	.peek = peek,
	.read = read_block,
	.notice_write = notice_write,
};

/* Runs before main(), in each test program and in the preloaded library. */
__attribute__((constructor)) static void add_eeprom(void)
{
	static const struct sim_part eeprom = {.name = "24c02", .model = &model};

	sim_parts[SIM_SPARE_PART] = &eeprom;
}
