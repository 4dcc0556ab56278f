/* Levels as asked for, and their way through gamma and dimming. */
#include <math.h>
#include <string.h>

#include "lib/device/device.h"
#include "util/channels.h"

static double gamma_of(const struct chipctl_device *device)
{
	return (double)device->settings.value[SETTING_GAMMA] / 1000;
}

static double light_of_level(const struct chipctl_device *device, uint16_t level)
{
	if (level == 0 || level == CHIPCTL_LEVEL_MAX)
		return level ? 1 : 0;
	return pow(level / (double)CHIPCTL_LEVEL_MAX, gamma_of(device));
}

uint16_t device_level_of_light(const struct chipctl_device *device, double light)
{
	if (!(light > 0))
		return 0;

	const long level = lround(pow(fmin(light, 1), 1 / gamma_of(device)) * CHIPCTL_LEVEL_MAX);

	return (uint16_t)(level > 0 ? level : 1);
}

/* Such a channel counts fully in a budget, so nothing is saved by rounding it down to dark. */
static bool draws_regardless(const struct chip *chip, const struct wanted *wanted, unsigned channel)
{
	return wanted->duty[channel] == 0 && chip->driver->draw(chip, wanted, channel) > 0;
}

static uint16_t round_duty(double exact, uint16_t budget_scale)
{
	return (uint16_t)((exact < 1 ? 1 : (uint32_t)(exact + 0.5)) * budget_scale /
			  CHIPCTL_LEVEL_MAX);
}

uint16_t device_duty(const struct chipctl_device *device, const struct wanted *wanted,
		     struct chipctl_dimming dimming, uint16_t level)
{
	if (!level || !dimming.brightness)
		return 0;
	return round_duty(light_of_level(device, level) * wanted->dimmed_duty,
			  dimming.budget_scale);
}

void device_want(const struct chipctl_device *device, const struct light_state *light,
		 struct wanted *wanted)
{
	const struct chip *chip = device->chip;
	const struct driver *driver = chip->driver;
	const double brightness = light_of_level(device, light->dimming.brightness);

	*wanted = (struct wanted){
		.settings = &device->settings,
		.written_by_hand = device->saved.written_by_hand,
		.asleep = light->asleep,
		.patterns = light->patterns,
		.program = &light->program,
		.restart = light->restart,
	};
	wanted->full_duty = driver->full_duty ? driver->full_duty(chip, wanted) : 255;
	wanted->current_share = wanted->current_trim = 1;
	wanted->dimmed_duty =
		wanted->full_duty *
		(driver->dim_current ? driver->dim_current(chip, wanted, brightness) : brightness);

	const double budget_scale = light->dimming.budget_scale / (double)CHIPCTL_LEVEL_MAX;

	for (unsigned i = 0; light->dimming.brightness && i < chip->channels; i++) {
		if (!light->level[i])
			continue;

		const double exact = light_of_level(device, light->level[i]) * wanted->dimmed_duty;

		wanted->duty[i] = round_duty(exact, light->dimming.budget_scale);
		if (light->dimming.budget_scale && draws_regardless(chip, wanted, i))
			wanted->duty[i] = 1;
		/* Only the budget may darken what is lit. */
		wanted->exact_duty[i] =
			budget_scale < 1 && exact * budget_scale * wanted->full_duty < 1
				? 0
				: exact * budget_scale;
	}
}

uint32_t device_draw(const struct chipctl_device *device, const struct light_state *light)
{
	const struct chip *chip = device->chip;
	struct wanted wanted;
	double share = 0;

	device_want(device, light, &wanted);
	for (unsigned i = 0; i < chip->channels; i++)
		share += chip->driver->draw(chip, &wanted, i);
	/* The driver rounds its current down to whole uA. */
	return (uint32_t)ceil(share * wanted.current_share *
			      (chip->driver->current(chip, &device->settings) + 1.0));
}

uint32_t chipctl_draw(const struct chipctl_device *device, const uint16_t *levels,
		      struct chipctl_dimming dimming)
{
	struct light_state light = {.dimming = dimming};

	memcpy(light.level, levels, device->chip->channels * sizeof(*levels));
	/* No dimming reaches the pins that stay with a program. */
	for (unsigned i = 0; chipctl_is_open(device) && i < device->chip->channels; i++)
		if (levels[i] == CHIPCTL_LEVEL_MAX)
			light.program.channels |= device->light.program.channels & channel_bit(i);
	return device_draw(device, &light);
}

uint32_t chipctl_remembered_draw(const struct chipctl_device *device)
{
	const struct light_state *light = &device->saved.light;

	if (device->saved.has_draw)
		return device->saved.draw;
	return light->known && !light->asleep ? device_draw(device, light) : 0;
}

/* With no levels remembered, the light that the chip shows is taken as asked for. */
static int adopt_light(struct chipctl_device *device)
{
	const struct chip *chip = device->chip;
	double light[CHIPCTL_MAX_CHANNELS] = {0};
	int result = device_require_chip(device);

	if (result == 0 && chip->driver->adopt)
		result = device_read_back(device);
	if (result < 0)
		return result;
	device->light = (struct light_state){.known = true, .dimming = CHIPCTL_UNDIMMED};
	if (chip->driver->adopt)
		device->light.asleep = !chip->driver->adopt(chip, &device->cache, light);
	for (unsigned i = 0; i < chip->channels; i++)
		device->light.level[i] = device->light.asked[i] =
			device_level_of_light(device, light[i]);
	return 0;
}

int device_need_levels(struct chipctl_device *device)
{
	if (!device->light.known)
		return adopt_light(device);
	device_end_counted_patterns(device);
	return 0;
}

static int need_channel(struct chipctl_device *device, unsigned channel)
{
	if (!device->chip)
		return fail(&device->error, EBADF, "the device is not open");
	if (channel < 1 || channel > device->chip->channels)
		return refuse(&device->error, "the %s has channels 1-%u, not %u",
			      device->chip->name, device->chip->channels, channel);
	return device_need_levels(device);
}

int chipctl_set_level(struct chipctl_device *device, unsigned channel, uint16_t level)
{
	int result = device_require_chip(device);

	if (result == 0)
		result = need_channel(device, channel);
	if (result < 0)
		return result;
	device->light.level[channel - 1] = device->light.asked[channel - 1] = level;
	device->light.asleep = false;
	light_take_back(&device->light, channel_bit(channel - 1));
	return 0;
}

int chipctl_get_level(struct chipctl_device *device, unsigned channel, uint16_t *level)
{
	const int result = need_channel(device, channel);

	if (result == 0)
		*level = device->light.level[channel - 1];
	return result;
}

void chipctl_set_asked(struct chipctl_device *device, unsigned channel, uint16_t level)
{
	device->light.asked[channel - 1] = level;
}

uint16_t chipctl_asked(const struct chipctl_device *device, unsigned channel)
{
	return device->light.asked[channel - 1];
}

void chipctl_set_dimming(struct chipctl_device *device, struct chipctl_dimming dimming)
{
	device->light.dimming = dimming;
}

void device_remember_levels(struct chipctl_device *device)
{
	device->saved.light = device->light;
	device->saved_changed = true;
}

void chipctl_revert(struct chipctl_device *device)
{
	if (device->saved.light.known)
		device->light = device->saved.light;
}

void chipctl_set_transient(struct chipctl_device *device, bool transient)
{
	if (transient && device->light.known)
		device_remember_levels(device);
	device->transient = transient;
}
