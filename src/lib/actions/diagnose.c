/* Open and shorted LEDs. */
#include "lib/device/duty.h"
#include "lib/light/levels.h"

#define TEST_CURRENT_UA 1000
#define RESTORE_ATTEMPTS 3

/*
 * Every pin steadily on, at a low current, and nothing else that could dim or stop one. Detection
 * is known to work at the highest clock only, and slew rates that read as 0 would pass for a reset.
 */
static int make_test_settings(struct chipctl_device *device, struct settings *test)
{
	static const char *const plain[][2] = {
		{"force-duty", "all"},	      {"channel-current", "default"},
		{"white-balance", "default"}, {"group", "none"},
		{"manual-pattern", "off"},    {"dimming", "pwm"},
		{"pwm-frequency", "default"}, {"slew-rise", "default"},
		{"slew-fall", "default"},
	};
	const struct chip *chip = device->place.chip;
	const uint32_t lowest = chip_lowest_current(chip, &device->tiers.merged);
	const uint32_t low = lowest > TEST_CURRENT_UA ? lowest : TEST_CURRENT_UA;

	*test = device->tiers.merged;
	if (test->value[SETTING_CURRENT] > low)
		test->value[SETTING_CURRENT] = low;
	for (size_t i = 0; i < ARRAY_SIZE(plain); i++) {
		const struct setting *setting = NULL;

		/* A test that lacked one of the chip's own settings would pass open LEDs. */
		if (setting_find(chip, plain[i][0], "", &setting, NO_MESSAGE) == 0 &&
		    settings_parse(chip, test, plain[i][0], plain[i][1], &device->error) < 0)
			return device_label_error(device, -EINVAL);
	}
	return 0;
}

/* A chip that has stopped or been reset finds no fault, which must not pass for good LEDs. */
static int check_test_ran(struct chipctl_device *device)
{
	const struct shadow sent = device->connection.cache;

	connection_forget(&device->connection);

	const int result = device_read_back(device);
	bool lost = !(device->connection.cache.value[device->place.chip->enable_register] & 1);

	if (result < 0)
		return result;
	for (unsigned address = 0; address < SHADOW_NOTES; address++)
		lost |= sent.known[address] && sent.value[address] &&
			shadow_is(&device->connection.cache, address, 0);
	if (!lost)
		return 0;
	/* The reset may have come in the middle of this read-back. */
	connection_forget(&device->connection);
	return fail(&device->error, EIO,
		    "%s: the chip stopped during the test, from heat or a weak supply; %s "
		    "tells which",
		    device->place.label,
		    device->place.for_ledctl ? "'ledctl status'" : "its status");
}

static int detect(struct chipctl_device *device, enum detection detection, uint64_t *found)
{
	const struct chip *chip = device->place.chip;
	struct light_state light = LIGHT_DARK;
	uint16_t bytes[(CHIPCTL_MAX_CHANNELS + 7) / 8] = {0};
	struct settings test;
	struct wanted wanted;
	struct steps steps;
	int result = device_begin_steps(device, &steps);

	if (result < 0)
		return result;
	light_set(&light, all_channels(chip->channels), 1);
	if (make_test_settings(device, &test) < 0)
		return -EINVAL;
	duty_want(device, &light, &wanted);
	wanted.settings = &test;
	wanted.detection = detection;
	chip->driver->plan(&wanted, &steps);
	result = device_run_steps(device, &steps);
	if (result < 0)
		return result;
	result = connection_read(&device->connection, chip->detection_register, bytes,
				 (chip->channels + 7) / 8);
	for (size_t i = ARRAY_SIZE(bytes); i-- > 0;)
		*found = *found << 8 | bytes[i];
	*found &= all_channels(chip->channels);
	return result < 0 ? result : check_test_ran(device);
}

static int detect_both(struct chipctl_device *device, uint64_t found[2])
{
	const int result = detect(device, DETECT_OPEN, &found[0]);

	return result < 0 ? result : detect(device, DETECT_SHORT, &found[1]);
}

int chipctl_diagnose(struct chipctl_device *device, uint64_t *open, uint64_t *shorted)
{
	uint64_t found[2] = {0};
	int result = device_require_chip(device);

	if (result < 0)
		return result;
	if (chipctl_require(device, CHIPCTL_DIAGNOSIS) < 0)
		return -EINVAL;
	result = levels_need_to_commit(device);
	if (result < 0)
		return result;
	/* With no levels saved, a kill would make the next command adopt the test's light. */
	if (!device->store.saved.light.known) {
		levels_save(device);
		device_save(device, &device->error);
	}

	result = detect_both(device, found);

	const struct error first = device->error;
	int restored = -1;

	for (int i = 0; restored < 0 && i < RESTORE_ATTEMPTS; i++)
		restored = chipctl_commit(device);
	if (result < 0) {
		device->error = first;
		return result;
	}
	if (restored < 0)
		return restored;
	*open = found[0];
	*shorted = found[1];
	return 0;
}
