/* Programs in the chip's own memory. */
#include <string.h>

#include "lib/device/duty.h"
#include "lib/light/levels.h"
#include "util/text.h"

#define CLOSING_ATTEMPTS 3

int chipctl_start_program(struct chipctl_device *device, uint64_t channels, const uint16_t *words,
			  size_t count, unsigned start)
{
	struct light_state *light = &device->light;
	int result = device_require_channels(device, channels);

	if (result < 0)
		return result;
	if (count == 0 || count > CHIPCTL_PROGRAM_WORDS)
		return refuse(&device->error, "a program has 1 to %d words, not %zu",
			      CHIPCTL_PROGRAM_WORDS, count);
	if (start >= count)
		return refuse(&device->error,
			      "the program has %zu word%s, so it cannot start at %u", count,
			      plural(count), start);
	result = levels_need_for(device, CHIPCTL_PROGRAMS);
	if (result < 0)
		return result;

	/* There is one processor, so the pins of the last program or pattern go dark. */
	const uint64_t orphans = light_engine_channels(light);

	light_set(light, orphans, 0);
	light_set(light, channels, CHIPCTL_LEVEL_MAX);
	light_take_back(device->place.chip, light, orphans);
	light->program = (struct program){
		.channels = channels, .count = (uint16_t)count, .start = (uint16_t)start};
	memcpy(light->program.words, words, count * sizeof(*words));
	light->restart = true;
	light->asleep = false;
	return 0;
}

static const char *why_no_program(const struct chipctl_device *device)
{
	if (device->light.asleep)
		return "the chip is asleep; wake it first";
	return device->place.for_ledctl ? "no program is loaded; start one with 'asp run'"
					: "no program is loaded";
}

static int send_control(struct chipctl_device *device, enum chipctl_program_control control)
{
	struct wanted wanted;
	struct steps steps;
	const int result = device_begin_steps(device, &steps);

	if (result < 0)
		return result;
	if (control != CHIPCTL_PROGRAM_HOLD && control != CHIPCTL_PROGRAM_CLEAR &&
	    !device->place.chip->driver->holds_program(&steps.cache))
		return fail(&device->error, ENOEXEC, "%s: %s", device->place.label,
			    why_no_program(device));
	duty_want(device, &device->light, &wanted);
	device->place.chip->driver->plan_control(control, &wanted, &steps);
	return device_run_steps(device, &steps);
}

int chipctl_control_program(struct chipctl_device *device, enum chipctl_program_control control)
{
	struct light_state *light = &device->light;

	if ((unsigned)control > CHIPCTL_PROGRAM_CLEAR)
		return refuse(&device->error, "there is no program control %u", (unsigned)control);

	int result = levels_need_for(device, CHIPCTL_PROGRAMS);

	if (result < 0)
		return result;

	const uint64_t owned = light_engine_channels(light);

	if (control == CHIPCTL_PROGRAM_CLEAR) {
		light_set(light, owned, 0);
		light_take_back(device->place.chip, light, owned);
	}
	if (control == CHIPCTL_PROGRAM_HOLD || !light->asleep)
		light->program.held = control != CHIPCTL_PROGRAM_RESUME;
	/* With nothing of ours in it, the memory may hold other software's program. */
	if (owned)
		result = chipctl_commit(device);
	return result < 0 ? result : send_control(device, control);
}

static int read_words(struct chipctl_device *device, const struct steps *opening, uint16_t *words)
{
	const unsigned window = device->place.chip->program_window;
	int result = device_run_steps(device, opening);

	if (result < 0)
		return result;
	/* Whether reading moves the address on is not documented. */
	for (uint16_t address = 0; address < CHIPCTL_PROGRAM_WORDS; address++) {
		result = connection_write(&device->connection, window, &address, 1);
		if (result < 0)
			return result;
		result = connection_read(&device->connection, window + 1, &words[address], 1);
		if (result < 0)
			return result;
	}
	return 0;
}

static int close_window(struct chipctl_device *device, const struct shadow *before)
{
	struct steps steps;
	const int result = device_begin_steps(device, &steps);

	if (result < 0)
		return result;
	device->place.chip->driver->plan_window(before, false, &steps);
	return device_run_steps(device, &steps);
}

int chipctl_read_program(struct chipctl_device *device, uint16_t words[CHIPCTL_PROGRAM_WORDS])
{
	uint16_t read[CHIPCTL_PROGRAM_WORDS];
	struct steps steps;
	int result = levels_need_for(device, CHIPCTL_PROGRAMS);

	if (result < 0)
		return result;
	result = device_begin_steps(device, &steps);
	if (result < 0)
		return result;

	const struct shadow before = steps.cache;

	device->place.chip->driver->plan_window(&before, true, &steps);
	result = read_words(device, &steps, read);

	/* An open window leaves the program paused, so it is closed even after a failure. */
	const struct error first = device->error;
	int closed = -1;

	for (int i = 0; closed < 0 && i < CLOSING_ATTEMPTS; i++)
		closed = close_window(device, &before);
	if (result < 0) {
		device->error = first;
		return result;
	}
	if (closed < 0)
		return closed;
	memcpy(words, read, sizeof(read));
	return 0;
}
