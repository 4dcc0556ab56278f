#include "lib/light/fades.h"

#include "lib/device/duty.h"
#include "lib/light/levels.h"
#include "util/number.h"

int chipctl_fade(struct chipctl_device *device, uint32_t time_ms)
{
	const int result = levels_need_for(device, CHIPCTL_FADES);

	if (result < 0)
		return result;
	device->light.fade_ms = time_ms;
	return 0;
}

static uint64_t elapsed_ms(struct chipctl_device *device, const struct fade *fade)
{
	return (bus_now(&device->connection.bus) - fade->started_at) / MILLISECOND;
}

static bool fade_is_running(struct chipctl_device *device, const struct fade *fade, unsigned duty)
{
	/* A budget counts a channel at its goal, so a fall must be over before others rise. */
	if (!fade->time_ms || fade->to != duty ||
	    (device->store.saved.has_draw && fade->from > fade->to))
		return false;
	/* The chip's clock may be a tenth slow. */
	return elapsed_ms(device, fade) < (uint64_t)fade->time_ms * 9 / 8;
}

/* Returns where a channel whose saved duty value is `duty` should be by now. */
static uint16_t present_duty(struct chipctl_device *device, const struct fade *fade, uint16_t duty)
{
	if (!fade_is_running(device, fade, duty))
		return duty;

	const int64_t elapsed = (int64_t)elapsed_ms(device, fade);

	if (elapsed >= fade->time_ms)
		return duty;
	return (uint16_t)(fade->from + (fade->to - fade->from) * elapsed / fade->time_ms);
}

void fades_want(struct chipctl_device *device, struct wanted *wanted)
{
	const struct chip *chip = device->place.chip;
	const struct light_state *before = &device->store.saved.light;
	struct wanted from;

	wanted->fade_ms = device->light.fade_ms;
	if (!chip->driver->fit_fade || wanted->asleep)
		return;
	for (unsigned i = 0; i < chip->channels; i++)
		if (fade_is_running(device, &device->light.fades[i], wanted->duty[i]))
			wanted->fading |= channel_bit(i);
	/* A fade starts from the saved light, which on a sleeping chip is not showing. */
	if (!wanted->fade_ms || !before->known || before->asleep)
		return;
	duty_want(device, before, &from);

	/* What the chip had made of these is unknown, and their saved peak would flash. */
	const uint64_t unknown = light_engine_channels(before);

	for_each_channel (i, ~unknown, chip->channels)
		wanted->fade_from[i] = present_duty(device, &before->fades[i], from.duty[i]);
}

void fades_note(struct chipctl_device *device)
{
	const struct chip *chip = device->place.chip;
	struct light_state *light = &device->light;
	uint32_t greatest_miss = 0;
	struct wanted wanted;

	if (!chip->driver->fit_fade)
		return;
	duty_want(device, light, &wanted);
	fades_want(device, &wanted);
	for (unsigned i = 0; i < chip->channels; i++) {
		const unsigned steps = quantize_distance(wanted.fade_from[i], wanted.duty[i]);

		if (wanted.fading & channel_bit(i))
			continue;
		light->fades[i] = (struct fade){0};
		if (!wanted.fade_ms || !steps || wanted.asleep ||
		    (light_engine_channels(light) & channel_bit(i)))
			continue;

		const uint32_t time_ms = chip->driver->fit_fade(wanted.fade_ms, steps);
		const uint32_t miss = quantize_distance(time_ms, wanted.fade_ms);

		light->fades[i] =
			(struct fade){bus_now(&device->connection.bus), time_ms,
				      (uint8_t)wanted.fade_from[i], (uint8_t)wanted.duty[i]};
		if (miss <= greatest_miss || chipctl_time_is_near(wanted.fade_ms, time_ms))
			continue;
		greatest_miss = miss;
		device_warn(device,
			    "at these levels, the chip's nearest fade for channel %u takes %s; "
			    "engine=host keeps your time",
			    i + 1, quantity_of(time_ms, 1000, "s").text);
	}
}
