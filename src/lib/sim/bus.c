/* Finds the chip that a call is for, brings it up to the caller's time, and hands the call on. */
#include "lib/sim/model.h"

#include <string.h>

#define FIRST_ADDRESS 0x03
#define BROADCAST_ADDRESS 0x1c
#define ROOM_CELSIUS 25
/* A caller this far behind is not late: its clock began again, as it does after a reboot. */
#define CLOCK_RESTART_US 10000000
/* 35 years. Keeps the models' arithmetic from overflowing. */
#define MAX_ADVANCE_US (UINT64_C(1) << 50)

extern const struct sim_part sim_aw21036, sim_aw21024, sim_aw21018, sim_aw9120, sim_is31fl3196a,
	sim_aw21012, sim_aw21009, sim_is31fl3196, sim_is31fl3199, sim_sn3218, sim_is31fl3218;

/* A stored bus names a part by its place here, from 1, so a new one goes at the end. */
const struct sim_part *sim_parts[] = {
	NULL,	      &sim_aw21036, &sim_aw21024,    &sim_aw21018,    &sim_aw9120, &sim_is31fl3196a,
	&sim_aw21012, &sim_aw21009, &sim_is31fl3196, &sim_is31fl3199, &sim_sn3218, &sim_is31fl3218,
	NULL,
};

static const struct sim_part *part_at(const struct sim_bus *bus, uint8_t address)
{
	const unsigned number = address < SIM_ADDRESSES ? bus->chips[address].part : 0;

	return number < ARRAY_SIZE(sim_parts) ? sim_parts[number] : NULL;
}

const char *sim_part(const struct sim_bus *bus, uint8_t address)
{
	const struct sim_part *part = part_at(bus, address);

	return part ? part->name : NULL;
}

static uint64_t by_own_clock(struct sim_chip *chip, uint64_t elapsed_us)
{
	const uint64_t hundredths =
		elapsed_us * (uint8_t)(100 + chip->clock_error_percent) + chip->clock_remainder;

	chip->clock_remainder = (uint8_t)(hundredths % 100);
	return hundredths / 100;
}

static void catch_up(const struct sim_target *target, uint64_t now_us)
{
	struct sim_chip *chip = target->chip;
	uint64_t elapsed_us;

	if (now_us > chip->last_us)
		elapsed_us = now_us - chip->last_us;
	else if (chip->last_us - now_us > CLOCK_RESTART_US)
		elapsed_us = now_us;
	else
		return;
	if (elapsed_us > MAX_ADVANCE_US)
		elapsed_us = MAX_ADVANCE_US;

	chip->last_us = now_us;
	chip->starting_us = sim_count_down(chip->starting_us, elapsed_us);
	chip->settling_us = sim_count_down(chip->settling_us, elapsed_us);
	if (target->model->advance && !chip->unplugged && !chip->enable_low)
		target->model->advance(target, by_own_clock(chip, elapsed_us));
}

bool sim_reach(struct sim_bus *bus, uint8_t address, uint64_t now_us, struct sim_target *target)
{
	const struct sim_part *part = part_at(bus, address);

	if (!part)
		return false;

	struct sim_chip *chip = &bus->chips[address];

	*target = (struct sim_target){
		bus, chip, part, part->model, part->family, chip->registers, address};
	catch_up(target, now_us);
	return true;
}

static void notice_surroundings(const struct sim_target *target)
{
	if (target->model->surroundings_changed)
		target->model->surroundings_changed(target);
	sim_record_pins(target);
}

static void reset(const struct sim_target *target, bool power_on)
{
	struct sim_chip *chip = target->chip;

	chip->pointer = chip->pointer_chosen = 0;
	chip->starting_us = chip->settling_us = 0;
	target->model->reset(target, power_on);
}

static uint8_t number_of(const char *part)
{
	for (size_t number = 0; number < ARRAY_SIZE(sim_parts); number++)
		if (sim_parts[number] && strcmp(sim_parts[number]->name, part) == 0)
			return (uint8_t)number;
	return 0;
}

int sim_plug(struct sim_bus *bus, const char *part, uint8_t address, uint32_t rext_ohms,
	     uint64_t now_us)
{
	const uint8_t number = number_of(part);
	struct sim_target target;

	if (!number || address < FIRST_ADDRESS || address >= SIM_ADDRESSES)
		return -EINVAL;

	struct sim_chip *chip = &bus->chips[address];
	const bool is_new = chip->part != number;

	if (is_new) {
		memset(chip, 0, sizeof(*chip));
		chip->part = number;
		chip->celsius = ROOM_CELSIUS;
		chip->last_us = now_us;
	}
	if (!sim_reach(bus, address, now_us, &target))
		return -ENXIO;
	if (is_new)
		reset(&target, true);
	chip->rext_ohms = rext_ohms;
	notice_surroundings(&target);
	return 0;
}

/* Guess: a chip that is still starting does not acknowledge. A bare address breaks no rule. */
static bool acknowledges(const struct sim_target *target, size_t length)
{
	const struct sim_chip *chip = target->chip;

	if (chip->unplugged || (chip->enable_low && target->part->enable_low_resets))
		return false;
	if (length > 0 && chip->starting_us > 0)
		sim_violation(target, "traffic %u us too soon after a reset or the enable pin",
			      (unsigned)chip->starting_us);
	else if (length > 0 && chip->settling_us > 0)
		sim_violation(target, "traffic %u us too soon after CHIPEN",
			      (unsigned)chip->settling_us);
	return chip->starting_us == 0;
}

/* Returns how many chips acknowledge a message to this address. */
static size_t find_listeners(struct sim_bus *bus, uint8_t address, size_t length, uint64_t now_us,
			     struct sim_target listeners[SIM_ADDRESSES])
{
	size_t count = 0;

	if (address != BROADCAST_ADDRESS)
		return sim_reach(bus, address, now_us, listeners) &&
		       acknowledges(listeners, length);

	for (uint8_t place = 0; place < SIM_ADDRESSES; place++) {
		struct sim_target *target = &listeners[count];

		if (!sim_reach(bus, place, now_us, target))
			continue;
		if (place != address &&
		    !(target->model->hears_broadcast && target->model->hears_broadcast(target)))
			continue;
		if (acknowledges(target, length))
			count++;
	}
	return count;
}

static void check_same_family(const struct sim_target *one, const struct sim_target *other)
{
	if (one->family && other->family && one->family != other->family)
		sim_violation(one, "a broadcast also reaches an %s, whose registers differ",
			      other->part->name);
}

int sim_write(struct sim_bus *bus, uint8_t address, const uint8_t *bytes, size_t length,
	      uint64_t now_us)
{
	struct sim_target listeners[SIM_ADDRESSES];
	const size_t count = find_listeners(bus, address, length, now_us, listeners);

	for (size_t i = 1; i < count && length > 1; i++)
		check_same_family(&listeners[i - 1], &listeners[i]);

	for (size_t i = 0; i < count; i++) {
		const struct sim_target *target = &listeners[i];

		if (target->model->notice_write)
			target->model->notice_write(target, length);
		if (length == 0)
			continue;
		target->chip->pointer = bytes[0];
		target->chip->pointer_chosen = length == 1;
		if (length > 1)
			target->model->write(target, bytes + 1, length - 1);
	}
	return count > 0 ? 0 : -ENXIO;
}

int sim_read(struct sim_bus *bus, uint8_t address, uint8_t *bytes, size_t length, uint64_t now_us)
{
	struct sim_target listeners[SIM_ADDRESSES];
	const size_t count = find_listeners(bus, address, length, now_us, listeners);
	int result = -ENXIO;

	if (count > 1 && length > 0)
		sim_violation(listeners, "a broadcast read, which %zu chips answer", count);

	for (size_t i = 0; i < count; i++) {
		const struct sim_target *target = &listeners[i];

		if (!target->model->read) {
			if (!target->model->ignores_reads)
				sim_violation(target, "a read, but the chip can only be written");
			continue;
		}
		/* SDA is open-drain: any chip that sends a 0 wins. */
		if (result < 0 && length > 0)
			memset(bytes, 0xff, length);
		target->model->read(target, bytes, length);
		target->chip->pointer_chosen = 0;
		result = 0;
	}
	return result;
}

int sim_pins(struct sim_bus *bus, uint8_t address, struct sim_pin pins[SIM_MAX_PINS],
	     uint64_t now_us)
{
	struct sim_target target;

	if (!sim_reach(bus, address, now_us, &target))
		return -ENXIO;

	for (unsigned pin = 0; pin < target.part->pins; pin++) {
		const struct sim_light light = sim_present_light(&target, pin);
		const struct sim_record *record = &target.chip->records[pin];

		pins[pin] = (struct sim_pin){light.on_ma, light.duty, record->peak_on_ma,
					     record->peak_ma, record->trough_ma};
	}
	return (int)target.part->pins;
}

static void drive_enable_pin(const struct sim_target *target, bool high)
{
	if (high && target->chip->enable_low)
		target->chip->starting_us = target->model->enable_wait_us;
	if (!high && target->part->enable_low_resets)
		reset(target, false);
	target->chip->enable_low = !high;
}

int sim_inject(struct sim_bus *bus, uint8_t address, enum sim_fault fault, int argument,
	       uint64_t now_us)
{
	struct sim_target target;

	if (!sim_reach(bus, address, now_us, &target))
		return -ENXIO;

	switch (fault) {
	case SIM_POWER_LOSS:
		reset(&target, true);
		break;
	case SIM_VOLTAGE_DIP:
		if (target.model->dip)
			target.model->dip(&target);
		break;
	case SIM_TEMPERATURE:
		target.chip->celsius = argument;
		break;
	case SIM_UNPLUG:
	case SIM_REPLUG:
		target.chip->unplugged = fault == SIM_UNPLUG;
		reset(&target, true);
		break;
	case SIM_LED_OPEN:
	case SIM_LED_SHORT:
	case SIM_LED_GOOD:
		if (argument < 1 || (unsigned)argument > target.part->pins)
			return -EINVAL;
		target.chip->leds[argument - 1] = (uint8_t)fault;
		break;
	case SIM_ENABLE_PIN:
		drive_enable_pin(&target, argument != 0);
		break;
	}
	notice_surroundings(&target);
	return 0;
}
