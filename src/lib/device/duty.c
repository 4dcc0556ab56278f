#include "lib/device/duty.h"

#include <math.h>

static double gamma_of(const struct settings *settings)
{
	return (double)settings->value[SETTING_GAMMA] / 1000;
}

static double light_of_level(const struct settings *settings, uint16_t level)
{
	if (level == 0 || level == CHIPCTL_LEVEL_MAX)
		return level ? 1 : 0;
	return pow(level / (double)CHIPCTL_LEVEL_MAX, gamma_of(settings));
}

uint16_t duty_to_level(const struct settings *settings, double share)
{
	if (!(share > 0))
		return 0;

	const long level = lround(pow(fmin(share, 1), 1 / gamma_of(settings)) * CHIPCTL_LEVEL_MAX);

	return (uint16_t)(level > 0 ? level : 1);
}

uint16_t duty_to_level_within(const struct settings *settings, double share)
{
	const uint16_t level = duty_to_level(settings, share);

	/* The slack keeps a level that only its own rounding has put above the share. */
	return light_of_level(settings, level) > share * 1.002 ? (uint16_t)(level - 1) : level;
}

static uint16_t round_duty(double exact, uint16_t budget_scale)
{
	return (uint16_t)((exact < 1 ? 1 : (uint32_t)(exact + 0.5)) * budget_scale /
			  CHIPCTL_LEVEL_MAX);
}

uint16_t duty_of_level(const struct wanted *wanted, struct chipctl_dimming dimming, uint16_t level)
{
	if (!level || !dimming.brightness)
		return 0;
	return round_duty(light_of_level(wanted->settings, level) * wanted->dimmed_duty,
			  dimming.budget_scale);
}

/* Returns the channels whose duty value is not near their exact light. */
static uint64_t want_duties(const struct chipctl_device *device, const double *exact,
			    uint16_t budget_scale, struct wanted *wanted)
{
	const struct chip *chip = device->place.chip;
	const double scale = (double)budget_scale / CHIPCTL_LEVEL_MAX;
	struct pixel_part parts[CHIPCTL_MAX_CHANNELS];
	uint64_t dim = 0;
	uint64_t missed = 0;

	for (unsigned i = 0; i < chip->channels; i++) {
		parts[i] =
			(struct pixel_part){.exact = exact[i] * scale, .full = wanted->full_duty};
		if (!(exact[i] > 0))
			continue;
		parts[i].rounded = wanted->duty[i] = round_duty(exact[i], budget_scale);
		if (parts[i].exact < HUE_MANY_STEPS ||
		    !quantize_is_near(wanted->duty[i], parts[i].exact))
			dim |= channel_bit(i);
	}
	for_each_channel (i, dim, chip->channels) {
		wanted->duty[i] = (uint16_t)hue_round(&device->pixels, parts, i);
		/* A channel that draws at any level is in the budget, so it may stay lit. */
		if (parts[i].exact > 0 && !wanted->duty[i] && chip->driver->draw(wanted, i) > 0)
			wanted->duty[i] = 1;
		if (!quantize_is_near(wanted->duty[i], parts[i].exact))
			missed |= channel_bit(i);
	}
	return missed;
}

/* Only the budget may darken what is lit. */
static struct pixel_part in_steps_of_current(const struct wanted *wanted, double exact_duty,
					     uint16_t budget_scale, unsigned steps)
{
	const double exact = exact_duty * steps * budget_scale / CHIPCTL_LEVEL_MAX;

	return (struct pixel_part){
		.exact = exact,
		.rounded = exact < 1 ? exact > 0 && budget_scale == CHIPCTL_LEVEL_MAX
				     : (unsigned)(exact + 0.5),
		.full = wanted->full_duty * steps,
	};
}

/* Has the own currents of these channels give what lies between two duty values. */
static void refine_duties(const struct chipctl_device *device, const double *exact,
			  uint16_t budget_scale, uint64_t channels, struct wanted *wanted)
{
	const struct chip *chip = device->place.chip;
	const bool is_auto = wanted->settings->value[SETTING_DIMMING] == DIMMING_AUTO;
	struct pixel_part parts[CHIPCTL_MAX_CHANNELS];
	unsigned steps[CHIPCTL_MAX_CHANNELS] = {0};
	uint64_t pixels = channels;

	for_each_channel (i, channels, chip->channels)
		pixels |= device->pixels.channels[i];
	for_each_channel (i, pixels, chip->channels) {
		steps[i] = chip->driver->current_steps(wanted, i);
		parts[i] = in_steps_of_current(wanted, exact[i], budget_scale,
					       steps[i] ? steps[i] : 1);
	}
	for_each_channel (i, channels, chip->channels) {
		if (steps[i] < 2)
			continue;

		const double duty = hue_round(&device->pixels, parts, i) / (double)steps[i];

		if (is_auto && quantize_is_near(wanted->duty[i], duty))
			continue;
		wanted->refined |= channel_bit(i);
		/* A budget rounds the plain duty value down, so it may not be the nearest. */
		wanted->exact_duty[i] =
			is_auto && quantize_is_near(round(duty), duty) ? round(duty) : duty;
	}
}

static void want_with(const struct chipctl_device *device, const struct settings *settings,
		      const struct light_state *light, struct wanted *wanted)
{
	const struct chip *chip = device->place.chip;
	const struct driver *driver = chip->driver;
	const double brightness = light_of_level(settings, light->dimming.brightness);

	*wanted = (struct wanted){
		.chip = chip,
		.settings = settings,
		.written_by_hand = device->store.saved.written_by_hand,
		.asleep = light->asleep,
		.takes_over = device->commit.takeover.is_pending,
		.patterns = light->patterns,
		.delay_ms = light->delay_ms,
		.program = &light->program,
		.restart = light->restart,
	};
	wanted->full_duty = driver->full_duty ? driver->full_duty(wanted) : 255;
	wanted->current_share = wanted->current_trim = 1;
	wanted->dimmed_duty =
		wanted->full_duty *
		(driver->dim_current ? driver->dim_current(wanted, brightness) : brightness);

	double exact[CHIPCTL_MAX_CHANNELS] = {0};

	for (unsigned i = 0; light->dimming.brightness && i < chip->channels; i++)
		exact[i] = light_of_level(settings, light->level[i]) * wanted->dimmed_duty;

	const uint16_t scale = light->dimming.budget_scale;
	const uint64_t missed = want_duties(device, exact, scale, wanted);
	const uint64_t dimming = settings->value[SETTING_DIMMING];

	if (driver->current_steps && dimming != DIMMING_PWM)
		refine_duties(device, exact, scale, dimming == DIMMING_FINE ? UINT64_MAX : missed,
			      wanted);
}

void chipctl_add_pixel(struct chipctl_device *device, uint64_t channels, bool is_guessed)
{
	if (__builtin_popcountll(channels) == 1) {
		device->pixels.singles |= channels;
		return;
	}
	for_each_channel (i, channels, device->place.chip->channels)
		device->pixels.channels[i] = channels;
	device->pixels.are_guessed = is_guessed;
}

void duty_want(const struct chipctl_device *device, const struct light_state *light,
	       struct wanted *wanted)
{
	want_with(device, &device->tiers.merged, light, wanted);
}

uint32_t duty_draw(const struct wanted *wanted)
{
	const struct chip *chip = wanted->chip;
	double share = 0;

	for (unsigned i = 0; i < chip->channels; i++)
		share += chip->driver->draw(wanted, i);
	/* The driver rounds its current down to whole uA. */
	return (uint32_t)ceil(share * wanted->current_share *
			      (chip_current(chip, wanted->settings) + 1.0));
}

uint32_t chipctl_saved_draw(const struct chipctl_device *device)
{
	const struct light_state *light = &device->store.saved.light;

	if (device->store.saved.has_draw)
		return device->store.saved.draw;
	if (!light->known)
		return CHIPCTL_UNKNOWN_DRAW;
	if (light->asleep)
		return 0;

	/* Until the chip is written, it has the settings that were remembered. */
	const struct settings driven =
		remembered_in_force(&device->tiers.defaults, &device->store.saved.settings);
	/* An older state file lacks the configured settings, so the rest may not go together. */
	const bool is_valid = settings_are_valid(device->place.chip, &driven);
	struct wanted wanted;

	want_with(device, is_valid ? &driven : &device->tiers.merged, light, &wanted);
	return duty_draw(&wanted);
}

void chipctl_note_draw(struct chipctl_device *device, uint32_t draw)
{
	store_note_draw(&device->store, device->place.chip, &device->connection.cache, draw);
}
