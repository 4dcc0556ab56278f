/* What all drivers work out alike from a chip's description. */
#include "lib/chips/common/driver.h"

#include "util/channels.h"

/* One step of current, in uA, as a fraction. */
struct current_step {
	uint64_t dividend;
	uint64_t divisor;
};

static struct current_step current_step(const struct chip *chip, const struct settings *settings)
{
	if (chip->full_scale_ua)
		return (struct current_step){chip->full_scale_ua, chip->current_codes};
	return (struct current_step){chip->full_scale_uv,
				     chip->current_codes * settings->value[SETTING_REXT]};
}

unsigned chip_current_code(const struct chip *chip, const struct settings *settings)
{
	const struct current_step step = current_step(chip, settings);
	const uint64_t code = settings->value[SETTING_CURRENT] * step.divisor / step.dividend;

	return chip->fixed_current || code > chip->current_codes ? chip->current_codes
								 : (unsigned)code;
}

uint32_t chip_current(const struct chip *chip, const struct settings *settings)
{
	const struct current_step step = current_step(chip, settings);

	return (uint32_t)(chip_current_code(chip, settings) * step.dividend / step.divisor);
}

uint32_t chip_lowest_current(const struct chip *chip, const struct settings *settings)
{
	const struct current_step step = current_step(chip, settings);

	return (uint32_t)((step.dividend + step.divisor - 1) / step.divisor);
}

struct fields driver_fields(const struct chip *chip, const struct settings *settings,
			    unsigned address)
{
	const struct setting *end = chip->settings + chip->setting_count;
	struct fields fields = {0};

	for (const struct setting *row = chip->settings; row < end; row++) {
		if (!row->mask || row->address != address)
			continue;
		fields.mask |= row->mask;
		fields.bits |= (unsigned)settings->value[row->id];
		fields.any_named |= settings->named[row->id];
	}
	return fields;
}

void driver_put_fields(struct steps *steps, const struct wanted *wanted)
{
	const struct settings *settings = wanted->settings;
	const struct setting *end = wanted->chip->settings + wanted->chip->setting_count;

	for (const struct setting *row = wanted->chip->settings; row < end; row++)
		if (row->mask &&
		    (settings->named[row->id] || !wanted->written_by_hand[row->address]))
			steps_put_bits(steps, row->address, row->mask,
				       (unsigned)settings->value[row->id]);
}

int noted_index(const struct chip *chip, unsigned address)
{
	for (int i = 0; i < NOTE_COUNT && chip->noted_registers[i]; i++)
		if (chip->noted_registers[i] == address)
			return i;
	return -1;
}

void driver_plain_reset(const struct chip *chip, struct steps *steps)
{
	steps_command(steps, chip->reset_register, 0);
}

void driver_plain_follow_write(struct wanted *wanted, uint8_t address, uint16_t value)
{
	const unsigned first = wanted->chip->level_register;

	if (address >= first && address < first + wanted->chip->channels)
		wanted->duty[address - first] = value;
}

/* Audio may drive an output fully, whatever its level. */
double driver_plain_draw(const struct wanted *wanted, unsigned channel)
{
	if (!(wanted->settings->value[SETTING_OUTPUTS] & channel_bit(channel)))
		return 0;
	return wanted->settings->value[SETTING_AUDIO] ? 1 : wanted->duty[channel] / 256.0;
}
