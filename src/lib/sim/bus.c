/* Finds the chip that a call is for, brings it up to the caller's time, and hands the call on. */
#include "lib/sim/model.h"

#include <errno.h>
#include <string.h>

#define FIRST_ADDRESS 0x03
#define BROADCAST_ADDRESS 0x1c
#define ROOM_CELSIUS 25
/* A caller this far behind is not late: its clock began again, as it does after a reboot. */
#define CLOCK_RESTART_US 10000000
/* 35 years. Keeps the models' arithmetic from overflowing. */
#define MAX_ADVANCE_US (UINT64_C(1) << 50)
#define MAX_CLOCK_ERROR_PERCENT 10

extern const struct sim_model sim_aw21036_model, sim_aw21024_model, sim_aw21018_model,
	sim_aw9120_model, sim_is31fl3196a_model, sim_aw21012_model, sim_aw21009_model,
	sim_is31fl3196_model, sim_is31fl3199_model, sim_sn3218_model, sim_is31fl3218_model,
	sim_eeprom_model;

/* A stored bus names a model by its place here, so a new one goes at the end. */
static const struct sim_model *const models[] = {
	&sim_aw21036_model,	&sim_aw21024_model, &sim_aw21018_model,	   &sim_aw9120_model,
	&sim_is31fl3196a_model, &sim_aw21012_model, &sim_aw21009_model,	   &sim_is31fl3196_model,
	&sim_is31fl3199_model,	&sim_sn3218_model,  &sim_is31fl3218_model, &sim_eeprom_model,
};
#define MODEL_COUNT (sizeof(models) / sizeof(models[0]))

size_t sim_bus_size(void)
{
	return sizeof(struct sim_bus);
}

static const struct sim_model *model_at(const struct sim_bus *bus, uint8_t address)
{
	const unsigned number = address < SIM_ADDRESSES ? bus->chips[address].model : 0;

	return number >= 1 && number <= MODEL_COUNT ? models[number - 1] : NULL;
}

const char *sim_part(const struct sim_bus *bus, uint8_t address)
{
	const struct sim_model *model = model_at(bus, address);

	return model ? model->name : NULL;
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

static bool reach(struct sim_bus *bus, uint8_t address, uint64_t now_us, struct sim_target *target)
{
	const struct sim_model *model = model_at(bus, address);

	if (!model)
		return false;
	*target = (struct sim_target){bus, &bus->chips[address], model, address};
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

int sim_plug(struct sim_bus *bus, const char *part, uint8_t address, uint32_t rext_ohms,
	     uint64_t now_us)
{
	struct sim_target target;
	size_t index = 0;

	while (index < MODEL_COUNT && strcmp(models[index]->name, part) != 0)
		index++;
	if (index == MODEL_COUNT || address < FIRST_ADDRESS || address >= SIM_ADDRESSES)
		return -EINVAL;

	target = (struct sim_target){bus, &bus->chips[address], models[index], address};
	if (model_at(bus, address) == target.model) {
		catch_up(&target, now_us);
	} else {
		memset(target.chip, 0, sizeof(*target.chip));
		target.chip->model = (uint8_t)(index + 1);
		target.chip->celsius = ROOM_CELSIUS;
		target.chip->last_us = now_us;
		reset(&target, true);
	}
	target.chip->rext_ohms = rext_ohms;
	notice_surroundings(&target);
	return 0;
}

/* Guess: a chip that is still starting does not acknowledge. A bare address breaks no rule. */
static bool acknowledges(const struct sim_target *target, size_t length)
{
	const struct sim_chip *chip = target->chip;

	if (chip->unplugged || (chip->enable_low && target->model->enable_low_resets))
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
		return reach(bus, address, now_us, listeners) && acknowledges(listeners, length);

	for (uint8_t place = 0; place < SIM_ADDRESSES; place++) {
		struct sim_target *target = &listeners[count];

		if (!reach(bus, place, now_us, target))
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
	if (one->model->family && other->model->family &&
	    one->model->family != other->model->family)
		sim_violation(one, "a broadcast also reaches an %s, whose registers differ",
			      other->model->name);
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

	if (!reach(bus, address, now_us, &target))
		return -ENXIO;

	for (unsigned pin = 0; pin < target.model->pins; pin++) {
		const struct sim_light light = sim_present_light(&target, pin);
		const struct sim_record *record = &target.chip->records[pin];

		pins[pin] = (struct sim_pin){light.on_ma, light.duty, record->peak_on_ma,
					     record->peak_ma, record->trough_ma};
	}
	return (int)target.model->pins;
}

int sim_peek(struct sim_bus *bus, uint8_t address, uint8_t reg, uint64_t now_us)
{
	struct sim_target target;

	return reach(bus, address, now_us, &target) ? target.model->peek(&target, reg) : -ENXIO;
}

static void drive_enable_pin(const struct sim_target *target, bool high)
{
	if (high && target->chip->enable_low)
		target->chip->starting_us = target->model->enable_wait_us;
	if (!high && target->model->enable_low_resets)
		reset(target, false);
	target->chip->enable_low = !high;
}

static int set_led(const struct sim_target *target, int pin_from_1, enum sim_led condition)
{
	if (pin_from_1 < 1 || (unsigned)pin_from_1 > target->model->pins)
		return -EINVAL;
	target->chip->leds[pin_from_1 - 1] = (uint8_t)condition;
	return 0;
}

static int apply_fault(const struct sim_target *target, enum sim_fault fault, int argument)
{
	struct sim_chip *chip = target->chip;

	switch (fault) {
	case SIM_POWER_LOSS:
		reset(target, true);
		return 0;
	case SIM_VOLTAGE_DIP:
		if (target->model->dip)
			target->model->dip(target);
		return 0;
	case SIM_TEMPERATURE:
		chip->celsius = argument;
		return 0;
	case SIM_UNPLUG:
	case SIM_REPLUG:
		chip->unplugged = fault == SIM_UNPLUG;
		reset(target, true);
		return 0;
	case SIM_LED_OPEN:
		return set_led(target, argument, SIM_LED_IS_OPEN);
	case SIM_LED_SHORT:
		return set_led(target, argument, SIM_LED_IS_SHORT);
	case SIM_LED_GOOD:
		return set_led(target, argument, SIM_LED_IS_GOOD);
	case SIM_ENABLE_PIN:
		drive_enable_pin(target, argument != 0);
		return 0;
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
	case SIM_OTHER_VERSION:
		return sim_aw210xx_set_identity(target, fault, argument);
	}
	return -EINVAL;
}

int sim_inject(struct sim_bus *bus, uint8_t address, enum sim_fault fault, int argument,
	       uint64_t now_us)
{
	struct sim_target target;
	int result;

	if (!reach(bus, address, now_us, &target))
		return -ENXIO;
	result = apply_fault(&target, fault, argument);
	notice_surroundings(&target);
	return result;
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
	for (unsigned pin = 0; pin < target->model->pins; pin++) {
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
		if (reach(bus, address, now_us, &target))
			restart_records(&target);
	bus->violation_count = 0;
}
