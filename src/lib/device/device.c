#include "lib/device/device.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/device/remember.h"
#include "lib/io/planner.h"

#define DEFAULT_LOCK_WAIT_MS 4000

/* Ties a new or copied handle's parts to each other, and leaves it holding nothing open. */
static void init_closed(struct chipctl_device *device)
{
	device->connection.place = &device->place;
	device->connection.store = &device->store;
	device->connection.error = &device->error;
	device->connection.bus = (struct bus){0};
	device->enable = (struct enable_line){0};
	device->store.folder_fd = -1;
	device->store.draw_file = NULL;
}

struct chipctl_device *chipctl_new(void)
{
	struct chipctl_device *device = calloc(1, sizeof(*device));

	if (device) {
		init_closed(device);
		device->lock_wait_ms = DEFAULT_LOCK_WAIT_MS;
	}
	return device;
}

struct chipctl_device *chipctl_new_for_ledctl(void)
{
	struct chipctl_device *device = chipctl_new();

	if (device)
		device->place.for_ledctl = true;
	return device;
}

struct chipctl_device *chipctl_clone(const struct chipctl_device *device)
{
	struct chipctl_device *clone = malloc(sizeof(*clone));

	if (!clone)
		return NULL;
	*clone = *device;
	init_closed(clone);
	/* Opening or recalling the copy loads these anew. */
	clone->store.saved.kept = NULL;
	return clone;
}

void device_disconnect(struct chipctl_device *device)
{
	bus_close(&device->connection.bus);
	enable_release(&device->enable);
	store_release(&device->store);
}

const char *chipctl_error(const struct chipctl_device *device)
{
	return device ? device->error.text : "out of memory";
}

void chipctl_set_warning_handler(struct chipctl_device *device,
				 void (*handler)(void *context, const char *text), void *context)
{
	device->on_warning = handler;
	device->warning_context = context;
}

void device_warn(struct chipctl_device *device, const char *format, ...)
{
	char text[sizeof(device->warning.text)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	error_set(&device->warning, "%s: %s", device->place.label, text);
	device->has_warning = !device->on_warning;
	if (device->on_warning)
		device->on_warning(device->warning_context, device->warning.text);
}

const char *chipctl_take_warning(struct chipctl_device *device)
{
	const bool has_warning = device->has_warning;

	device->has_warning = false;
	return has_warning ? device->warning.text : NULL;
}

void chipctl_set_trace(struct chipctl_device *device, void (*trace)(const char *line))
{
	device->connection.trace = trace;
}

int device_label_error(struct chipctl_device *device, int result)
{
	return place_label_error(&device->place, result, &device->error);
}

bool chipctl_is_open(const struct chipctl_device *device)
{
	return device->connection.bus.transport != NULL;
}

int device_require_open(struct chipctl_device *device)
{
	return chipctl_is_open(device) ? 0 : fail(&device->error, EBADF, "the device is not open");
}

int device_require_chip(struct chipctl_device *device)
{
	if (chipctl_is_open(device) && place_is_broadcast(&device->place))
		return refuse(&device->error,
			      "0x%02x is the broadcast address, which takes only %s",
			      device->place.address, place_register_write(&device->place));
	return device_require_open(device);
}

int device_require_channels(struct chipctl_device *device, uint64_t channels)
{
	const int result = device_require_chip(device);

	if (result < 0)
		return result;
	if (!channels || channels > all_channels(device->place.chip->channels))
		return refuse(&device->error, "the channels must be some of the %s's 1-%u",
			      device->place.chip->name, device->place.chip->channels);
	return 0;
}

static bool chip_can(const struct chip *chip, enum chipctl_ability ability)
{
	const bool can[] = {
		[CHIPCTL_PATTERNS] = chip->pattern_engines,
		[CHIPCTL_FADES] = chip->driver->fit_fade,
		[CHIPCTL_PROGRAMS] = chip->program_window,
		[CHIPCTL_DIAGNOSIS] = chip->detection_register,
		[CHIPCTL_ANSWERING_WHILE_DISABLED] = chip->answers_while_disabled,
	};

	return can[ability];
}

bool chipctl_can(const struct chipctl_device *device, enum chipctl_ability ability)
{
	return chip_can(device->place.chip, ability);
}

int chipctl_require(struct chipctl_device *device, enum chipctl_ability ability)
{
	static const char *const deeds[] = {
		[CHIPCTL_PATTERNS] = "run a pattern by itself",
		[CHIPCTL_FADES] = "fade by itself",
		[CHIPCTL_PROGRAMS] = "run programs",
		[CHIPCTL_DIAGNOSIS] = "find open or shorted LEDs",
		[CHIPCTL_ANSWERING_WHILE_DISABLED] = "answer with its enable pin low",
	};
	unsigned able = 0;

	assert(device->place.chip);
	if (chipctl_can(device, ability))
		return 0;
	for (unsigned i = 0; chip_at(i); i++)
		able |= chip_can(chip_at(i), ability) ? 1U << i : 0;
	error_set(&device->error, "the %s has no way to %s", device->place.chip->name,
		  deeds[ability]);
	chips_name_those(able, &device->error);
	return -EINVAL;
}

int device_identify(struct chipctl_device *device)
{
	struct connection *connection = &device->connection;

	/* Several chips would answer at once. */
	if (place_is_broadcast(&device->place))
		return 0;

	const int result =
		enable_raise(&device->enable, connection, device->tiers.merged.enable_gpio);

	if (result < 0)
		return result;
	return connection->identified ? 0 : enable_check_id(&device->enable, connection);
}

int chipctl_identify_again(struct chipctl_device *device)
{
	const int result = device_require_chip(device);

	device->connection.identified = false;
	return result < 0 ? result : device_identify(device);
}

int device_read_back(struct chipctl_device *device)
{
	const int result = device_identify(device);

	return result < 0 ? result : connection_read_back(&device->connection);
}

int device_begin_steps(struct chipctl_device *device, struct steps *steps)
{
	int result = device_require_chip(device);

	if (result < 0)
		return result;
	result = device_read_back(device);
	planner_begin(&device->connection, steps);
	return result;
}

int device_run_steps(struct chipctl_device *device, const struct steps *steps)
{
	remember_before_write(device);
	return planner_finish(&device->connection, &device->tiers.merged, steps, 0);
}
