#include "cli/wiring/starter.h"

#include "util/text.h"

static int describe(struct app *app, struct chipctl_device *handle, const char *chip,
		    const char *bus, uint8_t address)
{
	char hex[8];
	const char *const place[][2] = {{"chip", chip}, {"bus", bus}, {"address", hex}};

	snprintf(hex, sizeof(hex), "0x%02x", address);
	for (size_t i = 0; i < ARRAY_SIZE(place); i++) {
		const int result = chipctl_set_setting(handle, place[i][0], place[i][1]);

		if (result < 0)
			return app_blame(app, handle, result);
	}
	if (app->options.simulate)
		chipctl_simulate(handle);
	/* The file must not undo limits that a command has given. Failing that, defaults do. */
	chipctl_recall(handle);
	return 0;
}

static bool has_remembered_settings(struct app *app, const char *chip, const char *bus,
				    uint8_t address)
{
	struct chipctl_device *handle = chipctl_new_for_ledctl();
	bool any = false;

	if (describe(app, handle, chip, bus, address) == 0)
		for (unsigned i = 0; !any && chipctl_setting_key(handle, i); i++)
			any = chipctl_setting_source(handle, i) == CHIPCTL_FROM_STATE;
	chipctl_free(handle);
	return any;
}

/* Limits are remembered under a part's name, and a file with another name would undo them. */
static const char *choose_part(struct app *app, const struct chipctl_finding *finding,
			       const char *bus)
{
	struct chipctl_chip_info info;

	for (unsigned i = 0; chipctl_chip_info(i, &info); i++)
		if ((finding->lookalikes >> i & 1) &&
		    has_remembered_settings(app, info.name, bus, finding->address))
			return info.name;
	return finding->chip;
}

static const char *current_range(const char *chip)
{
	struct chipctl_chip_info info;

	for (unsigned i = 0; chipctl_chip_info(i, &info); i++)
		if (same_word(info.name, chip))
			return info.current;
	return "unknown";
}

static void print_limits(struct chipctl_device *handle, const char *chip)
{
	char value[CHIPCTL_SETTING_SIZE];

	if (chipctl_get_setting(handle, "current", value, sizeof(value)) >= 0)
		printf("; The limit for one LED. Keep it below the LEDs' rating.\n"
		       "; The chip's range: %s.\n"
		       "current = %s\n",
		       current_range(chip), value);
	if (chipctl_get_setting(handle, "rext", value, sizeof(value)) < 0)
		return;
	puts("; The resistor from the pin ISET or R_EXT to ground. Measure it with the power");
	puts("; off, or read its marking: 202 and 2001 mean 2k, and 4021 means 4.02k.");
	if (chipctl_rext_is_assumed(handle))
		printf("; Until you name it, %s is assumed, which is safe but may be dim.\n;",
		       value);
	printf("rext = %s\n", value);
}

/* The names follow the device's, so that the output can be added to a file that has lights. */
static void print_lights(const char *device, unsigned channels)
{
	const unsigned in_pixels = channels - channels % 3;

	printf("\n; A guess at the wiring. 'ledctl -d %s map' prints what to put in its place.\n"
	       "[light %s-pixels]\nchannels = %s:1-%u\norder = rgb\n\n",
	       device, device, device, in_pixels);
	if (in_pixels < channels)
		printf("[light %s-rest]\nchannels = %s:%u-%u\norder = mono\n\n", device, device,
		       in_pixels + 1, channels);
}

int starter_print(struct app *app, const struct chipctl_finding *finding, const char *bus)
{
	const uint8_t address = finding->address;
	const char *chip = choose_part(app, finding, bus);
	struct chipctl_device *handle = chipctl_new_for_ledctl();
	const int result = describe(app, handle, chip, bus, address);
	char name[NAME_SIZE];

	if (result == 0) {
		if (chip != finding->chip)
			printf("; It was last driven as an %s, so that name and its limits are "
			       "kept.\n",
			       chip);
		snprintf(name, sizeof(name), "%s-%02x", chip, address);
		printf("[device %s]\nchip = %s\nbus = %s\naddress = 0x%02x\n", name, chip, bus,
		       address);
		print_limits(handle, chip);
		print_lights(name, chipctl_channel_count(handle));
	}
	chipctl_free(handle);
	return result;
}
