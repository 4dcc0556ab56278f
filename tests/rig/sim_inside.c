#include "rig/sim_inside.h"

#include <string.h>

#include "lib/sim/model.h"

#define MAX_CLOCK_ERROR_PERCENT 10

size_t sim_bus_size(void)
{
	return sizeof(struct sim_bus);
}

static int set_identity(const struct sim_target *target, uint8_t reg, int value, int least)
{
	if (!reg || value < least || value > UINT8_MAX)
		return -EINVAL;
	target->registers[reg] = (uint8_t)value;
	return 0;
}

static int set_trait(const struct sim_target *target, int trait, int argument)
{
	const struct sim_aw210xx_family *family = target->family;
	struct sim_chip *chip = target->chip;

	switch (trait) {
	case SIM_HIGH_LED_RAIL:
		chip->high_led_rail = argument != 0;
		return 0;
	case SIM_HARSH_READS:
		chip->harsh_reads = argument != 0;
		return 0;
	case SIM_RESUME_AFTER_HEAT:
		chip->resumes_after_heat = argument != 0;
		return 0;
	case SIM_CLOCK_ERROR:
		if (argument < -MAX_CLOCK_ERROR_PERCENT || argument > MAX_CLOCK_ERROR_PERCENT)
			return -EINVAL;
		chip->clock_error_percent = (int8_t)argument;
		return 0;
	case SIM_READINGS:
		chip->readings = (uint8_t)(argument & SIM_ALL_READINGS);
		return 0;
	case SIM_OTHER_ID:
		return set_identity(target, family ? family->reset : 0, argument, 1);
	case SIM_OTHER_VERSION:
		return set_identity(target, family ? family->version : 0, argument, 0);
	default:
		return -EINVAL;
	}
}

int sim_alter(struct sim_bus *bus, uint8_t address, int change, int argument, uint64_t now_us)
{
	struct sim_target target;

	if (change < SIM_RESUME_AFTER_HEAT)
		return sim_inject(bus, address, (enum sim_fault)change, argument, now_us);
	if (!sim_reach(bus, address, now_us, &target))
		return -ENXIO;

	const int result = set_trait(&target, change, argument);

	/* This changes nothing, but has the chip look at its surroundings again. */
	sim_inject(bus, address, SIM_TEMPERATURE, target.chip->celsius, now_us);
	return result;
}

int sim_peek(struct sim_bus *bus, uint8_t address, uint8_t reg, uint64_t now_us)
{
	struct sim_target target;

	if (!sim_reach(bus, address, now_us, &target))
		return -ENXIO;
	if (target.model->peek)
		return target.model->peek(&target, reg);
	return sim_range_of(target.part, reg) ? target.registers[reg] : -EINVAL;
}

unsigned sim_violation_count(const struct sim_bus *bus)
{
	return bus->violation_count;
}

const char *sim_first_violation(const struct sim_bus *bus)
{
	if (bus->violation_count == 0)
		return "";
	if (!memchr(bus->first_violation, '\0', sizeof(bus->first_violation)))
		return "the simulator's state is damaged";
	return bus->first_violation;
}

static void restart_records(const struct sim_target *target)
{
	for (unsigned pin = 0; pin < target->part->pins; pin++) {
		const struct sim_light light = sim_present_light(target, pin);
		const double average_ma = light.on_ma * light.duty;

		target->chip->records[pin] =
			(struct sim_record){light.on_ma, average_ma, average_ma};
	}
}

void sim_clear_records(struct sim_bus *bus, uint64_t now_us)
{
	struct sim_target target;

	for (uint8_t address = 0; address < SIM_ADDRESSES; address++)
		if (sim_reach(bus, address, now_us, &target))
			restart_records(&target);
	bus->violation_count = 0;
}
