/* What the models share: register tables, violations, and the extremes of each pin's current. */
#include "lib/sim/model.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void sim_violation(const struct sim_target *target, const char *format, ...)
{
	struct sim_bus *bus = target->bus;

	if (bus->violation_count == 0) {
		char *text = bus->first_violation;
		const size_t size = sizeof(bus->first_violation);
		va_list arguments;

		snprintf(text, size, "%s@0x%02x: ", target->part->name, target->address);
		va_start(arguments, format);
		vsnprintf(text + strlen(text), size - strlen(text), format, arguments);
		va_end(arguments);
	}
	if (bus->violation_count < UINT32_MAX)
		bus->violation_count++;
}

static const struct sim_range *find_range(const struct sim_range *range, uint8_t reg)
{
	for (; range->count > 0; range++)
		if (reg >= range->first && reg - range->first < range->count)
			return range;
	return NULL;
}

const struct sim_range *sim_range_of(const struct sim_part *part, uint8_t reg)
{
	const struct sim_range *range = find_range(part->ranges, reg);

	return range || !part->family ? range : find_range(part->family->ranges, reg);
}

void sim_write_latched(const struct sim_target *target, uint8_t *in_effect, uint8_t reg,
		       uint8_t value)
{
	const struct sim_range *range = sim_range_of(target->part, reg);

	if (!range) {
		sim_violation(target, "a write to undefined register 0x%02x", reg);
		return;
	}
	if (value & ~range->writable)
		sim_violation(target, "0x%02x sets reserved bits of register 0x%02x", value, reg);
	target->registers[reg] = value & range->writable;
	if (!range->latch)
		in_effect[reg] = target->registers[reg];
}

static struct sim_light as_wired(const struct sim_chip *chip, unsigned pin, struct sim_light light)
{
	if (chip->unplugged || chip->enable_low || light.duty <= 0)
		return (struct sim_light){0};
	if (chip->leds[pin] == SIM_LED_OPEN)
		light.on_ma = 0;
	return light;
}

struct sim_light sim_present_light(const struct sim_target *target, unsigned pin)
{
	return as_wired(target->chip, pin, target->model->light(target, pin));
}

void sim_record_light(const struct sim_target *target, unsigned pin, struct sim_light light)
{
	struct sim_record *record = &target->chip->records[pin];
	const struct sim_light wired = as_wired(target->chip, pin, light);
	const double average_ma = wired.on_ma * wired.duty;

	record->peak_on_ma = fmax(record->peak_on_ma, wired.on_ma);
	record->peak_ma = fmax(record->peak_ma, average_ma);
	record->trough_ma = fmin(record->trough_ma, average_ma);
}

void sim_record_pins(const struct sim_target *target)
{
	for (unsigned pin = 0; pin < target->part->pins; pin++)
		sim_record_light(target, pin, target->model->light(target, pin));
}
